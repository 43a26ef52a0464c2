"""Surveys of any size, made by mirroring a small synthetic field sideways and in time."""

import math
from functools import cache
from pathlib import Path

import numpy as np

from lithoscope.data import Geometry, TimeAxis, Volume
from lithoscope.formats import write_segy
from lithoscope.study.demo import write_field
from lithoscope.synthetic import Field, make_field

AXIS = TimeAxis(1.0, 0.004, 500)
TRACE_BYTES = 240 + 4 * AXIS.count
SIX_SECONDS = TimeAxis(0.0, 0.004, 1500)
TARGET = TimeAxis(1.7, 0.004, 151)
"""The times of the small field itself."""
MUTED_SAMPLES = 40
"""Of the last stack, at the top of each trace."""


@cache
def field(stacks: int = 3, wells: int = 4) -> Field:
    return make_field(wells=wells, angles=tuple(np.linspace(10, 34, stacks).round().tolist()))


def mirrored(numbers: np.ndarray, count: int) -> np.ndarray:
    """0, 1, ... count - 1, count - 1, ... 1, 0, 0, 1, and so on."""
    return np.minimum(numbers % (2 * count), -(numbers + 1) % (2 * count))


class Mirrored(Volume):
    """A stack of the field, continued over ``side`` inlines and crosslines."""

    def __init__(
        self, angle: float, side: int, stacks: int = 3, axis: TimeAxis = AXIS, wells: int = 4
    ) -> None:
        small = field(stacks, wells).stacks[angle]
        lines = small.geometry
        samples = mirrored(
            np.rint((axis.times - small.axis.start) / axis.interval).astype(int), small.axis.count
        )
        self.cube = small.traces[:, samples].reshape(len(lines.inlines), len(lines.crosslines), -1)
        if angle == max(field(stacks, wells).stacks) and axis != TARGET:
            self.cube[..., :MUTED_SAMPLES] = 0
        self._places = np.divmod(np.arange(side**2), side)
        self.name, self.axis = small.name, axis
        self.geometry = Geometry(
            lines.inlines[0] + self._places[0], lines.crosslines[0] + self._places[1], lines.transform
        )

    def _read(self, rows: np.ndarray) -> np.ndarray:
        return self.cube[
            tuple(mirrored(n[rows], count) for n, count in zip(self._places, self.cube.shape, strict=False))
        ]


def side_for(gigabytes: float, stacks: int = 3) -> int:
    """The lines each way at which the stacks together have this size."""
    return max(64, round(math.sqrt(gigabytes * 1e9 / stacks / TRACE_BYTES)))


def write_survey(folder: Path, side: int, stacks: int = 3, axis: TimeAxis = AXIS, wells: int = 4) -> Path:
    """Write stacks of IBM floats, horizons picked at every trace, the wells and a study file, and give that."""
    study = write_field(field(stacks, wells), folder)
    for angle in field(stacks, wells).stacks:
        stack = Mirrored(angle, side, stacks, axis, wells)
        stack.cube = _ibm(stack.cube).view(np.float32)
        path = folder / f"{stack.name}.sgy"
        write_segy(path, stack)
        with path.open("r+b") as file:
            file.seek(3224)
            file.write((1).to_bytes(2))
    steps = np.arange(side)
    for horizon in field(stacks, wells).horizons:
        times = horizon.times[np.ix_(*(mirrored(steps, count) for count in horizon.times.shape))]
        with (folder / f"{horizon.name}.txt").open("w") as file:
            file.write("# Inline Crossline TWT(ms)\n")
            for inline, row in enumerate((times * 1e3).tolist(), horizon.inlines[0]):
                file.writelines(
                    f"{inline} {n} {time:.2f}\n" for n, time in enumerate(row, horizon.crosslines[0])
                )
    return study


def stack_options(folder: Path) -> list[object]:
    return [
        word
        for angle, stack in field().stacks.items()
        for word in ("--stack", folder / f"{stack.name}.sgy", angle)
    ]


def _ibm(values: np.ndarray) -> np.ndarray:
    """The bits of IBM floats. At these sizes they also read as finite IEEE floats, so they are written unchanged."""
    fraction, exponent = np.frexp(np.abs(values).astype(float))
    sixteens = -(-exponent // 4)
    bits = (
        np.ldexp(fraction, 24 + exponent - 4 * sixteens).astype(np.uint32)
        | (sixteens + 64).astype(np.uint32) << 24
    )
    return np.where(values == 0, np.uint32(0), bits | np.signbit(values).astype(np.uint32) << 31)
