"""``lithoscope model overburden``."""

from typing import Any

import click
import numpy as np

from lithoscope.cli.numbers import Finite
from lithoscope.cli.results import results_in
from lithoscope.errors import InputError


@click.command()
@click.option(
    "--time-ms", type=Finite(50, 10_000), required=True, help="Two-way time in the lossy overburden."
)
@click.option("--q", type=Finite(5), help="Its quality factor.")
@click.option(
    "--layering",
    type=(Finite(1400, 7000), Finite(0, 0.5), Finite(0.01, 100)),
    metavar="VP STD LENGTH_M",
    help="Its thin layers: mean velocity in m/s, relative standard deviation, and correlation length.",
)
@click.option(
    "--frequency-hz", type=Finite(5, 150), default=30.0, show_default=True, help="Peak of the source."
)
@click.option("--max-angle", type=click.IntRange(5, 50), default=30, show_default=True, help="In degrees.")
@click.option("--out", metavar="DIR", help="A folder for the curves and their figure.")
def overburden(time_ms: float, q: float | None, layering: Any, out: str | None, **options: Any) -> None:
    """Give the false AVO gradient that absorption and thin layers above the target make."""
    from lithoscope.modelling.overburden import through_overburden
    from lithoscope.modelling.wavelets import sampled_ricker

    if not (q or layering):
        raise InputError("Give --q, --layering or both.")
    angles, source = np.arange(options["max_angle"] + 1.0), sampled_ricker(options["frequency_hz"], 0.001)
    wavelets = through_overburden(source, angles, time_ms / 1e3, q, layering)
    gains, hertz = np.array([[each.gain / source.gain, each.frequency] for each in wavelets]).T
    slope = np.polyfit(np.sin(np.radians(angles)) ** 2, gains / gains[0], 1)[0]
    click.echo(f"At 0° the overburden passes {gains[0]:.1%} of the amplitude, centred on {hertz[0]:.1f} Hz.")
    click.echo(
        f"At {angles[-1]:g}° it passes {gains[-1] / gains[0]:.0%} of that, centred on {hertz[-1]:.1f} Hz."
    )
    click.echo(
        f"Unless the stacks are balanced, that adds {slope:+.2f} times the intercept to every gradient."
    )
    if out:
        from lithoscope.plots.modelling import overburden_losses

        with results_in(out) as results:
            results.columns("overburden", {"angle": angles, "amplitude": gains, "frequency_hz": hertz})
            results.figure("overburden", overburden_losses(angles, wavelets))
