"""TSPLIB's files (Reinelt, 1991)."""
