"""The options of the commands that read gathers. They mirror the keys of a study's ``[gathers]``."""

from typing import Any

import click


def gather_options() -> list[click.Parameter]:
    """Options whose values ``gather_table`` takes."""
    pairs: dict[str, Any] = {"type": (float, float), "multiple": True}
    mute = "A point of the mute: a time, and the {} offset or angle to keep. Repeat it."
    return [
        click.Option(["--velocity"], metavar="FILE", help="For offset gathers: a velocity volume or table."),
        click.Option(
            ["--velocity-kind"], type=click.Choice(["rms", "interval"]), help="What it holds.  [default: rms]"
        ),
        click.Option(["--byte"], type=int, help="Trace header byte of the offset or angle.  [default: 37]"),
        click.Option(
            ["--scale"], type=float, help="The factor that converts that field to metres or degrees."
        ),
        click.Option(["--inner-mute"], metavar="MS KEY", help=mute.format("least"), **pairs),
        click.Option(["--outer-mute"], metavar="MS KEY", help=mute.format("greatest"), **pairs),
        click.Option(
            ["--max-stretch"], type=float, help="Mute where the wavelet is stretched by this fraction."
        ),
        click.Option(["--max-shift-ms"], type=float, help="Apply trim statics of at most so much."),
        click.Option(
            ["--window-ms"], type=float, help="The time over which one is measured.  [default: 200]"
        ),
    ]


def range_option() -> click.Option:
    return click.Option(
        ["--range", "ranges"],
        type=(float, float),
        multiple=True,
        metavar="FROM TO",
        help="The angles of a stack, in degrees. Repeat it for each.",
    )


def gather_table(options: dict[str, Any]) -> dict[str, Any]:
    """Take the options of gathers and of reading seismic out of ``options``, as the keys that were given."""
    from lithoscope.study.steps.gathers.settings import GatherSettings

    given = {key: options.pop(key) for key in GatherSettings.model_fields if key in options}
    return {key: value for key, value in given.items() if value not in (None, ())}
