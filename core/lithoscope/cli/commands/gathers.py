"""``lithoscope gathers``."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lithoscope import engine
from lithoscope.cli.gather_options import gather_options, gather_table, range_option
from lithoscope.cli.reading import seismic_options
from lithoscope.cli.running import executing, execution_options, warn
from lithoscope.errors import InputError

if TYPE_CHECKING:
    from lithoscope.data import Volume
    from lithoscope.formats.gathers import Gathers


@click.group("gathers")
def command() -> None:
    """Condition, stack and fit moveout-corrected offset or angle gathers."""


def _reading(*extra: click.Parameter, streams: bool = True) -> Callable[[Callable[..., None]], click.Command]:
    def declare(function: Callable[..., None]) -> click.Command:
        subcommand = command.command()(function)
        out = click.Option(["--out"], required=True, metavar="DIR", help="A folder for the results.")
        subcommand.params[:0] = [click.Argument(["path"], metavar="GATHERS"), out, *extra]
        subcommand.params += [
            *gather_options(),
            *(option for option in seismic_options() if option.name != "map_unit"),
            *(execution_options() if streams else ()),
        ]
        return subcommand

    return declare


def _open(options: dict[str, Any]) -> tuple["Gathers", list[tuple[float, float]], list[str]]:
    """The gathers, the ranges that were asked for, and the files that were read."""
    from pydantic import ValidationError

    from lithoscope.study.steps.gathers.settings import GatherSettings

    try:
        settings = GatherSettings.model_validate(gather_table(options))
    except ValidationError as failure:
        error = failure.errors()[0]
        option = str(error["loc"][0]).replace("_", "-")
        raise InputError(f"--{option} {error['msg'].removeprefix('Input ')}.") from None
    return settings.open(), settings.ranges, [name for name in (settings.path, settings.velocity) if name]


def _write(volumes: Mapping[str, "Volume"], inputs: list[str], options: dict[str, Any]) -> list[str]:
    from lithoscope.engine.copying import copy_volumes

    with executing(options) as execution:
        outcome = copy_volumes(volumes, options["out"], inputs=map(Path, inputs), execution=execution)
    warn(outcome.notes)
    return list(outcome.written.values())


@_reading(range_option())
def stack(**options: Any) -> None:
    """Make angle stacks, and print each with its mean angle. The default is three equal ranges up to 36°."""
    gathers, ranges, inputs = _open(options)
    ranges = ranges or gathers.default_ranges()
    stacks = gathers.stacks(ranges)
    names = [f"stack_{first:g}_{last:g}" for first, last in ranges]
    for place, angle in zip(
        _write(dict(zip(names, stacks.values(), strict=True)), inputs, options), stacks, strict=True
    ):
        click.echo(f"{place} {angle:g}")


@_reading()
@click.option(
    "--angles",
    type=(click.IntRange(0, 70), click.IntRange(0, 70), click.IntRange(min=1)),
    default=(2, 40, 2),
    show_default=True,
    metavar="FROM TO STEP",
    help="The angles to write, in whole degrees.",
)
def condition(angles: tuple[int, int, int], **options: Any) -> None:
    """Write muted and flattened angle gathers, with the angle at byte 37."""
    gathers, _, inputs = _open(options)
    volume = gathers.as_angles(range(angles[0], angles[1] + 1, angles[2]))
    click.echo(_write({"angle_gathers": volume}, inputs, options)[0])


@_reading()
@click.option(
    "--angles",
    type=(click.IntRange(0, 70), click.IntRange(0, 70), click.IntRange(min=1)),
    default=(2, 34, 2),
    show_default=True,
    metavar="FROM TO STEP",
    help="The angles to fit, and the width of the narrow stacks that they are first gathered into.",
)
@click.option("--terms", type=click.IntRange(2, 3), default=2, show_default=True, help="3 adds a curvature.")
@click.option("--robust/--no-robust", default=True, show_default=True, help="Down-weight outliers.")
def fit(angles: tuple[int, int, int], terms: int, robust: bool, **options: Any) -> None:
    """Fit intercept and gradient to the gathers, with their errors."""
    from lithoscope import avo

    gathers, _, _ = _open(options)
    first, last, step = angles
    stacks = gathers.stacks(gathers.held([(low, min(low + step, last)) for low in range(first, last, step)]))
    outputs = [
        name + end for name in ("intercept", "gradient", "curvature")[:terms] for end in ("", "_error")
    ]
    with executing(options) as execution:
        outcome = engine.run(
            "avo-fit",
            list(stacks.values()),
            options["out"],
            angles=list(stacks),
            parameters={"terms": terms, "robust": robust},
            outputs=[*outputs, "fit_r_squared", *(["density_reflectivity"] if terms == 3 else [])],
            execution=execution,
        )
    warn(dict.fromkeys(outcome.notes))
    if terms == 3:
        warn([f"These angles magnify noise {avo.density_noise_gain(list(stacks)) / 2:.0f} times in density."])
    click.echo("\n".join(outcome.written.values()))


@_reading(range_option(), streams=False)
@click.option("--inline", type=int, help="Where the gather is.  [default: in the middle]")
@click.option("--crossline", type=int, help="On a 2D line, the CDP.")
@click.option("--between-ms", type=(float, float), metavar="TOP BASE", help="The times to show.")
def plot(
    inline: int | None, crossline: int | None, between_ms: tuple[float, float] | None, **options: Any
) -> None:
    """Draw one gather before and after conditioning, with the angles of the stacks."""
    from lithoscope.cli.results import results_in
    from lithoscope.study.steps.gathers.report import gather_figure

    gathers, ranges, inputs = _open(options)
    geometry, row = gathers.geometry, gathers.typical_row
    place = (
        geometry.inline[row] if inline is None else inline,
        geometry.crossline[row] if crossline is None else crossline,
    )
    if (row := int(geometry.rows(*place))) < 0:
        raise InputError(
            f"There is no gather at inline {place[0]}, crossline {place[1]}. The file has {geometry}."
        )
    warn(gathers.notes)
    window = (between_ms[0] / 1e3, between_ms[1] / 1e3) if between_ms else None
    with results_in(options["out"], *inputs) as results:
        results.figure("gather", gather_figure(gathers, row, ranges or gathers.default_ranges(), window))
