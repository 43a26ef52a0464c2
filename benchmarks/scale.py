"""Run the full default study on surveys of growing size, and print its time and peak memory.

    python benchmarks/scale.py [GB ...] [--stacks N] [--wells N] [--workers N]

A size is that of all the stacks together. The first row, a tiny survey, shows the cost of calibration and the
report. The temporary folder needs five times the largest size, or more with fewer stacks.
"""

import argparse
import tempfile
from pathlib import Path

from measuring import LITHOSCOPE, line, machine, run, table
from surveys import AXIS, TRACE_BYTES, side_for, write_survey


def measured(gigabytes: float, stacks: int, wells: int, options: list[str]) -> list[str]:
    side = side_for(gigabytes, stacks)
    with tempfile.TemporaryDirectory() as scratch:
        cost = run([*LITHOSCOPE, "run", write_survey(Path(scratch), side, stacks, wells=wells), *options])
        volumes = [path.stat().st_size for path in Path(scratch, "out").glob("*.sgy")]
    return [
        f"{stacks * side**2 * TRACE_BYTES / 1e9:.2g} GB",
        f"{stacks} × {side**2:,} × {AXIS.count}",
        f"{len(volumes)} volumes, {sum(volumes) / 1e9:.1f} GB",
        f"{cost.wall:.0f} s",
        f"{cost.cpu:.0f} s",
        f"{cost.memory / 1e6:.0f} MB",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sizes", nargs="*", type=float, default=[1, 10], metavar="GB")
    parser.add_argument("--stacks", type=int, default=6, help="the number of angle stacks; 6 by default")
    parser.add_argument("--wells", type=int, default=4, help="the number of wells; 4 by default")
    parser.add_argument("--workers", help="run on a local cluster; the memory is then its largest process's")
    given = parser.parse_args()
    options = ["--workers", given.workers] if given.workers else []
    print(machine(), end="\n\n")
    print(table(["Input", "Stacks × traces × samples", "Output", "Time", "CPU time", "Peak memory"], []))
    measured(0, given.stacks, given.wells, [])  # This compiles the study's kernels, if no earlier run has.
    for size in (0, *given.sizes):
        print(line(measured(size, given.stacks, given.wells, options)), flush=True)


if __name__ == "__main__":
    main()
