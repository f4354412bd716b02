"""Which vehicles may serve each stop, and why none can."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.errors import InputError
from deap_tsp.messages import listed, option, shown
from deap_tsp.problems.day import Day
from deap_tsp.problems.later.records import EarlierPlan
from deap_tsp.problems.later.remainder import goods_ahead, pairs_ahead, received
from deap_tsp.problems.rules.skills import lacking, vehicles_named

_MOST_NAMED = 5


def barred_stops(day: Day) -> Flags:
    """By vehicle and stop: whether it may not serve it, by the day's rules or by what has happened."""
    barred = _barred_by_rules(day)
    if day.plan:
        names = np.array([each.name for each in day.vehicles], object)
        barred[np.ix_(np.array(_cut_off(day)), goods_ahead(day).deliver.any(axis=0))] = True
        for stop, name in day.plan.ties.items():
            barred[names != name, stop] = True
        barred[:, list(day.done)] = False
    return barred


def _cut_off(day: Day) -> list[bool]:
    """By vehicle, whether it has set off with all that it will get from its depot."""
    return [
        outset is not None and vehicle.reload is None and not (outset.has_call or outset.is_loading)
        for vehicle, outset in zip(day.vehicles, day.outsets, strict=True)
    ]


def _barred_by_rules(day: Day) -> Flags:
    """Whether it lacks a skill, is not one of those allowed, or has another depot."""
    rules, names = day.rules, [str(each.name) for each in day.vehicles]
    barred, by_skills = np.zeros((len(names), len(day.labels)), np.bool_), defaultdict(list)
    for stop, skills in (rules.skills or {}).items():
        by_skills[skills].append(stop)
    for skills, stops in by_skills.items():
        barred[:, stops] = [[bool(lacking(skills, each.skills))] for each in day.vehicles]
    allowed = rules.allowed_vehicles or {}
    meant = {name: vehicles_named(name, names) for name in {name for own in allowed.values() for name in own}}
    for stop, own in allowed.items():
        for name in (name for name in own if not meant[name]):
            raise InputError(f"{day.labels[stop]} is for the vehicle {shown(name)}, but none has that name")
        barred[np.setdiff1d(range(len(names)), [each for name in own for each in meant[name]]), stop] = True
    for stop, source in (rules.fetch_at or {}).items():
        if source in day.bases:
            if all(elsewhere := [each.depot != source for each in day.vehicles]):
                fault = f"the goods for {day.labels[stop]} are fetched at {day.labels[source]}"
                raise InputError(f"{fault}, which is no stop to serve and no vehicle's depot")
            barred[:, stop] |= elsewhere
    for base in sorted(day.bases & {*(rules.skills or ()), *allowed, *(rules.fetch_at or ())}):
        what = "skills, allowed vehicles or goods to fetch"
        raise InputError(
            f"{day.labels[base]} is where a vehicle starts, ends or loads, so it can have no {what}"
        )
    return barred


def tied_together(pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The groups of stops that these pairs join."""
    groups: dict[int, list[int]] = {}
    for one, other in pairs:
        small, large = sorted((groups.setdefault(one, [one]), groups.setdefault(other, [other])), key=len)
        if small is not large:
            large += small
            groups.update(dict.fromkeys(small, large))
    return sorted(sorted(group) for group in {id(group): group for group in groups.values()}.values())


def _handled(day: Day) -> dict[str, Floats]:
    """By kind and stop, what must be on board as the vehicle arrives, and as it leaves."""
    deliver = received(day)
    return {
        "deliver": deliver,
        "collect": day.goods.collect + day.goods.fetched + deliver - day.goods.deliver,
    }


def _why_too_late(day: Day, plan: EarlierPlan, stop: int, by_rules: Flags) -> str:
    label, name = day.labels[stop], plan.ties.get(stop)
    if name is None or not by_rules[[each.name for each in day.vehicles].index(name), stop]:
        fault = f"the goods for {label} are at the depot"
        return f"{fault}, and no vehicle that may serve it can go back there without {option('reload')}"
    why = "its goods are on board" if stop in plan.aboard else "the plan ties it to that vehicle"
    return f"{label} stays with {shown(name)}, since {why}, but that vehicle may not serve it"


def _why_barred(day: Day, stop: int, by_rules: Flags) -> str:
    """:param by_rules: What would be barred without an earlier plan."""
    needed, label = (day.rules.skills or {}).get(stop, ()), day.labels[stop]
    if day.plan and not by_rules[:, stop].all():
        return _why_too_late(day, day.plan, stop, by_rules)
    for skill in lacking(needed, (skill for each in day.vehicles for skill in each.skills)):
        return f"{label} needs the skill {shown(skill)}, which no vehicle has"
    skills = " and ".join(map(shown, needed))
    if all(lacking(needed, each.skills) for each in day.vehicles):
        return f"{label} needs the skills {skills}, which no one vehicle has together"
    if needed:
        return f"{label} needs {skills}, which no vehicle that it allows has"
    return f"{label} allows no vehicle of the depot at which its goods are"


def _why_too_heavy(day: Day, stop: int, handled: dict[str, Floats], may: Flags) -> str:
    largest, label = day.capacities[may].max(axis=0), day.labels[stop]
    limit = "the largest capacity" if may.sum() > 1 else "the capacity"
    which = "" if may.all() else " among the vehicles that may serve it"
    for name, goods in handled.items():
        for kind in np.flatnonzero(goods[:, stop] > largest):
            amount = f"{goods[kind, stop]:g} {day.load_kinds[kind]}".strip()
            return f"{label} has {amount} to {name}, above {limit} of {largest[kind]:g}{which}"
    return f"{label} has a load of several kinds, which no one vehicle holds together"


def stops_text(day: Day, stops: list[int]) -> str:
    names = [day.labels[stop] for stop in stops[:_MOST_NAMED]] + ["more"] * (len(stops) > _MOST_NAMED)
    return listed(names, most=len(names))


def reasons_against(day: Day, barred: Flags) -> dict[int, str]:
    """For each stop that no vehicle can serve at any hour, a sentence that says why."""
    handled, fits, by_rules = _handled(day), ~barred, _barred_by_rules(day) if day.plan else barred
    most = np.maximum(*handled.values())
    for kind in range(len(most)):
        fits &= most[kind] <= day.capacities[:, [kind]] * (1 + 1e-12)
    reasons = {
        stop: _why_barred(day, stop, by_rules)
        if barred[:, stop].all()
        else _why_too_heavy(day, stop, handled, ~barred[:, stop])
        for stop in np.flatnonzero(~fits.any(axis=0)).tolist()
    }
    for group in tied_together(pairs_ahead(day).items()):
        if not fits[:, group].all(axis=1).any():
            own = (reasons[stop] for stop in group if stop in reasons)
            reason = next(own, f"no one vehicle can serve {stops_text(day, group)}, between which goods go")
            reasons = dict.fromkeys(group, reason) | reasons
    return reasons
