"""Writes volumes that are computed as they are read, such as the stacks of gathers."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from lithoscope.data.volume import Volume
from lithoscope.engine.execution import Execution, write_volumes
from lithoscope.engine.pipeline import Pipeline
from lithoscope.engine.single import Outcome
from lithoscope.formats.destination import Label
from lithoscope.formats.sources import open_destination


class _Copies(Pipeline):
    def label(self, name: str, probability_bits: int = 32) -> Label:
        return Label(name, colours="amplitude", history=(self.sources[name].name,))


def copy_volumes(
    volumes: Mapping[str, Volume], out: str | Path, *, inputs: Iterable[Path], execution: Execution
) -> Outcome:
    """Write volumes that share their traces and times under these names, in one pass."""
    pipeline = _Copies(volumes)
    with open_destination(out, inputs=inputs) as destination:
        destination.maker = "gathers"
        missing = write_volumes(
            pipeline, list(map(pipeline.label, volumes)), pipeline.like, destination, execution
        )
    samples = len(pipeline.like.geometry) * pipeline.like.axis.count
    notes = [
        f"{name} is muted or undefined at {n:,} of {samples:,} samples." for name, n in missing.items() if n
    ]
    return Outcome(destination.written, (*pipeline.like.notes, *notes, *destination.notes))
