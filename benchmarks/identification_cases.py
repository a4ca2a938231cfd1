"""Simulated buildings with known modes, and the scoring of what an identification makes of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tirek_ident import Building, Record
from tirek_ident.results.modes import Estimate, Mode
from tirek_ident.simulation.ambient import CITY, Truth, simulate_ambient, true_modes
from tirek_ident.simulation.examples import demo_buildings

SENSOR_NOISE = 0.05
MIN_MAC = 0.6
TWIN_GAP = 0.01


@dataclass(frozen=True)
class Case:
    title: str
    building: Building
    truth: Truth
    minutes: float
    scored: int
    """How many of the lowest modes count. A higher true mode, if found, is not a false one."""
    rate_hz: float = 50.0

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        return true_modes(self.building, self.truth)

    def record(self, seed: int) -> Record:
        """Ground noise and floor forces, with sensor noise in proportion to each channel's motion."""
        clean = simulate_ambient(
            self.building,
            60 * self.minutes,
            seed=seed,
            truth=self.truth,
            ambience=replace(CITY, sensor_noise=0.0),
            sampling_rate_hz=self.rate_hz,
        )
        random = np.random.default_rng((seed, 1))
        return Record(
            tuple(
                replace(trace, samples=random.normal(trace.samples, SENSOR_NOISE * trace.samples.std()))
                for trace in clean.traces
            )
        )


def accelerometers_only(building: Building) -> Building:
    channels = [each.model_dump(exclude_unset=True) for each in building.motion_channels]
    kept = building.model_dump(exclude_unset=True, include={"id", "name", "plan", "levels", "isolation"})
    return Building.model_validate(kept | {"channels": channels})


_DEMOS = {demo.building.id: demo for demo in demo_buildings()}
_CLINIC = _DEMOS["sound"]
TOWER = Case(
    "Tower, 2 % damping, 30 minutes",
    accelerometers_only(_DEMOS["tower"].building),
    Truth(storey_factor=1.12),
    30,
    6,
)
ISOLATED = Case(
    "Isolation modes near 0.5 Hz, 15 % damping, 60 minutes",
    accelerometers_only(_CLINIC.building),
    Truth(layer_factor=0.48, layer_damping_ratio=0.165),
    60,
    3,
)
CLINIC = Case(
    "The demo's isolated clinic, 20 minutes", accelerometers_only(_CLINIC.building), _CLINIC.when_new, 20, 6
)


@dataclass
class Score:
    case: Case
    runs: int = 0
    false_modes: int = 0
    pairs: list[tuple[Estimate, Mode]] = field(default_factory=list)

    def add(self, estimates: Sequence[Estimate], shapes: Sequence[np.ndarray]) -> None:
        """One run. Shapes follow the building's channels, along its positive axes."""
        partners = _partners(self.case.modes, estimates, shapes)
        self.runs += 1
        self.false_modes += len(estimates) - len(partners)
        self.pairs += [
            (estimates[found], self.case.modes[true])
            for true, found in partners.items()
            if true < self.case.scored
        ]

    def add_modes(self, modes: Sequence[Mode], method: str | None = None) -> None:
        """The merged estimates, or those of `fdd` or `ssi` alone."""
        pairs = [(getattr(mode.quality, method) if method else mode, mode.shape) for mode in modes]
        ids = [channel.id for channel in self.case.building.channels]
        self.add(
            [estimate for estimate, _ in pairs if estimate],
            [np.array([shape.get(each, 0.0) for each in ids]) for estimate, shape in pairs if estimate],
        )

    @property
    def found(self) -> float:
        return len(self.pairs) / (self.runs * self.case.scored)

    @property
    def errors(self) -> np.ndarray:
        """Mean absolute, over the true value: frequency, then damping."""
        truth = [(true.frequency_hz, true.damping_ratio) for _, true in self.pairs]
        return (self._misses / truth).mean(axis=0)

    @property
    def coverage(self) -> np.ndarray:
        """How often two standard deviations reach the truth: frequency, then damping."""
        stds = np.array([(each.frequency_std_hz, each.damping_ratio_std) for each, _ in self.pairs])
        return (self._misses <= 2 * stds).mean(axis=0)

    @property
    def _misses(self) -> np.ndarray:
        return np.abs(
            [
                (one.frequency_hz - true.frequency_hz, one.damping_ratio - true.damping_ratio)
                for one, true in self.pairs
            ]
        )


def _partners(
    truth: Sequence[Mode], estimates: Sequence[Estimate], shapes: Sequence[np.ndarray]
) -> dict[int, int]:
    """One to one, within 2 % or half the damping. Modes of one frequency may mix their shapes."""
    true_shapes = np.array([list(mode.shape.values()) for mode in truth])
    true_hz = np.array([mode.frequency_hz for mode in truth])
    costs = []
    for true, mode in enumerate(truth):
        span = np.linalg.qr(true_shapes[np.abs(true_hz / mode.frequency_hz - 1) < TWIN_GAP].T)[0]
        own = true_shapes[true] / np.linalg.norm(true_shapes[true])
        for found, (estimate, shape) in enumerate(zip(estimates, shapes, strict=True)):
            unit = shape / np.linalg.norm(shape)
            gap = abs(estimate.frequency_hz / mode.frequency_hz - 1)
            if gap < max(0.02, mode.damping_ratio / 2) and np.linalg.norm(unit @ span) ** 2 > MIN_MAC:
                costs.append((gap / mode.damping_ratio - abs(unit @ own) ** 2, true, found))
    partners: dict[int, int] = {}
    for _, true, found in sorted(costs):
        if true not in partners and found not in partners.values():
            partners[true] = found
    return partners
