"""The ``lithoscope`` command: one subcommand for each module in ``commands``, operation and entry point."""

import gc
import importlib
import pkgutil
import sys
from typing import Any

import click

from lithoscope import __version__
from lithoscope.cli import commands
from lithoscope.errors import InputError


class _Commands(click.Group):
    """Loads a command only when it is run or listed, and turns bad input into one message."""

    def _own(self) -> list[str]:
        return [module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__)]

    def _added(self) -> dict[str, Any]:
        from importlib.metadata import entry_points

        return {entry.name: entry for entry in entry_points(group="lithoscope.commands")}

    def list_commands(self, ctx: click.Context) -> list[str]:
        from lithoscope.operations.registry import available

        return sorted([*self._own(), *self._added()]) + list(available())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self._own():
            return importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}").command
        from lithoscope.cli.derived import command_for
        from lithoscope.operations.registry import find

        try:
            return command_for(find(cmd_name))
        except InputError:
            entry = self._added().get(cmd_name)
            return entry.load() if entry else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from lithoscope.operations.registry import available

        others = [name for name in self.list_commands(ctx) if name not in available()]
        found = [(name, self.get_command(ctx, name)) for name in others]
        with formatter.section("Commands"):
            formatter.write_dl([(name, command.get_short_help_str(80)) for name, command in found if command])
        with formatter.section("Operations on volumes"):
            formatter.write_dl([(name, operation.title) for name, operation in available().items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}.") from None


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, prog_name="lithoscope")
def main() -> None:
    """From wells and angle stacks to rock physics templates, AVO, inversion and facies probabilities."""
    gc.set_threshold(50_000)  # Loading libraries and drawing make many objects, and little garbage.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A legacy console cannot print every name and unit.
            stream.reconfigure(errors="replace")
