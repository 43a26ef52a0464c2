"""The volumes of a group: their chapter, their keys in the report, and their table."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple
from functools import partial
from typing import Any

from lithoscope.data import Facies
from lithoscope.data.cautions import Gravity
from lithoscope.formats.spreadsheet import write_csv
from lithoscope.formats.staging import file_name
from lithoscope.plots.prospects import TITLES, volume_ranges
from lithoscope.prospects import Range, Volumes, Volumetrics
from lithoscope.study.context import Study
from lithoscope.study.report_units import three_cases
from lithoscope.study.steps.products.groups import FaciesGroup
from lithoscope.study.steps.products.reservoir import Sourced

_KEYS = {
    "gross_rock": "gross_rock_volume_m3",
    "net_rock": "net_rock_volume_m3",
    "net_rock_if_charged": "net_rock_volume_if_charged_m3",
    "pore": "pore_volume_m3",
    "hydrocarbon_pore": "hydrocarbon_pore_volume_m3",
    "in_place": "in_place_sm3",
}
_PROPERTIES = {
    "velocity": "Velocity, m/s",
    "porosity": "Porosity",
    "water_saturation": "Water saturation",
    "formation_volume_factor": "Formation volume factor",
}
_FIELD_UNITS = {
    "oil": (6.2898e-6, "million stock-tank barrels"),
    "gas": (35.3147e-9, "billion standard cubic feet"),
}
_CASES = ("P90", "P50", "P10")
_MOST_LISTED = 24
_MUCH_UNDEFINED, _MUCH_OUTSIDE = 0.02, 0.3


def report_volumes(
    study: Study, group: FaciesGroup, found: Volumetrics, sources: Mapping[str, Sourced]
) -> dict[str, Any]:
    """Write the table and the chapter, and give the keys for ``report.json``."""
    write_csv(
        study.written.destination.file(f"volumes_{file_name(group.name)}.csv"),
        ["kind", "name", "chance_of_charge", "volume", "p90_low", "p50", "p10_high", "mean"],
        (
            [kind, name, round(volumes.charge, 3), _KEYS[key], *(float(f"{v:.4g}") for v in astuple(each))]
            for kind, name, volumes in _areas(found)
            for key, each in _ranges(volumes).items()
        ),
    )
    low, middle, high = millions(found.survey.net_rock)
    study.report.summary.append(
        f"The net rock volume of {group.name} is {middle} million m³. From P90 to P10 it is "
        f"{low} to {high} million m³."
    )
    if found.undefined > _MUCH_UNDEFINED:
        study.report.warn(
            f"{found.undefined:.0%} of the interval has no facies probabilities, and the volumes leave it out.",
            gravity=Gravity.SERIOUS,
            advice="Take the volumes as too small, and check the mutes and the horizons.",
        )
    if group.is_pay and found.outside > _MUCH_OUTSIDE:
        study.report.warn(
            f"{found.outside:.0%} of the expected {group.name} lies outside the interval of its volumes and its map. "
            "To count it, set the top and the base in [products].",
            gravity=Gravity.SERIOUS,
        )
    _chapter(study, group, found, sources)
    return _keyed(found.survey) | {
        **_in_field_units(group, found.survey),
        "properties": {name: {**vars(value), "source": source} for name, (value, source) in sources.items()},
        "errors": {
            "bias": group.errors.scale,
            "correlation_m": group.errors.range,
        },
        "compartments": {name: _keyed(volumes) for name, volumes in found.compartments.items()},
        "polygons": {name: _keyed(volumes) for name, volumes in found.polygons.items()},
        "body_volumes": {number: _keyed(volumes) for number, volumes in found.bodies.items()},
    }


def _in_field_units(group: FaciesGroup, survey: Volumes) -> dict[str, Any]:
    if not survey.in_place:
        return {}
    factor, unit = _FIELD_UNITS[str(Facies(group.members[0]).fluid)]
    cases = {case: getattr(survey.in_place, case) * factor for case in ("p90", "p50", "p10")}
    return {"in_place_in_field_units": {**cases, "unit": unit}}


def _areas(found: Volumetrics) -> Iterator[tuple[str, str, Volumes]]:
    yield "survey", "survey", found.survey
    if len(found.compartments) > 1:
        yield from (("compartment", name, volumes) for name, volumes in found.compartments.items())
    yield from (("polygon", name, volumes) for name, volumes in found.polygons.items())
    yield from (("body", f"body {number}", volumes) for number, volumes in found.bodies.items())


def _ranges(volumes: Volumes) -> dict[str, Range]:
    return {key: getattr(volumes, key) for key in _KEYS if getattr(volumes, key)}


def _keyed(volumes: Volumes) -> dict[str, Any]:
    ranges = {_KEYS[key]: each for key, each in _ranges(volumes).items()}
    return {key: {"p90": each.p90, "p50": each.p50, "p10": each.p10} for key, each in ranges.items()} | {
        "means": {key: each.mean for key, each in ranges.items()},
        "chance_of_charge": volumes.charge,
        "tornado": {
            "of": _KEYS[volumes.last[0]],
            "sources": {source: {"p90": low, "p10": high} for source, (low, high) in volumes.tornado.items()},
        },
    }


def millions(volumes: Range, factor: float = 1e-6) -> list[str]:
    return three_cases(vars(volumes), factor)


def _chapter(study: Study, group: FaciesGroup, found: Volumetrics, sources: Mapping[str, Sourced]) -> None:
    chapter, survey = study.report.chapter(f"Volumes: {group.name}", 76), found.survey
    chapter.text(
        "There is a 90% chance of at least the P90, and a 10% chance of at least the P10. The ranges allow for "
        "errors that persist from trace to trace, for a bias that all traces share, and for the properties below. "
        + (
            "Each compartment is charged or dry as a whole, and gross rock is that above the contact."
            if group.fill.axis
            else "Gross rock is that of the whole interval."
        )
    )
    if group.is_pay and not group.is_risked and not group.fill.drilled.all():
        chapter.text(
            "The chance that an undrilled compartment is dry was not judged, and is not in these ranges."
        )
    chapter.table(
        ["The whole survey", *(f"{case} (10⁶ m³)" for case in _CASES)],
        [[TITLES[key], *millions(each)] for key, each in _ranges(survey).items() if key in TITLES],
    )
    if survey.in_place:
        factor, unit = _FIELD_UNITS[str(Facies(group.members[0]).fluid)]
        low, middle, high = millions(survey.in_place, factor)
        chapter.text(f"In place, that is {middle} {unit}, from {low} to {high}.")
    chapter.table(
        ["Property", "Value", "Standard deviation", "From"],
        [
            [_PROPERTIES[name], f"{float(f'{each.value:.3g}'):g}", f"{float(f'{each.std:.2g}'):g}", source]
            for name, (each, source) in sources.items()
        ],
    )
    if parts := list(_areas(found))[1 : _MOST_LISTED + 1]:
        last = survey.last[0]
        keys = list(dict.fromkeys(["net_rock", last]))
        chapter.text(
            "The P90s and P10s of the parts do not add up to the survey's. The CSV file has every volume of each."
        )
        chapter.table(
            [
                "Area",
                *["Chance of charge"] * group.is_risked,
                *(f"{TITLES[key]}, {case} (10⁶ m³)" for key in keys for case in _CASES),
            ],
            [
                [
                    name,
                    *[f"{volumes.charge:.0%}"] * group.is_risked,
                    *(cell for key in keys for cell in millions(getattr(volumes, key))),
                ]
                for _, name, volumes in parts
            ],
        )
    if survey.tornado:
        chapter.figure(
            partial(volume_ranges, found),
            f"Left: net rock from P90 to P10, with the P50. Right: the range that each source of error gives "
            f"alone. The one that matters most is {next(iter(survey.tornado))}.",
        )
