"""The files that make up Lithoscope in the host."""

import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

from lithoscope import operations
from lithoscope_opendtect.attributes import scripts, sets
from lithoscope_opendtect.attributes.forms import Attribute, attributes_of
from lithoscope_opendtect.host.colours import tables_text
from lithoscope_opendtect.host.locations import data_folder, resources
from lithoscope_opendtect.host.text import document

_USUAL_SETS = (
    "near_far",
    "avo_2_stacks",
    "avo_3_stacks",
    "math_avo_2_stacks",
    "math_avo_3_stacks",
    "avo_attributes",
    "invert_coloured",
    "invert_2_stacks",
    "invert_3_stacks",
    "elastic",
    "template",
    "classify",
)
"""In the order of the work: AVO, inversion, and what is read from impedances."""


@dataclass(frozen=True)
class Contents:
    """What goes into ``folder``, an installation or a user plugin folder.

    Every attribute gets its script, which saved sets name. Only some get a default set, unless ``all_sets``.
    """

    folder: Path
    all_sets: bool = False

    @property
    def home(self) -> Path:
        return resources(self.folder) / "Lithoscope"

    @property
    def icon(self) -> Path:
        return self.home / "lithoscope.png"

    @property
    def scripts(self) -> Path:
        return self.home / "attributes"

    def script(self, attribute: Attribute) -> Path:
        return self.scripts / f"{attribute.name}.py"

    @property
    def interpreter(self) -> Path:
        return scripts.interpreter_for(self.scripts)

    def command(self, name: str) -> Path:
        """The executable that starts the ``workbench`` or runs a ``study``."""
        return self.home / f"lithoscope-{name}{'.bat' * (sys.platform == 'win32')}"

    def files(self) -> dict[Path, bytes]:
        """Each file and its content. Those that start with ``#!`` are to be executable."""
        share = data_folder(self.folder)
        attributes = [
            each for operation in operations.available().values() for each in attributes_of(operation)
        ]
        texts = {self.script(attribute): scripts.script_text(attribute) for attribute in attributes}
        if relay := scripts.relay_for(self.scripts):
            texts[relay] = scripts.relay_text()
        texts |= {share / "LithoscopeAttribs" / name: text for name, text in self._sets(attributes).items()}
        texts |= {self.command(name): _launcher(name) for name in ("workbench", "study")}
        texts[share / "BatchPrograms.Lithoscope"] = self._batch_programs()
        texts[share / "ColTabs.Lithoscope"] = tables_text()
        encoded = {path: text.encode(errors="surrogateescape") for path, text in texts.items()}
        return encoded | {self.icon: Path(__file__).with_name("icon.png").read_bytes()}

    def _sets(self, attributes: list[Attribute]) -> dict[str, str]:
        made = {
            each.name: (each.title, sets.default_set(each, (self.interpreter, self.script(each))))
            for each in attributes
            if self.all_sets or each.name in _USUAL_SETS or _is_added(each)
        }
        for stacks in attributes_of(operations.find("avo")):
            if (name := f"math_{stacks.name}") in _USUAL_SETS or self.all_sets:
                made[name] = f"{stacks.title}, plain Math", sets.math_set(stacks)
        others = sorted(made.keys() - set(_USUAL_SETS), key=lambda name: made[name][0])
        index = {f"3D.Lithoscope {k:02} - {made[n][0]}": f"{n}.attr" for k, n in enumerate(_USUAL_SETS, 1)}
        index |= {f"3D.Lithoscope more - {made[name][0]}": f"{name}.attr" for name in others}
        texts = {f"{name}.attr": attributes.text() for name, (_, attributes) in made.items()}
        return texts | {"index": document("AttributeSet Table", index)}

    def _batch_programs(self) -> str:
        study = [
            (str(self.command("study")), None),
            ("Comment", "Lithoscope: run a study."),
            ("Comment", "It runs in the background. Its report opens when it ends, or its log if it fails."),
            ("Arg", "M`FileRead`Study file"),
            ("Arg", "O`Words`Type 'replace' to replace earlier cubes"),
            ("UI", "Yes"),
        ]
        workbench = [
            (str(self.command("workbench")), None),
            ("Comment", "Lithoscope: open the workbench."),
            ("Arg", "O`FileRead`Study file"),
            ("UI", "Yes"),
        ]
        return document("Batch Programs", study, workbench)


def _is_added(attribute: Attribute) -> bool:
    """Whether the user added this operation with a package."""
    return not attribute.operation.prepare.__module__.startswith("lithoscope.")


def _launcher(name: str) -> str:
    if sys.platform == "win32":
        python = sys.executable.replace("%", "%%")
        return f'@chcp 65001 >nul\r\n@"{python}" -P -m lithoscope_opendtect.launch {name} %*\r\n'
    return f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m lithoscope_opendtect.launch {name} "$@"\n'
