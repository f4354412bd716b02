"""Print as JSON, for each stop of a TSPLIB file, the stops to which the search tries an edge."""

import json
import sys

import deap_tsp
from deap_tsp.operators.candidates import graph_of

print(json.dumps(graph_of(deap_tsp.read_tsplib(sys.argv[1])).neighbours.tolist()))
