"""The stages of the memetic search, by the numbers that checkpoints hold."""

# Nothing writes stage 5 any longer. A checkpoint that holds it goes on from its tours.
OPENING, FOUNDING, ASSEMBLING, BREEDING, MEETING, ANNEALING_WITHOUT_LOADS, ANNEALING = range(7)
EPOCH = 2  # where an island's memory holds the number of its epoch, at every stage
