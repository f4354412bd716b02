"""How edge assembly divides its work.

Effort is counted in nominal microseconds, from sizes alone. The clock never steers the search, so a seed
gives the same tour on any machine; a slower one merely gets less far before its time limit.
"""

import math
from dataclasses import dataclass

KICK_EFFORT = 60
GROWTH = 3
_FEWEST_MEMBERS, _USUAL_MEMBERS, _MOST_MEMBERS = 10, 30, 1000
_MOST_STOPS_HELD = 2_000_000  # in all tours of a population, which keeps a generation short
_SHARE_FOR_LAST_POPULATION = 0.5
_PATIENT_EFFORT = 4e6  # what a run without a time limit may spend on one more population
_LONGEST_UNASKED = 60e6  # and on its first


@dataclass(frozen=True)
class AssemblyBudget:
    size: int
    seconds: float | None
    passengers: int = 0  # stops that share another's place: tours hold them, but the search skips them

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
    def first_members(self) -> int:
        """The size of the first population, or 0 if none could converge in time."""
        if self.seconds is None or math.isinf(self.seconds):
            members = min(_USUAL_MEMBERS, _LONGEST_UNASKED / self.member_effort)
        else:
            members = _SHARE_FOR_LAST_POPULATION * 1e6 * self.seconds / self.member_effort
        members = min(members, self.most_members)
        # Smaller populations come first, for an early answer, and grow to just the size that fits.
        while members > 2 * _USUAL_MEMBERS:
            members /= GROWTH
        return int(members) if members >= _FEWEST_MEMBERS else 0

    @property
    def opening_kicks(self) -> int:
        """The kicks before the first population, or before the search settles if there is to be none."""
        return self.size // 3 if self.first_members else 5 * self.size

    def next_members(self, members: int) -> int:
        return min(GROWTH * members, self.most_members)

    def is_enough(self, members: int, improved: bool) -> bool:
        """Whether to settle, now that a population of this size has converged."""
        following = self.next_members(members)
        confirmed = not improved and members > _USUAL_MEMBERS
        return confirmed or following == members or following * self.member_effort > _PATIENT_EFFORT
