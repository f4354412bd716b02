"""The stages of the memetic search, by the numbers that checkpoints hold."""

OPENING, FOUNDING, ASSEMBLING, BREEDING, MEETING, ANNEALING = range(6)
EPOCH = 2  # its place in the memory of both kinds of round
