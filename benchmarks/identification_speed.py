"""CPU time and memory of `identify` on one thread: python -m benchmarks.identification_speed [--alone]"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from time import process_time

from benchmarks.identification_cases import TOWER, Case, Score
from tirek_ident import Building, Record, identify

HOUR = replace(TOWER, minutes=60, rate_hz=100.0)
REPEATS = 5


def least_cpu_s(*jobs: Callable[[], object], repeats: int = REPEATS) -> list[float]:
    """The jobs take turns, so that a busy spell of the machine slows them alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(repeats):
        for job, taken in zip(jobs, times, strict=True):
            began = process_time()
            job()
            taken.append(process_time() - began)
    return [min(taken) for taken in times]


def print_memory(title: str, case: Case) -> None:
    record = case.record(0)
    tracemalloc.start()
    result = identify(case.building, record)
    working_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    record_mb = sum(trace.samples.nbytes for trace in record.traces) / 1e6
    (score := Score(case)).add_modes(result.modes)
    print(
        f"{title}: peak {working_mb:.0f} MB beside the record's {record_mb:.0f} MB, {score.found:.0%} found"
    )


def print_growth(building: Building, record: Record) -> None:
    long = replace(HOUR, minutes=600).record(0)
    hour, ten = least_cpu_s(lambda: identify(building, record), lambda: identify(building, long), repeats=2)
    print(f"Ten hours: {ten:.2f} s, {ten / hour:.1f} times an hour's {hour:.2f} s", flush=True)


def densely_instrumented(building: Building) -> Building:
    """Ten channels on each of the twelve floors."""
    places = [(0, 0), (-11, -11), (-11, 11), (11, -11), (11, 11)]
    channels = [
        {"id": f"XX.F{floor}.{place}{place}.HN{code}", "level": level.name, "direction": direction}
        | {"x_m": x_m, "y_m": y_m, "unit": "m/s2"}
        for floor, level in enumerate(building.levels[1:])
        for place, (x_m, y_m) in enumerate(places)
        for code, direction in ((1, "+x"), (2, "+y"))
    ]
    return Building.model_validate(building.model_dump(exclude_unset=True) | {"channels": channels})


def main(with_peer: bool) -> None:
    building, record = HOUR.building, HOUR.record(0)
    if with_peer:
        from benchmarks import identification_peer as peer

        setup = peer.setup_of(building, record)
        ours, theirs = least_cpu_s(lambda: identify(building, record), lambda: peer.automatic_ssi(setup))
        print(f"An hour, 12 channels, 100 Hz: {ours:.2f} s, pyOMA2 {theirs:.2f} s, ratio {ours / theirs:.2f}")
    print_memory("An hour of 12 channels at 100 Hz", HOUR)
    print_growth(building, record)
    dense = replace(TOWER, building=densely_instrumented(building), rate_hz=400.0)
    print_memory("30 minutes of 120 channels at 400 Hz", dense)


if __name__ == "__main__":
    main("--alone" not in sys.argv)
