"""Looking up the stops' addresses, and telling of each that was not found exactly."""

from collections import Counter
from dataclasses import dataclass, field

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
    """Gives coordinates to the rows that have only an address."""

    extract: FilePath | None
    geocoder: str | None
    save_stops: FilePath | None
    wants_all_rows: bool  # and not only today's, as a log does that may name any
    _sources: dict[str, str] = field(default_factory=dict)  # those that were used, in words

    @property
    def is_possible(self) -> bool:
        return self.extract is not None or self.geocoder is not None

    def begin(self, stops: Stops, skip: list[str], label: FilePath) -> None:
        """Before today's rows are chosen, since their places show whether the last is the way back."""
        if self.save_stops is not None:
            check_stops_path(self.save_stops, stops)
        if self.geocoder is not None and not stops.addresses:
            if stops.coordinates is None:
                advice = f"name it with {column_option(street='HEADER')}"
                raise InputError(f"{label}: no column holds addresses; {advice}")
            warn(
                f"{label}: {option('geocoder')} is not asked, since no row has an address and no coordinates"
            )
        absent = () if self.save_stops is not None else {*stops.absent, *map(stops.names.find, skip)}
        due = [row for row in stops.addresses if row not in absent]
        self._look_up(stops, list(stops.addresses) if self.wants_all_rows else due, due)

    def finish(self, stops: Stops, kept: list[int], label: FilePath) -> None:
        """Today's rows must all be found. One that is skipped may yet be where a vehicle starts."""
        late = [row for row in kept if row in stops.addresses and row not in stops.matches]
        self._look_up(stops, late, late)
        counts = Counter(
            stops.matches[row].quality for row in stops.matches.keys() & stops.addresses.keys() & {*kept}
        )
        if tally := listed(f"{counts[each]:,} {each}" for each in _BEST_FIRST if counts[each]):
            sources = listed(self._sources.values())
            stops.lookups = f"Addresses looked up {sources}: {tally}. Places © OpenStreetMap contributors."
        if self.save_stops is not None:
            save_stops(self.save_stops, stops)
        _report(stops, kept, label, self.save_stops or f"the table that {option('save_stops')} writes")

    def _look_up(self, stops: Stops, in_the_map: list[int], on_the_server: list[int]) -> None:
        """The map comes first, so that a server sees only what that does not settle."""
        found = self._in_the_map({stops.addresses[row] for row in in_the_map})
        addresses = dict.fromkeys(stops.addresses[row] for row in on_the_server)
        unsettled = [each for each in addresses if each not in found or found[each].quality != EXACT]
        for address, answer in self._on_the_server(unsettled).items():
            found[address] = min(found.get(address, answer), answer, key=_rank)
        for row in (row for row, address in stops.addresses.items() if address in found):
            if stops.coordinates is None:
                stops.coordinates, stops.geographic = np.full((len(stops.names), 2), np.nan), True
            stops.matches[row] = found[stops.addresses[row]]
            stops.coordinates[row] = stops.matches[row].point or np.nan

    def _in_the_map(self, addresses: set[str]) -> dict[str, Match]:
        if self.extract is None or not addresses:
            return {}
        from deap_tsp.formats.day.addresses.matching import Matcher
        from deap_tsp.roads.gazetteers.extract import gazetteer_of

        self._sources["map"] = f"in {self.extract}"
        with gazetteer_of(self.extract) as gazetteer:
            match = Matcher(gazetteer).match
            return {address: match(address) for address in addresses}

    def _on_the_server(self, addresses: list[str]) -> dict[str, Match]:
        if self.geocoder is None or not addresses:
            return {}
        from deap_tsp.formats.day.addresses.matching import LONGEST_ADDRESS, Matcher
        from deap_tsp.roads.cache import forget_old_answers
        from deap_tsp.roads.gazetteers.geocoder import Geocoder

        forget_old_answers()
        server, found = Geocoder(self.geocoder), {}
        with progress_bar("Asking", is_watched()) as advance:
            for done, address in enumerate(addresses):
                advance(done / len(addresses), f"address {done + 1:,} of {len(addresses):,}")
                found[address] = Matcher(server.gazetteer(address[:LONGEST_ADDRESS])).match(address)
        cached = ", with answers from the cache" * server.used_the_cache
        self._sources["server"] = f"by {server.engine} at {server.label}{cached}"
        return found


def _report(stops: Stops, kept: list[int], label: FilePath, saved: FilePath) -> None:
    todays = {row: stops.matches[row] for row in sorted(kept) if row in stops.matches}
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


def _rank(match: Match) -> tuple[int, bool]:
    return _BEST_FIRST.index(match.quality), not match.found


def _case(stops: Stops, row: int) -> str:
    match, address = stops.matches[row], stops.addresses.get(row, stops.places[row])
    typed = stops.described(row) + f" at {shown(address, 80)}" * (address != stops.places[row])
    found = one_line(match.found)[:_LONGEST_FOUND]
    return f"{typed}, {match.quality}: {found}" if match.point else typed + f" ({found})" * bool(found)
