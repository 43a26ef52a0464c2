"""How much a pass will write, and how long it will take."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from lithoscope.compiled.parallel import cores
from lithoscope.engine.blocks import Blocks, block_traces
from lithoscope.engine.job import keep_freed_memory
from lithoscope.engine.pipeline import Pipeline
from lithoscope.engine.threads import default_threads
from lithoscope.formats.destination import Label
from lithoscope.formats.segy.writer import file_size

_FEWEST_BLOCKS = 16
"""A run of fewer is over too soon to be worth timing."""
_DISK, _WRITING = 400e6, 600e6
"""The bytes that a disk is taken to accept in a second, and that one core hands to it."""


@dataclass(frozen=True)
class Forecast:
    """``seconds`` is None for a run too short to time."""

    volumes: int
    bytes: int
    seconds: float | None

    def __str__(self) -> str:
        if not self.volumes:
            return "no new volumes"
        size = f"{self.bytes / 1e9:,.1f} GB" if self.bytes >= 1e9 else f"{max(self.bytes / 1e6, 1):.0f} MB"
        return f"{self.volumes} volume{'s' * (self.volumes != 1)}, {size}, in {_in_words(self.seconds)}"


def forecast(pipeline: Pipeline, labels: Sequence[Label], workers: int | None) -> Forecast:
    """From the time of one block in the middle of the survey, on this machine's cores."""
    from threadpoolctl import threadpool_limits

    geometry, size = pipeline.like.geometry, sum(file_size(pipeline.like, label.bits) for label in labels)
    blocks, seconds = Blocks(geometry, block_traces(pipeline), pipeline.reach), None
    if len(blocks) >= _FEWEST_BLOCKS:
        names = [label.copy_of or label.name for label in labels]
        rows = max((blocks.rows(len(blocks) * k // 7) for k in range(1, 7)), key=len)
        keep_freed_memory()
        with threadpool_limits(1):
            pipeline.compute(rows, names)  # This loads the kernels.
            started = time.perf_counter()
            pipeline.compute(rows, names)
        work = (time.perf_counter() - started) * len(geometry) / max(len(rows), 1) + size / _WRITING
        seconds = max(work / min(workers or default_threads(), cores()), size / _DISK)
    return Forecast(sum(not label.copy_of for label in labels), size, seconds)


def _in_words(seconds: float | None) -> str:
    if seconds is None or seconds < 5:
        return "a few seconds"
    if seconds < 100:
        return f"about {round(seconds / 5) * 5} seconds"
    return f"about {seconds / 60:.0f} minutes" if seconds < 6000 else f"about {seconds / 3600:.1f} hours"
