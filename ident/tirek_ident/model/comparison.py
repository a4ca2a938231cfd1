"""The model's modes, paired by shape with measured ones."""

from collections import Counter
from collections.abc import Sequence

from tirek_ident.building.description import Building
from tirek_ident.errors import BuildingError
from tirek_ident.model.assembly import build_model
from tirek_ident.model.floors import FloorModel
from tirek_ident.model.modes import NaturalModes, natural_modes
from tirek_ident.model.pairing import pair_modes
from tirek_ident.model.requirements import missing_for_all_freedoms
from tirek_ident.results.model import ModelComparison, PredictedMode
from tirek_ident.results.modes import Mode

_MODES_SHOWN_PER_DIRECTION = 3


def compare_with_model(building: Building, modes: Sequence[Mode]) -> ModelComparison:
    """The lowest predicted modes of each direction, each beside the measured mode of its shape."""
    try:
        model = build_model(building)
    except BuildingError as error:
        return ModelComparison(reason=str(error))
    natural = natural_modes(model)
    partners = pair_modes(building, model, natural, modes)
    predicted = []
    for index in _lowest_of_each_direction(natural):
        frequency_hz, partner = float(natural.frequencies_hz[index]), partners.get(index)
        measured_hz = None if partner is None else modes[partner.index].frequency_hz
        predicted.append(
            PredictedMode(
                frequency_hz=frequency_hz,
                direction=natural.directions[index],
                measured_frequency_hz=measured_hz,
                frequency_error=None if measured_hz is None else measured_hz / frequency_hz - 1,
                mac=None if partner is None else partner.mac,
            )
        )
    return ModelComparison(modes=tuple(predicted), note=_note(building, model))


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
