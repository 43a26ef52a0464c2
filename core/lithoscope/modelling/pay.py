"""Net pay and net-to-gross, from amplitudes and from impedances."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.avo.maps import Map
from lithoscope.data.plausibility import SHORT_TIME, units
from lithoscope.data.wavelet import Wavelet
from lithoscope.errors import InputError
from lithoscope.modelling.tuning import TuningCurve, tuning_curve


@units(apparent=SHORT_TIME)
def net_pay(amplitude: ArrayLike, apparent: ArrayLike, curve: TuningCurve) -> Array:
    """Net pay as two-way time in seconds, from the amplitude and apparent thickness of a sand in shale.

    ``amplitude`` is the mean size of the top's and the base's reflections, over that of thick clean pay.
    ``apparent`` is the time between them. Below tuning that time says nothing, and the amplitude alone gives
    the net thickness (Meckel and Nath, 1977). Above it, the detuned amplitude is the net-to-gross of evenly
    interbedded sand (Brown, 1996). An amplitude that no thickness explains, to within a tenth, gives NaN.

    Parameters
    ----------
    amplitude : array_like
        Over that of thick clean pay.
    apparent : array_like
        Time from top to base, in s.
    curve : TuningCurve
        The wavelet's tuning curve.

    Returns
    -------
    ndarray
        Two-way time, in s. The arguments broadcast.

    References
    ----------
    Meckel and Nath (1977); Brown (1996).
    """
    size, time = np.broadcast_arrays(*floats(amplitude, apparent))
    peak = int(curve.gain.argmax())
    thin = np.interp(size, curve.gain[: peak + 1], curve.thickness[: peak + 1])
    resolved = np.interp(time, np.maximum.accumulate(curve.apparent[peak:]), curve.thickness[peak:])
    gross = np.where(time > curve.apparent[-1], time, resolved)
    share = size / curve.gain_at(gross)
    net = np.where(time <= curve.apparent[peak], thin, gross * np.minimum(share, 1))
    return np.where((size >= 0) & (share <= 1.1) & (time >= 0), net, np.nan)[()]


def reflection_strength(sand_impedance: ArrayLike, shale_impedance: ArrayLike, thickness: ArrayLike) -> Array:
    """(Zsand − Zshale) / Zshale · h, to which a thin bed's amplitude is proportional (Zeng et al., 1996).

    Parameters
    ----------
    sand_impedance, shale_impedance : array_like
        In one unit.
    thickness : array_like
        In m.

    Returns
    -------
    ndarray
        In m. The arguments broadcast.

    References
    ----------
    Zeng et al. (1996).
    """
    sand, shale, h = floats(sand_impedance, shale_impedance, thickness)
    return (sand - shale) / shale * h


def sand_fraction(
    ai: ArrayLike, si: ArrayLike, slope: float, shale_intercept: float, sand_intercept: float
) -> Array:
    """(SI − b·AI − a₀) / (a₁ − a₀), between the lines SI = b·AI + a of shale and of pay (Vernik et al., 2002).

    Its mean over an interval is the net-to-gross. It is not held within 0 and 1, so that errors average out.

    Parameters
    ----------
    ai, si : array_like
        Acoustic and shear impedance, in one unit.
    slope : float
        b.
    shale_intercept, sand_intercept : float
        a₀ and a₁, in that unit.

    Returns
    -------
    ndarray
        A fraction. The arguments broadcast.

    References
    ----------
    Vernik et al. (2002).
    """
    if shale_intercept == sand_intercept:
        raise InputError(
            "shale_intercept and sand_intercept must differ. Read both lines off a crossplot of shear against "
            "acoustic impedance at the wells."
        )
    return (np.asarray(si) - slope * np.asarray(ai) - shale_intercept) / (sand_intercept - shale_intercept)


def net_pay_between(
    top: Map, base: Map, thick_amplitude: float, velocity: float, wavelet: Wavelet
) -> tuple[Array, Array, Array]:
    """The mean amplitude, the apparent thickness (s) and the net pay (m), from maps of a sand's two reflections."""
    amplitude, apparent = np.abs(top.values - base.values) / 2, base.top - top.top
    return (
        amplitude,
        apparent,
        net_pay(amplitude / thick_amplitude, apparent, tuning_curve(wavelet)) * velocity / 2,
    )
