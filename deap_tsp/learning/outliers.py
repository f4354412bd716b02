"""The legs whose times tell of something other than traffic: a stop on the way, or a slip in the log."""

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.learning.legs import Legs
from deap_tsp.learning.ridge import Ridge, Strengths
from deap_tsp.learning.terms import terms_for

_QUANTILE, _QUANTILE_ROUNDS, _ROUNDS, _MOST_FITTED = 0.25, 6, 2, 10_000
_QUARTILE, _DECILE = 0.674, 1.282  # of the normal distribution
# Weak, or a short and sharp rush hour would be taken for a run of lunches.
_STRENGTH = 3.0
_LEAST_SPREAD, _SPREADS, _LEAST_FACTOR = 0.1, 3.5, 2.5
# A delay as long as a break is suspect sooner; and times that are written by hand are a little off.
_BREAK_SECONDS, _SPREADS_OF_A_BREAK, _ROUNDING_SECONDS = 15 * 60, 2.0, 2 * 60
_WILDEST = np.log(30)


def outliers(legs: Legs, seconds: Floats) -> tuple[Flags, Flags]:
    """Those that were far too quick, and those that were far too slow."""
    ratios = np.log(seconds / legs.usual)
    ratios = np.clip(ratios, np.median(ratios) - _WILDEST, np.median(ratios) + _WILDEST)
    ridge = Ridge(terms := terms_for(legs), legs)
    strengths = dict.fromkeys(range(len(terms)), _STRENGTH)
    is_fitted = np.random.default_rng(0).permutation(len(ratios)) < _MOST_FITTED
    errors = _above_the_quartile(ridge, ratios, is_fitted, strengths)
    expected, spread = ratios - errors + np.median(errors), np.ptp(np.quantile(errors, (0.1, 0.5))) / _DECILE
    for _ in range(_ROUNDS):
        if (is_sound := is_fitted & ~np.logical_or(*_beyond(legs, seconds, expected, spread))).any():
            expected = ridge.fitted(ratios, is_sound.astype(float), strengths)
            spread = np.median(abs(ratios - expected)[is_sound]) / _QUARTILE
    return _beyond(legs, seconds, expected, spread)


def _above_the_quartile(ridge: Ridge, ratios: Floats, is_fitted: Flags, strengths: Strengths) -> Floats:
    """How far each lies above the lower quartile of such legs, found by reweighted least squares.

    A rush hour slows every leg, and so raises that quartile. Lunch slows only some, and does not.
    """
    weights = is_fitted.astype(float)
    for _ in range(_QUANTILE_ROUNDS):
        errors = ratios - ridge.fitted(ratios, weights / weights[is_fitted].mean(), strengths)
        sides = np.where(errors > 0, _QUANTILE, 1 - _QUANTILE)
        weights = is_fitted * sides / np.maximum(abs(errors), _LEAST_SPREAD)
    return errors


def _beyond(legs: Legs, seconds: Floats, expected: Floats, spread: float) -> tuple[Flags, Flags]:
    foretold, spread = legs.usual * np.exp(expected), max(spread, _LEAST_SPREAD)
    errors, delays = np.log(seconds / foretold), seconds - foretold
    far = max(_SPREADS * spread, np.log(_LEAST_FACTOR))
    is_slow = (errors > far) & (delays > _ROUNDING_SECONDS)
    is_slow |= (errors > _SPREADS_OF_A_BREAK * spread) & (delays > _BREAK_SECONDS)
    return errors < -far, is_slow
