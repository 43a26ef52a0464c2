"""The commands under ``lithoscope workflow``. Each adds one table to a study, and runs the steps that it needs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from lithoscope.cli.running import warn
from lithoscope.cli.table_options import TableOptions
from lithoscope.errors import InputError
from lithoscope.formats.sources import is_address
from lithoscope.study.registry import all_steps, study_tables
from lithoscope.study.runner import run_file
from lithoscope.study.steps.avo_classification.settings import MapSettings
from lithoscope.study.study_file import read_study

COMMANDS: dict[str, click.Command] = {}

Options = dict[str, Any]

_MAPS = TableOptions(MapSettings)


def _needed_by(key: str) -> set[str]:
    """A step, all earlier ones whose results it may read, directly or not, and the extent of the volumes."""
    needed, wanted = {"extent"}, set[type]()
    for step in reversed(all_steps()):
        if step.key == key or wanted & set(step.gives):
            needed.add(step.key)
            wanted.update(step.reads)
    return needed


def _workflow(
    key: str, *more: click.Parameter, only: tuple[str, ...] = ()
) -> Callable[[Callable[[Options], Options]], None]:
    """Declare a command by a function from its options to those keys of ``[key]`` that have no plain option."""
    kind = study_tables()[key]
    table = TableOptions(kind, kind.model_fields.keys() - set(only) if only else ())

    def declare(describe: Callable[[Options], Options]) -> None:
        def run(study_file: Path, out: str, **options: Any) -> None:
            file = read_study(study_file)
            if out == file.settings.output or (
                not is_address(out) and Path(out).resolve() == Path(file.settings.output).resolve()
            ):
                raise InputError(f"{out} is for the results of the whole study. Give --out another folder.")
            own = file.sections.get(key)
            stated = {name: getattr(own, name) for name in own.model_fields_set} if own else {}
            sections = file.sections | {key: table.table(options, **(stated | describe(options)))}
            file = replace(file, settings=file.settings.model_copy(update={"output": out}), sections=sections)
            result, _ = run_file(file, only=_needed_by(key))
            warn([*result.report["warnings"], *result.notes])
            click.echo("\n".join([*result.report["summary"], f"Report: {result.written['report.html']}"]))

        name = describe.__name__.replace("_", "-")
        parameters = [
            click.Argument(["study_file"], metavar="STUDY.toml", type=click.Path(path_type=Path)),
            click.Option(
                ["--out"], required=True, metavar="DIR", help="The folder for the results and the report."
            ),
            *more,
            *table.options(),
        ]
        COMMANDS[name] = click.Command(name, params=parameters, help=describe.__doc__, callback=run)

    return declare


@_workflow(
    "waveform",
    click.Option(
        ["--place"],
        type=(str, int, int),
        multiple=True,
        metavar="NAME INLINE CROSSLINE",
        help="A place to invert. Repeat it.",
    ),
)
def waveform(options: Options) -> Options:
    """Invert the full waveform at chosen places and at the wells, and with --hybrid correct the volumes by it."""
    places = {name: lines for name, *lines in options["place"]}
    if len(places) < len(options["place"]):
        raise InputError("Two places have the same name. Rename one.")
    return {"places": places} if places else {}


@_workflow("facies_simulation")
def simulate_facies(options: Options) -> Options:
    """Draw volumes of facies that honour the wells and the seismic, by Markov-Bayes indicator simulation."""
    return {}


@_workflow(
    "zones",
    click.Option(
        ["--box"],
        type=(str, *[float] * 6),
        multiple=True,
        metavar="NAME IL IL XL XL MS MS",
        help="A zone picked on the seismic, by its first and last inline, crossline and time.",
    ),
    click.Option(
        ["--polygon"],
        type=(str, str),
        multiple=True,
        metavar="NAME CORNERS",
        help='A zone picked on the crossplot of AI and Vp/Vs, as pay "4000,1.5 5500,1.5 5000,1.9".',
    ),
)
def zones(options: Options) -> Options:
    """Classify the inversion by zones that you pick, or by unsupervised clusters of its crossplot."""
    picks: list[Options] = [
        {"name": name, "inlines": ends[:2], "crosslines": ends[2:4], "times_ms": ends[4:]}
        for name, *ends in options["box"]
    ]
    picks += [
        {"name": name, "polygon": [corner.split(",") for corner in corners.split()]}
        for name, corners in options["polygon"]
    ]
    return {"picks": picks} if picks else {}


@_workflow(
    "avo_classification",
    *_MAPS.options(),
    click.Option(
        ["--cap"], multiple=True, metavar="FACIES", help="A facies that lies above.  [default: shale]"
    ),
    only=("source", "depth_m", "method", "seed"),
)
def avo_maps(options: Options) -> Options:
    """Classify maps of intercept and gradient by the interfaces that the study's wells allow."""
    return {"maps": _MAPS.table(options)} | ({"caps": list(options["cap"])} if options["cap"] else {})
