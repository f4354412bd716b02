"""Generated drilling and circuit problems, which are full of equal distances."""

import numpy as np


def _lattice(columns: int, rows: int) -> np.ndarray:
    return np.indices((columns, rows)).reshape(2, -1).T


def _distinct(parts: list[np.ndarray], size: int, rng: np.random.Generator) -> np.ndarray:
    points = np.concatenate(parts)
    first = np.sort(np.unique(points, axis=0, return_index=True)[1])
    return rng.permutation(points[first[:size]])


def clusters(size: int, rng: np.random.Generator) -> np.ndarray:
    """Dense blocks and rows of holes, far apart on a board."""
    parts = []
    while sum(map(len, parts)) < 2 * size:
        shape = rng.integers(6, 18, 2) if rng.random() < 0.4 else rng.permutation([rng.integers(3, 30), 2])
        pitch = rng.choice([3.94, 5.91, 11.8], 2)
        parts.append(_lattice(*shape) * pitch + rng.uniform(0, 55 * size**0.5, 2))
    return _distinct(parts, size, rng)


def grid(size: int, rng: np.random.Generator) -> np.ndarray:
    """A square lattice with gaps, where a tour is as good as it has few diagonals."""
    side = int(1.12 * size**0.5)
    is_kept = np.ones((side, side), bool)
    while is_kept.sum() > size:
        (left, top), (width, height) = rng.integers(side, size=2), rng.choice([1, 1, 1, 2, 3, 8], 2)
        is_kept[left : left + width, top : top + height] = False
    return _distinct([100 * np.argwhere(is_kept)], size, rng)


def circuit(size: int, rng: np.random.Generator) -> np.ndarray:
    """Logic arrays: blocks of rows with some of their cells in use, and a line of pins beside each."""
    parts, span = [], max(24, int(size**0.5 / 2.5))
    for corner in _lattice(40, 5):
        columns, rows = rng.integers(span // 2, span * 3 // 2), rng.integers(span // 2, span)
        cells = _lattice(columns, rows)
        used = cells[rng.random(len(cells)) < rng.choice([0.25, 0.5, 0.8, 0.95], rows)[cells[:, 1]]]
        origin = corner * [span * 3300, span * 4400] + 25 * rng.integers(200, size=2)
        pins = _lattice(columns, 1) * [2000, 0] + origin - [0, 9000]
        parts += [used * [2000, rng.choice([2000, 3000, 4000])] + origin, pins]
    return _distinct(parts, size, rng)


KINDS = {"clusters": (clusters, "EUC_2D"), "grid": (grid, "EUC_2D"), "circuit": (circuit, "CEIL_2D")}
