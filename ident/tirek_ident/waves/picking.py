"""The up- and down-going pulses of an impulse response whose reference is the top level."""

from dataclasses import dataclass

import numpy as np

from tirek_ident.record import Floats


@dataclass(frozen=True)
class Pulse:
    lag_s: float
    height: float
    angular_frequency: float
    """In rad/s, from the curvature of the crest."""


@dataclass(frozen=True)
class PulsePair:
    up: Pulse
    down: Pulse

    @property
    def travel_time_s(self) -> float:
        """A clock error shifts both pulses alike and drops out."""
        return (self.down.lag_s - self.up.lag_s) / 2

    @property
    def damping_ratio(self) -> float:
        """From what the pulse loses on its way to the top and back."""
        phase = (self.up.angular_frequency + self.down.angular_frequency) * self.travel_time_s
        return float(np.log(self.up.height / self.down.height) / phase)


def pick_pair(lag_s: Floats, amplitude: Floats) -> PulsePair | None:
    """The two crests nearest to the lag at which the response and its mirror image add up to most."""
    middle = len(lag_s) // 2
    offset = int(np.argmax(amplitude[middle:] + amplitude[middle::-1]))
    inner = amplitude[1:-1]
    crests = np.flatnonzero((inner > amplitude[:-2]) & (inner >= amplitude[2:]) & (inner > 0)) + 1
    if not len(crests):
        return None
    up, down = (
        int(crests[np.argmin(np.abs(crests - place))]) for place in (middle - offset, middle + offset)
    )
    if not up < middle < down:
        return None
    return PulsePair(_between_samples(lag_s, amplitude, up), _between_samples(lag_s, amplitude, down))


def _between_samples(lag_s: Floats, amplitude: Floats, crest: int) -> Pulse:
    before, top, after = amplitude[crest - 1 : crest + 2].tolist()
    step_s = float(lag_s[1] - lag_s[0])
    curvature = 2 * top - before - after
    shift = (after - before) / (2 * curvature)
    height = top + curvature * shift**2 / 2
    return Pulse(float(lag_s[crest]) + shift * step_s, height, (curvature / height) ** 0.5 / step_s)
