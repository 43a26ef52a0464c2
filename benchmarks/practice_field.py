"""Run the study of a field that has a truth.npz, and score its volumes.

    python benchmarks/practice_field.py FOLDER [--velocity]

The folder is copied first, so it may be read-only. --velocity adds its interval_velocity.sgy to the study.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import segyio


def score_volumes(out: Path, truth: Mapping[str, np.ndarray], names: Mapping[str, str]) -> dict[str, float]:
    """``pay_ratio`` is expected over true pay, and ``dry_block_pay`` the part of that in a block that has none."""
    scored = truth["scored"].astype(bool)

    def cube(name: str) -> np.ndarray:
        return segyio.tools.cube(str(out / f"{name}.sgy"))

    facies, predicted = truth["facies"][scored], cube("facies")[scored]
    chances = np.column_stack([cube(f"probability_{name}")[scored] for name in names.values()])
    occurs = facies[:, None] == np.array([int(code) for code in names])
    confidence, right = chances.max(axis=1), occurs[np.arange(len(facies)), chances.argmax(axis=1)]
    bins = np.minimum((confidence * 10).astype(int), 9)
    pay = {int(code): name for code, name in names.items() if name in ("oil_sand", "gas_sand")}
    expected, true = (
        sum(cube(f"probability_{name}") for name in pay.values()),
        np.isin(truth["facies"], list(pay)).sum(),
    )
    result = {
        "accuracy": np.mean(predicted == facies),
        "brier": ((chances - occurs) ** 2).sum(axis=1).mean(),
        "calibration_error": np.abs(np.bincount(bins, confidence - right)).sum() / len(facies),
        "pay_ratio": expected.sum() / true,
        "dry_block_pay": expected[truth["dry_block"].astype(bool)].sum() / true
        if "dry_block" in truth
        else 0,
    }
    for name in ("ai", "vpvs"):
        found, real, std = cube(name)[scored], truth[name][scored], cube(f"{name}_std")[scored]
        result[f"{name}_error"] = np.sqrt(np.mean((found / real - 1) ** 2))
        result[f"{name}_coverage"] = np.mean(np.abs(found - real) < 1.645 * std)
    return {key: round(float(value), 4) for key, value in result.items()}


def main(source: str, *options: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for file in Path(source).glob("*.*"):
            shutil.copyfile(file, folder / file.name)
        if "--velocity" in options:
            with (folder / "study.toml").open("a") as study:
                study.write('\n[velocity]\npath = "interval_velocity.sgy"\nkind = "interval"\n')
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "lithoscope", "run", folder / "study.toml"], check=True)
        seconds = round(time.perf_counter() - start, 1)
        names = tomllib.loads((folder / "study.toml").read_text())["facies"]["names"]
        scores = score_volumes(folder / "out", np.load(folder / "truth.npz"), names)
        print(json.dumps({"seconds": seconds, **scores}, indent=2))


if __name__ == "__main__":
    main(*sys.argv[1:])
