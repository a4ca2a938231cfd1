"""The demo's buildings from waveforms to verdicts: python benchmarks/condition.py [HISTORIES]

Prints each history's states, a letter a window, with its last and its largest change of stiffness.
"""

import sys
from time import process_time

from tirek_ident import Identification, identify
from tirek_ident.condition import assess_history
from tirek_ident.instants import NS_PER_S
from tirek_ident.results.condition import Verdict
from tirek_ident.simulation.examples import DemoBuilding, demo_buildings

WINDOWS = 30
LONG_HISTORY_REPEATS = 20
FIRST_START_NS = 1_767_225_600 * NS_PER_S
DAY_NS = 86_400 * NS_PER_S
LETTERS = {"unknown": "?", "normal": ".", "watch": "w", "alarm": "A"}


def identified_history(demo: DemoBuilding, start_ns: int) -> list[Identification]:
    duration_s = demo.building.monitoring.window_minutes * 60
    return [
        identify(demo.building, demo.record(start_ns + 12 * step * DAY_NS, duration_s, step / (WINDOWS - 1)))
        for step in range(WINDOWS)
    ]


def describe(verdicts: list[Verdict]) -> str:
    states = "".join(LETTERS[verdict.state] for verdict in verdicts)
    changes = [verdict.stiffness_change for verdict in verdicts if verdict.stiffness_change is not None]
    if not changes:
        return states
    last = verdicts[-1]
    final = last.reason if last.stiffness_change is None else f"{last.stiffness_change:+.1%}"
    return (
        f"{states}  last {final} ± {last.stiffness_change_std or 0:.1%}, largest {max(map(abs, changes)):.1%}"
    )


def main(histories: int) -> None:
    for number in range(histories):
        for demo in demo_buildings():
            building, history = demo.building, identified_history(demo, FIRST_START_NS + number * DAY_NS)
            steps = [assess_history(building, history[:count])[0] for count in range(1, WINDOWS + 1)]
            began = process_time()
            assess_history(building, history * LONG_HISTORY_REPEATS)
            print(
                f"{building.id}: {WINDOWS * LONG_HISTORY_REPEATS} windows in {process_time() - began:.2f} s"
            )
            print("  layer          ", describe([step.isolation for step in steps]))
            print("  superstructure ", describe([step.superstructure for step in steps]), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 3)
