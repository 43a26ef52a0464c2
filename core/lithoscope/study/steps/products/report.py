"""Thickness checked at the wells, and the table of bodies."""

import numpy as np

from lithoscope import properties
from lithoscope.arrays import Array
from lithoscope.data import TimeAxis
from lithoscope.plots.properties import Picture
from lithoscope.properties import Body, ErrorCorrelation
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.maps import BODY_HEADINGS, body_row
from lithoscope.study.report import Chapter


@record
class FaciesGroup:
    name: str
    members: list[str]
    others: list[str]
    velocity: float
    correlation: ErrorCorrelation


def report_wells(
    study: Study, chapter: Chapter, group: FaciesGroup, wells: dict[str, Array]
) -> dict[str, dict[str, float]]:
    """Each well's logged thickness beside its range, over the part of the zone that has labels."""
    interval, rows = study.like.axis.interval, {}
    for name, (chance, there, _) in wells.items():
        axis = TimeAxis(0.0, interval, len(chance))
        found = properties.net_thickness(
            np.nan_to_num(chance), axis, velocity=group.velocity, correlation=group.correlation
        )
        rows[name] = {"logged": float(np.nansum(there) * group.velocity * interval / 2)}
        rows[name] |= {key: float(getattr(found, key)) for key in ("p90", "p50", "p10")}
    if rows:
        chapter.table(
            ["Well, as in the facies validation", "Logged (m)", "P90", "P50", "P10"],
            [[name, *(f"{metres:.0f}" for metres in row.values())] for name, row in rows.items()],
        )
    missed = sum(not row["p90"] - 0.01 <= row["logged"] <= row["p10"] + 0.01 for row in rows.values())
    if missed > max(1, len(rows) / 2):
        study.report.warn(
            f"The thickness of {group.name} lies outside its P90 to P10 in {missed} of {len(rows)} wells, where "
            "one in five is expected. Take the range as too narrow."
        )
    return rows


def report_bodies(
    chapter: Chapter, bodies: tuple[Body, ...], outline: Array, threshold: float
) -> list[Picture]:
    if not bodies:
        chapter.text(f"No sample has a probability of {threshold:.0%} or more, so there are no bodies.")
        return []
    chapter.text(
        f"The largest bodies of samples with a probability of {threshold:.0%} or more. Net volume is weighted by "
        "probability. Bodies join and part with that threshold, and seismic cannot see a thin seal between two."
    )
    chapter.table(BODY_HEADINGS, map(body_row, bodies))
    names = [str(body.number) for body in bodies]
    return [
        Picture(
            "The largest body at each place",
            "body",
            np.where(outline <= len(bodies), outline, np.nan),
            names=names,
        )
    ]
