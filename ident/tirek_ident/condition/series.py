"""A measured quantity over the usable windows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tirek_ident.record import Floats

Mask = NDArray[np.bool_]

_STD_PER_MEDIAN_DEVIATION = 1.4826
_LEAST_STD = 1e-4


@dataclass(frozen=True, eq=False)
class Series:
    """One entry a window, NaN where the window did not give the quantity."""

    values: Floats
    stds: Floats

    @property
    def found(self) -> Mask:
        return ~np.isnan(self.values)


def against_baseline(series: Series, in_baseline: Mask) -> Series:
    """Less the baseline's median, and no window surer than the baseline's scatter allows."""
    reference = series.values[in_baseline & series.found]
    centre = np.median(reference)
    scatter = _STD_PER_MEDIAN_DEVIATION * float(np.median(np.abs(reference - centre)))
    return Series(series.values - centre, np.maximum(series.stds, max(scatter, _LEAST_STD)))


def pooled(parts: Sequence[Series], in_baseline: Mask) -> Series:
    """The precision-weighted mean of whichever parts each window has, against the baseline.

    Weather moves all the parts together, so the mean's scatter is measured afresh.
    """
    weights = np.array([np.where(part.found, part.stds**-2, 0.0) for part in parts])
    total = np.where(weights.any(axis=0), weights.sum(axis=0), np.nan)
    mean = (weights * np.nan_to_num([part.values for part in parts])).sum(axis=0) / total
    return against_baseline(Series(mean, total**-0.5), in_baseline)
