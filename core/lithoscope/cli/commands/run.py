"""``lithoscope run``."""

from pathlib import Path
from typing import Any

import click

from lithoscope import study
from lithoscope.cli.running import executing, execution_options, warn


@click.command("run", params=execution_options())
@click.argument("study_file", metavar="STUDY.toml", type=click.Path(path_type=Path))
@click.option("--replace", is_flag=True, help="Replace objects of the same name in a survey.")
@click.option(
    "--estimate",
    is_flag=True,
    help="Calibrate, say how much the run would write and how long it would take, and stop. The run then goes on "
    "from that calibration.",
)
def command(study_file: Path, replace: bool = False, estimate: bool = False, **options: Any) -> None:
    """Run a study: tie the wells, invert the stacks, and write facies probabilities and a report."""

    def forecast(expected: object) -> None:
        click.echo(f"{'The run would write' if estimate else 'Writing'} {expected}.")
        if estimate:
            raise click.exceptions.Exit

    with executing(options, forecast) as execution:
        result = study.run_study(study_file, replace=replace, execution=execution, figures=not estimate)
    if result.kept:
        click.echo(f"Kept as they were: {', '.join(result.kept)}.")
    warn([*result.report["warnings"], *result.notes])
    for line in result.report["summary"]:
        click.echo(line)
    click.echo(f"Report: {result.written['report.html']}")
