"""Which poles of different model orders are one mode."""

import numpy as np
from numpy.typing import NDArray
from scipy.cluster import hierarchy

from tirek_ident.modes.subspace import Poles
from tirek_ident.modes.transform import Complexes
from tirek_ident.record import Floats

_CUT = 0.3
_HALF_WIDTH_WEIGHT = 0.5
_LEAST_HALF_WIDTH = 0.005


def assurance(one: Complexes | Floats, other: Complexes | Floats) -> Floats:
    """The modal assurance criterion of each row of `one` with each row of `other`."""
    norms = np.outer(np.square(np.abs(one)).sum(axis=1), np.square(np.abs(other)).sum(axis=1))
    return np.asarray(np.minimum(np.square(np.abs(one.conj() @ other.T)) / (norms + 1e-300), 1.0))


def cluster(poles: Poles, eligible: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """Groups by average linkage. Each holds at most one pole of an order, and its most central pole first."""
    if len(eligible) < 2:
        return []
    places, shapes = poles.continuous[eligible], poles.shapes[eligible]
    half_widths = np.maximum(-places.real, _LEAST_HALF_WIDTH * np.abs(places))
    apart = 2 * np.abs(places[:, None] - places) / (half_widths[:, None] + half_widths)
    distances = _HALF_WIDTH_WEIGHT * apart + 1 - assurance(shapes, shapes)
    tree = hierarchy.linkage(distances[np.triu_indices(len(places), 1)], "average")
    labels = hierarchy.fcluster(tree, _CUT, "distance")
    groups = []
    for label in np.flatnonzero(np.bincount(labels) > 1):
        members = np.flatnonzero(labels == label)
        members = members[distances[members][:, members].sum(axis=1).argsort()]
        firsts = np.unique(poles.order[eligible[members]], return_index=True)[1]
        groups.append(eligible[members[np.sort(firsts)]])
    return groups
