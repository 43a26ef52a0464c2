"""Seismic velocities, and a user's own cubes, as corrections to the low-frequency model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.traces import low_pass
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.gathers.velocity import VelocityField
from lithoscope.inversion.low_frequency import MARGIN, LowFrequencyModel
from lithoscope.records import record

_LAYER = 0.008
_VELOCITY_CUTOFF = 1.2
"""Hz. Seismic velocities hold little above this."""
_LEAST_ERROR = 0.008
"""However well they match a few wells, they are taken to err by this fraction between them."""


@record
class VelocityFit:
    """How seismic velocities compare with the wells, as fractions.

    They are fast by ``bias`` and scatter by ``error`` about that. Of their departures from the model between the
    wells, which have the size ``spread``, the share ``weight`` is believed.
    """

    bias: float
    error: float
    spread: float
    weight: float


def correction_axis(model: LowFrequencyModel) -> TimeAxis:
    """The layers on which a model is corrected."""
    return TimeAxis(
        model.axis.start - MARGIN, _LAYER, int((model.axis.end - model.axis.start + 2 * MARGIN) / _LAYER) + 2
    )


def corrected(model: LowFrequencyModel, nodes: Nodes, change: Array) -> LowFrequencyModel:
    """The model with a ``change`` ``[inline, crossline, 3, layer]`` more, on the ``correction_axis``."""
    axis = correction_axis(model)
    inline, crossline = nodes.lines
    if model.correction:
        before = model.correction.at(inline, crossline, np.tile(axis.times, (len(inline), 1)))
        change = change + before.swapaxes(0, 1).reshape(change.shape)
    return replace(model, correction=nodes.cube(axis, change.round(4)))


def with_velocity(
    model: LowFrequencyModel, velocity: VelocityField, nodes: Nodes
) -> tuple[LowFrequencyModel, VelocityFit]:
    """The model drawn towards seismic velocities, less their bias at the wells: collocated cokriging of residuals."""
    axis, wells = correction_axis(model), len(model.names)
    inline, crossline = (
        np.append(at_wells, grid) for at_wells, grid in zip(model.positions.T, nodes.lines, strict=True)
    )
    times = model.structure.unflatten(inline[:, None], crossline[:, None], axis.times)
    regular = np.arange(max(times.min(), _LAYER), max(times.max(), _LAYER) + 2 * _LAYER, _LAYER)
    seismic = np.array(
        [
            np.interp(at, regular, row)
            for at, row in zip(times, velocity.at(inline, crossline, regular)[1], strict=True)
        ]
    )
    ln_ai, ln_vpvs, ln_density = model.at(inline, crossline, times)
    logged = (axis.times >= model.axis.start) & (axis.times <= model.axis.end)
    with np.errstate(invalid="ignore", divide="ignore"):
        misfit = low_pass(
            np.where(logged, np.log(seismic) - ln_ai + ln_density, np.nan), _LAYER, _VELOCITY_CUTOFF
        )
    if not np.isfinite(misfit[:wells]).any(axis=1).all():
        raise InputError(
            "The seismic velocities are undefined over the logs of a well. Check their times and lines."
        )
    held = np.clip(np.arange(axis.count), *np.flatnonzero(logged)[[0, -1]])
    at_wells = misfit[:wells, held]
    bias = float(np.nanmean(at_wells))
    if abs(bias) > 0.3:
        raise InputError(
            f"The seismic velocities are {np.exp(bias):.2f} times those of the wells. Check their unit, and whether "
            "they are RMS or interval velocities."
        )
    at_wells = np.nan_to_num(at_wells, nan=bias)
    between = np.nan_to_num(
        misfit[wells:, held] - model.weights(inline[wells:], crossline[wells:]) @ at_wells
    )
    error = float(np.sqrt(at_wells[:, logged].var(axis=0, ddof=1).mean())) if wells > 1 else 2 * _LEAST_ERROR
    spread = float(np.sqrt(np.mean(between[:, logged] ** 2)))
    weight = spread**2 / (spread**2 + error**2 + _LEAST_ERROR**2)
    change = (
        weight
        * between[:, None]
        * _responses(ln_ai[:wells, logged], ln_vpvs[:wells, logged], ln_density[:wells, logged])[:, None]
    )
    return corrected(model, nodes, change.reshape(*nodes.rows.shape, 3, -1)), VelocityFit(
        np.expm1(bias), error, spread, weight
    )


def with_cubes(model: LowFrequencyModel, cubes: Mapping[int, Volume], nodes: Nodes) -> LowFrequencyModel:
    """The model with a user's cubes in place of its properties, by their numbers, wherever those are defined.

    The cubes are in SI, with the traces and times of the stacks.
    """
    axis, (inline, crossline) = correction_axis(model), nodes.lines
    times = model.structure.unflatten(inline[:, None], crossline[:, None], axis.times)
    ours = model.at(inline, crossline, times)
    change = np.zeros_like(ours)
    for number, cube in cubes.items():
        traces = cube.read(nodes.rows.ravel())
        smooth = low_pass(np.log(np.where(traces > 0, traces, np.nan)), cube.axis.interval, 0.2 / _LAYER)
        theirs = np.array(
            [np.interp(at, cube.axis.times, row) for at, row in zip(times, smooth, strict=True)]
        )
        difference = np.ma.masked_invalid(theirs - ours[number])
        if not difference.count() or abs(difference.mean()) > 0.4:
            raise InputError(
                f"{cube.name} is undefined in the logged layers, or unlike the logs. Check its unit."
            )
        change[number] = difference.filled(0)
    return corrected(model, nodes, change.swapaxes(0, 1).reshape(*nodes.rows.shape, 3, -1))


def _responses(ln_ai: Array, ln_vpvs: Array, ln_density: Array) -> Array:
    """How the three properties change with ln Vp: as the wells' slowest trends do, leaning on Gardner's law."""
    slow = low_pass(
        np.array([ln_ai - ln_density, ln_vpvs, ln_density]), _LAYER, _VELOCITY_CUTOFF / 2
    ).reshape(3, -1)
    covariance, doubt = np.cov(slow)[0], 0.015**2
    vpvs, density = (covariance[1:] + doubt * np.array([-0.4, 0.25])) / (covariance[0] + doubt)
    vpvs, density = np.clip(vpvs, -1.2, 0), np.clip(density, 0, 0.5)
    return np.array([1 + density, vpvs, density])
