"""Search several start times of a day, and print the tours, who worked, and how many problems were shared."""

import json

import deap_tsp
from deap_tsp.runtime.scoop import payloads

if __name__ == "__main__":
    day = deap_tsp.generate_city(60).with_rules(until=30_000, drop=True)
    _, results = deap_tsp.best_start(day, [3600, 0, 7200, 9000], generations=3, seed=5)
    workers = {name for result in results for name in result.logbook.workers}
    tours = [result.tour for result in results]
    print(json.dumps({"tours": tours, "workers": len(workers), "shared": len(payloads._problems)}))
