"""A SeedLink 3.1 server in multi-station mode, over a buffer that a test fills."""

import fnmatch
import io
import re
import socketserver
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

import obspy

SEQUENCE_LIMIT = 0x1000000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Buffered:
    station: str
    stream: str
    end: datetime
    record: bytes


class SeedLinkServer(socketserver.ThreadingTCPServer):
    """Each station has its own numbers, which start just short of where they wrap."""

    daemon_threads = True

    def __init__(self, stations):
        super().__init__(("127.0.0.1", 0), _Session)
        self.address = f"127.0.0.1:{self.server_address[1]}"
        self.buffers = {station: [] for station in stations}
        self.first_number = SEQUENCE_LIMIT - 20
        self.commands, self.streaming, self.is_down = [], 0, threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,)).start()
        return self

    def __exit__(self, *_):
        self.is_down.set()
        self.shutdown()
        self.server_close()

    def add(self, records):
        for record in records:
            stats = obspy.read(io.BytesIO(record), "MSEED", headonly=True)[0].stats
            end = stats.endtime.datetime.replace(tzinfo=UTC)
            entry = Buffered(stats.station, f"{stats.location:2}{stats.channel}", end, record)
            self.buffers[stats.station].append(entry)


@dataclass
class _Request:
    buffer: list
    selectors: list
    position: int = 0
    begin: datetime = _EPOCH

    def wants(self, entry):
        patterns = [f"*{selector.partition('.')[0]}" for selector in self.selectors] or ["*"]
        return entry.end >= self.begin and any(fnmatch.fnmatch(entry.stream, each) for each in patterns)


class _Session(socketserver.BaseRequestHandler):
    def handle(self):
        self.requests, unread = [], b""
        with suppress(OSError):
            while not self.server.is_down.is_set() and (received := self.request.recv(1024)):
                *lines, unread = re.split(rb"[\r\n]+", unread + received)
                for words in filter(None, (line.decode().split() for line in lines)):
                    self.server.commands.append(" ".join(words))
                    if words == ["END"]:
                        self.stream()
                        return
                    self.request.sendall(self.answer(*words) + b"\r\n")

    def answer(self, verb, *arguments):
        if verb == "HELLO":
            return b"SeedLink v3.1 (test)\r\nTirek's tests"
        if verb == "STATION" and arguments[0] in self.server.buffers:
            self.requests.append(_Request(self.server.buffers[arguments[0]], []))
        elif verb == "SELECT" and self.requests:
            self.requests[-1].selectors += arguments
        elif verb == "DATA" and self.requests:
            request = self.requests[-1]
            wanted = (
                (int(arguments[0], 16) - self.server.first_number) % SEQUENCE_LIMIT if arguments else None
            )
            # A number that is not in the buffer gives what comes next.
            request.position = len(request.buffer) if wanted is None else min(wanted, len(request.buffer))
        elif verb == "TIME" and self.requests:
            self.requests[-1].begin = datetime(*map(int, arguments[0].split(",")), tzinfo=UTC)
        else:
            return b"ERROR"
        return b"OK"

    def stream(self):
        self.server.streaming += 1
        while not self.server.is_down.wait(0.005):
            for request in self.requests:
                while request.position < len(request.buffer):
                    entry = request.buffer[request.position]
                    number = (self.server.first_number + request.position) % SEQUENCE_LIMIT
                    request.position += 1
                    if request.wants(entry):
                        packet = b"SL%06X" % number + entry.record
                        self.request.sendall(packet[:100])  # as TCP may divide it
                        self.request.sendall(packet[100:])
