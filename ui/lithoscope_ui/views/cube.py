"""Slices, horizons and wells in 3D, with the bodies in which a facies is likely."""

import numpy as np
from PySide6.QtWidgets import QCheckBox

from lithoscope.data.traverse import is_line
from lithoscope_ui.model.attributes import legend_colours, likeliest_pay
from lithoscope_ui.model.scene import Scene, Wish, build_scene
from lithoscope_ui.probes import opengl_problem
from lithoscope_ui.session import Session
from lithoscope_ui.tasks import Job
from lithoscope_ui.views.view import View
from lithoscope_ui.widgets.controls import Chooser, button, fields, heading, note
from lithoscope_ui.widgets.slider import Slider
from lithoscope_ui.widgets.stage import Stage

_PARTS = {
    "inline": "Inline",
    "crossline": "Crossline",
    "time": "Time slice",
    "horizons": "Horizons",
    "wells": "Wells",
}


class CubeView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.stage = Stage()
        self.volume, self.body = Chooser(), Chooser()
        self.level = Slider("Probability at the surface", 0.05, 0.95, 2)
        self.level.show_value(0.5)
        self.relief = Slider("Height of the box", 0.1, 2, 2, "As a share of the survey's longer side.")
        self.relief.show_value(0.55)
        self.positions = {
            "inline": Slider("Inline", 0, 1, 0),
            "crossline": Slider("Crossline", 0, 1, 0),
            "time": Slider("Time [ms]", 0, 1, 0),
        }
        self.parts = {name: QCheckBox(title) for name, title in _PARTS.items()}
        for name, tick in self.parts.items():
            tick.setChecked(name != "time")
            tick.toggled.connect(self.invalidate)
        for name, slider in self.positions.items():
            scale = 1e-3 if name == "time" else 1
            slider.moved.connect(lambda value, name=name, scale=scale: session.move(**{name: value * scale}))
        for signal in (
            self.volume.chosen,
            self.body.chosen,
            self.level.moved,
            self.relief.moved,
            session.moved,
            session.restyled,
        ):
            signal.connect(self.invalidate)
        side = [
            heading("Slices"), fields(("Volume", self.volume)), *self.positions.values(),
            heading("Iso-surface"), fields(("Of", self.body)), self.level,
            heading("Show"), *self.parts.values(), self.relief,
            button("Reset the view", self.stage.reset_camera),
            note("Drag to turn, drag with the right button to move, and scroll to zoom."),
        ]  # fmt: skip
        self.arrange(side, self.stage)

    def refresh(self) -> None:
        session, live = self.session, self.session.live
        if not (live and live.seismic):
            self.drop_work()
            self.lacking("", "The 3D view needs seismic. Add stacks in the Data view.")
            return
        geometry = live.seismic.like.geometry
        if is_line(geometry) and min(len(geometry.inlines), len(geometry.crosslines)) > 1:
            self.side.setEnabled(False)
            self.explain_absence(
                "The seismic is a crooked 2D line. The other views show it as a section and on a map."
            )
            return
        self._offer()
        cursor, reader = session.cursor, session.reader
        wish = Wish(
            self.volume.key, cursor.inline, cursor.crossline, cursor.time, session.time_range,
            self.body.key, self.level.value, self.relief.value,
        )  # fmt: skip
        if self.stage.scene is None:
            self.explain_absence("Building the scene…")

        def work(job: Job) -> Scene | str:
            return opengl_problem() or build_scene(live, reader, wish, job.check)

        session.tasks.start(self, "Building the 3D scene", work, lambda scene: self._show(scene, wish))

    def _offer(self) -> None:
        session = self.session
        assert session.live and session.live.seismic
        geometry, cursor = session.live.seismic.like.geometry, session.cursor
        self.volume.offer({name: each.title for name, each in session.attributes.items()})
        chances = {
            name: each.title for name, each in session.attributes.items() if each.colours == "probability"
        }
        chances = chances if min(len(geometry.inlines), len(geometry.crosslines)) > 1 else {}
        self.body.offer({None: "Nothing", **chances}, likeliest_pay(session.attributes, only=True))
        self.level.setEnabled(self.body.key is not None)
        ranges = (
            geometry.inlines[[0, -1]],
            geometry.crosslines[[0, -1]],
            1e3 * np.array(session.time_range),
        )
        values = cursor.inline, cursor.crossline, cursor.time * 1e3
        for slider, (low, high), value in zip(self.positions.values(), ranges, values, strict=True):
            if not slider.track.isSliderDown():
                slider.set_range(float(low), float(high))
                slider.show_value(value)

    def _show(self, scene: Scene | str, wish: Wish) -> None:
        attributes = self.session.attributes
        self.side.setEnabled(not isinstance(scene, str))
        if isinstance(scene, str):
            self.explain_absence(scene)
            return
        key = "", ""
        if wish.body:
            colours = {f"probability_{name}": colour for name, colour in legend_colours(attributes).items()}
            found = "" if scene.body is not None else ": none found"
            key = f"{attributes[wish.body].title} > {wish.level:g}{found}", colours.get(wish.body, "#009e73")
        parts = [name for name, tick in self.parts.items() if tick.isChecked()]
        self.stage.show_scene(
            scene,
            attributes[wish.volume],
            parts,
            key,
            self.session.display.colours.get(attributes[wish.volume].colours),
        )
        self.explain_absence(None)
