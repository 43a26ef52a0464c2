"""Score the default facies classifier, and two variants of it, on synthetic fields of many kinds.

    python benchmarks/synthetic_fields.py [FIELD ...] [--seed N]

Scores are between the horizons and more than three traces from any well.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from lithoscope import formats, statistics
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.study import run_study
from lithoscope.study.demo import write_field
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
MODELS = {
    "Quadratic discriminant": lambda model: replace(model, window=None, weights=(0.0, 1.0)),
    "Default": lambda model: model,
    "With `lateral_traces = 1`": lambda model: replace(model, lateral=1),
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


def scores(field: Field) -> np.ndarray:
    """Accuracy, Brier score and calibration error of each of ``MODELS``, all from one default study."""
    with tempfile.TemporaryDirectory() as scratch:
        run_study(write_field(field, Path(scratch)))
        model = formats.read_model(Path(scratch, "out/models/classifier.json"), statistics.FaciesModel)
        volumes = {name: formats.open_volume(Path(scratch, f"out/{name}.sgy")) for name in ("ai", "vpvs")}
        scored = scored_samples(field).reshape(len(volumes["ai"].geometry), -1)
        truth = np.searchsorted(list(field.names), field.facies.reshape(scored.shape)[scored])
        rows = []
        for variant in MODELS.values():
            pipeline = Pipeline(
                volumes, [OperationCall("classify", list(volumes), {"model": variant(model)})]
            )
            results = pipeline.compute(np.arange(len(scored)), [f"probability_{n}" for n in model.names])
            each = statistics.score(np.column_stack([p[scored] for p in results.values()]), truth)
            rows.append([each.accuracy, each.brier, each.calibration_error])
    return np.array(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fields", nargs="*", default=list(FIELDS), metavar="FIELD", help="; ".join(FIELDS))
    parser.add_argument("--seed", type=int, default=1, help="the defaults were chosen on seed 0")
    options = parser.parse_args()
    print("Accuracy, Brier score and calibration error\n")
    print(f"| Field | {' | '.join(MODELS)} |\n|{'---|' * (len(MODELS) + 1)}")
    table = []

    def show(name: str, row: np.ndarray) -> None:
        print(f"| {name} | {' | '.join(', '.join(f'{x:.3f}' for x in cell) for cell in row)} |", flush=True)

    for name in options.fields:
        table.append(scores(drilled_field(name, options.seed)))
        show(name, table[-1])
    show("mean", np.mean(table, axis=0))


if __name__ == "__main__":
    main()
