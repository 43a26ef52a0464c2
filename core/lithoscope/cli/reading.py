"""The options that settle how files are read."""

from typing import Any

import click

from lithoscope.cli.numbers import Finite


def seismic_options() -> list[click.Parameter]:
    """Options whose values ``seismic_settings`` takes."""
    return [
        click.Option(["--inline-byte"], type=int, help="Trace header byte of the inline number."),
        click.Option(["--crossline-byte"], type=int, help="Trace header byte of the crossline number."),
        click.Option(
            ["--interval-ms"],
            type=Finite(0, 1000, min_open=True),
            help="Sample interval, in place of the file's.",
        ),
        click.Option(
            ["--start-ms"],
            type=Finite(-30_000, 30_000),
            help="Time of the first sample, in place of the file's.",
        ),
        click.Option(["--x-byte"], type=int, help="Trace header byte of the X coordinate."),
        click.Option(["--y-byte"], type=int, help="Trace header byte of the Y coordinate."),
        click.Option(
            ["--map-unit"],
            type=click.Choice(["m", "ft"]),
            help="The unit of X and Y, in place of the file's.",
        ),
        click.Option(
            ["--sample-format"],
            type=click.Choice(["ibm", "ieee"]),
            help="The kind of floats, in place of the file's.",
        ),
        click.Option(
            ["--domain"], type=click.Choice(["time"]), help="Read it as time, whatever its text header says."
        ),
    ]


def seismic_settings(options: dict[str, Any]) -> dict[str, Any]:
    """Take the seismic options out of ``options``, as the keywords of ``open_volume``."""
    times = {name: options.pop(f"{name}_ms") for name in ("interval", "start")}
    seconds = {name: None if value is None else value / 1e3 for name, value in times.items()}
    names = ("inline_byte", "crossline_byte", "x_byte", "y_byte", "map_unit", "sample_format", "domain")
    return {name: options.pop(name) for name in names} | seconds


def log_options() -> list[click.Parameter]:
    """Options whose values ``log_settings`` takes."""
    pairs: dict[str, Any] = {"type": (str, str), "multiple": True}
    return [
        click.Option(
            ["--curve"], metavar="KIND MNEMONIC", help="The curve for a kind of log: vp DT_EDIT.", **pairs
        ),
        click.Option(
            ["--unit"],
            metavar="KIND UNIT",
            help="The unit of a kind of log or of a column: vp us/m, depth ft.",
            **pairs,
        ),
    ]


def log_settings(options: dict[str, Any]) -> dict[str, Any]:
    """Take the log options out of ``options``, as the keywords of ``read_logs``."""
    return {"curves": dict(options.pop("curve")), "units": dict(options.pop("unit"))}


def table_options() -> list[click.Parameter]:
    """Options whose values ``table_settings`` takes. With ``--unit`` they answer the questions of any reader."""
    return [
        click.Option(
            ["--column"],
            type=(str, str),
            multiple=True,
            metavar="ROLE NAME",
            help="The column that holds a quantity, by its heading or its number: twt T2, md 1.",
        ),
        click.Option(["--well"], help="Which well, in a file of several."),
        click.Option(
            ["--datum"],
            type=(click.Choice(["kb", "seismic"]), Finite(-12_000, 9000)),
            multiple=True,
            metavar="kb|seismic HEIGHT",
            help="The height of the well's depth reference or of the seismic datum, in m above sea level.",
        ),
    ]


def table_settings(options: dict[str, Any]) -> dict[str, Any]:
    """Take the table options out of ``options``, as the keywords of a reader."""
    return {
        "columns": dict(options.pop("column")),
        "well": options.pop("well"),
        "datums": dict(options.pop("datum")),
    }


def file_options(name: str) -> list[click.Parameter]:
    """``--column`` and ``--unit`` for the file of the option ``name``, in a command that reads several files."""
    pairs: dict[str, Any] = {"type": (str, str), "multiple": True}
    return [
        click.Option(
            [f"--{name}-{what}"], metavar=metavar, help=f"As --{what} of info, for --{name}.", **pairs
        )
        for what, metavar in (("column", "ROLE NAME"), ("unit", "ROLE UNIT"))
    ]


def answered(key: str, options: dict[str, Any]) -> Any:
    """The file of an option, with what ``file_options`` say of it, as a study would give it."""
    answers = {f"{what}s": dict(options[f"{key}_{what}"]) for what in ("column", "unit")}
    if any(answers.values()) and (not options[key] or "://" in options[key]):
        raise click.UsageError(f"Columns and units need a file for --{key.replace('_', '-')}.")
    return {"path": options[key], **answers} if any(answers.values()) else options[key]
