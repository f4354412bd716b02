"""The doors: solve, best_start and the DEAP-style algorithms."""
