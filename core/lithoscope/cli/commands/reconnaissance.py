"""``lithoscope reconnaissance``."""

from pathlib import Path
from typing import Any

import click

from lithoscope import study
from lithoscope.cli.gather_options import gather_options, gather_table, range_option
from lithoscope.cli.numbers import Finite
from lithoscope.cli.reading import seismic_options
from lithoscope.cli.running import executing, execution_options, warn
from lithoscope.errors import InputError

_ATTRIBUTES = ["product", "rp_minus_rs", "avo_class", "far_minus_near_times_far", "polarization_product"]
_READING = (
    "inline_byte",
    "crossline_byte",
    "interval_ms",
    "start_ms",
    "x_byte",
    "y_byte",
    "sample_format",
    "domain",
)


@click.command("reconnaissance")
@click.option(
    "--stack",
    type=(str, float),
    multiple=True,
    metavar="FILE ANGLE",
    help="A stack and its mean angle. Repeat it.",
)
@click.option("--gathers", "path", metavar="FILE", help="Gathers, in place of stacks.")
@click.option(
    "--horizon", multiple=True, metavar="FILE", help="Search between two horizons, or the 100 ms below one."
)
@click.option("--out", required=True, metavar="DIR", help="A folder, or od://SURVEY.")
@click.option(
    "--polarity",
    type=click.Choice(["normal", "reversed"]),
    default="normal",
    show_default=True,
    help="Reversed if an impedance increase is a trough. Check it on the sea floor.",
)
@click.option(
    "--background-slope",
    type=Finite(-5, 0.5),
    help="If the stacks' gains are unknown: scale them to this gradient over intercept, such as -1.",
)
@click.option(
    "--condition/--no-condition", default=True, show_default=True, help="Match and align the stacks."
)
@click.option(
    "--deviations",
    type=Finite(1, 20),
    default=3.0,
    show_default=True,
    help="Threshold of an anomaly, in standard deviations below the background.",
)
@click.option("--replace", is_flag=True, help="Replace objects of the same name in a survey.")
def command(**options: Any) -> None:
    """Find and rank AVO anomalies in stacks or gathers, with no well."""
    from lithoscope.study.study_file import parse_study

    if not (options["path"] or len(options["stack"]) > 1) or (options["path"] and options["stack"]):
        raise InputError("Give --stack FILE ANGLE for two stacks or more, or else --gathers FILE.")
    conditioning = {"polarity": options["polarity"], "background_slope": options["background_slope"]}
    if not options["condition"]:
        if options["background_slope"] is not None:
            raise InputError("--background-slope is part of the conditioning. Leave out --no-condition.")
        conditioning |= {"match": False, "max_shift_ms": 0}
    stems = [Path(source).stem for source in options["horizon"]]
    names = stems if len(set(stems)) == len(stems) else options["horizon"]
    document = {
        "title": "AVO reconnaissance",
        "output": options["out"],
        "map_unit": options["map_unit"],
        "horizons": dict(zip(names, options["horizon"], strict=True)),
        "avo": {"attributes": _ATTRIBUTES, "background_window_ms": None if names else 800},
        "reconnaissance": {"deviations": options["deviations"]},
        **({"conditioning": conditioning} if options["condition"] or options["polarity"] != "normal" else {}),
        **_seismic(options),
    }
    with executing(options) as execution:
        file = parse_study(document, Path("reconnaissance"))
        result = study.run_study(file, replace=options["replace"], execution=execution)
    warn([*result.report["warnings"], *result.notes])
    click.echo("\n".join([*result.report["summary"], f"Report: {result.written['report.html']}"]))


def _seismic(options: dict[str, Any]) -> dict[str, Any]:
    table = gather_table(options)
    if not options["stack"]:
        return {"gathers": table}
    for key in table.keys() - set(_READING):
        raise InputError(
            f"--{key.replace('_', '-').replace('ranges', 'range')} is for gathers, not for stacks."
        )
    return {"stacks": [{"path": path, "angle": angle, **table} for path, angle in options["stack"]]}


command.params += [range_option(), *gather_options(), *seismic_options(), *execution_options()]
