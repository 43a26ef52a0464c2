"""A chain of operations that takes a block of traces from the inputs to every result in one pass."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.volume import Volume, read_window
from lithoscope.data.windows import ALL_SAMPLES, cut, inner, widened
from lithoscope.formats.destination import Label
from lithoscope.formats.segy.lines import positions
from lithoscope.operations.declaration import Block, Bound, Output, is_probability
from lithoscope.operations.parameters import ModelFile
from lithoscope.operations.registry import find


@dataclass(frozen=True)
class OperationCall:
    """An operation applied to named volumes. Its results are named ``prefix`` and the output's name."""

    operation: str
    inputs: Sequence[str]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    angles: Sequence[float] = ()
    outputs: Sequence[str] | None = None
    prefix: str = ""

    def __str__(self) -> str:
        settings = [
            f"{name}={value if isinstance(value, int | float | str | Path) else type(value).__name__}"
            for name, value in self.parameters.items()
            if value is not None
        ]
        angles = [f"angles={','.join(f'{angle:g}' for angle in self.angles)}"] if self.angles else []
        return f"{self.operation}({', '.join([*self.inputs, *angles, *settings])})"


class Pipeline:
    """Steps over ``sources`` that share their traces and times."""

    def __init__(self, sources: Mapping[str, Volume], steps: Iterable[OperationCall] = ()) -> None:
        self.sources = dict(sources)
        self.like = next(iter(sources.values()))
        self.outputs: dict[str, Output] = {}
        self.steps: list[tuple[OperationCall, Bound]] = []
        self._models: dict[Path, Any] = {}
        for step in steps:
            self.add(step)

    def add(self, step: OperationCall) -> list[str]:
        """Check and prepare a step, and give the names of its results."""
        operation = find(step.operation)
        operation.inputs_for(len(step.inputs))
        bound = operation.bind(
            self.like.axis.interval, self._loaded(step).parameters, angles=step.angles, outputs=step.outputs
        )
        results = {step.prefix + output.name: output for output in bound.outputs}
        assert all(name in self.sources or name in self.outputs for name in step.inputs), step
        assert not results.keys() & (self.outputs.keys() | self.sources.keys()), step
        self.outputs |= results
        self.steps.append((step, bound))
        return list(results)

    def branch(self, *steps: OperationCall, without: Iterable[str] = ()) -> "Pipeline":
        """Another pipeline: these steps, less the operations ``without`` and all that needs them, then ``steps``."""
        branch, dropped = Pipeline(self.sources), set(without)
        branch._models = dict(self._models)
        for step, bound in self.steps:
            if step.operation not in dropped and branch.sources.keys() | branch.outputs.keys() >= set(
                step.inputs
            ):
                branch.steps.append((step, bound))
                branch.outputs |= {step.prefix + output.name: output for output in bound.outputs}
        for step in steps:
            branch.add(step)
        return branch

    def loaded_steps(self, steps: Iterable[OperationCall] | None = None) -> list[OperationCall]:
        """All steps, or these, with each model in the place of its file, as it was when the step was added."""
        return [self._loaded(step) for step in ((s for s, _ in self.steps) if steps is None else steps)]

    def __reduce__(self) -> tuple[Any, ...]:
        """Kernels are closures, so another process prepares them again."""
        return Pipeline, (self.sources, self.loaded_steps())

    def _loaded(self, step: OperationCall) -> OperationCall:
        parameters = dict(step.parameters)
        for kind in find(step.operation).parameters:
            file = parameters.get(kind.name)
            if isinstance(kind, ModelFile) and isinstance(file, str | Path):
                if Path(file) not in self._models:
                    self._models[Path(file)] = kind.check(file)
                parameters[kind.name] = self._models[Path(file)]
        return replace(step, parameters=parameters)

    @property
    def reach(self) -> int:
        """The most traces to each side that any result depends on."""
        return sum(bound.reach.traces for _, bound in self.steps)

    @property
    def samples(self) -> int:
        """How many samples of each trace a block holds."""
        return self.like.axis.count

    def samples_for(self, window: slice) -> int:
        """The most that a block holds when only a window of the results is wanted."""
        margins = [self.samples if b.reach.samples is None else b.reach.samples for _, b in self.steps]
        return cut(self.like.axis, widened(window, sum(margins), self.samples)).count

    def ingredients(self, *names: str) -> tuple[dict[str, Volume], list[OperationCall]]:
        """The sources and the steps that make some results."""
        needed = set(names)
        steps: list[OperationCall] = []
        for step, bound in reversed(self.steps):
            if any(step.prefix + output.name in needed for output in bound.outputs):
                needed.update(step.inputs)
                steps.insert(0, step)
        return {key: volume for key, volume in self.sources.items() if key in needed}, steps

    def label(self, name: str, probability_bits: int = 32) -> Label:
        """What a result is, and the inputs and steps that make it."""
        volumes, steps = self.ingredients(name)
        sources = {key: volume.name for key, volume in volumes.items()}
        history = (*(f"{key} = {source}" for key, source in sources.items()), *map(str, steps))
        output = self.outputs[name]
        bits = probability_bits if is_probability(output) else 32
        return Label(name, output.unit, output.colours, history, sources, tuple(steps), bits)

    def compute(self, rows: Array, names: Sequence[str], window: slice = ALL_SAMPLES) -> dict[str, Array]:
        """The named results or sources at ``rows``, which increase. Only what they need is computed."""
        geometry, axis = self.like.geometry, self.like.axis
        asked = _Part(rows, widened(window, 0, axis.count))
        needs = dict.fromkeys(names, asked)
        plan = []
        for step, bound in reversed(self.steps):
            wanted = [needs[step.prefix + o.name] for o in bound.outputs if step.prefix + o.name in needs]
            if not wanted:
                continue
            answered, neighbours = _union(wanted), None
            given = _Part(answered.rows, widened(answered.window, bound.reach.samples, axis.count))
            if bound.reach.traces:
                around = geometry.neighbours(answered.rows, bound.reach.traces)
                given = _Part(np.unique(around[around >= 0]), given.window)
                neighbours = np.where(around >= 0, np.searchsorted(given.rows, around), -1)
            needs |= {name: _union([needs.get(name, given), given]) for name in step.inputs}
            plan.append((step, bound, _Part(answered.rows, given.window), given, neighbours))

        held = {
            name: (needs[name], read_window(source, *needs[name]))
            for name, source in self.sources.items()
            if name in needs
        }
        for step, bound, answered, given, neighbours in reversed(plan):
            traces = tuple(_select(*held[name], given) for name in step.inputs)
            inline, crossline = positions(geometry, given.rows)
            results = bound.compute(Block(traces, cut(axis, given.window), inline, crossline, neighbours))
            for output in bound.outputs:
                held[step.prefix + output.name] = (
                    answered,
                    results[output.name].astype(np.float32, copy=False),
                )
        return {name: _select(*held[name], asked) for name in names}


class _Part(NamedTuple):
    rows: Array
    window: slice


def _union(parts: list[_Part]) -> _Part:
    rows, windows = zip(*parts, strict=True)
    return _Part(
        rows[0] if all(each is rows[0] for each in rows) else np.unique(np.concatenate(rows)),
        slice(min(each.start for each in windows), max(each.stop for each in windows)),
    )


def _select(held: _Part, traces: Array, wanted: _Part) -> Array:
    traces = traces[:, inner(wanted.window, held.window)]
    if len(held.rows) == len(wanted.rows):
        return np.ascontiguousarray(traces)
    return traces[np.searchsorted(held.rows, wanted.rows)]
