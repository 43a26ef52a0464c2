"""Blocks, threads, trace order and chains of operations."""

import pickle
import threading

import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import correlate

from lithoscope import engine
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.data.traces import without_mutes
from lithoscope.engine import Execution
from lithoscope.engine.blocks import Blocks
from lithoscope.engine.execution import stream
from lithoscope.engine.mutes import mark_mutes
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.errors import InputError
from lithoscope.formats import open_volume, write_segy
from lithoscope.formats.segy import reader
from lithoscope.study import run_study

WEIGHTS = np.arange(1.0, 10).reshape(3, 3, 1)
CHAIN = [
    OperationCall("lopsided", ["a"], prefix="first_"),
    OperationCall("gated", ["first_sum"], {"gain": 2}),
    OperationCall("lopsided", ["scaled"]),
]


class Collected:
    def __init__(self, like):
        self.traces, self.visits = {}, np.zeros(len(like.geometry), int)
        self.shape = (len(like.geometry), like.axis.count)

    def write(self, rows, traces):
        self.visits[rows] += 1
        for name, each in traces.items():
            self.traces.setdefault(name, np.zeros(self.shape))[rows] = each


def some(volume, rows):
    geometry = Geometry(volume.geometry.inline[rows], volume.geometry.crossline[rows])
    return ArrayVolume(volume.traces[rows], volume.axis, geometry, volume.name)


def samples(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


@pytest.mark.parametrize(("size", "threads"), [(1, 1), (7, 4), (30, 2), (1000, 3)])
@pytest.mark.parametrize("order", ["sorted", "shuffled", "presumed"])
def test_a_chain_with_lateral_reach_equals_the_whole_cube_filtered(
    noise, size, threads, order, tmp_path, monkeypatch
):
    whole, random = noise(), np.random.default_rng(1)
    live = random.random((9, 11, 1)) > 0.15
    rows = np.flatnonzero(live)
    rows = random.permutation(rows) if order == "shuffled" else rows
    volume = some(whole, rows)
    if order == "presumed":
        monkeypatch.setattr(reader, "_QUICKLY_SCANNED", 0)
        write_segy(tmp_path / "a.sgy", volume)
        volume = reader.presumed(open_volume(tmp_path / "a.sgy"))
        assert volume.is_presumed
    first = live * correlate(live * whole.traces.reshape(9, 11, -1), WEIGHTS, mode="constant")
    second = correlate(2 * first, WEIGHTS, mode="constant")
    sink = Collected(volume)
    stream(Pipeline({"a": volume}, CHAIN), ["first_sum", "sum", "lines"], sink, Execution(threads, size))
    assert (sink.visits == 1).all()
    assert np.array_equal(sink.traces["first_sum"], first.reshape(99, -1)[rows])
    assert np.array_equal(sink.traces["sum"], second.reshape(99, -1)[rows])
    assert np.array_equal(sink.traces["lines"][:, 0], whole.geometry.inline[rows])


def test_a_study_does_not_depend_on_blocks_threads_or_trace_order(finished_study, study_folder, field):
    random, orders = np.random.default_rng(0), []
    for stack in field.stacks.values():
        orders.append(random.permutation(len(stack.geometry)))
        shuffled = some(stack, orders[-1])
        lines = Geometry(shuffled.geometry.inline, shuffled.geometry.crossline, stack.geometry.transform)
        write_segy(study_folder / f"{stack.name}.sgy", ArrayVolume(shuffled.traces, stack.axis, lines))
    run_study(study_folder / "study.toml", execution=Execution(threads=4, block_traces=37))
    for path in (finished_study / "out").glob("*.sgy"):
        expected, found = samples(path)[orders[0]], samples(study_folder / "out" / path.name)
        if path.stem == "facies":
            assert np.mean(found != expected) < 1e-3
        else:
            assert np.abs(found - expected).max() <= 1e-3 * np.abs(expected).max(), path.name


@given(
    st.lists(st.tuples(st.sampled_from([0.0, -0.0, 1.0, np.nan]), st.integers(1, 9)), min_size=1, max_size=9)
)
def test_compiled_mutes_equal_the_plain_ones(runs):
    trace = np.repeat(*zip(*runs, strict=True)).astype(np.float32)
    traces = np.array([trace, trace[::-1]])
    assert np.array_equal(mark_mutes(traces.copy()), without_mutes(traces), equal_nan=True)


def test_traces_strewn_thinly_make_no_empty_tiles():
    diagonal = Geometry(np.arange(5000), np.arange(5000))
    blocks = Blocks(diagonal, 100, reach=1)
    assert (
        len(blocks) == 5000 // 4 + 5000 // 25 - 5000 // 100
    )  # Tiles of 4 by 25, whose edges meet every 100.
    tiles = [blocks.rows(number) for number in range(len(blocks))]
    assert all(0 < len(rows) <= 100 for rows in tiles)
    assert np.array_equal(np.sort(np.concatenate(tiles)), np.arange(5000))


def test_only_what_a_result_needs_is_read(noise):
    unread = noise(seed=1)
    unread.traces = None
    pipeline = Pipeline(
        {"a": noise(), "b": unread}, [OperationCall("gated", ["a"]), OperationCall("lopsided", ["b"])]
    )
    assert np.array_equal(pipeline.compute(np.array([3]), ["scaled"])["scaled"], noise().traces[[3]])
    assert pipeline.label("scaled").sources == {"a": "noise 0"}


def test_a_branch_drops_an_operation_and_all_that_needs_it(noise):
    trunk = Pipeline({"a": noise()}, CHAIN)
    branch = trunk.branch(OperationCall("gated", ["a"], {"gain": 3}), without=["gated"])
    assert list(branch.outputs) == ["first_sum", "scaled", "lines"]
    assert np.array_equal(branch.compute(np.arange(99), ["scaled"])["scaled"], 3 * noise().traces)
    assert "sum" in trunk.outputs


def test_a_pipeline_can_be_sent_to_another_process(noise):
    pipeline, rows = Pipeline({"a": noise()}, CHAIN), np.arange(20, 40)
    copy = pickle.loads(pickle.dumps(pipeline))
    assert np.array_equal(copy.compute(rows, ["sum"])["sum"], pipeline.compute(rows, ["sum"])["sum"])


def test_compute_takes_rows_in_any_order_and_shape(noise):
    volume = noise()
    found = engine.compute("gated", [volume], rows=[[5, -1], [2, 5]])["scaled"]
    assert np.array_equal(found, volume.read([[5, -1], [2, 5]]), equal_nan=True)
    with pytest.raises(InputError, match="has the rows 0 to 98"):
        engine.compute("gated", [volume], rows=[99])


def test_stacks_are_matched_by_position_and_time(tmp_path):
    """Two stacks of one linear AVO, of which the far has other traces, order, times and interval."""

    def stack(angle, inlines, axis, order):
        inline, crossline = (
            each.ravel()[::order] for each in np.meshgrid(inlines, range(1, 5), indexing="ij")
        )
        wave = 2 + np.sin(2 * np.pi * 12 * axis.times)
        traces = (inline[:, None] + crossline[:, None] * np.sin(np.radians(angle)) ** 2) * wave
        return ArrayVolume(traces, axis, Geometry(inline, crossline), f"at {angle}"), wave

    near, wave = stack(5, range(1, 7), TimeAxis(1.0, 0.004, 100), 1)
    far, _ = stack(30, range(3, 10), TimeAxis(1.101, 0.002, 300), -1)
    outcome = engine.run(
        "avo", [near, far], tmp_path, angles=[5, 30], undefined=-9, execution=Execution(2, 5)
    )
    gradient = samples(tmp_path / "gradient.sgy")
    assert gradient[8:, 40:] == pytest.approx(near.geometry.crossline[8:, None] * wave[40:], abs=0.1)
    assert (gradient[:8] == -9).all() and (gradient[:, :26] == -9).all()
    said = " ".join(outcome.notes)
    assert "lacks 8 of the 24 traces" in said and "12 traces of at 30 are not in" in said
    assert "was put on the times of" in said
    assert f"gradient is undefined at {8 * 100 + 16 * 26:,} of 2,400" in said


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda v: ArrayVolume(v.traces, TimeAxis(3.0, 0.004, 20), v.geometry), "do not overlap in time"),
        (
            lambda v: ArrayVolume(v.traces, v.axis, Geometry(v.geometry.inline + 50, v.geometry.crossline)),
            "do not overlap",
        ),
        (lambda v: some(v, [0, 1, 1]), "several traces at one position"),
    ],
)
def test_stacks_that_cannot_be_matched_are_refused(noise, spoil, message, tmp_path):
    with pytest.raises(InputError, match=message):
        engine.run("avo", [noise(), spoil(noise())], tmp_path / "out", angles=[5, 30])
    assert not (tmp_path / "out").exists()


def test_progress_counts_up_and_can_cancel(noise, tmp_path):
    seen = []
    engine.run(
        "gated", [noise()], tmp_path / "a", execution=Execution(2, 10, lambda *both: seen.append(both))
    )
    assert seen == sorted(seen) and seen[0] == (10, 99) and seen[-1] == (99, 99)

    def cancel(done, total):
        if done > 20:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        engine.run("gated", [noise()], tmp_path / "b", execution=Execution(2, 10, cancel))
    assert not (tmp_path / "b").exists()
    assert not any(thread.name == "lithoscope" for thread in threading.enumerate())


def test_an_error_in_any_block_ends_the_run(noise, tmp_path):
    volume = noise()
    volume.traces = volume.traces[:50]
    with pytest.raises(IndexError):
        engine.run("gated", [volume], tmp_path / "out", execution=Execution(3, 5))
    assert not (tmp_path / "out").exists()


def test_a_file_that_only_seems_sorted_gives_the_right_result(noise, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "_QUICKLY_SCANNED", 0)
    whole, rows = noise(40, 400, 4), np.arange(16000)
    rows[[4150, 9000]] = 9000, 4150
    write_segy(tmp_path / "a.sgy", some(whole, rows))
    assert reader.presumed(open_volume(tmp_path / "a.sgy")).is_presumed
    engine.run("lopsided", [tmp_path / "a.sgy"], tmp_path / "out", execution=Execution(block_traces=900))
    expected = correlate(whole.traces.reshape(40, 400, 4), WEIGHTS, mode="constant").reshape(-1, 4)
    assert np.array_equal(samples(tmp_path / "out/sum.sgy"), expected[rows])


def test_a_sorted_file_is_read_once_and_in_bounded_memory(long_cube, tmp_path, monkeypatch):
    import tracemalloc

    read, fill = [], reader.SegyVolume._fill
    engine.run("gated", [long_cube], tmp_path / "out", outputs=["scaled"])
    monkeypatch.setattr(
        reader.SegyVolume, "_fill", lambda *given: (read.append(given[-1].size), fill(*given))
    )
    monkeypatch.setattr("lithoscope.engine.threads.keep_freed_memory", lambda: None)
    tracemalloc.start()
    try:
        engine.run("gated", [long_cube], tmp_path / "out", outputs=["scaled"], execution=Execution(2, 50))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 1 < sum(read) / long_cube.stat().st_size < 1.05
    assert peak < long_cube.stat().st_size / 8
