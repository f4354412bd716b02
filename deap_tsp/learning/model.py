"""How real travel times differ from the usual ones, and how that is learned."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.learning.legs import Legs, Places
from deap_tsp.learning.ridge import CrossValidation, Fold, Ridge
from deap_tsp.learning.terms import Curve, Grid, NamedPlaces, Term, terms_for
from deap_tsp.problems.travel.traffic import DAY

HOUR = 3600
_OF_THE_CLOCK = ("time", "weekend")
_FOLDS, _FEWEST_DAYS = 5, 10
_FEW_LEGS = 1_000  # on more, the choice of terms hardly flatters the error
_DECIMALS = 4  # so that a saved model is the learned one, whatever the last bits of a machine's algebra
_BLOCK_LEGS = 2**18


class Evidence(NamedTuple):
    """What a model rests on. An error is the mean absolute logarithm of a foretold time over the real one."""

    by_hour: np.ndarray  # the legs that began in each hour: a row for weekdays, and one for weekends
    error: float  # on legs that were held out
    plain_error: float  # the same, of one factor for all legs
    is_dated: bool  # if not, all legs count as those of weekdays


@dataclass(frozen=True)
class LearnedTraffic:
    """A leg takes its usual time, times the exponential of the level and the terms."""

    level: float
    terms: list[tuple[Term, Floats]]
    evidence: Evidence

    @property
    def kinds(self) -> list[str]:
        return list(dict.fromkeys(term.kind for term, _ in self.terms))

    def factors(self, clocks: Floats, on_weekend: Flags) -> Floats:
        """By which the `matrix` is multiplied at these times."""
        legs = Legs(Places(), np.empty(0), np.empty(0), clocks, on_weekend)
        effects = (term.effect(legs, weights) for term, weights in self.terms if term.kind in _OF_THE_CLOCK)
        return np.exp(sum(effects, np.zeros(len(clocks))))

    def matrix(self, usual: Floats, places: Places) -> Floats:
        """The times between these places at the log's average time of day."""
        size, times = len(usual), usual * np.exp(self.level)
        terms = [
            each for each in self.terms if each[0].kind not in _OF_THE_CLOCK and applies(each[0], places)
        ]
        for rows in np.array_split(np.arange(size), -(-size * size // _BLOCK_LEGS)):
            ends = np.column_stack([rows.repeat(size), np.tile(np.arange(size), len(rows))])
            legs = Legs(places, ends, usual[rows].ravel(), np.empty(0), np.empty(0, bool))
            for term, weights in terms:
                times[rows] *= np.exp(term.effect(legs, weights)).reshape(-1, size)
        return times


def applies(term: Term, places: Places) -> bool:
    """Whether enough is known of the places."""
    if isinstance(term, Grid) or term == Curve("direction"):
        return places.points is not None
    return places.names is not None or not isinstance(term, NamedPlaces)


def halfway(legs: Legs, seconds: Floats) -> Legs:
    """With each clock moved from the departure to the leg's middle, whose traffic is the most like its own.

    Not by the leg's real time, which is what is to be foretold.
    """
    return legs._replace(clocks=legs.clocks + legs.usual * np.median(seconds / legs.usual) / 2)


def learn(legs: Legs, seconds: Floats, days: np.ndarray | None) -> LearnedTraffic:
    """From legs without outliers, and the seconds that they took.

    :param days: A number for each leg's date, if that is known.
    """
    hours = (legs.clocks % DAY // HOUR).astype(int) + 24 * legs.on_weekend
    folds, legs = _folds(legs, days), halfway(legs, seconds)
    ratios, ridge = np.log(seconds / legs.usual), Ridge(terms := terms_for(legs), legs)
    members = [folds == fold for fold in range(_FOLDS)]
    validation = CrossValidation(
        ridge, ratios, [Fold(each, *ridge.moments(ratios, each.astype(float))) for each in members]
    )
    chosen = validation.choose()
    weights, foretold = validation.weights(chosen), validation.foretold(chosen)
    error = _mean_error(ratios - (foretold if len(ratios) > _FEW_LEGS else validation.foretold_afresh()))
    plain_error = _mean_error(ratios - validation.foretold({}))
    level, learned = weights[0] + _to_the_mean(ratios - foretold), []
    for number in sorted(chosen):
        term, own = terms[number], weights[ridge.columns[number]]
        # The level takes a curve's mean, so that it is the right factor where the curve cannot be used.
        mean = term.effect(legs, own).mean() if term.kind in ("time", "direction") else 0.0
        level += mean
        learned.append((term, (own - mean).round(_DECIMALS)))
    by_hour = np.bincount(hours, minlength=48).reshape(2, 24)
    evidence = Evidence(by_hour, error, plain_error, days is not None)
    return LearnedTraffic(round(float(level), _DECIMALS), learned, evidence)


def _folds(legs: Legs, days: np.ndarray | None) -> np.ndarray:
    """By day where there are enough, since a day's legs share its weather. Else by the time of departure."""
    for keys, fewest in ((days, _FEWEST_DAYS), (legs.clocks, _FOLDS)):
        if keys is not None and (ranks := np.unique(keys, return_inverse=True)[1]).max() >= fewest - 1:
            # Not in turn: of a log of five days a week, each fold would then be one weekday.
            return np.random.default_rng(0).permutation(ranks.max() + 1)[ranks] % _FOLDS
    return np.arange(len(legs.usual)) % _FOLDS


def _to_the_mean(errors: Floats) -> float:
    """From the typical time, which a fit of logarithms gives, to the mean: a day is a sum of its legs.

    This is Duan's smearing estimate.
    """
    return float(np.log(np.exp(errors).mean()))


def _mean_error(errors: Floats) -> float:
    return round(float(abs(errors - _to_the_mean(errors)).mean()), _DECIMALS)
