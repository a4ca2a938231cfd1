"""Stationary response to ground noise and floor forces, summed over modes in the frequency domain."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from tirek_ident.building.description import Building
from tirek_ident.errors import RecordError
from tirek_ident.model.assembly import build_model
from tirek_ident.model.floors import FloorModel
from tirek_ident.model.modes import NaturalModes, natural_modes
from tirek_ident.record import Floats, Record, Trace
from tirek_ident.results.modes import Mode

Spectra = NDArray[np.complex128]

_AXES = ("x", "y", "z")
_LOW_CORNER_HZ = 0.1
_HIGH_CORNER_OF_RATE = 0.4
_FORCE_CORNER_HZ = 1.5
# The synthesis is periodic; samples made and dropped keep a record's end from running into its start.
_SPARE_S = 20.0


@dataclass(frozen=True)
class Truth:
    """How the simulated building differs from its file, and the damping, which the file does not give."""

    layer_factor: float = 1.0
    storey_factor: float = 1.0
    layer_damping_ratio: float = 0.05
    storey_damping_ratio: float = 0.02


@dataclass(frozen=True)
class Ambience:
    """One-sided amplitude spectral densities, in m/s² per √Hz. The defaults suit a quiet city street."""

    ground: float = 2e-5
    floor_forces: float = 4e-5
    """Force over mass, independent from floor to floor, falling off above 1.5 Hz."""
    sensor_noise: float = 2e-6


AS_DESIGNED = Truth()
CITY = Ambience()


def simulate_ambient(
    building: Building,
    duration_s: float,
    *,
    seed: int | Sequence[int],
    truth: Truth = AS_DESIGNED,
    ambience: Ambience = CITY,
    start_ns: int = 0,
    sampling_rate_hz: float = 50.0,
) -> Record:
    """Absolute accelerations at the building's channels. Vertical channels follow the ground."""
    count = round(duration_s * sampling_rate_hz)
    if count < 1:
        raise RecordError(f"A record of {duration_s:g} s at {sampling_rate_hz:g} Hz has no samples.")
    random = np.random.default_rng(seed)
    length = fft.next_fast_len(count + round(_SPARE_S * sampling_rate_hz), real=True)
    frequencies_hz = np.asarray(fft.rfftfreq(length, 1 / sampling_rate_hz), dtype=np.float64)
    spectra = _channel_spectra(building, truth, ambience, frequencies_hz, random)
    spectra *= _passband(frequencies_hz, sampling_rate_hz) * np.sqrt(length * sampling_rate_hz / 2)
    motions = fft.irfft(spectra, length)[:, :count]
    noise = random.normal(0.0, ambience.sensor_noise * np.sqrt(sampling_rate_hz / 2), motions.shape)
    return Record(
        tuple(
            Trace(channel.id, start_ns, sampling_rate_hz, channel.sign * samples)
            for channel, samples in zip(building.channels, motions + noise, strict=True)
        )
    )


def true_modes(building: Building, truth: Truth = AS_DESIGNED) -> tuple[Mode, ...]:
    """What a perfect identification would give: every mode that moves a sensor."""
    model = _true_model(building, truth)
    natural = natural_modes(model)
    shapes = (model.observation(building.channels) @ natural.shapes).T
    ids = [channel.id for channel in building.channels]
    return tuple(
        Mode(
            frequency_hz=frequency_hz,
            frequency_std_hz=0.0,
            damping_ratio=damping_ratio,
            damping_ratio_std=0.0,
            direction=direction,
            shape=dict(zip(ids, shape / shape[np.abs(shape).argmax()], strict=True)),
        )
        for frequency_hz, damping_ratio, direction, shape in zip(
            natural.frequencies_hz, _damping_ratios(natural, truth), natural.directions, shapes, strict=True
        )
        if np.abs(shape).max() > 1e-9 * np.abs(shapes).max()
    )


def _true_model(building: Building, truth: Truth) -> FloorModel:
    return build_model(building).scaled(layer=truth.layer_factor, storeys=truth.storey_factor)


def _damping_ratios(natural: NaturalModes, truth: Truth) -> Floats:
    """Each part damps a mode in proportion to the strain energy that it holds."""
    shares = natural.layer_shares
    return shares * truth.layer_damping_ratio + (1 - shares) * truth.storey_damping_ratio


def _channel_spectra(
    building: Building, truth: Truth, ambience: Ambience, frequencies_hz: Floats, random: np.random.Generator
) -> Spectra:
    model = _true_model(building, truth)
    natural = natural_modes(model)
    ground = ambience.ground * _white(random, len(_AXES), len(frequencies_hz))
    # Independent floor forces of variance in proportion to mass are independent modal forces too.
    floor_mass_t = model.inertias[: len(model.levels)].mean()
    loads = _white(random, len(natural.directions), len(frequencies_hz))
    loads *= ambience.floor_forces * np.sqrt(floor_mass_t) / np.hypot(1, frequencies_hz / _FORCE_CORNER_HZ)
    loads -= _participations(model, natural) @ ground
    ratios = frequencies_hz / natural.frequencies_hz[:, None]
    squares = ratios**2
    loads *= squares / (squares - 1 - 2j * _damping_ratios(natural, truth)[:, None] * ratios)
    relative = model.observation(building.channels) @ natural.shapes @ loads
    return np.asarray(relative + ground[[_AXES.index(channel.axis) for channel in building.channels]])


def _participations(model: FloorModel, natural: NaturalModes) -> Floats:
    participations = np.zeros((len(natural.directions), len(_AXES)))
    for freedom in model.freedoms:
        if freedom != "torsion":
            rows = model.rows(freedom)
            participations[:, _AXES.index(freedom)] = model.inertias[rows] @ natural.shapes[rows]
    return participations


def _white(random: np.random.Generator, rows: int, columns: int) -> Spectra:
    """Complex Gaussian noise of unit mean square."""
    return random.normal(0.0, np.sqrt(0.5), (rows, 2 * columns)).view(np.complex128)


def _passband(frequencies_hz: Floats, sampling_rate_hz: float) -> Floats:
    low_cut = frequencies_hz**2 / np.hypot(frequencies_hz**2, _LOW_CORNER_HZ**2)
    anti_alias = 1 / np.hypot(1, (frequencies_hz / (_HIGH_CORNER_OF_RATE * sampling_rate_hz)) ** 16)
    return np.asarray(low_cut * anti_alias)
