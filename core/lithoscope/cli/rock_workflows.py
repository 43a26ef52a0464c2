"""The commands under ``lithoscope rock``. Each runs a few steps of a study that its options describe."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from lithoscope import rockphysics as rp
from lithoscope.cli.reading import log_options, log_settings
from lithoscope.cli.running import warn
from lithoscope.cli.table_options import TableOptions
from lithoscope.errors import InputError
from lithoscope.formats.sources import is_address
from lithoscope.study.inputs import load_well
from lithoscope.study.runner import run_file
from lithoscope.study.settings import Section, StudySettings, WellSettings
from lithoscope.study.steps.burial.settings import BurialSettings
from lithoscope.study.steps.logs.settings import LogSettings
from lithoscope.study.steps.rock.report import RANKING_HEADINGS, ranking_rows
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.saturation.settings import SaturationSettings
from lithoscope.study.steps.substitution.settings import CaseSettings, SubstitutionSettings
from lithoscope.study.steps.template.settings import TemplateSettings
from lithoscope.study.steps.trends.settings import TrendSettings
from lithoscope.study.study_file import StudyFile
from lithoscope.study.tables.basin import CompactingRockSettings
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.tables.rocks import GIVEN_FLUIDS, FluidSettings, FrameSettings

COMMANDS: dict[str, click.Command] = {}

Tables = dict[str, Section]
Options = dict[str, Any]


def _only(kind: type[Section], *keys: str, prefix: str = "") -> TableOptions:
    return TableOptions(kind, kind.model_fields.keys() - set(keys), prefix)


_FRAME = ("frame", "clay", "coordination", "friction", "grain", "clay_mineral")
_TREND = (*_FRAME, "surface_porosity", "decay_per_km", "cement_top_m", "cement_per_km")
_SORTING = ("shale_cutoff", "pay_saturation")

_ROCK = TableOptions(CalibrationSettings)
_SATURATION = TableOptions(SaturationSettings)
_LOGS = TableOptions(LogSettings)
_FILLING = _only(
    CalibrationSettings, *FluidSettings.model_fields, "grain", "clay_mineral", "clay", "mixing", "lithology"
)
_IN_PLACE = TableOptions(
    CalibrationSettings,
    ("top_m", "base_m", "diagnostics", "shale_clay", "shale_coordination", "shale_friction", "shale_mineral"),
)
_CASE = TableOptions(CaseSettings)
_TEMPLATE = TableOptions(TemplateSettings, ("volumes",))
_TRENDS, _SORTED = TableOptions(TrendSettings), _only(CalibrationSettings, *_SORTING, "hydrocarbon")
_SAND, _SHALE = (_only(CompactingRockSettings, *_TREND, prefix=prefix) for prefix in ("sand_", "shale_"))
_BURIAL, _GRAINS = TableOptions(BurialSettings, ("apply",)), _only(FrameSettings, *_FRAME)
_FLUIDS = TableOptions(FluidSettings, GIVEN_FLUIDS)


def _workflow(
    *tables: TableOptions, wells: str | None = "needed", more: Sequence[click.Parameter] = ()
) -> Callable[[Callable[[Options], Tables]], None]:
    """Declare a command by a function from its options to the study tables to run, in order."""

    def declare(describe: Callable[[Options], Tables]) -> None:
        parameters = [
            click.Option(
                ["--out"], required=True, metavar="DIR", help="The folder for the results and the report."
            ),
            click.Option(["--json", "as_json"], is_flag=True, help="Print the report's numbers as JSON."),
            *(_well_parameters(required=wells == "needed") if wells else ()),
            *more,
            *(option for table in tables for option in table.options()),
        ]
        COMMANDS[describe.__name__] = click.Command(
            describe.__name__,
            params=parameters,
            help=describe.__doc__,
            callback=lambda **options: _run(describe.__name__, describe(options), options),
        )

    return declare


def _well_parameters(required: bool) -> list[click.Parameter]:
    return [
        click.Argument(
            ["files"], nargs=-1, required=required, metavar="LOGS..." if required else "[LOGS]..."
        ),
        *log_options(),
        click.Option(["--facies"], metavar="MNEMONIC", help="The curve that holds facies codes."),
        click.Option(
            ["--facies-name"],
            type=(int, str),
            multiple=True,
            metavar="CODE NAME",
            help="What a code means, such as 3 oil_sand. Repeat it for each.",
        ),
    ]


@_workflow(_LOGS, _FILLING)
def prepare(options: Options) -> Tables:
    """Check logs, add clay, porosity and Vs, and write them as LAS. Each file of LOGS is a well."""
    return {"logs": _LOGS.table(options), "rock": _FILLING.table(options)}


@_workflow(_SATURATION, _FILLING)
def saturation(options: Options) -> Tables:
    """Compute water saturation from resistivity in the wells that have none, and write them as LAS."""
    return {"saturation": _SATURATION.table(options), "rock": _FILLING.table(options)}


@_workflow(_CASE, _IN_PLACE)
def substitute(options: Options) -> Tables:
    """Change the fluid, porosity, cement or pressure of the sands and carbonates, and write LAS.

    With no change named, it writes the brine, oil and gas cases. --hydrocarbon is what the wells hold now. A
    rock model is fitted only if the frame is to change.
    """
    case: CaseSettings = _CASE.table(options)
    named = case.fluid or case.changes_frame or case.saturation is not None
    cases = (
        [case] if named else [case.model_copy(update={"fluid": fluid}) for fluid in ("brine", "oil", "gas")]
    )
    return {
        "rock": _IN_PLACE.table(options, fit=case.changes_frame),
        "substitution": TableOptions(SubstitutionSettings).table({}, cases=cases),
    }


@_workflow(TableOptions(CalibrationSettings, ("fit", "diagnostics")))
def calibrate(options: Options) -> Tables:
    """Fit every frame model to the reservoir, rank them, and save the best. A parameter that is given is held."""
    return {"rock": _ROCK.table(options, diagnostics=True)}


@_workflow(
    _TEMPLATE,
    _ROCK,
    wells="optional",
    more=[
        click.Option(
            ["--polygon"],
            type=(str, str),
            multiple=True,
            metavar="NAME CORNERS",
            help='A class on the axes of the plot, as pay "4000,1.5 5500,1.5 5000,1.9".',
        ),
        click.Option(
            ["--cell"],
            type=(str, float, float, float, float),
            multiple=True,
            metavar="NAME PHI PHI SW SW",
            help="A class by its least and most porosity and water saturation.",
        ),
    ],
)
def template(options: Options) -> Tables:
    """Make a template, fitted to any wells given, and save it for `lithoscope template`."""
    classes: list[Options] = [
        {"name": name, "polygon": [corner.split(",") for corner in corners.split()]}
        for name, corners in options["polygon"]
    ]
    classes += [
        {"name": name, "cells": [{"porosity": limits[:2], "saturation": limits[2:]}]}
        for name, *limits in options["cell"]
    ]
    return {"rock": _ROCK.table(options, fit=True), "template": _TEMPLATE.table(options, classes=classes)}


@_workflow(_TRENDS, _SAND, _SHALE, _SORTED, wells="optional")
def trends(options: Options) -> Tables:
    """Make depth trends of sand and shale, fitted to any wells given, with crossovers and anomalies."""
    table = _TRENDS.table(options, sand=_SAND.table(options), shale=_SHALE.table(options))
    return {"trends": table, "rock": _SORTED.table(options)}


@_workflow(
    _BURIAL,
    _GRAINS,
    _SORTED,
    wells="optional",
    more=[
        click.Option(
            ["--history"],
            type=(float, float),
            multiple=True,
            required=True,
            metavar="MYR DEPTH_M",
            help="An age, and the depth below the sea floor then. Repeat it from deposition to today.",
        )
    ],
)
def burial(options: Options) -> Tables:
    """Follow a sandstone through compaction, quartz cementation and uplift. The uplift is fitted to any wells."""
    table = _BURIAL.table(options, sand=_GRAINS.table(options), fit=bool(options["files"]))
    return {"burial": table, "rock": _SORTED.table(options)}


@click.command(params=_FLUIDS.options())
def fluids(**options: Any) -> None:
    """Print the density, modulus and velocity of brine, oil and gas, and of CO2 if it is the hydrocarbon."""
    table: FluidSettings = _FLUIDS.table(options)
    found = {
        name: table.fluid(name) for name in dict.fromkeys(("brine", "oil", "gas", table.hydrocarbon or "oil"))
    }
    temperature, pressure = table.conditions()
    warn(table.doubts(names=list(found)))
    click.echo(f"At {temperature:g} °C and {pressure / 1e6:g} MPa:")
    rows = [
        [name, f"{f.density / 1e3:.4f}", f"{f.k / 1e9:.4f}", f"{(f.k / f.density) ** 0.5:.0f}"]
        for name, f in found.items()
    ]
    _print_table(["Fluid", "g/cm³", "GPa", "m/s"], rows)


COMMANDS["fluids"] = fluids


def _run(name: str, tables: Tables, options: Options) -> None:
    """Run the command's own step, after the rock model if that comes before it."""
    own = {"prepare": "logs", "substitute": "substitution", "calibrate": "rock"}.get(name, name)
    steps = list(tables)[: list(tables).index(own) + 1]
    settings = StudySettings.model_validate(
        {"title": f"lithoscope rock {name}", "output": options["out"], "wells": _wells(options)}
    )
    file = StudyFile(Path(f"rock {name}"), settings, tables | _labels(options))
    # A study would pass over a well without these logs.
    for well in settings.wells if own not in ("logs", "saturation") else ():
        rp.RockSamples.from_logs(load_well(well).logs)
    result, state = run_file(file, only=steps)
    report = result.report
    warn([*report["warnings"], *report.get("rock", {}).get("assumptions", ())])
    if options["as_json"]:
        click.echo(json.dumps(report, indent=2))
        return
    if (rocks := state.get(Rocks)) and rocks.reservoir.fits:
        _print_table(RANKING_HEADINGS, ranking_rows(rocks.reservoir))
    for line in (*report["summary"], *result.written.values()):
        click.echo(line)


def _wells(options: Options) -> list[WellSettings]:
    files = options.get("files", ())
    reading = log_settings(options) if files else {}
    names = [file.rstrip("/").rpartition("/")[2] if is_address(file) else Path(file).stem for file in files]
    if len({name.lower() for name in names}) < len(names):
        raise InputError("Two of the files have the same name, so their results would too. Rename one.")
    return [
        WellSettings.model_validate({"name": name or "well", "logs": file, **reading})
        for name, file in zip(names, files, strict=True)
    ]


def _labels(options: Options) -> Tables:
    curve, names = options.get("facies"), dict(options.get("facies_name", ()))
    if bool(curve) != bool(names):
        raise InputError(
            "--facies and --facies-name go together: the names say which codes are sand, shale and pay."
        )
    return {"facies": TableOptions(LabelSettings).table({}, curve=curve, names=names)} if curve else {}


def _print_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    for row in (headings, *rows):
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
