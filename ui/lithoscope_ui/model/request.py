"""A run of one operation, and the command that does the same."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lithoscope import engine, formats
from lithoscope.engine.single import Outcome
from lithoscope.operations.declaration import Operation, Stacks


@dataclass(frozen=True)
class Request:
    """One run of an operation. ``reading`` says how to read its inputs, as the command's options do."""

    operation: Operation
    inputs: tuple[str, ...]
    angles: tuple[float, ...]
    parameters: Mapping[str, Any]
    outputs: tuple[str, ...]
    out: str
    reading: Mapping[str, Any]

    def run(self, replace: bool, execution: engine.Execution) -> Outcome:
        options = {
            key.removesuffix("_ms"): value / 1e3 if key.endswith("_ms") else value
            for key, value in self.reading.items()
        }
        return engine.run(
            self.operation.name,
            [formats.open_volume(source, **options) for source in self.inputs],
            self.out,
            angles=self.angles,
            parameters=self.parameters,
            outputs=self.outputs,
            replace=replace,
            execution=execution,
        )

    def words(self) -> list[str]:
        """The arguments of the command that does the same."""
        operation, words = self.operation, [self.operation.name]
        for k, source in enumerate(self.inputs):
            if isinstance(operation.inputs, Stacks):
                words += ["--stack", source, f"{self.angles[k]:.12g}"]
            else:
                words += [_flag(operation.inputs[k].name), source]
        defaults = {parameter.name: parameter.default for parameter in operation.parameters}
        for name, value in {**self.parameters, **self.reading}.items():
            if value != defaults.get(name) and isinstance(value, bool):
                words.append(_flag(name if value else f"no_{name}"))
            elif value != defaults.get(name):
                words += [_flag(name), str(value)]
        if self.outputs != tuple(output.key for output in operation.outputs if not output.extra):
            words += [word for key in self.outputs for word in ("--only", key)]
        return [*words, "--out", self.out]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
