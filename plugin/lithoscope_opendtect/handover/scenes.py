"""The scenes that a study saves: one of its stored results, and one of its live attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Facies
from lithoscope_opendtect.handover.live import LiveSet
from lithoscope_opendtect.host.colours import TABLES, table_for
from lithoscope_opendtect.host.database import Entry, entries, survey_extent
from lithoscope_opendtect.host.session import MOST_LAYERS, Layer, Session

if TYPE_CHECKING:
    from lithoscope_opendtect.survey.destination import SurveyDestination

_CLASSES = "template_class"
_LIVE = (
    "intercept",
    "gradient",
    "fluid_factor",
    "template_porosity",
    "template_hydrocarbon_saturation",
    _CLASSES,
)


@dataclass(frozen=True)
class Map:
    """A map that is stored on a horizon, with its value at each inline and crossline of ``lines``."""

    name: str
    horizon: Entry
    lines: Array
    values: Array


@dataclass(frozen=True)
class Scenes:
    """``seismic`` lies under the results. The slices go through the well at which ``pay`` is thickest."""

    destination: "SurveyDestination"
    seismic: Layer | None
    wells: Mapping[str, Entry]
    well_lines: Sequence[tuple[float, float]]
    pay: Map | None

    def stored(self) -> str:
        """The inline shows the probability of pay, and the crossline the template's classes."""
        results = [label.name for label in self.destination.labels.values()]
        pay = [replace(self._cube(name), colours=TABLES["overlay"]) for name in _of_pay(results)]
        classes = [replace(self._cube(_CLASSES), transparency=0.3)] if _CLASSES in results else []
        if not pay:
            main = next((name for name in ("fluid_factor", "ai") if name in results), results[0])
            pay = [replace(self._cube(main), transparency=0.3)]
        session = Session(survey_extent(self.destination.survey.path))
        self._add_slice(session, "Inline", [*_hidden(classes), *pay])
        self._add_slice(session, "Crossline", [*_hidden(pay), *classes] if classes else pay)
        if self.pay:
            session.add_horizon(self.pay.horizon, [Layer(self.pay.name, TABLES["thickness"])])
        return self._with_wells(session)

    def live(self, live: LiveSet) -> str:
        """An inline with a layer for each attribute. A layer keeps its colours, which an attribute cannot bring."""
        pay = _of_pay(list(live.shown))[:1]
        layers = []
        for name in ([name for name in (*_LIVE, *pay) if name in live.shown] or list(live.shown))[
            : MOST_LAYERS - 1
        ]:
            number, colours = live.shown[name]
            stored = self.destination.labels.get(self.destination.name_of(name))
            table = TABLES["overlay"] if name in pay else table_for(stored.colours if stored else colours)
            layers.append(Layer(f"{name} (live)", table, number))
        session = Session(survey_extent(self.destination.survey.path), live.attributes.parameters())
        self._add_slice(session, "Inline", [*_hidden(layers[:-1]), layers[-1]])
        return self._with_wells(session)

    def _cube(self, result: str) -> Layer:
        name = self.destination.name_of(result)
        entry = entries(self.destination.survey.path, "seismic")[name]
        return Layer(name, table_for(self.destination.labels[name].colours), entry)

    def _add_slice(self, session: Session, orientation: str, layers: Sequence[Layer]) -> None:
        like = self.destination.staged_volume(next(iter(self.destination.labels.values())).name)
        lines = (like.geometry.inlines, like.geometry.crosslines)
        centre = np.array([numbers.mean() for numbers in lines])
        axis = int(orientation == "Crossline")
        line = lines[axis][np.abs(lines[axis] - self._best_place(centre)[axis]).argmin()]
        session.add_slice(like, orientation, int(line), [*filter(None, [self.seismic]), *layers])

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


def _of_pay(results: Sequence[str]) -> list[str]:
    return [
        name for name in results if name.startswith("probability_") and Facies(name.partition("_")[2]).is_pay
    ]


def _hidden(layers: Sequence[Layer]) -> list[Layer]:
    return [replace(layer, shown=False) for layer in layers]
