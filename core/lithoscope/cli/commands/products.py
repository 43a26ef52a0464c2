"""``lithoscope products``."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lithoscope import formats, properties
from lithoscope.cli.numbers import Finite
from lithoscope.cli.reading import seismic_options, seismic_settings
from lithoscope.cli.running import warn

if TYPE_CHECKING:
    from lithoscope.data import Horizon, Volume
    from lithoscope.formats.destination import Destination


@click.group("products")
def command() -> None:
    """Make thickness maps and connected bodies from facies probabilities."""


def _product(function: Callable[..., None]) -> click.Command:
    """A subcommand with the options that all products share."""
    product = command.command()(function)
    surface = "a horizon file, or a two-way time in ms"
    product.params[:0] = [
        click.Argument(["volumes"], metavar="PROBABILITY...", nargs=-1, required=True),
        click.Option(["--velocity-m-s"], type=float, required=True, help="Interval velocity of the facies."),
        click.Option(["--top"], metavar="FILE|MS", help=f"The top of the interval: {surface}."),
        click.Option(["--base"], metavar="FILE|MS", help=f"Its base: {surface}."),
        click.Option(["--name"], default="net", show_default=True, help="What to call the results."),
        click.Option(["--out"], required=True, metavar="DIR", help="A folder, or od://SURVEY."),
    ]
    product.params += seismic_options()
    return product


@contextmanager
def _opened(options: dict[str, Any]) -> Iterator[tuple[list["Volume"], "properties.Zone", "Destination"]]:
    from lithoscope.formats.sources import open_destination

    reading = seismic_settings(options)
    volumes = [formats.open_volume(source, **reading) for source in options["volumes"]]
    warn(note for volume in volumes for note in volume.notes)

    def surface(text: str | None) -> "Horizon | float | None":
        if text is None:
            return None
        if text.replace(".", "", 1).isdecimal():
            return float(text) / 1e3
        return formats.read_horizon(text).on(volumes[0].geometry)

    zone = properties.Zone.between(surface(options["top"]), surface(options["base"]))
    inputs = [Path(source) for source in (*options["volumes"], options["top"], options["base"]) if source]
    with open_destination(options["out"], inputs=inputs) as destination:
        yield volumes, zone, destination
    warn(destination.notes)
    for place in destination.written.values():
        click.echo(place)


@_product
@click.option("--cutoff-m", default=10.0, show_default=True, help="Also map the chance of this much or more.")
@click.option("--correlation-ms", type=Finite(0, 500), help="Vertical correlation length of the errors.")
@click.option(
    "--shared", type=Finite(0, 1), help="The fraction of the error variance that is common to a whole trace."
)
def thickness(cutoff_m: float, correlation_ms: float | None, shared: float | None, **options: Any) -> None:
    """Map the net thickness of the facies whose probabilities are given, with P90, P50 and P10.

    P90 is the low case and P10 the high. A study's report gives the correlation that its wells show; the
    default is typical of synthetic fields. Undefined samples that a file holds as 0 count as other facies.
    """
    from lithoscope.properties.probability import SummedProbability
    from lithoscope.study.maps import CONVENTION, write_thickness

    typical = properties.ErrorCorrelation()
    correlation = properties.ErrorCorrelation(
        typical.length if correlation_ms is None else correlation_ms / 1e3,
        typical.shared if shared is None else shared,
    )
    with _opened(options) as (volumes, zone, destination):
        maps = properties.thickness_maps(
            SummedProbability(volumes),
            velocity=options["velocity_m_s"],
            zone=zone,
            cutoff=cutoff_m,
            correlation=correlation,
        )
        write_thickness(destination, options["name"], volumes[0].geometry, maps, cutoff_m)
        warn(maps.notes)
        click.echo(CONVENTION)


@_product
@click.option("--threshold", default=0.5, show_default=True, help="The least probability within a body.")
@click.option("--most", default=20, show_default=True, help="How many of the largest bodies to keep.")
@click.option("--bin-area-m2", type=Finite(0, min_open=True), help="For a volume with no coordinates.")
def bodies(threshold: float, most: int, bin_area_m2: float | None, **options: Any) -> None:
    """Find the connected bodies of the facies whose probabilities are given, with their rock volumes."""
    from lithoscope.properties.probability import SummedProbability
    from lithoscope.study.maps import write_bodies

    with _opened(options) as (volumes, zone, destination):
        probability = SummedProbability(volumes)
        found = properties.ConnectedBodies(
            probability,
            velocity=options["velocity_m_s"],
            threshold=threshold,
            zone=zone,
            most=most,
            bin_area=bin_area_m2,
        )
        write_bodies(destination, options["name"], volumes[0], found, f"{probability.name} >= {threshold:g}")
        if not found.bodies:
            warn([f"No sample has a probability of {threshold:g} or more, so there are no bodies."])
