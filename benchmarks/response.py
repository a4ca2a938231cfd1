"""Tirek's nonlinear response against OpenSees: the differences, and the ratio of CPU times.

Run from the project's root: python -m benchmarks.response
"""

import time

import numpy as np

from tests.ident.opensees_model import by_opensees, by_tirek, strong_part

RATE_HZ = 100.0
DURATION_S = 15
# At two steps a sample, OpenSees is up to 4 % from its own limit where a pendulum barely slips.
SUBSTEPS = {"lead-rubber": 2, "pendulum": 6}
RECORDS = [(peak_m_s2, seed) for peak_m_s2 in (1.0, 3.0, 6.0) for seed in (1, 2)]
CASES = [
    *((kind, *record, False) for kind in ("lead-rubber", "pendulum") for record in RECORDS),
    ("pendulum", 6.0, 1, True),
]


def main():
    ours_s = theirs_s = 0.0
    for kind, peak_m_s2, seed, small_angles in CASES:
        ground = strong_part(peak_m_s2, seed, DURATION_S, RATE_HZ)
        start_s = time.process_time()
        ours = by_tirek(kind, ground, RATE_HZ)
        between_s = time.process_time()
        theirs = by_opensees(kind, ground, RATE_HZ, small_angles, SUBSTEPS[kind])
        ours_s, theirs_s = ours_s + between_s - start_s, theirs_s + time.process_time() - between_s
        differences = (f"{name} {np.abs(np.divide(ours[name], theirs[name]) - 1).max():.2%}" for name in ours)
        case = f"{kind}{' at small angles' * small_angles}, {peak_m_s2:g} m/s², seed {seed}"
        print(f"{case}, {ours['outermost bearing'][0]:.3f} m: {', '.join(differences)}", flush=True)
    minutes = len(CASES) * DURATION_S / 60
    print(f"CPU: {ours_s / minutes:.2f} s a minute of record, 1/{theirs_s / ours_s:.0f} of OpenSees")


if __name__ == "__main__":
    main()
