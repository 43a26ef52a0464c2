"""The options and the progress bar of every command that streams volumes."""

import atexit
import gc
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from lithoscope import engine
from lithoscope.errors import InputError

# Searching every library's objects for garbage would add a tenth of a second to the end of each run.
atexit.register(gc.freeze)


def execution_options() -> list[click.Parameter]:
    """Options whose values ``executing`` takes."""
    count = click.IntRange(min=1)
    return [
        click.Option(
            ["--threads"],
            type=count,
            metavar="N",
            help="Threads to use.  [default: all cores up to 8, or 1 a worker]",
        ),
        click.Option(
            ["--workers"], type=count, metavar="N", help="Run on so many new processes of this machine."
        ),
        click.Option(
            ["--scheduler"], metavar="ADDRESS", help="Run on a Dask cluster whose workers see the same files."
        ),
        click.Option(
            ["--resume/--restart"],
            default=None,
            help="After an interruption, insist on going on from the finished blocks, or start afresh.  "
            "[default: go on if nothing has changed]",
        ),
    ]


@contextmanager
def executing(
    options: dict[str, Any], forecast: Callable[[Any], None] | None = None
) -> Iterator["engine.Execution"]:
    """Take the execution options out of ``options``, show progress, and say what an interruption leaves."""
    chosen = {option.name: options.pop(option.name) for option in execution_options() if option.name}
    try:
        with _progress_bar() as advance:
            yield engine.Execution(progress=advance, forecast=forecast, **chosen)
    except (KeyboardInterrupt, InputError, OSError) as error:
        warn(getattr(error, "__notes__", ()))
        raise


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Preparing", total=None)

        def advance(done: int, total: int) -> None:
            if total:
                bar.update(task, description="Computing volumes", completed=done, total=total)

        yield advance


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Warning: {note}", err=True)
