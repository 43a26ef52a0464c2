"""A well beside the seismic along it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from lithoscope import modelling
from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.traces import resample
from lithoscope.errors import InputError
from lithoscope.modelling.full_wave import full_wave_reflectivity
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Rock

SHORTEST_TIE = 0.06
"""Seconds. Less than about two periods tells nothing."""

_EDGE = 0.01
"""Seconds at each end of the logs that are not compared: unlogged rock reflects into them."""


def log_properties(rock: Rock) -> Array:
    """ln AI, ln Vp/Vs and ln ρ on a new first axis: the properties that inversion works in."""
    return np.log([rock.ai, rock.vpvs, rock.density])


@record
class WellTraces:
    """A well's logs in time, beside the stacks along it.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    logs : TimeLogs
        As layers.
    axis : TimeAxis
        The two-way times of the samples.
    angles : tuple[float, ...]
        Angles of incidence in degrees, ``[angle]``.
    seismic : ndarray
        ``[stack, sample]``.
    inline, crossline : ndarray
        The position of each sample.
    hidden : ndarray, optional
        True at the samples that nothing is fitted to.
    untied : tuple[tuple[float, float], ...]
        Tops and bases, in m of measured depth, of logs too poor to tie.
    leeway : float, optional
        How far the well's times may be off, in s, if no checkshots give them. 0 fixes them.
    full_wave : bool
        Whether the reflectivity has transmission losses, interbed multiples and conversions.
    """

    name: str
    logs: TimeLogs
    axis: TimeAxis
    angles: tuple[float, ...]
    seismic: Array
    inline: Array
    crossline: Array
    hidden: Array | None = None
    untied: tuple[tuple[float, float], ...] = ()
    leeway: float | None = None
    full_wave: bool = False

    @cached_property
    def reflectivity(self) -> Array:
        """The logs' reflectivity, ``[stack, sample]``."""
        reflect = full_wave_reflectivity if self.full_wave else modelling.reflectivity
        return reflect(self.logs.rock, self.logs.axis, self.angles, self.axis)

    @cached_property
    def logged(self) -> Array:
        """The samples whose logs are fit to tie."""
        logs, times = self.logs, self.axis.times
        inside = (times > logs.axis.start + _EDGE - 1e-9) & (times < logs.axis.end - _EDGE + 1e-9)
        md = logs.at(logs.md, times)
        for top, base in self.untied:
            inside &= (md < top) | (md > base)
        return inside & np.isfinite(logs.at(logs.rock.vp, times))

    @cached_property
    def visible(self) -> Array:
        """The samples whose seismic is live and not hidden."""
        live = np.asarray(np.isfinite(self.seismic).all(axis=0))
        return live if self.hidden is None else live & ~self.hidden

    @cached_property
    def window(self) -> Array:
        """The samples at which logs and seismic can be compared."""
        return self.logged & self.visible

    @cached_property
    def properties(self) -> Array:
        """The logs' ln AI, ln Vp/Vs and ln ρ below the seismic's Nyquist frequency, ``[3, sample]``."""
        return resample(log_properties(self.logs.rock), self.logs.axis, self.axis)

    @cached_property
    def has_shear(self) -> Array:
        """The samples whose Vs was logged, not predicted."""
        predicted = self.logs.predicted_shear
        logged = np.isfinite(self.logs.rock.vs) & (True if predicted is None else ~predicted)
        return self.logs.at(logged, self.axis.times) == 1

    def correlations(self, synthetic: Array) -> Array:
        """The correlation of each stack with its synthetic, within the window. A flat synthetic has none.

        Parameters
        ----------
        synthetic : ndarray
            ``[stack, sample]``.

        Returns
        -------
        ndarray
            ``[stack]``.
        """
        first, second = (
            x - x.mean(axis=1, keepdims=True)
            for x in (synthetic[:, self.window], self.seismic[:, self.window])
        )
        return (first * second).sum(axis=1) / (
            np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1) + 1e-300
        )

    def only(self, stack: int) -> "WellTraces":
        """A copy with only one stack.

        Parameters
        ----------
        stack : int
            The place of a stack among the angles, from 0.

        Returns
        -------
        WellTraces
            A copy.
        """
        return replace(self, angles=(self.angles[stack],), seismic=self.seismic[[stack]])

    def hiding(self, samples: Array) -> "WellTraces":
        """A copy with more samples excluded from the fit.

        Parameters
        ----------
        samples : ndarray
            Booleans, ``[sample]``.

        Returns
        -------
        WellTraces
            A copy.
        """
        part = replace(self, hidden=samples if self.hidden is None else samples | self.hidden)
        vars(part)["reflectivity"] = self.reflectivity  # The logs are the same, and it is slow to compute.
        return part

    def between(self, top: float | None, base: float | None) -> "WellTraces":
        """A copy whose tie window is limited to two times.

        Parameters
        ----------
        top, base : float, optional
            Two-way times between which to tie, in s. None is no limit.

        Returns
        -------
        WellTraces
            A copy.
        """
        times = self.axis.times
        inside = (times >= (-np.inf if top is None else top)) & (times <= (np.inf if base is None else base))
        part = self if inside.all() else self.hiding(~inside)
        if part.window.sum() * self.axis.interval < SHORTEST_TIE:
            first, last = times[self.window][[0, -1]] * 1e3
            raise InputError(
                f"Well '{self.name}' can be tied from {first:.0f} to {last:.0f} ms, of which the tie's window "
                f"holds less than {SHORTEST_TIE * 1e3:.0f} ms. Widen the window."
            )
        return part

    def shifted(self, shift: float) -> "WellTraces":
        """A copy with a bulk shift: the logs lie ``shift`` seconds later.

        Parameters
        ----------
        shift : float
            In s.

        Returns
        -------
        WellTraces
            A copy.
        """
        return replace(self, logs=self.logs.shifted(shift)) if shift else self
