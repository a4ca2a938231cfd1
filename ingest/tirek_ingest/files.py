"""Waveform files to a record."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path

from tirek_ident.building.description import Building
from tirek_ident.errors import RecordError
from tirek_ident.record import Record
from tirek_ident.results.notice import Notice
from tirek_ingest.assembly import assemble
from tirek_ingest.formats import smc
from tirek_ingest.formats.refusals import CompanionError
from tirek_ingest.mseed import Damage, Packet, split_records
from tirek_ingest.sources import list_files, open_sources

FilePath = str | PathLike[str]


def read_record(building: Building, paths: FilePath | Iterable[FilePath]) -> Record:
    """Reads miniSEED files as one record, in SI units. Damaged parts are named in its warnings."""
    segments, others = [], []
    for path, _ in list_files(paths):
        for source in open_sources(path):
            if smc.FIRST_LINE.match(source.content[:80].decode("latin-1")):
                with suppress(CompanionError):
                    segments += smc.read(source.content.decode("latin-1").replace("\r", ""))
            elif source.is_named:
                others.append(path)
    packets, warnings = read_packets(others)
    record = assemble(building, [*segments, *(packet.segment for packet in packets)])
    return replace(record, warnings=(*warnings, *record.warnings))


def read_packets(paths: FilePath | Iterable[FilePath]) -> tuple[list[Packet], list[Notice]]:
    packets: list[Packet] = []
    warnings = []
    for path in [paths] if isinstance(paths, str | PathLike) else paths:
        try:
            parts = list(split_records(Path(path).read_bytes()))
        except OSError as error:
            raise RecordError(f"{path}: {error.strerror}.") from error
        damage = [part for part in parts if isinstance(part, Damage)]
        if len(damage) == len(parts):
            cause = damage[0].reason if damage else "it is empty"
            raise RecordError(f"{path} holds no miniSEED samples: {cause}.")
        if damage:
            lost_bytes = sum(len(part.content) for part in damage)
            message = f"{lost_bytes} bytes of {Path(path).name} were set aside: {damage[0].reason}."
            warnings.append(Notice(code="damaged_file", message=message))
        packets += [part for part in parts if isinstance(part, Packet)]
    return packets, warnings
