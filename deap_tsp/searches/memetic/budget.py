"""How the memetic search divides its work. Only sizes steer it, never the clock, so a seed repeats a run."""

from dataclasses import dataclass

_BRED_MEMBERS = 12
_FIRST_ASSEMBLED, _MOST_ASSEMBLED = 40, 400
_MOST_STOPS_HELD = 100_000  # in all tours of a population, which keeps a generation short
# In traffic, edge assembly pays only from about this size, and only beside plain breeding.
_LEAST_STOPS_ASSEMBLED = 120
_STOPS_WITH_ELDERS = range(_LEAST_STOPS_ASSEMBLED, 501)  # where elders gain more than edge assembly
# Smaller problems do not need the assignment, and for larger ones it would hold up the end of a run.
_STOPS_PATCHED = range(100, 2001)
_HEIRS, _MOST_ELDERS = 2, 60  # an epoch's best tours, and all those that are kept from earlier epochs
_BOUND_EFFORT = 10  # how much dearer a child is under windows and precedences
_PATIENT_WORK = 25e6  # children times stops: some ten seconds


@dataclass(frozen=True)
class MemeticBudget:
    size: int
    bound: int  # the stops that have a window or a precedence
    assembles: bool
    members: int | None
    in_traffic: bool
    is_timed: bool  # whether only the clock will end the run
    idle_epochs: int  # in a row, that have found nothing better

    @property
    def heirs(self) -> int:
        """How many of an epoch's tours join the elders.

        In traffic, good tours of a large day serve the districts at quite different hours, and each has
        parts that the others lack. Only a run against the clock keeps any: a seed's tours must stay the same.
        """
        is_large = self.in_traffic and self.size in _STOPS_WITH_ELDERS
        return _HEIRS if self.is_timed and is_large and not (self.bound or self.members) else 0

    def elders(self, epoch: int) -> int:
        return min(self.heirs * epoch, _MOST_ELDERS)

    @property
    def looks_wide(self) -> bool:
        """Whether this epoch tries more moves. With the usual ones, most epochs end at the same tour."""
        return self.in_traffic and not self.heirs and self.idle_epochs >= 2 and self.idle_epochs % 3 != 1

    @property
    def bred_members(self) -> int:
        return self.members or _BRED_MEMBERS

    @property
    def children_per_round(self) -> int:
        least = 300 if self.heirs else 100  # each round must take up all the elders
        children = max(least, min(10 * self.size, 12_000 // self.size))
        return children // 2 if self.bound or self.looks_wide else children

    @property
    def rotated(self) -> float:
        """A rotation breaks most windows and precedences, and mending them costs as much as a fresh start."""
        return 0.1 * (1 - self.bound / self.size) ** 4

    @property
    def founders_per_round(self) -> int:
        return self.members or max(1, (200 if self.bound else 5_000) // self.size)

    @property
    def patches(self) -> bool:
        """Whether a patched assignment joins the first population."""
        return self.assembles and self.size in _STOPS_PATCHED

    @property
    def patience(self) -> int:
        """The number of children without a better tour after which a population has stalled."""
        return self.size * self.bred_members // 2

    @property
    def meeting_patience(self) -> float:
        return self.patience * (1.3 if self.heirs else 0.25)

    def assembled_members(self, epoch: int) -> int:
        """The size of an epoch's population under edge assembly, or 0 if the epoch goes without."""
        takes_turns = self.size >= _LEAST_STOPS_ASSEMBLED and not (self.bound or self.heirs)
        if self.members or not (self.assembles or (takes_turns and epoch % 2 == 1)):
            return 0
        wanted = min(_FIRST_ASSEMBLED * 2 ** min(epoch, 10), _MOST_ASSEMBLED)
        return max(_BRED_MEMBERS, min(wanted, _MOST_STOPS_HELD // self.size))

    def is_enough(self, epochs: float, children: float) -> bool:
        """Whether a run without a limit should end."""
        if children * self.size * (_BOUND_EFFORT if self.bound else 1) >= _PATIENT_WORK:
            return epochs > 0 or not self.assembles
        return self.idle_epochs >= (3 if self.assembles else 18 if self.in_traffic else 25)
