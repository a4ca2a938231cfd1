import numpy as np
import pytest
from scipy import signal

from tirek_ident import Building
from tirek_ident.simulation.ambient import Ambience, Truth, simulate_ambient, true_modes
from tirek_ident.simulation.examples import demo_buildings

SOUND, AGEING, TOWER = demo_buildings()
OSCILLATOR = Building.model_validate(
    {
        "id": "oscillator",
        "name": "One storey at 2 Hz",
        "levels": [
            {"name": "ground", "elevation_m": 0},
            {"name": "roof", "elevation_m": 3, "mass_t": 100, "stiffness_x_kn_m": 100 * (4 * np.pi) ** 2},
        ],
        "channels": [
            {"id": "XX.A.0.HN1", "level": "ground", "direction": "+x", "unit": "g"},
            {"id": "XX.A.1.HN1", "level": "roof", "direction": "+x", "unit": "g"},
            {"id": "XX.A.2.HN1", "level": "roof", "direction": "-x", "unit": "g"},
        ],
    }
)


def samples(record):
    return np.array([trace.samples for trace in record.traces if trace.sampling_rate_hz > 1])


def oscillator(ambience):
    truth = Truth(storey_damping_ratio=0.05)
    return samples(simulate_ambient(OSCILLATOR, 3600, seed=1, truth=truth, ambience=ambience))


def test_the_roof_follows_the_ground_as_time_stepping_says():
    ground, roof, reversed_roof = oscillator(Ambience(floor_forces=0, sensor_noise=0))
    omega, fine = 4 * np.pi, signal.resample_poly(ground[:3000], 8, 1, window=("kaiser", 10))
    system = ([0.1 * omega, omega**2], [1, 0.1 * omega, omega**2])
    stepped = signal.lsim(system, fine, np.arange(len(fine)) / 400)[1][::8]
    assert stepped[1000:2900] == pytest.approx(roof[1000:2900], abs=0.01 * roof.std())
    assert reversed_roof == pytest.approx(-roof)


def test_spectral_densities_are_those_asked_for():
    ground = oscillator(Ambience(ground=3e-5, floor_forces=0, sensor_noise=4e-5))[0]
    frequencies_hz, density = signal.welch(ground, 50)
    in_band = (frequencies_hz > 1) & (frequencies_hz < 15)
    assert np.sqrt(density[in_band].mean()) == pytest.approx(5e-5, rel=0.01)


def test_floor_forces_resonate_and_leave_the_ground_still():
    ground, roof, _ = oscillator(Ambience(ground=0, floor_forces=1e-4, sensor_noise=0))
    frequencies_hz, density = signal.welch(roof, 50, nperseg=2000)
    at_resonance = 1e-4 / np.hypot(1, 2 / 1.5) / (2 * 0.05)
    assert np.sqrt(np.interp(2, frequencies_hz, density)) == pytest.approx(at_resonance, rel=0.1)
    assert not ground.any()


def test_a_demo_record_depends_on_its_arguments_alone():
    record = SOUND.record(10**18, 60, 0.5)
    assert (record.start_ns, record.end_ns) == (10**18, 10**18 + 60 * 10**9)
    assert np.array_equal(samples(record), samples(SOUND.record(10**18, 60, 0.5)))
    assert not np.allclose(samples(record), samples(SOUND.record(10**18 + 1, 60, 0.5)))


@pytest.mark.parametrize("demo", demo_buildings(), ids=lambda demo: demo.building.id)
def test_demo_samples_survive_as_integer_counts(demo):
    for channel, row in zip(demo.building.motion_channels, samples(demo.record(0, 60, 1)), strict=True):
        assert 5 < row.std() / channel.si_per_count < 1e4


def test_only_the_ageing_building_ages():
    factors = [AGEING.truth(age).layer_factor / AGEING.when_new.layer_factor for age in (0, 0.4, 0.7, 1)]
    assert factors == pytest.approx([1, 1, 1.125, 1.25])
    assert (SOUND.truth(1), TOWER.truth(1)) == (SOUND.when_new, TOWER.when_new)


def test_the_tower_has_the_frequencies_measured_at_prospekt_mira():
    found = [mode.frequency_hz for mode in true_modes(TOWER.building, TOWER.truth(1))[:6]]
    assert found == pytest.approx([1.289, 1.387, 1.563, 4.375, 4.809, 4.922], rel=0.002)
