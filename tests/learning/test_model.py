"""The regression against a naive one, and what it finds in legs whose truth is known."""

import numpy as np
import pytest

from deap_tsp.learning.legs import Legs, Places
from deap_tsp.learning.model import learn
from deap_tsp.learning.outliers import outliers
from deap_tsp.learning.ridge import CrossValidation, Fold, Ridge
from deap_tsp.learning.terms import Curve, terms_for


def legs_of(count, seed=0, corner=(47.1, 9.5)):
    rng = np.random.default_rng(seed)
    points = corner + rng.uniform(0, 0.1, (2 * count, 2))
    ends, clocks = np.arange(2 * count).reshape(-1, 2), rng.uniform(6, 20, count) * 3600
    return Legs(Places(points), ends, rng.uniform(200, 900, count), clocks, rng.random(count) < 2 / 7)


def noisy(legs, ratios, spread=0.1):
    return legs.usual * ratios * np.random.default_rng(9).lognormal(-(spread**2) / 2, spread, len(legs.usual))


def test_a_curve_is_the_line_between_its_knots():
    legs, weights = legs_of(50), np.random.default_rng(0).normal(size=48)
    legs = legs._replace(clocks=np.linspace(0, 100_000, 50))
    expected = np.interp(legs.clocks, np.arange(48) * 1800, weights, period=86_400)
    assert Curve("time").effect(legs, weights) == pytest.approx(expected)
    assert Curve("weekend").design(legs) @ weights == pytest.approx(expected * legs.on_weekend)


@pytest.mark.parametrize("corner", [(47.1, 9.5), (-33.9, -70.7), (-0.05, -0.05)])
def test_a_grid_gives_back_a_plane(corner):
    legs = legs_of(3000, corner=corner)
    grid = terms_for(legs)[2]
    plane, (_, shares) = grid.nodes * grid.cell @ (2, -3), grid.shares(legs)
    assert (whole := np.isclose(shares.sum(axis=1), 2)).mean() > 0.8
    expected = (legs.places.points @ (2, -3))[legs.ends].sum(axis=1)
    assert grid.effect(legs, plane)[whole] == pytest.approx(expected[whole])
    assert (grid.design(legs) @ plane)[whole] == pytest.approx(expected[whole])


def test_each_fold_is_foretold_as_by_a_fit_without_it():
    legs, terms = legs_of(200), [Curve("length"), Curve("time")]
    ridge, targets = Ridge(terms, legs), np.random.default_rng(1).normal(size=200)
    members = [np.arange(200) % 4 == fold for fold in range(4)]
    validation = CrossValidation(ridge, targets, [Fold(m, *ridge.moments(targets, 1.0 * m)) for m in members])
    design, penalty = ridge.design.toarray(), np.zeros((60, 60))
    penalty[1:12, 1:12], penalty[12:, 12:] = 3 * terms[0].penalty(), 7 * terms[1].penalty()
    for own in members:
        rest = design[~own]
        weights = np.linalg.solve(rest.T @ rest + penalty, rest.T @ targets[~own])
        assert validation.foretold({0: 3, 1: 7})[own] == pytest.approx(design[own] @ weights)


def heading_north(legs):
    north, east = np.diff(legs.places.points[legs.ends], axis=1)[:, 0].T
    return north / np.hypot(north, east)


TRUTHS = {
    "time": lambda legs: 1.5 + 0.5 * np.sin(legs.clocks / 7000),
    "weekend": lambda legs: np.where(legs.on_weekend, 1.0, 1.4),
    "length": lambda legs: 1 + 200 / legs.usual,
    "place": lambda legs: np.exp(4 * (legs.places.points[legs.ends, 0] - 47.1).sum(axis=1)),
    "direction": lambda legs: 1.5 + 0.3 * heading_north(legs),
}


@pytest.mark.parametrize("kind", TRUTHS)
def test_it_learns_the_effect_that_there_is_and_carries_it_to_other_places(kind):
    legs, others = legs_of(1200), legs_of(300, seed=1)
    model = learn(legs, noisy(legs, TRUTHS[kind](legs)), None)
    assert kind in model.kinds and len(model.kinds) <= 2
    foretold = model.level + sum(term.effect(others, weights) for term, weights in model.terms)
    assert abs(foretold - np.log(TRUTHS[kind](others))).mean() < 0.025
    assert model.evidence.error == pytest.approx(0.1 * np.sqrt(2 / np.pi), rel=0.12)


def test_noise_alone_gives_one_factor_which_is_the_mean():
    legs = legs_of(1500)
    model = learn(legs, noisy(legs, 1.3, spread=0.4), None)
    assert not model.terms and np.exp(model.level) == pytest.approx(1.3, rel=0.025)


def test_lunch_is_set_aside_even_where_it_is_in_every_other_leg_but_a_rush_hour_is_not():
    legs = legs_of(2000)
    hours = legs.clocks // 3600
    seconds = noisy(legs, np.where((hours == 7) | (hours == 8), 2.5, 1))
    at_lunch, slips = (hours == 12) & (np.arange(2000) % 2 == 0), np.arange(2000) % 101 == 1
    too_quick, too_slow = outliers(legs, np.where(slips, 5, seconds + 1800 * at_lunch))
    assert too_quick[slips].all() and too_slow[at_lunch & ~slips].all()
    assert (too_quick | too_slow)[~slips & ~at_lunch].mean() < 0.02
