"""Saved sessions: the files from which the host restores a 3D scene."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope_opendtect.host.colours import ColourTable
from lithoscope_opendtect.host.database import Entry, survey_extent, survey_map, survey_transform
from lithoscope_opendtect.host.text import document

MOST_LAYERS = 7
"""Of one slice. The host drops any more in silence."""

_SCENE = 1000
"""The first of the numbers by which the host knows what it shows. Its own start lower."""
_ON_THE_HORIZON = -1
_STORED = "DescSet only for stored data"
_HEIGHT, _DISTANCE, _ELEVATION = 0.55, 1.35, math.radians(24)
"""How tall the slices stand and how far off the camera is, in sides and in diagonals of the area, and how high."""


@dataclass(frozen=True)
class Layer:
    """What a slice or a horizon shows: a cube, an attribute by its number in the set, or a horizon's own map."""

    name: str
    colours: ColourTable
    source: Entry | int = _ON_THE_HORIZON
    shown: bool = True
    transparency: float = 0.0
    component: int = 0


class Session:
    """A scene of these traces and times, in which two slices may cross at the inline and crossline ``place``.

    ``attributes`` are the keys of the set that it loads.
    """

    def __init__(
        self,
        survey: Path,
        geometry: Geometry,
        axis: TimeAxis,
        place: Array,
        attributes: Mapping[str, object] = {},
    ) -> None:
        self._survey, self._geometry, self._axis, self._place = survey, geometry, axis, place
        self._attributes = attributes
        self._children: list[dict[str, object]] = []
        self._cubes: dict[str, str] = {}

    def add_slice(self, orientation: str, layers: Sequence[Layer]) -> None:
        """The ``Inline`` or the ``Crossline``. Later layers lie over earlier ones."""
        geometry, axis = self._geometry, self._axis
        keys: dict[str, object] = {"Type": "PlaneDataDisplay", "Orientation": orientation}
        lines = {"In-line": geometry.inlines, "Cross-line": geometry.crosslines}
        for (name, numbers), step, place in zip(lines.items(), geometry.steps, self._place, strict=True):
            ends = [np.abs(numbers - place).argmin()] * 2 if name.replace("-", "") == orientation else [0, -1]
            keys |= {
                f"First {name}": numbers[ends[0]],
                f"Last {name}": numbers[ends[1]],
                f"Step {name}": step,
            }
        keys["Z range"] = f"{axis.start:.6f}`{axis.end:.6f}`{axis.interval:.7f}"
        if any(layer.colours.stepped for layer in layers):  # Between the codes 1 and 3 there is no 2.
            keys |= {"Interpolate": "No", "Resolution": 0}
        self._children.append(keys | self._layers(layers))

    def add_horizon(self, horizon: Entry, layers: Sequence[Layer]) -> None:
        keys = {
            "Type": "HorizonDisplay",
            "Name": horizon.name,
            "EarthModel ID": horizon.key,
            "Color": 0xFFFFFF,
        }
        self._children.append(keys | self._layers(layers))

    def add_well(self, well: Entry) -> None:
        self._children.append({"Type": "WellDisplay", "Name": well.name, "Well ID": well.key})

    def text(self) -> str:
        stretch, camera = self._view()
        scene: dict[str, object] = {
            "Scene ID": _SCENE,
            "Z Stretch": stretch,
            "Number of Child": len(self._children),
        }
        for number, keys in enumerate(self._children):
            scene |= _under(f"Child{number}", {"ID": _SCENE + 1 + number, "Is on": "Yes"} | keys)
        view = {
            "Free ID": _SCENE + 1 + len(self._children),
            "Number of Scene": 1,
            "Work Area": _listed(*survey_extent(self._survey)),
            **_under("Scene0", scene),
        }
        cubes: dict[str, object] = {"Type": "3D", "MaxNrKeys": len(self._cubes) - 1}
        for number, (definition, name) in enumerate(self._cubes.items()):
            cubes |= _under(str(number), {"Definition": definition, "UserRef": name, "Hidden": "No"})
        parts: dict[str, Mapping[str, object]] = {
            "Vis": view,
            "Scene.0": {"Scene ID": _SCENE, "Perspective camera": "Yes", **camera},
            "3D.Attribs": self._attributes or {"Type": "3D", "MaxNrKeys": -1},
            "3D.Stored.Attribs": cubes,
        }
        pairs = [pair for prefix, keys in parts.items() for pair in _under(prefix, keys).items()]
        return document("Session setup", [("Session setup", None), *pairs])

    def _view(self) -> tuple[str, dict[str, str]]:
        """The vertical stretch, and a camera that looks into the slices' corner from the one opposite.

        The scene has X and Y from the survey's first trace, and its height from the survey's middle time.
        """
        first_inline, _, first_crossline, _, top, base = survey_extent(self._survey)
        to_map, axis = survey_transform(self._survey)[:2], self._axis
        ends = np.array([self._geometry.inlines[[0, -1]], self._geometry.crosslines[[0, -1]]])
        middle, sides = ends.mean(axis=1), np.hypot(*to_map.T) * np.maximum(np.ptp(ends, axis=1), 1)
        for_a_second = _HEIGHT * math.sqrt(sides.prod()) / max(axis.end - axis.start, axis.interval)
        unstretched = 1524 if survey_map(self._survey)[0] == "ft" else 500
        east, north = np.where(self._place <= middle, 1, -1) @ (to_map / np.hypot(*to_map.T)[:, None])
        turn, tilt = math.atan2(east, -north) / 2, (math.pi / 2 - _ELEVATION) / 2
        about_z, about_x = (math.cos(turn), math.sin(turn)), (math.sin(tilt), math.cos(tilt))
        rotation = [
            about_z[0] * about_x[0],
            about_z[1] * about_x[0],
            about_z[1] * about_x[1],
            about_z[0] * about_x[1],
        ]
        height = for_a_second * (top + base - axis.start - axis.end) / 2
        return _listed(for_a_second / unstretched), {
            "Camera Rotation": _listed(*rotation),
            "Manipulator Center": _listed(*(middle - [first_inline, first_crossline]) @ to_map, height),
            "Manipulator Distance": _listed(_DISTANCE * np.hypot(*sides)),
        }

    def _layers(self, layers: Sequence[Layer]) -> dict[str, object]:
        keys: dict[str, object] = {"Nr Attribs": len(layers[:MOST_LAYERS])}
        for number, layer in enumerate(layers[:MOST_LAYERS]):
            own = {
                **self._source(layer),
                **_under("Sequence", layer.colours.keys()),
                **_under("Mapper", layer.colours.scale()),
                "Is on": "Yes" if layer.shown else "No",
                "Trans": round(255 * layer.transparency),
            }
            keys |= _under(f"Attrib {number}", own)
        return keys

    def _source(self, layer: Layer) -> dict[str, object]:
        if not isinstance(layer.source, Entry):
            stored = "Yes" if layer.source == _ON_THE_HORIZON else "No"
            return {"Attrib Reference": layer.name, "Attrib ID": layer.source, _STORED: stored}
        definition = f"Storage id={layer.source.key} output={layer.component}"
        self._cubes.setdefault(definition, layer.name)
        return {
            "Attrib Reference": layer.name,
            "Attrib ID": list(self._cubes).index(definition),
            "Definition": definition,
            _STORED: "Yes",
        }


def _listed(*numbers: float) -> str:
    return "`".join(f"{number:.10g}" for number in numbers)


def _under(prefix: str, keys: Mapping[str, object]) -> dict[str, object]:
    return {f"{prefix}.{key}": value for key, value in keys.items()}
