"""Fits a depth model to tied wells, and measures its error at wells that were left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtr

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.data.horizon import Horizon
from lithoscope.data.logs import Logs
from lithoscope.data.structure import Structure, layering, warp
from lithoscope.data.well import Well, stated_elevation
from lithoscope.gathers.velocity import VelocityField
from lithoscope.prospects.depth import TIE_ERROR, DepthModel
from lithoscope.prospects.depth_guide import DepthGuide
from lithoscope.prospects.kriging import krige
from lithoscope.records import record
from lithoscope.ties.sites import Site
from lithoscope.ties.survey import TiedWells

Z80 = 1.2816
"""Eight in ten normal values lie within so many standard deviations."""

_LAYER, _MOST_LAYERS = 0.025, 100
_LEAST_RANGE = 2000.0
_USUAL_ERRORS = (0.006, 0.15, 0.04)
"""Before any well is left out: of depth and of the slope of depth on time, and of thickness, as fractions."""
_USUAL_COMPACTION = (0.2, 0.6**3 / 12)
"""k/2 in 1/s, and its weight: that of 600 ms of logs."""
_USUAL_WORTH = 1.0
"""The usual errors count as so many wells."""


@dataclass(frozen=True)
class DepthCheck:
    """A blind-well test of the depth conversion: one horizon in one well, drilled and predicted.

    Attributes
    ----------
    well, level : str
        Their names.
    drilled, predicted, std : float
        The depth in the tied well, and the model's with its standard deviation, in m.
    """

    well: str
    level: str
    drilled: float
    predicted: float
    std: float

    @property
    def within(self) -> bool:
        """Whether the drilled depth lies in the 80% range."""
        return abs(self.predicted - self.drilled) <= Z80 * self.std


@record
class FittedDepth:
    """A depth model with its validation.

    Attributes
    ----------
    model : DepthModel
        From all the wells. ``formats.write_model`` saves it.
    checks : tuple[DepthCheck, ...]
        Each horizon in each well, with that well left out. With one well there are none.
    notes : tuple[str, ...]
        What had to be assumed, in words.
    """

    model: DepthModel
    checks: tuple[DepthCheck, ...]
    notes: tuple[str, ...] = ()

    @property
    def rms_error(self) -> float:
        """The RMS error at the blind wells, in m. NaN if there are none."""
        misses = [check.predicted - check.drilled for check in self.checks]
        return float(np.sqrt(np.mean(np.square(misses)))) if misses else np.nan

    @property
    def is_overconfident(self) -> bool:
        """Whether fewer blind tops lie in their 80% range than chance explains, by a binomial test at 2%."""
        within = sum(check.within for check in self.checks)
        return bool(self.checks) and bool(bdtr(within, len(self.checks), 0.8) < 0.02)


@record
class WellDepths:
    """Two-way times (s) on the seismic, depths below sea level (m) and line numbers, down a well."""

    name: str
    times: Array
    depths: Array
    inline: Array
    crossline: Array


def fit_depth(
    tied: TiedWells, horizons: Sequence[Horizon] | Structure = (), velocity: VelocityField | None = None
) -> FittedDepth:
    """Fit a depth conversion to the tied wells, and cross-validate it by leaving out each well in turn.

    The model's errors are scaled to those of the wells left out. A few wells say little, so they lean on 0.6% of
    depth and 4% of thickness, far from any well, as on a prior.

    Parameters
    ----------
    tied : TiedWells
        From ``ties.tie_to_stacks``.
    horizons : sequence of Horizon, or Structure
        In two-way s. The layers follow them.
    velocity : VelocityField, optional
        Seismic velocities. Without them, the velocities are the wells' alone.

    Returns
    -------
    FittedDepth
        The model, and its errors at the blind wells.
    """
    structure = layering(horizons, tied.stacks.geometry)
    elevations, notes = _elevations([site.well for site in tied.sites])
    wells = [_down(site, elevation) for site, elevation in zip(tied.sites, elevations, strict=True)]
    fitted = fit_to_depths(wells, structure, tied.stacks.geometry, tied.stacks.axis, velocity)
    return replace(fitted, notes=tuple(notes))


def fit_to_depths(
    wells: Sequence[WellDepths],
    structure: Structure,
    geometry: Geometry,
    axis: TimeAxis,
    velocity: VelocityField | None = None,
) -> FittedDepth:
    """As ``fit_depth``, from each well's depths and times."""
    last = max(axis.end, *(well.times[-1] for well in wells))
    guide = DepthGuide.integrated(velocity, geometry, last) if velocity else DepthGuide.compacting(0, last)
    flattened = [np.maximum.accumulate(structure.flatten(w.inline, w.crossline, w.times)) for w in wells]
    levels = _levels(flattened, structure, axis)
    # Each is [level, well]. Beyond a well's ends its depth is NaN, and its position that of the end.
    depths, inline, crossline = (
        np.column_stack(
            [
                np.interp(levels, f, getattr(w, name), *[np.nan if name == "depths" else None] * 2)
                for w, f in zip(wells, flattened, strict=True)
            ]
        )
        for name in ("depths", "inline", "crossline")
    )
    times = structure.unflatten(inline, crossline, levels[:, None])
    target = structure.levels[0] if structure.horizons else (axis.start + axis.end) / 2
    drilled = np.isfinite(depths).sum(axis=1)
    reference = int(np.argmin(np.abs(levels - target) + 1e3 * (drilled < drilled.max() / 2)))
    places = np.stack([inline, crossline], axis=-1) * geometry.line_spacing
    extent = np.hypot(*np.ptp([geometry.inline, geometry.crossline], axis=1) * geometry.line_spacing)
    reach = max(extent / 2, 1.0 if geometry.transform is None else _LEAST_RANGE)
    blank = DepthModel(
        structure, levels, reference, guide, places, geometry.line_spacing, float(reach), (0.0, 0.0, 1.0),
        np.zeros(len(wells)), np.zeros_like(depths[1:]), (0.0, 0.0, 0.0), -(geometry.datum or 0.0),
    )  # fmt: skip

    def fit(chosen: Array) -> DepthModel:
        model = _fitted(blank, depths, chosen)
        if velocity:
            return model
        return _fitted(replace(blank, guide=DepthGuide.compacting(_compaction(model), last)), depths, chosen)

    everyone = np.arange(len(wells))
    model = fit(everyone)
    if len(wells) < 2:
        return FittedDepth(model, ())
    blind = [fit(np.delete(everyone, k)) for k in everyone]
    at = [(inline[:, k], crossline[:, k], times[:, k]) for k in everyone]
    misses = np.column_stack([m.depth(*where) for m, where in zip(blind, at, strict=True)]) - depths
    parts = np.array([m._variances(i, j, t[:, None]) for m, (i, j, t) in zip(blind, at, strict=True)])[
        ..., 0
    ].T

    names = {
        int(np.abs(levels - level).argmin()): h.name
        for h, level in zip(structure.horizons, structure.levels, strict=True)
        if np.abs(levels - level).min() < 1e-9
    }
    names = names or {reference: f"{levels[reference] * 1e3:.0f} ms"}
    checks = []
    for k in range(len(wells)):
        others = np.delete(everyone, k)
        scaled = _scaled(blind[k], misses[:, others], parts[..., others])
        std = scaled.std(*at[k])
        checks += [
            DepthCheck(
                wells[k].name, name, float(depths[n, k]), float(depths[n, k] + misses[n, k]), float(std[n])
            )
            for n, name in names.items()
            if np.isfinite(misses[n, k])
        ]
    return FittedDepth(_scaled(model, misses, parts), tuple(checks))


def _levels(flattened: Sequence[Array], structure: Structure, axis: TimeAxis) -> Array:
    """The horizons that wells reach, with thin layers over the seismic's times and thick ones above and below."""
    first, last = min(f[0] for f in flattened), max(f[-1] for f in flattened)
    if structure.horizons:  # No layer may rise above time zero.
        first = min(
            max(first, structure.levels[0] - structure.horizons[0].times.min() + _LAYER), last - _LAYER
        )
    start = float(np.clip(axis.start, first, max(last - _LAYER, first)))
    end = float(np.clip(axis.end, min(start + _LAYER, last), last))
    # The layers are evenly thick where each interval is at its thickest.
    mean, widest = structure.levels, structure.widest_levels[: len(structure.levels)]
    top, base = warp(np.array([start, end]), mean, widest)
    count = int(np.clip((base - top) / _LAYER, 2, _MOST_LAYERS))
    thin = warp(np.linspace(top, base, count + 1), widest, mean)
    even = np.concatenate([np.arange(first, start - 0.1, 0.25), thin, np.arange(last, end + 0.02, -0.25)])
    horizons = mean[(mean >= first) & (mean <= last)]
    clear = np.abs(even[:, None] - horizons).min(axis=1, initial=np.inf) > np.diff(thin).min() / 3
    return np.union1d(np.clip(even[clear], first, last), horizons)


def _fitted(blank: DepthModel, depths: Array, chosen: Array) -> DepthModel:
    """The model of some of the wells, with the usual errors. ``depths`` are ``[level, well]``."""
    depths, places, reference = depths[:, chosen], blank.places[:, chosen], blank.reference
    inline, crossline = (places / blank.spacing).reshape(-1, 2).T
    levels = np.repeat(blank.levels, len(chosen))
    # Each layer is measured straight down from where the well enters it.
    below = np.repeat(np.append(blank.levels[1:], blank.levels[-1]), len(chosen))
    times = blank.structure.unflatten(inline[:, None], crossline[:, None], np.column_stack([levels, below]))
    guide, under = blank.guide.at(inline, crossline, times).T.reshape(2, *depths.shape)
    along, thickness = np.diff(guide, axis=0), (under - guide)[:-1]
    with np.errstate(invalid="ignore", divide="ignore"):
        # A well that runs along the layers crosses too little time to measure their velocity.
        ln_factors = np.log(np.diff(depths, axis=0) / np.where(along > 0.3 * thickness, along, np.nan))
    measured = np.isfinite(ln_factors)
    for k in np.flatnonzero(measured.any(axis=1)):
        weights = krige(places[k, measured[k]], places[k, ~measured[k]], blank.correlation_range)[0]
        ln_factors[k, ~measured[k]] = weights @ ln_factors[k, measured[k]]
    if len(known := np.flatnonzero(measured.any(axis=1))):
        ln_factors = ln_factors[known[np.abs(np.arange(len(ln_factors))[:, None] - known).argmin(axis=1)]]
    else:
        ln_factors[:] = np.log(np.nanmean(depths / guide))

    stacked = np.cumsum(np.vstack([np.zeros(len(chosen)), np.exp(ln_factors) * along]), axis=0)
    distance = np.abs(np.arange(len(depths)) - reference)[:, None] + np.where(np.isnan(depths), np.inf, 0)
    hung = (depths - stacked + stacked[reference])[distance.argmin(axis=0), np.arange(len(chosen))]
    reached = np.isfinite(hung)
    centre, mean = guide[reference, reached].mean(), hung[reached].mean()
    relief = guide[reference] - centre

    # The slope starts from the velocity just above the reference, and moves as far as the wells insist.
    usual = float(np.exp(ln_factors[max(reference - 2, 0) : max(reference, 1)].mean()))
    errors = np.array(_USUAL_ERRORS) * [max(abs(mean), 500), usual, 1]
    x, y = relief[reached], hung[reached] - mean
    weight = (TIE_ERROR**2 + errors[0] ** 2 / 4) / errors[1] ** 2
    slope = (x @ y + weight * usual) / (x @ x + weight)
    residuals = hung - mean - slope * relief
    weights = krige(places[reference, reached], places[reference, ~reached], blank.correlation_range)[0]
    residuals[~reached] = weights @ residuals[reached]
    return replace(
        blank,
        places=places,
        trend=(float(centre), float(mean), float(slope)),
        residuals=residuals,
        ln_factors=ln_factors,
        errors=(float(errors[0]), float(errors[1] * np.sqrt(weight / (x @ x + weight))), float(errors[2])),
    )


def _compaction(model: DepthModel) -> float:
    """How fast ln velocity rises with time. Over a short log that is mostly lithology, so it leans on the usual."""
    spans, ln_velocity = np.diff(model.levels), model.ln_factors.mean(axis=1)
    offsets = model.levels[:-1] + spans / 2 - (model.levels[0] + model.levels[-1]) / 2
    gradient, worth = _USUAL_COMPACTION
    fitted = ((spans * offsets) @ ln_velocity + worth * gradient) / (spans @ offsets**2 + worth)
    return float(np.clip(fitted, 0, 0.6))


def _scaled(model: DepthModel, misses: Array, variances: Array) -> DepthModel:
    """The model with the errors that ``misses`` ``[level, well]`` show. ``variances`` are ``[level, part, well]``."""
    at = model.reference
    scales = []
    for miss, usual in (
        (misses[at : at + 1], variances[at : at + 1, 0]),
        (np.delete(misses - misses[at], at, axis=0), np.delete(variances[:, 1], at, axis=0)),
    ):
        ratios = np.ma.masked_invalid(miss**2 / (usual + TIE_ERROR**2)).mean(axis=0).compressed()
        scales.append(float(np.sqrt((ratios.sum() + _USUAL_WORTH) / (len(ratios) + _USUAL_WORTH))))
    reference, slope, layers = model.errors
    return replace(model, errors=(reference * scales[0], slope, layers * scales[1]))


def _elevations(wells: Sequence[Well]) -> tuple[list[float], list[str]]:
    """The height of each well's depth reference above sea level, and what was assumed."""
    stated = list(map(stated_elevation, wells))
    known = [height for height in stated if height is not None]
    usual = float(np.median(known)) if known else 0.0
    notes = []
    if lacking := [well.name for well, height in zip(wells, stated, strict=True) if height is None]:
        notes.append(
            f"The height of the depth reference of {', '.join(lacking)} is unknown, so it was taken as "
            f"{usual:g} m above sea level. Any error in that shifts the depths. Give datum_elevation_m."
        )
    return [usual if height is None else height for height in stated], notes


def _down(site: Site, elevation: float) -> WellDepths:
    """The tied logs, continued up and down by the checkshots."""
    well, traces = site.well, site.traces
    md, times = traces.logs.md, traces.logs.axis.times
    if well.time_depth is not None:
        outer = np.linspace(0, 2 * md[-1], 400)
        stations = np.union1d(outer, md[[0, -1]])
        shots = replace(well, logs=Logs(well.name, stations, {}, datum_elevation=elevation)).times()
        first, last = np.searchsorted(stations, md[[0, -1]])
        above, below = shots[:first] - shots[first] + times[0], shots[last + 1 :] - shots[last] + times[-1]
        md, times = (
            np.concatenate([stations[:first], md, stations[last + 1 :]]),
            np.concatenate([above, times, below]),
        )
    md, times = md[times > 0], times[times > 0]
    inline, crossline = (
        np.interp(times, traces.axis.times, lines) for lines in (traces.inline, traces.crossline)
    )
    return WellDepths(well.name, times, well.vertical_depth(md) - elevation, inline, crossline)
