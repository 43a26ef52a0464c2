"""The full response of flat elastic layers to a plane P wave."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.avo.interface import possible
from lithoscope.compiled.parallel import cores, mapped
from lithoscope.data.plausibility import DENSITY, VELOCITY, units
from lithoscope.errors import InputError
from lithoscope.modelling.kennett_kernel import respond

_FLUID = 1e10 * (1 - 1j)
"""Vp/Vs of a fluid: a trace of viscosity, in which a shear wave dies at once."""
_LOWEST_HERTZ = 1e-6
"""Stands for zero, at which a fluid would not slip and constant Q has no velocity."""
_WORTH_A_THREAD = 500_000
"""Layers × rays × frequencies."""


@units(vp=VELOCITY, density=DENSITY)
def layered_reflectivity(
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    thickness: ArrayLike,
    slowness: ArrayLike,
    frequencies: ArrayLike,
    *,
    qp: ArrayLike | None = None,
    qs: ArrayLike | None = None,
    reference_frequency: float = 30.0,
    wave: str = "pp",
) -> Array:
    """The reflection of a plane P wave from a stack of layers, with all multiples and conversions.

    Kennett's recursion adds one layer at a time from the bottom: R ← R_D + T_U R̃ (I − R_U R̃)⁻¹ T_D. It is stable
    for thick layers past their critical angle. Any layer may be a fluid, and there is no free surface.

    Time zero is at the top interface and a delay is exp(−iωt), so ``numpy.fft.irfft`` gives the impulse response.
    Past a critical angle, one interface thus gives the complex conjugate of ``avo.zoeppritz``.

    Parameters
    ----------
    vp, vs, density : array_like
        In m/s and kg/m³, ``[layer]``, from the upper half-space to the lower.
    thickness : array_like
        Of the layers between the half-spaces, in m, ``[layer - 2]``.
    slowness : array_like
        Horizontal slowness sin θ / Vp, in s/m, ``[slowness]``.
    frequencies : array_like
        In Hz, ``[frequency]``.
    qp, qs : array_like, optional
        Quality factors, one or ``[layer]``, constant with frequency. Without ``qs`` it equals ``qp``, and without
        ``qp`` P waves lose nothing.
    reference_frequency : float
        At which absorbing layers have the given velocities, in Hz.
    wave : str
        ``pp``, or ``ps`` for the reflected S wave.

    Returns
    -------
    ndarray
        Complex displacement, ``[slowness, frequency]``.

    References
    ----------
    Kennett (1983); Kjartansson (1979).

    Examples
    --------
    A bed a quarter of a wavelength thick, whose impedance is the geometric mean of its neighbours', reflects nothing.

    >>> from lithoscope import modelling
    >>> layers = [2000, 3000, 4500], [1000, 1500, 2250], [2000, 2000, 2000]
    >>> abs(modelling.layered_reflectivity(*layers, [25], slowness=[0], frequencies=[0, 30])).round(3)
    array([[0.385, 0.   ]])
    """
    vp, vs, density, thickness, slowness, frequencies = (
        np.array(values, ndmin=1) for values in floats(vp, vs, density, thickness, slowness, frequencies)
    )
    _check_layers(vp, vs, density, thickness)
    if wave not in ("pp", "ps"):
        raise InputError(f"wave must be 'pp' or 'ps', not '{wave}'.")
    if any(values.ndim > 1 or not np.isfinite(values).all() for values in (slowness, frequencies)):
        raise InputError("slowness and frequencies must each be one row of defined numbers.")
    if (np.abs(slowness) * vp[0] > 1 + 1e-9).any():
        raise InputError(
            f"slowness is sin θ / Vp in s/m, at most {1 / vp[0]:.3g} in the upper half-space, but reaches "
            f"{np.abs(slowness).max():.3g}."
        )
    fluid, absorbing = vs == 0, qp is not None or qs is not None
    hertz = np.maximum(np.abs(frequencies), _LOWEST_HERTZ if absorbing or fluid.any() else 0.0)[None]
    a, b = 1 / vp[None] + 0j, np.where(fluid, _FLUID / vp, 1 / np.where(fluid, 1.0, vs))[None]
    if absorbing:  # Each frequency then has its own velocities.
        if not reference_frequency > 0:
            raise InputError("reference_frequency must be above zero.")
        hertz = hertz.reshape(-1, 1)
        a = a * _constant_q(np.inf if qp is None else qp, hertz / reference_frequency, len(vp))
        b = b * _constant_q(np.asarray(qp if qs is None else qs), hertz / reference_frequency, len(vp))

    def of_rays(rays: Array) -> Array:
        part = np.empty((len(hertz), len(rays), hertz.shape[1]), dtype=complex)
        respond(a, b, density, thickness, rays, hertz, wave == "ps", part)
        return part

    shares = min(cores(), len(slowness), len(vp) * len(slowness) * hertz.size // _WORTH_A_THREAD)
    result = (
        np.hstack(list(mapped(of_rays, np.array_split(slowness, shares))))
        if shares > 1
        else of_rays(slowness)
    )
    response = result.transpose(1, 0, 2).reshape(len(slowness), len(frequencies))
    if wave == "ps" and fluid[0]:
        return np.zeros_like(response)
    return np.conjugate(response, out=response, where=frequencies < 0)


def _constant_q(q: ArrayLike, relative_frequency: Array, layers: int) -> Array:
    """Complex slowness over that of the phase at the reference frequency, ``[frequency, layer]``."""
    quality = np.atleast_1d(np.asarray(q, dtype=float))
    if quality.shape not in ((1,), (layers,)) or not (quality > 0).all():
        raise InputError(f"Q must be above zero: one value, or one for each of the {layers} layers.")
    loss = np.arctan(1 / quality)
    return relative_frequency ** (-loss / np.pi) * (1 - 1j * np.tan(loss / 2))


def _check_layers(vp: Array, vs: Array, density: Array, thickness: Array) -> None:
    if not (vp.ndim == 1 and vp.shape == vs.shape == density.shape and thickness.shape == (len(vp) - 2,)):
        raise InputError(
            "vp, vs and density need one value for each layer and for both half-spaces, and thickness two fewer. "
            f"They have {vp.size}, {vs.size}, {density.size} and {thickness.size}."
        )
    if not (sound := possible(vp, vs, density) & np.isfinite(vp + density)).all():
        k = sound.argmin()
        raise InputError(
            f"Layer {k} is not a possible rock: Vp {vp[k]:g} and Vs {vs[k]:g} m/s, density {density[k]:g} kg/m³."
        )
    if not ((thickness >= 0) & (thickness < np.inf)).all():
        raise InputError("Every thickness must be defined, and none negative.")
