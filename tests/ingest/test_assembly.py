from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.ingest.stations import BASE, CLINIC, COUNTS_PER_M_S2, ROOF, START_NS, counts
from tirek_ident.errors import RecordError
from tirek_ingest.assembly import assemble
from tirek_ingest.segment import Segment

COUNTS = counts(600)


def piece(first, stop, channel=ROOF, rate_hz=100.0, late_ns=0):
    return Segment(channel, START_NS + round(first * 1e9 / rate_hz) + late_ns, rate_hz, COUNTS[first:stop])


@given(st.sets(st.integers(1, 599), max_size=12), st.sampled_from([30.2, 100.0, 256.0]), st.data())
def test_any_split_order_and_repetition_assembles_alike(cuts, rate_hz, data):
    edges = [0, *sorted(cuts), 600]
    overlaps = data.draw(st.lists(st.tuples(st.integers(0, 299), st.integers(300, 600)), max_size=3))
    pieces = [piece(first, stop, rate_hz=rate_hz) for first, stop in [*pairwise(edges), *overlaps]]
    pieces += data.draw(st.lists(st.sampled_from(pieces), max_size=5))
    (trace,) = assemble(CLINIC, data.draw(st.permutations(pieces))).traces
    assert (trace.start_ns, trace.sampling_rate_hz) == (START_NS, rate_hz)
    np.testing.assert_allclose(trace.samples, COUNTS / COUNTS_PER_M_S2, rtol=1e-15)


def test_packets_that_contradict_each_other_assemble_alike_in_either_order():
    pieces = [piece(0, 100), Segment(ROOF, START_NS, 100.0, counts(100, seed=1))]
    forwards, backwards = (assemble(CLINIC, order).traces[0] for order in (pieces, pieces[::-1]))
    np.testing.assert_array_equal(forwards.samples, backwards.samples)


def test_a_gap_is_left_empty_and_jitter_makes_none():
    (trace,) = assemble(CLINIC, [piece(0, 100), piece(100, 200, late_ns=3_000_000), piece(250, 300)]).traces
    assert list(np.flatnonzero(np.isnan(trace.samples))) == list(range(200, 250))


@given(st.integers(1000, 5_990_000_000))
def test_neighbouring_spans_share_no_sample_and_miss_none(cut_ns):
    spans = pairwise([START_NS, START_NS + cut_ns, START_NS + 10**10])
    halves = [assemble(CLINIC, [piece(0, 600)], span).traces for span in spans]
    samples = np.concatenate([trace.samples for traces in halves for trace in traces])
    np.testing.assert_allclose(samples, COUNTS / COUNTS_PER_M_S2, rtol=1e-15)


def test_what_is_left_out_is_named():
    record = assemble(CLINIC, [piece(0, 500), piece(500, 600, rate_hz=50.0), piece(0, 9, "XX.ELSE..HNZ")])
    assert len(record.traces[0].samples) == 500
    assert [(notice.code, notice.channel) for notice in record.warnings] == [
        ("rate_changed", ROOF),
        ("unknown_channel", "XX.ELSE..HNZ"),
    ]


def test_data_of_another_building_are_refused():
    with pytest.raises(RecordError, match=rf"XX\.ELSE\.\.HNZ, but building clinic-3 has {BASE}"):
        assemble(CLINIC, [piece(0, 9, "XX.ELSE..HNZ")])


def test_data_years_apart_are_refused_before_memory_runs_out():
    with pytest.raises(RecordError, match="one period at a time"):
        assemble(CLINIC, [piece(0, 9), piece(0, 9, late_ns=10**17)])
