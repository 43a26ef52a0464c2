"""``lithoscope opendtect``."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click


@click.group("opendtect")
def command() -> None:
    """Install Lithoscope in OpendTect, check that, or put results there."""


def _places(function: Callable[..., Any]) -> Callable[..., Any]:
    folder = click.Path(path_type=Path, file_okay=False)
    into = click.option(
        "--into", type=folder, metavar="DIR", help="A user plugin folder, in place of OpendTect's own."
    )
    return click.argument("host", type=folder, required=False, metavar="[OPENDTECT_FOLDER]")(into(function))


@command.command()
@_places
@click.option(
    "--toolbar/--no-toolbar",
    default=None,
    help="Add the toolbar button even in place of your Python IDE's, or leave it out.  [default: if its slot is free]",
)
@click.option(
    "--all-sets", is_flag=True, help="Offer a default set for every attribute, not just the usual twelve."
)
def install(host: Path | None, into: Path | None, toolbar: bool | None, all_sets: bool) -> None:
    """Add attributes, batch programs, colour tables and the toolbar button.

    Without a folder, OpendTect is looked for. Run this again after updating Lithoscope or adding operations.
    """
    from lithoscope_opendtect.install import installer

    click.echo("\n".join(installer.install(host, into, toolbar, all_sets)))


@command.command()
@_places
def uninstall(host: Path | None, into: Path | None) -> None:
    """Remove Lithoscope from OpendTect, and restore what it replaced. Results in surveys stay."""
    from lithoscope_opendtect.install import installer

    click.echo("\n".join(installer.uninstall(host, into)))


@command.command()
@_places
def doctor(host: Path | None, into: Path | None) -> None:
    """Test the installation, from OpendTect to a computed trace, and say how to fix what fails."""
    from lithoscope_opendtect.install.doctor import examine

    faults = 0
    for finding in examine(host, into):
        click.echo(f"{finding.state:<6}{finding.link}: {finding.text}")
        faults += finding.state == "fault"
    if faults:
        raise SystemExit(1)


@command.command()
@click.argument("source", metavar="FILE")
@click.argument("address", metavar="od://SURVEY/NAME")
@click.option("--replace", is_flag=True, help="Replace what has the same name.")
def put(source: str, address: str, replace: bool) -> None:
    """Put a result into a survey.

    A volume becomes the cube NAME. Logs are added to the well NAME. If NAME is a horizon, a volume's values
    along it, or the maps in a table, become its attributes.
    """
    from lithoscope_opendtect.survey import transfer

    click.echo("\n".join(transfer.put(source, address, replace)))
