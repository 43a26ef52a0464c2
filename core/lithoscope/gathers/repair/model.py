"""The repairs of a survey's stacks, as a saved model."""

from dataclasses import fields, replace
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import LayerCube
from lithoscope.data.structure import Structure
from lithoscope.gathers.repair.absorption import Absorption
from lithoscope.gathers.repair.multiples import Multiples
from lithoscope.records import record

LONGEST_SHIFT = 12
"""Samples by which any stack may be moved."""


@record
class Stripes:
    """ln gain ``[stack, line]`` of each of increasing ``lines``."""

    lines: Array
    ln_gain: Array

    def __post_init__(self) -> None:
        if self.ln_gain.shape[1:] != self.lines.shape or not np.isfinite(self.ln_gain).all():
            raise ValueError("a footprint needs a gain for each line")

    def at(self, lines: Array) -> Array:
        return np.array([np.interp(lines, self.lines, each, left=0, right=0) for each in self.ln_gain])


@record
class Repairs:
    """The corrections for angle stacks that ``repair_stacks`` found. A part that is None is not needed.

    Attributes
    ----------
    angles : tuple of float
        Those of the stacks, in degrees.
    structure : Structure
        The layering that the fields follow.
    shadows : LayerCube, optional
        ln of each stack's slow lateral gain.
    inline_stripes, crossline_stripes : Stripes, optional
        ln of each stack's footprint.
    moveout : LayerCube, optional
        The delay of each stack, in s.
    absorption : Absorption, optional
        1/Q, and the times between which it is undone.
    multiples : Multiples, optional
        Events that cross the layers, which are subtracted.
    """

    KIND: ClassVar[str] = "repairs"
    VERSION: ClassVar[int] = 1

    angles: tuple[float, ...]
    structure: Structure
    shadows: LayerCube | None = None
    inline_stripes: Stripes | None = None
    crossline_stripes: Stripes | None = None
    moveout: LayerCube | None = None
    absorption: Absorption | None = None
    multiples: Multiples | None = None

    def __post_init__(self) -> None:
        counts = [cube.values.shape[2] for cube in (self.shadows, self.moveout) if cube]
        counts += [len(each.ln_gain) for each in (self.inline_stripes, self.crossline_stripes) if each]
        counts += [len(self.multiples.events)] if self.multiples else []
        if any(count != len(self.angles) for count in counts):
            raise ValueError("the repairs are not for these stacks")

    def __bool__(self) -> bool:
        return any(getattr(self, part.name) for part in fields(self)[2:])

    def _only(self, stack: int) -> "Repairs":
        shadows, moveout = (
            cube and replace(cube, values=cube.values[:, :, [stack]]) for cube in (self.shadows, self.moveout)
        )
        first, second = (
            s and Stripes(s.lines, s.ln_gain[[stack]]) for s in (self.inline_stripes, self.crossline_stripes)
        )
        multiples = self.multiples and replace(self.multiples, events=self.multiples.events[[stack]])
        return Repairs(
            (self.angles[stack],), self.structure, shadows, first, second, moveout, self.absorption, multiples
        )

    def _ln_gain(self, inline: Array, crossline: Array) -> Array:
        ln_gain = np.zeros((len(self.angles), len(inline)))
        if self.shadows:
            ln_gain += self.shadows.columns(inline, crossline)[..., 0].T
        for stripes, lines in ((self.inline_stripes, inline), (self.crossline_stripes, crossline)):
            ln_gain += stripes.at(lines) if stripes else 0
        return ln_gain

    def apply(self, stacks: Array, axis: TimeAxis, inline: Array, crossline: Array) -> Array:
        """Repair traces of the stacks. Each is taken alone, and undefined samples stay so.

        Parameters
        ----------
        stacks : ndarray
            ``[stack, trace, sample]``, in their own amplitudes.
        axis : TimeAxis
            The two-way times of the samples.
        inline, crossline : ndarray
            Line numbers, ``[trace]``.

        Returns
        -------
        ndarray
            In the same shape.
        """
        stacks = stacks * np.exp(-self._ln_gain(inline, crossline)).astype(np.float32)[..., None]
        if self.multiples:
            stacks -= self.multiples.at(axis, inline, crossline)
        if self.moveout:
            from lithoscope.gathers.statics import remove_shifts

            flattened = self.structure.flatten(inline[:, None], crossline[:, None], axis.times)
            longest = LONGEST_SHIFT * axis.interval
            delays = self.moveout.at(inline, crossline, flattened)
            stacks = remove_shifts(stacks, delays.clip(-longest, longest, out=delays), axis.interval)
        return self.absorption.undone(stacks, axis) if self.absorption else stacks
