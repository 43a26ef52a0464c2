"""The low frequencies that seismic lacks, kriged from the wells along the horizons."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import LayerCube
from lithoscope.data.structure import Structure
from lithoscope.data.traces import low_pass
from lithoscope.data.windows import window_of
from lithoscope.inversion.warping import unflattened
from lithoscope.records import record
from lithoscope.ties.well_traces import WellTraces

MARGIN = 0.15
"""Seconds above and below the logs in which the model is still used."""

_NUGGET = 1e-3
_LARGE_RELIEF, _BURIAL_CUTOFF = 0.1, 2.0
"""Seconds of relief between wells from which a trend in time is tried, and its highest frequency in Hz."""
_BURIED_SHARE, _MOST_TRIALS, _WORTHWHILE = 0.5, 5, 0.05
"""How much of that trend is taken, the wells left out to test it, and the share of their error that it must save."""
_SHORT_LOGS = 0.05
"""Logs whose times have this standard deviation, in seconds, earn half of their own slope."""
_USUAL_SHARE, _SHARE_SPREAD, _WELL_SPREAD = 0.6, 0.35, 0.012
"""The share of a trend that follows burial, its spread, and that of ln properties between wells for other causes."""


@record
class LowFrequencyModel:
    """The low frequencies of the wells, kriged along the layers.

    Attributes
    ----------
    structure : Structure
        The layering.
    axis : TimeAxis
        Flattened times.
    names : tuple[str, ...]
        Of the wells.
    trends : ndarray
        ln AI, ln Vp/Vs and ln ρ of SI values, ``[well, property, sample]``.
    positions : ndarray
        Inline and crossline numbers, ``[well, 2]``.
    spacing : tuple[float, float]
        The length of one inline and of one crossline number, in m.
    length : float
        The distance at which two places correlate 0.37, in m.
    cutoff : float
        The wells give the frequencies below this, in Hz.
    gradient : tuple of float
        Compaction: what each property gains for each second that a layer lies below its flattened time.
    correction : LayerCube, optional
        What seismic velocities and the facies found add to the three properties.
    burial : ndarray, optional
        A trend that follows two-way time and not the layers, ``[property, sample]`` at the times of ``axis``.

    References
    ----------
    Journel and Huijbregts (1978).
    """

    structure: Structure
    axis: TimeAxis
    names: tuple[str, ...]
    trends: Array
    positions: Array
    spacing: tuple[float, float]
    length: float
    cutoff: float
    gradient: tuple[float, float, float] = (0.0, 0.0, 0.0)
    correction: LayerCube | None = None
    burial: Array | None = None

    def __post_init__(self) -> None:
        wells = len(self.names)
        if self.trends.shape != (wells, 3, self.axis.count) or self.positions.shape != (wells, 2):
            raise ValueError("the low-frequency model needs three trends and a position for each well")
        sizes = (wells, self.axis.count - 1, self.axis.interval, self.length, self.cutoff, *self.spacing)
        if not (all(size > 0 for size in sizes) and np.isfinite(self.trends.sum() + self.positions.sum())):
            raise ValueError("the low-frequency model is empty or undefined")
        if not np.isfinite(self.gradient).all() or (self.correction and self.correction.values.shape[2] != 3):
            raise ValueError("the low-frequency model needs a gradient and a correction for each property")
        if self.burial is not None and (
            self.burial.shape != self.trends.shape[1:] or np.isnan(self.burial).any()
        ):
            raise ValueError("the low-frequency model needs a burial trend for each property")

    @classmethod
    def fit(
        cls,
        wells: Sequence[WellTraces],
        structure: Structure,
        spacing: tuple[float, float],
        cutoff: float = 6.0,
        length: float | None = None,
    ) -> "LowFrequencyModel":
        """Keep the logs below ``cutoff`` Hz. Without a ``length``, take the likeliest.

        It spans the logs and all the horizons. Where a well has no logs it follows the others, and so does
        predicted shear beside logged. The properties rise with burial as they do in the wells. Where wells meet
        a horizon over 100 ms apart, half of their slow trend follows time, if that predicts blind wells better.

        Parameters
        ----------
        wells : Sequence[WellTraces]
            The wells, with the stacks along them.
        structure : Structure
            The layering.
        spacing : tuple[float, float]
            The length of one inline and of one crossline number, in m.
        cutoff : float
            The wells give the frequencies below this, in Hz.
        length : float, optional
            The distance at which two places correlate 0.37, in m.

        Returns
        -------
        LowFrequencyModel
            The model.
        """

        def fitted(chosen: Sequence[WellTraces], share: float) -> LowFrequencyModel:
            model = fit_trends(
                chosen, [well.properties for well in chosen], structure, spacing, cutoff, length
            )
            if not share:
                return model
            model = replace(model, burial=share * _burial_trend(chosen, model.axis))
            rest = [well.properties - model._buried(well.axis.times) for well in chosen]
            return replace(fit_trends(chosen, rest, structure, spacing, cutoff, length), burial=model.burial)

        def blind_error(share: float) -> float:
            errors = [
                (fitted([w for w in wells if w is not well], share).along(well) - well.properties)[
                    0, well.window
                ]
                for well in wells[:: -(-len(wells) // _MOST_TRIALS)]
            ]
            return float(np.mean([np.sqrt(np.nanmean(each**2)) for each in errors]))

        surfaces = [
            structure.surfaces(w.inline[w.window].mean(), w.crossline[w.window].mean()) for w in wells
        ]
        uneven = len(wells) > 2 and np.ptp(surfaces, axis=0).max(initial=0) > _LARGE_RELIEF
        helps = uneven and blind_error(_BURIED_SHARE) < (1 - _WORTHWHILE) * blind_error(0.0)
        return fitted(wells, _BURIED_SHARE if helps else 0.0)

    def _buried(self, times: Array) -> Array:
        assert self.burial is not None
        return np.array([np.interp(times, self.axis.times, row) for row in self.burial])

    @cached_property
    def _inverse(self) -> Array:
        wells = self.positions * self.spacing
        return np.linalg.inv(_correlation(_distances(wells, wells), self.length))

    def weights(self, inline: Array, crossline: Array) -> Array:
        """Ordinary kriging weights ``[position, well]``. Far from the wells they give the wells' mean.

        Parameters
        ----------
        inline, crossline : ndarray
            Line numbers, ``[trace]``.

        Returns
        -------
        ndarray
            ``[position, well]``.
        """
        places = np.column_stack([inline, crossline]) * self.spacing
        simple = np.exp(-_distances(places, self.positions * self.spacing) / self.length) @ self._inverse
        return (
            simple + (1 - simple.sum(axis=1, keepdims=True)) * self._inverse.sum(axis=0) / self._inverse.sum()
        )

    def at(self, inline: Array, crossline: Array, times: Array) -> Array:
        """The model ``[property, position, time]``. ``times`` may differ for each position.

        Parameters
        ----------
        inline, crossline : ndarray
            Line numbers, ``[trace]``.
        times : ndarray
            Two-way times, in s.

        Returns
        -------
        ndarray
            Logarithms of SI values, ``[property, position, time]``.
        """
        flattened = self.structure.flatten(inline[:, None], crossline[:, None], times)
        index = np.clip((flattened - self.axis.start) / self.axis.interval, 0, self.axis.count - 1 - 1e-9)
        below = index.astype(np.intp)
        weights = self.weights(inline, crossline)
        first, second = (np.einsum("tw,wpts->pts", weights, self.trends[..., below + k]) for k in (0, 1))
        model = (
            first + (index - below) * (second - first) + np.multiply.outer(self.gradient, times - flattened)
        )
        if self.burial is not None:
            model = model + self._buried(np.broadcast_to(times, flattened.shape))
        return model + self.correction.at(inline, crossline, flattened) if self.correction else model

    @cached_property
    def level(self) -> Array:
        """The mean of each property."""
        return self.trends.mean(axis=(0, 2))

    def traces(self, inline: Array, crossline: Array, axis: TimeAxis) -> tuple[Array, Array]:
        """The model less its ``level``, ``[property, position, sample]``, and each sample's flattened time.

        This is ``at`` for whole traces, quickly and in single precision.

        Parameters
        ----------
        inline, crossline : ndarray
            Line numbers, ``[trace]``.
        axis : TimeAxis
            The two-way times of the samples.

        Returns
        -------
        tuple[ndarray, ndarray]
            Logarithms, and times in s.
        """
        structure, ours = self.structure, self.axis
        surfaces, levels = np.zeros((len(inline), 1)), np.zeros(1)
        if structure.horizons:
            surfaces, levels = structure.surfaces(inline, crossline), structure.levels
        trends = (self.trends - self.level[:, None]).astype(np.float32).reshape(len(self.names), -1)
        blended = np.dot(self.weights(inline, crossline).astype(np.float32), trends)
        model, layer = unflattened(
            blended.reshape(len(inline), 3, -1),
            (surfaces - axis.start) / axis.interval,
            (levels - ours.start) / ours.interval,
            axis.count,
        )
        layer *= ours.interval
        layer += ours.start
        if any(self.gradient):
            model += np.multiply.outer(
                np.array(self.gradient, np.float32), axis.times.astype(np.float32) - layer
            )
        if self.burial is not None:
            model += self._buried(axis.times).astype(np.float32)[:, None]
        if self.correction:
            model += self.correction.at(inline, crossline, layer)
        return model, layer

    def covers(self, flattened: Array) -> Array:
        """Which flattened times lie in or near the layers that the wells logged.

        Parameters
        ----------
        flattened : ndarray
            Flattened times in s, as ``Structure.flatten`` gives them.

        Returns
        -------
        ndarray
            Booleans.
        """
        return (flattened >= self.axis.start - MARGIN) & (flattened <= self.axis.end + MARGIN)

    def along(self, well: WellTraces) -> Array:
        """The model ``[property, sample]`` along a well's path.

        Parameters
        ----------
        well : WellTraces
            The well, with the stacks along it.

        Returns
        -------
        ndarray
            Logarithms of SI values, ``[property, sample]``.
        """
        return self.at(well.inline, well.crossline, well.axis.times[:, None])[..., 0]

    def without(self, name: str) -> "LowFrequencyModel":
        """The model from the other wells. An only well stays.

        Parameters
        ----------
        name : str
            Of the well to leave out.

        Returns
        -------
        LowFrequencyModel
            A copy.
        """
        keep = [k for k, other in enumerate(self.names) if other != name]
        if not keep:
            return self
        names = tuple(self.names[k] for k in keep)
        return replace(self, names=names, trends=self.trends[keep], positions=self.positions[keep])


def covered_window(model: LowFrequencyModel, axis: TimeAxis, inline: Array, crossline: Array) -> slice:
    """The samples that the model ``covers`` at any of these positions, and one more at each end."""
    ends = [model.axis.start - MARGIN - axis.interval, model.axis.end + MARGIN + axis.interval]
    times = model.structure.unflatten(inline[:, None], crossline[:, None], ends)
    return window_of(axis, times.min(), times.max())


def fit_trends(
    wells: Sequence[WellTraces],
    properties: Sequence[Array],
    structure: Structure,
    spacing: tuple[float, float],
    cutoff: float,
    length: float | None,
) -> LowFrequencyModel:
    """The model of ``properties``, which are ``[3, sample]`` along each well."""
    interval = wells[0].axis.interval
    layers = [_well_layers(well, structure) for well in wells]
    ends = np.concatenate([structure.levels, *(each[[0, -1]] for each in layers)])
    axis = TimeAxis(float(ends.min()), interval, int(np.ptp(ends) / interval) + 2)
    rows = [
        np.vstack([values, np.where(well.has_shear, values[1], np.nan), well.axis.times])[:, _span(well)]
        for well, values in zip(wells, properties, strict=True)
    ]
    table = np.array(
        [
            [np.interp(axis.times, flattened, row, left=np.nan, right=np.nan) for row in each]
            for each, flattened in zip(rows, layers, strict=True)
        ]
    )
    table[:, 1] = np.where(np.isfinite(table[:, 3]).any(axis=0), table[:, 3], table[:, 1])
    burial = (table[:, 4] - axis.times)[:, None]
    slope, gradient = _compaction(table[:, :3], axis.times, burial)
    trends = low_pass(table[:, :3] - gradient[:, None] * burial, interval, cutoff)
    trends = low_pass(_completed(trends, axis, slope), interval, 3 * cutoff)
    positions = np.array([[w.inline[w.window].mean(), w.crossline[w.window].mean()] for w in wells])
    if length is None:
        independent = 2 * cutoff * np.mean([each[-1] - each[0] for each in layers])
        length = _likeliest_length(positions * spacing, trends, independent)
    names, (ai, vpvs, density) = tuple(well.name for well in wells), gradient.tolist()
    return LowFrequencyModel(
        structure, axis, names, trends, positions, spacing, length, cutoff, (ai, vpvs, density)
    )


def _burial_trend(wells: Sequence[WellTraces], axis: TimeAxis) -> Array:
    """The wells' mean properties at each two-way time, smoothed and less their level, ``[3, sample]``."""
    table = [
        [
            np.interp(axis.times, w.axis.times, row, np.nan, np.nan)
            for row in np.where(w.window, w.properties, np.nan)
        ]
        for w in wells
    ]
    mean = np.ma.masked_invalid(table).mean(axis=0).filled(np.nan)
    if not (known := np.isfinite(mean).all(axis=0)).any():
        return np.zeros(mean.shape)
    whole = np.array([np.interp(axis.times, axis.times[known], row[known]) for row in mean])
    return low_pass(whole - whole.mean(axis=1, keepdims=True), axis.interval, _BURIAL_CUTOFF)


def _compaction(table: Array, times: Array, burial: Array) -> tuple[Array, Array]:
    """The slope of each property down the layers, and the part of it that follows burial and not the layer.

    Most of it does as a rule. Wells that meet the same layers at different depths correct that.
    """
    values = np.ma.masked_invalid(table)
    offsets = np.ma.array(np.broadcast_to(times, values.shape), mask=np.ma.getmaskarray(values))
    offsets = offsets - offsets.mean(axis=2, keepdims=True)
    slope = ((offsets * values).mean(axis=(0, 2)) / ((offsets**2).mean(axis=(0, 2)) + _SHORT_LOGS**2)).filled(
        0
    )
    deeper = np.ma.array(np.broadcast_to(burial, values.shape), mask=np.ma.getmaskarray(values))
    x, y = ((each - each.mean(axis=0)).mean(axis=2).filled(0) for each in (deeper, values))
    x = x * slope
    precision = _SHARE_SPREAD**-2
    share = (_USUAL_SHARE * precision + (x * y).sum(axis=0) / _WELL_SPREAD**2) / (
        precision + (x * x).sum(axis=0) / _WELL_SPREAD**2
    )
    return slope, np.clip(share, 0, 1) * slope


def _completed(trends: Array, axis: TimeAxis, slope: Array) -> Array:
    """Trends ``[well, 3, layer]`` without gaps. Each well follows the others, and all follow the slope beyond."""
    known = np.ma.masked_invalid(trends - slope[:, None] * axis.times)
    own = np.zeros((*trends.shape[:2], 1))
    for _ in range(4):  # So that the mean does not step where a well's logs end.
        mean = (known - own).mean(axis=0)
        own = (known - mean).mean(axis=2, keepdims=True).filled(0)
    shared = np.array(
        [np.interp(axis.times, axis.times[~np.ma.getmaskarray(row)], row.compressed()) for row in mean]
    )
    return np.where(np.isnan(trends), shared + own + slope[:, None] * axis.times, trends)


def _well_layers(well: WellTraces, structure: Structure) -> Array:
    """The flattened time of each of a well's samples that its logs span."""
    span = _span(well)
    return np.maximum.accumulate(
        structure.flatten(well.inline[span], well.crossline[span], well.axis.times[span])
    )


def _span(well: WellTraces) -> slice:
    logged = np.flatnonzero(np.isfinite(well.properties[0]))
    return slice(logged[0], logged[-1] + 1)


def _distances(first: Array, second: Array) -> Array:
    return np.hypot(first[:, :1] - second[:, 0], first[:, 1:] - second[:, 1])


def _correlation(apart: Array, length: Array | float) -> Array:
    return np.exp(-apart / length) + _NUGGET * np.eye(len(apart))


def _likeliest_length(places: Array, trends: Array, independent: float) -> float:
    """The correlation length by restricted maximum likelihood (Patterson and Thompson, 1971).

    Each of ``independent`` layers is one draw. A few wells say little, so the prior holds the length near
    their median distance.
    """
    apart = _distances(places, places)
    usual = float(np.median(apart[apart > 0])) if apart.any() else 1.0
    if len(places) < 3:
        return usual
    steps = np.linspace(-3, 2, 21)
    contrasts = np.diff(np.eye(len(places)), axis=0)
    covariance = contrasts @ _correlation(apart, usual * np.exp(steps)[:, None, None]) @ contrasts.T
    cost = steps**2
    for differences in contrasts @ trends[:, :2].transpose(1, 0, 2):
        misfit = np.einsum("lab,ab->l", np.linalg.inv(covariance), differences @ differences.T) + 1e-30
        cost += independent / 2 * (len(contrasts) * np.log(misfit) + np.linalg.slogdet(covariance)[1])
    return usual * float(np.exp(steps[cost.argmin()]))
