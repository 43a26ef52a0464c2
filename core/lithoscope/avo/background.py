"""The trend of gradient against intercept in brine-filled rock, which sets the gain of the fluid factor."""

from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.avo.attributes import fluid_factor, shear_reflectivity
from lithoscope.data.plausibility import TIME, units
from lithoscope.errors import InputError
from lithoscope.records import record

_FEWEST_SAMPLES = 30
_STEEPEST_FALL, _STEEPEST_RISE = -8.0, 0.5
"""A steeper fall is noise. Towards a rise of 1 there is no shear reflectivity, and the gain has no bound."""


@record
class Background:
    """Gradient over intercept of the background at increasing two-way ``times`` in seconds.

    Attributes
    ----------
    times : ndarray
        Increasing two-way times in s, ``[time]``.
    slopes : ndarray
        Gradient over intercept at each.
    vp_vs : float
        Vp/Vs of the background.
    """

    KIND: ClassVar[str] = "avo_background"
    VERSION: ClassVar[int] = 1

    times: Array
    slopes: Array
    vp_vs: float = 2.0

    def __post_init__(self) -> None:
        if self.times.ndim != 1 or self.times.shape != self.slopes.shape or not self.times.size:
            raise InputError("A background trend needs one slope for each of its times.")
        if not (np.isfinite(self.times + self.slopes).all() and (np.diff(self.times) > 0).all()):
            raise InputError("A background trend needs finite slopes at increasing times.")
        if not self.vp_vs > 1.15 or self.slopes.max() > _STEEPEST_RISE:
            raise InputError(
                f"Brine-filled rock has no background with G = {self.slopes.max():.2f} R0 and a Vp/Vs of "
                f"{self.vp_vs:g}. The far stacks are probably scaled up against the near."
            )

    @units(times=TIME)
    def gain(self, times: ArrayLike) -> Array:
        """The gain g(t) that makes the fluid factor Rp − g Rs zero on the background trend (Fatti et al., 1994).

        Parameters
        ----------
        times : array_like
            Two-way times, in s.

        Returns
        -------
        ndarray
            Dimensionless.
        """
        slopes = np.interp(np.asarray(times, dtype=float), self.times, self.slopes)
        return 1 / shear_reflectivity(1.0, slopes, self.vp_vs)

    @units(times=TIME)
    def fluid_factor(self, intercept: ArrayLike, gradient: ArrayLike, times: ArrayLike) -> Array:
        """The fluid factor against this trend, at two-way ``times``: negative into pay.

        Parameters
        ----------
        intercept, gradient : array_like
            In one unit, such as reflection coefficients. Their shapes broadcast.
        times : array_like
            Two-way times, in s.

        Returns
        -------
        ndarray
            In the unit of the intercept. The arguments broadcast.
        """
        return fluid_factor(intercept, gradient, self.vp_vs, self.gain(times) * self.vp_vs)


def background_slope(vp_vs: ArrayLike, mudrock_slope: ArrayLike, gardner_exponent: float = 0.25) -> Array:
    """G/R0 between rocks on a line Vp = M·Vs + c, with ρ ∝ Vp^g (Castagna et al., 1998).

    A ``mudrock_slope`` equal to ``vp_vs`` keeps Vp/Vs constant.

    Parameters
    ----------
    vp_vs : array_like
        Vp/Vs of the background.
    mudrock_slope : array_like
        Slope of Vp against Vs in brine-filled rock.
    gardner_exponent : float
        Density follows Vp to this power.

    Returns
    -------
    ndarray
        Gradient over intercept. The arguments broadcast.

    References
    ----------
    Castagna et al. (1998).
    """
    ratio, slope = floats(vp_vs, mudrock_slope)
    return (1 - 4 / ratio * (2 / slope + gardner_exponent / ratio)) / (1 + gardner_exponent)


def fit_background(
    intercept: ArrayLike,
    gradient: ArrayLike,
    times: ArrayLike,
    noise_covariance: ArrayLike,
    *,
    vp_vs: float = 2.0,
    window: float | None = None,
) -> Background:
    """Fit the background trend of gradient against intercept, in each ``window`` seconds of ``times`` or in all.

    Noise alone stretches a crossplot along a steep line, which a plain regression would take for geology. So
    the samples are first scaled to make the noise round (only the shape of its covariance matters), and the
    trend is their long axis, with anomalies weighted down. A window whose trend no rock has is left out.

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    times : array_like
        Two-way times, in s.
    noise_covariance : array_like
        Of intercept and gradient, 2 × 2.
    vp_vs : float
        Vp/Vs of the background.
    window : float, optional
        In s.

    Returns
    -------
    Background
        The trend.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    r0, g, t = (values.ravel() for values in np.broadcast_arrays(*floats(intercept, gradient, times)))
    live = np.isfinite(r0 + g + t) & ((r0 != 0) | (g != 0))
    if live.sum() < _FEWEST_SAMPLES:
        raise InputError(f"A background trend needs {_FEWEST_SAMPLES} live samples, not {live.sum()}.")
    colour = np.linalg.cholesky(np.asarray(noise_covariance, dtype=float))
    points, t = np.linalg.solve(colour, np.array([r0[live], g[live]])), t[live]
    count = max(1, min(round(np.ptp(t) / window), len(t) // _FEWEST_SAMPLES)) if window else 1
    edges = np.unique(np.quantile(t, np.arange(count) / count))
    groups = [np.searchsorted(edges, t, side="right") == number + 1 for number in range(len(edges))]
    groups = [group for group in groups if group.any()]
    axes = np.array([colour @ _long_axis(points[:, group]) for group in groups])
    centres, slopes = np.array([t[group].mean() for group in groups]), axes[:, 1] / axes[:, 0]
    sound = (slopes >= _STEEPEST_FALL) & (slopes <= _STEEPEST_RISE)
    if not sound.any():
        raise InputError(
            f"No rock has a background with G = {np.median(slopes):.1f} R0. The far stacks are probably scaled up "
            "against the near, or else noisy, misaligned or of the opposite polarity. An interval "
            "that is mostly pay does this too."
        )
    return Background(centres[sound], slopes[sound], vp_vs)


def best_gain(rp: ArrayLike, rs: ArrayLike) -> float:
    """The fluid factor's gain that shows pay best in modelled cases (Smith and Sutherland, 1996).

    The half contrasts are ``[3, case]``: shale over brine sand, shale over pay, and pay over brine sand. The
    gain is that from 0 to 2 which makes the last two largest against the first, in summed magnitudes.

    Parameters
    ----------
    rp, rs : array_like
        P and S reflectivities, ``[3, case]``.

    Returns
    -------
    float
        The gain.

    References
    ----------
    Smith and Sutherland (1996).
    """
    p, s = (values.reshape(3, -1) for values in floats(rp, rs))
    gains = np.linspace(0, 2, 401)
    wet, top, contact = np.abs(p - gains[:, None, None] * s).sum(axis=-1).T
    return float(gains[np.argmax((top + contact) / np.maximum(wet, 1e-300))])


def _long_axis(points: Array) -> Array:
    """The direction of a line through the origin, by Tukey's biweight on the distances from it."""
    size = np.hypot(*points)
    weights = 1 / np.maximum(size / np.median(size), 1) ** 2  # At first no bright sample counts for more.
    for _ in range(20):
        across, along = np.linalg.eigh((weights * points) @ points.T)[1].T
        distance = np.abs(across @ points)
        weights = np.maximum(1 - (distance / (4.5 * np.median(distance) + 1e-9 * size.max())) ** 2, 0) ** 2
    return along
