"""Score the default study on clean synthetic fields of many kinds, with evenly spread wells.

    python benchmarks/synthetic_fields.py [FIELD ...] [--seed N]

Scores are between the horizons and more than three traces from any well.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from practice_field import score_volumes

from lithoscope.study import run_study
from lithoscope.synthetic import Field, make_field

FIELDS = {
    "channels": {},
    "thin beds": {"architecture": "patches", "bed_thickness": 0.012},
    "thick beds": {"architecture": "patches", "bed_thickness": 0.045},
    "noisy": {"signal_to_noise": 1.2},
    "gas, tuff and marl": {"gas_column": 0.035, "oil_column": 0.04, "beds": ("tuff", "marl"), "wells": 5},
    "heavy oil, hard sand": {
        "architecture": "patches",
        "oil_api": 17,
        "sand_porosity": 0.25,
        "heterogeneity": 1.6,
    },
    "sheets, poor ties": {"architecture": "sheets", "checkshot_error": 0.003, "shale_porosity": 0.2},
    "low frequency, 2 ms": {
        "architecture": "patches",
        "frequency": 22,
        "interval": 0.002,
        "angles": (12, 30),
    },
    "one well": {"wells": 1},
    "two wells": {"architecture": "patches", "wells": 2},
    "twelve wells": {"architecture": "patches", "wells": 12, "bed_thickness": 0.02},
}


def drilled_field(name: str, seed: int) -> Field:
    """The first field of its kind, from ``seed`` on, whose wells meet every facies."""
    while True:
        field = make_field(seed * 100 + list(FIELDS).index(name), shape=(32, 44), **FIELDS[name])
        logged = np.concatenate([well.logs["FACIES"] for well in field.wells])
        if all((logged == code).sum() > 20 for code in field.names):
            return field
        seed += 1000


def scored_samples(field: Field) -> np.ndarray:
    top, base = field.horizons
    times = next(iter(field.stacks.values())).axis.times
    apart = [np.hypot(top.inlines[:, None] - w.lines[0], top.crosslines - w.lines[1]) for w in field.wells]
    return (
        (times >= top.times[..., None])
        & (times < base.times[..., None])
        & (np.min(apart, axis=0) > 3)[..., None]
    )


def truth_of(field: Field) -> dict[str, np.ndarray]:
    dry = field.beyond_fault & ~(field.saturation[field.beyond_fault] < 1).any()
    elastic = {"ai": field.rock.ai / 1e3, "vpvs": field.rock.vpvs}
    return {"facies": field.facies, "scored": scored_samples(field), "dry_block": dry, **elastic}


def print_scores(name: str, field: Field, *, first: bool, velocity: bool = False) -> None:
    """A row of a Markdown table, after its headings if it is the ``first``."""
    settings = {"stacks": field.stacks, "wells": field.wells, "horizons": field.horizons}
    settings |= {"velocity": {"path": field.velocity, "kind": "interval"}} if velocity else {}
    with tempfile.TemporaryDirectory() as scratch:
        facies = {"curve": "FACIES", "names": field.names}
        result = run_study({**settings, "facies": facies, "output": scratch}, figures=False)
        row = score_volumes(Path(scratch), truth_of(field), result.report["facies"]["names"])
    if first:
        print(f"| Field | {' | '.join(row)} |\n|{'---|' * (len(row) + 1)}")
    print(f"| {name} | {' | '.join(f'{value:.3f}' for value in row.values())} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fields", nargs="*", default=list(FIELDS), metavar="FIELD", help="; ".join(FIELDS))
    parser.add_argument("--seed", type=int, default=1, help="the defaults were chosen on seed 0")
    options = parser.parse_args()
    for number, name in enumerate(options.fields):
        print_scores(name, drilled_field(name, options.seed), first=not number)


if __name__ == "__main__":
    main()
