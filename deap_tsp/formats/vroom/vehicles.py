"""A request's vehicles as the day's."""

import math

from deap_tsp.errors import InputError
from deap_tsp.formats.vroom.clock import Clock
from deap_tsp.formats.vroom.records import INSTANT, Driver, Request, load_kinds
from deap_tsp.problems.rules.vehicles import HOUR, KM, OPEN, Vehicle

_BEFORE_CLOSING = 1e-3


def vehicle_for(
    driver: Driver, request: Request, clock: Clock, *, has_costs: bool, is_flexible: bool
) -> Vehicle:
    """:param has_costs: Whether a matrix of costs stands in for its distances."""
    leaves, until = clock.shift(driver)
    if until < leaves:
        raise InputError(f"{driver.path}.time_window ends before the day begins")
    breaks = _breaks(driver, clock)
    # A day that begins as a break's range ends would be spared that break, which VROOM never is.
    latest_start = max(leaves, breaks[0][1] - 1) if breaks and is_flexible else None
    return Vehicle(
        str(driver.id),
        start=request.bases[driver.start] if driver.start else OPEN,
        end=request.bases[driver.end] if driver.end else OPEN,
        shift=(leaves, until),
        capacity=dict(zip(load_kinds(driver.capacity), driver.capacity, strict=True)) or None,
        break_=breaks or None,
        skills=[str(skill) for skill in sorted(driver.skills)],
        max_stops=_limit(driver.max_tasks),
        max_km=_limit(driver.max_distance / KM),
        max_driving_hours=_limit(driver.max_travel_time / HOUR),
        fixed_cost=driver.fixed,
        cost_per_km=KM if has_costs else driver.per_km,
        cost_per_driving_hour=0 if has_costs else driver.per_hour,
        # VROOM keeps the factor on the times in hundredths.
        speed_factor=100 / math.floor(100 / driver.speed_factor + 0.5),
        profile=None if driver.profile == request.usual_profile else driver.profile,
        latest_start=latest_start,
    )


def _limit(amount: float) -> float | None:
    return amount if amount < math.inf else None


def _breaks(driver: Driver, clock: Clock) -> list[tuple[float, float, float]]:
    """Each range leaves room for the later breaks before the shift ends.

    So those that a short day is spared still fit after its last stop, where the answer lists them.
    """
    leaves, closes = clock.shift(driver)
    breaks: list[tuple[float, float, float]] = []
    for rest in reversed(driver.breaks):
        opens, own_end = clock.window(rest.window)
        closes = min(closes - rest.service, own_end)
        breaks.insert(0, (max(opens, leaves), closes, rest.service or INSTANT))
    ready = leaves
    for opens, closes, length in breaks:
        if (begins := max(ready, opens)) > closes:
            raise InputError(
                f"{driver.path}.breaks cannot all be taken in their time_windows and the vehicle's"
            )
        ready = begins + round(length)
    ranged = (each for each in breaks if each[1] < math.inf)
    return [(opens, max(closes, leaves + _BEFORE_CLOSING), length) for opens, closes, length in ranged]
