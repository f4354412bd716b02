"""The thesis's single-population algorithm on a TSPLIB file, with each of the eight crossovers.

python examples/sga_tsplib.py berlin52.tsp --local-search
"""

import argparse
import random
import sys

import deap_tsp

CROSSOVERS = ["ox", "cx", "pmx", "scx", "escx", "bcscx", "rsscx", "rsbcscx"]


def load(path: str | None) -> deap_tsp.TSP | deap_tsp.TDTSP:
    if found := path or deap_tsp.find_data("berlin52.tsp"):
        return deap_tsp.read_tsplib(found)
    print("No file was given, so these are generated points. --download gets TSPLIB.", file=sys.stderr)
    points = [(random.uniform(0, 1000), random.uniform(0, 1000)) for _ in range(50)]
    return deap_tsp.TSP.from_coordinates(points, "EUC_2D", name="50 generated points")


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare the crossovers on a TSPLIB file.")
    parser.add_argument("file", nargs="?", help="a .tsp or .atsp file")
    parser.add_argument("--generations", type=int, default=100)
    parser.add_argument("--local-search", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--download", action="store_true", help="get the TSPLIB files first")
    arguments = parser.parse_args()

    if arguments.download:
        deap_tsp.fetch("tsplib")
    random.seed(arguments.seed)
    problem = load(arguments.file)
    print(f"{problem.name}\ncrossover        cost  evaluations")
    for crossover in CROSSOVERS:
        toolbox = deap_tsp.make_toolbox(problem, crossover, local_search=arguments.local_search)
        population = toolbox.population(n=10 * problem.size)
        _, logbook = deap_tsp.eaSGA(population, toolbox, 0.9, 0.1, arguments.generations, verbose=False)
        print(f"{crossover:9}{logbook[-1]['best']:12.10g}{sum(logbook.select('nevals')):13}")


if __name__ == "__main__":
    try:
        main()
    except (deap_tsp.InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
