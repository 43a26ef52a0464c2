"""How the inversion's error varies over a survey: with the local noise, and with distance from the wells."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.filters import apply_filters
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import LayerCube, Nodes, weighted_smooth
from lithoscope.inversion.bayesian import BayesianInversion, Start
from lithoscope.inversion.low_frequency import LowFrequencyModel

_DRIFT = np.array([0.02, 0.015, 0.006])
"""How far ln AI, ln Vp/Vs and ln ρ are taken to drift over one well spacing, however alike the wells are."""
_FARTHEST = 3.0
"""Well spacings, beyond which the error stops growing."""
_LONE_WELL = 0.25
"""The spacing of an only well, as a share of the survey's diagonal."""


def residual_power(model: BayesianInversion, start: Start, update: Array) -> Array:
    """The mean square of what the inversion leaves of each trace, in units of each stack's noise."""
    residuals = np.where(start.known, start.residual - apply_filters(model.forward_taps, update), 0)
    power = (residuals**2).sum(axis=-1) / np.maximum(start.known.sum(axis=-1), 1)
    return np.where(
        start.known.any(axis=-1), (power / model.calibration.noise.mean(axis=1)[:, None]).mean(axis=0), np.nan
    )


def noise_factors(power: Array, nodes: Nodes, background: LowFrequencyModel) -> Array:
    """Residual ``power`` of the live nodes as a smooth map, over its mean at the wells, where noise was measured."""
    grid = nodes.gridded(power, np.nan)
    smooth = weighted_smooth(np.nan_to_num(grid), np.isfinite(grid) * 1.0, (2.0, 2.0))
    at_wells = (
        nodes.cube(TimeAxis(0.0, 0.1, 1), smooth[..., None, None]).columns(*background.positions.T).mean()
    )
    return np.where(smooth > 0, np.clip(smooth / (at_wells + 1e-30), 0.5, 9), 1.0)


def error_maps(
    background: LowFrequencyModel, nodes: Nodes, noise: Array, velocity_weight: float
) -> LayerCube:
    """The ``errors`` of an inversion. Its prior already holds the error at one well spacing, so that adds nothing.

    The rocks drift as on a linear variogram, at the rate that the wells show or at least at ``_DRIFT``. Seismic
    velocities see that drift, and take away their share of it.
    """
    wells = background.positions * background.spacing
    places = np.column_stack(nodes.lines).reshape(*nodes.rows.shape, 2) * background.spacing
    nearest = np.linalg.norm(places[..., None, :] - wells, axis=-1).min(axis=-1)
    spacing, drift = _LONE_WELL * np.linalg.norm(np.ptp(places, axis=(0, 1))), _DRIFT**2
    if len(wells) > 1:
        apart = np.linalg.norm(wells[:, None] - wells, axis=-1) + np.diag(np.full(len(wells), np.inf))
        levels = background.trends.mean(axis=2)
        spacing = float(apart.min(axis=1).mean())
        drift = drift + np.mean((levels - levels[apart.argmin(axis=1)]) ** 2, axis=0)
    beyond = np.clip(nearest / (spacing or 1) - 0.5, 0, _FARTHEST)[..., None]
    remote = beyond * drift * (1 - 0.8 * velocity_weight)
    return nodes.cube(
        TimeAxis(0.0, 0.1, 1), np.concatenate([noise[..., None], remote], axis=-1)[..., None], 2
    )
