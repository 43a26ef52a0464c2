"""A chain of operations that takes a block of traces from the inputs to every result in one pass."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.volume import Volume
from lithoscope.formats.destination import Label
from lithoscope.formats.segy.lines import positions
from lithoscope.operations.declaration import Block, Bound, Output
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

    def loaded_steps(self) -> list[OperationCall]:
        """The steps with each model in the place of its file, as it was when the step was added."""
        return [self._loaded(step) for step, _ in self.steps]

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

    def label(self, name: str) -> Label:
        """What a result is, and the inputs and steps that make it."""
        needed = {name}
        steps: list[OperationCall] = []
        for step, bound in reversed(self.steps):
            if any(step.prefix + output.name in needed for output in bound.outputs):
                needed.update(step.inputs)
                steps.insert(0, step)
        sources = {key: volume.name for key, volume in self.sources.items() if key in needed}
        history = (*(f"{key} = {source}" for key, source in sources.items()), *map(str, steps))
        output = self.outputs[name]
        return Label(name, output.unit, output.colours, history, sources, tuple(steps))

    def compute(self, rows: Array, names: Sequence[str]) -> dict[str, Array]:
        """The named results or sources at ``rows``, which increase. Only what they need is computed."""
        geometry = self.like.geometry
        needs = dict.fromkeys(names, rows)
        plan = []
        for step, bound in reversed(self.steps):
            wanted = [needs[step.prefix + o.name] for o in bound.outputs if step.prefix + o.name in needs]
            if not wanted:
                continue
            answered = given = _union(wanted)
            neighbours = None
            if bound.reach.traces:
                around = geometry.neighbours(answered, bound.reach.traces)
                given = np.unique(around[around >= 0])
                neighbours = np.where(around >= 0, np.searchsorted(given, around), -1)
            needs |= {name: _union([needs.get(name, given), given]) for name in step.inputs}
            plan.append((step, bound, answered, given, neighbours))

        held = {
            name: (needs[name], source.read(needs[name]))
            for name, source in self.sources.items()
            if name in needs
        }
        for step, bound, answered, given, neighbours in reversed(plan):
            traces = tuple(_select(*held[name], given) for name in step.inputs)
            inline, crossline = positions(geometry, given)
            results = bound.compute(Block(traces, self.like.axis, inline, crossline, neighbours))
            for output in bound.outputs:
                held[step.prefix + output.name] = (
                    answered,
                    results[output.name].astype(np.float32, copy=False),
                )
        return {name: _select(*held[name], rows) for name in names}


def _union(sets: list[Array]) -> Array:
    return sets[0] if all(rows is sets[0] for rows in sets) else np.unique(np.concatenate(sets))


def _select(held: Array, traces: Array, rows: Array) -> Array:
    return traces if len(held) == len(rows) else traces[np.searchsorted(held, rows)]
