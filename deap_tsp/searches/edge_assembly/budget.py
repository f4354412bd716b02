"""How edge assembly divides its work.

Effort is counted in nominal microseconds, from sizes alone. The clock never steers the search, so a seed
gives the same tour on any machine; a slower one merely gets less far before its time limit.
"""

import math
from dataclasses import dataclass

KICK_EFFORT, _SWEEP_EFFORT = 60, 90  # the second for each stop
GROWTH = 3
_FEWEST_MEMBERS, _USUAL_MEMBERS, _MOST_MEMBERS = 10, 30, 1000
_MOST_STOPS_HELD = 2_000_000  # in all tours of a population, which keeps a generation short
_SHARE_FOR_LAST_POPULATION = 0.5
_PATIENT_EFFORT = 4e6  # what a run without a time limit may spend on one more population
_LONGEST_UNASKED = 60e6  # and on its first
_FEWEST_FOR_SUBTOURS = 500
_REGION, _FIRST_IN_A_REGION = 2500, 12  # stops and members
_USUAL_SWEEPS, _CELLS_BETWEEN_BRIDGEHEADS = 6, 8


@dataclass(frozen=True)
class AssemblyBudget:
    size: int
    seconds: float | None
    passengers: int = 0  # stops that share another's place: tours hold them, but the search skips them
    has_points: bool = False

    @property
    def round_effort(self) -> float:
        return min(max(20 * (self.size + self.passengers), 2_000), 100_000)

    @property
    def founder_effort(self) -> float:
        return 30 + self.size * (2 + self.size / 4000)

    @property
    def mating_effort(self) -> float:
        return min(self.size / 4, 20) + self.size / 18

    @property
    def member_effort(self) -> float:
        """What a population costs for each member, from its founding until it has converged."""
        return self.founder_effort + (15 + self.size / 25) * self.mating_effort

    @property
    def most_members(self) -> int:
        return min(_MOST_MEMBERS, _MOST_STOPS_HELD // (self.size + self.passengers))

    @property
    def last_members(self) -> float:
        """The largest population that can converge in time."""
        if self.seconds is None:
            return math.inf
        return _SHARE_FOR_LAST_POPULATION * 1e6 * self.seconds / self.member_effort

    @property
    def first_members(self) -> int:
        """The size of the first population, or 0 if there is to be none."""
        unasked = min(_USUAL_MEMBERS, _LONGEST_UNASKED / self.member_effort)
        members = min(unasked if self.seconds is None else self.last_members, self.most_members)
        if members < _FEWEST_MEMBERS:
            return 0
        # Smaller populations come first, for an early answer, and grow to just the size that fits.
        while members > 2 * _USUAL_MEMBERS:
            members /= GROWTH
        return int(members)

    def members_after(self, members: int) -> int:
        """The size of the population that follows one of this size, or none; 0 if no other does."""
        if not members:
            return self.first_members
        following = self.next_members(members)
        # Rounding aside, that would be three times too many, and sweeps are a better use of the time left.
        return 0 if self.regions and following > 2 * self.last_members else following

    def next_members(self, members: int) -> int:
        return min(GROWTH * members, self.most_members)

    @property
    def opening_kicks(self) -> int:
        return self.size // 3 if self.first_members else 0

    @property
    def affords_subtours(self) -> bool:
        """Whether a lattice's linear programme takes a small share of the time. Small ones need none."""
        allowed = _PATIENT_EFFORT if self.seconds is None else min(1e6 * self.seconds / 4, _LONGEST_UNASKED)
        return self.size >= _FEWEST_FOR_SUBTOURS and self.size**2 / 25 <= allowed

    @property
    def last_kicks(self) -> int:
        """After so many, a search without populations or regions has settled."""
        return 5 * self.size

    @property
    def regions(self) -> int:
        """How many cells the first sweep has; 0 if the problem is not cut up."""
        # Kicks gain more than a part of one sweep does.
        has_time = self.seconds is None or 1e6 * self.seconds >= 1.5 * _SWEEP_EFFORT * self.size
        return round(self.size / _REGION) if self.has_points and self.size > 1.5 * _REGION and has_time else 0

    @property
    def last_regions(self) -> float:
        return _USUAL_SWEEPS * self.regions or math.inf

    @property
    def bridgeheads(self) -> int:
        return min(_REGION, self.size // 8)

    def region(self, done: int) -> tuple[int, int, int]:
        """The next after so many: its sweep, its cell and their number. Bridgeheads have the cell -1."""
        between, place = divmod(done, _CELLS_BETWEEN_BRIDGEHEADS + 1)
        sweep, index = 0, done - between - (place > 0)
        while index >= (count := self.regions + sweep % 3):
            sweep, index = sweep + 1, index - count
        return sweep, index if place else -1, count

    def region_members(self, sweep: int) -> int:
        return min(_FIRST_IN_A_REGION + 2 * sweep, 2 * _USUAL_MEMBERS)

    def is_enough(self, members: int, improved: bool) -> bool:
        """Whether to settle, now that a population of this size has converged."""
        following = self.next_members(members)
        confirmed = not improved and members > _USUAL_MEMBERS
        return confirmed or following == members or following * self.member_effort > _PATIENT_EFFORT
