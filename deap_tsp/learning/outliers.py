"""The legs whose times tell of something other than traffic: a stop on the way, or a slip in the log."""

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.learning.legs import Legs
from deap_tsp.learning.ridge import Ridge
from deap_tsp.learning.terms import Curve, terms_for

_QUANTILE, _QUANTILE_ROUNDS, _ROUNDS = 0.25, 8, 2
_QUARTILE, _DECILE = 0.674, 1.282  # of the normal distribution
_STRENGTH = 10.0
_LEAST_SPREAD, _SPREADS = 0.1, 3.5
# A delay as long as a break is suspect sooner; and times that are written by hand are a little off.
_BREAK_SECONDS, _SPREADS_OF_A_BREAK, _ROUNDING_SECONDS = 15 * 60, 2.0, 2 * 60
_WILDEST = np.log(30)


def outliers(legs: Legs, seconds: Floats) -> tuple[Flags, Flags]:
    """Those that were far too quick, and those that were far too slow."""
    ratios = np.log(seconds / legs.usual)
    middle = np.median(ratios)
    ratios = np.clip(ratios, middle - _WILDEST, middle + _WILDEST)
    expected = _by_the_quicker(legs, ratios)
    ridge = Ridge(terms := terms_for(legs), legs)
    spread = np.ptp(np.quantile(ratios - expected, (0.1, 0.5))) / _DECILE
    for _ in range(_ROUNDS):
        if not (is_sound := ~np.logical_or(*_beyond(legs, seconds, expected, spread))).any():
            break
        expected = ridge.fitted(ratios, is_sound.astype(float), dict.fromkeys(range(len(terms)), _STRENGTH))
        spread = np.median(abs(ratios - expected)[is_sound]) / _QUARTILE
    return _beyond(legs, seconds, expected, spread)


def _by_the_quicker(legs: Legs, ratios: Floats) -> Floats:
    """A first estimate, from the lower quartile by length and hour, by reweighted least squares.

    A rush hour slows every leg, and so raises that quartile. Lunch slows only some, and does not.
    """
    ridge, weights = Ridge([Curve("length"), Curve("time")], legs), np.ones(len(ratios))
    for _ in range(_QUANTILE_ROUNDS):
        errors = ratios - ridge.fitted(ratios, weights / weights.mean(), {0: _STRENGTH, 1: _STRENGTH})
        weights = np.where(errors > 0, _QUANTILE, 1 - _QUANTILE) / np.maximum(abs(errors), _LEAST_SPREAD)
    return ratios - errors + np.median(errors)


def _beyond(legs: Legs, seconds: Floats, expected: Floats, spread: float) -> tuple[Flags, Flags]:
    usual = legs.usual * np.exp(expected)
    spreads, delays = np.log(seconds / usual) / max(spread, _LEAST_SPREAD), seconds - usual
    is_slow = (spreads > _SPREADS) & (delays > _ROUNDING_SECONDS)
    is_slow |= (spreads > _SPREADS_OF_A_BREAK) & (delays > _BREAK_SECONDS)
    return spreads < -_SPREADS, is_slow
