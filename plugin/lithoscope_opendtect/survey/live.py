"""The attribute set that a study leaves in its survey: its results, computed live from its models."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lithoscope import formats, operations
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.formats.destination import Destination, Label
from lithoscope.formats.staging import file_name, whole_file
from lithoscope.operations.parameters import ModelFile
from lithoscope_opendtect.attributes import scripts
from lithoscope_opendtect.attributes.forms import Attribute, is_plain, members_of
from lithoscope_opendtect.attributes.sets import AttributeSet
from lithoscope_opendtect.host.database import entries
from lithoscope_opendtect.install.installer import installed
from lithoscope_opendtect.survey.access import Survey
from lithoscope_opendtect.survey.cubes import Cube


class LiveSet:
    """Holds each step whose inputs are all cubes of the survey.

    Steps are never chained: the External Attribute plugin does not prepare one of its attributes that feeds
    another, and then crashes the host.

    ``staged`` are the files that the study has saved so far, by name.
    """

    def __init__(
        self, survey: Survey, destination: Destination, staged: Mapping[str, Path], scratch: Path
    ) -> None:
        self._survey, self._destination, self._staged, self._scratch = survey, destination, staged, scratch
        self._set = AttributeSet()
        self._stored: dict[str, tuple[str, str, int]] = {}
        self._inputs: dict[str, int] = {}

    def text(self, cubes: Mapping[str, Label]) -> str:
        """The set for the results that have become these cubes."""
        known = entries(self._survey.path, "seismic")
        self._stored = {label.name: (name, known[name].key, 0) for name, label in cubes.items()}
        sources = {name: address for label in cubes.values() for name, address in label.sources.items()}
        for name, address in sources.items():
            if address.startswith(self._survey.address("")):
                cube = formats.open_volume(address)
                assert isinstance(cube, Cube)
                self._stored[name] = cube.entry.name, cube.entry.key, cube.component
        steps = {id(step): step for label in cubes.values() for step in label.steps}
        interval = self._destination.staged_volume(next(iter(cubes.values())).name).axis.interval
        for step in steps.values():
            if self._stored.keys() >= set(step.inputs):
                self._add(step, interval)
        if not self._inputs:
            raise InputError("The stacks are not cubes of this survey.")
        return self._set.text()

    def _add(self, step: OperationCall, interval: float) -> None:
        operation = operations.find(step.operation)
        attribute = Attribute(operation, len(step.inputs))
        bound = operation.bind(interval, step.parameters, angles=step.angles, outputs=step.outputs)
        inputs, command = [self._input(name) for name in step.inputs], self._command(attribute)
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
                    title = f"{step.prefix}{name} (live)"
                    self._set.external(title, attribute, command, inputs, slot, fields, bound.reach)

    def _input(self, name: str) -> int:
        if name not in self._inputs:
            self._inputs[name] = self._set.stored(*self._stored[name])
        return self._inputs[name]

    def _saved(self, model: Any, name: str) -> str | None:
        """The file of a model, relative to the survey, so that the set holds when the survey is moved."""
        if model is None or isinstance(model, str | Path):
            return None if model is None else str(Path(model).absolute())
        formats.write_model(copy := self._scratch / "model.json", model)
        content = copy.read_bytes()
        same = (
            key
            for key, file in self._staged.items()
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
        return relay or Path(sys.executable), script
