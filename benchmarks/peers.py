"""Run each peer beside Lithoscope on the same data, check that they agree, and print the table of ratios.

    python benchmarks/peers.py [NAME ...]

It needs the `benchmarks` extra, a POSIX system, and 7 GB in the temporary folder.
"""

import argparse
import os
import sys
import tempfile
import warnings
from pathlib import Path

for variable in (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
):  # The peers get every core too.
    os.environ.pop(variable, None)

from contests import CONTESTS, Result  # noqa: E402
from measuring import LITHOSCOPE, line, machine, run, table  # noqa: E402


def cells(result: Result) -> list[str]:
    rates = [amount / cost.wall for amount, cost in (result.peer, result.ours)]
    per_cpu = [amount / cost.cpu for amount, cost in (result.peer, result.ours)]
    return [
        result.work,
        result.peer_name,
        *(f"{figure(rate)} {result.unit}/s" for rate in rates),
        f"**{figure(rates[1] / rates[0])} ×**",
        f"{figure(per_cpu[1] / per_cpu[0])} ×",
        result.agreement,
    ]


def figure(value: float) -> str:
    """To two significant digits."""
    if value >= 1e6:
        return f"{figure(value / 1e6)} M"
    return f"{float(f'{value:.2g}'):,.0f}" if value >= 9.95 else f"{value:#.2g}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(CONTESTS)}; all by default"
    )
    names = parser.parse_args().names or list(CONTESTS)
    if unknown := set(names) - set(CONTESTS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    print(machine("SciPy", "scikit-learn", "segyio", "PyLops", "bruges"), end="\n\n")
    print(table(["Work", "Peer", "Its rate", "Our rate", "Ratio", "By CPU time", "Agreement"], []))
    warnings.simplefilter("ignore", FutureWarning)
    results = []
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            for result in CONTESTS[name](Path(scratch)):
                results.append(result)
                print(line(cells(result)), flush=True)
    print("", *(result.remark for result in results if result.remark), sep="\n")
    start = min(run([*LITHOSCOPE, "--help"]) for _ in range(5))
    print(f"`lithoscope --help` answers in {start.wall:.2f} s ({start.cpu:.2f} s of CPU).")
    if wrong := [result.work for result in results if not result.agrees]:
        sys.exit(f"The answers disagree: {'; '.join(wrong)}.")


if __name__ == "__main__":
    main()
