"""The algorithms on a script's own genes."""

import random

import numpy as np
import pytest
from deap import base, tools

import deap_tsp
from deap_tsp import InputError, eaMemetic, eaMGA, eaSGA, make_toolbox
from tests.forms import FORMS
from tests.samples import CONTAINERS

EACH_FORM = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


def toolbox_for(form, way):
    if way != "own":
        return make_toolbox(form.problem)
    toolbox = base.Toolbox()
    toolbox.register("mate", deap_tsp.cxOX)
    toolbox.register("mutate", deap_tsp.mutDoubleBridge)
    toolbox.register("select", tools.selTournament, tournsize=2)
    toolbox.register("evaluate", lambda individual: (form.price(individual),))
    return toolbox


def islands_of(form, container, count=2):
    size = len(form.genes)
    return [[container(random.sample(form.genes, size)) for _ in range(30)] for _ in range(count)]


def run(algorithm, way, form, islands, **options):
    hall, options = tools.HallOfFame(3), {"verbose": False} | options
    if algorithm is eaMemetic:
        logbook = eaMemetic(islands, form.problem, halloffame=hall, **options)[1]
    else:
        first, compiled = islands if algorithm is eaMGA else islands[0], None if way == "compiled" else False
        logbook = algorithm(
            first, toolbox_for(form, way), 0.9, 0.4, halloffame=hall, compiled=compiled, **options
        )[1]
    assert logbook.compiled == (way == "compiled")
    return hall, logbook


WAYS = ["compiled", "plain", "own"]
ON_ISLANDS = [*((eaMGA, way) for way in WAYS), (eaMemetic, "compiled")]


@EACH_FORM
@pytest.mark.parametrize(("algorithm", "way"), [*((eaSGA, way) for way in WAYS), *ON_ISLANDS])
def test_individuals_keep_their_class_and_form(algorithm, way, form):
    for container in form.containers:
        islands = islands_of(form, container, 1 if algorithm is eaSGA else 2)
        hall, logbook = run(algorithm, way, form, islands, ngen=3)
        everyone = [*hall, *(each for island in islands for each in island)]
        assert all(
            type(each) is container and each.fitness.values == (form.price(each),) for each in everyone
        )
        assert logbook[-1]["best"] == form.price(hall[0])
        assert algorithm is not eaMemetic or logbook[-1]["best"] == form.optimum


@EACH_FORM
@pytest.mark.parametrize(("algorithm", "way"), ON_ISLANDS)
def test_a_checkpoint_resumes_in_that_form_whatever_the_new_population(algorithm, way, form, tmp_path):
    def outcome(seed, **options):
        random.seed(seed)
        islands = islands_of(form, CONTAINERS[0])
        hall, logbook = run(algorithm, way, form, islands, **options)
        return islands, [each.fitness.values for each in hall], list(map(form.price, hall)), logbook

    outcome(1, ngen=1, checkpoint=tmp_path / "run")
    assert outcome(2, ngen=2, checkpoint=tmp_path / "run") == outcome(1, ngen=2)


def test_numpy_individuals_keep_their_type_of_gene():
    form = FORMS["from 1"]
    population = [CONTAINERS[2](np.array(each, np.uint8)) for each in islands_of(form, list)[0]]
    eaSGA(population, make_toolbox(form.problem), ngen=2, verbose=False)
    assert {each.dtype.name for each in population} == {"uint8"}


def test_islands_whose_problems_number_the_stops_differently_exchange_the_same_tours():
    form, order = FORMS["names"], [0, 3, 1, 6, 2, 5, 4]
    reordered = deap_tsp.TSP(form.problem.matrix[np.ix_(order, order)])
    problems = form.problem, reordered.with_genes([form.by_stop[stop] for stop in order])
    islands, _ = eaMGA(
        islands_of(form, CONTAINERS[0]), list(map(make_toolbox, problems)), ngen=3, verbose=False
    )
    assert all(each.fitness.values == (form.price(each),) for each in islands[0] + islands[1])


def test_an_individual_of_another_form_is_refused_and_nothing_changes():
    form = FORMS["no depot"]
    population = [*islands_of(form, CONTAINERS[0])[0], CONTAINERS[0](range(7))]
    before = list(map(list, population))
    with pytest.raises(InputError, match="7 stops where 6 are expected"):
        eaSGA(population, make_toolbox(form.problem), verbose=False)
    assert population == before
