"""Score the default study on synthetic fields with ordinary flaws.

    python benchmarks/flawed_fields.py fields [NAME ...] [--seed N] [--velocity]
    python benchmarks/flawed_fields.py flaws [NAME ...] [--seed N]
    python benchmarks/flawed_fields.py write FOLDER fields|flaws

``fields`` have other rocks and other mixtures of flaws. ``flaws`` puts each flaw alone on one earth. ``write``
leaves them as folders that ``practice_field.py`` scores, with any release. Scores are between the horizons, and
more than three traces from any well.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from synthetic_fields import print_scores, truth_of

from lithoscope import formats
from lithoscope.study.demo import write_field
from lithoscope.synthetic import Field, Flaws, make_field

ALL = Flaws.ordinary()
FIELDS = {
    "channels": ({}, ALL),
    "patches, charged block": ({"architecture": "patches"}, replace(ALL, charged_block=True, moveout=0.006)),
    "gas, tuff and marl": (
        {"gas_column": 0.03, "oil_column": 0.04, "beds": ("tuff", "marl")},
        replace(ALL, multiples=0.6, shadows=0.1, fault_throw=0.012),
    ),
    "hard sand, heavy oil": (
        {"architecture": "patches", "sand_porosity": 0.26, "oil_api": 24, "heterogeneity": 1.4},
        replace(ALL, shadows=0.3, footprint=0.12, missing_shear=0.6),
    ),
    "sheets, lossy": (
        {"architecture": "sheets", "shale_porosity": 0.2, "frequency": 40},
        replace(ALL, absorption=0.02, checkshot_shift=0.008, velocity_trend=0.14, multiples=0.2),
    ),
    "noisy, two stacks": (
        {"signal_to_noise": 2, "angles": (12, 32), "frequency": 28, "bed_thickness": 0.036},
        replace(ALL, washouts=10, cycle_skips=12, charged_block=True, layering=0.015),
    ),
}
EARTH = Flaws(layering=ALL.layering, fault_throw=ALL.fault_throw)
GROUPS = {
    "none": (),
    "logs": ("washouts", "cycle_skips", "log_noise", "sonic_drift", "missing_shear", "checkshot_shift"),
    "moveout": ("moveout",),
    "shadows and footprint": ("shadows", "footprint"),
    "multiples": ("multiples",),
    "absorption": ("absorption",),
    "velocity trend": ("velocity_trend",),
    "wells on the best spots": ("best_spots",),
    "all": tuple(vars(ALL)),
}
FLAWS = {
    name: ({"architecture": "patches"}, replace(EARTH, **{key: getattr(ALL, key) for key in keys}))
    for name, keys in GROUPS.items()
}
SETS = {"fields": FIELDS, "flaws": FLAWS}


def drilled_field(kind: str, name: str, seed: int) -> Field:
    """The first field of its kind, from ``seed`` on, whose wells meet every facies."""
    options, flaws = SETS[kind][name]
    seed = 100 * seed + (list(FIELDS).index(name) if kind == "fields" else 50)
    while True:
        field = make_field(seed, shape=(32, 44), wells=5, flaws=flaws, **options)
        logged = np.concatenate([well.logs["FACIES"] for well in field.wells])
        if all((logged == code).sum() > 80 for code in field.names):
            return field
        seed += 10_000


def write(folder: Path, field: Field) -> None:
    write_field(field, folder)
    formats.write_segy(folder / "interval_velocity.sgy", field.velocity)
    np.savez(folder / "truth.npz", **truth_of(field))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=[*SETS, "write"])
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seed", type=int, default=1, help="the defaults were chosen on seed 0")
    parser.add_argument("--velocity", action="store_true", help="give the study the seismic velocities")
    options = parser.parse_args()
    if options.kind == "write":
        folder, kind = options.names
        for name in SETS[kind]:
            write(Path(folder, name), drilled_field(kind, name, options.seed))
        return
    for number, name in enumerate(options.names or SETS[options.kind]):
        field = drilled_field(options.kind, name, options.seed)
        print_scores(name, field, first=not number, velocity=options.velocity)


if __name__ == "__main__":
    main()
