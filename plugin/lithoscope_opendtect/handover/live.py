"""The attribute set that a study leaves in its survey: its results, computed live from its models."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lithoscope import formats, operations
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.formats.staging import file_name, whole_file
from lithoscope.operations.parameters import ModelFile
from lithoscope_opendtect.attributes import scripts
from lithoscope_opendtect.attributes.forms import Attribute, is_plain, members_of
from lithoscope_opendtect.attributes.sets import AttributeSet
from lithoscope_opendtect.host.database import entries
from lithoscope_opendtect.install.installer import installed
from lithoscope_opendtect.survey.cubes import Cube

if TYPE_CHECKING:
    from lithoscope_opendtect.survey.destination import SurveyDestination


class LiveSet:
    """Holds each step whose inputs are all cubes of the survey.

    Steps are never chained: the External Attribute plugin does not prepare one of its attributes that feeds
    another, and then crashes the host.

    ``shown`` gives the number in the set and the colours of each attribute, by the name of its result.
    """

    def __init__(self, destination: "SurveyDestination") -> None:
        self._survey, self._destination, labels = destination.survey, destination, destination.labels
        self.attributes = AttributeSet()
        self.shown: dict[str, tuple[int, str]] = {}
        self._inputs: dict[str, int] = {}
        known = entries(self._survey.path, "seismic")
        self._stored = {label.name: (name, known[name].key, 0) for name, label in labels.items()}
        sources = {name: address for label in labels.values() for name, address in label.sources.items()}
        for name, address in sources.items():
            if address.startswith(self._survey.address("")) and isinstance(
                cube := formats.open_volume(address), Cube
            ):
                self._stored[name] = cube.entry.name, cube.entry.key, cube.component
        steps = {id(step): step for label in labels.values() for step in label.steps}
        interval = destination.staged_volume(next(iter(labels.values())).name).axis.interval
        for step in _with_balancing_inside(list(steps.values()), self._stored):
            if self._stored.keys() >= set(step.inputs):
                self._add(step, interval)
        if not self._inputs:
            raise InputError("The stacks are not cubes of this survey.")

    def _add(self, step: OperationCall, interval: float) -> None:
        operation = operations.find(step.operation)
        attribute = Attribute(operation, len(step.inputs))
        bound = operation.bind(interval, step.parameters, angles=step.angles, outputs=step.outputs)
        inputs, command = [self._input(name) for name in step.inputs], self._command(attribute)
        if (
            not self.shown
        ):  # If the editor opens on one of the plugin's attributes, the plugin empties its form.
            self.attributes.math(f"{self._stored[step.inputs[0]][0]} (as stored)", "1*x", inputs[:1])
        parameters = dict(step.parameters)
        for model in (each.name for each in operation.parameters if isinstance(each, ModelFile)):
            parameters[model] = self._saved(parameters.get(model), f"{step.prefix}{operation.name}_{model}")
        made = {output.name for output in bound.outputs}
        for output in operation.outputs:
            slot = "extra" if output.extra else output.key
            for number, member in enumerate(
                members_of(output, bound.outputs) if output.is_family else ["1"], 1
            ):
                if (name := output.name.replace("{}", member)) in made:
                    chosen = member if is_plain(member) else f"#{number}"
                    fields = attribute.fields(step.angles, parameters, chosen, output.key * output.extra)
                    result = step.prefix + name
                    added = self.attributes.external(
                        f"{result} (live)", attribute, command, inputs, slot, fields, bound.reach
                    )
                    self.shown[result] = added, output.colours

    def _input(self, name: str) -> int:
        if name not in self._inputs:
            self._inputs[name] = self.attributes.stored(*self._stored[name])
        return self._inputs[name]

    def _saved(self, model: Any, name: str) -> str | None:
        """The file of a model, relative to the survey, so that the set holds when the survey is moved."""
        if model is None or isinstance(model, str | Path):
            return None if model is None else str(Path(model).absolute())
        formats.write_model(copy := self._destination.changes.scratch / "model.json", model)
        content = copy.read_bytes()
        same = (
            key
            for key, file in self._destination.staged_files.items()
            if key.startswith("models/") and file.read_bytes() == content
        )
        if (key := next(same, None)) is None:
            self._destination.file(key := f"models/{file_name(name)}.json").write_bytes(content)
        return Path(self._destination.written[key]).relative_to(self._survey.path).as_posix()

    def _command(self, attribute: Attribute) -> tuple[Path, Path]:
        """The interpreter and the installed script, which follows updates, or else one beside the models."""
        text, contents = scripts.script_text(attribute).encode(), installed()
        if (
            contents
            and contents.script(attribute).is_file()
            and contents.script(attribute).read_bytes() == text
        ):
            return contents.interpreter, contents.script(attribute)
        self._destination.file(key := f"attributes/{attribute.name}.py").write_bytes(text)
        script = Path(self._destination.written[key])
        relay = scripts.relay_for(script.parent)
        if relay:
            with whole_file(relay) as staged:
                staged.write_text(scripts.relay_text(), encoding="utf-8")
                staged.chmod(0o755)
        return scripts.interpreter_for(script.parent), script


def _with_balancing_inside(steps: list[OperationCall], stored: Mapping[str, object]) -> list[OperationCall]:
    """A study fits its AVO to balanced stacks that it does not store. One operation does both."""
    balancing = next((step for step in steps if step.operation == "balance"), None)
    return [
        replace(
            step,
            operation="avo-balanced",
            inputs=balancing.inputs,
            parameters={**balancing.parameters, **step.parameters},
        )
        if balancing and step.operation == "avo" and not stored.keys() >= set(step.inputs)
        else step
        for step in steps
    ]
