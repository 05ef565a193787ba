"""Array types and the few helpers that every formula shares."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Values = Floats | float

SECOND_MS = 1000
MINUTE_MS = 60 * SECOND_MS
HOUR_MS = 60 * MINUTE_MS
DAY_MS = 24 * HOUR_MS
# Before and after any reading, yet exact as floats.
BEGINNING_MS = -(2**53)
END_MS = 2**53


def floats(values: ArrayLike | Sequence[object] | None) -> Floats:
    """The values as a float array; None becomes NaN."""
    return np.asarray(values, dtype=np.float64)


def first_known(*candidates: Values | None) -> Floats:
    """Element by element, the first candidate that is not NaN.

    >>> first_known(floats([1, None]), 7.0).tolist()
    [1.0, 7.0]
    """
    result = floats(candidates[0])
    for candidate in candidates[1:]:
        result = np.where(np.isnan(result), floats(candidate), result)
    return result


def ratio(top: Values, bottom: Values | None) -> Floats:
    """top / bottom, or NaN where the bottom is unknown, zero or negative.

    >>> ratio(6, floats([3, 0, -1])).tolist()
    [2.0, nan, nan]
    """
    divisor = floats(bottom)
    return floats(top / np.where(divisor > 0, divisor, np.nan))
