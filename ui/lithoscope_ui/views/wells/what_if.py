"""The controls of a fluid substitution, which is one case of the study's ``[substitution]``."""

from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from lithoscope import rockphysics as rp
from lithoscope.rockphysics.substitution import CAUSES
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import (
    Chooser,
    button,
    column,
    configured,
    explain,
    fields,
    heading,
    ignore_wheel,
    note,
    row,
    stack,
)
from lithoscope_ui.widgets.slider import Slider

_FLUIDS = {None: "What was logged", "brine": "Brine", "oil": "Oil", "gas": "Gas", "co2": "CO₂"}
_MIXING = {"uniform": "Uniform", "patchy": "Patchy", "brie": "Brie"}


class WhatIfControls(QWidget):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._well = session, ""
        self.fluid, self.mixing = Chooser(_FLUIDS), Chooser(_MIXING)
        self.saturation = Slider("Water saturation [fraction]", 0, 1, 2)
        self.saturation.show_value(0.2)
        self.top, self.base = (_depth_box(words) for words in ("top", "base"))
        self.outcome = note()
        self.keep = button("Add to the study", self._keep, "Have each run write these logs as LAS.")
        depths = fields(("MD [m]", row(self.top, self.base)))
        parts = row(self.fluid, self.mixing), depths, self.saturation, self.outcome, self.keep
        stack(self, column(heading("What if the sands held…"), *parts))
        moves = self.fluid.chosen, self.mixing.chosen, self.saturation.moved
        for signal in (*moves, self.top.valueChanged, self.base.valueChanged):
            signal.connect(lambda: self.changed.emit())

    @property
    def title(self) -> str:
        return f"With {_FLUIDS[self.fluid.key] if self.fluid.key == 'co2' else self.fluid.key}"

    def case(self) -> dict[str, Any] | None:
        """The keys of the case, if a fluid is chosen."""
        if not (self.isEnabled() and self.fluid.key):
            return None
        fill = {"saturation": self.saturation.value, "new_mixing": self.mixing.key}
        depths = {
            key: box.value() for key, box in (("top_m", self.top), ("base_m", self.base)) if box.value()
        }
        return {"fluid": self.fluid.key, **({} if self.fluid.key == "brine" else fill), **depths}

    def show_well(self, name: str, samples: rp.RockSamples | None) -> None:
        """Until the user chooses, a well with pay is asked about brine and a wet one about gas."""
        self._well = name
        self.setEnabled(samples is not None)
        self.fluid.offer(_FLUIDS, ["brine" if samples and (samples.saturation < 0.7).any() else "gas"])
        for control in (self.saturation, self.mixing):
            control.setEnabled(self.fluid.key not in (None, "brine"))
        kept = [{k: v for k, v in each.items() if k != "name"} for each in self._cases()]
        case = self.case()
        self.keep.setEnabled(case is not None and case | {"wells": [name]} not in kept)

    def show_outcome(self, result: rp.WhatIf | None) -> None:
        words = ""
        if result:
            words = f"{np.count_nonzero(result.flag == 0):,} samples were substituted."
            if (faults := result.flag[(result.flag > 1) & np.isfinite(result.before.ai)]).size:
                cause = CAUSES[np.bincount(faults).argmax()]
                words += (
                    f" {faults.size:,} could not be, and keep their logs here. The commonest cause: {cause}."
                )
        self.outcome.setText(words)
        explain(self.outcome, "; ".join(f"{n:,} {why}" for why, n in result.counts.items()) if result else "")

    def _cases(self) -> list[dict[str, Any]]:
        return self.session.document.tables("substitution", "cases")

    def _keep(self) -> None:
        taken = {each.get("name", each.get("fluid")) for each in self._cases()}
        name = next(n for k in range(1, len(taken) + 2) if (n := f"{self.fluid.key}_{k}") not in taken)
        case = {"name": name, **(self.case() or {}), "wells": [self._well]}
        self.session.edit("Add a substitution", {("substitution", "cases", len(self._cases())): case})


def _depth_box(words: str) -> QDoubleSpinBox:
    box = configured(QDoubleSpinBox(), maximum=20_000, decimals=0, singleStep=10, keyboardTracking=False)
    box.setSpecialValueText(words)
    ignore_wheel(box)
    return box
