"""Saved sessions: the files from which the host restores a 3D scene."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lithoscope.data.volume import Volume
from lithoscope_opendtect.host.colours import ColourTable
from lithoscope_opendtect.host.database import Entry
from lithoscope_opendtect.host.text import document

MOST_LAYERS = 8

_SCENE = 1000
"""The first of the numbers by which the host knows what it shows. Its own start lower."""
_ON_THE_HORIZON = -1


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
    """A scene over the whole survey. ``attributes`` are the keys of the set that it loads."""

    def __init__(self, work_area: Sequence[float], attributes: Mapping[str, object] = {}) -> None:
        self._work_area, self._attributes = work_area, attributes
        self._children: list[dict[str, object]] = []
        self._cubes: dict[str, str] = {}

    def add_slice(self, like: Volume, orientation: str, line: int, layers: Sequence[Layer]) -> None:
        """An ``Inline`` or a ``Crossline`` through a volume. Later layers lie over earlier ones."""
        geometry, axis = like.geometry, like.axis
        keys: dict[str, object] = {"Type": "PlaneDataDisplay", "Orientation": orientation}
        for name, numbers, step in zip(
            ("In-line", "Cross-line"), (geometry.inlines, geometry.crosslines), geometry.steps, strict=True
        ):
            first, last = (line, line) if name.replace("-", "") == orientation else numbers[[0, -1]]
            keys |= {f"First {name}": first, f"Last {name}": last, f"Step {name}": step}
        keys["Z range"] = f"{axis.start:.6f}`{axis.end:.6f}`{axis.interval:.7f}"
        self._children.append(keys | self._layers(layers))

    def add_horizon(self, horizon: Entry, layers: Sequence[Layer]) -> None:
        keys = {"Type": "HorizonDisplay", "Name": horizon.name, "EarthModel ID": horizon.key}
        self._children.append(keys | self._layers(layers))

    def add_well(self, well: Entry) -> None:
        self._children.append({"Type": "WellDisplay", "Name": well.name, "Well ID": well.key})

    def text(self) -> str:
        scene: dict[str, object] = {"Scene ID": _SCENE, "Number of Child": len(self._children)}
        for number, keys in enumerate(self._children):
            scene |= _under(f"Child{number}", {"ID": _SCENE + 1 + number, "Is on": "Yes"} | keys)
        view = {
            "Free ID": _SCENE + 1 + len(self._children),
            "Number of Scene": 1,
            "Work Area": "`".join(f"{number:.10g}" for number in self._work_area),
            **_under("Scene0", scene),
        }
        cubes: dict[str, object] = {"Type": "3D", "MaxNrKeys": len(self._cubes) - 1}
        for number, (definition, name) in enumerate(self._cubes.items()):
            cubes |= _under(str(number), {"Definition": definition, "UserRef": name, "Hidden": "No"})
        parts: dict[str, Mapping[str, object]] = {
            "Vis": view,
            "Scene.0": {"Scene ID": _SCENE},
            "3D.Attribs": self._attributes or {"Type": "3D", "MaxNrKeys": -1},
            "3D.Stored.Attribs": cubes,
        }
        pairs = [pair for prefix, keys in parts.items() for pair in _under(prefix, keys).items()]
        return document("Session setup", [("Session setup", None), *pairs])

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
            return {"Attrib Reference": layer.name, "Attrib ID": layer.source}
        definition = f"Storage id={layer.source.key} output={layer.component}"
        self._cubes.setdefault(definition, layer.name)
        return {
            "Attrib Reference": layer.name,
            "Attrib ID": list(self._cubes).index(definition),
            "Definition": definition,
            "DescSet only for stored data": "Yes",
        }


def _under(prefix: str, keys: Mapping[str, object]) -> dict[str, object]:
    return {f"{prefix}.{key}": value for key, value in keys.items()}
