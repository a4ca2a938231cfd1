"""A run of samples as a station or a file delivers it."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from tirek_ident.instants import NS_PER_S


@dataclass(frozen=True, eq=False, slots=True)
class Segment:
    """Evenly spaced samples of one channel, not yet scaled."""

    channel: str
    start_ns: int
    sampling_rate_hz: float
    samples: NDArray[Any]

    @property
    def end_ns(self) -> int:
        """One sampling period after the last sample."""
        return self.start_ns + round(len(self.samples) * NS_PER_S / self.sampling_rate_hz)
