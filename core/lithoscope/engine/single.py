"""Runs one operation on volumes."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.traces import without_mutes
from lithoscope.data.volume import Volume
from lithoscope.engine.alignment import Aligned
from lithoscope.engine.blocks import block_traces
from lithoscope.engine.execution import Execution, presuming_order, stream, write_volumes
from lithoscope.engine.extent import Extent, Limited, part_of
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.errors import InputError
from lithoscope.formats.sources import open_destination, open_volume
from lithoscope.operations.declaration import Stacks
from lithoscope.operations.registry import find

Source = str | Path | Volume


@dataclass(frozen=True)
class Outcome:
    """Where each result was written, and what the user should know.

    Attributes
    ----------
    written : dict[str, str]
        Paths or addresses, by name.
    notes : tuple[str, ...]
        Sentences.
    """

    written: dict[str, str]
    notes: tuple[str, ...]


def run(
    operation: str,
    inputs: Sequence[Source],
    out: str | Path,
    *,
    angles: Sequence[float] = (),
    parameters: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | None = None,
    undefined: float = 0.0,
    replace: bool = False,
    execution: Execution | None = None,
    extent: Extent | None = None,
    probability_bits: int = 32,
) -> Outcome:
    """Run an operation on files, addresses or volumes, and write its results to a folder or an address.

    Results have the traces and times of the first input. ``undefined`` is written to SEG-Y in place of NaN, and
    ``replace`` lets results take the place of objects in a survey.

    Parameters
    ----------
    operation : str
        Its name, as in the reference of operations.
    inputs : Sequence[Source]
        Files, addresses or volumes, in field units: impedance is in (m/s)·(g/cm³).
    out : str or Path
        A folder or an address.
    angles : Sequence[float]
        That of each stack, in degrees.
    parameters : Mapping[str, object], optional
        Values by name, in field units. A model may be a file or the model itself.
    outputs : Sequence[str], optional
        Keys of the outputs wanted. By default all but the extras.
    undefined : float
        What SEG-Y holds in place of NaN.
    replace : bool
        Whether an object of the same name may be replaced.
    execution : Execution, optional
        Threads, a cluster and progress. It never changes a result.
    extent : Extent, optional
        The part of the first input to compute and to write.
    probability_bits : int
        32 for floats. With 8 a probability is written in whole percent, and with 16 in hundredths of a percent.

    Returns
    -------
    Outcome
        Where each result was written.
    """
    if probability_bits not in (8, 16, 32):
        raise InputError(f"probability_bits must be 8, 16 or 32, not {probability_bits}.")
    how = execution or Execution()
    volumes = [open_volume(source) for source in inputs]
    files = [Path(value) for value in (parameters or {}).values() if isinstance(value, str | Path)]
    paths = [*(volume.path for volume in volumes if volume.path), *filter(os.path.isfile, files)]

    def attempt(opened: Callable[[Volume], Volume]) -> Outcome:
        pipeline, first = _pipeline(operation, list(map(opened, volumes)), angles, parameters, outputs)
        if extent:
            first = part_of(first, extent)
            pipeline = Limited(pipeline, first)
        labels = [pipeline.label(name, probability_bits) for name in pipeline.outputs]
        with open_destination(out, inputs=paths, undefined=undefined, replace=replace) as destination:
            destination.maker = operation
            missing = write_volumes(pipeline, labels, first, destination, how)
        notes = [note for source in pipeline.sources.values() for note in source.notes]
        notes += [note for _, bound in pipeline.steps for note in bound.notes]
        samples = len(first.geometry) * first.axis.count
        notes += [f"{name} is undefined at {n:,} of {samples:,} samples." for name, n in missing.items() if n]
        return Outcome(destination.written, (*notes, *destination.notes))

    return presuming_order(attempt)


def compute(
    operation: str,
    inputs: Sequence[Source],
    *,
    angles: Sequence[float] = (),
    parameters: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | None = None,
    rows: ArrayLike | None = None,
    execution: Execution | None = None,
) -> dict[str, Array]:
    """As ``run``, into arrays ``[trace, sample]``: for all traces, or for some ``rows`` of the first input.

    Parameters
    ----------
    operation : str
        Its name, as in the reference of operations.
    inputs : Sequence[Source]
        Files, addresses or volumes, in field units: impedance is in (m/s)·(g/cm³).
    angles : Sequence[float]
        That of each stack, in degrees.
    parameters : Mapping[str, object], optional
        Values by name, in field units. A model may be a file or the model itself.
    outputs : Sequence[str], optional
        Keys of the outputs wanted. By default all but the extras.
    rows : array_like, optional
        Of the first input, in any shape.
    execution : Execution, optional
        Threads, a cluster and progress. It never changes a result.

    Returns
    -------
    dict[str, ndarray]
        ``[trace, sample]`` by name, in field units as in files. Multiply an impedance by 1000 for SI.

    Examples
    --------
    >>> import lithoscope
    >>> stacks = lithoscope.synthetic.make_field(shape=(6, 8), wells=1).stacks
    >>> terms = lithoscope.engine.compute("avo", list(stacks.values()), angles=list(stacks))
    >>> terms["gradient"].shape
    (48, 151)
    """
    pipeline, first = _pipeline(operation, inputs, angles, parameters, outputs)
    count = len(first.geometry)
    if execution and execution.on_cluster:
        raise InputError("A cluster writes only SEG-Y. Use run, or compute on threads.")
    if rows is None:
        held = _InMemory(pipeline, count)
        stream(pipeline, list(held.traces), held, execution or Execution())
        return held.traces
    asked = np.asarray(rows, dtype=np.int64)
    if ((asked < -1) | (asked >= count)).any():
        raise InputError(f"{first.name} has the rows 0 to {count - 1}, and -1 stands for no trace.")
    wanted, place = np.unique(asked, return_inverse=True)
    held, size = _InMemory(pipeline, len(wanted)), block_traces(pipeline)
    held.write(np.flatnonzero(wanted < 0), dict.fromkeys(held.traces, np.array(np.nan)))
    for start in range(np.count_nonzero(wanted < 0), len(wanted), size):
        share = np.arange(start, min(start + size, len(wanted)))
        held.write(share, pipeline.compute(wanted[share], list(held.traces)))
    return {name: traces[place.reshape(asked.shape)] for name, traces in held.traces.items()}


class _InMemory:
    def __init__(self, pipeline: Pipeline, count: int) -> None:
        shape = (count, pipeline.like.axis.count)
        self.traces = {name: np.empty(shape, dtype=np.float32) for name in pipeline.outputs}

    def write(self, rows: Array, traces: Mapping[str, Array]) -> None:
        for name, each in traces.items():
            self.traces[name][rows] = each


def _pipeline(
    name: str,
    inputs: Sequence[Source],
    angles: Sequence[float],
    parameters: Mapping[str, Any] | None,
    outputs: Sequence[str] | None,
) -> tuple[Pipeline, Volume]:
    operation = find(name)
    declared = operation.inputs_for(len(inputs))
    if isinstance(operation.inputs, Stacks) and len(angles) != len(inputs):
        raise InputError(f"{name} needs one angle for each stack.")
    volumes = [open_volume(source) for source in inputs]
    sources = {
        f"input {kind.name}": Aligned(
            volume, volumes[0], without_mutes if kind.zero == "mute" else kind.cleaned
        )
        for kind, volume in zip(declared, volumes, strict=True)
    }
    settings = {parameter.name: parameter.default for parameter in operation.parameters} | dict(
        parameters or {}
    )
    return Pipeline(sources, [OperationCall(name, list(sources), settings, angles, outputs)]), volumes[0]
