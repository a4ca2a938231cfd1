"""Tirek's nonlinear response against OpenSees: agreement, and the ratio of CPU times.

Run from the project's root: python -m benchmarks.response
"""

import time

import numpy as np

from tests.ident.opensees_model import BEARINGS, by_opensees, by_tirek
from tirek_ident.simulation.earthquake import ground_motion

RATE_HZ = 100.0
DURATION_S = 40
PEAKS_M_S2 = (1.0, 3.0, 6.0)
SEEDS = (1, 2)


def timed(program, kind, ground):
    start_s = time.process_time()
    return program(kind, ground, RATE_HZ), time.process_time() - start_s


def main():
    for kind in BEARINGS:
        worst, ours_s, theirs_s, moved_m = {}, 0.0, 0.0, []
        for peak_m_s2 in PEAKS_M_S2:
            for seed in SEEDS:
                ground = ground_motion(peak_m_s2, round(DURATION_S * RATE_HZ), RATE_HZ, seed)[:2]
                (ours, our_s), (theirs, their_s) = (
                    timed(each, kind, ground) for each in (by_tirek, by_opensees)
                )
                ours_s, theirs_s = ours_s + our_s, theirs_s + their_s
                moved_m += ours["outermost bearing"]
                for name, values in ours.items():
                    worst[name] = max(worst.get(name, 0), np.abs(np.divide(values, theirs[name]) - 1).max())
        print(f"{kind}, bearings moving {min(moved_m):.3f} to {max(moved_m):.3f} m; largest differences:")
        for name, difference in worst.items():
            print(f"  {name:18} {difference:.3%}")
        minutes = len(moved_m) * DURATION_S / 60
        print(f"  CPU: {ours_s / minutes:.2f} s a minute of record, 1/{theirs_s / ours_s:.0f} of OpenSees")


if __name__ == "__main__":
    main()
