from contextlib import suppress

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.ingest.stations import BASE, CLINIC, COUNTS_PER_M_S2, ROOF, START_NS, counts, written_by_obspy
from tirek_ident import load_building
from tirek_ident.errors import RecordError
from tirek_ingest import read_record
from tirek_ingest.files import read_packets

CONTENT = written_by_obspy(counts(1000))


def test_files_in_any_order_make_one_record_in_si_units(tmp_path):
    samples = counts(2000)
    (tmp_path / "a").write_bytes(written_by_obspy(samples[700:], start_ns=START_NS + 7 * 10**9))
    (tmp_path / "b").write_bytes(written_by_obspy(samples[:700]) + written_by_obspy(-samples, BASE))
    record = read_record(CLINIC, [tmp_path / "a", str(tmp_path / "b")])
    base, roof = record.traces
    assert not record.warnings
    np.testing.assert_allclose(roof.samples, samples / COUNTS_PER_M_S2)
    np.testing.assert_allclose(base.samples, -roof.samples)


def test_a_file_cut_short_gives_its_whole_records_and_a_warning(tmp_path):
    (tmp_path / "cut.mseed").write_bytes(CONTENT[:1100])
    record = read_record(CLINIC, tmp_path / "cut.mseed")
    assert "76 bytes of cut.mseed" in record.warnings[0].message
    (tmp_path / "whole.mseed").write_bytes(CONTENT[:1024])
    expected = obspy.read(tmp_path / "whole.mseed")[0].data
    np.testing.assert_allclose(record.traces[0].samples, expected / COUNTS_PER_M_S2)


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "No such file"), (b"", "empty"), (b"time,x\n0,1\n" * 50, "not miniSEED")]
)
def test_a_useless_file_is_refused_by_name(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "data.txt").write_bytes(content)
    with pytest.raises(RecordError, match=rf"data\.txt.*{cause}"):
        read_record(CLINIC, tmp_path / "data.txt")


@settings(max_examples=150)
@given(place=st.integers(0, 63), byte=st.integers(0, 255))
def test_a_damaged_header_gives_a_record_or_a_clear_error(tmp_path_factory, place, byte):
    path = tmp_path_factory.getbasetemp() / "damaged.mseed"
    path.write_bytes(CONTENT[:place] + bytes([byte]) + CONTENT[place + 1 :])
    with suppress(RecordError):
        assert ROOF in [trace.channel for trace in read_record(CLINIC, path).traces]


def test_real_records_read_as_obspy_reads_them(real_records):
    folder = real_records / "palisaden"
    building, path = load_building(folder / "building.toml"), min(folder.glob("*.mseed"))
    expected = {trace.id: trace for trace in obspy.read(path)}
    assert not read_packets(path)[1]
    for trace in read_record(building, path).traces:
        assert trace.start_ns == expected[trace.channel].stats.starttime.ns
        scale = building.channel(trace.channel).si_per_count
        np.testing.assert_allclose(trace.samples, expected.pop(trace.channel).data * scale, rtol=1e-6)
    assert not expected
