"""An operation as the host sees it: a form of inputs, outputs and fields, and the values that come back."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.data.traces import MUTE_LENGTH
from lithoscope.errors import InputError
from lithoscope.operations.declaration import Bound, Input, Operation, Output, Reach, Stacks
from lithoscope.operations.parameters import Choice, Flag, ModelFile, Number, Parameter

MOST_STACKS = 5
WIDEST_MARGIN = 1000
"""The host's own limit, in samples."""

MEMBER = "Member (name or number)"
EXTRA = "Extra output"
INTERVAL = "Input interval [ms] (0: find it)"

_NO_EXTRA = "none"
_MODELS = "Misc/Lithoscope/study/models/*.json"
_HOSTS_KEYS = ("Input", "Inputs", "Output", "Select", "Help", "Parallel", "Survey")
_STACK_NAMES = {
    1: ("Stack",),
    2: ("Near", "Far"),
    3: ("Near", "Mid", "Far"),
    4: ("Near", "Mid", "Far", "Ultra-far"),
}


@dataclass(frozen=True)
class Attribute:
    """An operation with a fixed number of inputs, which is what a form needs.

    The host learns the outputs before it knows the model, and never says which it wants. So a family such as
    ``probability_{}`` is one output, whose member a field names, and the extras share the last output.
    """

    operation: Operation
    count: int

    @property
    def name(self) -> str:
        stem = self.operation.name.replace("-", "_")
        return f"{stem}_{self.count}_stacks" if self._of_stacks else stem

    @property
    def title(self) -> str:
        stacks = f"{self.count} stack{'s' * (self.count > 1)}"
        return f"{self.operation.title} ({stacks})" if self._of_stacks else self.operation.title

    @property
    def inputs(self) -> tuple[Input, ...]:
        return self.operation.inputs_for(self.count)

    @property
    def input_names(self) -> tuple[str, ...]:
        if not self._of_stacks:
            return tuple(_with_unit(kind.name, kind.unit) for kind in self.inputs)
        return _STACK_NAMES.get(self.count, tuple(f"Stack {number}" for number in range(1, self.count + 1)))

    @property
    def outputs(self) -> tuple[Output, ...]:
        return tuple(output for output in self.operation.outputs if not output.extra)

    @property
    def extras(self) -> tuple[Output, ...]:
        return tuple(output for output in self.operation.outputs if output.extra)

    @property
    def output_names(self) -> list[str]:
        return [output.key for output in self.outputs] + ["extra"] * bool(self.extras)

    def uses_time(self, filled: Mapping[str, Any] | None = None) -> bool:
        """Whether a result may depend on the times of the samples: with this form, or with any."""
        survey = Path(str((filled or {}).get("SurveyDiskLocation", "")))
        return self.operation.reach.samples != 0 or any(
            filled is None or _parameter(parameter, filled.get(_label(parameter), {}).get("Value"), survey)
            for parameter in self.operation.parameters
            if isinstance(parameter, ModelFile)
        )

    def margin(self, reach: Reach) -> int:
        """The samples to ask for beyond a window: the reach, and enough more to recognise a mute."""
        if reach.samples is None:
            return WIDEST_MARGIN
        mutes = any(kind.zero == "mute" for kind in self.inputs)
        return min(reach.samples + MUTE_LENGTH * mutes, WIDEST_MARGIN)

    def form(self) -> dict[str, Any]:
        """The answer to ``-g``."""
        form: dict[str, Any] = {"Inputs": list(self.input_names), "Output": self.output_names}
        reach = self.operation.reach
        if margin := self.margin(reach):
            # Left visible: the plugin turns the sign of a hidden margin.
            form["ZSampMargin"] = {"Value": [-margin, margin], "Minimum": [0, 0]}
        if reach.traces:
            form["StepOut"] = {"Value": [reach.traces] * 2, "Minimum": [0, 0], "Same": True}
        return form | self.fields() | {"Parallel": False}

    def fields(
        self,
        angles: Sequence[float] = (),
        parameters: Mapping[str, Any] = {},
        member: str = "1",
        extra: str = "",
    ) -> dict[str, dict[str, Any]]:
        """The fields of the form, holding these values or else the defaults. A model is given by its path."""
        nominal = np.linspace(10, max(30, 10 * self.count), self.count)
        fields: dict[str, dict[str, Any]] = {
            label: {"Type": "Number", "Value": float(angle)}
            for label, angle in zip(self._angle_labels, angles or nominal, strict=False)
        }
        for parameter in self.operation.parameters:
            fields[_label(parameter)] = _field(parameter, parameters.get(parameter.name, parameter.default))
        if self.extras:
            options = [_NO_EXTRA, *(output.key for output in self.extras)]
            fields[EXTRA] = {"Type": "Select", "Options": options, "Value": extra or _NO_EXTRA}
        if any(output.is_family for output in self.operation.outputs):
            fields[MEMBER] = {"Type": "Text", "Value": member}
        if self.uses_time():
            fields[INTERVAL] = {"Type": "Number", "Value": 0.0}
        return fields

    def bind(self, filled: Mapping[str, Any], interval: float) -> tuple[Bound, list[str | None]]:
        """The operation as the filled form has it, and the name of the result for each of the form's outputs."""

        def value(label: str) -> Any:
            field = filled.get(label)
            if not isinstance(field, dict) or "Value" not in field:
                raise InputError(
                    f"The attribute has no value for '{label}'. Open it in the attribute editor."
                )
            return field["Value"]

        survey = Path(str(filled.get("SurveyDiskLocation", "")))
        angles = [_ANGLE.check(_as_typed(value(label))) for label in self._angle_labels]
        parameters = {p.name: _parameter(p, value(_label(p)), survey) for p in self.operation.parameters}
        # A set that was stored before its operation had extras has no such field.
        chosen = [output for output in self.extras if EXTRA in filled and output.key == value(EXTRA)]
        wanted = [*self.outputs, *chosen]
        bound = self.operation.bind(interval, parameters, angles=angles, outputs=[o.key for o in wanted])
        names: list[str | None] = [
            self._member(output, bound, str(value(MEMBER)).strip()) if output.is_family else output.name
            for output in wanted
        ]
        return bound, names + [None] * (len(self.output_names) - len(names))

    def _member(self, family: Output, bound: Bound, chosen: str) -> str:
        members = members_of(family, bound.outputs)
        numbers = [str(number) for number in range(1, len(members) + 1)]
        for choices in (members, numbers, [f"#{number}" for number in numbers]):
            if chosen in choices:
                return family.name.replace("{}", members[choices.index(chosen)])
        raise InputError(f"'{MEMBER}' is '{chosen}'. Choose from: {', '.join(members)}.")

    @property
    def _of_stacks(self) -> bool:
        return isinstance(self.operation.inputs, Stacks)

    @property
    def _angle_labels(self) -> list[str]:
        return [f"{name} angle (deg)" for name in self.input_names] if self._of_stacks else []


_ANGLE = Number("The angle of a stack", "", 0.0, 0.0, 90.0, "degrees")


def attributes_of(operation: Operation) -> list[Attribute]:
    if isinstance(operation.inputs, Stacks):
        fewest = operation.inputs.minimum
        return [Attribute(operation, count) for count in range(fewest, max(fewest, MOST_STACKS) + 1)]
    return [Attribute(operation, len(operation.inputs))]


def members_of(family: Output, filled: Sequence[Output]) -> list[str]:
    """What stands for the ``{}`` of a family in each of the outputs that it became."""
    before, after = family.name.split("{}")
    return [
        output.name.removeprefix(before).removesuffix(after)
        for output in filled
        if output.help == family.help and output.name.startswith(before) and output.name.endswith(after)
    ]


def is_plain(text: str) -> bool:
    """Whether text survives in a form. The plugin garbles all but ASCII, and whatever JSON has to escape."""
    return text.isascii() and text.isprintable() and not {'"', "\\"} & set(text)


def _with_unit(name: str, unit: str) -> str:
    spelled = (f"{name} [{unit}]" if unit else name).replace("·", "*").replace("°", "deg").replace("µ", "u")
    return "".join(filter(is_plain, unicodedata.normalize("NFKD", spelled)))


def _label(parameter: Parameter) -> str:
    words = parameter.name.replace("_", " ").capitalize()
    return _with_unit(f"{words} value" if words in _HOSTS_KEYS else words, getattr(parameter, "unit", ""))


def _field(parameter: Parameter, value: Any) -> dict[str, Any]:
    if isinstance(parameter, ModelFile):
        return {
            "Type": "File",
            "Mode": "FileIn",
            "Value": _MODELS if value is None else Path(value).as_posix(),
        }
    if isinstance(parameter, Flag):
        return {"Type": "Select", "Options": ["no", "yes"], "Value": "yes" if value else "no"}
    if isinstance(parameter, Choice):
        return {"Type": "Select", "Options": list(parameter.options), "Value": value}
    return {"Type": "Number", "Value": float(value)}


def _parameter(parameter: Parameter, value: Any, survey: Path) -> Any:
    if isinstance(parameter, ModelFile):
        # A field that was left alone holds its pattern, or after a visit to the editor nothing or its folder.
        path = survey / str(value)
        return None if not value or "*" in path.name or path.is_dir() else path
    if isinstance(parameter, Flag):
        return {"yes": True, "no": False}.get(str(value), value)
    return _as_typed(value)


def _as_typed(value: Any) -> Any:
    """A number as the user typed it, from the single precision in which the host's editor holds it."""
    single = isinstance(value, float) and abs(value) < 1e38 and float(np.float32(value)) == value
    return float(str(np.float32(value))) if single else value
