"""Maps of pay and depth, the volumes of any area, and what a well at any place should find."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QTabWidget, QWidget

from lithoscope.arrays import Array
from lithoscope.data import Compartments
from lithoscope.errors import InputError
from lithoscope.plots.front_page import block_edges
from lithoscope.study.front_page import chance_in_brief
from lithoscope.study.steps.compartments.settings import CompartmentSettings
from lithoscope.study.steps.products.assessment import Assessments
from lithoscope.study.tables.outlines import load_outlines
from lithoscope_ui.model.attributes import likeliest_pay
from lithoscope_ui.model.live import LiveStudy
from lithoscope_ui.model.prospect import Appraisal, appraise, prognosis_at
from lithoscope_ui.session import Session
from lithoscope_ui.theme import ACCENT, BLUE, INK
from lithoscope_ui.views.prospect_panels import PrognosisPanel, VolumesPanel
from lithoscope_ui.views.view import View
from lithoscope_ui.widgets.controls import (
    Chooser,
    Table,
    button,
    column,
    configured,
    fields,
    heading,
    list_items,
    note,
    number_box,
    row,
    show_quietly,
    split,
    stack,
)
from lithoscope_ui.widgets.map import LINE_TIP, MapPicture
from lithoscope_ui.widgets.plot import Layer, entitle
from lithoscope_ui.widgets.section import SectionPanel, display_button
from lithoscope_ui.widgets.tools import Tools

_TOOLS = {
    "Polygon": "Click the corners of an area for its own volumes, and double-click the last.",
    "Fault": "Click along a sealing fault from edge to edge, and double-click its end. Yours replace those found.",
    "Line": LINE_TIP,
}
_FAULT = "#882255"


class ProspectView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.map, self.shown, self.group = MapPicture(session), Chooser(width=20), Chooser()
        self.tools = Tools(self, _TOOLS)
        self.volumes, self.prognosis = VolumesPanel(), PrognosisPanel()
        self.section = SectionPanel(session)
        self.tabs = QTabWidget(documentMode=True)
        for name, page in {
            "Volumes": self.volumes,
            "Prognosis": self.prognosis,
        }.items():
            self.tabs.addTab(page, name)
        self.inline, self.crossline = (number_box("", -1e9, 1e9) for _ in range(2))
        self.locations = Table()
        self.outlines = configured(QListWidget(), maximumHeight=76)
        self.delete = button("Delete", self._delete, "Remove the selected polygon or fault from the study.")
        self._drawn = column(heading("Your polygons and faults"), self.outlines, row(self.delete, None))
        self._planning = column(
            heading("Planned well"), note("Click the map, or a row below."),
            fields(("Inline, crossline", row(self.inline, self.crossline))), self.locations,
        )  # fmt: skip
        self._counting = column(
            heading("Volumetrics"), fields(("Group", self.group)),
            self.step_form("products", ["groups", "cutoff_m", "porosity", "water_saturation", "oil_volume_factor"]),
        )  # fmt: skip
        pane, tools = QWidget(), self.tools.buttons.values()
        stack(
            pane, row(self.shown, None, *tools, display_button(self.map), margin=5, name="header"), self.map
        )
        self.arrange(
            [self._planning, self._drawn, self._counting],
            split((split((pane, 7), (self.section, 4), vertical=True), 11), (self.tabs, 9)),
        )
        self.appraisal: Appraisal | None = None
        self._marks = Layer(self.map.plot, 21)
        self._asked: object = None
        self._listed: list[tuple[str | int, ...]] = []
        self.locations.let_pick(self._visit_location)
        self.map.picked.connect(self._plan)
        self.map.outlined.connect(self._outlined, Qt.ConnectionType.QueuedConnection)
        self.tools.changed.connect(self._take_tool)
        self.tools.hinted.connect(session.pointed)
        self.group.chosen.connect(self.invalidate)
        for box in (self.inline, self.crossline):
            box.valueChanged.connect(lambda: self._plan(self.inline.value(), self.crossline.value()))
        for signal in (self.shown.chosen, session.restyled):
            signal.connect(self._show_map)
        session.opened.connect(self._forget)
        for signal in (session.moved, session.edited):
            signal.connect(self.invalidate)

    def refresh(self) -> None:
        session, live = self.session, self.session.live
        self._list_outlines()
        assessments = (live and live.get(Assessments)) or Assessments()
        for part in (self._planning, self._counting):
            part.setVisible(bool(assessments) or session.document.get(["products"]) is not None)
        if not (live and live.seismic and (assessments or live.structure.horizons)):
            self._forget()
            self.lacking("products", _needed(live))
            return
        self.section.preferred = [*likeliest_pay(session.attributes), "ai"]
        self.section.invalidate()
        self.group.offer(
            {name: name for name in assessments}, [n for n, a in assessments.items() if a.group.is_pay]
        )
        for name in ("Polygon", "Fault", "Line"):
            self.tools.buttons[name].setVisible(
                len(session.directions) > 1 and (bool(assessments) or name != "Polygon")
            )
        assessment, reader = assessments.get(self.group.key), session.reader
        if (asked := (live, assessment)) != self._asked:
            self._asked = asked
            if self.appraisal is None:
                self.explain_absence("Mapping…")
            session.tasks.start(
                self,
                "Mapping the prospect",
                lambda job: appraise(live, reader, assessment, job.check),
                self._show,
                self.explain_absence,
            )
        self._foresee()

    @property
    def is_outdated(self) -> bool:
        return super().is_outdated or self.session.tasks.running(self)

    def _forget(self) -> None:
        self.drop_work()
        self.appraisal = None
        self.locations.hide()

    def drop_work(self) -> None:
        super().drop_work()
        self._asked = None

    def _show(self, appraisal: Appraisal) -> None:
        live, self.appraisal = self.session.live, appraisal
        assert live
        assessment = (live.get(Assessments) or Assessments()).get(self.group.key)
        self.shown.offer(
            {key: attribute.title for key, (attribute, _) in appraisal.maps.items()}, list(appraisal.maps)
        )
        failure = live.errors.get("products") or ("Calibrating at the wells…" * self.session.calibrating)
        volumes = failure if isinstance(appraisal.volumes, str) and failure else appraisal.volumes
        self.volumes.show_volumes(
            volumes, appraisal.sampling, bool(assessment and assessment.group.is_risked)
        )
        rows = [
            [rank, f"{at.inline}, {at.crossline}", chance_in_brief(at.chance), f"{at.pay.p50:.0f} m"]
            for rank, at in enumerate(appraisal.locations, 1)
        ]
        self.locations.fill(["", "Best locations", "Chance", "P50"], rows)
        self.explain_absence(None)
        self._show_map()

    def _show_map(self) -> None:
        live, found, marks = self.session.live, self.appraisal, self._marks
        if not (live and live.seismic and found and found.maps):
            return
        attribute, values = found.maps[self.shown.key]
        self.map.show_map(found.inline, found.crossline, values, attribute)
        entitle(
            self.map.plot,
            attribute.title + (f" (1 trace in {found.sampling:.0f})" if found.sampling > 1.5 else ""),
        )
        marks.clear()
        place, blocks = self.map.plan.place, live.get(Compartments)
        if blocks and len(blocks) > 1 and len(found.inline) > 1:
            marks.line(*place(*block_edges(blocks.inlines, blocks.crosslines, blocks.labels)), INK, 1.5)
            for number, name in enumerate(blocks.names):
                if (inside := np.nonzero(blocks.labels == number))[0].size:
                    middle = (
                        np.percentile(blocks.inlines[inside[0]], 92),
                        np.median(blocks.crosslines[inside[1]]),
                    )
                    marks.text(*place(*middle), name, anchor=(0.5, 0.5))
        assessment = (live.get(Assessments) or Assessments()).get(self.group.key)
        for polygon in assessment.polygons if assessment else ():
            marks.line(*place(*np.vstack([polygon.points, polygon.points[:1]]).T), BLUE, 2)
            marks.text(*place(*polygon.points[0]), polygon.name, BLUE)
        settings = live.state.file.sections.get("compartments")
        for source in settings.faults if blocks and isinstance(settings, CompartmentSettings) else ():
            for fault in load_outlines("fault", source, live.seismic.like.geometry):
                marks.line(*place(*fault.points.T), _FAULT, 2.5)
        for rank, at in enumerate(found.locations, 1):
            marks.dots(*place(at.inline, at.crossline), ACCENT, 16)
            marks.text(*place(at.inline, at.crossline), str(rank), "w", (0.5, 0.5), boxed=False)

    def _foresee(self) -> None:
        session, live, cursor = self.session, self.session.live, self.session.cursor
        assert live and live.seismic
        geometry = live.seismic.like.geometry
        for box, step, value in zip(
            (self.inline, self.crossline), geometry.steps, (cursor.inline, cursor.crossline), strict=True
        ):
            box.setSingleStep(step)
            show_quietly(box, value)
        if (model := live.state.models.get("prognosis")) is None:
            session.tasks.cancel(self.prognosis)
            self.prognosis.explain("A prognosis needs facies, of which one holds oil or gas.")
            return
        lines = cursor.inline, cursor.crossline
        cutoff = max(each.settings.cutoff_m for each in (live.get(Assessments) or Assessments()).values())
        place = f"Inline {lines[0]}, crossline {lines[1]}"
        if geometry.transform is not None:
            place += " (X {:.0f}, Y {:.0f})".format(*geometry.coordinates_at(*lines))
        session.tasks.start(
            self.prognosis,
            "Making the prognosis",
            lambda job: prognosis_at(live, session.reader, model, lines),
            lambda found: self.prognosis.show_prognosis(found, place, cutoff, model.validation),
            self.prognosis.explain,
        )

    def _plan(self, inline: float, crossline: float) -> None:
        self.session.visit(inline, crossline)
        self.tabs.setCurrentWidget(self.prognosis)

    def _visit_location(self, number: int) -> None:
        if self.appraisal:
            self._plan(self.appraisal.locations[number].inline, self.appraisal.locations[number].crossline)

    def _take_tool(self) -> None:
        self.map.canvas.draw(bool(self.tools.tool))
        self.map.sketch.start(bool(self.tools.tool), closed=self.tools.tool == "Polygon")

    def _outlined(self, corners: Array) -> None:
        tool, document, points = self.tools.tool, self.session.document, np.round(corners, 1).tolist()
        self.tools.use("")
        self.tabs.setCurrentWidget(self.volumes)
        if tool == "Line":
            self.map.draw_line(corners)
        elif tool == "Polygon":
            taken = document.table("products", "polygons")
            name = next(name for k in range(1, len(taken) + 2) if (name := f"area_{k}") not in taken)
            self.session.edit("Draw a polygon", {("products", "polygons", name): points})
        elif document.table("compartments", "regions"):
            raise InputError(
                "The study gives its compartments as regions, so it can have no faults. Remove those first."
            )
        else:
            self.session.edit("Draw a fault", {("compartments", "faults"): [*self._faults(), points]})

    def _faults(self) -> list[Any]:
        given = self.session.document.get(("compartments", "faults"), [])
        return given if isinstance(given, list) else [given]

    def _list_outlines(self) -> None:
        polygons = self.session.document.table("products", "polygons")
        self._listed = [("products", "polygons", name) for name in polygons]
        self._listed += [("compartments", "faults", k) for k in range(len(self._faults()))]
        words = [*polygons, *(f"Fault {k + 1}" for k in range(len(self._faults())))]
        list_items(self.outlines, words)
        self._drawn.setVisible(bool(words))

    def _delete(self) -> None:
        if self.outlines.currentRow() >= 0:
            place = self._listed[self.outlines.currentRow()]
            alone = place[0] == "compartments" and len(self._faults()) == 1
            self.session.edit("Delete an outline", {place[:2] if alone else place: None})


def _needed(live: LiveStudy | None) -> str:
    if not (live and live.seismic and live.sites):
        return "A prospect needs stacks and wells. Add them in the Data view."
    return (
        "This study has no horizons and no facies that holds oil or gas. Add horizons in the Data view for depth "
        "maps. For net pay and volumes, define a facies such as oil_sand or gas_sand in the Facies view."
    )
