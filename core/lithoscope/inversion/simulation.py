"""Realizations of the posterior that honour the wells.

Each is the posterior mean, plus a random field with the spectra of the inversion's error, plus the kriged
difference between the true error at the wells and that field (Journel and Huijbregts, 1978). The field is a
sum of plane waves along the layering (Shinozuka and Jan, 1972), so any trace can be drawn on its own.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.filters import apply_filters
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.traces import sample_at
from lithoscope.inversion.bayesian import BayesianInversion
from lithoscope.inversion.low_frequency import MARGIN
from lithoscope.modelling.wavelets import centred_taps
from lithoscope.records import record
from lithoscope.ties.well_traces import WellTraces

_MATERN = 2.146
"""Where (1 + h) exp(-h) falls to 1/e."""

_WAVES = 96
_FINER = 4
"""Layers to a sample. They are then close enough for linear interpolation."""


@record
class Simulation:
    """An inversion, and its ``errors[well, 2, layer]`` in ln AI and ln Vp/Vs at the wells: NaN where not
    logged.

    ``paths[well, layer, 2]`` are inline and crossline numbers. Errors that are ``length`` apart along a layer
    correlate 1/e.

    Attributes
    ----------
    inversion : BayesianInversion
        Gives the posterior mean.
    errors : ndarray
        ``[well, 2, layer]``.
    paths : ndarray
        ``[well, layer, 2]``.
    length : float
        The distance at which two places correlate 0.37, in m.

    References
    ----------
    Journel and Huijbregts (1978); Shinozuka and Jan (1972).
    """

    KIND: ClassVar[str] = "simulation"
    VERSION: ClassVar[int] = 2

    inversion: BayesianInversion
    errors: Array
    paths: Array
    length: float

    def __post_init__(self) -> None:
        wells, count = len(self.errors), _layers(self.inversion).count
        if self.errors.shape != (wells, 2, count) or self.paths.shape != (wells, count, 2):
            raise ValueError("each well needs errors and a position on every layer")
        if not (self.length > 0 and np.isfinite(self.paths).all()):
            raise ValueError("the range or a well's path is undefined")

    @classmethod
    def fit(
        cls, inversion: BayesianInversion, wells: Sequence[WellTraces], means: Sequence[Array], length: float
    ) -> "Simulation":
        """``means`` hold the inverted ln AI and ln Vp/Vs along each well. Predicted shear is not honoured.

        Parameters
        ----------
        inversion : BayesianInversion
            Gives the posterior mean.
        wells : Sequence[WellTraces]
            The wells, with the stacks along them.
        means : Sequence[ndarray]
            ``[2, sample]`` for each well.
        length : float
            The distance at which two places correlate 0.37, in m.

        Returns
        -------
        Simulation
            The simulation.
        """
        layers, errors, paths = _layers(inversion).times, [], []
        for well, mean in zip(wells, means, strict=True):
            flattened = inversion.background.structure.flatten(well.inline, well.crossline, well.axis.times)
            samples = np.arange(well.axis.count)
            place = np.interp(layers, np.maximum.accumulate(flattened), samples)
            error = well.properties[:2] - mean
            error[1, ~well.has_shear] = np.nan
            inside = (layers >= flattened.min()) & (layers <= flattened.max())
            errors.append(np.where(inside, sample_at(error, place), np.nan))
            paths.append(np.column_stack([well.inline, well.crossline])[np.rint(place).astype(int)])
        return cls(inversion, np.array(errors, np.float32), np.array(paths, np.float32), length)

    def correlation(self, offsets: Array) -> Array:
        """Matérn's (1 + h) exp(-h) at map offsets ``[..., 2]``.

        Parameters
        ----------
        offsets : ndarray
            In m, ``[..., 2]``.

        Returns
        -------
        ndarray
            From 0 to 1.
        """
        h = np.linalg.norm(offsets, axis=-1) * _MATERN / self.length
        return (1 + h) * np.exp(-h)

    def realization(self, seed: int, number: int) -> "Realization":
        """One of the realizations. Neither its values nor those of any other depend on how many are drawn.

        Parameters
        ----------
        seed : int
            The random seed. The same seed gives the same result.
        number : int
            From 1.

        Returns
        -------
        Realization
            It draws the departure from the mean at any trace.
        """
        random = np.random.default_rng([seed, number])
        # The spectrum of this covariance in the plane is Student's distribution with three degrees of freedom.
        wavenumbers = random.standard_normal((2, _WAVES)) / np.sqrt(random.chisquare(3, _WAVES))
        wavenumbers *= _MATERN / self.length
        return Realization(self, wavenumbers, self._series(random))

    def _series(self, random: np.random.Generator) -> Array:
        """Independent series ``[2 × wave, 2, layer]``, with each zone's error spectra."""
        model, layers = self.inversion, _layers(self.inversion)
        count, half = layers.count // _FINER, model.half_length
        white = random.standard_normal((2, 2 * _WAVES, count + 2 * half), np.float32)
        zones = model.background.structure.zone(layers.times[::_FINER])
        series = np.zeros((2, 2 * _WAVES, count), np.float32)
        for zone in np.unique(zones):
            power, vectors = np.linalg.eigh(model.error_spectra[zone, :, :2, :2])
            root = np.einsum("fab,fb,fcb->acf", vectors, np.sqrt(np.maximum(power, 0)), vectors.conj())
            series[..., zones == zone] = apply_filters(centred_taps(root, half), white, trim=True)[
                ..., zones == zone
            ]
        finer = np.fft.irfft(np.fft.rfft(series, 2 * count), 2 * layers.count)[..., : layers.count] * _FINER
        return np.ascontiguousarray(finer.transpose(1, 0, 2) / np.sqrt(_WAVES), np.float32)


@record
class Realization:
    simulation: Simulation
    wavenumbers: Array
    series: Array

    def departures(self, inline: Array, crossline: Array, flattened: Array) -> Array:
        """What to add to the posterior mean, ``[2, position, sample]``, at flattened times ``[position, sample]``."""
        simulation, layers = self.simulation, _layers(self.simulation.inversion)
        places = np.column_stack([inline, crossline]) * simulation.inversion.background.spacing
        field = np.tensordot(self._waves(places), self.series, 1)
        for path, weights in zip(self._paths, self._dual_weights, strict=True):
            stations, which = np.unique(path, axis=0, return_inverse=True)
            near = simulation.correlation(places[:, None] - stations)
            field += near.astype(np.float32)[:, None, which.ravel()] * weights
        place = np.clip((flattened.astype(float) - layers.start) / layers.interval, 0, layers.count - 1.001)
        below = place.astype(np.intp)[:, None]
        upper, lower = (np.take_along_axis(field, below + k, axis=-1) for k in (0, 1))
        return (upper + (place[:, None] - below) * (lower - upper)).transpose(1, 0, 2)

    def _waves(self, places: Array) -> Array:
        phases = places @ self.wavenumbers
        return np.concatenate([np.cos(phases), np.sin(phases)], axis=-1).astype(np.float32)

    @cached_property
    def _paths(self) -> Array:
        return self.simulation.paths.astype(float) * self.simulation.inversion.background.spacing

    @cached_property
    def _dual_weights(self) -> Array:
        """Dual simple kriging ``[well, 2, layer]`` of what the field misses, among the wells that log each layer."""
        drawn = np.array([np.einsum("lk,kpl->pl", self._waves(path), self.series) for path in self._paths])
        missed = (self.simulation.errors - drawn).transpose(1, 2, 0)
        logged = np.isfinite(missed)
        places = self._paths.transpose(1, 0, 2)
        near = self.simulation.correlation(places[:, :, None] - places[:, None])
        system = np.where(logged[..., None] & logged[..., None, :], near, 0.0)
        system += np.where(logged, 1e-4, 1.0)[..., None] * np.eye(len(drawn))
        weights = np.linalg.solve(system, np.nan_to_num(missed)[..., None])[..., 0]
        return weights.transpose(2, 0, 1).astype(np.float32)


def _layers(inversion: BayesianInversion) -> TimeAxis:
    """The flattened times at which the inversion is defined."""
    axis = inversion.background.axis
    margin = int(MARGIN / axis.interval) + 2
    return TimeAxis(
        axis.start - margin * axis.interval, axis.interval / _FINER, _FINER * (axis.count + 2 * margin)
    )
