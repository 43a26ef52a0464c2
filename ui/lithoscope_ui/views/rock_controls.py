"""The sliders of the rock model, and the button that fits it to the wells."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from lithoscope import rockphysics as rp
from lithoscope.study.steps.rock.report import chosen_fit, doubts
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope_ui.model.document import Changes
from lithoscope_ui.model.template import released, shown_keys
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser, button, column, explain, fields, heading, note, row, stack
from lithoscope_ui.widgets.slider import Slider

# The caption, the usual range and the decimals of each key. A slider widens to hold any other value.
_SLIDERS = {
    "cement": ("Cement [fraction]", 0, 0.1, 3),
    "cemented_share": ("Cemented share [fraction]", 0, 1, 2),
    "coordination": ("Coordination number", 3, 16, 1),
    "friction": ("Friction [fraction]", 0, 1, 2),
    "critical_porosity": ("Critical porosity [fraction]", 0.3, 0.5, 3),
    "aspect_ratio": ("Pore aspect ratio", 0.02, 0.6, 3),
    "clay_aspect_ratio": ("Aspect ratio in clay", 0.01, 0.2, 3),
    "clay": ("Clay in the sand [fraction]", 0, 0.6, 2),
    "effective_pressure_mpa": ("Effective pressure [MPa]", 1, 70, 1),
    "hydrocarbon_k_gpa": ("Hydrocarbon modulus [GPa]", 0.01, 2, 2),
    "shale_clay": ("Clay in the shale [fraction]", 0, 1, 2),
    "shale_coordination": ("Shale's coordination number", 1, 16, 1),
    "shale_friction": ("Friction in the shale [fraction]", 0, 1, 2),
}
_FLUIDS = {None: "Automatic", "oil": "Oil", "gas": "Gas", "co2": "CO₂"}


class RockControls(QWidget):
    """The first move of a slider writes the whole fitted model into the study, so that nothing else shifts."""

    moved = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.dragged: dict[str, Any] = {}
        """Keys of ``[rock]`` that are not yet in the study."""
        self._shown: dict[str, Any] = {}
        self._given: list[str] = []
        self.frame = Chooser({name: each.title for name, each in rp.FRAMES.items()})
        self.fluid = Chooser(_FLUIDS)
        self.fit = button("Fit to wells", self._fit, "Fit the sand and the shale to the logs.", primary=True)
        self.keep_frame = QCheckBox("Keep the frame")
        explain(self.keep_frame, "Otherwise the fit chooses among the usual frames.")
        self.status = note()
        self.sliders = {key: self._slider(key) for key in _SLIDERS}
        choices = fields(("Frame", self.frame), ("Fluid", self.fluid))
        fitting = row(self.fit, self.keep_frame, None)
        stack(self, column(heading("Rock model"), choices, fitting, self.status, *self.sliders.values()))
        self.frame.chosen.connect(self._choose_frame)
        self.fluid.chosen.connect(self._choose_fluid)

    def show_model(self, rocks: Rocks, settings: CalibrationSettings, reservoir: rp.Reservoir) -> None:
        self._shown = shown_keys(Rocks(reservoir, rocks.depth, rocks.wells))
        if settings.fit:
            self._given = list(settings.model_fields_set)
        self.frame.show_key(self._shown["frame"])
        self.fluid.show_key(settings.hydrocarbon)
        for key, slider in self.sliders.items():
            slider.setVisible(key in self._shown)
            if key in self._shown and not slider.track.isSliderDown():
                slider.show_value(self._shown[key])
        self.fit.setEnabled(bool(rocks.wells))
        fit = chosen_fit(reservoir) if settings.fit else None
        if not settings.fit:
            self.status.setText("Set by hand.")
        elif not fit and self.session.calibrating:
            self.status.setText("Fitting…")
        else:
            fitted = [f"Fitted: the sands' misfit is {fit.misfit:.1%}."] if fit else []
            self.status.setText(" ".join(doubts(reservoir) or fitted))

    def _slider(self, key: str) -> Slider:
        tip = " ".join((CalibrationSettings.model_fields[key].description or "").split())
        slider = Slider(*_SLIDERS[key], tip)
        slider.moved.connect(lambda value: self._move(key, value))
        slider.settled.connect(lambda: self._commit(f"Set {_SLIDERS[key][0].split(' [')[0].lower()}"))
        return slider

    def _move(self, key: str, value: float) -> None:
        given = self.session.document.table("rock")
        unwritten = {name: shown for name, shown in self._shown.items() if name not in given}
        self.dragged = unwritten | {"fit": False, key: value}
        self.moved.emit()

    def _commit(self, label: str) -> None:
        dragged, self.dragged = self.dragged, {}
        self.session.edit(label, {("rock", key): value for key, value in dragged.items()})

    def _choose_frame(self) -> None:
        self.keep_frame.setChecked(True)
        self.session.edit("Choose the frame", {("rock", "frame"): self.frame.key})

    def _choose_fluid(self) -> None:
        computed: Changes = {("rock", "hydrocarbon_k_gpa"): None, ("rock", "hydrocarbon_density_g_cm3"): None}
        self.session.edit("Choose the fluid", {("rock", "hydrocarbon"): self.fluid.key, **computed})

    def _fit(self) -> None:
        held = [key for key in self._given if key != "frame"]
        changes = released(self.session.document.table("rock"), held)
        changes["rock", "frame"] = self.frame.key if self.keep_frame.isChecked() else None
        self.session.edit("Fit to wells", changes)
