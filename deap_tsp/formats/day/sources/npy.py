"""NumPy's ``.npy`` files, without trusting their header."""

import io
import math
import warnings

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.limits import MAX_BANDS, MAX_DAY_STOPS, check_limit, check_table_size

_LONGEST_HEADER = 2**14


def parse_npy(content: bytes | bytearray) -> np.ndarray:
    """A view of the numbers, as [origin, destination] or [origin, destination, band]."""
    stream = io.BytesIO(content[:_LONGEST_HEADER])
    npy = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            read = npy.read_array_header_1_0 if npy.read_magic(stream)[0] == 1 else npy.read_array_header_2_0
            shape, fortran, dtype = read(stream)
    except Exception:  # the header is a Python literal, which fails to parse in many ways
        raise InputError("the .npy header is damaged") from None
    if dtype.kind not in "iuf":
        raise InputError(f"the array must hold plain numbers, not {dtype.name}")
    if len(shape) not in (2, 3) or shape[0] != shape[1] or min(shape) < 1:
        raise InputError(f"the array's shape is {shape}, not (stops, stops) or (stops, stops, bands)")
    claimed, held = math.prod(shape) * dtype.itemsize, len(content) - stream.tell()
    if claimed != held:
        raise InputError(f"the .npy header claims {claimed:,} bytes of numbers, but the file holds {held:,}")
    check_limit(shape[0], MAX_DAY_STOPS, "stops")
    check_limit(math.prod(shape[2:]), MAX_BANDS, "time bands")
    check_table_size(shape[0], math.prod(shape[2:]))
    values = np.frombuffer(content, dtype, offset=stream.tell())
    return values.reshape(tuple(map(int, shape)), order="F" if fortran else "C")
