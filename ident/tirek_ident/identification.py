"""The whole analysis of one record."""

from tirek_ident.building.description import Building
from tirek_ident.instants import to_datetime
from tirek_ident.model.comparison import compare_with_model
from tirek_ident.modes.direction import direction_of
from tirek_ident.modes.fdd import Candidate, decompose
from tirek_ident.modes.spectra import cross_spectra, plotted_spectrum
from tirek_ident.preparation.floors import Floors, floor_motions
from tirek_ident.preparation.motions import Motions, prepare
from tirek_ident.record import Record
from tirek_ident.results.identification import Identification, Plots
from tirek_ident.results.modes import Mode
from tirek_ident.results.notice import Notice
from tirek_ident.results.waves import Wave, Waves
from tirek_ident.surroundings import measure_surroundings
from tirek_ident.waves.measurement import measure_wave

_NO_MODES = Notice(
    code="no_modes", message="No mode was found: no steady resonance stands out in the spectrum."
)
_NO_WAVE = Wave(reason="There is too little usable data.")


def identify(building: Building, record: Record) -> Identification:
    """Modes and wave speeds, with nothing to tune. Poor data gives warnings and nulls, not an error."""
    motions, notices = prepare(building, record)
    modes, waves, plots = (
        _analyse(building, motions) if motions else ((), Waves(x=_NO_WAVE, y=_NO_WAVE), None)
    )
    if motions and not modes:
        notices.append(_NO_MODES)
    return Identification(
        building=building.id,
        start=to_datetime(record.start_ns),
        end=to_datetime(record.end_ns),
        modes=modes,
        waves=waves,
        model=compare_with_model(building, modes),
        surroundings=measure_surroundings(building, record),
        warnings=(*record.warnings, *notices),
        plots=plots,
    )


def _analyse(building: Building, motions: Motions) -> tuple[tuple[Mode, ...], Waves, Plots]:
    floors = floor_motions(building, motions.channels)
    spectra = cross_spectra(motions)
    candidates = decompose(spectra, floors, building.levels[0].name)
    modes = tuple(_mode(candidate, motions, floors) for candidate in candidates if not candidate.rejection)
    wave_x, pulses_x = measure_wave(building, motions, floors, "x")
    wave_y, pulses_y = measure_wave(building, motions, floors, "y")
    plots = Plots(spectrum=plotted_spectrum(spectra), pulses=tuple(filter(None, (pulses_x, pulses_y))))
    return modes, Waves(x=wave_x, y=wave_y), plots


def _mode(candidate: Candidate, motions: Motions, floors: Floors) -> Mode:
    ids = [channel.id for channel in motions.channels]
    return Mode(
        frequency_hz=candidate.bell.frequency_hz,
        frequency_std_hz=candidate.bell.frequency_std_hz,
        damping_ratio=candidate.bell.damping_ratio,
        damping_ratio_std=candidate.bell.damping_ratio_std,
        direction=direction_of(candidate.shape, floors),
        shape=dict(zip(ids, candidate.shape.round(4).tolist(), strict=True)),
    )
