"""One row for each trip: from, to, the duration, and perhaps the time of departure and the distance."""

from dataclasses import replace

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.lengths import header_unit
from deap_tsp.formats.day.cells.looks import Looks
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.cells.times import format_clock
from deap_tsp.formats.day.headers.known import TRIPS, find_columns, find_header, parse_header
from deap_tsp.formats.day.headers.two_rows import join_header
from deap_tsp.formats.day.records import Settings, Travel
from deap_tsp.formats.day.sources.table import Row, Table
from deap_tsp.formats.day.travel.trips import TripColumn, Trips
from deap_tsp.formats.day.travel.values.trip_lengths import TripLengths
from deap_tsp.formats.day.travel.values.trip_times import TripTimes
from deap_tsp.limits import check_table_size
from deap_tsp.messages import column_option, listed, shown, within

_ENDS = {"origin", "destination"}


def name_origin(table: Table) -> None:
    """In French, "Départ" is where a trip begins if no other column is, and else when."""
    position = find_header(table, TRIPS, {"depart", "destination"})
    if position is not None and not is_long(table):
        header = table.head[position][1]
        header[:] = ["from" if parse_header(text).key == "depart" else text for text in header]


def is_long(table: Table, *, complete: bool = False) -> bool:
    return find_header(table, TRIPS, _ENDS | {"duration"} if complete else _ENDS) is not None


def holds_trips(table: Table) -> bool:
    """In a table of stops, ``from``, ``to`` and ``minutes`` may as well be a window and a service time."""
    if not is_long(table, complete=True):
        return False
    position = _header_position(table)
    header = table.head[position][1]
    origins = [column for column, text in enumerate(header) if parse_header(text).key in TRIPS["origin"]]
    looks = (Looks(table.column(column, position)) for column in origins)
    return not (origins and all(each.windows and each.of_the_clock for each in looks))


def is_long_distances(table: Table) -> bool:
    if not is_long(table):
        return False
    header = table.head[_header_position(table)][1]
    return bool(_distance_units(header)) and "duration" not in _roles(header)


def parse_long(table: Table, settings: Settings, stops: Names | None) -> Travel:
    number, header = _whole_header(table)
    with within(f"row {number}"):
        roles = _roles(header)
        if not _ENDS | {"duration"} <= roles.keys():
            raise InputError(
                "no column holds the travel time; head it 'minutes', "
                f"or give {column_option(travel='HEADER')}"
            )
    times_read = TripTimes(table, parse_header(header[roles["duration"]]).unit or settings.unit)
    times = TripColumn(roles["duration"], times_read.read, "time")
    units = _distance_units(header, but=times.index)
    if len(units) == 1:
        ((index, length_unit),) = units.items()
        lengths_read = TripLengths(table, length_unit)
        lengths = TripColumn(index, lengths_read.read_leniently, "distance")
        trips = Trips(table, _header_position(table), roles, [times, lengths], stops, settings.start)
        travel = _tabulated(trips, times, stops)
        travel.metres, (doubtful, conflict) = trips.spread(lengths), trips.contradicted(lengths)
        travel.metres.flat[doubtful] = np.inf
        travel.no_metres = lengths_read.fault or conflict
    else:
        travel = _tabulated(
            Trips(table, _header_position(table), roles, [times], stops, settings.start), times, stops
        )
        travel.no_metres = f"row {number}: {_rivals(header, units)}" if units else ""
    travel.no_unit = times_read.no_unit()
    travel.doubts += times_read.doubts()
    return _accounted(travel, table, roles, [times.index, *(units if len(units) == 1 else ())])


def parse_long_distances(table: Table, settings: Settings, stops: Names | None) -> Travel:
    number, header = _whole_header(table)
    with within(f"row {number}"):
        roles, units = _roles(header), _distance_units(header)
        if not units or not _ENDS <= roles.keys():
            raise InputError("no column holds the distance; head it 'km', 'miles' or 'metres'")
        if len(units) > 1:
            raise InputError(_rivals(header, units))
    ((index, unit),) = units.items()
    lengths = TripColumn(index, TripLengths(table, unit).read, "distance")
    travel = _tabulated(
        Trips(table, _header_position(table), roles, [lengths], stops, settings.start), lengths, stops
    )
    return _accounted(replace(travel, holds="distances"), table, roles, [index])


def _accounted(travel: Travel, table: Table, roles: dict[str, int], read: list[int]) -> Travel:
    header = table.head[_header_position(table)][1]
    titles = {
        column: shown(table.renamed.get(text, text), 30) for column, text in enumerate(header) if text.strip()
    }
    used = {*read, *(column for role, column in roles.items() if role != "duration")}
    size, _, bands = travel.times.shape
    account = f"trips between {size:,} places" + f" at {bands} times of day" * (bands > 1)
    account += f", from {listed(titles[column] for column in read)}"
    unused = [title for column, title in titles.items() if column not in used]
    return replace(travel, accounts=(account + f" (not used: {listed(unused)})" * bool(unused),))


def _whole_header(table: Table) -> Row:
    table.header_row, header = table.head[join_header(table, _header_position(table))]
    return table.header_row, header


def _header_position(table: Table) -> int:
    return find_header(table, TRIPS, _ENDS) or 0


def _distance_units(header: list[str], but: int | None = None) -> dict[int, str]:
    """The unit of each column of distances. Those without one count only if there are no others."""
    units = {column: header_unit(parse_header(text).words) for column, text in enumerate(header)}
    found = {column: unit for column, unit in units.items() if unit or (unit == "" and column != but)}
    return {column: unit for column, unit in found.items() if unit} or found


def _rivals(header: list[str], units: dict[int, str]) -> str:
    first, second, *_ = (shown(header[column]) for column in units)
    return f"columns {first} and {second} both hold distances; keep one"


def _roles(header: list[str]) -> dict[str, int]:
    """A header such as ``drive_km`` is the duration only if no other is, and ``m`` if no other has a unit."""
    words = [parse_header(text).words for text in header]
    others = [text if header_unit(word) is None else "" for text, word in zip(header, words, strict=True)]
    columns = _columns(others)
    if "duration" in columns and ("m" not in words or parse_header(header[columns["duration"]]).unit):
        return columns
    return _columns(header)


def _columns(header: list[str]) -> dict[str, int]:
    columns = find_columns(header, TRIPS)
    # A lone "time" is how long the trip takes; beside a duration it is when the trip begins.
    keys = {role: parse_header(header[column]).key for role, column in columns.items()}
    if keys.get("depart") == "time" and keys.get("duration") in (None, "cost", "value"):
        columns["duration"] = columns.pop("depart")
    return columns


def _tabulated(trips: Trips, column: TripColumn, stops: Names | None) -> Travel:
    if conflict := trips.contradicted(column)[1]:
        advice = "" if trips.begins else "; for several times of day, add a column 'depart'"
        raise InputError(conflict + advice)
    size, _, bands = trips.shape
    given = trips.distinct[trips.distinct // bands % (size + 1) != 0]  # a trip to itself may be left out
    if len(given) < size * (size - 1) * bands:
        raise _incomplete(trips, given, stops, column.what)
    check_table_size(size, bands)
    travel = Travel(trips.spread(column), trips.begins, Names(trips.names), trips.first_rows())
    return replace(travel, doubts=trips.doubts)


def _incomplete(trips: Trips, given: np.ndarray, stops: Names | None, what: str) -> InputError:
    """Blame a stray name or time if there is one, and otherwise the first trip that is absent."""
    size, _, bands = trips.shape
    mentions = np.bincount(trips.origins, minlength=size) + np.bincount(trips.destinations, minlength=size)
    for place in np.argsort(mentions, kind="stable").tolist():
        name = trips.names[place]
        if 2 * mentions[place] <= mentions.max() and (not stops or stops.find(name) is None):
            known = stops or Names(other for other in trips.names if other != name)
            suggestion = known.suggestion(name)
            if not (stops and suggestion) and not _is_whole_without(place, trips, given):
                break
            fault = f"{shown(name)} is not {'one of the stops, nor ' * bool(stops)}a place with all its trips"
            advice = suggestion or "; correct the name, or give every pair with that place a row"
            return InputError(f"row {trips.first_rows()[place]}: {fault}{advice}")
    departures = np.bincount(trips.bands)
    if trips.begins and 4 * departures.min() <= departures.max():
        band = int(departures.argmin())
        row, clock = trips.rows[np.argmax(trips.bands == band)], format_clock(trips.begins[band])
        advice = "every pair needs a row for each time of departure"
        return InputError(f"row {row}: few trips leave at {clock}; {advice}")
    # Counted without the diagonal, the keys of a complete table are 0, 1, 2 and so on.
    ranks = given - (given // bands // (size + 1) + 1) * bands
    gap = int(np.argmax(np.append(ranks != np.arange(len(ranks)), True)))
    trip = trips.describe(gap + (gap // bands // size + 1) * bands)
    more = f", like {others:,} more" if (others := size * (size - 1) * bands - len(given) - 1) else ""
    # An empty cell is the wrong mend for a list of single roads, so the whole way comes first.
    return InputError(
        f"no row gives the trip {trip}{more}; give every pair of places a row: with the {what} of the whole "
        f"way, even if that leads through other places, or with an empty {what} if there is no way"
    )


def _is_whole_without(place: int, trips: Trips, given: np.ndarray) -> bool:
    """Whether the other places have most of their trips. In a list of single roads, they do not."""
    size, _, bands = trips.shape
    origins, destinations, _ = np.unravel_index(given, trips.shape)
    others = np.count_nonzero((origins != place) & (destinations != place))
    return size > 3 and 4 * int(others) > 3 * (size - 1) * (size - 2) * bands
