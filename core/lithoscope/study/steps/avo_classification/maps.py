"""Classifies maps of intercept and gradient that were made elsewhere, with no stacks."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Geometry, Well
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.value_maps import read_value_map
from lithoscope.plots.properties import Picture, map_row
from lithoscope.properties import Interface, InterfaceClassifier
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.maps import write_map
from lithoscope.study.report import Chapter
from lithoscope.study.steps.avo_classification.report import KEY, report_scatter
from lithoscope.study.steps.avo_classification.settings import InterfaceSettings, MapSettings

_MAP_SIDE = 600
_LEAST_MEAN = 0.25
"""A mean under so many of its own standard deviations cannot give a gain."""


@record
class AvoMaps:
    """Intercept and gradient ``[node, 2]``, at the nodes that both maps have."""

    geometry: Geometry
    values: Array
    radius: float

    @classmethod
    def read(cls, settings: MapSettings) -> "AvoMaps":
        (geometry, intercept), (others, gradient) = map(
            read_value_map, (settings.intercept, settings.gradient)
        )
        rows = others.rows(geometry.inline, geometry.crossline)
        values = np.column_stack([intercept, np.where(rows >= 0, gradient[rows], np.nan)])
        if np.isfinite(values).all(axis=1).mean() < 0.5:
            raise InputError(f"{settings.intercept} and {settings.gradient} share under half of their nodes.")
        if np.array_equal(values[:, 0], values[:, 1], equal_nan=True):
            raise InputError(f"{settings.intercept} and {settings.gradient} hold the same values.")
        return cls(geometry, values, settings.radius)

    def around(self, well: Well) -> Array:
        """The defined values near a wellhead, ``[node, 2]``. There are none if it has no line numbers."""
        inline, crossline = well.lines or (np.nan, np.nan)
        near = np.maximum(np.abs(self.geometry.inline - inline), np.abs(self.geometry.crossline - crossline))
        return self.values[(near <= self.radius) & np.isfinite(self.values).all(axis=1)]


def map_calibration(
    study: Study, settings: InterfaceSettings, maps: AvoMaps, draws: Mapping[Interface, Array]
) -> tuple[Array, str]:
    """The gains that give the maps around a well the mean of the interface that was drilled there."""
    keys = settings.maps
    if not (keys and keys.well and keys.facies):
        study.report.warn(
            "The maps were taken to be reflection coefficients. Scale them with well and facies."
        )
        return np.eye(2), "not at all"
    wells = {well.name: well for well in study.wells}
    if keys.well not in wells or not len(near := maps.around(wells[keys.well])):
        fix = "Give its inline and crossline." if keys.well in wells else suggestion(keys.well, wells)
        raise InputError(f"{study.path}: the maps of [{KEY}] hold no well '{keys.well}'. {fix}")
    tops = {each.lower: own for each, own in draws.items() if each.upper == settings.caps[0]}
    if keys.facies not in tops:
        raise InputError(
            f"{study.path}: [{KEY}] has no facies '{keys.facies}'. {suggestion(keys.facies, tops)}"
        )
    modelled, seen = tops[keys.facies].mean(axis=0), near.mean(axis=0)
    weak = (
        np.abs([modelled / tops[keys.facies].std(axis=0), seen / np.nanstd(maps.values, axis=0)])
        < _LEAST_MEAN
    )
    if weak.any() or modelled[0] * seen[0] * modelled[1] * seen[1] < 0:
        raise InputError(
            f"At {keys.well} the maps read {seen[0]:.3g} and {seen[1]:.3g}, and {keys.facies} models as "
            f"{modelled[0]:.3g} and {modelled[1]:.3g}. No gains follow from that: choose a stronger reflection."
        )
    gains = modelled / seen
    if gains[0] < 0:
        study.report.warn(
            f"At {keys.well} the maps have the opposite sign to {keys.facies}, so they were reversed.",
            advice="Confirm the polarity of the maps.",
        )
    return np.diag(
        gains
    ), f"by {gains[0]:.2f} and {gains[1]:.2f}, to the mean of {keys.facies} at {keys.well}"


def report_maps(study: Study, chapter: Chapter, model: InterfaceClassifier, maps: AvoMaps) -> None:
    classes, chances = report_scatter(study, chapter, model, maps.values)
    columns = {"interface_class": classes}
    columns |= {f"interface_probability_{name}": chances[:, k] for k, name in enumerate(model.names)}
    study.write("interfaces.csv", lambda path: write_map(path, maps.geometry, columns))
    wells = {w.name: (w.lines, near) for w in study.wells if w.lines and len(near := maps.around(w))}
    found = {name: model.classify(*near.T)[1].mean(axis=0) for name, (_, near) in wells.items()}
    study.report.results[KEY]["at_wells"] = {
        name: dict(zip(model.names, each, strict=True)) for name, each in found.items()
    }
    chapter.table(
        ["Around the well", *model.names], [[name, *(f"{p:.0%}" for p in found[name])] for name in found]
    )
    inlines, crosslines = (
        n[:: -(-len(n) // _MAP_SIDE)] for n in (maps.geometry.inlines, maps.geometry.crosslines)
    )
    rows = maps.geometry.rows(inlines[:, None], crosslines)
    first, *others = (np.where(rows >= 0, values[rows], np.nan) for values in columns.values())
    pictures = [Picture("Most likely interface", "class", first, names=model.names)]
    pictures += [
        Picture(f"Probability of {name.replace('_', ' ')}", "probability", values)
        for name, values in zip(model.names, others, strict=True)
    ]
    if min(rows.shape) > 1:
        places = {name: lines for name, (lines, _) in wells.items()}
        chapter.figure(partial(map_row, pictures, inlines, crosslines, places), "Black is like no interface.")
