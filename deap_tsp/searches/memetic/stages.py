"""The stages of the memetic search, by the numbers that checkpoints hold."""

OPENING, FOUNDING, ASSEMBLING, BREEDING, MEETING, ANNEALING = range(6)
