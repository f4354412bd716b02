"""The hours of which a log of trips knows little."""

import math
from itertools import groupby

from deap_tsp.messages import listed
from deap_tsp.problems.base import LearnedDay

FEW_TRIPS = 10


def thin_hours(day: LearnedDay, begin: float, end: float) -> str:
    """Those between these times, such as ``from 06:00 to 08:00``; empty if there are none."""
    first = int(begin // 3600)
    hours = range(first, math.ceil(min(end / 3600, first + 24)))
    runs = groupby(hours, lambda hour: day.trips[hour % 24] < FEW_TRIPS)
    spans = (list(run) for is_thin, run in runs if is_thin)
    return listed(f"from {span[0] % 24:02}:00 to {span[-1] % 24 + 1:02}:00" for span in spans)
