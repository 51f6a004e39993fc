"""Names for array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__ = ["Array", "Indices"]

#: Of float64, unless its use says otherwise.
Array = NDArray[Any]
Indices = NDArray[np.integer[Any]]
