"""Solve a generated city under the rules given as JSON, and print the tour and who worked on it."""

import json
import sys

import deap_tsp

if __name__ == "__main__":
    city = deap_tsp.generate_city(60)
    rules = json.loads(sys.argv[1])
    result = deap_tsp.solve(city.with_rules(**rules), generations=12, seed=5)
    print(json.dumps({"tour": result.tour, "workers": result.logbook.workers}))
