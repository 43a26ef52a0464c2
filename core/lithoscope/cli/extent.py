"""The options that limit an operation to a part of its volumes."""

from typing import Any

import click

from lithoscope import engine, formats
from lithoscope.cli.numbers import Finite
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError


def extent_options() -> list[click.Parameter]:
    """Options whose values ``extent_of`` takes."""
    ends: dict[str, Any] = {"type": Finite(-1e9, 1e9), "nargs": 2, "metavar": "FIRST LAST"}
    margin: dict[str, Any] = {"type": Finite(-2000, 2000), "metavar": "MS"}
    return [
        click.Option(["--inlines"], help="Compute and write only these inlines.", **ends),
        click.Option(["--crosslines"], help="Only these crosslines.", **ends),
        click.Option(["--times-ms"], help="Only these two-way times.", **ends),
        click.Option(["--top-horizon"], metavar="FILE", help="Only below this horizon."),
        click.Option(["--base-horizon"], metavar="FILE", help="Only above this horizon."),
        click.Option(["--above-top-ms"], help="Start so far above the top horizon.", **margin),
        click.Option(["--below-base-ms"], help="End so far below the base horizon.", **margin),
        click.Option(["--polygon"], metavar="FILE", help="Only the traces inside these polygons."),
    ]


def extent_of(given: dict[str, Any], first: Volume) -> "engine.Extent | None":
    """The extent that the values of those options describe, in the survey of the first input."""
    if all(value is None for value in given.values()):
        return None
    from lithoscope.formats.segy.reader import presumed
    from lithoscope.properties.zone import shifted

    horizons = []
    for end, margin, sign in (("top", "above_top_ms", -1), ("base", "below_base_ms", 1)):
        file, shift = given.get(f"{end}_horizon"), given.get(margin) or 0.0
        if shift and not file:
            raise InputError(f"--{margin.replace('_', '-')} counts from a horizon. Give --{end}-horizon too.")
        horizon = formats.read_horizon(file).on(presumed(first).geometry) if file else None
        horizons.append(shifted(horizon, sign * shift / 1e3))
    times, polygon = given.get("times_ms"), given.get("polygon")
    return engine.Extent(
        given.get("inlines"),
        given.get("crosslines"),
        times and (times[0] / 1e3, times[1] / 1e3),
        horizons[0],
        horizons[1],
        formats.read_outlines(polygon, presumed(first).geometry) if polygon else (),
    )
