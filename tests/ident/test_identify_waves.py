from dataclasses import replace

import numpy as np
import pytest

from tests.ident.known_answers import HEIGHT_M, TOWER, shear_beam_record
from tirek_ident import Building, Record, identify


def tower_with(**changes):
    return Building.model_validate(TOWER.model_dump() | changes)


@pytest.mark.parametrize("speed_m_s", [150, 270, 300, 500])
def test_speed_and_damping_of_a_shear_beam(speed_m_s):
    result = identify(TOWER, shear_beam_record(speed_m_s, 0.02, seed=0))
    for wave in (result.waves.x, result.waves.y):
        assert wave.speed_m_s == pytest.approx(speed_m_s, rel=0.01)
        assert wave.damping_ratio == pytest.approx(0.02, rel=0.15)
        assert wave.band_hz == TOWER.monitoring.wave_band_hz
    assert result.plots.pulses[0].responses[0].upgoing_lag_s == pytest.approx(-HEIGHT_M / speed_m_s, rel=0.02)
    assert len(result.model_dump_json()) < 50_000


def test_the_standard_deviation_is_the_scatter_between_records():
    waves = [identify(TOWER, shear_beam_record(300, 0.02, seed, minutes=4)).waves for seed in range(10)]
    speeds, stds = np.array([(w.speed_m_s, w.speed_std_m_s) for each in waves for w in (each.x, each.y)]).T
    assert 0.6 < speeds.std() / stds.mean() < 1.6


def test_an_earthquake_of_a_few_seconds_is_enough():
    record = shear_beam_record(300, 0.03, seed=0, minutes=1, envelope=lambda t: t * np.exp(-t / 5))
    assert identify(TOWER, record).waves.x.speed_m_s == pytest.approx(300, rel=0.02)


def test_the_isolation_layer_is_left_out():
    building = tower_with(isolation={"below": "0.0", "above": "0.3"})
    wave = identify(building, shear_beam_record(200, 0.02, seed=0)).waves.x
    assert (wave.lower_level, wave.upper_level) == ("0.3", "1.0")
    assert wave.travel_time_s == pytest.approx(0.7 * HEIGHT_M / 200, rel=0.02)


@pytest.mark.parametrize("error_s", [0.011, 0.06, 0.1, 0.15, 0.3, 3.0])
def test_a_clock_error_never_gives_a_wrong_speed(error_s):
    traces = shear_beam_record(300, 0.02, seed=0).traces
    late = (replace(trace, start_ns=round(error_s * 1e9)) for trace in traces[:2])
    wave = identify(TOWER, Record((*late, *traces[2:]))).waves.x
    if error_s < 0.02:
        assert wave.speed_m_s == pytest.approx(300, rel=0.01)
    else:
        assert wave.speed_m_s is None
        assert "clocks" in wave.reason


@pytest.mark.parametrize(
    ("band_hz", "speed_m_s", "cause"), [((0.3, 10), 3000, "run together"), ((0.5, 30), 300, "too slow")]
)
def test_what_cannot_be_measured_is_null_with_a_reason(band_hz, speed_m_s, cause):
    building = tower_with(monitoring={"wave_band_hz": band_hz})
    wave = identify(building, shear_beam_record(speed_m_s, 0.02, seed=0)).waves.x
    assert wave.speed_m_s is None
    assert cause in wave.reason


@pytest.mark.parametrize("band_hz", [(0, 10), (10, 1), (4, 5), (0.1, 0.5)])
def test_a_useless_band_is_refused(band_hz):
    with pytest.raises(ValueError, match="wave_band_hz"):
        tower_with(monitoring={"wave_band_hz": band_hz})
