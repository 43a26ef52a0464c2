"""The angle stacks of a survey, read together."""

from collections.abc import Mapping

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, TimeAxis, same_traces
from lithoscope.data.traces import without_mutes
from lithoscope.data.volume import Volume
from lithoscope.data.windows import ALL_SAMPLES
from lithoscope.errors import InputError


class AngleStacks:
    """Stacks that share their traces and times. Mutes read as NaN."""

    angles: tuple[float, ...]
    axis: TimeAxis
    geometry: Geometry

    def __init__(self, volumes: Mapping[float, Volume]) -> None:
        if not isinstance(volumes, Mapping) or not volumes or not all(0 <= angle < 90 for angle in volumes):
            raise InputError("stacks must map angles in degrees to volumes, as {10: near, 30: far}.")
        self._volumes = first, *others = tuple(volumes.values())
        self.angles, self.axis, self.geometry = tuple(map(float, volumes)), first.axis, first.geometry
        for other in others:
            if other.axis != first.axis or not same_traces(first.geometry, other.geometry):
                raise InputError(
                    f"{other!r} differs from {first!r} in its traces or times. A study would resample them."
                )
        self._kept: dict[int, Array] = {}

    @classmethod
    def of(cls, stacks: "Mapping[float, Volume] | AngleStacks") -> "AngleStacks":
        return stacks if isinstance(stacks, AngleStacks) else cls(stacks)

    def stream(self, rows: Array, window: slice = ALL_SAMPLES) -> Array:
        """The traces ``[stack, trace, sample]`` of increasing rows, or a window of them."""
        return np.stack([without_mutes(volume.read(rows))[:, window] for volume in self._volumes])

    def read(self, rows: Array) -> Array:
        """As ``stream``, for rows in any order. They are kept, since each fold of a fit reads much the same."""
        missing = np.array(sorted(set(rows.tolist()) - self._kept.keys()), dtype=np.int64)
        if len(missing):
            self._kept.update(zip(missing.tolist(), self.stream(missing).swapaxes(0, 1), strict=True))
        return np.stack([self._kept[row] for row in rows.tolist()], axis=1)

    def __repr__(self) -> str:
        return f"AngleStacks({', '.join(f'{angle:g}°' for angle in self.angles)}; {self.geometry})"
