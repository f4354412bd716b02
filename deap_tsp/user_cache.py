"""Where the package keeps what it can make or fetch again: kernels, roads and benchmark files."""

from pathlib import Path


def user_cache() -> Path:
    import platformdirs

    return platformdirs.user_cache_path("deap-tsp", appauthor=False)
