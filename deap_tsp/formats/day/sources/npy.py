"""NumPy's ``.npy`` files."""

import io
import math
import warnings

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.limits import MAX_BANDS, MAX_DAY_STOPS, check_limit, check_table_size


def parse_npy(content: bytes) -> np.ndarray:
    """The numbers, as [origin, destination] or [origin, destination, band]."""
    try:
        with warnings.catch_warnings(action="ignore"):
            array: np.ndarray = np.load(stream := io.BytesIO(content), allow_pickle=False)
    except Exception:  # a header fails to parse in many ways, or claims more than memory holds
        raise InputError("the .npy file is damaged or cut short, or does not hold plain numbers") from None
    if stream.read(1):
        raise InputError("the .npy file goes on after its array; save one array in a file")
    if array.dtype.kind not in "iuf":
        raise InputError(f"the array must hold plain numbers, not {array.dtype.name}")
    if len(shape := array.shape) not in (2, 3) or shape[0] != shape[1] or min(shape) < 1:
        raise InputError(f"the array's shape is {shape}, not (stops, stops) or (stops, stops, bands)")
    check_limit(shape[0], MAX_DAY_STOPS, "stops")
    check_limit(math.prod(shape[2:]), MAX_BANDS, "time bands")
    check_table_size(shape[0], math.prod(shape[2:]))
    return array
