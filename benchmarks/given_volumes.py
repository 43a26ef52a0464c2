"""Score studies that start from someone else's volumes, on the fields of ``flawed_fields.py``.

    python benchmarks/given_volumes.py [FIELD ...] [--start NAME ...] [--seed N]

``impedances`` and ``relative`` come from a plain damped least-squares inversion, and ``repaired`` from a Bayesian one
of repaired stacks. Both have wavelets and low frequencies from all the wells, as a contractor's would. ``avo`` is the
intercept and gradient of balanced stacks. Scores are between the horizons, and more than three traces
from any well.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from flawed_fields import FIELDS, drilled_field
from practice_field import score_volumes
from scipy.ndimage import gaussian_filter1d
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from synthetic_fields import truth_of

from lithoscope import avo, gathers, inversion, modelling, run_study, ties
from lithoscope.data import ArrayVolume
from lithoscope.synthetic import Field

STARTS = ("stacks", "impedances", "repaired", "relative", "avo")
SPREADS, BED = np.array([0.08, 0.08, 0.03]), 0.006


def contractors_volumes(field: Field) -> dict[str, dict[str, ArrayVolume]]:
    tied = ties.tie_to_stacks(field.wells, field.stacks, horizons=field.horizons)
    axis, geometry, calibration = tied.stacks.axis, tied.stacks.geometry, tied.calibration
    low = inversion.fit_inversion(tied, field.horizons, stepout=0).model.background
    start = low.at(geometry.inline, geometry.crossline, axis.times).swapaxes(0, 1).reshape(len(geometry), -1)
    data = np.nan_to_num(tied.stacks.stream(np.arange(len(geometry))))
    slope = np.gradient(np.eye(axis.count), axis=1)
    weights = avo.linear.log_contrast_weights(calibration.angles, float(np.median(field.rock.vpvs)))
    forward = np.vstack(
        [
            np.kron(row, modelling.convolve(slope, wavelet, axis.interval).T)
            for row, wavelet in zip(weights, calibration.wavelets, strict=True)
        ]
    )
    prior = np.kron(np.diag(SPREADS**2), np.exp(-np.abs(axis.times[:, None] - axis.times) / BED))
    noise = np.diag(np.repeat(2 * calibration.noise.mean(axis=1), axis.count))
    gain = np.linalg.solve(forward @ prior @ forward.T + noise, forward @ prior)
    found = start + (data.swapaxes(0, 1).reshape(len(geometry), -1) - start @ forward.T) @ gain
    ai, vpvs, _ = np.exp(found.reshape(len(geometry), 3, -1)).swapaxes(0, 1)
    filters = ties.balancing_filters(calibration, 48)
    balanced = [
        [np.convolve(trace, taps, "same") for trace in s] for s, taps in zip(data, filters, strict=True)
    ]
    terms = avo.fit_two_term(np.moveaxis(balanced, 0, -1), calibration.angles)
    swings = [each - gaussian_filter1d(each, 0.03 / axis.interval) for each in (ai, vpvs)]
    cubes = {
        "impedances": {"ai": ai / 1e3, "vpvs": vpvs},
        "relative": {"ai": swings[0], "vpvs": 100 * swings[1]},
        "avo": {"intercept": terms.intercept, "gradient": terms.gradient},
    }
    repaired = gathers.repair_stacks(field.stacks, field.horizons)
    tied = ties.tie_to_stacks(field.wells, repaired, horizons=field.horizons)
    better = inversion.fit_inversion(tied, field.horizons).volumes()
    cubes["repaired"] = {"ai": better["ai"].traces / 1e3, "vpvs": better["vpvs"].traces}
    return {
        start: {kind: ArrayVolume(traces, axis, geometry, kind) for kind, traces in volumes.items()}
        for start, volumes in cubes.items()
    }


def as_they_are(field: Field, volumes: dict[str, ArrayVolume], truth: dict[str, np.ndarray]) -> str:
    """Their errors, and the accuracy of a quadratic classifier that learns from their crossplot at the wells."""
    cubes, scored = {kind: volume.to_numpy() for kind, volume in volumes.items()}, truth["scored"]
    like, drilled = volumes["ai"], np.zeros(scored.shape, dtype=bool)
    for inline, crossline in (well.lines for well in field.wells):
        drilled[like.geometry.inlines == inline, like.geometry.crosslines == crossline] = True
    top, base = (horizon.times[..., None] for horizon in field.horizons)
    drilled &= (like.axis.times > top) & (like.axis.times < base)
    points = np.log(np.stack(list(cubes.values()), axis=-1))
    classifier = QuadraticDiscriminantAnalysis().fit(points[drilled], field.facies[drilled])
    errors = (
        f"{k}_error {np.sqrt(np.mean((cube / truth[k] - 1)[scored] ** 2)):.3f}" for k, cube in cubes.items()
    )
    return f"accuracy {classifier.score(points[scored], field.facies[scored]):.3f}, {', '.join(errors)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fields", nargs="*")
    parser.add_argument("--start", nargs="*", choices=STARTS, default=STARTS)
    parser.add_argument("--seed", type=int, default=1, help="the defaults were chosen on seed 0")
    options = parser.parse_args()
    for name in options.fields or FIELDS:
        field = drilled_field("fields", name, options.seed)
        truth, volumes = truth_of(field), contractors_volumes(field)
        for start in ("impedances", "repaired"):
            print(f"{name}, {start} as they are:", as_they_are(field, volumes[start], truth))
        for start in options.start:
            settings = {"stacks": field.stacks} if start == "stacks" else {"volumes": volumes[start]}
            settings |= {"wells": field.wells, "horizons": field.horizons}
            with tempfile.TemporaryDirectory() as scratch:
                settings |= {"facies": {"curve": "FACIES", "names": field.names}, "output": scratch}
                facies = run_study(settings, figures=False).report["facies"]
                row = score_volumes(Path(scratch), truth, facies["names"])
            row["blind_accuracy"] = facies["validation"]["accuracy"]
            print(f"{name}, from {start}:", ", ".join(f"{k} {v:.3f}" for k, v in row.items()), flush=True)


if __name__ == "__main__":
    main()
