"""miniSEED 2 and 3, to and from segments."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pymseed

from tirek_ident.errors import RecordError
from tirek_ingest.segment import Segment


@dataclass(frozen=True, eq=False, slots=True)
class Packet:
    """One miniSEED record: its bytes, and the samples they hold."""

    content: bytes
    segment: Segment


@dataclass(frozen=True, slots=True)
class Damage:
    """Bytes that gave no samples."""

    content: bytes
    reason: str


def split_records(content: bytes) -> Iterator[Packet | Damage]:
    """Accounts for every byte. A record with a damaged payload does not hide the ones after it."""
    view, offset = memoryview(content), 0
    while offset < len(content):
        try:
            header = pymseed.MS3Record.parse(view[offset:], validate_crc=False)
        except pymseed.PymseedError as error:
            yield Damage(content[offset:], f"no whole miniSEED record at byte {offset} ({error})")
            return
        record = content[offset : offset + header.reclen]
        try:
            yield Packet(record, decode_record(record))
        except RecordError as error:
            yield Damage(record, f"the record at byte {offset} {error}")
        offset += len(record)


def decode_record(content: bytes) -> Segment:
    try:
        record = pymseed.MS3Record.parse(content, unpack_data=True)
        channel = ".".join(pymseed.sourceid2nslc(record.sourceid))
    except (pymseed.PymseedError, ValueError) as error:
        raise RecordError(f"is damaged ({error})") from error
    # Version 2 has no checksum, and libmseed only logs a failed Steim integrity check.
    if failures := [message for message in pymseed.get_error_messages() if "integrity" in message]:
        raise RecordError(f"is damaged ({failures[0].strip()})")
    if record.sampletype not in ("i", "f", "d") or not record.numsamples:
        raise RecordError(f"of {channel} holds no samples")
    if not (math.isfinite(record.samprate) and record.samprate > 0):
        raise RecordError(f"of {channel} has no sampling rate")
    return Segment(channel, record.starttime, record.samprate, record.np_datasamples.copy())


def encode_records(segment: Segment, record_bytes: int = 4096) -> list[bytes]:
    """miniSEED 3 without loss: Steim2 for counts that fit it, floats otherwise."""
    record = pymseed.MS3Record(reclen=record_bytes)
    record.sourceid = pymseed.nslc2sourceid(*segment.channel.split("."))
    record.starttime = segment.start_ns
    record.samprate = segment.sampling_rate_hz
    samples = segment.samples
    if samples.dtype.kind == "i" and np.abs(samples, dtype=np.float64).max() < 2**28:
        record.encoding, sample_type, dtype = pymseed.DataEncoding.STEIM2, "i", "int32"
    elif samples.dtype == np.float32:
        record.encoding, sample_type, dtype = pymseed.DataEncoding.FLOAT32, "f", "float32"
    else:
        record.encoding, sample_type, dtype = pymseed.DataEncoding.FLOAT64, "d", "float64"
    return list(record.generate(np.ascontiguousarray(samples, dtype=dtype), sample_type))
