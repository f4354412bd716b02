"""A day as the user has described it, by stop. It is made once and never changed."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.messages import shown
from deap_tsp.problems.kinds import EXPENSE, MAKESPAN
from deap_tsp.problems.later.records import EarlierPlan, Outset
from deap_tsp.problems.rules.checks import FREE_END
from deap_tsp.problems.rules.constraints import Constraints
from deap_tsp.problems.rules.goods import UNNAMED, Goods, goods_of, kinds_in, named
from deap_tsp.problems.rules.options import DriverRules
from deap_tsp.problems.rules.vehicles import OPEN, Vehicle
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.profiles import at_speed, check_room
from deap_tsp.problems.travel.traffic import Traffic


@dataclass(frozen=True, eq=False)
class Day:
    traffic: Traffic
    service: Floats
    start: float
    constraints: Constraints
    rules: DriverRules
    objective: int
    labels: tuple[str, ...]
    plan: EarlierPlan | None = None  # from which this day goes on

    @property
    def names_vehicles(self) -> bool:
        """Whether the user gave a list of vehicles."""
        return self.rules.vehicles is not None and not (self.plan and self.plan.is_lone)

    @cached_property
    def whole_shifts(self) -> tuple[Vehicle, ...]:
        """The vehicles, with the day's values for what they leave out.

        An open start stays None, and a shift has both ends. A day without a list of vehicles has one, whose
        fixed end is a stop that it serves last.
        """
        rules, end = self.rules, self.constraints.end
        returns = end == DEPOT and not rules.open_start
        usual_end = None if returns else OPEN if end == FREE_END or not self.names_vehicles else end
        completed = []
        for vehicle in rules.vehicles or [Vehicle("1", shift=(None, None))]:
            start = _given(vehicle.start, OPEN if rules.open_start else DEPOT)
            start = None if start == OPEN else start
            shift = _given(vehicle.shift[0], self.start), _given(vehicle.shift[1], rules.until, math.inf)
            own = {name: _given(getattr(vehicle, name), getattr(rules, name)) for name in _SHARED}
            if isinstance(rules.capacity, dict) and isinstance(vehicle.capacity, dict):
                own["capacity"] = rules.capacity | named(vehicle.capacity)
            own |= {"end": _given(vehicle.end, usual_end, start, OPEN), "depot": _given(vehicle.depot, start)}
            completed.append(replace(vehicle, start=start, shift=shift, **own))
        return tuple(completed)

    @cached_property
    def outsets(self) -> list[Outset | None]:
        """By vehicle; None for one whose day has not begun."""
        return [self.plan.outsets.get(str(each.name)) if self.plan else None for each in self.whole_shifts]

    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        """The `whole_shifts`, each from the place and time at which an earlier plan leaves it."""
        if self.plan is None or (now := self.plan.now) is None:
            return self.whole_shifts

        def from_now(vehicle: Vehicle, outset: Outset | None) -> Vehicle:
            leaves, until = vehicle.shift
            if outset is None:
                return replace(vehicle, shift=(max(leaves, now), until))
            is_over = not self.names_vehicles and self.constraints.end in self.done
            return replace(
                vehicle,
                start=outset.place,
                end=self.constraints.end if is_over else vehicle.end,
                shift=(outset.ready, until),
                latest_start=outset.ready if self.rules.flexible_start else None,
                break_=outset.breaks,
                fixed_cost=0.0 if outset.has_left else vehicle.fixed_cost,
            )

        return tuple(map(from_now, self.whole_shifts, self.outsets))

    @cached_property
    def done(self) -> set[int]:
        """The stops that were served before the day was planned again."""
        return self.plan.done - self.bases if self.plan else set()

    @cached_property
    def mere_places(self) -> set[int]:
        return self.bases | self.done

    @cached_property
    def last_stop(self) -> int | None:
        """The fixed end of a day without a list of vehicles, which is a stop to serve."""
        end = self.constraints.end
        return None if self.names_vehicles or end == FREE_END or end in self.mere_places else end

    @property
    def has_promises(self) -> bool:
        return self.rules.margin is not None or bool(self.plan and self.plan.keep is not None)

    @cached_property
    def bases(self) -> set[int]:
        """The stops at which vehicles start, end or load, which are places and no stops to serve."""
        places = (place for each in self.whole_shifts for place in (each.start, each.end, each.depot))
        return {place for place in places if isinstance(place, int)}

    @cached_property
    def pairs(self) -> dict[int, int]:
        """For each stop whose delivery is fetched at another stop to serve, that other."""
        return {stop: at for stop, at in (self.rules.fetch_at or {}).items() if at not in self.bases}

    @cached_property
    def load_kinds(self) -> tuple[str, ...]:
        """The kinds of the stops' goods, or without any goods those of the capacities. Never empty."""
        kinds = kinds_in([self.rules.deliver, self.rules.collect])
        return kinds or kinds_in(each.capacity for each in self.vehicles) or (UNNAMED,)

    @cached_property
    def goods(self) -> Goods:
        return goods_of(self.load_kinds, len(self.labels), self.rules.deliver, self.rules.collect, self.pairs)

    @cached_property
    def capacities(self) -> Floats:
        """By vehicle and kind of load; infinite for no limit."""
        limits = [named(each.capacity) for each in self.vehicles]
        return np.array([[own.get(kind, math.inf) for kind in self.load_kinds] for own in limits])

    @property
    def counts_goods(self) -> bool:
        """Whether a schedule says what is on board."""
        return bool((self.capacities < np.inf).any()) or any(table.any() for table in self.goods)

    @cached_property
    def speeds(self) -> list[tuple[str | None, float]]:
        """Each profile and speed factor that a vehicle has, after the day's own."""
        return list(
            dict.fromkeys([(None, 1.0), *((each.profile, each.speed_factor) for each in self.vehicles)])
        )

    @cached_property
    def traffics(self) -> list[Traffic]:
        """The travel times at each of the `speeds`."""
        check_room(self.traffic, len(self.speeds))
        by_profile: dict[Any, Traffic] = dict(self.traffic.profiles or {})
        by_profile[None] = self.traffic
        for each in (each for each in self.vehicles if each.profile not in by_profile):
            fault = f"vehicle {shown(str(each.name))} has the profile {shown(str(each.profile))}"
            raise InputError(f"{fault}, for which there are no travel times: give them in profiles")
        return [at_speed(by_profile[profile], factor) for profile, factor in self.speeds]

    @property
    def has_all_roads(self) -> bool:
        return all(each.complete for each in self.traffics)

    def table_of(self, vehicle: int) -> int:
        """The number of its travel times among the `traffics`."""
        return self.speeds.index((self.vehicles[vehicle].profile, self.vehicles[vehicle].speed_factor))

    @property
    def is_one_tour(self) -> bool:
        """Whether an order of all the stops says everything about a solution."""
        rules = self.rules
        choices = rules.drop, rules.break_, rules.capacity is not None, rules.flexible_start, rules.vehicles
        return not (any(choices) or rules.fetch_at or self.has_promises) and self.objective not in (
            MAKESPAN,
            EXPENSE,
        )

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # Rules from before there were pairs hold a break alone, and not in a list.
        if "fetch_at" not in vars(self.rules):
            vars(self)["rules"] = self.rules.checked(self.labels)


_SHARED = ("capacity", "break_", "reload", "latest_start")


def _given(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)
