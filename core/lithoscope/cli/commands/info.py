"""``lithoscope info``."""

import json
from typing import Any

import click

from lithoscope import formats
from lithoscope.cli.reading import (
    log_options,
    log_settings,
    seismic_options,
    seismic_settings,
    table_options,
    table_settings,
)

_KINDS = ("seismic", "well", "horizon", "time_depth", "deviation", "markers", "wellheads")


@click.command("info", params=[*seismic_options(), *log_options(), *table_options()])
@click.argument("file")
@click.option("--as", "kind", type=click.Choice(_KINDS), help="The kind of file, if it is not recognised.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(file: str, kind: str | None, as_json: bool, **options: Any) -> None:
    """Say what a seismic, well or horizon file holds, and how it was read."""
    answers = seismic_settings(options) | log_settings(options) | table_settings(options)
    facts = formats.describe(file, kind=kind, **answers)
    if as_json:
        click.echo(json.dumps(facts, indent=2))
        return
    logs, notes, reading = facts.pop("logs", {}), facts.pop("notes", []), facts.pop("reading", [])
    listed = facts.pop("wellheads", {}) | facts.pop("texts", {})
    for key, value in facts.items():
        click.echo(f"{key.replace('_', ' '):24}{_words(value, ' to ' if 'range' in key else ', ')}")
    for name, value in listed.items():
        click.echo(f"{name:23} {_words(value, ', ')}")
    for role, log in logs.items():
        click.echo(
            f"{role.replace('_', ' '):24}{log['mnemonic']} in {log['read_as']}: {log['count']} values from "
            f"{log['min']:.4g} to {log['max']:.4g}, median {log['median']:.4g} {log['unit']}"
        )
    for line in reading:
        click.echo(f"Read: {line}")
    for note in notes:
        click.echo(f"Note: {note}")


def _words(value: Any, joint: str) -> str:
    if isinstance(value, dict):
        return joint.join(f"{name} {_words(item, joint)}" for name, item in value.items())
    if isinstance(value, list):
        return joint.join(_words(item, joint) for item in value)
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return f"{value:.8g}" if isinstance(value, float) else str(value)
