"""A section along the session's line, with the horizons, and the wells with their logs."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QMenu, QSpinBox, QToolButton, QWidget

from lithoscope.arrays import Array
from lithoscope.data import TimeAxis
from lithoscope.data.traverse import Traverse
from lithoscope.engine.pipeline import Pipeline
from lithoscope.plots.sections import WellMark
from lithoscope.study.tables.labels import Legend
from lithoscope.study.wells_on_lines import well_marks
from lithoscope_ui.model.attributes import Attribute
from lithoscope_ui.model.slices import Traces
from lithoscope_ui.session import Cursor, Session
from lithoscope_ui.theme import ACCENT, INK, QUIET
from lithoscope_ui.widgets.controls import Chooser, configured, explain, row, stack
from lithoscope_ui.widgets.follower import Follower
from lithoscope_ui.widgets.panel import Panel
from lithoscope_ui.widgets.picture import Palette, Picture, cells_at, edges, rgba_table
from lithoscope_ui.widgets.plot import Layer, entitle, name_axes

TIME = "Two-way time [ms]"
_LOG_WIDTH = 0.009
"""Half the width of a log, as a share of the section's."""


class LineChoice(Follower):
    """Chooses the line of all sections."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.direction, self.number = Chooser(width=11), configured(QSpinBox(), keyboardTracking=False)
        explain(
            self.direction,
            "A click on a map takes the line through that place. The map's tool Line draws any other.",
        )
        stack(self, row(self.direction, self.number))
        self.direction.chosen.connect(lambda: session.choose_direction(self.direction.key))
        self.number.valueChanged.connect(lambda number: session.move(**{session.cursor.direction: number}))
        session.moved.connect(self.invalidate)
        session.calibrated.connect(self.invalidate)

    def refresh(self) -> None:
        session, cursor = self.session, self.session.cursor
        self.direction.offer(session.directions)
        self.direction.show_key(cursor.direction)
        numbered = len(session.directions) > 1 and cursor.direction in ("inline", "crossline")
        self.number.setVisible(numbered)
        if numbered and session.live and session.live.seismic:
            geometry, which = session.live.seismic.like.geometry, int(cursor.direction == "crossline")
            with QSignalBlocker(self.number):
                self.number.setRange(*map(int, (geometry.inlines, geometry.crosslines)[which][[0, -1]]))
                self.number.setSingleStep(geometry.steps[which])
                self.number.setValue(cursor.line)


class SectionPicture(Picture):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "", TIME, down=True)
        self._marks, self.logs = Layer(self.plot, 12), Layer(self.plot)
        self.wells: list[WellMark] = []
        self._half = 0.0
        entitle(self.plot, "Reading…")
        self.bar.sigYRangeChanged.connect(self._draw_logs)
        self.menu_opening.connect(self.offer_display)
        session.opened.connect(self.forget_range)

    def show_section(
        self,
        line: Traverse,
        axis: TimeAxis,
        values: Array,
        attribute: Attribute,
        *,
        like: Array | None = None,
        under: Array | None = None,
    ) -> None:
        """Values ``[trace, sample]``, on a scale that suits them or what they are ``like``."""
        session, times, (first, last) = self.session, axis.times, self.session.time_range
        assert session.live
        sample = (values if like is None else like)[:, (times >= first) & (times <= last)]
        self.wells = well_marks(session.live.sites, line, attribute.name, session.live.get(Legend))
        self._half = _LOG_WIDTH * np.ptp(edges(line.along))
        self.show_values(
            values.T, cells_at(line.along, times * 1e3), attribute, sample, None if under is None else under.T
        )
        ends = np.concatenate(
            [edges(line.along), *(w.along[0] + [-self._half, self._half] for w in self.wells)]
        )
        self.frame(self.plot, (ends.min(), ends.max()), (first * 1e3, last * 1e3))
        name_axes(self.plot, line.label.replace("(", "[").replace(")", "]"))
        entitle(self.plot, f"{attribute.title}{_whereabouts(line)}")
        self._draw_marks(line)
        self._draw_logs()

    def light(self, colours: Array | None) -> None:
        changed = (colours is None) != (self.lit is None)
        super().light(colours)
        if changed:
            self._draw_logs()

    def offer_display(self, menu: QMenu) -> None:
        for key, words in (("logs", "Logs at the wells"), ("over_seismic", "Probability over the seismic")):
            action = menu.addAction(words)
            action.setCheckable(True)
            action.setChecked(getattr(self.session.display, key))
            action.toggled.connect(lambda on, key=key: self.session.restyle(**{key: on}))
        menu.addSeparator()

    def _draw_marks(self, line: Traverse) -> None:
        live, interval, marks = self.session.live, self.session.interval, self._marks
        assert live
        marks.clear()
        first, last = np.array(self.session.time_range) * 1e3
        for horizon in live.structure.horizons:
            times, k = horizon.at(line.inline, line.crossline) * 1e3, len(line.along) // 30
            marks.line(line.along, times, INK, 1.2)
            marks.text(line.along[k], times[k], horizon.name)
        for level in {interval.top, interval.base}:
            if level.offset or level.horizon is None:
                marks.line(
                    line.along, level.at(live.structure, line.inline, line.crossline) * 1e3, INK, dashed=True
                )
        for bend in line.bends if self.session.cursor.direction == "drawn" else ():
            marks.line([bend, bend], [first, last], QUIET, dashed=True)
        for well in self.wells:
            share = float(np.interp(well.along[0], line.along[[0, -1]], [0, 1]))
            marks.text(well.along[0], first, well.name, anchor=(share if not 0.1 < share < 0.9 else 0.5, 0))

    def _draw_logs(self) -> None:
        """A log has the section's own colours, so that it vanishes where the two agree."""
        self.logs.clear()
        palette, levels, facies = self.colours, self.bar.viewRange()[1], self.session.attributes.get("facies")
        if facies and self.attribute.colours in ("probability", "facies"):
            palette, levels = Palette(facies, np.zeros(1)), None
        for well in self.wells:
            ms = well.times * 1e3
            if well.log is None or not self.session.display.logs or self.lit is not None or len(ms) < 2:
                self.logs.line(well.along, ms, "w", 3)
                self.logs.line(well.along, ms, INK, 1.2)
                continue
            places = np.arange(well.along.min() - self._half, well.along.max() + self._half, self._half / 4)
            inside = np.abs(places + self._half / 8 - well.along[:, None]) <= self._half
            strip = self.logs.add(
                pg.ImageItem(palette.painted(np.where(inside, well.log[:, None], np.nan), levels))
            )
            strip.setLevels((0, 255))
            strip.setTransform(cells_at(places + self._half / 8, ms))
            for side in (-self._half, self._half):
                self.logs.line(well.along + side, ms, INK)


class SectionPanel(Panel):
    """Any volume of the study along the line. A click moves the cursor."""

    pointed = Signal(int, int)
    """The trace and the sample under the mouse."""

    def __init__(
        self, session: Session, preferred: Sequence[str] = (), tools: Sequence[QWidget] = ()
    ) -> None:
        super().__init__(session, preferred)
        self.picture, self.choice = SectionPicture(session), LineChoice(session)
        self.line: Traverse | None = None
        self._cursor = Layer(self.picture.plot, 20)
        header = row(
            self.volume, self.choice, None, *tools, display_button(self.picture), margin=5, name="header"
        )
        stack(self, header, self.picture)
        self.picture.canvas.clicked.connect(self._clicked)
        self.picture.hovered.connect(self._hovered)

    @property
    def along(self) -> Array:
        return self.line.along if self.line else np.zeros(0)

    def light(self, classes: Array | None, colours: Sequence[str] = ()) -> None:
        """Colour samples ``[trace, sample]`` by their class, counted from 1."""
        self.picture.light(None if classes is None else rgba_table(colours)[classes.T])

    def preview(self, values: Array) -> None:
        """Show other values of the volume, until it is next read."""
        self.picture.image.setImage(self.picture.colours.scaled(values).T, autoLevels=False)

    def cursor_sample(self) -> tuple[int, int] | None:
        """The trace and the sample of the cursor, if it is on the section that has been read."""
        cursor, line = self.session.cursor, self.line
        if not (line and line.passes(cursor.inline, cursor.crossline) and line is self._place()):
            return None
        return self._sample_at(
            line.along[int(line.nearest(cursor.inline, cursor.crossline)[0])], cursor.time * 1e3
        )

    def place_of(self, trace: int, sample: int) -> Cursor:
        assert self.traces
        inline, crossline = int(self.traces.inline[trace]), int(self.traces.crossline[trace])
        return Cursor(inline, crossline, float(self.traces.axis.times[sample]), self.session.cursor.direction)

    def _place(self) -> Traverse | None:
        return self.session.line if self.session.live and self.session.live.seismic else None

    def _follow_cursor(self) -> None:
        self._cursor.clear()
        if found := self.cursor_sample():
            self._cursor.dots(self.along[found[0]], self.session.cursor.time * 1e3, ACCENT, 13, "+")

    def _read(self, pipeline: Pipeline, names: list[str], attribute: Attribute) -> None:
        line, reader = self.session.line, self.session.reader
        names = list(dict.fromkeys([*names, *filter(None, [self._under(attribute)])]))

        def arrived(traces: Traces) -> None:
            self.line = line
            self._arrived(traces, attribute)

        self.session.tasks.start(
            self,
            "Reading the section",
            lambda job: reader.read(pipeline, names, (line.inline, line.crossline), job.check),
            arrived,
        )

    def _under(self, attribute: Attribute) -> str:
        """The stack to show under a volume, if any."""
        first = next(iter(self.session.attributes.values()), attribute)
        wanted = self.session.display.over_seismic and attribute.colours == "probability"
        return first.name if wanted and first.colours == "amplitude" else ""

    def _draw(self, traces: Traces, attribute: Attribute) -> None:
        assert self.line
        under = traces.values.get(self._under(attribute))
        self.picture.show_section(
            self.line, traces.axis, traces.values[attribute.name], attribute, under=under
        )
        self._follow_cursor()

    def _sample_at(self, position: float, time_ms: float) -> tuple[int, int] | None:
        if self.traces is None:
            return None
        axis, (first, last) = self.traces.axis, edges(self.along)
        sample = round((time_ms / 1e3 - axis.start) / axis.interval)
        inside = 0 <= sample < axis.count and first <= position <= last
        return (int(np.abs(self.along - position).argmin()), sample) if inside else None

    def _clicked(self, position: float, time_ms: float) -> None:
        if not self.picture.canvas.drawing and (found := self._sample_at(position, time_ms)):
            self.session.move(**vars(self.place_of(*found)))

    def _hovered(self, position: float, time_ms: float) -> None:
        if self.traces and (found := self._sample_at(position, time_ms)):
            shown = self.session.attributes.get(self.volume.key)
            if shown and shown.name in self.traces.values:
                value = shown.reading(self.traces.values[shown.name][found])
                self.session.pointed.emit(f"{self.place_of(*found)}    {value}")
            self.pointed.emit(*found)


def display_button(picture: Picture) -> QToolButton:
    """Opens a picture's choices of colours and overlays, which its right click has too."""
    button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setText("Display")
    button.setMenu(menu := QMenu(button))
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(lambda: picture.menu_opening.emit(menu))
    return button


def _whereabouts(line: Traverse) -> str:
    if line.label == "Crossline":
        return f", inline {line.inline[0]}"
    return f", crossline {line.crossline[0]}" if line.label == "Inline" else ""
