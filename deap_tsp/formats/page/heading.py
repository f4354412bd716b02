"""What the page says above its lists: the totals, and each vehicle's figures and timeline."""

import math
from typing import NamedTuple

from deap_tsp.formats.plan.clock_text import counted, money_text, number_text, short_amount, short_time
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import one_line
from deap_tsp.formats.plan.spans import spans_of, tick_step

_MOST_TICKS = 7
_WIDTH = 1000  # of a timeline's drawing, which is stretched to fit


class Figure(NamedTuple):
    text: str
    is_passed: bool = False  # said of a limit


class Clock:
    """The axis that all timelines share. A shift that ends long after the work does not stretch it."""

    def __init__(self, plan: Plan) -> None:
        self.unit, self.first = plan.unit, plan.start
        dues = [each.rules.until for each in plan.driven if each.rules.until is not None]
        self.last = max(
            [plan.finish, *(due for due in dues if due - plan.finish <= plan.finish - plan.start)]
        )

    def place(self, time: float) -> float:
        return round(_WIDTH * (time - self.first) / (self.last - self.first or 1), 1)

    def ticks(self) -> list[tuple[float, str]]:
        """Each as a percentage of the width, with its time."""
        times = [self.first, self.last]
        if self.unit == "s":
            step = max(tick_step(self.last - self.first, _MOST_TICKS), 60)
            times = [step * n for n in range(math.ceil(self.first / step), math.floor(self.last / step) + 1)]
        return [(100 * self.place(time) / _WIDTH, short_time(time, self.unit).split()[0]) for time in times]

    def bars(self, route: Plan) -> dict[str, str]:
        """By activity, the path of a line that is stroked where it goes on."""
        spans = {name: [(each.begin, each.end) for each in own] for name, own in spans_of(route).items()}
        until = route.rules.until
        if route.schedule.overtime:
            spans["late"].append((route.finish - route.schedule.overtime, route.finish))
        spans = {"shift": [] if until is None else [(route.equipment.shift[0], until)]} | spans
        return {
            name: "".join(f"M{self.place(begin):g} 0H{self.place(end):g}" for begin, end in own)
            for name, own in spans.items()
            if own
        }


def totals_of(plan: Plan) -> list[Figure]:
    """Of one route or of a fleet's; a route's stand beside its limits."""
    schedule, is_one = plan.schedule, len(plan.routes) == 1
    if is_one and plan.routes[0].is_over:
        return [Figure("no stops to go")]
    figures = {"max_stops": counted(len(plan.served), "stop") + " to go" * bool(plan.past)}
    if not schedule.missing_roads:
        figures["max_hours"] = f"{short_amount(schedule.cost, plan.unit)} in all"
        figures["max_driving_hours"] = f"{short_amount(schedule.driving, plan.unit)} on the road"
    if schedule.distance is not None:
        figures["max_km"] = plan.distance_text(schedule.distance)
    limits, passed = plan.limits if is_one else {}, {each.limit for each in schedule.excesses}
    return [
        Figure(f"{text} (at most {plan.use_text(limit, limits[limit].most)})", limit in passed)
        if limit in limits
        else Figure(text)
        for limit, text in figures.items()
    ] + [Figure(f"expense {money_text(schedule.expense)}")] * plan.has_costs


def hours_of(route: Plan) -> list[Figure]:
    if route.is_over:
        return [Figure(f"done at {short_time(route.past[-1].departure, route.unit)}")]
    start, finish = (short_time(time, route.unit) for time in (route.start, route.finish))
    figures = [Figure(f"leaves {start}"), Figure(f"finishes {finish}", route.schedule.overtime > 0)]
    if route.rules.until is not None:
        figures.append(Figure(f"shift ends {short_time(route.rules.until, route.unit)}"))
    return figures


def loads_of(route: Plan) -> list[Figure]:
    """The most on board of each kind, against the capacity."""
    passed = {each.kind for each in route.schedule.excesses if each.limit == "capacity"}
    figures: list[Figure] = []
    for kind, amount in () if route.is_over else route.fullest.items():
        most = f" of {number_text(route.capacity[kind])}" if kind in route.capacity else ""
        text = one_line(f"{number_text(round(amount, 9))}{most} {route.unit_of(kind)}")
        figures.append(Figure(text if figures else f"most on board {text}", kind in passed))
    return figures
