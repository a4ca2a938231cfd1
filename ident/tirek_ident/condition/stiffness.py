"""From tracked frequencies to each part's change of stiffness, window by window."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tirek_ident.building.description import Building
from tirek_ident.condition.series import Mask, Series, against_baseline, pooled
from tirek_ident.condition.tracking import Track
from tirek_ident.model.assembly import build_model
from tirek_ident.model.floors import FloorModel
from tirek_ident.model.modes import natural_modes
from tirek_ident.model.pairing import pair_modes
from tirek_ident.model.requirements import has_flexible_layer, missing_for_model, storey_levels
from tirek_ident.model.updating import tabulate_factors
from tirek_ident.results.modes import ModeDirection

_MODES_PER_DIRECTION = 2
_LEAST_SHARE_GAP = 0.2
_LEAST_SHARE_OF_BASELINE = 1 / 3
_JAMMED_LOG_STIFFENING = np.log(1.5)


@dataclass(frozen=True, eq=False)
class Changes:
    """The logarithm of one part's stiffness over its baseline value."""

    overall: Series
    by_direction: Mapping[ModeDirection, Series]


@dataclass(frozen=True)
class Unmeasured:
    reason: str


Evidence = Changes | Unmeasured


def obstacles(building: Building) -> tuple[Unmeasured | None, Unmeasured | None]:
    """What no amount of ambient data will mend, for the layer and for the superstructure."""
    lacking = None
    if has_flexible_layer(building):
        missing = missing_for_model(building) if storey_levels(building) else ["a level above the slab"]
        if missing:
            lacking = Unmeasured(
                f"To tell the bearings from the storeys, the building file needs {'; '.join(missing)}."
            )
    if building.isolation is None:
        return Unmeasured("The building has no isolation layer."), None
    if any(group.sticks for group in building.isolation.bearings):
        stuck = (
            "Lead cores and sliders stick in ambient vibration, so only an earthquake can show their state."
        )
        return Unmeasured(stuck), lacking
    return lacking, lacking


def stiffness_changes(
    building: Building, tracks: Sequence[Track], in_baseline: Mask
) -> tuple[Evidence, Evidence]:
    """Of the isolation layer and of the superstructure."""
    layer_obstacle, storey_obstacle = obstacles(building)
    if layer_obstacle and storey_obstacle:
        return layer_obstacle, storey_obstacle
    if layer_obstacle and not has_flexible_layer(building):
        return layer_obstacle, _on_fixed_base(tracks, in_baseline)
    layer, storeys = _on_layer(building, tracks, in_baseline)
    return layer_obstacle or layer, storeys


def _on_fixed_base(tracks: Sequence[Track], in_baseline: Mask) -> Evidence:
    """Stiffness goes with the square of any frequency, which takes no model."""
    parts: dict[ModeDirection, list[Series]] = {}
    for track in tracks:
        if track.order <= _MODES_PER_DIRECTION and track.reference.direction != "z":
            log_hz = _log_frequency(track)
            change = against_baseline(Series(2 * log_hz.values, 2 * log_hz.stds), in_baseline)
            parts.setdefault(track.reference.direction, []).append(change)
    if not parts:
        return Unmeasured("No horizontal mode was found steadily in the baseline; check the sensors.")
    return _combined(
        {direction: pooled(modes, in_baseline) for direction, modes in parts.items()}, in_baseline
    )


def _on_layer(building: Building, tracks: Sequence[Track], in_baseline: Mask) -> tuple[Evidence, Evidence]:
    model = build_model(building)
    layer: dict[ModeDirection, Series] = {}
    storeys: dict[ModeDirection, Series] = {}
    failure = (
        "The baseline does not show the model's first two modes in any one direction; "
        "check the sensors and the stiffnesses in the building file."
    )
    for freedom in model.freedoms:
        along = model.along(freedom)
        if pair := _first_two_modes(building, along, tracks, in_baseline):
            if factors := _two_factors(along, pair, in_baseline):
                layer[freedom], storeys[freedom] = factors
            else:
                failure = "The bearings move too little in ambient vibration to be told from the storeys."
    if not layer:
        return Unmeasured(failure), Unmeasured(failure)
    return _combined(layer, in_baseline), _combined(storeys, in_baseline)


def _first_two_modes(
    building: Building, model: FloorModel, tracks: Sequence[Track], in_baseline: Mask
) -> tuple[Series, Series] | None:
    """Picked by the model's shapes, so that a missed first mode does not promote the second."""
    candidates = [track for track in tracks if track.reference.direction in (*model.freedoms, "mixed")]
    partners = pair_modes(building, model, natural_modes(model), [track.reference for track in candidates])
    if 0 not in partners or 1 not in partners:
        return None
    first, second = (_log_frequency(candidates[partners[index].index]) for index in (0, 1))
    together = (first.found & second.found)[in_baseline].mean()
    return (first, second) if together >= _LEAST_SHARE_OF_BASELINE else None


def _two_factors(
    model: FloorModel, pair: tuple[Series, Series], in_baseline: Mask
) -> tuple[Series, Series] | None:
    """The model's errors are in the baseline's factors too, and cancel."""
    table = tabulate_factors(model)
    log_hz = np.column_stack([mode.values for mode in pair])
    baseline_log_hz = np.nanmedian(log_hz[in_baseline], axis=0)
    shares, factors = table.shares(baseline_log_hz), table.log_factors(log_hz)
    if not shares[0, 0] - shares[1, 0] >= _LEAST_SHARE_GAP or np.isnan(factors[in_baseline]).all():
        return None
    stds = np.sqrt(np.column_stack([mode.stds for mode in pair]) ** 2 @ (2 * np.linalg.inv(shares).T) ** 2)
    layer, storeys = (against_baseline(Series(factors[:, i], stds[:, i]), in_baseline) for i in (0, 1))
    # Even rigid storeys would raise the first squared frequency only by about 1 / the layer's share.
    least_change = 2 * (pair[0].values - baseline_log_hz[0]) + np.log(shares[0, 0])
    return _allow_for_jamming(layer, storeys, Series(least_change, 2 * pair[0].stds))


def _allow_for_jamming(layer: Series, storeys: Series, layer_at_least: Series) -> tuple[Series, Series]:
    """On a jammed layer the second mode is lost or ambiguous, so only the first mode's bound is left."""
    is_jammed = layer_at_least.values > _JAMMED_LOG_STIFFENING
    return (
        Series(
            np.where(is_jammed, np.fmax(layer.values, layer_at_least.values), layer.values),
            np.where(is_jammed, np.fmax(layer.stds, layer_at_least.stds), layer.stds),
        ),
        Series(np.where(is_jammed, np.nan, storeys.values), storeys.stds),
    )


def _log_frequency(track: Track) -> Series:
    hertz = track.frequency_hz
    return Series(np.log(hertz.values), hertz.stds / hertz.values)


def _combined(by_direction: Mapping[ModeDirection, Series], in_baseline: Mask) -> Changes:
    return Changes(pooled(list(by_direction.values()), in_baseline), by_direction)
