"""Asks what only the user can say of new files: what each cube is, and whose a stray file is."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QWidget

from lithoscope.errors import InputError
from lithoscope.operations.parameters import Number
from lithoscope.study.draft_wells import KEYS
from lithoscope_ui.model.importing import (
    ROLES,
    Cube,
    Found,
    additions,
    owner_of,
    source_of,
    well_names,
    wellhead_changes,
)
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser, fields, heading, note, row
from lithoscope_ui.widgets.dialog import Dialog


class AddDialog(Dialog):
    """``owners`` are the wells of the files in ``found.loose``, by their places among the old and the new."""

    def __init__(
        self, parent: QWidget, session: Session, found: Found, done: Callable[[list[str]], None]
    ) -> None:
        super().__init__(parent, "Add to the study")
        self._session, self._found, self._done = session, found, done
        wells = [*well_names(session.document), *(table["name"] for table in found.wells)]
        self.roles, self.angles = (
            [Chooser(ROLES, 18) for _ in found.cubes],
            [QLineEdit() for _ in found.cubes],
        )
        for cube, role, angle in zip(found.cubes, self.roles, self.angles, strict=True):
            role.show_key(cube.role)
            role.chosen.connect(lambda role=role, angle=angle: angle.setEnabled(role.key == "stack"))
            angle.setText("" if cube.angle is None else f"{cube.angle:g}")
            angle.setPlaceholderText("Mean angle [°]")
            angle.setEnabled(cube.role == "stack")
        self._owners = [owner_of(part, wells) for _, part in found.loose]
        self.owners = {
            k: Chooser({None: "Leave it out", **dict(enumerate(wells))})
            for k, (owner, (_, part)) in enumerate(zip(self._owners, found.loose, strict=True))
            if owner is None and not part.shared
        }
        parts: list[QWidget] = []
        if found.cubes:
            rows = zip(found.cubes, self.roles, self.angles, strict=True)
            parts += [heading("Seismic"), note("A full stack has the angle 0.")]
            parts.append(fields(*((cube.name, row(role, angle)) for cube, role, angle in rows)))
        if self.owners:
            parts += [
                heading("Which well do these belong to?"),
                fields(*((found.loose[k][1].path.name, c) for k, c in self.owners.items())),
            ]
        self.fill(*parts, None)
        self.setMinimumWidth(480)

    def ask(self) -> None:
        """Open, unless there is nothing to ask."""
        self.open() if self.roles or self.owners else self.accept()

    def apply(self) -> None:
        session, document = self._session, self._session.document
        found = replace(self._found, cubes=list(map(_answered, self._found.cubes, self.roles, self.angles)))
        angles = [table.get("angle") for table in document.tables("stacks")]
        angles += [cube.angle for cube in found.cubes if cube.role == "stack"]
        if any(cube.role == "stack" and angles.count(cube.angle) > 1 for cube in found.cubes):
            raise InputError("Two stacks would have the same angle. Give each its own.")
        changes, skipped = additions(document, found), list(found.skipped)
        for k, (kind, part) in enumerate(found.loose):
            owner = self.owners[k].key if k in self.owners else self._owners[k]
            if owner is not None and KEYS[kind] not in changes.get(("wells", owner), {}):
                changes["wells", owner, KEYS[kind]] = source_of(part, document.reference)
        session.edit("Add inputs", changes)
        for source in found.wellheads:
            heads, unnamed = wellhead_changes(document, source)
            session.edit("Import wellheads", heads)
            if unnamed or not heads:
                skipped.append(f"The wellheads do not name {', '.join(unnamed) or 'any well of the study'}.")
        self._done(skipped)


def _answered(cube: Cube, role: Chooser, angle: QLineEdit) -> Cube:
    if role.key != "stack":
        return Cube(cube.source, role.key)
    if not angle.text().strip():
        raise InputError(f"Give the mean angle of incidence of {cube.name}.")
    return Cube(
        cube.source, angle=Number(f"The angle of {cube.name}", "", 0, 0, 69.9, "degrees").check(angle.text())
    )
