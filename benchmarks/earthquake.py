"""The assessment against published and known motions, and what it costs.

From the repository's root: python -m benchmarks.earthquake [folder with the BNCS records]
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import eqsig
import numpy as np

from tests.ident.shaken import RUBBER, SLIDER, STOREY_M, altered, building_of, record_of, shake, slow_noise
from tests.ident.test_earthquake_real_records import BNCS
from tests.ident.test_earthquake_spectra import half_sine_spectrum
from tirek_ident import Record, load_building
from tirek_ident.earthquake import assess_event
from tirek_ident.earthquake.spectra import PERIODS_S, response_spectrum
from tirek_ident.simulation.earthquake import simulate_earthquake
from tirek_ident.simulation.examples import demo_buildings
from tirek_ingest import read_record


def bncs_errors(building, record, name):
    event = assess_event(building, record)
    layer = event.isolation.x
    found = [layer.peak_displacement_m, event.peak_drift_ratio.x]
    found += [layer.effective_stiffness_kn_m, layer.effective_damping_ratio]
    return 100 * (np.array(found) / BNCS[name][:4] - 1)


def bncs(folder):
    building = load_building(folder / "building.toml")
    print("Errors in %: displacement, drift, stiffness, damping")
    for name in BNCS:
        record = read_record(building, [folder / f"{name}.mseed"])
        noisy = [
            bncs_errors(
                building, altered(record, level, lambda x: x + slow_noise(len(x), 200.0, 0.02, 0.15)), name
            )
            for level in range(len(record.traces))
        ]
        print(
            name, bncs_errors(building, record, name).round(1), "noisy:", np.abs(noisy).max(axis=0).round(1)
        )
    table = read_record(building, [folder / "CNP100.mseed"]).traces[0].samples
    fine = 10 * np.fft.irfft(np.fft.rfft(table), 10 * len(table))
    displacements = eqsig.sdof.response_series(fine, 1 / 2000, PERIODS_S, 0.05)[0]
    peer = np.abs(displacements).max(axis=1) * (2 * np.pi / PERIODS_S) ** 2
    print(f"Against eqsig: {np.abs(response_spectrum(table, 200, PERIODS_S, 0.05) / peer - 1).max():.2%}")


def closed_form():
    time_s = np.arange(600) / 200 - 1
    pulse = np.sin(np.pi * time_s / 0.5) * (time_s > 0) * (time_s < 0.5)
    exact = [half_sine_spectrum(0.5, period_s, 0.05) for period_s in PERIODS_S]
    print(
        f"Spectrum of a pulse: {np.abs(response_spectrum(pulse, 200, PERIODS_S, 0.05) / exact - 1).max():.2%}"
    )


def yielding():
    for label, peak_m_s2, layer, yield_m in [
        ("rubber", 4.0, RUBBER, np.inf),
        ("slider, long slips", 6.0, SLIDER, np.inf),
        ("slider, short slips", 2.0, SLIDER, np.inf),
        ("yielded storey", 5.0, None, 0.008),
    ]:
        errors = []
        for seed in (1, 2, 3):
            building, shaken = building_of(layer), shake(peak_m_s2, layer, storey_yield_m=yield_m, seed=seed)
            event = assess_event(building, record_of(building, shaken))
            found_m = event.isolation.x.peak_displacement_m if layer else STOREY_M * event.peak_drift_ratio.x
            errors.append(f"{found_m / np.abs(shaken.deformations[0]).max() - 1:+.0%}" if found_m else "null")
        print(f"Peak of {label}:", *errors)


def cost():
    building = demo_buildings()[0].building
    quake = simulate_earthquake(building, 3.0, seed=1, duration_s=120.0, sampling_rate_hz=200.0)
    random = np.random.default_rng(0)
    traces = (
        replace(each, samples=np.pad(each.samples, (12_000, 0)) + 1e-4 * random.normal(size=36_000))
        for each in quake.traces
    )
    record, started_s = Record(tuple(traces)), time.process_time()
    event = assess_event(building, record)
    print(
        f"{len(record.traces)} channels, 180 s at 200 Hz: {time.process_time() - started_s:.1f} s of CPU, "
        f"{len(event.model_dump_json()) / 1000:.0f} kB with plots"
    )


if __name__ == "__main__":
    cost()
    closed_form()
    yielding()
    if len(sys.argv) > 1:
        bncs(Path(sys.argv[1]))
