"""One parser for each routing engine, whether its answer is saved in a file or has just come."""
