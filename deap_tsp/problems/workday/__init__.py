"""A day with a break, loads or stops left out: its options, its genes, and the plan that they stand for."""
