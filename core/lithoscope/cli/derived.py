"""The command of an operation, derived from its declaration."""

from typing import Any

import click

from lithoscope import engine, formats
from lithoscope.cli.extent import extent_of, extent_options
from lithoscope.cli.reading import seismic_options, seismic_settings
from lithoscope.cli.running import executing, execution_options, warn
from lithoscope.operations.declaration import Operation, Stacks, is_probability
from lithoscope.operations.parameters import Choice, Flag, Integer, ModelFile, Parameter

_BITS = click.Option(
    ["--probability-bits"],
    type=click.Choice(["8", "16", "32"]),
    default="32",
    help="With 8, write probabilities in whole percent, and with 16 in hundredths of a percent.",
)


def command_for(operation: Operation) -> click.Command:
    own = {parameter.name for parameter in operation.parameters}
    own |= set() if isinstance(operation.inputs, Stacks) else {kind.name for kind in operation.inputs}
    limits = [option for option in extent_options() if option.name not in own]
    bits = [_BITS] * any(
        is_probability(output) for output in operation.outputs if "probability_bits" not in own
    )

    def run(**options: Any) -> None:
        limited = {str(option.name): options.pop(str(option.name)) for option in limits}
        if isinstance(operation.inputs, Stacks):
            sources, angles = zip(*options.pop("stack"), strict=True)
        else:
            sources, angles = tuple(options.pop(kind.name) for kind in operation.inputs), ()
        reading = seismic_settings(options)
        writing = {name: options.pop(name) for name in ("out", "outputs", "undefined", "replace")}
        writing |= {"probability_bits": int(options.pop("probability_bits"))} if bits else {}
        with executing(options) as execution:
            volumes = [formats.open_volume(source, **reading) for source in sources]
            writing["extent"] = extent_of(limited, volumes[0])
            outcome = engine.run(
                operation.name, volumes, angles=angles, parameters=options, execution=execution, **writing
            )
        warn(outcome.notes)
        for place in outcome.written.values():
            click.echo(place)

    outputs = (
        f"  {output.key}{' (on request)' if output.extra else ''}: {output.help}{_unit(output.unit)}"
        for output in operation.outputs
    )
    return click.Command(
        operation.name,
        callback=run,
        params=[
            *_inputs(operation),
            *map(_option, operation.parameters),
            *_writing(operation),
            *bits,
            *limits,
            *seismic_options(),
            *execution_options(),
        ],
        help=operation.help,
        epilog="\n".join(["\b", "Outputs:", *outputs]),
    )


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _unit(unit: str) -> str:
    return f" [{unit}]" if unit else ""


def _inputs(operation: Operation) -> list[click.Option]:
    if isinstance(operation.inputs, Stacks):
        text = "A stack and its mean angle in degrees. Repeat it for each."
        return [
            click.Option(
                ["--stack"], type=(str, float), multiple=True, required=True, metavar="FILE ANGLE", help=text
            )
        ]
    return [
        click.Option([_flag(kind.name)], required=True, metavar="FILE", help=kind.help + _unit(kind.unit))
        for kind in operation.inputs
    ]


def _option(parameter: Parameter) -> click.Option:
    flag = _flag(parameter.name)
    if isinstance(parameter, ModelFile):
        return click.Option([flag], required=parameter.required, metavar="FILE", help=parameter.help)
    shared: dict[str, Any] = {"default": parameter.default, "show_default": True}
    if isinstance(parameter, Flag):
        return click.Option([f"{flag}/--no-{flag[2:]}"], help=parameter.help, **shared)
    if isinstance(parameter, Choice):
        return click.Option([flag], type=click.Choice(parameter.options), help=parameter.help, **shared)
    kind = int if isinstance(parameter, Integer) else float
    return click.Option([flag], type=kind, help=parameter.help + _unit(parameter.unit), **shared)


def _writing(operation: Operation) -> list[click.Option]:
    keys = click.Choice([output.key for output in operation.outputs])
    return [
        click.Option(["--out"], required=True, metavar="DIR", help="A folder, or od://SURVEY."),
        click.Option(
            ["--only", "outputs"],
            type=keys,
            multiple=True,
            metavar="OUTPUT",
            help="Write this output. Repeat it for more.",
        ),
        click.Option(
            ["--undefined"], default=0.0, show_default=True, help="What SEG-Y holds where undefined."
        ),
        click.Option(["--replace"], is_flag=True, help="Replace objects of the same name in a survey."),
    ]
