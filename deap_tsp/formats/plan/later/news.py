"""Sentences on how far the day has come, on what a plan changes, and on its promises."""

from deap_tsp.formats.plan.clock_text import counted, short_amount, short_time
from deap_tsp.formats.plan.fleet import vehicle_label
from deap_tsp.formats.plan.later.changes import KINDS, changes_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import DONE
from deap_tsp.messages import listed
from deap_tsp.problems.later.records import EarlierPlan


def news_of(plan: Plan) -> list[str]:
    news = []
    if earlier := plan.earlier:
        if earlier.now is not None:
            news += [_progress(plan, earlier.now)]
            news += [sentence for route in plan.routes for sentence in _delays(route, earlier)]
        kinds = [each.kind for each in changes_of(plan)]
        counts = [f"{kinds.count(kind):,} {title.lower()}" for kind, title in KINDS.items() if kind in kinds]
        news.append(f"Changes: {listed(counts)}." if counts else "No stop is moved.")
    if plan.has_promises:
        rows = sorted((row for row in plan.rows if row.missed), key=lambda row: -row.missed)
        total = short_amount(max(plan.schedule.promises_missed, bool(plan.unit)), plan.unit)
        missed = f"Promises are missed by {total} in all, at {listed(row.name for row in rows)}."
        news.append(missed if rows else "Every promise is kept.")
    return news


def _progress(plan: Plan, now: float) -> str:
    stops = [row for row in plan.past if row.row < 0 or row.stop not in plan.depots]
    done = sum(row.status == DONE for row in stops)
    counts = [f"{counted(done, 'stop')} done", f"{len(stops) - done:,} under way" * (len(stops) > done)]
    counts = [*filter(None, counts), f"{len(plan.served):,} to go"]
    return f"At {short_time(now, plan.unit)}: {listed(counts)}. The figures count from there."


def _delays(route: Plan, earlier: EarlierPlan) -> list[str]:
    if route.outset is None:
        return []
    who, sentences = vehicle_label(route.vehicle) if route.names_vehicles else "The vehicle", []
    if delay := earlier.change.late.get(str(route.equipment.name)):
        side = "behind" if delay > 0 else "ahead of"
        sentences.append(f"{who} is {short_amount(abs(delay), route.unit)} {side} its plan.")
    if route.schedule.breaks and not set(route.outset.breaks) <= set(route.whole_shift.break_ or ()):
        sentences.append(f"{who} has missed the range of a break, and takes it at once.")
    return sentences
