"""Runs eaMGA under SCOOP on what must travel with an island, and on what must not travel at all."""

import json
import random

from deap import tools

import deap_tsp


def evolved(toolbox, **options):
    """Four islands after two rounds, as one list, and the number of processes that ran them."""
    islands = [toolbox.population(n=20) for _ in range(4)]
    for individual in sum(islands, []):
        individual.greet = lambda: "hello"
    logbook = deap_tsp.eaMGA(islands, toolbox, ngen=2, verbose=False, **options)[1]
    return sum(islands, []), len(logbook.workers)


def in_form(genes):
    problem = city.with_genes(genes)
    everyone, workers = evolved(deap_tsp.make_toolbox(problem), compiled=False)
    return workers, all(each.fitness.values[0] == problem.cost(each) and each.greet() for each in everyone)


if __name__ == "__main__":
    random.seed(1)
    city = deap_tsp.generate_city(8, seed=1)
    outcome = {"forms": [in_form("abcdefgh"), in_form("hgfedcba")]}

    toolbox, history = deap_tsp.make_toolbox(city), tools.History()
    toolbox.decorate("mate", history.decorator)
    toolbox.decorate("mutate", history.decorator)
    everyone, workers = evolved(toolbox)
    outcome["history"] = (
        workers,
        all(history.genealogy_history[each.history_index] == each for each in everyone),
    )

    toolbox, batches = deap_tsp.make_toolbox(city), []
    toolbox.register("map", lambda function, batch: batches.append(batch) or map(function, batch))
    outcome["map"] = evolved(toolbox)[1], len(batches) > 4 * 2 * 3
    print(json.dumps(outcome))
