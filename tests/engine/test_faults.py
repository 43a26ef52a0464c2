"""Real faults in mid-run. None leaves a file that looks finished, or harms an earlier result."""

import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest

from lithoscope import engine
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.engine import Execution
from lithoscope.engine.fingerprint import fingerprint
from lithoscope.engine.pipeline import Pipeline
from lithoscope.errors import InputError
from lithoscope.formats import open_volume, write_segy
from lithoscope.formats.gathers import Gathers

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits and permissions")


def is_whole(gate, gain):
    rows = np.arange(10_000)
    return np.array_equal(
        open_volume(gate.out / "scaled.sgy").read(rows), gain * open_volume(gate.cube).read(rows)
    )


@pytest.fixture
def earlier(gate, noise, listing):
    """The content of the gate's output folder after a small run that finished."""
    engine.run("gated", [noise()], gate.out)
    return listing(gate.out)


@pytest.fixture
def killed(gate, earlier):
    """The gate, after a run with a gain of 2 was killed half-way."""
    gate.halted("--gain", "2").kill()
    gate.finish(gate.processes[-1])
    gate.open()
    return gate


@posix
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM", "SIGINT"])
def test_a_stopped_run_harms_nothing_and_resumes(gate, earlier, listing, name):
    # A shell starts background jobs, and so perhaps these tests, with Ctrl-C ignored.
    process = gate.halted("--gain", "2", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    process.send_signal(getattr(signal, name))
    gate.open()
    code, said = gate.finish(process)
    assert code != 0
    assert ("finished blocks are kept" in said) == (name == "SIGINT")
    assert earlier.items() <= listing(gate.out).items()
    assert sorted(path.name for path in gate.out.rglob("*.sgy")) == ["lines.sgy", "scaled.sgy"]

    code, said = gate.run("--gain", "2")
    assert code == 0 and "Resumed an interrupted run" in said
    assert gate.computed()[1].sum() < 10_000
    assert is_whole(gate, 2)
    assert listing(gate.out).keys() == earlier.keys()


def test_other_settings_are_not_resumed(killed, cli):
    words = ["gated", "--volume", killed.cube, "--out", killed.out]
    for options in (["--gain", 3], ["--gain", 2, "--undefined", -1], ["--gain", 2, "--only", "scaled"]):
        refused = cli(*words, *options, "--resume")
        assert refused.exit_code == 1 and "had other settings" in refused.output
    assert any(killed.out.glob(".*/*/progress.json"))
    assert "started afresh" in cli(*words, "--gain", 3).output
    assert is_whole(killed, 3)


def test_restart_ignores_the_finished_blocks(killed, cli):
    (killed.folder / "log").unlink()
    assert cli("gated", "--volume", killed.cube, "--out", killed.out, "--gain", 2, "--restart").exit_code == 0
    assert killed.computed()[1].sum() == 10_000


@pytest.mark.parametrize("damage", ["progress.json", "0.partial"])
def test_a_damaged_checkpoint_is_not_used(killed, damage):
    os.truncate(next(killed.out.glob(f".*/*/{damage}")), 100)
    engine.run("gated", [killed.cube], killed.out, parameters={"gain": 2.0})
    assert is_whole(killed, 2)


@pytest.fixture
def interrupt(monkeypatch):
    """An execution that stops as Ctrl-C would after some blocks, in a run that is then worth resuming."""
    monkeypatch.setattr("lithoscope.formats.destination._WORTH_RESUMING", 0)

    def stop(done, total):
        if done >= 30:
            raise KeyboardInterrupt

    return Execution(block_traces=10, progress=stop)


@posix
def test_a_changed_input_is_not_resumed_even_with_its_old_date(noise, tmp_path, interrupt):
    write_segy(cube := tmp_path / "a.sgy", noise())
    with pytest.raises(KeyboardInterrupt):
        engine.run("gated", [cube], tmp_path / "out", execution=interrupt)
    before = cube.stat()
    write_segy(cube, noise(seed=1))
    os.utime(cube, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(InputError, match="had other inputs"):
        engine.run("gated", [cube], tmp_path / "out", execution=Execution(resume=True))


def test_a_resumed_run_keeps_its_tiles_and_its_counts(noise, tmp_path, interrupt, listing):
    volume = noise()
    volume.traces[::7, :5] = 0
    write_segy(cube := tmp_path / "a.sgy", volume)
    for operation in ("gated", "lopsided"):
        whole = engine.run(operation, [cube], tmp_path / "whole")
        with pytest.raises(KeyboardInterrupt):
            engine.run(operation, [cube], tmp_path / "out", execution=interrupt)
        resumed = engine.run(operation, [cube], tmp_path / "out", execution=Execution(block_traces=33))
        assert resumed.notes[:-1] == whole.notes and resumed.notes[-1].startswith("Resumed")
    assert listing(tmp_path / "out") == listing(tmp_path / "whole")


def test_stacks_made_from_gathers_are_known_again(tmp_path):
    positions = Geometry(np.ones(120, int), np.repeat([1, 2, 3], 40))
    write_segy(path := tmp_path / "a.sgy", ArrayVolume(np.ones((120, 9)), TimeAxis(0.0, 0.004, 9), positions))
    records = np.memmap(path, ">i4", offset=3600, shape=(120, 69))
    records[:, 9] = np.arange(120) % 40
    records.flush()

    def inputs(last_angle, read=False):
        (stack,) = Gathers(open_volume(path)).stacks([(5, last_angle)]).values()
        if read:
            stack.read([0, 1])
        return fingerprint(Pipeline({"near": stack}), ["near"], 0.0)["inputs"]

    assert inputs(15) == inputs(15, read=True) != inputs(20)


def test_a_study_resumes_with_the_models_that_it_learns_again(study_folder, finished_study, interrupt):
    from lithoscope.study import run_study

    with pytest.raises(KeyboardInterrupt):
        run_study(study_folder / "study.toml", execution=interrupt)
    assert not list((study_folder / "out").glob("[!.]*"))
    result = run_study(study_folder / "study.toml", execution=Execution(resume=True))
    assert result.notes[0].startswith("Resumed")
    found, expected = (
        open_volume(f / "out/ai.sgy").read(np.arange(252)) for f in (study_folder, finished_study)
    )
    assert found == pytest.approx(expected, rel=1e-4)


def test_a_second_run_on_a_folder_is_refused_and_the_first_ends_well(gate, cli):
    first = gate.halted("--gain", "2")
    second = cli("gated", "--volume", gate.cube, "--out", gate.out)
    assert second.exit_code == 1 and "Another run is writing" in second.output
    gate.open()
    assert gate.finish(first)[0] == 0
    assert is_whole(gate, 2)


def test_an_input_cut_short_before_or_during_the_run(gate, earlier, listing, tmp_path):
    gate.cube = shutil.copy(gate.cube, tmp_path / "copy.sgy")
    process = gate.halted()
    os.truncate(gate.cube, 35_000_001)
    gate.open()
    code, said = gate.finish(process)
    assert code == 1 and "copy.sgy changed while it was being read" in said
    code, said = gate.run()
    assert code == 1 and "copy.sgy is cut short" in said
    assert listing(gate.out) == earlier
    os.truncate(gate.cube, 0)


@posix
def test_a_limit_on_the_size_of_files(gate, earlier, listing):
    import resource

    code, said = gate.run(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20)))
    assert code == 1 and "File too large. Make room" in said
    assert listing(gate.out) == earlier


_ON_A_SMALL_DISK = """
import sys
from pathlib import Path
from lithoscope import engine
from lithoscope.errors import InputError
from lithoscope.formats.destination import Folder
from lithoscope.formats.staging import whole_file

out, small, large = map(Path, sys.argv[1:])
listing = lambda: {path: path.is_file() and path.read_bytes() for path in out.rglob("*")}
engine.run("gated", [small], out)
before = listing()

def report():
    with Folder(out) as folder:
        folder.file("scaled.sgy").write_text("a small file that fits")
        folder.file("report.html").write_bytes(bytes(2_000_000))

def model():
    with whole_file(out / "lines.sgy") as staged:
        staged.write_bytes(bytes(2_000_000))

for attempt in (lambda: engine.run("gated", [large], out), report, model):
    try:
        attempt()
    except InputError as error:
        print(error)
    assert listing() == before
"""


def test_a_full_disk(noise, long_cube, tmp_path):
    """The disk is 1 MB of memory, mounted where only the process under test sees it."""
    (disk := tmp_path / "disk").mkdir()
    mounted = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=1m none "$0" && exec "$@"', disk]
    if not shutil.which("unshare") or subprocess.run([*mounted, "true"], capture_output=True).returncode:
        pytest.skip("this system lets no process mount a disk of its own")
    write_segy(tmp_path / "small.sgy", noise())
    words = [sys.executable, "-c", _ON_A_SMALL_DISK, disk, tmp_path / "small.sgy", long_cube]
    result = subprocess.run([*mounted, *words], capture_output=True, text=True, timeout=180)
    assert result.returncode == 0, result.stderr
    assert result.stdout.lower().count("no space left") == 3
    assert "The results need 84.8 MB" in result.stdout


@posix
@pytest.mark.parametrize("inner", ["", "new"])
def test_a_read_only_folder(gate, earlier, listing, bound_by_permissions, inner):
    folder, gate.out = gate.out, gate.out / inner
    folder.chmod(0o555)
    code, said = gate.run(preexec_fn=bound_by_permissions)
    folder.chmod(0o755)
    assert (
        code == 1 and said == f"Error: Cannot write to {gate.out}: Permission denied. Choose another place.\n"
    )
    assert listing(folder) == earlier


@pytest.mark.parametrize("link", [None, os.link, pytest.param(os.symlink, marks=posix)])
def test_an_output_that_is_also_an_input(gate, earlier, listing, cli, tmp_path, link):
    source = gate.out / ".." / "out" / "scaled.sgy"
    if link:
        link(source, source := tmp_path / "other name.sgy")
    result = cli("gated", "--volume", source, "--out", gate.out)
    assert result.exit_code == 1 and "scaled.sgy is an input" in result.output
    with pytest.raises(InputError, match="is an input"):
        write_segy(gate.out / "scaled.sgy", open_volume(source))
    assert listing(gate.out) == earlier
