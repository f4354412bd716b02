"""The stages of the memetic search, by the numbers that checkpoints hold."""

OPENING, FOUNDING, ASSEMBLING, BREEDING, MEETING, ANNEALING, ANNEALING_A_WORKDAY = range(7)
EPOCH = 2  # its place in the memory of every kind of round
