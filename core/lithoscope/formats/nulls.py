"""Finds the values that stand for "no value", whether a file declares them or not."""

import numpy as np

from lithoscope.arrays import Array

CUSTOMARY = (-999.25, -999.0, -9999.0, -9999.25, -99999.0, -999.99)
_ALSO = (-999.9, -9999.9, -9999.99, -99999.9, -99999.99, -999999.0, -9999999.0, -999.2, -999.3)
_POSITIVE = (999.25, 999.0, 999.99, 9999.0, 9999.25, 9999.99, 99999.0, 999999.0, 9999900.0, 9999999.0)


def without_nulls(values: Array, declared: float | None = None) -> Array:
    """NaN for the customary nulls, and for a huge negative value that stands alone."""
    nulls = np.isin(values, (*CUSTOMARY, *_ALSO, np.nan if declared is None else declared))
    clean = np.where(nulls | ~(np.abs(values) < 1e29), np.nan, values)
    for suspect in (np.isin(clean, _POSITIVE), clean < -900):
        others = clean[~suspect & np.isfinite(clean)]
        suspects = np.unique(clean[suspect])
        if 0 < len(suspects) <= 3 and len(others):
            slack = 0.5 * np.abs(suspects)
            alone = (suspects + slack < others.min()) | (suspects - slack > others.max())
            clean[np.isin(clean, suspects[alone])] = np.nan
    return clean


def without_stated_nulls(values: Array, declared: float | None = None) -> Array:
    """As ``without_nulls``, for depths, times and angles: a lone value such as -1500 is real among those."""
    nulls = np.isin(values, (*CUSTOMARY, *_ALSO, *_POSITIVE[-4:], np.nan if declared is None else declared))
    clean = np.where(nulls | ~(np.abs(values) < 1e29), np.nan, values)
    suspect = np.isin(clean, _POSITIVE)
    largest = np.abs(clean[~suspect & np.isfinite(clean)]).max(initial=0.0)
    return np.where(suspect & (clean > 2 * largest) & (largest > 0), np.nan, clean)
