"""One line of a plan."""

from dataclasses import dataclass

from deap_tsp.formats.plan.goods import Amounts, Parcel
from deap_tsp.problems.rules.goods import UNNAMED
from deap_tsp.problems.schedule import Break, Visit, service_begins

# As a row's status. The last goes on with the reason.
RELOAD, IDLE, DONE, UNDER_WAY, LEFT_OUT = "reload", "not used", "done", "under way", "left out: "


@dataclass(frozen=True, kw_only=True)
class PlanRow(Visit):
    """A visit with what the user said about its stop."""

    vehicle: str  #: Its name; empty for a stop that is left out, and on a day without a list of vehicles.
    order: int  #: 0 is the start at the depot; -1 for a stop that is left out or done.
    row: int  #: The stop's row in the user's table, from 0; -1 for one that is done and gone.
    name: str
    window: str  #: Such as ``08:00:00 to 08:30:00``; empty if the stop has none.
    point: tuple[float, ...]  #: Empty without coordinates.
    columns: dict[str, str]  #: The user's other columns.
    goods_on: str  #: The vehicle that had its goods on board when the day was planned again.
    status: str  #: Empty for a stop that is simply served.
    pauses: tuple[Break, ...]  #: The breaks that are taken here.
    parcels: tuple[Parcel, ...]  #: Those that are delivered here, and then those that are fetched.
    delivered: Amounts  #: From the depot. Like the next, it has only the kinds of which there is some.
    collected: Amounts  #: For the depot.

    @property
    def begin(self) -> float:
        """Of the service."""
        return service_begins(self, self.pauses)

    @property
    def done(self) -> float:
        """When the service is over, before any break."""
        return self.begin + self.service if self.pauses else self.departure

    @property
    def ready(self) -> float:
        """When the vehicle has arrived, and any break on arrival is over."""
        return max([self.arrival, *(each.end for each in self.pauses if each.on_arrival)])

    @property
    def on_board(self) -> Amounts:
        """When the vehicle leaves; empty without loads."""
        return self.loads or ({} if self.load is None else {UNNAMED: self.load})
