"""The layer's and the storeys' stiffness, told apart by the first two frequencies of one direction.

Scaling both parts scales every frequency alike, so the quotient of two frequencies depends only on the
layer's stiffness relative to the storeys'. One table of that dependence replaces any iteration.
"""

from dataclasses import dataclass

import numpy as np

from tirek_ident.model.floors import FloorModel
from tirek_ident.model.modes import natural_modes
from tirek_ident.record import Floats

_LOG_LAYER_FACTORS = np.linspace(-4.0, 5.0, 91)
# Once the two modes strain the layer alike, their quotient stops telling how stiff it is.
_LEAST_SHARE_GAP = 0.03


@dataclass(frozen=True, eq=False)
class FactorTable:
    """The first two modes, a column each, as the layer alone stiffens."""

    log_layer_factors: Floats
    log_frequencies: Floats
    layer_shares: Floats

    def log_factors(self, log_frequencies: Floats) -> Floats:
        """From rows of (ln f1, ln f2) to rows of the layer's and the storeys' ln factor on the model.

        NaN where no layer would give the quotient, or only one too stiff to show in it.
        """
        relative = self._at(self.log_layer_factors, log_frequencies)
        first = self._at(self.log_frequencies[:, 0], log_frequencies)
        second = self._at(self.log_frequencies[:, 1], log_frequencies)
        storeys = (log_frequencies[..., 0] - first) + (log_frequencies[..., 1] - second)
        return np.stack([relative + storeys, storeys], axis=-1)

    def shares(self, log_frequencies: Floats) -> Floats:
        """Strain energy by mode (rows) in the layer and the storeys (columns), for one (ln f1, ln f2)."""
        in_layer = np.array([self._at(column, log_frequencies) for column in self.layer_shares.T])
        return np.column_stack([in_layer, 1 - in_layer])

    def _at(self, column: Floats, log_frequencies: Floats) -> Floats:
        tabulated = self.log_frequencies[:, 0] - self.log_frequencies[:, 1]
        measured = log_frequencies[..., 0] - log_frequencies[..., 1]
        return np.asarray(np.interp(measured, tabulated, column, left=np.nan, right=np.nan))


def tabulate_factors(model: FloorModel) -> FactorTable:
    """For a model of one freedom, with a layer and at least one storey."""
    solutions = [natural_modes(model.scaled(layer=factor)) for factor in np.exp(_LOG_LAYER_FACTORS)]
    frequencies_hz = np.array([modes.frequencies_hz[:2] for modes in solutions])
    shares = np.array([modes.layer_shares[:2] for modes in solutions])
    telling = np.logical_and.accumulate(shares[:, 0] - shares[:, 1] >= _LEAST_SHARE_GAP)
    rows = slice(max(int(telling.sum()), 1))
    return FactorTable(_LOG_LAYER_FACTORS[rows], np.log(frequencies_hz[rows]), shares[rows])
