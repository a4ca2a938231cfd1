"""The conditions under which a record was taken, which move a sound building's readings."""

from tirek_ident.value import Value


class Surroundings(Value):
    temperature_c: float | None = None
    """The mean of the building's thermometers."""
