"""Which way a mode moves the floors."""

import numpy as np

from tirek_ident.preparation.floors import Floors
from tirek_ident.record import Floats
from tirek_ident.results.modes import ModeDirection

_DOMINANT_SHARE = 0.6


def direction_of(shape: Floats, floors: Floors) -> ModeDirection:
    """The component with most of the squared motion, each taken at the level where it is largest."""
    squares = {
        component: max(float(np.square(weights @ shape)) for weights in levels.values())
        for component, levels in floors.items()
    }
    largest = max(squares, key=squares.__getitem__)
    return largest if squares[largest] >= _DOMINANT_SHARE * sum(squares.values()) else "mixed"
