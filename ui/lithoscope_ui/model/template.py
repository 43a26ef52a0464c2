"""The template as it is being adjusted, ahead of the study that will catch up with it."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_keys
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.template.settings import TemplateSettings
from lithoscope_ui.model.document import Changes

_ROUGH_STEP = 0.007
_DIGITS = 6
_CONDITIONS = ("depth_m", "effective_pressure_mpa", "critical_porosity")


def shown_keys(rocks: Rocks) -> dict[str, Any]:
    """The keys of ``[rock]`` that make the calibrated models again, without a fit."""
    return {key: rounded(value) for key, value in calibration_keys(rocks.reservoir, rocks.depth).items()}


def rounded(value: Any) -> Any:
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float | np.floating) else value


def released(table: Mapping[str, Any], held: Sequence[str]) -> Changes:
    """What to take out of ``[rock]`` for it to be fitted again. Conditions, and the keys ``held``, stay."""
    fitted = {"frame", "clay", "hydrocarbon_k_gpa", "hydrocarbon_density_g_cm3", *rp.RANGES}
    free = [key for key in table if key in fitted or (key.startswith("shale_") and key != "shale_cutoff")]
    return {
        ("rock", key): None
        for key in ("fit", *free)
        if key == "fit" or key not in (*held, *_CONDITIONS, "kerogen")
    }


def _reservoir(settings: CalibrationSettings, rocks: Rocks) -> rp.Reservoir:
    """The models of these settings: at once where they are set by hand, and else as last fitted."""
    return rocks.reservoir if settings.fit else settings.reservoir(rocks.reservoir.samples, rocks.depth)


class Drafting:
    """Makes templates from settings. One that differs from the last only in its classes reuses its mesh."""

    def __init__(self) -> None:
        self._made_from: object = None

    def __call__(
        self, rocks: Rocks, rock: CalibrationSettings, settings: TemplateSettings
    ) -> tuple[rp.Reservoir, rp.Template]:
        plain = settings.model_copy(update={"classes": [], "default_classes": False})
        if (source := (rocks, rock, plain.model_dump())) != self._made_from:
            reservoir = _reservoir(rock, rocks)
            self._made, self._made_from = (reservoir, plain.template(reservoir)), source
        reservoir, template = self._made
        classes = tuple(each.marked(settings.axes) for each in settings.classes)
        return reservoir, replace(template, classes=classes, default_classes=settings.default_classes)


class Classing:
    """Classes samples as the study's volume does. It is rough until ``refine`` hands it the volume's tables."""

    def __init__(self) -> None:
        self._lookup: rp.TemplateLookup | None = None
        self.exact = False

    def follow(self, template: rp.Template) -> None:
        if self._lookup is None or _mesh(self._lookup.template) != _mesh(template):
            self._lookup, self.exact = rp.TemplateLookup(template, _ROUGH_STEP), False
        self._lookup = copy.copy(self._lookup)
        self._lookup.template = template

    def refine(self, lookup: rp.TemplateLookup) -> None:
        if self._lookup and _mesh(self._lookup.template) == _mesh(lookup.template):
            lookup.template = self._lookup.template
            self._lookup, self.exact = lookup, True

    def __call__(self, ai: Array, vpvs: Array) -> Array:
        assert self._lookup
        codes = self._lookup.read(ai * IMPEDANCE_TO_SI, vpvs).code
        return np.where(codes > 0, codes, 0).astype(np.uint8)


def _mesh(template: rp.Template) -> list[Any]:
    return [getattr(template, each.name) for each in fields(template) if not each.name.endswith("classes")]


def cells_under(
    template: rp.Template, axes: Sequence[str], stroke: Array, brush: Array
) -> list[dict[str, Any]]:
    """The cells of the mesh that a stroke ``[point, 2]`` passes over. ``brush`` is its reach on each axis."""
    nodes = [np.array(template.porosity), np.array(template.saturation)]
    within = np.linspace(0.02, 0.98, 12)
    fine = [(each[:-1, None] + np.diff(each)[:, None] * within).ravel() for each in nodes]
    rock = template.mesh(*fine)
    points = np.array([template.attribute(axis, rock).ravel() for axis in axes]).T
    distance = np.linalg.norm((stroke[:, None] - points) / brush, axis=-1)
    nearest = distance.argmin(axis=1)[distance.min(axis=1) < 1]
    cells = np.unique(np.array(np.unravel_index(nearest, rock.vp.shape)).T // len(within), axis=0)
    return [
        {
            "porosity": [rounded(value) for value in nodes[0][i : i + 2]],
            "saturation": [rounded(value) for value in nodes[1][j : j + 2]],
        }
        for i, j in cells
    ]


def covers(cell: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """Whether a cell holds the middle of another."""
    ranges = ((cell.get(key, (0, 1)), np.mean(other[key])) for key in ("porosity", "saturation"))
    return all(low <= middle <= high for (low, high), middle in ranges)


def class_changes(old: Sequence[Mapping[str, Any]], new: Sequence[Mapping[str, Any]]) -> Changes:
    """The least edit from one list of classes to another, in which a class with no shape left is dropped.

    The first class leaves the default ones in place.
    """
    changes: Changes = {("template", "default_classes"): True} if new and not old else {}
    for k, table in reversed(list(enumerate(new))):
        place = "template", "classes", k
        if not (table.get("polygon") or table.get("cells")):
            changes[place] = None
        elif k >= len(old):
            changes[place] = table
        else:
            changes |= {
                (*place, key): value or None for key, value in table.items() if value != old[k].get(key)
            }
    return changes
