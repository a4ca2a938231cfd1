"""The result of an ambient analysis."""

from pydantic import AwareDatetime

from tirek_ident.results.model import ModelComparison
from tirek_ident.results.modes import Mode, Spectrum
from tirek_ident.results.notice import Notice
from tirek_ident.results.surroundings import Surroundings
from tirek_ident.results.waves import Pulses, Waves
from tirek_ident.value import Value


class Plots(Value):
    """The curves behind an identification. They are bulky, so lists of results leave them out."""

    spectrum: Spectrum | None = None
    pulses: tuple[Pulses, ...] = ()


class Identification(Value):
    building: str
    start: AwareDatetime
    end: AwareDatetime
    modes: tuple[Mode, ...]
    """In ascending frequency."""
    waves: Waves
    model: ModelComparison = ModelComparison()
    surroundings: Surroundings = Surroundings()
    warnings: tuple[Notice, ...] = ()
    plots: Plots | None = None
