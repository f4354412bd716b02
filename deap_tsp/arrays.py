"""The array types that kernels take. One dtype for each use keeps them to one compiled version."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# NumPy makes a small array faster from this than from the class np.int32.
STOP = np.dtype(np.int32)
