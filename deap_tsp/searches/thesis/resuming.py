"""Making sure that a checkpoint's costs are those of the script's evaluator."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from deap import base

from deap_tsp.compiler.rng import new_rng
from deap_tsp.errors import InputError
from deap_tsp.evolution.encoding import Encoding
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import Members, Population, alone, joined, priced, random_population
from deap_tsp.files import FilePath
from deap_tsp.operators.registration import registered
from deap_tsp.problems.base import Problem, data_of, fingerprint_of, has_missing_roads, model_of
from deap_tsp.problems.driving.penalties import TIE_SHARE
from deap_tsp.problems.pricing import is_penalised
from deap_tsp.runtime.checkpoint_file import Snapshot
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.searches.thesis.plain import evaluate_new
from deap_tsp.searches.thesis.registered import priced_problem

_PROBES = 8
_ANOTHER = "the checkpoint was made with another evaluator, or with one that gives a tour more than one cost"


def open_checkpoint(
    path: FilePath, toolboxes: Sequence[base.Toolbox], encoding: Encoding
) -> tuple[Checkpoint, dict[str, Any]]:
    """The checkpoint, and a setting that it must keep. A script's evaluator is known by its answers."""
    problem, answers = registered(toolboxes[0], "evaluate")[1].get("problem"), ""
    if priced_problem(toolboxes[0]) is None:
        probes = encoding.decode(Members(random_population(new_rng(0), _PROBES, encoding.genes.size)))
        answers = " ".join(f"{toolboxes[0].evaluate(probe)[0]:.12g}" for probe in probes)
    problem = problem if isinstance(problem, Problem) else None
    checkpoint = Checkpoint(
        path, answers if problem is None else fingerprint_of(problem), encoding.genes.size
    )
    if snapshot := checkpoint.snapshot:
        # Our own evaluator has no answers, and nor has any in a file of release 0.1.0.
        stored = snapshot.settings.setdefault("evaluator", answers)
        with checkpoint.refusing():
            if (answers and stored and answers != stored) or not _is_priced_by(
                toolboxes, snapshot, encoding, problem
            ):
                raise InputError(_ANOTHER)
        snapshot.settings["evaluator"] = answers
    return checkpoint, {"evaluator": answers}


def _is_priced_by(
    toolboxes: Sequence[base.Toolbox], snapshot: Snapshot, encoding: Encoding, problem: Problem | None
) -> bool:
    """Migrants keep the cost that their own island gave them, so any of the evaluators will do."""
    islands = list(map(Island.restored, snapshot.islands))
    famous = [alone(np.array(tour, np.int32), cost) for tour, cost in snapshot.account.get("famous", ())]
    stored = joined(*famous, *(part for island in islands for part in (island.champion, island.population)))
    stored = stored.take(np.unique(np.column_stack(stored), axis=0, return_index=True)[1])
    # Release 0.1.0 had other penalties on such a day.
    if problem is not None and has_missing_roads(problem) and data_of(problem).size == encoding.genes.size:
        model = model_of(problem)
        stored = stored.take(
            [not is_penalised(model, cost) for cost in priced(model, stored.tours, encoding.genes.size).costs]
        )
    for toolbox in toolboxes:
        individuals = encoding.decode(Members(Population(stored.tours, np.full(len(stored.costs), np.nan))))
        evaluate_new(toolbox, individuals)
        pricing = Encoding.of(encoding.prototype, encoding.genes, priced_problem(toolbox))
        costs = list(map(pricing.cost_of, individuals))
        # Nor had it the trace of a tie-break.
        share = 1e-11 + (0 if pricing.problem is None else TIE_SHARE)
        agrees = np.isclose(costs, stored.costs, rtol=share, atol=0, equal_nan=True)
        stored = stored.take(~agrees)
    return not len(stored.costs)
