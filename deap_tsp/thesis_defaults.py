"""How the thesis's algorithms run unless told otherwise. Where the thesis is silent, the choice is ours."""

CXPB, MUTPB, LSPB = 0.9, 0.1, 0.5
ELITE, MIGRATION = 0.1, 0.1
NGEN, PATIENCE, TOURNSIZE, TOURS_PER_STOP = 100, 3, 2, 10
SGA_CROSSOVER, MGA_CROSSOVERS = "rsscx", ("ox", "scx", "pmx")
