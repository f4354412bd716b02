"""What a cell of a table of travel stands for: a time, a distance, or no road."""
