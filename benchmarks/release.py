"""Time whole studies beside an earlier release, and print the table of ratios.

    python benchmarks/release.py [NAME ...] [--commit COMMIT]

Run it in a clone, from which the release's source is taken. It needs 15 GB in the temporary folder.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measuring import LITHOSCOPE, Cost, line, machine, run, table
from surveys import SIX_SECONDS, TARGET, field, write_survey

from lithoscope.study.demo import write_field

Row = tuple[str, Cost, Cost]
Runner = Callable[..., Cost]
ROUNDS = 3
PRIORS = 'curve = "FACIES"\npriors = {{ oil_sand = {:.2f} }}'


def runner(source: Path) -> Runner:
    """Runs a study with the package in ``source``. Unless it is a ``rerun``, nothing is left of an earlier run."""

    def timed(study: Path, *, rerun: bool = False) -> Cost:
        if not rerun:
            shutil.rmtree(study.parent / "out", ignore_errors=True)
        os.sync()
        for stack in study.parent.glob("*.sgy"):  # So that each run finds them in the page cache.
            with stack.open("rb") as file:
                while file.read(1 << 24):
                    pass
        options = [] if rerun else ["--restart"]
        return run(["env", f"PYTHONPATH={source}", *LITHOSCOPE, "run", study, *options])

    return timed


def best(*runs: tuple[Runner, Path]) -> list[Cost]:
    """The quickest of each. They take turns, so that a slow spell of the machine does not fall on one alone."""
    rounds = [[timed(study) for timed, study in runs] for _ in range(ROUNDS)]
    return [min(costs) for costs in zip(*rounds, strict=True)]


def edited(study: Path, old: str, new: str) -> Path:
    (other := study.with_name("edited.toml")).write_text(study.read_text().replace(old, new))
    return other


def long_traces(scratch: Path, theirs: Runner, ours: Runner) -> Iterator[Row]:
    study = write_survey(scratch, 250, axis=SIX_SECONDS)
    extent = f"[extent]\ntimes_ms = [{TARGET.start * 1e3:g}, {TARGET.end * 1e3:g}]\n\n[horizons]"
    before, whole, target = best((theirs, study), (ours, study), (ours, edited(study, "[horizons]", extent)))
    yield "Three stacks of 62,500 six-second traces (1.2 GB), the default study", before, whole
    yield "The same with `times_ms` on the target of 600 ms", before, target


def further_gigabyte(scratch: Path, theirs: Runner, ours: Runner) -> Iterator[Row]:
    costs, sizes = [], []
    for side in (200, 500):
        study = write_survey(scratch, side, axis=TARGET)
        costs.append(best((theirs, study), (ours, study)))
        sizes.append(sum(path.stat().st_size for path in scratch.glob("*.sgy")) / 1e9)
    more = sizes[1] - sizes[0]
    before, now = (
        Cost((b.wall - a.wall) / more, (b.cpu - a.cpu) / more, b.memory) for a, b in zip(*costs, strict=True)
    )
    yield "Each further gigabyte, where the whole trace is target", before, now


def rerun(scratch: Path, theirs: Runner, ours: Runner) -> Iterator[Row]:
    study, again = write_field(field(), scratch), []
    before, now = best((theirs, study), (ours, study))
    yield "The demo", before, now
    for each in (theirs, ours):
        each(study)
        priors = (PRIORS.format(0.05 * (1 + number)) for number in range(ROUNDS))
        again.append(min(each(edited(study, 'curve = "FACIES"', text), rerun=True) for text in priors))
    yield "The demo again, after a change of facies priors", again[0], again[1]


CASES = {"long": long_traces, "gigabyte": further_gigabyte, "rerun": rerun}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(CASES)}; all by default")
    parser.add_argument("--commit", default="631a9bf", help="that of the release; by default the first")
    given, root = parser.parse_args(), Path(__file__).parents[1]
    if unknown := set(given.names) - set(CASES):
        parser.error(f"there is no benchmark {unknown.pop()}")
    print(machine(), end="\n\n")
    print(table(["Study", "Release", "Now", "Ratio", "By CPU time", "Peak memory"], []))
    with tempfile.TemporaryDirectory() as scratch:
        archive = subprocess.run(
            ["git", "archive", given.commit, "core"], cwd=root, capture_output=True, check=True
        )
        subprocess.run(["tar", "-x", "-C", scratch], input=archive.stdout, check=True)
        runners = runner(Path(scratch, "core")), runner(root / "core")
        for each in runners:  # This compiles the kernels, those for large files too.
            each(write_survey(Path(scratch, "warm"), 130, axis=SIX_SECONDS))
        for name in given.names or CASES:
            with tempfile.TemporaryDirectory() as folder:
                for work, before, now in CASES[name](Path(folder), *runners):
                    ratios = f"**{before.wall / now.wall:.1f} ×**", f"{before.cpu / now.cpu:.1f} ×"
                    times = f"{before.wall:.1f} s", f"{now.wall:.1f} s"
                    print(line([work, *times, *ratios, f"{now.memory / 1e6:.0f} MB"]), flush=True)


if __name__ == "__main__":
    main()
