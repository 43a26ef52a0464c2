"""What is done to a gather between reading and stacking."""

from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.errors import InputError
from lithoscope.gathers.statics import Statics, trim_statics


@dataclass(frozen=True)
class Conditioning:
    """Mutes, then trim statics. Nothing here scales a trace, since that would change its AVO.

    A mute is points of (two-way time in seconds, offset in metres or angle in degrees), joined by straight
    lines and level beyond. ``max_stretch`` mutes where moveout correction has lengthened the wavelet by more
    than that fraction, which is 1/cos θ − 1.

    Attributes
    ----------
    inner_mute, outer_mute : tuple[tuple[float, float], ...]
        The least and the greatest offset or angle to keep.
    max_stretch : float, optional
        A fraction.
    statics : Statics, optional
        The limits of the trim statics.
    """

    inner_mute: tuple[tuple[float, float], ...] = ()
    outer_mute: tuple[tuple[float, float], ...] = ()
    max_stretch: float | None = None
    statics: Statics | None = None

    def __post_init__(self) -> None:
        for mute in (self.inner_mute, self.outer_mute):
            if mute and not (np.isfinite(mute).all() and (np.diff([time for time, _ in mute]) > 0).all()):
                raise InputError("The points of a mute must be at increasing times.")
        if self.max_stretch is not None and not self.max_stretch > 0:
            raise InputError("The largest stretch must be above zero.")

    def apply(self, gathers: Array, keys: Array, angles: Array, axis: TimeAxis) -> Array:
        """Condition gathers ``[..., trace, sample]``, whose offsets or angles ``[..., trace]`` are ``keys``.

        ``angles`` are those of the samples, and broadcast with the gathers.

        Parameters
        ----------
        gathers : ndarray
            ``[..., trace, sample]``, with NaN where muted.
        keys : ndarray
            Offsets in m or angles in degrees, ``[..., trace]``.
        angles : ndarray
            In degrees.
        axis : TimeAxis
            The two-way times of the samples.

        Returns
        -------
        ndarray
            In the shape of the gathers.
        """
        keep = np.isfinite(angles) & np.isfinite(gathers)
        if self.inner_mute:
            keep &= keys[..., None] >= np.interp(axis.times, *np.transpose(self.inner_mute))
        if self.outer_mute:
            keep &= keys[..., None] <= np.interp(axis.times, *np.transpose(self.outer_mute))
        if self.max_stretch is not None:
            keep &= angles <= np.degrees(np.arccos(1 / (1 + self.max_stretch)))
        muted = np.where(keep, gathers, np.nan)
        return trim_statics(muted, axis, self.statics) if self.statics else muted

    def __str__(self) -> str:
        mutes = {"inner": self.inner_mute, "outer": self.outer_mute}
        done = [
            f"{name} mute " + " ".join(f"{time * 1e3:g}:{key:g}" for time, key in points)
            for name, points in mutes.items()
            if points
        ]
        if self.max_stretch is not None:
            done.append(f"stretch mute {self.max_stretch:.0%}")
        if self.statics:
            done.append(
                f"trim statics {self.statics.max_shift * 1e3:g} ms in {self.statics.window * 1e3:g} ms"
            )
        return ", ".join(done)
