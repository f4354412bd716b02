"""Plan an invented delivery day, then plan it again from the road when a stop overruns."""

from pathlib import Path

import deap_tsp

STOPS, TRAVEL = (Path(__file__).parent / "day" / name for name in ("stops.csv", "travel.csv"))


def show(title: str, result: deap_tsp.Result) -> None:
    print(f"{title}: {result.cost / 60:.0f} min, {result.schedule.lateness / 60:.0f} min late")
    for visit in result.schedule.visits:
        hours, minutes = divmod(round(visit.arrival / 60), 60)
        print(f"  {hours:02}:{minutes:02}  {name_of(result, visit)}")


def name_of(result: deap_tsp.Result, visit: deap_tsp.Visit) -> str:
    return result.problem.names[visit.stop] if result.problem.names else str(visit.stop)


# When to leave: every half hour from 06:00 to 09:00, in seconds after midnight.
day = deap_tsp.read_day(STOPS, TRAVEL, start="07:00")
best, every_start = deap_tsp.best_start(day, range(6 * 3600, 9 * 3600 + 1, 1800))
show("Best start", best)

plan = deap_tsp.solve(day)
show("Leaving at 07:00", plan)

# The third stop takes 25 minutes too long. The others were promised their times, give or take half an hour.
here = plan.schedule.visits[3]
rest = deap_tsp.rest_of_day(day, plan, now=here.departure + 25 * 60, done=name_of(plan, here), keep="30min")
show("Replanned", deap_tsp.solve(rest))
