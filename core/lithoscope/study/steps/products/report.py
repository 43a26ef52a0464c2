"""Thickness checked at the wells, and the tables of locations and bodies."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

import numpy as np

from lithoscope import properties
from lithoscope.arrays import Array
from lithoscope.data import Geometry, TimeAxis
from lithoscope.data.cautions import Gravity
from lithoscope.plots.properties import Picture
from lithoscope.properties import Body
from lithoscope.prospects import Location
from lithoscope.study.context import Study
from lithoscope.study.front_page import chance_in_brief
from lithoscope.study.maps import BODY_HEADINGS, body_row
from lithoscope.study.report import Chapter
from lithoscope.study.steps.products.groups import FaciesGroup


def report_wells(
    study: Study, chapter: Chapter, group: FaciesGroup, cutoff: float
) -> dict[str, dict[str, float]]:
    """Each well's logged thickness beside its range, over the part of the zone that has labels."""
    interval, rows = study.like.axis.interval, {}
    for name, well in group.wells.items():
        chance, there, axis = well.chance, well.there, TimeAxis(0.0, interval, len(well.chance))
        found = properties.net_thickness(
            np.nan_to_num(chance),
            axis,
            velocity=group.velocity,
            cutoff=cutoff,
            correlation=group.errors.vertical,
        )
        rows[name] = {"logged": float(np.nansum(there) * group.velocity * interval / 2)}
        rows[name] |= {key: float(getattr(found, key)) for key in ("p90", "p50", "p10", "chance")}
    if rows:
        chapter.table(
            [
                "Well, as in the facies validation",
                "Logged (m)",
                "P90 (m)",
                "P50 (m)",
                "P10 (m)",
                f"Chance of {cutoff:g} m or more",
            ],
            [
                [name, *(chance_in_brief(v) if key == "chance" else f"{v:.0f}" for key, v in row.items())]
                for name, row in rows.items()
            ],
        )
    missed = len(rows) - wells_within(rows)
    if missed > max(1, len(rows) / 2):
        study.report.warn(
            f"The thickness of {group.name} lies outside its P90 to P10 in {missed} of {len(rows)} wells, where "
            "one in five is expected. Take the range as too narrow.",
            gravity=Gravity.SERIOUS,
        )
    return rows


def wells_within(rows: dict[str, dict[str, float]]) -> int:
    return sum(row["p90"] - 0.01 <= row["logged"] <= row["p10"] + 0.01 for row in rows.values())


def report_locations(
    chapter: Chapter, group: FaciesGroup, found: Sequence[Location], cutoff: float, geometry: Geometry
) -> list[dict[str, Any]]:
    compartments = group.fill.compartments
    names = [compartments.names[compartments.at(each.inline, each.crossline)] for each in found]
    places = [
        dict(zip("xy", map(float, geometry.coordinates_at(at.inline, at.crossline)), strict=True))
        if geometry.transform is not None
        else {}
        for at in found
    ]
    if found:
        chapter.text(
            f"The best locations for a vertical well, by the chance of {cutoff:g} m or more and then by thickness. "
            "The command lithoscope prognosis gives the tops and facies of any of them, or of a planned track."
        )
        chapter.table(
            [
                "Rank",
                "Inline",
                "Crossline",
                *map(str.upper, places[0]),
                "Compartment",
                "Chance",
                "P90 (m)",
                "P50 (m)",
                "P10 (m)",
            ],
            [
                [
                    rank,
                    at.inline,
                    at.crossline,
                    *(f"{value:.0f}" for value in place.values()),
                    name,
                    chance_in_brief(at.chance),
                    *(f"{metres:.0f}" for metres in astuple(at.pay)[:3]),
                ]
                for rank, (at, name, place) in enumerate(zip(found, names, places, strict=True), 1)
            ],
        )
    return [
        {
            "inline": at.inline,
            "crossline": at.crossline,
            **place,
            "compartment": name,
            "chance": at.chance,
            "thickness_m": vars(at.pay),
        }
        for at, name, place in zip(found, names, places, strict=True)
    ]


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
