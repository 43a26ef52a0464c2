"""The data that most steps read, as the steps before them leave it."""

from collections.abc import Mapping
from dataclasses import field
from typing import Literal

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Horizon, Structure, Volume, Well
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.windows import ALL_SAMPLES
from lithoscope.engine.pipeline import Pipeline
from lithoscope.records import record
from lithoscope.ties.sites import Site


@record
class Stacks:
    """The stacks as opened, by angle, and the names in the pipeline of their latest conditioned versions.

    If their ``origin`` is a user's AVO volumes or impedances, ``volumes`` give only the traces, times and headers.
    """

    volumes: Mapping[float, Volume]
    names: tuple[str, ...]
    origin: Literal["stacks", "avo", "impedances"] = "stacks"


@record
class Horizons:
    """The layering, and each horizon as ``picked`` on the seismic's grid, with its holes left open."""

    structure: Structure
    picked: Mapping[str, Horizon]
    reading: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


class Wells(tuple[Well, ...]):
    """The wells, as read or as prepared."""


class Sites(tuple[Site, ...]):
    """The wells that tie, on the seismic's times."""


class PipelineStacks(AngleStacks):
    """The stacks as a pipeline gives them, by angle: on one grid, and conditioned."""

    def __init__(self, pipeline: Pipeline, names: Mapping[float, str]) -> None:
        super().__init__(dict.fromkeys(names, pipeline.like))
        self._pipeline, self._names = pipeline, list(names.values())

    def stream(self, rows: Array, window: slice = ALL_SAMPLES) -> Array:
        return np.stack(list(self._pipeline.compute(rows, self._names, window).values()))


def along(site: Site, pipeline: Pipeline, *names: str) -> Array:
    """Results of a pipeline along a well, ``[name, sample]``: the numbers that its volumes hold."""
    return site.along(lambda rows: np.stack(list(pipeline.compute(rows, names).values())))
