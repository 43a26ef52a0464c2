"""Puts what a finished study knows where an interpreter looks for it."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Facies
from lithoscope.engine.computed import Computed
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.errors import InputError
from lithoscope.formats.staging import file_name
from lithoscope.rockphysics import Template
from lithoscope.study.machine import StudyState
from lithoscope.study.results import Horizons, Stacks
from lithoscope.study.tables.labels import Legend
from lithoscope.ties.survey import TiedWells
from lithoscope_opendtect.handover.live import LiveSet
from lithoscope_opendtect.handover.logs import is_shown_at_wells, study_logs
from lithoscope_opendtect.handover.scenes import Map, Scenes
from lithoscope_opendtect.host import records
from lithoscope_opendtect.host.colours import TABLES
from lithoscope_opendtect.host.database import Entry, entries
from lithoscope_opendtect.host.session import Layer
from lithoscope_opendtect.host.text import object_name
from lithoscope_opendtect.survey.changes import check_free
from lithoscope_opendtect.survey.cubes import Cube
from lithoscope_opendtect.survey.horizons import Surface
from lithoscope_opendtect.survey.wells import deliver_logs

if TYPE_CHECKING:
    from lithoscope_opendtect.survey.destination import SurveyDestination

_SANDS = 2
"""The classes of a template that has none of the user's own start with brine sand and pay."""
_PAY = "thickness_pay.csv"
_MAPS = {
    "thickness_": "products",
    "interfaces.": "avo_classification",
    "inverse_rock_physics.": "inverse_rock_physics",
}
"""How the name of a map's file starts, and the table of the study that names its horizon."""


class Handover:
    """It is made before the pass over the volumes, and refuses then what would be refused at the end."""

    def __init__(self, destination: "SurveyDestination", state: StudyState) -> None:
        self._destination, self._state, self._survey = destination, state, destination.survey
        self._title = object_name(f"Lithoscope {destination.prefix or 'study'}")
        self._pay: Map | None = None
        tied = state.get(TiedWells)
        self._wavelets = {
            self._named(f"{angle:g} deg"): wavelet
            for angle, wavelet in (
                zip(tied.calibration.angles, tied.calibration.wavelets, strict=True) if tied else ()
            )
        }
        for kind, names in (
            ("attributes", [self._title]),
            ("session", [self._title, f"{self._title} (live)"]),
            ("wavelet", self._wavelets),
        ):
            check_free(self._survey.path, kind, names, destination.replace)

    def add_volumes(self) -> None:
        """The template's classes are made for the scene, unless the study lists the volumes to write."""
        destination, template = self._destination, self._state.get(Template)
        results = {label.name for label in destination.labels.values()}
        if not template:
            return
        chosen = getattr(self._state.file.sections.get("write"), "volumes", None)
        if results >= {"ai", "vpvs"} and "template_class" not in results and not chosen:
            step = OperationCall("template", ["ai", "vpvs"], {"model": template}, prefix="template_")
            pipeline = Pipeline({n: destination.staged_volume(n) for n in ("ai", "vpvs")}, [step])
            destination.derive(pipeline.label("template_class"), Computed(pipeline, "template_class"))
        if "template_class" in destination.written and not template.classes:
            destination.recolour("template_class", "template_classes")

    def leave(self) -> None:
        for name, wavelet in self._wavelets.items():
            self._leave(f"wavelet {name}", "wavelet", name, records.wavelet_text(name, wavelet))
        self._leave_logs()
        if self._destination.line:
            self._destination.notes.append("A study on a 2D line leaves no maps, attribute set or session.")
        elif self._destination.labels:
            self._leave_maps()
            self._leave_scenes()

    def _leave_logs(self) -> None:
        tied, pipeline, wells = self._state.get(TiedWells), self._state.pipeline, self._wells()
        if not (tied and pipeline):
            return
        results = [name for name in self._state.to_write if is_shown_at_wells(name)]
        for site in (site for site in tied.sites if site.name in wells):
            logs = [
                records.StoredLog(self._named(name), unit, site.well.logs.depth, values, modelled=True)
                for name, (values, unit) in study_logs(site, tied.calibration, pipeline, results).items()
            ]
            entry = wells[site.name]
            deliver_logs(self._destination.changes, entry, self._survey.address(entry.name), logs)
            self._destination.written[f"logs of {site.name}"] = self._survey.address(entry.name)

    def _leave_maps(self) -> None:
        """The scene's map of pay goes on the base of its interval too, where it hides none of the pay."""
        files, pay = self._destination.staged_files, self._named("thickness_pay mean_m")
        own, base = self._own("horizon", self._state.file.settings.horizons), self._base_of_pay()
        wanted = {file: own[name] for file in files if (name := self._horizon_of(file)) in own}
        floor = own.get(base or "", wanted.get(_PAY)) if _PAY in wanted else None
        for entry in {entry.name: entry for entry in filter(None, [*wanted.values(), floor])}.values():
            surface = Surface(self._survey.path, entry, self._survey.address(entry.name))
            maps: dict[str, Array] = {}
            for file in (file for file in wanted if wanted[file] == entry):
                with self._if_possible(f"{file} was not put on {surface.address}."):
                    maps |= surface.maps_in(files[file], self._named(file.removesuffix(".csv")))
            if entry == floor:
                with self._if_possible("The session has no map of pay."):
                    maps[pay] = surface.maps_in(files[_PAY], self._named("thickness_pay"))[pay]
                    self._pay = Map(
                        pay, entry, np.asarray(surface.picks.lines), maps[pay], entry == wanted[_PAY]
                    )
            if maps:
                surface.deliver(self._destination.changes, maps)
                self._destination.written[f"maps on {entry.name}"] = surface.address

    def _base_of_pay(self) -> str | None:
        horizons = self._state.get(Horizons)
        named = getattr(self._state.file.sections.get("products"), "base", None)
        return named or (horizons.structure.horizons[-1].name if horizons else None)

    def _horizon_of(self, file: str) -> str | None:
        """The study's name for the horizon that a map belongs on: its own, or the top of its interval."""
        horizons = self._state.get(Horizons)
        if not (horizons and file.endswith(".csv")):
            return None
        for start, key in _MAPS.items():
            if file.startswith(start):
                table = self._state.file.sections.get(key)
                named = getattr(table, "horizon", None) or getattr(table, "top", None)
                return named or horizons.structure.horizons[0].name
        return next((name for name in horizons.picked if file == f"depth_{file_name(name)}.csv"), None)

    def _leave_scenes(self) -> None:
        tied = self._state.get(TiedWells)
        places = [
            (np.median(s.traces.inline), np.median(s.traces.crossline)) for s in (tied.sites if tied else ())
        ]
        horizons = self._state.get(Horizons)
        times = [
            end(each.times)
            for each in (horizons.structure.horizons if horizons else ())
            for end in (np.min, np.max)
        ]
        template = self._state.get(Template)
        classes = (
            list(template.class_names.items())[: None if template.classes else _SANDS] if template else []
        )
        legend = self._state.get(Legend)
        pay = [name for name in (legend.names.values() if legend else ()) if Facies(name).is_pay]
        scenes = Scenes(
            self._destination, self._seismic(), self._wells(), places, self._pay, times, dict(classes), pay
        )
        self._leave("session", "session", self._title, scenes.stored())
        live = None
        with self._if_possible("No attribute set was left in the survey."):
            live = LiveSet(self._destination)
        if live:
            self._leave("attribute set", "attributes", self._title, live.attributes.text(), Type="3D")
            self._leave("live session", "session", f"{self._title} (live)", scenes.live(live))

    def _leave(self, what: str, kind: str, name: str, text: str, **facts: str) -> None:
        changes = self._destination.changes
        changes.put(text, changes.entry(kind, name, **facts).file)
        self._destination.written[what] = self._survey.address(name)

    def _seismic(self) -> Layer | None:
        """The farthest stack that is a cube of this survey, since that shows pay best."""
        stacks = self._state.get(Stacks)
        volumes = [volume for _, volume in sorted(stacks.volumes.items(), reverse=True)] if stacks else []
        cube = next(
            (each for each in volumes if isinstance(each, Cube) and each.survey == self._survey.path), None
        )
        return (
            Layer(cube.entry.name, TABLES["seismic"], cube.entry, component=cube.component) if cube else None
        )

    def _wells(self) -> dict[str, Entry]:
        return self._own("well", {well.name: well.logs[0] for well in self._state.file.settings.wells})

    def _own(self, kind: str, sources: dict[str, str]) -> dict[str, Entry]:
        """Those of the study's inputs that are objects of this survey, by the study's names for them."""
        known = {
            self._survey.address(name): entry for name, entry in entries(self._survey.path, kind).items()
        }
        return {name: known[str(source)] for name, source in sources.items() if str(source) in known}

    def _named(self, name: str) -> str:
        return object_name(" ".join(filter(None, ("Lithoscope", self._destination.prefix, name))))

    @contextlib.contextmanager
    def _if_possible(self, failure: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._destination.notes.append(f"{failure} {error}")
