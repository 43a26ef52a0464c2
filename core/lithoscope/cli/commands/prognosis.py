"""``lithoscope prognosis``."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lithoscope import formats, prospects
from lithoscope.cli.numbers import Finite
from lithoscope.cli.results import results_in
from lithoscope.cli.running import warn

if TYPE_CHECKING:
    from lithoscope.data import Volume

Table = tuple[Sequence[str], list[list[Any]]]


@click.command("prognosis")
@click.argument("study", metavar="STUDY.toml|RESULTS", type=click.Path(path_type=Path))
@click.option("--inline", type=Finite(), help="Inline of the wellhead.")
@click.option("--crossline", type=Finite(), help="Its crossline. On a 2D line, the CDP or trace number.")
@click.option("--x", type=Finite(), help="Easting of the wellhead, in place of line numbers.")
@click.option("--y", type=Finite(), help="Northing of the wellhead.")
@click.option(
    "--track", "--deviation", metavar="FILE", help="A planned survey or track. By default vertical."
)
@click.option(
    "--datum-elevation-m", type=Finite(-500, 9000), help="Height of the depth reference above sea level."
)
@click.option(
    "--pay-m",
    type=Finite(0, min_open=True),
    default=10.0,
    show_default=True,
    help="The least net pay that counts as a success.",
)
@click.option(
    "--rank", type=click.IntRange(1, 1000), help="List so many best locations.  [default: 10, with no well]"
)
@click.option(
    "--spacing-m",
    type=Finite(0),
    default=250.0,
    show_default=True,
    help="Their least distance from each other and from the wells.",
)
@click.option("--out", metavar="DIR", help="Also write the tables and a figure here.")
def command(
    study: Path, pay_m: float, rank: int | None, spacing_m: float, out: str | None, **well: Any
) -> None:
    """Give the prognosis of a planned well, or rank the best locations.

    With a position or a track it gives the tops and facies in depth with their ranges, and the chance of at
    least so much pay. With neither it ranks locations for a vertical well. It reads the results of a study.
    """
    from lithoscope.plots.prospects import prognosis_panels
    from lithoscope.study.finished import saved

    planned = any(value is not None for value in well.values())
    by_lines = well["inline"] is not None or well["crossline"] is not None
    if (well["x"] is None) != (well["y"] is None) or (by_lines and well["x"] is not None):
        raise click.UsageError("Give --inline and --crossline, or --x and --y.")
    notes: list[str] = []
    needs = "[facies] with a facies that holds oil or gas"
    model, opened = saved(study, "prognosis", prospects.PrognosisModel, needs, notes)
    volumes = [opened(f"probability_{name}") for name in model.names]
    warn(notes)

    tables: dict[str, Table] = {}
    if planned:
        found = model.along(_track(volumes[0], **well), volumes)
        warn(found.notes)
        tables |= _tables(found, pay_m)
    if rank or not planned:
        tables["locations"] = _ranked(model, volumes, rank or 10, pay_m, spacing_m)
    for headings, rows in tables.values():
        click.echo("\n".join(_aligned(headings, rows)) + "\n")
    click.echo(f"P90 is the low case and P10 the high. Depths have an 80% range. {model.validation}")
    if out:
        with results_in(out, well["track"]) as results:
            for name, (headings, rows) in tables.items():
                results.table(f"prognosis_{name}", headings, rows)
            if planned:
                depths = {"md_m": found.track.md, "tvdss_m": found.track.tvdss, "twt_ms": found.times * 1e3}
                chances = {
                    f"probability_{n}": p for n, p in zip(found.names, found.probabilities.T, strict=True)
                }
                results.columns(
                    "prognosis_log", {k: v.astype(float).round(3) for k, v in (depths | chances).items()}
                )
                results.figure("prognosis", prognosis_panels(found, pay_m))


def _track(
    like: "Volume",
    inline: float | None,
    crossline: float | None,
    x: float | None,
    y: float | None,
    track: str | None,
    datum_elevation_m: float | None,
) -> "prospects.Track":
    geometry = like.geometry
    if crossline is not None and inline is None and len(geometry.inlines) == 1:
        inline = float(geometry.inlines[0])
    if (inline is None) != (crossline is None):
        raise click.UsageError("Give both --inline and --crossline.")
    trajectory = formats.read_trajectory(track) if track else None
    if datum_elevation_m is None and (trajectory is None or trajectory.datum_elevation is None):
        warn(["Measured depths count from sea level. To count them from the rig, give --datum-elevation-m."])
    return prospects.Track.planned(
        geometry,
        lines=None if inline is None or crossline is None else (inline, crossline),
        head=None if x is None or y is None else (x, y),
        trajectory=trajectory,
        datum_elevation=datum_elevation_m,
    )


def _rounded(values: Iterable[float]) -> list[float]:
    return [round(value, 1) for value in values]


def _tables(found: "prospects.Prognosis", pay_m: float) -> dict[str, Table]:
    cases = [
        f"{kind} {case} (m)".replace("  ", " ")
        for kind in ("MD", "TVDSS")
        for case in ("shallow", "", "deep")
    ]
    return {
        "tops": (
            ["Top", *cases, "Chance"],
            [[top.name, *_rounded([*top.md, *top.tvdss]), round(top.chance, 2)] for top in found.tops],
        ),
        "facies": (
            [
                "Likeliest facies",
                "Top MD (m)",
                "Base MD (m)",
                "Top TVDSS (m)",
                "Base TVDSS (m)",
                "Range (m)",
                "Probability",
            ],
            [
                [i.facies, *_rounded([*i.md, *i.tvdss, i.margin]), round(i.probability, 2)]
                for i in found.intervals
            ],
        ),
        "pay": (
            ["Net pay", "P90 (m)", "P50 (m)", "P10 (m)", "Mean (m)", f"Chance of {pay_m:g} m or more"],
            [
                ["along the hole", *_rounded(astuple(found.pay)), round(found.chance_of(pay_m), 2)],
                ["vertical", *_rounded(astuple(found.vertical_pay)), ""],
            ],
        ),
    }


def _ranked(
    model: "prospects.PrognosisModel", volumes: list["Volume"], count: int, pay_m: float, spacing: float
) -> Table:
    geometry, compartments = volumes[0].geometry, model.fill.compartments
    maps = model.pay_maps(volumes, cutoff=pay_m)
    found = prospects.best_locations(maps, geometry, count, spacing=spacing, wells=model.wells)
    if not found:
        warn([f"No place {spacing:g} m or more from the wells has a 5% chance of {pay_m:g} m of pay."])
    on_map = geometry.transform is not None
    headings = [
        "Rank",
        "Inline",
        "Crossline",
        *["X", "Y"] * on_map,
        "Compartment",
        f"Chance of {pay_m:g} m or more",
    ]
    return [*headings, "P90 (m)", "P50 (m)", "P10 (m)"], [
        [
            rank,
            at.inline,
            at.crossline,
            *(_rounded(map(float, geometry.coordinates_at(at.inline, at.crossline))) if on_map else []),
            compartments.names[compartments.at(at.inline, at.crossline)],
            round(at.chance, 2),
            *_rounded(astuple(at.pay)[:3]),
        ]
        for rank, at in enumerate(found, 1)
    ]


def _aligned(headings: Sequence[str], rows: list[list[Any]]) -> list[str]:
    cells = [list(headings), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells
    ]
