"""Fits of amplitude against angle, with their errors."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.avo.interface import incidence
from lithoscope.avo.linear import GARDNER_EXPONENT
from lithoscope.errors import InputError
from lithoscope.records import record

_TUKEY = 4.685
_MAD_TO_SIGMA = 1.4826
_SINGULAR = 1e-10


@record
class Fit:
    """A fit of R(θ) = intercept + gradient · sin²θ + curvature · (tan²θ − sin²θ).

    Attributes
    ----------
    terms : ndarray
        ``[..., 2 or 3]``, in the unit of the amplitudes.
    covariance : ndarray
        Of the terms, ``[..., term, term]``.
    noise : ndarray
        Standard deviation of one amplitude, as given or from the residuals. With none left, it and the errors
        are NaN.
    r_squared : ndarray
        The share of the amplitudes' energy that the curve explains.
    """

    terms: Array
    covariance: Array
    noise: Array
    r_squared: Array

    @property
    def intercept(self) -> Array:
        return self.terms[..., 0][()]

    @property
    def gradient(self) -> Array:
        return self.terms[..., 1][()]

    @property
    def curvature(self) -> Array:
        """Zero for a two-term fit."""
        return self.terms[..., 2][()] if self.terms.shape[-1] > 2 else 0 * self.intercept

    @property
    def errors(self) -> Array:
        """The standard deviation of each term, ``[..., term]``."""
        return np.sqrt(np.diagonal(self.covariance, axis1=-2, axis2=-1))


def design(angles: ArrayLike, terms: int) -> Array:
    """The weight ``[angle, term]`` of intercept, gradient and perhaps curvature at angles in degrees."""
    theta = incidence(angles)
    if theta.ndim != 1 or not np.isfinite(theta).all():
        raise InputError("angles must be one list of numbers.")
    if len(np.unique(np.abs(theta))) < terms:
        need = "A gradient needs at least two" if terms == 2 else "A curvature needs at least three"
        raise InputError(f"{need} different angles.")
    sin2 = np.sin(theta) ** 2
    return np.column_stack([np.ones_like(sin2), sin2, np.tan(theta) ** 2 - sin2][:terms])


def noise_covariance(angles: ArrayLike, noise: ArrayLike = 1.0, *, terms: int = 2) -> Array:
    """The covariance of a least-squares fit's terms that noise alone gives (Cambois, 2000).

    ``noise`` is the standard deviation at each angle, or at all, and is independent between angles.

    Parameters
    ----------
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    noise : array_like
        Standard deviation at each angle, or at all.
    terms : int
        2 or 3.

    Returns
    -------
    ndarray
        ``[term, term]``.

    References
    ----------
    Cambois (2000).
    """
    solver = np.linalg.pinv(design(angles, terms)) * np.asarray(noise, dtype=float)
    return solver @ solver.T


def density_noise_gain(angles: ArrayLike) -> float:
    """How many times a three-term fit at these angles magnifies noise in Δρ/ρ = 2 (intercept − curvature).

    Parameters
    ----------
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.

    Returns
    -------
    float
        A factor.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    weights = np.array([2.0, 0.0, -2.0])
    return float(np.sqrt(weights @ noise_covariance(angles, terms=3) @ weights))


def fit_two_term(
    amplitudes: ArrayLike, angles: ArrayLike, *, robust: bool = False, noise: float | None = None
) -> Fit:
    """Fit intercept and gradient to amplitudes whose last axis is the angle of incidence, in degrees.

    A NaN amplitude is left out of its sample's fit; with fewer than two angles left, the result is NaN. A
    ``robust`` fit starts from the medians of the near and the far half, and goes on with Tukey's biweight
    (after Walden, 1991). It rejects a few outliers, and needs six angles or more.

    Parameters
    ----------
    amplitudes : array_like
        ``[..., angle]``, in any unit.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    robust : bool
        Whether to reject outliers.
    noise : float, optional
        Standard deviation of one amplitude. By default it comes from the residuals.

    Returns
    -------
    Fit
        The terms and their errors.

    References
    ----------
    Shuey (1985); Walden (1991).

    Examples
    --------
    >>> import numpy as np
    >>> from lithoscope import avo
    >>> angles = np.array([10, 20, 30])
    >>> avo.fit_two_term(0.1 - 0.2 * np.sin(np.radians(angles)) ** 2, angles).terms.round(3)
    array([ 0.1, -0.2])
    """
    return _fit(amplitudes, design(angles, 2), robust, noise, None)


def fit_three_term(
    amplitudes: ArrayLike,
    angles: ArrayLike,
    *,
    robust: bool = False,
    noise: float | None = None,
    gardner_scatter: float | None = None,
) -> Fit:
    """As ``fit_two_term``, with a curvature. Without angles past 40° that is mostly noise.

    ``gardner_scatter`` steadies it with a Gaussian prior (after Downton and Lines, 2001): the standard
    deviation of Δρ/2ρ about Gardner's ΔVp/8Vp, in the unit of the amplitudes. It needs ``noise``, and the
    covariance is then the posterior's. Where the data cannot see density, the result is Gardner's.

    Parameters
    ----------
    amplitudes : array_like
        ``[..., angle]``, in any unit.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    robust : bool
        Whether to reject outliers.
    noise : float, optional
        Standard deviation of one amplitude. By default it comes from the residuals.
    gardner_scatter : float, optional
        In the unit of the amplitudes.

    Returns
    -------
    Fit
        The terms and their errors.

    References
    ----------
    Downton and Lines (2001).
    """
    prior = None
    if gardner_scatter is not None:
        if not (noise and noise > 0 and gardner_scatter > 0):
            raise InputError("A Gardner constraint needs its scatter and the noise, both above zero.")
        departure = np.array([1, 0, -1 - GARDNER_EXPONENT]) * noise / gardner_scatter
        prior = np.outer(departure, departure)
    return _fit(amplitudes, design(angles, 3), robust, noise, prior)


def _fit(amplitudes: ArrayLike, matrix: Array, robust: bool, noise: float | None, prior: Array | None) -> Fit:
    given = np.asarray(amplitudes, dtype=float)
    if given.shape[-1:] != (len(matrix),):
        raise InputError(f"The last axis of the amplitudes must hold one for each of {len(matrix)} angles.")
    if robust and len(matrix) < 6:
        raise InputError(f"A robust fit needs six angles or more to find an outlier, not {len(matrix)}.")
    live = np.isfinite(given)
    values, weights = np.where(live, given, 0.0), live.astype(float)
    if robust:
        weights = _robust_weights(given, matrix, prior)
    terms, inverse = _solve(values, weights, matrix, prior)
    misfit = (weights * (values - terms @ matrix.T) ** 2).sum(axis=-1)
    spare = (weights > 0).sum(axis=-1) - matrix.shape[1]
    with np.errstate(invalid="ignore", divide="ignore"):
        variance = np.where(spare > 0, misfit / spare, np.nan) if noise is None else noise**2 + 0 * misfit
        r_squared = 1 - misfit / (weights * values**2).sum(axis=-1)
    return Fit(terms, inverse * variance[..., None, None], np.sqrt(variance), r_squared)


def _solve(values: Array, weights: Array, matrix: Array, prior: Array | None) -> tuple[Array, Array]:
    """Weighted least squares at every sample: the terms, and the inverse of the normal matrix."""
    count = matrix.shape[1]
    pairs = (matrix[:, :, None] * matrix[:, None, :]).reshape(len(matrix), -1)
    alike = bool((weights == 1).all())
    normal = pairs.sum(axis=0) if alike else weights @ pairs
    inverse = _inverse(normal.reshape(*normal.shape[:-1], count, count) + (0 if prior is None else prior))
    return np.einsum("...ij,...j->...i", inverse, (weights * values) @ matrix), inverse


def _inverse(normal: Array) -> Array:
    """Symmetric 2 × 2 or 3 × 3 matrices inverted by cofactors; NaN where the angles do not fix the terms."""
    if normal.shape[-1] == 2:
        cofactors = normal[..., ::-1, ::-1] * np.array([[1, -1], [-1, 1]])
    else:
        cofactors = np.cross(normal[..., [1, 2, 0], :], normal[..., [2, 0, 1], :])
    determinant = (normal[..., 0, :] * cofactors[..., 0, :]).sum(axis=-1)
    fixed = determinant > _SINGULAR * np.diagonal(normal, axis1=-2, axis2=-1).prod(axis=-1)
    return cofactors / np.where(fixed, determinant, np.nan)[..., None, None]


def _robust_weights(given: Array, matrix: Array, prior: Array | None) -> Array:
    """Weights of 1 for the amplitudes to keep and 0 for the wild ones, so that the errors stay honest."""
    live = np.isfinite(given)
    values, spare = np.where(live, given, 0.0), np.maximum(live.sum(axis=-1) - matrix.shape[1], 1)
    floor = 1e-6 * np.abs(values).max(axis=-1) + 1e-300
    residual = given - _resistant_line(given, matrix[:, 1])
    for _ in range(6):
        # Fitting shrinks residuals, and the median of a few is itself unsure (Rousseeuw and Leroy, 1987).
        scale = np.maximum(_MAD_TO_SIGMA * (1 + 5 / spare) * _median(np.abs(residual)), floor)
        weights = np.fmax(1 - (residual / (_TUKEY * scale[..., None])) ** 2, 0) ** 2
        residual = given - _solve(values, weights, matrix, prior)[0] @ matrix.T
    usable = (live.sum(axis=-1) >= 6) & np.isfinite(_median(residual))
    return np.where(usable[..., None], np.abs(residual) <= 3 * scale[..., None], live).astype(float)


def _resistant_line(given: Array, x: Array) -> Array:
    """The line that leaves the near and the far half of the live amplitudes a median residual of zero."""
    place = np.where(np.isfinite(given), x, np.nan)
    near = place <= _median(place)[..., None]

    def rise(values: Array) -> Array:
        return _median(np.where(near, np.nan, values)) - _median(np.where(near, values, np.nan))

    run, gradient = rise(place), np.zeros(given.shape[:-1])
    for _ in range(3):
        gradient = gradient + rise(given - gradient[..., None] * x) / run
    line = gradient[..., None] * x
    return line + _median(given - line)[..., None]


def _median(values: Array) -> Array:
    """Along the last axis, leaving out NaN: many times faster than NumPy's for a short axis."""
    ordered, count = np.sort(values, axis=-1), (~np.isnan(values)).sum(axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)
