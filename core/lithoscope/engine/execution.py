"""Runs a pipeline over a whole volume."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from lithoscope.data.volume import Volume
from lithoscope.engine.blocks import block_traces
from lithoscope.engine.fingerprint import fingerprint, stamp
from lithoscope.engine.forecast import Forecast, forecast
from lithoscope.engine.job import Job
from lithoscope.engine.pipeline import Pipeline
from lithoscope.engine.threads import default_threads, on_threads
from lithoscope.errors import InputError
from lithoscope.formats.destination import Destination, Folder, Label, Sink
from lithoscope.formats.folder.checkpoint import Checkpoint
from lithoscope.formats.segy.lines import Lines
from lithoscope.formats.segy.reader import OutOfOrder, presumed
from lithoscope.formats.segy.writer import SegyWriter

T = TypeVar("T")


@dataclass(frozen=True)
class Execution:
    """How to run, which never changes a result.

    ``threads`` is up to eight by default. ``progress`` is called with the traces done and the traces in all, or
    with two zeros while a study calibrates, and may raise to cancel the run.

    ``scheduler`` is the address of a Dask scheduler, or a ``distributed.Client``. ``workers`` starts so many
    processes on this machine instead, each with ``threads`` threads, or one.

    A run goes on from the finished blocks of an interrupted one whose inputs and settings were the same. If
    they were not it starts afresh, or with ``resume=True`` refuses to run. With ``resume=False`` it always
    starts afresh.

    Attributes
    ----------
    threads, workers : int, optional
        How many.
    block_traces : int, optional
        Traces in a block. By default what suits the cache.
    progress : callable, optional
        Called from the thread that runs.
    scheduler : object
        For a cluster.
    resume : bool, optional
        Whether to go on from an interrupted run. With False, a study also reuses nothing of its last run.
    forecast : callable, optional
        Called before any volume is written, with the ``volumes``, ``bytes`` and ``seconds`` to expect. It may raise
        to cancel the run.
    """

    threads: int | None = None
    block_traces: int | None = None
    progress: Callable[[int, int], None] | None = None
    scheduler: Any = None
    workers: int | None = None
    resume: bool | None = None
    forecast: Callable[[Forecast], None] | None = None

    def __post_init__(self) -> None:
        for name in ("threads", "block_traces", "workers"):
            if (value := getattr(self, name)) is not None and value < 1:
                raise InputError(f"{name} must be at least 1, not {value}.")
        if self.scheduler is not None and self.workers:
            raise InputError(
                "Give either a scheduler to connect to or a number of workers to start, not both."
            )
        if self.scheduler is not None and self.threads:
            raise InputError(
                "The threads of a scheduler's workers are set where they are started. Leave them out."
            )

    @property
    def on_cluster(self) -> bool:
        return self.scheduler is not None or self.workers is not None

    def check(self, destination: Destination) -> None:
        """Refuse, before any work, a run that cannot be done in this way.

        Parameters
        ----------
        destination : Destination
            Where the results go.
        """
        if self.on_cluster:
            from lithoscope.engine.cluster import require_dask

            require_dask()
            if type(destination).gathering is Destination.gathering:
                raise InputError(
                    "A cluster writes only SEG-Y. Give a folder for the output, or run on threads."
                )

    def report(self, done: int, total: int) -> None:
        """Tell ``progress``, if there is one.

        Parameters
        ----------
        done, total : int
            Numbers of traces.
        """
        if self.progress:
            self.progress(done, total)


def presuming_order(run: Callable[[Callable[[Volume], Volume]], T]) -> T:
    """Call ``run``, which passes each input through its argument, so that sorted files need not be scanned.

    Should a trace turn out to be elsewhere than presumed, all is done again with every header read first.
    """
    with suppress(OutOfOrder):
        return run(presumed)
    return run(lambda volume: volume)


def write_volumes(
    pipeline: Pipeline, labels: Sequence[Label], like: Volume, destination: Destination, execution: Execution
) -> Counter[str]:
    """Stage these results, with the headers of ``like``, and count the undefined samples of each."""
    execution.check(destination)
    names = list(dict.fromkeys(label.copy_of or label.name for label in labels))
    if execution.forecast:
        execution.forecast(forecast(pipeline, labels, execution.workers or execution.threads))
    if (folder := destination.gathering(labels, like)) is None:
        delivered = [label for label in labels if not label.copy_of]
        return stream(
            pipeline, [each.name for each in delivered], destination.volumes(delivered, like), execution
        )
    return _write_to_folder(pipeline, names, labels, like, folder, execution)


def expect_no_volumes(execution: Execution) -> None:
    if execution.forecast:
        execution.forecast(Forecast(0, 0, None))


def _write_to_folder(
    pipeline: Pipeline, names: Sequence[str], labels: Sequence[Label], like: Volume, destination: Folder,
    execution: Execution,
) -> Counter[str]:  # fmt: skip
    stamps = {source.path: stamp(source.path) for source in pipeline.sources.values() if source.path}
    parts = fingerprint(pipeline, labels, destination.undefined)
    parts["order"] = (
        "presumed" if any(isinstance(v.geometry, Lines) for v in pipeline.sources.values()) else "read"
    )
    resume = _may_resume(destination, parts, execution.resume)
    size = _block_traces(pipeline, execution)
    writer, checkpoint = destination.resumable_volumes(labels, like, parts, size, resume=resume)
    try:
        _write_remaining(
            Job(pipeline, names, writer, checkpoint.block_traces), checkpoint, destination, execution
        )
    except OutOfOrder:
        checkpoint.discard()
        raise
    finally:
        if changed := [str(path) for path, before in stamps.items() if stamp(path) != before]:
            checkpoint.discard()
            raise InputError(f"{changed[0]} changed while it was being read. Run again when it is complete.")
    return checkpoint.undefined


def stream(pipeline: Pipeline, names: Sequence[str], sink: Sink, execution: Execution) -> Counter[str]:
    """Write the named results to any sink, on threads, and count the undefined samples of each."""
    job = Job(pipeline, names, sink, _block_traces(pipeline, execution))
    undefined: Counter[str] = Counter()
    done = 0
    with closing(on_threads(job, range(len(job.blocks)), execution.threads or default_threads())) as results:
        for finished in filter(None, results):
            undefined.update(finished.undefined)
            done += finished.traces
            execution.report(done, len(pipeline.like.geometry))
    return undefined


def _block_traces(pipeline: Pipeline, execution: Execution) -> int:
    return execution.block_traces or block_traces(pipeline)


def _may_resume(folder: Folder, parts: dict[str, str], wish: bool | None) -> bool:
    earlier = folder.interrupted()
    if earlier is None or wish is False:
        return False
    changed = [part for part, digest in parts.items() if earlier.recipe.get(part) != digest]
    if "order" in changed and "inputs" not in changed and parts["order"] == "presumed":
        raise OutOfOrder("The interrupted run had to read every header.")
    if not changed:
        return True
    what = " and ".join(part for part in changed if part != "order") or "inputs"
    cause = f"The interrupted run in {folder.path} cannot be resumed, as it had other {what}."
    if wish:
        raise InputError(f"{cause} Put them back, or start afresh with --restart.")
    folder.notes.append(f"{cause} This one started afresh.")
    return False


def _write_remaining(job: Job, checkpoint: Checkpoint, folder: Folder, execution: Execution) -> None:
    """Write the blocks that the checkpoint lacks, and keep it up to date."""
    writer, total = job.sink, len(job.pipeline.like.geometry)
    assert isinstance(writer, SegyWriter)
    numbers = [number for number in range(len(job.blocks)) if number not in checkpoint.done]
    done = sum(len(job.blocks.rows(number)) for number in checkpoint.done)
    if done:
        folder.notes.append(f"Resumed an interrupted run, which had finished {done:,} of {total:,} traces.")
    if execution.on_cluster and numbers:
        from lithoscope.engine.cluster import on_cluster

        results = on_cluster(
            job, numbers, checkpoint.folder, execution.scheduler, execution.workers, execution.threads
        )
    else:
        results = on_threads(job, numbers, execution.threads or default_threads())
    started = saved = time.monotonic()
    recorded = len(checkpoint.done)

    def save() -> None:
        writer.sync()
        checkpoint.save()

    try:
        with closing(results):
            for finished in results:
                if finished:
                    checkpoint.add(finished.blocks, finished.undefined)
                    done += finished.traces
                # While this thread waits for the disk the others go on, so little is left to wait for at the end.
                if len(checkpoint.done) > recorded and time.monotonic() > saved + _interval(saved - started):
                    save()
                    saved, recorded = time.monotonic(), len(checkpoint.done)
                execution.report(done, total)
    except OSError:  # What the disk now holds is in doubt, so the last checkpoint stands.
        raise
    except BaseException:
        with suppress(OSError, InputError):
            save()
        raise
    save()


def _interval(elapsed: float) -> float:
    """Seconds between checkpoints: a kill loses at most a twentieth of the run so far, or half a minute."""
    return min(max(0.1, elapsed / 20), 30.0)
