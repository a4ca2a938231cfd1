"""`tirek serve` under a city's live data: one message a second for each channel, all on the second.

python -m benchmarks.load [--minutes 15] [--buildings 100] [--window-minutes 5] [--shaken 100] [--ceiling]

The part of the first window that lies before the start is sent beforehand, so that every window is whole.
--ceiling repeats the run with half as many buildings again, until it fails.
"""

import argparse
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event

import numpy as np
import psutil

from benchmarks.city import CHANNELS, City, Stations, quake_counts
from benchmarks.installation import Installation
from tirek_services.store.database import connect

_MOST_DELAY_S, _MOST_MEMORY_MB = 2.0, 2048
_LOOK_EVERY_S, _REPORT_EVERY_S = 0.1, 30
_MOST_CONNECTIONS = 500
_WAITING = """
SELECT count(*), coalesce(extract(epoch FROM now() - min(end_time))::float8, 0) FROM windows
WHERE waiting AND coverage > 0.999
"""
# Data come in order, so the newest sample of each stream tells which packets can be read.
_NEWEST = "SELECT extract(epoch FROM last_sample)::bigint, count(*) FROM streams GROUP BY 1"
_UNASSESSED = "SELECT FROM events WHERE assess_at IS NOT NULL"
_OUTCOME = """
SELECT (SELECT count(*) FROM waveforms), (SELECT count(*) FROM identifications),
    (SELECT count(*) FROM events WHERE document IS NOT NULL),
    extract(epoch FROM max(raised_at - start_time) FILTER (WHERE alerts.kind = 'notice')),
    extract(epoch FROM max(raised_at - record_end) FILTER (WHERE alerts.kind = 'assessment'))
FROM alerts JOIN events ON events.id = event
"""


class Run:
    def __init__(self, service, options, buildings):
        self._service, self._options = service, options
        self._city = City(buildings, options.window_minutes)
        self._streams, self._is_over = buildings * CHANNELS, Event()
        self._delays, self._rows, self._readable, self._lag_s = [], [], 0, 0.0

    def measure(self):
        """True if the service kept up."""
        self._service.register(self._city.buildings)
        self._stations = Stations(self._service.mqtt_url, min(len(self._city.buildings), _MOST_CONNECTIONS))
        quake_counts()  # takes seconds, so not during the run
        self._first = self._catch_up()
        self._end = self._first + round(60 * self._options.minutes)
        onset = self._first + (self._end - self._first) // 3
        self._city.quakes = dict.fromkeys(range(min(self._options.shaken, len(self._city.buildings))), onset)
        self._cpu_before = self._cpu_s()
        with ThreadPoolExecutor() as threads:
            watchers = [threads.submit(self._watch_packets), threads.submit(self._watch_service)]
            try:
                for second in range(self._first, self._end):
                    self._send(second, due=second + 1)
                self._stations.close()
                watchers[0].result()
            finally:
                self._is_over.set()
            watchers[1].result()
        return self._report()

    def _send(self, second, due=0):
        burst = [self._city.messages(number, second) for number in range(len(self._city.buildings))]
        time.sleep(max(due - time.time(), 0))
        for number, messages in enumerate(burst):
            self._stations.send(number, messages)

    def _catch_up(self):
        """Gives the first second of the measurement."""
        second = int(time.time()) // self._city.window_s * self._city.window_s
        deadline = time.monotonic() + 2 * self._city.window_s
        while time.monotonic() < deadline:
            self._send(second, due=second + 1)
            second += 1
            if second + 1 > time.time() and self._service.stored_until_s() >= second - 1:
                break
        return second

    def _watch_packets(self):
        """Notes how long after its last sample each packet could be read, to within one look."""
        seen = np.zeros(self._end - self._first, dtype=int)
        with connect(self._service.database_url()) as connection:
            connection.autocommit = True
            while seen[-1] < self._streams and not self._is_over.wait(_LOOK_EVERY_S):
                readable = np.zeros_like(seen)
                for newest, streams in connection.execute(_NEWEST):
                    readable[: max((newest or 0) - self._first, 0)] += streams
                now, self._readable = time.time(), readable.sum()
                for index in np.flatnonzero(readable > seen):
                    self._delays.append((now - (self._first + index + 1), readable[index] - seen[index]))
                seen = readable

    def _watch_service(self):
        print("     s  packets waiting  windows waiting  memory MB")
        for due in range(self._first + _REPORT_EVERY_S, self._end + 1, _REPORT_EVERY_S):
            if self._is_over.wait(max(due - 0.05 - time.time(), 0)):  # just before a burst
                return
            backlog = self._streams * (min(int(time.time()), self._end) - self._first) - self._readable
            self._rows.append((due - self._first, backlog, self._windows_waiting(), self._memory_mb()))
            print("{:6} {:16} {:16} {:10.0f}".format(*self._rows[-1]), flush=True)

    def _windows_waiting(self):
        [(count, lag_s)] = self._service.query(_WAITING)
        self._lag_s = max(self._lag_s, lag_s)
        return count

    def _memory_mb(self):
        """Shared pages count once."""
        total = 0
        for process in (each for part in self._service.processes().values() for each in part):
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
        return total / 2**20

    def _cpu_s(self):
        spent = {"this generator": time.process_time()}
        for name, processes in self._service.processes().items():
            for process in processes:
                with suppress(psutil.Error):
                    spent[name] = spent.get(name, 0) + sum(process.cpu_times()[:4])
        return spent

    def _report(self):
        spent_s = self._cpu_s()
        delays_s = np.repeat(*map(np.array, zip(*self._delays, strict=True)))
        median_s, p99_s, memory_mb = *np.percentile(delays_s, [50, 99]), max(row[3] for row in self._rows)
        print(f"Readable after {median_s:.2f} s at the median, {p99_s:.2f} s at the 99th percentile.")
        print(f"Memory at most {memory_mb:.0f} MB.")
        self._service.wait_until(lambda: not (self._windows_waiting() or self._service.query(_UNASSESSED)))
        [(stored, windows, events, notice_s, assessment_s)] = self._service.query(_OUTCOME)
        assert stored == self._stations.sent
        print(f"{stored} packets stored, {windows} windows analysed, {events} events assessed.")
        print(f"The last notice came {notice_s or 0:.0f} s after the onset.")
        print(f"The last assessment came {assessment_s or 0:.0f} s after its record's end.")
        print(f"The oldest window seen waiting had ended {self._lag_s:.0f} s before.")
        for name, cpu_s in spent_s.items():
            cores = (cpu_s - self._cpu_before[name]) / (self._end - self._first)
            print(f"  {name:15} {cores:6.1%} of a core")
        return p99_s < _MOST_DELAY_S and memory_mb < _MOST_MEMORY_MB and self._lag_s < self._city.window_s


def holds(options, buildings):
    print(f"{buildings} buildings, {buildings * CHANNELS} messages a second", flush=True)
    with (
        tempfile.TemporaryDirectory() as directory,
        Installation(Path(directory), mqtt_sync_always=options.synced) as service,
    ):
        service.await_health()
        has_held = Run(service, options, buildings).measure()
    print("It kept up.\n" if has_held else "It did not keep up.\n")
    return has_held


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=15)
    parser.add_argument("--buildings", type=int, default=100)
    parser.add_argument("--window-minutes", type=int, default=5)
    parser.add_argument(
        "--shaken", type=int, default=100, help="how many feel an earthquake, a third of the way"
    )
    parser.add_argument("--synced", action="store_true", help="with --mqtt-sync-always")
    parser.add_argument("--ceiling", action="store_true")
    options = parser.parse_args()
    buildings = options.buildings
    while holds(options, buildings) and options.ceiling:
        buildings += buildings // 2


if __name__ == "__main__":
    main()
