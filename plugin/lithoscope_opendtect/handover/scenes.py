"""The scenes that a study saves: one of its stored results, and one of its live attributes."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import TimeAxis
from lithoscope_opendtect.attributes.sets import AttributeSet
from lithoscope_opendtect.handover.live import LiveSet
from lithoscope_opendtect.host.colours import TABLES, indicator_table, table_for
from lithoscope_opendtect.host.database import Entry, entries
from lithoscope_opendtect.host.session import MOST_LAYERS, Layer, Session
from lithoscope_opendtect.host.text import object_name

if TYPE_CHECKING:
    from lithoscope_opendtect.survey.destination import SurveyDestination

_MARGIN = 0.1
"""Seconds above and below the horizons that the slices show."""
_CLASSES = "template_class"
_AVO = ("intercept", "gradient", "fluid_factor")
_TEMPLATE = (_CLASSES, "template_porosity", "template_hydrocarbon_saturation")


@dataclass(frozen=True)
class Map:
    """A map that is stored on a horizon, with its value at each inline and crossline of ``lines``.

    One that lies ``over_the_pay`` is shown half clear.
    """

    name: str
    horizon: Entry
    lines: Array
    values: Array
    over_the_pay: bool


@dataclass(frozen=True)
class Scenes:
    """``seismic`` lies under the results. The slices go through the well at which ``pay`` is thickest."""

    destination: "SurveyDestination"
    seismic: Layer | None
    wells: Mapping[str, Entry]
    well_lines: Sequence[tuple[float, float]]
    pay: Map | None
    horizon_times: Sequence[float]
    classes: Mapping[int, str]
    pay_facies: Sequence[str]

    def stored(self) -> str:
        """The inline shows the probability of pay, and the crossline the template's classes."""
        results = [label.name for label in self.destination.labels.values()]
        pay = [replace(self._cube(name), colours=TABLES["overlay"]) for name in self._of_pay(results)]
        attributes = AttributeSet()
        classes = self._class_layers(attributes) if _CLASSES in results else []
        if not pay:
            main = next((name for name in ("fluid_factor", "ai") if name in results), results[0])
            pay = [replace(self._cube(main), transparency=0.3)]
        session = self._session(attributes.parameters())
        room = MOST_LAYERS - 1
        self._add_slice(session, "Inline", [*_hidden(classes), *pay][-room:])
        self._add_slice(session, "Crossline", [*_hidden(pay), *classes[:room]][-room:] if classes else pay)
        if self.pay:
            thickest = max(1, math.ceil(np.nanmax(self.pay.values, initial=0)))
            colours = replace(TABLES["thickness"], limits=(0, thickest))
            layer = Layer(self.pay.name, colours, transparency=0.5 * self.pay.over_the_pay)
            session.add_horizon(self.pay.horizon, [layer])
        return self._with_wells(session)

    def live(self, live: LiveSet) -> str:
        """A layer for each attribute, since a layer keeps its colours and an attribute cannot bring them."""
        pay, session = self._of_pay(live.shown), self._session(live.attributes.parameters())

        def layer(name: str) -> Layer:
            number, colours = live.shown[name]
            stored = self.destination.labels.get(self.destination.name_of(name))
            table = TABLES["overlay"] if name in pay else table_for(stored.colours if stored else colours)
            return Layer(f"{name} (live)", table, number)

        inline, crossline = (
            [name for name in names if name in live.shown] for names in ((*_AVO, *pay), _TEMPLATE)
        )
        for orientation, names in (("Inline", inline or list(live.shown)), ("Crossline", crossline)):
            if layers := [layer(name) for name in names[: MOST_LAYERS - 1]]:
                self._add_slice(session, orientation, [*_hidden(layers[:-1]), layers[-1]])
        return self._with_wells(session)

    def _of_pay(self, results: Collection[str]) -> list[str]:
        return [name for facies in self.pay_facies if (name := f"probability_{facies}") in results]

    def _class_layers(self, attributes: AttributeSet) -> list[Layer]:
        """One for each class. A graphics card blends codes, and would paint a fringe of pay between brine and shale."""
        cube = self._cube(_CLASSES)
        assert isinstance(cube.source, Entry)
        codes, layers = attributes.stored(cube.name, cube.source.key), []
        for code, name in self.classes.items():
            title = object_name(f"template {name}")
            number = attributes.math(title, f"x=={code}?1:0", [codes])
            layers.append(Layer(title, indicator_table(cube.colours, code), number, transparency=0.2))
        return layers

    def _cube(self, result: str) -> Layer:
        name = self.destination.name_of(result)
        entry = entries(self.destination.survey.path, "seismic")[name]
        return Layer(name, table_for(self.destination.labels[name].colours), entry)

    def _session(self, attributes: Mapping[str, object] = {}) -> Session:
        like = self.destination.staged_volume(next(iter(self.destination.labels.values())).name)
        geometry, axis, times = like.geometry, like.axis, like.axis.times
        if self.horizon_times:
            near = times[
                (times >= min(self.horizon_times) - _MARGIN) & (times <= max(self.horizon_times) + _MARGIN)
            ]
            axis = TimeAxis(float(near[0]), axis.interval, len(near)) if len(near) > 1 else axis
        place = self._best_place(np.array([geometry.inlines.mean(), geometry.crosslines.mean()]))
        return Session(self.destination.survey.path, geometry, axis, place, attributes)

    def _add_slice(self, session: Session, orientation: str, layers: Sequence[Layer]) -> None:
        session.add_slice(orientation, [*filter(None, [self.seismic]), *layers])

    def _best_place(self, centre: Array) -> Array:
        places = np.array(self.well_lines) if self.well_lines else centre[None]
        if not self.pay:
            return places[np.hypot(*(places - centre).T).argmin()]
        nearest = [np.hypot(*(self.pay.lines - place).T).argmin() for place in places]
        return places[np.nan_to_num(self.pay.values[nearest], nan=-1).argmax()]

    def _with_wells(self, session: Session) -> str:
        for well in self.wells.values():
            session.add_well(well)
        return session.text()


def _hidden(layers: Sequence[Layer]) -> list[Layer]:
    return [replace(layer, shown=False) for layer in layers]
