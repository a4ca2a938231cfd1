"""Which measured mode is which of the model's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from tirek_ident.building.description import Building
from tirek_ident.model.floors import FloorModel
from tirek_ident.model.modes import NaturalModes, modal_assurance
from tirek_ident.results.modes import Mode

_LEAST_MAC = 0.7
# Few sensors make different modes look alike; frequency then decides, and rules out the far ones.
_WIDEST_LOG_FREQUENCY_GAP = np.log(2.0)
_FREQUENCY_WEIGHT = 0.5


@dataclass(frozen=True)
class Partner:
    index: int
    """Among the measured modes."""
    mac: float


def pair_modes(
    building: Building, model: FloorModel, natural: NaturalModes, measured: Sequence[Mode]
) -> dict[int, Partner]:
    """By the index of the model's mode. No measured mode is used twice."""
    macs = np.zeros((len(natural.directions), len(measured)))
    for column, mode in enumerate(measured):
        channels = [channel for channel in building.channels if channel.id in mode.shape]
        shape = np.array([mode.shape[channel.id] for channel in channels])
        predicted = model.observation(channels) @ natural.shapes
        macs[:, column] = [modal_assurance(candidate, shape) for candidate in predicted.T]
    gaps = np.abs(
        np.log(np.array([mode.frequency_hz for mode in measured]) / natural.frequencies_hz[:, None])
    )
    allowed = (macs >= _LEAST_MAC) & (gaps <= _WIDEST_LOG_FREQUENCY_GAP)
    scores = np.where(allowed, macs - _FREQUENCY_WEIGHT * gaps, 0.0)
    return {
        int(row): Partner(int(column), float(macs[row, column]))
        for row, column in zip(*linear_sum_assignment(scores, maximize=True), strict=True)
        if allowed[row, column]
    }
