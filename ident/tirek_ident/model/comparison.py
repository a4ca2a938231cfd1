"""The model's modes, paired by shape with measured ones."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from tirek_ident.building.description import Building
from tirek_ident.errors import BuildingError
from tirek_ident.model.assembly import build_model
from tirek_ident.model.floors import FloorModel
from tirek_ident.model.modes import NaturalModes, modal_assurance, natural_modes
from tirek_ident.model.requirements import missing_for_all_freedoms
from tirek_ident.record import Floats
from tirek_ident.results.model import ModelComparison, PredictedMode
from tirek_ident.results.modes import Mode

_MODES_SHOWN_PER_DIRECTION = 3
_LEAST_MAC = 0.7
# Few sensors make different modes look alike; frequency then decides, and rules out the far ones.
_WIDEST_LOG_FREQUENCY_GAP = np.log(2.0)
_FREQUENCY_WEIGHT = 0.5


def compare_with_model(building: Building, modes: Sequence[Mode]) -> ModelComparison:
    """The lowest predicted modes of each direction, each beside the measured mode of its shape."""
    try:
        model = build_model(building)
    except BuildingError as error:
        return ModelComparison(reason=str(error))
    natural = natural_modes(model)
    macs = np.zeros((len(natural.directions), len(modes)))
    for column, mode in enumerate(modes):
        macs[:, column] = _assurances(building, model, natural, mode)
    partners = _pair(natural.frequencies_hz, np.array([mode.frequency_hz for mode in modes]), macs)
    predicted = []
    for index in _lowest_of_each_direction(natural):
        frequency_hz, partner = float(natural.frequencies_hz[index]), partners.get(index)
        measured_hz = None if partner is None else modes[partner].frequency_hz
        predicted.append(
            PredictedMode(
                frequency_hz=frequency_hz,
                direction=natural.directions[index],
                measured_frequency_hz=measured_hz,
                frequency_error=None if measured_hz is None else measured_hz / frequency_hz - 1,
                mac=None if partner is None else float(macs[index, partner]),
            )
        )
    return ModelComparison(modes=tuple(predicted), note=_note(building, model))


def _assurances(building: Building, model: FloorModel, natural: NaturalModes, mode: Mode) -> list[float]:
    channels = [channel for channel in building.channels if channel.id in mode.shape]
    measured = np.array([mode.shape[channel.id] for channel in channels])
    return [modal_assurance(shape, measured) for shape in (model.observation(channels) @ natural.shapes).T]


def _pair(predicted_hz: Floats, measured_hz: Floats, macs: Floats) -> dict[int, int]:
    gaps = np.abs(np.log(measured_hz[None, :] / predicted_hz[:, None]))
    allowed = (macs >= _LEAST_MAC) & (gaps <= _WIDEST_LOG_FREQUENCY_GAP)
    rows, columns = linear_sum_assignment(
        np.where(allowed, macs - _FREQUENCY_WEIGHT * gaps, 0), maximize=True
    )
    return {int(row): int(column) for row, column in zip(rows, columns, strict=True) if allowed[row, column]}


def _lowest_of_each_direction(natural: NaturalModes) -> list[int]:
    seen: Counter[str] = Counter()
    lowest = []
    for index, direction in enumerate(natural.directions):
        seen[direction] += 1
        if seen[direction] <= _MODES_SHOWN_PER_DIRECTION:
            lowest.append(index)
    return lowest


def _note(building: Building, model: FloorModel) -> str | None:
    if missing := missing_for_all_freedoms(building):
        return (
            f"The model moves along {' and '.join(model.freedoms)} only; "
            f"for both axes and twist, the building file needs {'; '.join(missing)}."
        )
    return None
