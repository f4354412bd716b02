"""What one cell means: a name, a number, a place, a time or a window."""
