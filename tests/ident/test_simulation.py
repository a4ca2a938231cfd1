import numpy as np
import pytest
from scipy import signal

from tirek_ident import Building
from tirek_ident.simulation.ambient import Ambience, Truth, simulate_ambient, true_modes
from tirek_ident.simulation.earthquake import simulate_earthquake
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


def test_the_thermometer_follows_the_day_across_windows():
    hour_ns = 3600 * 10**9
    means_c = [SOUND.record(hour * hour_ns, 60, 1).traces[-1].samples.mean() for hour in (10, 22, 34)]
    assert means_c == pytest.approx([13.5, 10.5, 13.5], abs=0.02)


def test_a_demo_earthquake_has_its_peak_starts_and_ends_at_rest_and_is_tamed_by_isolation():
    isolated, fixed = (samples(demo.earthquake(10**18, 3.0, 0, seed=1)) for demo in (SOUND, TOWER))
    assert isolated.shape == (len(SOUND.building.motion_channels), 3000)
    assert np.array_equal(isolated[0], fixed[0])
    assert np.abs(isolated[0]).max() == pytest.approx(3.0, rel=0.05)
    assert np.abs(isolated[:, [0, -1]]).max() < 1e-5
    assert np.abs(isolated[2:]).max() < 3.0 < np.abs(fixed[-1]).max()


@pytest.mark.parametrize("kind", ["ambient", "earthquake"])
def test_velocity_and_displacement_sensors_agree_with_the_accelerometers(kind):
    keys = OSCILLATOR.model_dump(exclude_unset=True)
    ground, roof, _ = keys["channels"]
    others = [roof | {"id": "XX.A.1.HH1", "unit": "m/s"}, roof | {"id": "XX.A.1.HY1", "unit": "m"}]
    building = Building(**keys | {"channels": [ground, roof, *others]})
    if kind == "ambient":
        record = simulate_ambient(
            building, 60, seed=1, ambience=Ambience(sensor_noise=0), sampling_rate_hz=400
        )
    else:
        record = simulate_earthquake(building, 1.0, seed=1, duration_s=30, sampling_rate_hz=400)
    below, above, velocity, drift = signal.lfilter(np.hanning(41), 1, samples(record))[:, 1000:6000]
    assert np.std(np.diff(velocity) * 400 - (above[1:] + above[:-1]) / 2) < 0.02 * above.std()
    assert np.std(np.diff(drift, 2) * 400**2 - (above - below)[1:-1]) < 0.02 * above.std()
