"""Flat sliders and pendulums, under a constant load and with constant friction."""

from math import inf

from tirek_ident.bearings.law import Law, PlasticElement
from tirek_ident.building.bearings import Bearings


def sliding_law(group: Bearings, load_kn: float) -> Law:
    """Each slider that breaks away lengthens the pendulum; a plastic element makes each such corner."""
    elements: list[PlasticElement] = []
    force_kn, displacement_m = 0.0, 0.0
    compliance_m_kn = 0.0
    sticking_m_kn = 1 / group.initial_stiffness_kn_m if group.initial_stiffness_kn_m else 0.0
    for friction, radius_m in sorted(_sliders_in_series(group)):
        before_m_kn = compliance_m_kn or sticking_m_kn
        displacement_m += (friction * load_kn - force_kn) * before_m_kn
        force_kn = friction * load_kn
        compliance_m_kn += radius_m / load_kn
        # The lines before and after a corner cut the force axis one element's strength apart.
        intercept_kn = force_kn - displacement_m / compliance_m_kn
        strength_kn = intercept_kn - sum(element.strength_kn for element in elements)
        if strength_kn > 1e-9 * load_kn:
            elements.append(PlasticElement(strength_kn, displacement_m))
    return Law(1 / compliance_m_kn, tuple(elements))


def _sliders_in_series(group: Bearings) -> list[tuple[float, float]]:
    """Friction and radius of each. An outer surface of a triple pendulum takes over from its inner one."""
    if not group.surfaces:
        assert group.friction_coefficient
        return [(group.friction_coefficient, group.radius_m or inf)]
    sliders = [(surface.friction_coefficient, surface.radius_m) for surface in group.surfaces]
    if group.type == "triple-pendulum":
        for outer, inner in ((0, 1), (3, 2)):
            sliders[outer] = (sliders[outer][0], sliders[outer][1] - sliders[inner][1])
    return sliders
