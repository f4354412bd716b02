"""All that imports Numba: how a kernel becomes machine code, and comes back from the disk."""
