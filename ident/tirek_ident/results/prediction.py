"""What the building file alone says will happen."""

from tirek_ident.value import Value


class EffectiveProperties(Value):
    """Of the whole isolation layer, in a cycle of one amplitude."""

    displacement_m: float
    stiffness_kn_m: float
    damping_ratio: float
    period_s: float
    """Of the superstructure as a rigid body."""
    force_kn: float
