"""What the kernels need of Numba: decorators, a cache and random numbers."""
