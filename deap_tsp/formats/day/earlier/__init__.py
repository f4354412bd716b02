"""A plan that was written earlier, as the starting point of another."""
