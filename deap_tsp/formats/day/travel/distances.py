"""Which distances a day gets, and what is said when it gets none."""

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.formats.day.headers.chosen import TRAVEL_FIELDS
from deap_tsp.formats.day.records import Settings, Stops, Travel
from deap_tsp.formats.day.sources.source import opened
from deap_tsp.formats.day.travel.bands import joined
from deap_tsp.formats.day.travel.distance_table import is_distance_table, parse_distances
from deap_tsp.formats.day.travel.long_table import is_long
from deap_tsp.formats.day.travel.matching import select
from deap_tsp.formats.day.travel.square_table import is_square
from deap_tsp.formats.day.travel.values.trip_lengths import unmeasured
from deap_tsp.messages import option, warn


def read_distances(path: FilePath, stops: Stops, kept: list[int], settings: Settings) -> Travel:
    """The distances between the `kept` rows of `stops`."""
    with opened(path, settings.encoding, is_distance_table, is_long, is_square) as content:
        settings.rename_chosen(content, TRAVEL_FIELDS)
        return select(parse_distances(content, settings, stops.names), stops, kept, str(path))


def only_table(tables: list[Travel]) -> Travel | None:
    """The one table of distances, with its bands in the order of the clock."""
    if len(tables) > 1:
        raise InputError(f"{tables[0].label} and {tables[1].label} both hold distances; give one")
    return joined(tables) if tables else None


def settled_metres(
    trips: Travel, table: Travel | None, names: list[str], *, needed_by: str
) -> np.ndarray | None:
    """A distance for every road, from the `table` or else from the files of the times; or none at all.

    :param needed_by: What cannot do without them, if anything.
    """
    metres, fault = trips.metres, trips.no_metres
    if table is not None:
        if table.times.shape[2] > 1 and table.begins != trips.begins:
            raise InputError(f"{table.label}: its times of departure must be those of the travel times")
        if metres is not None and not np.array_equal(metres, table.times):
            warn(f"{trips.label}: its distances are not used, since {table.label} gives others")
        trips.profiles = {name: (times, None) for name, (times, _) in trips.profiles.items()}
        gap = unmeasured(table.times, trips, names)
        metres, fault = (None, f"{table.label}: {gap}") if gap else (table.times, "")
    if needed_by and metres is None:
        raise InputError(f"{fault}; {needed_by} needs every distance" if fault else no_distances(needed_by))
    if fault:
        warn(f"{fault}; the plan will have no distances")
    return metres


def no_distances(needed_by: str = "") -> str:
    return (
        f"{needed_by or option('objective', 'distance')} needs distances, and none are known; they come from "
        "a 'km', 'miles' or 'metres' column of a long table, a routing engine's answer that has them, "
        f"a square table in {option('distances')}, "
        f"or coordinates with {option('speed')}"
    )
