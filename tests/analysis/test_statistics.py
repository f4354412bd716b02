import math
from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from deap_tsp import (
    Difference,
    InputError,
    Significance,
    Trial,
    anova,
    gap,
    mean_costs,
    paired_test,
    percentage_difference,
    tukey_hsd,
)

pytestmark = pytest.mark.filterwarnings("error")


def runs(problem="p", **costs):
    return [
        Trial(method, problem, 5, seed, cost, 1, 1, 0.0, (), (), "")
        for method, each in costs.items()
        for seed, cost in enumerate(each)
    ]


def pairs(*costs):
    return [trial for index, (a, b) in enumerate(costs) for trial in runs(f"p{index}", a=[a], b=[b])]


# Means 7, 2 and 3. The mean squares are 42 / 2 between the groups and 6 / 6 within.
WORKED = runs(c=[6, 7, 8], a=[1, 2, 3], b=[2, 3, 4])


def test_percentages():
    assert (gap(110, 100), gap(90, 100)) == (10, -10)
    assert percentage_difference(90, 110) == percentage_difference(110, 90) == 20
    assert percentage_difference(0, 0) == 0


def test_mean_costs_keep_the_order_of_appearance():
    means = mean_costs(iter(WORKED + runs("q", a=[10, 20])))
    assert list(means.items()) == [("c", {"p": 7}), ("a", {"p": 2, "q": 15}), ("b", {"p": 3})]


def test_anova_on_a_worked_example():
    # With 2 and 6 degrees of freedom, the tail of F is (1 + F / 3) ** -3.
    assert astuple(anova(iter(WORKED))) == pytest.approx((21, 1 / 512))


def test_tukey_on_a_worked_example():
    found, margin = tukey_hsd(iter(WORKED)), 4.339 / math.sqrt(3)  # q(0.05; 3, 6) from the tables
    assert ["".join(pair) for pair in found] == ["ca", "cb", "ac", "ab", "bc", "ba"]
    for pair, mean in (("c", "a"), 5), (("a", "c"), -5), (("a", "b"), -1):
        assert astuple(found[pair])[:3] == pytest.approx((mean, mean - margin, mean + margin), abs=1e-3)
    assert found["c", "a"].pvalue == found["a", "c"].pvalue < 0.05 < found["a", "b"].pvalue


def test_tukey_on_unequal_groups_agrees_with_scipy():
    rng = np.random.default_rng(0)
    groups = {"a": rng.normal(50, 2, 5), "b": rng.normal(52, 2, 9), "c": rng.normal(54, 2, 7)}
    expected = stats.tukey_hsd(*groups.values())
    interval = expected.confidence_interval()
    for (first, second), found in tukey_hsd(runs(**groups)).items():
        cell = "abc".index(first), "abc".index(second)
        columns = expected.statistic, interval.low, interval.high, expected.pvalue
        assert astuple(found) == pytest.approx([column[cell] for column in columns])


def test_a_method_with_one_run_is_compared_with_the_others_spread():
    # The variance is 1 and the means differ by 2, so F = t² = 4 / (1 + 1 / 3), on 2 degrees of freedom.
    trials, pvalue = runs(a=[1, 2, 3], b=[4]), 1 - math.sqrt(3 / 5)
    assert astuple(anova(trials)) == pytest.approx((3, pvalue))
    assert astuple(tukey_hsd(trials)["b", "a"])[::3] == pytest.approx((2, pvalue))


@pytest.mark.parametrize("far", [3.1, 7.7, 1000.3, 12345.6])
def test_a_spread_that_is_lost_beside_the_difference_leaves_no_doubt(far):
    found = anova(runs(a=[0.7, 0.7 + 1e-10, 0.7], b=[far] * 3))
    assert found.statistic > 1e14 and found.pvalue < 1e-20


def test_tukey_on_large_groups_reaches_far_into_the_tail():
    noise = np.random.default_rng(1).normal(1000, 100, 1200)
    found = tukey_hsd(runs(a=noise, b=noise + 0.01, c=noise + 20, d=noise + 100))
    assert found["a", "b"].pvalue > 0.999
    assert 0 < found["a", "d"].pvalue < 1e-100 < found["a", "c"].pvalue < 1e-4


def test_paired_test_on_a_worked_example():
    # Differences of 2, 4, 6, 8, 10 and -1 %, on problems of very different lengths.
    trials = pairs((101, 99), (1020, 980), (103, 97), (104, 96), (105, 95), (99500, 100500))
    trials += runs("elsewhere", bystander=[1])
    mean, margin = 29 / 6, 2.5706 * math.sqrt((221 - 29**2 / 6) / 5 / 6)
    # Of the 64 ways to sign six ranks, two at each end are as extreme.
    expected = (mean, mean - margin, mean + margin, 4 / 64)
    assert astuple(paired_test(iter(trials), "a", "b")) == pytest.approx(expected, abs=1e-4)
    assert paired_test(trials, "b", "a").mean == pytest.approx(-mean)


def test_paired_test_compares_means_and_leaves_ties_out():
    trials = runs(a=[100, 120], b=[90]) + pairs((7, 7))
    found = paired_test(trials, "a", "b")
    assert (found.mean, found.pvalue) == (10, 1)


@pytest.mark.parametrize("a, b", [([0.3] * 3, [0.1 + 0.2] * 7), ([0, 0], [0, 0]), ([1, 2, 4], [1, 2, 4])])
def test_identical_samples_do_not_differ(a, b):
    trials = runs("p", a=a, b=b) + runs("q", a=a, b=b)
    assert anova(trials) == Significance(0, 1)
    assert astuple(tukey_hsd(trials)["a", "b"])[::3] == (0, 1)
    assert paired_test(trials, "a", "b") == Difference(0, 0, 0, 1)


def test_constant_samples_that_differ_do_so_for_certain():
    trials = runs(a=[5, 5], b=[3, 3])
    assert anova(trials) == Significance(math.inf, 0)
    assert tukey_hsd(trials)["a", "b"] == Difference(2, 2, 2, 0)


@pytest.mark.parametrize(
    "function, arguments, message",
    [
        (gap, (1, 0), "above 0"),
        (percentage_difference, (1, -1), "0 or more"),
        (mean_costs, ("study.csv",), "list of trials"),
        (anova, ([],), "no trials"),
        (anova, (runs(a=[1, 2]),), "at least 2 methods"),
        (anova, (runs(a=[1], b=[2]),), "more seeds"),
        (anova, (runs(a=[1, math.inf], b=[2]),), "no finite cost"),
        (tukey_hsd, (WORKED + runs("q", a=[1]),), "'c' has no run on 'q'"),
        (paired_test, (WORKED, "a", "z"), "unknown method 'z': choose from 'c', 'a', 'b'"),
        (paired_test, (WORKED, "a", "a"), "at least 2 methods"),
        (paired_test, (WORKED, "a", "b"), "at least 2 problems"),
        (paired_test, (WORKED + runs("q", b=[1]), "a", "b"), "same problems"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
