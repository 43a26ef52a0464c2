"""Score volumes, charge and prognoses on small fields whose wells stand on the best spots.

    python benchmarks/volume_ranges.py [--fields 20] [--seed 1] [--keep FOLDER]

Each field has a fault, and no well beyond it. That block is dry in half of the fields and charged in the others.
Rocks and flaws vary from field to field, and every other pair has seismic velocities. The studies are the default
ones. Their results stay in ``--keep``, and are scored again from there. The defaults were chosen on seed 0.
"""

import argparse
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from flawed_fields import FIELDS

from lithoscope import formats, prospects, run_study
from lithoscope.data import Facies
from lithoscope.properties.bodies import area_of_bins
from lithoscope.synthetic import Field, make_field

SHAPE, WELLS, PLANNED_WELLS = (24, 32), 4, 12
SUCCESS = 12.0
"""Metres of pay. It lies between two whole numbers of samples, which the truth is made of."""
TOP_DEPTH = 1900.0
"""That of the first sample of every synthetic field."""


def numbered_field(seed: int, number: int) -> Field:
    """The first field of its kind whose wells meet every facies."""
    options, flaws = list(FIELDS.values())[number // 2 % len(FIELDS)]
    flaws = replace(flaws, charged_block=bool(number % 2))
    for attempt in range(100):
        field = make_field(
            1000 * seed + 500 + number + 100_000 * attempt, shape=SHAPE, wells=WELLS, flaws=flaws, **options
        )
        logged = np.concatenate([well.logs["FACIES"] for well in field.wells])
        if all((logged == code).sum() > 80 for code in field.names):
            return field
    raise ValueError("No field has every facies in its wells.")


def report_of(field: Field, folder: Path, velocity: bool) -> dict:
    if not (folder / "report.json").exists():
        settings = {
            "stacks": field.stacks,
            "wells": field.wells,
            "horizons": field.horizons,
            "output": folder,
        }
        settings |= {"velocity": {"path": field.velocity, "kind": "interval"}} if velocity else {}
        run_study({**settings, "facies": {"curve": "FACIES", "names": field.names}}, figures=False)
    return json.loads((folder / "report.json").read_text())


def true_pay(field: Field) -> np.ndarray:
    """In m, ``[inline, crossline]``."""
    pay = np.isin(field.facies, [code for code, name in field.names.items() if Facies(name).is_pay])
    return (pay * field.rock.vp).sum(axis=-1) * field.velocity.axis.interval / 2


def true_depth(field: Field, i: int, j: int, time: float) -> float:
    axis = field.velocity.axis
    bases = TOP_DEPTH + np.cumsum(field.rock.vp[i, j]) * axis.interval / 2
    return float(np.interp(time, axis.times + axis.interval, bases))


def holds(found: dict[str, float], truth: float, margin: float = 0.0) -> bool:
    return found["p90"] - margin <= truth <= found["p10"] + margin


def volume_scores(field: Field, report: dict) -> Iterator[tuple[str, float]]:
    geometry, pay = field.velocity.geometry, report["products"]["groups"]["pay"]
    volumes, net = true_pay(field) * area_of_bins(geometry), pay["net_rock_volume_m3"]
    yield "Survey: P90 to P10 holds the truth", holds(net, volumes.sum())
    yield "Survey: the truth is under P90", volumes.sum() < net["p90"]
    yield "Survey: P10 over P90", net["p10"] / net["p90"]
    yield "Survey: P50 over the truth", net["p50"] / volumes.sum()
    blocks = list(pay["compartments"].values())
    yield "The fault is found", len(blocks) == 2
    if len(blocks) == 2:
        drilled, beyond = volumes[~field.beyond_fault].sum(), volumes[field.beyond_fault].sum()
        kind, mean = "Charged" if beyond else "Dry", blocks[1]["means"]["net_rock_volume_m3"]
        yield "Drilled block: P90 to P10 holds the truth", holds(blocks[0]["net_rock_volume_m3"], drilled)
        yield f"{kind} block: P90 to P10 holds the truth", holds(blocks[1]["net_rock_volume_m3"], beyond)
        yield f"{kind} block: called charged", blocks[1]["chance_of_charge"] > 0.5
        whose = "its own" if beyond else "the survey's"
        yield f"{kind} block: expected over {whose} truth", mean / (beyond or drilled)


def prognosis_scores(field: Field, folder: Path) -> Iterator[tuple[str, float]]:
    """At vertical wells in random places, which the study never saw."""
    model = formats.read_model(folder / "models/prognosis.json", prospects.PrognosisModel)
    volumes = [formats.open_volume(folder / f"probability_{name}.sgy") for name in model.names]
    geometry, pay = volumes[0].geometry, true_pay(field)
    for i, j in np.random.default_rng(0).integers(SHAPE, size=(PLANNED_WELLS, 2)):
        found = model.along(
            prospects.Track.planned(geometry, lines=(geometry.inlines[i], geometry.crosslines[j])), volumes
        )
        tops = {top.name: top.tvdss for top in found.tops}
        for horizon in field.horizons:
            (shallow, middle, deep), truth = tops[horizon.name], true_depth(field, i, j, horizon.times[i, j])
            yield "Prognosis: a top's range holds the truth", shallow <= truth <= deep
            yield "Prognosis: a top's miss, m", abs(middle - truth)
        if pay[i, j] or found.pay.p10:
            yield "Prognosis: P90 to P10 of pay holds the truth", holds(vars(found.pay), pay[i, j], 0.01)
        chance = found.chance_of(SUCCESS)
        band = "under 20%" if chance < 0.2 else "20 to 80%" if chance < 0.8 else "over 80%"
        yield f"Prognosis: success, given a chance {band}", pay[i, j] >= SUCCESS
    maps = model.pay_maps(volumes, cutoff=SUCCESS)
    for best in prospects.best_locations(maps, geometry, 3, spacing=100, wells=model.wells):
        there = pay[best.inline - geometry.inlines[0], best.crossline - geometry.crosslines[0]]
        yield "The three best locations: stated chance", best.chance
        yield "The three best locations: success", there >= SUCCESS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fields", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path)
    options, scores = parser.parse_args(), defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for number in range(options.fields):
            field, folder = (
                numbered_field(options.seed, number),
                Path(options.keep or scratch, f"{options.seed}-{number}"),
            )
            report = report_of(field, folder, velocity=(number // 2 + number // 12) % 2 == 0)
            for name, value in (*volume_scores(field, report), *prognosis_scores(field, folder)):
                scores[name].append(value)
    print("| Score | Cases | Mean | Median |\n|---|---|---|---|")
    for name, values in sorted(scores.items()):
        print(
            f"| {name} | {len(values)} | {np.mean(values):.2f} | {np.median(np.array(values, float)):.2f} |"
        )


if __name__ == "__main__":
    main()
