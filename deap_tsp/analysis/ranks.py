"""Friedman's test of several methods over several problems, after Demšar (2006)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from deap_tsp.analysis.grouping import comparable, means, problems_of
from deap_tsp.analysis.statistics import CONFIDENCE, without_rounding
from deap_tsp.analysis.trials import Trial
from deap_tsp.errors import InputError


@dataclass(frozen=True)
class Ranks:
    """The outcome of `friedman`."""

    statistic: float  #: Friedman's chi-squared, corrected for ties.
    pvalue: float
    mean_ranks: dict[str, float]  #: By method, the best first. The cheapest on a problem has rank 1.
    critical_difference: float  #: Nemenyi's: mean ranks that lie further apart differ at the 5 % level.


def friedman(trials: Iterable[Trial]) -> Ranks:
    """Test whether any of the methods differ, by ranking their mean costs on each problem.

    :returns: The test and the mean ranks. The p-value is from the chi-squared approximation, but for two
        methods it is that of the sign test, which is exact.
    :raises InputError: Unless two or more methods solved the same problems, two or more.
    """
    from scipy import stats

    table = comparable(trials, least=2)
    costs, problems, count = means(table), problems_of(table), len(table)
    if len(problems) < 2:
        raise InputError("Friedman's test needs at least 2 problems: on one, use compare")
    by_problem = [without_rounding([row[name] for row in costs.values()]) for name in problems]
    ranks = stats.rankdata(by_problem, axis=1)
    # SciPy's test has no answer where all methods tie everywhere, and refuses two methods.
    if not np.ptp(ranks):
        statistic, pvalue = 0.0, 1.0
    elif count == 2:
        wins, losses = (ranks == 1).sum(axis=0).tolist()
        statistic = (wins - losses) ** 2 / (wins + losses)
        pvalue = stats.binomtest(wins, wins + losses).pvalue
    else:
        statistic, pvalue = stats.friedmanchisquare(*ranks.T)
    mean_ranks = sorted(zip(table, ranks.mean(axis=0).tolist(), strict=True), key=lambda pair: pair[1])
    error = math.sqrt(count * (count + 1) / (12 * len(problems)))
    critical = stats.studentized_range.ppf(CONFIDENCE, count, math.inf) * error
    return Ranks(float(statistic), float(pvalue), dict(mean_ranks), float(critical))
