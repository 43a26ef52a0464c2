"""Where the wells' facies come from: a log of codes with their names, or cut-offs on logs."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from lithoscope.errors import InputError
from lithoscope.formats.mnemonics import ROLES
from lithoscope_ui.model.document import Changes
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser, button, column, fields, heading, note, row, stack
from lithoscope_ui.widgets.dialog import Dialog

_MOST_CODES = 32
_SPARE_ROWS = 4
_HELP = (
    "Take facies from a log of codes, or from cut-offs, or both. A sample takes the first rule that it passes. "
    "Write conditions as GR >= 60, RHOB < 2.5 in the file's units, and none for all the rest."
)


class LabelControls(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.source, self.change = note(), button("Define…", self._ask)
        line = row(self.source, self.change)
        line.layout().setStretch(0, 1)  # type: ignore[union-attr]
        stack(self, column(heading("Facies in the wells"), line))

    def refresh(self) -> None:
        document, live = self.session.document, self.session.live
        curve = document.get(("facies", "curve"))
        rules = {"cutoffs": "cut-offs", "intervals": "intervals"}
        sources = [f"the log {curve}"] * bool(curve) + [
            rules[key] for key in rules if document.tables("facies", key)
        ]
        self.source.setText(f"From {' and '.join(sources)}." if sources else "None yet.")
        self.change.setEnabled(bool(live and live.wells))

    def _ask(self) -> None:
        self.dialog = LabelDialog(self.session, self)
        self.dialog.open()


class LabelDialog(Dialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent, "Facies in the wells")
        self.resize(520, 520)
        self.session, self._codes = session, _coded_logs(session)
        given = session.document.get(("facies", "curve"))
        self.curve = Chooser({None: "None"} | {name: name for name in [*self._codes, given] if name})
        self.curve.show_key(given)
        self.names, self.rules = _grid("Code", "Name"), _grid("Facies", "Conditions")
        rules = [
            (rule.get("facies", ""), _conditions(rule) or "none")
            for rule in session.document.tables("facies", "cutoffs")
        ]
        _fill(self.rules, rules + [("", "")] * _SPARE_ROWS)
        self.fill(
            note(_HELP), fields(("Log of codes", self.curve)), self.names, heading("Cut-offs"), self.rules
        )
        self.curve.chosen.connect(self._list_codes)
        self._list_codes()

    def apply(self) -> None:
        if nameless := [text for name, text in _cells(self.rules) if text and not name]:
            raise InputError(f"The rule '{nameless[0]}' has no facies. Name one, or clear it.")
        limits = [(name, _limits(text, self._codes)) for name, text in _cells(self.rules) if name]
        wells = self.session.live.wells if self.session.live else ()
        for log in (log for _, each in limits for logs in each.values() for log in logs):
            if not any(log in well.logs for well in wells):
                known = dict.fromkeys(
                    name for well in wells for name in well.logs.curves if name not in ROLES
                )
                raise InputError(f"No well has the log '{log}'. They have: {', '.join(known)}.")
        rules = [{"facies": name, **each} for name, each in limits]
        document = self.session.document
        wanted = {
            "curve": self.curve.key,
            "names": {code: name for code, name in _cells(self.names) if code and name} or None,
            "cutoffs": rules or None,
        }
        changes: Changes = {("facies", key): value for key, value in wanted.items()}
        unlabelled = not (self.curve.key or rules or document.tables("facies", "intervals"))
        self.session.edit("Define the facies", {("facies",): None} if unlabelled else changes)

    def _list_codes(self) -> None:
        names = {
            str(code): str(name) for code, name in self.session.document.table("facies", "names").items()
        }
        codes = self._codes.get(self.curve.key, [])
        unnamed = {str(code): "" if names else f"facies_{code}" for code in codes}
        _fill(self.names, list((unnamed | names).items()))


def _coded_logs(session: Session) -> dict[str, list[int]]:
    """The logs that hold a few whole numbers, with those."""
    found: dict[str, set[float]] = {}
    for well in session.live.wells if session.live else ():
        for name, curve in well.logs.curves.items():
            if name not in ROLES:
                found.setdefault(name, set()).update(
                    np.unique(curve.values[np.isfinite(curve.values)])[:99].tolist()
                )
    return {
        name: sorted(map(int, values))
        for name, values in found.items()
        if 1 < len(values) <= _MOST_CODES and not any(value % 1 for value in values)
    }


def _conditions(rule: dict[str, Any]) -> str:
    signs = {"above": ">=", "below": "<"}
    return ", ".join(
        f"{log} {sign} {limit}" for key, sign in signs.items() for log, limit in rule.get(key, {}).items()
    )


def _limits(text: str, coded: Collection[str]) -> dict[str, dict[str, float]]:
    """The study has only >= and <. On a ``coded`` log, of whole numbers, > and <= are those of the next."""
    limits: dict[str, dict[str, float]] = {}
    for condition in filter(None, map(str.strip, text.split(",") if text.lower() != "none" else ())):
        parts = re.fullmatch(r"(.+?)\s*([<>]=?)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)", condition)
        if parts is None:
            raise InputError(f"Cannot read '{condition}'. Write it as GR >= 60 or RHOB < 2.5.")
        log, sign, limit = parts[1], parts[2], float(parts[3])
        if sign in (">", "<=") and log.upper() in map(str.upper, coded):
            limit = limit // 1 + 1
        limits.setdefault("below" if "<" in sign else "above", {})[log] = limit
    return limits


def _grid(*headings: str) -> QTableWidget:
    grid = QTableWidget(0, len(headings))
    grid.setHorizontalHeaderLabels(list(headings))
    grid.horizontalHeader().setStretchLastSection(True)
    grid.verticalHeader().hide()
    return grid


def _fill(grid: QTableWidget, rows: list[tuple[str, str]]) -> None:
    grid.setRowCount(len(rows))
    for number, cells in enumerate(rows):
        for place, text in enumerate(cells):
            grid.setItem(number, place, QTableWidgetItem(text))


def _cells(grid: QTableWidget) -> list[list[str]]:
    rows = ([grid.item(number, place) for place in (0, 1)] for number in range(grid.rowCount()))
    return [[item.text().strip() if item else "" for item in items] for items in rows]
