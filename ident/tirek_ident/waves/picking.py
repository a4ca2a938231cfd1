"""The up- and down-going pulses of an impulse response whose reference is the top level."""

from dataclasses import dataclass

import numpy as np

from tirek_ident.record import Floats

_CLEANING_ROUNDS = 4


@dataclass(frozen=True)
class Pulse:
    lag_s: float
    height: float


@dataclass(frozen=True)
class PulsePair:
    up: Pulse
    down: Pulse

    @property
    def travel_time_s(self) -> float:
        """A clock error shifts both pulses alike and drops out."""
        return (self.down.lag_s - self.up.lag_s) / 2


def pick_pair(lag_s: Floats, amplitude: Floats, source: Floats) -> PulsePair | None:
    """The highest crest on either side of zero lag.

    `source` is the reference deconvolved by itself: the form of one pulse. Each pulse is picked again with
    the other taken away, whose side lobes would shift it and change its height.
    """
    middle = len(lag_s) // 2
    up = crest_near(lag_s, amplitude, lag_s[np.argmax(amplitude[: middle + 1])])
    down = crest_near(lag_s, amplitude, lag_s[middle + np.argmax(amplitude[middle:])])

    def without(pulse: Pulse) -> Floats:
        form: Floats = np.interp(lag_s - pulse.lag_s, lag_s, source / source[middle], left=0, right=0)
        return amplitude - pulse.height * form

    for _ in range(_CLEANING_ROUNDS):
        if not (up and down and up.lag_s < 0 < down.lag_s):
            return None
        only_up, only_down = without(down), without(up)
        up, down = crest_near(lag_s, only_up, up.lag_s), crest_near(lag_s, only_down, down.lag_s)
    return PulsePair(up, down) if up and down and up.lag_s < 0 < down.lag_s else None


def crest_shifts_s(lag_s: Floats, amplitudes: Floats, near_s: float) -> Floats:
    """How far a crest of the first row lies off in each row, from the rows' slopes there."""
    at = int(np.clip(np.abs(lag_s - near_s).argmin(), 1, len(lag_s) - 2))
    before, top, after = amplitudes[:, at - 1 : at + 2].T
    shifts: Floats = (after - before) / (2 * max(2 * top[0] - before[0] - after[0], 1e-12))
    return np.asarray((shifts - shifts[0]) * (lag_s[1] - lag_s[0]))


def crest_near(lag_s: Floats, amplitude: Floats, near_s: float) -> Pulse | None:
    """Placed between samples by a parabola."""
    inner = amplitude[1:-1]
    crests = np.flatnonzero((inner > amplitude[:-2]) & (inner >= amplitude[2:]) & (inner > 0)) + 1
    if not len(crests):
        return None
    crest = crests[np.argmin(np.abs(lag_s[crests] - near_s))]
    before, top, after = amplitude[crest - 1 : crest + 2].tolist()
    curvature = 2 * top - before - after
    shift = (after - before) / (2 * curvature)
    return Pulse(float(lag_s[crest] + shift * (lag_s[1] - lag_s[0])), top + curvature * shift**2 / 2)
