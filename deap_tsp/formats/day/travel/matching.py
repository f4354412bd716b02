"""Which place of the travel times each of today's stops is."""

from dataclasses import replace

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.names import Names, loose
from deap_tsp.formats.day.records import Basis, Stops, Travel
from deap_tsp.formats.day.travel.dead_ends import dead_ends
from deap_tsp.formats.day.travel.routers.locations import misplaced
from deap_tsp.formats.day.travel.values.stand_ins import BARE_NUMBERS, METRES, SECONDS, far_above, stand_ins
from deap_tsp.formats.day.travel.values.trip_lengths import unmeasured
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.messages import column_option, listed, option, shown, warn
from deap_tsp.roads.geodesy import kilometres

_TOO_FAR_KM = 20
_MOST_FAILURES = 5
_IN_ORDER = "the matrix must list the stops in the order of their table"


def select(travel: Travel, stops: Stops, kept: list[int], label: str) -> Travel:
    """The times between the `kept` rows of `stops`."""
    doubts = list(travel.doubts)
    if travel.names is not None:
        places = _by_name(travel, travel.names, stops, kept)
        rows = dict(zip(kept, places, strict=True))
    else:
        rows = _by_position(len(travel.times), stops, kept)
        places = [rows[row] for row in kept]
        doubts += _out_of_order(travel, stops, rows)
    names = [stops.names.names[row] for row in kept]
    times = _between(travel.times, places)
    measure = METRES if travel.holds == "distances" else BARE_NUMBERS if travel.no_unit else SECONDS
    if (closed := stand_ins(times, travel.times, measure)).any():
        times[closed] = np.inf
        doubts.append(f"{far_above(closed, names, 'number')}, so it is read as no road, like an empty cell")
    if travel.holds != "distances":
        doubts += dead_ends(times, names)
    for doubt in doubts + _failures(travel, places, names):
        warn(f"{label}: {doubt}")
    part = replace(travel, times=times, no_unit=travel.no_unit and f"{label}: {travel.no_unit}", label=label)
    if travel.times.shape[2] == 1:
        part.basis = Basis(table=travel.times[:, :, 0], names=travel.names, places=rows)
    if travel.metres is not None:
        # A fault counts only if it leaves one of today's roads without a distance.
        metres = _between(travel.metres, places)
        fault = (gap := unmeasured(metres, part, names)) and (travel.no_metres or gap)
        absurd = stand_ins(metres, travel.metres, METRES)
        if (driven := absurd & (times < np.inf)).any():
            fault = fault or f"{far_above(driven, names, 'distance')}, although it has a travel time"
        metres[absurd] = np.inf
        part.metres, part.no_metres = (None, fault) if fault else (metres, "")
    part.no_metres = part.no_metres and f"{label}: {part.no_metres}"
    facts = [*travel.accounts, *(["with distances"] if part.metres is not None else [])]
    facts += missing_roads_in(part.times)
    part.accounts = (f"{label}: {', '.join(facts)}",)
    return part


def missing_roads_in(times: np.ndarray) -> list[str]:
    """Their count in words, if there are any."""
    missing = int(np.isinf(times).any(axis=2).sum())
    return [f"{counted(missing, 'trip')} with no road"] if missing else []


def _between(values: np.ndarray, places: list[int]) -> np.ndarray:
    chosen = values[np.ix_(places, places)]
    chosen[np.equal.outer(places, places)] = 0
    return chosen


def _by_name(travel: Travel, names: Names, stops: Stops, kept: list[int]) -> list[int]:
    # The travel times may go by another column of the stops, such as a customer number. Only one that
    # names places may give two stops the same.
    tried = [(each, False) for each in (stops.names.names, *stops.columns.values())]
    for spellings, may_repeat in [*tried, *((each, True) for each in (stops.places, *stops.aliases))]:
        if names.find(spellings[kept[0]]) is None:
            continue
        found = [names.find(spellings[row]) for row in kept]
        places = [place for place in found if place is not None]
        if len(places) == len(kept) and (may_repeat or len(set(places)) == len(kept)):
            _check_shared(places, stops, kept)
            return places
    matched = {loose(name) for name in names.names}
    row = next((row for row in kept if loose(stops.places[row]) not in matched), kept[0])
    name = stops.places[row]
    near = Names(other for other in names.names if stops.names.find(other) is None).nearest(name)
    if near is not None:
        number = travel.row_numbers[names.index(near)]
        raise InputError(f"row {number}: no stop is named {shown(near)}; did you mean {shown(name)}?")
    if not row and not stops.has_header:
        advice = f"if that is a header, give {column_option(name=name)}"
    else:
        advice = (
            f"if it is no stop, give {option('skip')}"
            if row
            else f"if another column names the stops, give {column_option(name='HEADER')}"
        )
    raise InputError(
        f"there are no {travel.holds} for {shown(name)}, row {stops.row_numbers[row]} of the stops; {advice}"
    )


def _check_shared(places: list[int], stops: Stops, kept: list[int]) -> None:
    """Two shops of one chain are not two visits to one place."""
    if stops.coordinates is None or not stops.geographic:
        return
    first: dict[int, int] = {}
    for place, row in zip(places, kept, strict=True):
        if (other := first.setdefault(place, row)) != row:
            if (km := kilometres(stops.coordinates[[other]], stops.coordinates[[row]])[0, 0]) > 0.2:
                both = f"{stops.described(other)} and {stops.described(row)}"
                raise InputError(
                    f"{both} are {km:.1f} km apart, but one place here; give each a name of its own"
                )


def _by_position(size: int, stops: Stops, kept: list[int]) -> dict[int, int]:
    """Each row's place. The matrix may have a place for every row, for today's only, or for each name."""
    everyone = list(range(len(stops.names)))
    todays = sorted(set(everyone).difference(stops.absent).union(kept))
    for rows in (everyone, todays):
        if len(rows) == size:
            return {row: place for place, row in enumerate(rows)}
    for rows in (everyone, todays):
        places = {name: place for place, name in enumerate(dict.fromkeys(stops.places[row] for row in rows))}
        if len(places) == size:
            _check_shared([places[stops.places[row]] for row in kept], stops, kept)
            return {row: places[stops.places[row]] for row in rows}
    fault = f"the matrix has {size} places, but the table has {len(stops.names)} stops"
    raise InputError(f"{fault}; without names, they must match row for row")


def _out_of_order(travel: Travel, stops: Stops, places: dict[int, int]) -> list[str]:
    rows = {place: row for row, place in reversed(places.items())}
    in_order = [rows[place] for place in range(len(rows))]
    if travel.locations is not None and stops.coordinates is not None and stops.geographic:
        points = stops.coordinates[in_order]
        for place in misplaced(travel.locations, points, _TOO_FAR_KM)[:1]:
            km = kilometres(travel.locations[[place]], points[[place]])[0, 0]
            name = shown(stops.names.names[rows[place]])
            return [f"place {place} of the matrix is {km:.1f} km from {name}; {_IN_ORDER}"]
    # An address comes back with more to it, so it counts as a stop's if it begins as that one's does.
    for spellings in (stops.places, *stops.aliases) if any(travel.addresses) else ():
        begins = [loose(spellings[row]).split(",")[0] for row in in_order]
        known = set(begins) - {""}
        for place, address in enumerate(travel.addresses):
            if (begin := loose(address).split(",")[0]) in known and begin != begins[place]:
                name = shown(stops.names.names[rows[place]])
                return [f"place {place} of the matrix is {shown(address)}, not {name}; {_IN_ORDER}"]
    return []


def _failures(travel: Travel, places: list[int], names: list[str]) -> list[str]:
    named, doubts = dict(zip(places, names, strict=True)), []
    for words, pairs in travel.failures.items():
        if todays := [(a, b) for a, b in pairs if a in named and b in named and a != b]:
            trips = listed((f"from {shown(named[a], 30)} to {shown(named[b], 30)}" for a, b in todays), 4)
            is_closed = all(np.isinf(travel.times[a, b]).all() for a, b in todays)
            outcome = "; that is read as no road" if is_closed else ""
            doubts.append(f"{shown(words, 120)} is given for the trip {trips}{outcome}")
    return doubts[:_MOST_FAILURES]
