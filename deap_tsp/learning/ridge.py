"""Ridge regression on a sum of terms, and the choice of terms and penalties by cross-validation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.learning.legs import Legs
from deap_tsp.learning.terms import Term

Strengths = dict[int, float]  # of the penalty of each term that is in use, by the term's number

_STRENGTHS = (1000.0, 300.0, 100.0, 30.0, 10.0, 3.0, 1.0, 0.3)
_STANDARD_ERRORS = 1.5  # by which a further term must do better
_LEAST_GAIN = 1e-6  # in the mean squared error; less is rounding


class Ridge:
    """The first weight is the level, which all legs share and which has no penalty."""

    def __init__(self, terms: Sequence[Term], legs: Legs) -> None:
        from scipy.sparse import csr_array, hstack

        level = csr_array(np.ones((len(legs.usual), 1)))
        self.design = csr_array(hstack([level, *(term.design(legs) for term in terms)], format="csr"))
        edges = np.cumsum([1, *(term.size for term in terms)])
        self.columns = list(map(np.arange, edges[:-1], edges[1:]))
        self._penalties = [term.penalty() for term in terms]

    def moments(self, targets: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The two sides of the normal equations, for legs that count this much."""
        design = self.design[counted := np.flatnonzero(weights)]
        weighted = design.multiply(weights[counted, None]).T.tocsr()
        return (weighted @ design).toarray(), weighted @ targets[counted]

    def solve(self, gram: Floats, products: Floats, strengths: Strengths) -> Floats:
        """All the weights. Those of a term that is not in use are 0."""
        from scipy.linalg.lapack import dposv  # Cholesky's method, without the checks that cost more than it

        used = np.concatenate([[0], *(self.columns[term] for term in strengths)])
        penalised, first, weights = gram[used][:, used], 1, np.zeros(len(products))
        for term, strength in strengths.items():
            own = slice(first, first := first + len(self.columns[term]))
            penalised[own, own] += strength * self._penalties[term]
        weights[used] = dposv(penalised, products[used])[1]
        return weights

    def fitted(self, targets: Floats, weights: Floats, strengths: Strengths) -> Floats:
        return self.design @ self.solve(*self.moments(targets, weights), strengths)


class Fold(NamedTuple):
    members: Flags
    gram: Floats
    products: Floats


class CrossValidation:
    """Each fold is foretold from the others."""

    def __init__(self, ridge: Ridge, targets: Floats, folds: list[Fold]) -> None:
        self._ridge, self._targets, self._folds = ridge, targets, folds
        self._gram = np.sum([fold.gram for fold in folds], axis=0)
        self._products = np.sum([fold.products for fold in folds], axis=0)
        self._without = [(self._gram - fold.gram, self._products - fold.products) for fold in folds]

    def choose(self) -> Strengths:
        """Add each term that clearly does better, with the penalty under which it does best."""
        chosen: Strengths = {}
        counted = np.any([fold.members for fold in self._folds], axis=0)
        errors = (self._targets - self.foretold(chosen))[counted] ** 2
        # Twice, since one term may show only once another has taken the noise that it explains.
        tried: dict[int, Strengths] = {}
        for term in 2 * list(range(len(self._ridge.columns))):
            if tried.get(term) == chosen:
                continue
            trial = min((chosen | {term: strength} for strength in _STRENGTHS), key=self._loss)
            gains = errors - (self._targets - self.foretold(trial))[counted] ** 2
            doubt = _STANDARD_ERRORS * gains.std() / np.sqrt(len(gains))
            if term in chosen or gains.mean() > max(doubt, _LEAST_GAIN):
                chosen, errors = trial, errors - gains
            tried[term] = chosen
        return chosen

    def weights(self, strengths: Strengths) -> Floats:
        """From all the folds."""
        return self._ridge.solve(self._gram, self._products, strengths)

    def foretold(self, strengths: Strengths) -> Floats:
        return self._by_fold(self._held_out(strengths))

    def foretold_afresh(self) -> Floats:
        """Each fold by terms that were also chosen without it, so that no lucky choice flatters the error."""
        rests = ([other for other in self._folds if other is not fold] for fold in self._folds)
        inner = (CrossValidation(self._ridge, self._targets, rest) for rest in rests)
        return self._by_fold([each.weights(each.choose()) for each in inner])

    def _by_fold(self, weights: list[Floats]) -> Floats:
        values = np.zeros_like(self._targets)
        for fold, own in zip(self._folds, weights, strict=True):
            values[fold.members] = (self._ridge.design @ own)[fold.members]
        return values

    def _held_out(self, strengths: Strengths) -> list[Floats]:
        return [self._ridge.solve(gram, products, strengths) for gram, products in self._without]

    def _loss(self, strengths: Strengths) -> float:
        """The sum of the squared errors, less a constant. It needs no pass over the legs."""
        folds = zip(self._folds, self._held_out(strengths), strict=True)
        return sum(float(weights @ (fold.gram @ weights - 2 * fold.products)) for fold, weights in folds)
