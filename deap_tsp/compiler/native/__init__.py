"""The quick back end, which drives Numba's internals to compile each function only once."""
