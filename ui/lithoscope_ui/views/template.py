"""Logs and seismic samples under the rock physics template, and the classes that are marked on it."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QGraphicsPathItem, QHeaderView, QTreeWidget, QTreeWidgetItem

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.plots.style import facies_colours
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.template.settings import TemplateSettings
from lithoscope.study.study_file import parse_study
from lithoscope_ui.model.attributes import class_colours, legend_colours, with_unit
from lithoscope_ui.model.template import Classing, Drafting, cells_under, class_changes, covers, rounded
from lithoscope_ui.session import Session
from lithoscope_ui.theme import INK, swatch
from lithoscope_ui.views.rock_controls import RockControls
from lithoscope_ui.views.view import View
from lithoscope_ui.widgets.controls import Chooser, button, configured, explain, heading, label, row, split
from lithoscope_ui.widgets.crossplot import Polygon
from lithoscope_ui.widgets.linked import Linked
from lithoscope_ui.widgets.mesh import Mesh
from lithoscope_ui.widgets.plot import Layer, name_axes

_TOOLS = {
    "Polygon": "Click the corners of a new class and double-click to close it, or drag around its samples.",
    "Paint": "Drag over cells of the template, to add them to the selected class or to a new one.",
    "Erase": "Drag over painted cells, to clear them.",
}
_PAY = "hydrocarbon_sand"
_LOG_POINTS = 1500
_BRUSH_PIXELS = 10


class TemplateView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.template: rp.Template | None = None
        self._axes: tuple[str, str] = ("ai", "vpvs")
        self._draft: list[dict[str, Any]] | None = None
        """The classes, while the mouse is changing them."""
        self._logs_of: object = None
        self._polygons_of: object = None
        self._drafting, self._classing = Drafting(), Classing()
        self.rock = RockControls(session)
        self.x_axis, self.y_axis = (
            Chooser({n: each.title for n, each in rp.ATTRIBUTES.items()}, 5) for _ in "xy"
        )
        extra = [self.y_axis, label("against"), self.x_axis]
        self.linked = linked = Linked(self, session, ["ai"], _TOOLS, extra)
        plot = linked.crossplot.plot
        self._mesh, self._logs, self._cells = Mesh(plot), Layer(plot, 5), Layer(plot, 8)
        self._outlines = Layer(plot, 30)
        self.polygons: dict[int, Polygon] = {}
        self.classes = configured(QTreeWidget(), headerHidden=True, rootIsDecorated=False, columnCount=2)
        self.classes.header().setStretchLastSection(False)
        self.classes.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.classes.setColumnWidth(1, 56)
        explain(
            self.classes,
            "Each class with its share of the samples. The map shows the selected one. Double-click to rename.",
        )
        self.delete = button("Delete", self._delete, "Remove the selected class.")
        self.show_logs = configured(QCheckBox("Logs"), checked=True)
        self.defaults = QCheckBox("Keep the default classes too")
        self.defaults.clicked.connect(
            lambda on: session.edit("Default classes", {("template", "default_classes"): on})
        )
        self.minerals = self.step_form("rock", ["grain", "clay_mineral", "cement_mineral"])
        new = button("Paint new", self._paint_new, "Start a new class of painted cells.")
        self._seismic = split((linked.section, 1), (linked.map, 1), vertical=True)
        self.arrange(
            [
                heading("Classes"),
                self.classes,
                row(new, self.delete, None, self.show_logs),
                self.defaults,
                self.rock,
                heading("Minerals"),
                self.minerals,
            ],
            split((linked.pane, 11), (self._seismic, 9)),
        )
        session.edited.connect(self.invalidate)
        self.rock.moved.connect(self._follow)
        self.show_logs.toggled.connect(self.invalidate)
        for chooser in (self.x_axis, self.y_axis):
            chooser.chosen.connect(self._choose_axes)
        linked.crossplot.sketch.finished.connect(self._add_polygon)
        linked.crossplot.canvas.stroked.connect(self._paint)
        linked.crossplot.canvas.clicked.connect(lambda x, y: self._paint(np.array([[x, y]]), True))
        linked.changed.connect(self._show_shares)
        linked.tool_changed.connect(self._show_polygons)
        self.classes.itemChanged.connect(self._rename)
        self.classes.itemSelectionChanged.connect(self._class_chosen)

    def refresh(self) -> None:
        live, known = self.session.live, self.session.attributes
        rocks = live and live.get(Rocks)
        for part in (self.classes, self.rock):
            part.setEnabled(bool(rocks))
        self.defaults.setVisible(bool(self._written))
        self.defaults.setChecked(self.session.document.get(("template", "default_classes")) is True)
        if not rocks:
            self.classes.clear()
            self.rock.status.clear()
            self.lacking("rock", "A template is fitted to logs. Add a well in the Data view.")
            return
        inverted = {"ai", "vpvs"} <= known.keys()
        self._seismic.setVisible(inverted)
        self.linked.read(("ai", "vpvs") if inverted else ())
        if self._follow() and self.template:
            self.explain_absence(None)
            self._show_logs(rocks, self.template)
            self._show_classes(self.template)
            if self._draft is None:
                self._show_polygons()
            if inverted and not self._classing.exact:
                template = self.template
                self.session.tasks.start(self, "", lambda job: rp.TemplateLookup(template), self._refine)

    @property
    def _written(self) -> list[dict[str, Any]]:
        tables = self.session.document.tables("template", "classes")
        return [{key.lower(): value for key, value in table.items()} for table in tables]

    @property
    def _selected(self) -> str | None:
        """The name of the selected class, if it is one of the user's."""
        names = [item.text(0) for item in self.classes.selectedItems()]
        return next((table["name"] for table in self._written if table.get("name") in names), None)

    def _follow(self) -> bool:
        """Redraw the template and its samples from the study as edited, and say whether that could be done."""
        document, rocks = self.session.document, self.session.live and self.session.live.get(Rocks)
        if not rocks:
            return False
        tables = {
            "rock": document.table("rock") | self.rock.dragged,
            "template": document.table("template") | self._drafted(),
        }
        try:
            sections = parse_study(tables, document.location).sections
            rock, settings = sections["rock"], sections["template"]
            assert isinstance(rock, CalibrationSettings) and isinstance(settings, TemplateSettings)
            reservoir, template = self._drafting(rocks, rock, settings)
        except InputError as error:
            self.session.pointed.emit(str(error))
            if self.template is None:
                self.explain_absence(str(error))
            return False
        self.template = template
        self._axes = axes = settings.axes
        self.rock.show_model(rocks, rock, reservoir)
        self.x_axis.show_key(axes[0])
        self.y_axis.show_key(axes[1])
        name_axes(
            self.linked.crossplot.plot,
            *(with_unit(rp.ATTRIBUTES[axis].title, rp.ATTRIBUTES[axis].unit) for axis in axes),
        )
        outlines = rp.template_outlines(template, axes)
        colours = class_colours(list(template.class_names.values()))
        self._mesh.show_outlines(outlines)
        self._show_cells(outlines, colours)
        self._classing.follow(template)
        self.linked.project(None if axes == ("ai", "vpvs") else lambda pair: _placed(template, axes, pair))
        names = list(template.class_names.values())
        chosen = next((item.text(0) for item in self.classes.selectedItems()), _PAY)
        self.linked.light(
            self._classing, colours, (names.index(chosen) + 1, chosen) if chosen in names else None
        )
        return True

    def _drafted(self) -> dict[str, Any]:
        if self._draft is None:
            return {}
        classes = [table for table in self._draft if table.get("polygon") or table.get("cells")]
        return {"classes": classes} | ({} if self._written else {"default_classes": True})

    def _refine(self, lookup: rp.TemplateLookup) -> None:
        self._classing.refine(lookup)
        self._follow()

    def _show_logs(self, rocks: Rocks, template: rp.Template) -> None:
        samples = rocks.reservoir.samples and rocks.reservoir.samples.thinned(_LOG_POINTS)
        points = (
            np.array([template.attribute(a, samples.rock) for a in self._axes])
            if samples
            else np.zeros((2, 0))
        )
        groups = samples.groups if samples and self.show_logs.isChecked() else np.zeros(0, dtype=str)
        if (state := (points.tobytes(), groups.tobytes())) == self._logs_of:
            return
        self._logs_of = state
        plotted = np.isfinite(points.sum(axis=0))[: len(groups)]
        names = sorted(set(groups[plotted]) - {""}, key=lambda name: -np.count_nonzero(groups == name))
        colours = dict(zip(names, facies_colours(names), strict=True)) | {_PAY: class_colours([_PAY])[0]}
        colours |= legend_colours(self.session.attributes)
        self._logs.clear()
        for name in names:
            self._logs.dots(points[0, groups == name], points[1, groups == name], colours[name], 4.5, rim=INK)
        self.linked.crossplot.key.name({f"{name.replace('_', ' ')} (logs)": colours[name] for name in names})
        mesh = template.mesh()
        nodes = np.array([template.attribute(axis, mesh).ravel() for axis in self._axes])
        self.linked.reframe([points, nodes])

    def _show_cells(self, outlines: list[rp.Outline], colours: list[str]) -> None:
        self._cells.clear()
        for outline in (each for each in outlines if each.kind == "class"):
            area, colour = (
                QGraphicsPathItem(pg.arrayToQPath(outline.x, outline.y)),
                QColor(colours[int(outline.value) - 1]),
            )
            area.setPen(pg.mkPen(colour))
            colour.setAlpha(45)
            area.setBrush(colour)
            self._cells.add(area)

    def _show_polygons(self) -> None:
        """Give handles to the polygons on these axes, unless a tool needs the mouse."""
        wanted = self.template and self.linked.tool not in _TOOLS and (self.template.classes, self._axes)
        if wanted == self._polygons_of:
            return
        self._polygons_of, self.polygons = wanted, {}
        self._outlines.clear()
        if not (wanted and self.template):
            return
        names = list(self.template.class_names.values())
        for k, each in enumerate(self.template.classes):
            if each.polygon and each.axes == self._axes:
                colour = class_colours(names)[names.index(each.name)]
                polygon = self.polygons[k] = self._outlines.add(Polygon(np.array(each.polygon), colour))
                polygon.sigRegionChanged.connect(lambda moved, k=k: self._reshape(k, moved.corners))
                polygon.sigRegionChangeFinished.connect(
                    lambda: self._commit("Move a polygon"), Qt.ConnectionType.QueuedConnection
                )

    def _show_classes(self, template: rp.Template) -> None:
        names, selected = list(template.class_names.values()), self._selected
        with QSignalBlocker(self.classes):
            listed = self.classes.findItems("", Qt.MatchFlag.MatchStartsWith)
            if names != [item.text(0) for item in listed]:
                self.classes.clear()
                for name, colour in zip(names, class_colours(names), strict=True):
                    item = QTreeWidgetItem(self.classes, [name])
                    item.setIcon(0, swatch(colour))
                    item.setSelected(name == selected)
                    if any(each.name == name for each in template.classes):
                        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        self.classes.setFixedHeight(max(3, min(len(names), 6)) * self.classes.sizeHintForRow(0) + 4)
        self.delete.setEnabled(self._selected is not None)
        self._show_shares()

    def _class_chosen(self) -> None:
        self.delete.setEnabled(self._selected is not None)
        self._follow()

    def _show_shares(self) -> None:
        counts = self.linked.counts
        with QSignalBlocker(self.classes):
            for k, count in enumerate(counts[1:]):
                if item := self.classes.topLevelItem(k):
                    item.setText(1, f"{count / counts.sum():.1%}" if counts.sum() else "")

    def _choose_axes(self) -> None:
        axes = [self.x_axis.key, self.y_axis.key]
        if axes[0] == axes[1]:
            axes = list(self._axes[::-1])
        # A polygon that does not name its axes would otherwise be read on the new ones.
        pinned = [table | {"axes": table.get("axes", list(self._axes))} for table in self._written]
        self.session.edit(
            "Choose the axes", class_changes(self._written, pinned) | {("template", "axes"): axes}
        )

    def _new_name(self) -> str:
        taken = {table.get("name") for table in self._written}
        return next(name for k in range(1, len(taken) + 2) if (name := f"class_{k}") not in taken)

    def _add_polygon(self, corners: Array) -> None:
        name = self._new_name()
        self._draft = [*self._written, {"name": name, "axes": list(self._axes), "polygon": _corners(corners)}]
        self.linked.use("")
        self._commit("Draw a polygon", name)

    def _reshape(self, number: int, corners: Array) -> None:
        if len(corners) > 2:
            self._draft = self._written
            self._draft[number]["polygon"] = _corners(corners)
            self._follow()

    def _paint_new(self) -> None:
        self.classes.clearSelection()
        self.linked.use("Paint")

    def _paint(self, stroke: Array, finished: bool) -> None:
        if self.template is None or self.linked.tool not in ("Paint", "Erase"):
            return
        brush = _BRUSH_PIXELS * np.array(self.linked.crossplot.canvas.viewPixelSize())
        touched = cells_under(self.template, self._axes, np.linspace(stroke[-2:][0], stroke[-1], 12), brush)
        draft, name = self._draft or self._written, None
        for table in (table for table in draft if "cells" in table):
            table["cells"] = [
                cell for cell in table["cells"] if not any(covers(cell, each) for each in touched)
            ]
        if self.linked.tool == "Paint":
            name = self._selected or self._new_name()
            if name not in [table.get("name") for table in draft]:
                draft.append({"name": name})
            own = next(table for table in draft if table.get("name") == name)
            own["cells"] = [*own.get("cells", ()), *touched]
        self._draft = draft
        self._commit(f"{self.linked.tool} cells", name) if finished else self._follow()

    def _commit(self, label: str, select: str | None = None) -> None:
        draft, self._draft = self._draft, None
        if draft is not None:
            self.session.edit(label, class_changes(self._written, draft))
        for item in self.classes.findItems(select, Qt.MatchFlag.MatchExactly) if select else ():
            self.classes.setCurrentItem(item)

    def _rename(self, item: QTreeWidgetItem) -> None:
        assert self.template
        old = self.template.class_names[self.classes.indexOfTopLevelItem(item) + 1]
        new = item.text(0).strip() or old
        with QSignalBlocker(self.classes):
            item.setText(0, new)
        self._draft = [table | {"name": new} if table["name"] == old else table for table in self._written]
        self._commit("Rename a class", new)

    def _delete(self) -> None:
        name = self._selected
        self._draft = [{} if table["name"] == name else table for table in self._written]
        self._commit("Delete a class")


def _corners(corners: Array) -> list[list[float]]:
    return [[rounded(value) for value in corner] for corner in corners]


def _placed(template: rp.Template, axes: tuple[str, str], pair: Array) -> Array:
    rock = template.rock_at(pair[0] * IMPEDANCE_TO_SI, pair[1])
    return np.array([template.attribute(axis, rock) for axis in axes])
