"""What a `Workday` has beyond windows and precedences, as kernels see it."""

from typing import NamedTuple

from deap_tsp.arrays import Floats
from deap_tsp.compiler.jit import by_reference


@by_reference
class Duties(NamedTuple):
    """A tour's genes are the stops, then the reloads, then the end marker if stops may be left out."""

    stops: int  # their number, which is also the first reload's gene
    reloads: int
    priority: Floats  # by gene; infinite for a stop that is required, and 0 for what is no stop
    deliver: Floats
    collect: Floats
    capacity: float  # infinite without one
    break_opens: float
    break_closes: float  # infinite without a break, since every day is over by then
    break_length: float
    has_depot: bool

    @property
    def end_marker(self) -> int:
        """Its gene, where there is one."""
        return self.stops + self.reloads
