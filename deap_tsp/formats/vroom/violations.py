"""The rules that a given route breaks, as VROOM's plan mode reports them."""

import math
from collections.abc import Iterable
from typing import Any

from deap_tsp.formats.vroom.records import Driver, Rest, Task

_ROUNDING = 1e-5


def mark_violations(
    steps: list[dict[str, Any]], subjects: list[Task | Rest | str], delays: list[float], driver: Driver
) -> None:
    """Give each step its ``violations``. A limit that is passed stays so on the later steps."""
    places = {each.path: place for place, each in enumerate(subjects) if isinstance(each, Task)}
    tasks = 0
    for step, subject, delay in zip(steps, subjects, delays, strict=True):
        causes = {
            "load": any(
                load > room for load, room in zip(step.get("load", ()), driver.capacity, strict=True)
            ),
            "max_travel_time": step["duration"] > driver.max_travel_time,
            "max_distance": step.get("distance", 0) > driver.max_distance,
        }
        if isinstance(subject, Task):
            tasks += 1
            causes["max_tasks"], causes["skills"] = (
                tasks > driver.max_tasks,
                not subject.skills <= driver.skills,
            )
            shipment = subject.path.rpartition(".")[0]
            pickup, delivery = (
                places.get(f"{shipment}.pickup", math.inf),
                places.get(f"{shipment}.delivery", -1),
            )
            causes["precedence"] = subject.type != "job" and delivery < pickup
        step["violations"] = [{"cause": cause} for cause, is_broken in causes.items() if is_broken]
        if delay > _ROUNDING:
            step["violations"].append({"cause": "delay", "duration": math.ceil(delay - _ROUNDING)})


def summed(parts: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Of steps or of routes: each cause once, with the delays added up."""
    found: dict[str, dict[str, Any]] = {}
    for violation in (violation for part in parts for violation in part["violations"]):
        whole = found.setdefault(violation["cause"], {"cause": violation["cause"]})
        if "duration" in violation:
            whole["duration"] = whole.get("duration", 0) + violation["duration"]
    return list(found.values())
