"""Writes maps of thickness and depth, and connected bodies."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Geometry, Horizon, Volume
from lithoscope.formats.destination import Destination, Label
from lithoscope.formats.spreadsheet import write_columns, write_csv
from lithoscope.formats.staging import file_name
from lithoscope.properties import Body, ConnectedBodies, NetThickness
from lithoscope.prospects import DepthModel

CONVENTION = "P90 is the low case and P10 the high: there is a 90% chance of at least the P90 thickness."
BODY_HEADINGS = (
    "Body",
    "Gross rock volume (million m³)",
    "Net rock volume (million m³)",
    "Area (km²)",
    "Crest inline",
    "Crest crossline",
    "Crest (ms)",
    "Base (ms)",
    "Meets the edge",
)

_THICKNESS_HEADINGS = ("mean_m", "p90_low_m", "p50_m", "p10_high_m", "chance_of_{:g}_m_or_more", "gross_m")


def write_map(path: Path, geometry: Geometry, columns: Mapping[str, Array]) -> None:
    """A table with a row for each trace: its position, and its value in each column."""
    position = {"inline": geometry.inline, "crossline": geometry.crossline}
    if geometry.transform is not None:
        x, y = geometry.coordinates_at(geometry.inline, geometry.crossline)
        position |= {"x": x.round(2), "y": y.round(2)}
    write_columns(
        path, position | {name: np.round(values.astype(float), 4) for name, values in columns.items()}
    )


def write_depth_map(path: Path, geometry: Geometry, horizon: Horizon, model: DepthModel) -> None:
    """A horizon's time, its depth below sea level and the error of that, at each trace."""
    where = geometry.inline, geometry.crossline, horizon.at(geometry.inline, geometry.crossline)
    depths = {"tvdss_m": model.depth(*where).round(2), "std_m": model.std(*where).round(2)}
    write_map(path, geometry, {"twt_ms": where[2] * 1e3, **depths})


def write_thickness(
    destination: Destination, name: str, geometry: Geometry, maps: NetThickness, cutoff: float
) -> None:
    columns = {
        heading.format(cutoff): getattr(maps, field.name)
        for heading, field in zip(_THICKNESS_HEADINGS, fields(maps), strict=True)
    }
    write_map(destination.file(f"thickness_{file_name(name)}.csv"), geometry, columns)


def body_row(body: Body) -> list[object]:
    sizes = (float(f"{size / 1e6:.4g}") for size in (body.gross_volume, body.net_volume, body.area))
    times = (round(time * 1e3, 2) for time in (body.crest[2], body.base))
    return [body.number, *sizes, *body.crest[:2], *times, "yes" if body.open else "no"]


def write_bodies(
    destination: Destination, name: str, like: Volume, found: ConnectedBodies, history: str
) -> Array:
    """Write the bodies' table and a volume of their numbers. Gives the largest one's number at each trace."""
    write_csv(destination.file(f"bodies_{file_name(name)}.csv"), BODY_HEADINGS, map(body_row, found.bodies))
    label = Label(f"bodies_{name}", colours="facies", history=(history,))
    sink, outline = destination.volumes([label], like), np.full(len(like.geometry), np.nan, dtype=np.float32)
    for inline in like.geometry.inlines:
        rows, numbers = found.numbers(inline)
        order = np.argsort(rows)
        sink.write(rows[order], {label.name: numbers[order]})
        outline[rows] = np.fmin.reduce(np.where(numbers > 0, numbers, np.nan), axis=1)
    return outline
