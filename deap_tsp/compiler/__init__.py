"""What the kernels need of Numba: decorators, two back ends, a cache and random numbers."""
