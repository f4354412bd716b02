"""Looking up the stops' addresses, and telling of each that was not found exactly."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.formats.day.addresses.saved import check_stops_path, save_stops
from deap_tsp.formats.day.records import EXACT, NEAR, NONE, STREET_ONLY, Match, Stops
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.formats.plan.safe_text import one_line
from deap_tsp.messages import column_option, listed, option, shown, warn
from deap_tsp.progress import is_watched, progress_bar

_BEST_FIRST = (EXACT, NEAR, STREET_ONLY, NONE)
_LONGEST_FOUND = 200


@dataclass
class Lookup:
    extract: FilePath | None
    geocoder: str | None
    save_stops: FilePath | None
    wants_all_rows: bool  # and not only today's, as a log does that may name any

    @property
    def is_possible(self) -> bool:
        return self.extract is not None or self.geocoder is not None


def place_stops(lookup: Lookup, stops: Stops, kept: list[int], label: FilePath) -> None:
    """Give coordinates to the rows that have only an address. Today's must all be found."""
    if lookup.save_stops is not None:
        check_stops_path(lookup.save_stops, stops)
    if lookup.geocoder is not None and not stops.addresses:
        if stops.coordinates is None:
            raise InputError(
                f"{label}: no column holds addresses; name it with {column_option(street='HEADER')}"
            )
        warn(f"{label}: {option('geocoder')} is not asked, since no row has an address and no coordinates")
    if lookup.is_possible and stops.addresses:
        _look_up(lookup, stops, kept)
    if lookup.save_stops is not None:
        save_stops(lookup.save_stops, stops)
    todays = {row: stops.matches[row] for row in sorted(kept) if row in stops.matches}
    saved = lookup.save_stops or f"the table that {option('save_stops')} writes"
    if doubtful := [row for row, match in todays.items() if match.quality in (NEAR, STREET_ONLY)]:
        for row in doubtful:
            warn(f"{label}: {_case(stops, row)}")
        where = saved if stops.addresses else "this table"
        advice = f"in {where}, correct the coordinates if need be, and then clear the cell under 'match'"
        warn(f"{label}: {counted(len(doubtful), 'place')} to check; {advice}")
    if missed := [_case(stops, row) for row, match in todays.items() if match.quality == NONE]:
        count = "1 address was" if len(missed) == 1 else f"{len(missed):,} addresses were"
        advice = f"Correct the address, type its coordinates into {saved}, or give {option('skip')}"
        raise InputError(f"{label}: {count} not found: {'; '.join(missed)}. {advice}")


def _look_up(lookup: Lookup, stops: Stops, kept: list[int]) -> None:
    """In the map first, so that a server sees only what the map does not settle."""
    from deap_tsp.formats.day.addresses.matching import LONGEST_ADDRESS, Matcher
    from deap_tsp.roads.cache import forget_old_answers
    from deap_tsp.roads.gazetteers.extract import gazetteer_of
    from deap_tsp.roads.gazetteers.geocoder import Geocoder

    server = None if lookup.geocoder is None else Geocoder(lookup.geocoder)
    needed = stops.addresses.keys() & (stops.addresses if lookup.save_stops is not None else kept)
    rows = sorted(stops.addresses if lookup.wants_all_rows and lookup.extract is not None else needed)
    found: dict[str, Match] = {}
    sources = []
    if lookup.extract is not None and rows:
        with gazetteer_of(lookup.extract) as gazetteer:
            match = Matcher(gazetteer).match
            found = {address: match(address) for address in {stops.addresses[row] for row in rows}}
        sources.append(f"in {lookup.extract}")
    unsettled = dict.fromkeys(stops.addresses[row] for row in sorted(needed))
    asked = [each for each in unsettled if each not in found or found[each].quality != EXACT]
    if server and asked:
        forget_old_answers()
        with progress_bar("Asking", is_watched()) as advance:
            for done, address in enumerate(asked):
                advance(done / len(asked), f"address {done + 1:,} of {len(asked):,}")
                answer = Matcher(server.gazetteer(address[:LONGEST_ADDRESS])).match(address)
                found[address] = min(found.get(address, answer), answer, key=_rank)
        sources.append(
            f"by {server.engine} at {server.label}" + ", with answers from the cache" * server.used_the_cache
        )
    if stops.coordinates is None:
        stops.coordinates, stops.geographic = np.full((len(stops.names), 2), np.nan), True
    for row in rows:
        stops.matches[row] = found[stops.addresses[row]]
        stops.coordinates[row] = stops.matches[row].point or np.nan
    if counts := Counter(stops.matches[row].quality for row in kept if row in stops.addresses):
        tally = listed(f"{counts[quality]:,} {quality}" for quality in _BEST_FIRST if counts[quality])
        stops.lookups = (
            f"Addresses looked up {listed(sources)}: {tally}. Places © OpenStreetMap contributors."
        )


def _rank(match: Match) -> tuple[int, bool]:
    return _BEST_FIRST.index(match.quality), not match.found


def _case(stops: Stops, row: int) -> str:
    match, address = stops.matches[row], stops.addresses.get(row, stops.places[row])
    typed = stops.described(row) + f" at {shown(address, 80)}" * (address != stops.places[row])
    found = one_line(match.found)[:_LONGEST_FOUND]
    return f"{typed}, {match.quality}: {found}" if match.point else typed + f" ({found})" * bool(found)
