"""``lithoscope workflow``."""

import click


class _Workflows(click.Group):
    """Loads its commands, and with them the study's settings, only when it is entered."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from lithoscope.cli.study_workflows import COMMANDS

        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from lithoscope.cli.study_workflows import COMMANDS

        return COMMANDS.get(cmd_name)


@click.group("workflow", cls=_Workflows)
def command() -> None:
    """Try one more workflow on a study: waveform inversion, facies realizations, zones or AVO maps.

    Each command runs the study with one table added, whose keys are its options. The study file is not changed.
    """
