"""What a plan changes of an earlier one, and so whom to tell."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from deap_tsp.formats.day.headers.contacts import is_phone
from deap_tsp.formats.plan.clock_text import short_amount, short_time, to_the_minute
from deap_tsp.formats.plan.fleet import vehicle_label
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import encodable
from deap_tsp.problems.later.moves import UNREMARKED_MOVE
from deap_tsp.problems.later.records import ON_TIME

# As keys of the JSON, the gravest first.
KINDS = {"dropped": "No longer served", "moved": "Moved", "new": "New", "cancelled": "Cancelled"}


@dataclass(frozen=True)
class StopChange:
    """What is new for one stop. A vehicle is None, and a time NaN, where the stop has or had none."""

    kind: str
    name: str
    unit: str
    names_vehicles: bool
    stop: int = -1
    row: int | None = None
    vehicle: str | None = None
    time: float = math.nan
    planned_vehicle: str | None = None
    planned_time: float = math.nan
    columns: Mapping[str, str] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return KINDS[self.kind]

    @property
    def shift_text(self) -> str:
        """Such as ``25 min later``."""
        shift = to_the_minute(self.time, self.unit) - to_the_minute(self.planned_time, self.unit)
        if not abs(shift) >= (ON_TIME if self.unit else UNREMARKED_MOVE):
            return ""
        return f"{short_amount(abs(shift), self.unit)} {'later' if shift > 0 else 'earlier'}"

    @property
    def vehicles_text(self) -> str:
        """Such as ``Red, was Blue``."""
        if not self.names_vehicles:
            return ""
        now, before = (vehicle_label(name or "") for name in (self.vehicle, self.planned_vehicle))
        return ", ".join(filter(None, [now, f"was {before}" if before not in ("", now) else ""]))

    @property
    def in_short(self) -> str:
        """For the stop's own line."""
        if self.kind != "moved":
            return self.title.lower()
        is_handed_over = self.planned_vehicle != self.vehicle
        before = f"was {short_time(self.planned_time, self.unit)}" if self.shift_text else ""
        return ", ".join(
            filter(None, [before, f"from {vehicle_label(self.planned_vehicle or '')}" * is_handed_over])
        )

    @property
    def in_full(self) -> str:
        now, before = (short_time(time, self.unit) for time in (self.time, self.planned_time))
        times = [f"at {now}" * bool(now), f"was {before}" * bool(before and now != before), self.shift_text]
        is_unserved = self.kind == "new" and self.vehicle is None
        return "; ".join(
            filter(None, [", ".join(filter(None, times)), self.vehicles_text, "left out" * is_unserved])
        )


def changes_of(plan: Plan) -> list[StopChange]:
    """The changes, the gravest first. A driver's plan has those of its vehicle, and the stops it has lost."""
    if (earlier := plan.earlier) is None:
        return []
    expected, new = earlier.expected, set(earlier.change.new)
    moved, changes = {each.stop for each in plan.schedule.moved}, []
    change = partial(StopChange, unit=plan.unit, names_vehicles=plan.names_vehicles)
    placed = [(row, route.vehicle) for route in plan.routes for row in route.rows]
    for row, vehicle in (*placed, *((row, None) for row in plan.absent)):
        kind = "new" if row.stop in new else "moved" if row.stop in moved else ""
        if kind := kind or ("dropped" if vehicle is None and row.stop in expected else ""):
            before, time = expected.get(row.stop, ("", math.nan))
            found = change(kind, row.name, stop=row.stop, row=row.row, columns=row.columns, vehicle=vehicle)
            changes.append(
                replace(found, time=row.begin, planned_vehicle=encodable(before) or None, planned_time=time)
            )
    own, seen = [str(route.equipment.name) for route in plan.routes], {row.stop for row in plan.places}
    planned = ((vehicle, each) for vehicle in own for each in earlier.ahead.get(vehicle, ()))
    lost = [(vehicle, each) for vehicle, each in planned if not each.reload and each.stop not in seen]
    for kind, visits in (("dropped", lost), ("cancelled", earlier.change.cancelled)):
        changes += [
            change(kind, encodable(each.name), planned_vehicle=encodable(vehicle), planned_time=each.begin)
            for vehicle, each in visits
            if vehicle in own
        ]
    return sorted(changes, key=lambda each: list(KINDS).index(each.kind))


def phone_headers(plan: Plan) -> list[str]:
    return [header for header in map(encodable, plan.problem.columns) if is_phone(header)]
