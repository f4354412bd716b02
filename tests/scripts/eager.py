"""Runs another script with a checkpoint every two seconds, by which a test sees that the run has begun."""

import runpy
import sys

from deap_tsp.runtime import checkpoints

if __name__ == "__main__":
    checkpoints.SECONDS_BETWEEN_SAVES = 2
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")
