"""Resolution, and the interference of the top and the base of a thin bed."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.avo.exact import zoeppritz
from lithoscope.avo.interface import incidence
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.plausibility import SHORT_TIME, TIME, VELOCITY, units
from lithoscope.data.wavelet import Wavelet
from lithoscope.errors import InputError
from lithoscope.modelling.kennett import layered_reflectivity
from lithoscope.records import Plottable, record
from lithoscope.rockphysics.elastic import Rock

_FINE = 1e-4
"""Seconds between the times at which peaks are sought."""


@record
class Resolution:
    """What a wave can resolve.

    Attributes
    ----------
    wavelength, vertical, fresnel_radius : ndarray
        The wavelength, a quarter of it, and the radius of the Fresnel zone, in m.
    """

    wavelength: Array
    vertical: Array
    fresnel_radius: Array


@record
class TuningCurve:
    """The response of a bed with equal and opposite reflections.

    Attributes
    ----------
    thickness : ndarray
        Two-way, in s.
    gain : ndarray
        Its amplitude over that of a thick bed.
    apparent : ndarray
        The time from peak to trough, in s.
    """

    thickness: Array
    gain: Array
    apparent: Array

    @property
    def tuning_thickness(self) -> float:
        return float(self.thickness[self.gain.argmax()])

    def gain_at(self, thickness: ArrayLike) -> Array:
        """The gain at any thickness.

        Parameters
        ----------
        thickness : array_like
            Two-way, in s.

        Returns
        -------
        ndarray
            Over that of a thick bed.
        """
        return np.interp(np.asarray(thickness, dtype=float), self.thickness, self.gain)


@record
class Wedge(Plottable):
    """Synthetics of a bed whose top is at time zero.

    Attributes
    ----------
    thickness : ndarray
        In m.
    angles : ndarray
        Angles of incidence in degrees, ``[angle]``.
    axis : TimeAxis
        The two-way times of the samples.
    base : ndarray
        Two-way time of the base at each, in s.
    traces : ndarray
        ``[thickness, angle, sample]``.
    amplitude : ndarray
        Of the top's peak or trough, ``[thickness, angle]``.
    reflection : ndarray
        What a thick bed would give, ``[angle]``.
    """

    thickness: Array
    angles: Array
    axis: TimeAxis
    base: Array
    traces: Array
    amplitude: Array
    reflection: Array


@units(velocity=VELOCITY)
def resolution(velocity: ArrayLike, frequency: ArrayLike, depth: ArrayLike) -> Resolution:
    """λ = V/f, λ/4, and √(λz/2) before migration (Sheriff and Geldart, 1995), from m/s, Hz and m.

    Parameters
    ----------
    velocity : array_like
        In m/s.
    frequency : array_like
        In Hz.
    depth : array_like
        In m.

    Returns
    -------
    Resolution
        In m. The arguments broadcast.

    References
    ----------
    Sheriff and Geldart (1995).
    """
    v, f, z = floats(velocity, frequency, depth)
    return Resolution(v / f, v / f / 4, np.sqrt(v / f * z / 2))


def tuning_curve(wavelet: Wavelet) -> TuningCurve:
    """The tuning of a wavelet's zero-phase equivalent (Widess, 1973; Kallweit and Wood, 1982).

    Parameters
    ----------
    wavelet : Wavelet
        The wavelet, with its times in s.

    Returns
    -------
    TuningCurve
        From zero to several periods thick.

    References
    ----------
    Widess (1973); Kallweit and Wood (1982).
    """
    period = 1 / wavelet.frequency
    steps = np.arange(-round(period / _FINE), round(4 * period / _FINE) + 1)
    hertz = np.linspace(0, 0.5 / wavelet.interval, 513)
    pulse = np.trapezoid(np.cos(2 * np.pi * _FINE * np.outer(steps, hertz)) * np.abs(wavelet.spectrum(hertz)))
    pulse /= pulse.max()
    around, apart = np.arange(-round(0.4 * period / _FINE), round(0.2 * period / _FINE)), steps[steps > 0]
    apart = apart[apart < steps[-1] + around[0]]
    response = pulse[around - steps[0]] - pulse[np.abs(around - apart[:, None]) - steps[0]]
    apparent = (apart - 2 * around[response.argmax(axis=1)]) * _FINE
    return TuningCurve(
        np.append(0, apart * _FINE), np.append(0, response.max(axis=1)), np.append(apparent[0], apparent)
    )


def wedge(
    cap: Rock,
    bed: Rock,
    floor: Rock,
    thickness: ArrayLike,
    angles: ArrayLike,
    wavelet: Wavelet,
    *,
    full_wave: bool = False,
) -> Wedge:
    """Exact primary reflections from the top and the base of a bed, with ``angles`` of incidence on its top.

    At an angle θ within the bed the two are cos θ times as far apart, so far stacks tune at a greater
    thickness. Traces are shown after moveout correction, which stretches the wavelet instead.

    Parameters
    ----------
    cap, bed, floor : Rock
        The rock above, the bed, and the rock below.
    thickness : array_like
        In m, ``[thickness]``.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    wavelet : Wavelet
        The wavelet, with its times in s.
    full_wave : bool
        Whether to add transmission losses, and the multiples and conversions within the bed, by Kennett's method.

    Returns
    -------
    Wedge
        The traces and their amplitudes.

    References
    ----------
    Widess (1973).
    """
    metres, theta = np.atleast_1d(np.asarray(thickness, dtype=float)), incidence(angles)
    sine = np.sin(theta) * bed.vp / cap.vp
    if (metres < 0).any() or (np.abs(np.sin(theta)) * max(float(bed.vp), float(floor.vp)) >= cap.vp).any():
        raise InputError("A wedge needs thicknesses that are not negative, and angles short of critical.")
    top = zoeppritz(cap.vp, cap.vs, cap.density, bed.vp, bed.vs, bed.density, angles).real
    inside = np.degrees(np.arcsin(sine))
    bottom = zoeppritz(bed.vp, bed.vs, bed.density, floor.vp, floor.vs, floor.density, inside).real
    base, period, cosine = 2 * metres / bed.vp, 1 / wavelet.frequency, np.sqrt(1 - sine**2)[:, None]
    fine = np.arange(wavelet.times[0], wavelet.times[-1], _FINE)
    pulse = np.sinc((fine[:, None] - wavelet.times) / wavelet.interval) @ wavelet.amplitudes

    reverberated = _reverberated((cap, bed, floor), metres, theta, wavelet) if full_wave else None

    def response(times: Array) -> Array:
        if reverberated is not None:
            lags, traces = reverberated
            return np.array(
                [[np.interp(times * c, lags, t) for c, t in zip(cosine, row, strict=True)] for row in traces]
            )
        first, second = (
            np.interp((times - delay) * cosine, fine, pulse, left=0, right=0)
            for delay in (0, base[:, None, None])
        )
        return top[:, None] * first + bottom[:, None] * second

    step = min(wavelet.interval, 0.001)
    margin = round(2 * period / step)
    axis = TimeAxis(-margin * step, step, 2 * margin + round(base.max() / step) + 1)
    sign = np.where(top < 0, -1, 1)
    amplitude = sign * (sign[:, None] * response(np.arange(-0.45 * period, 0.2 * period, _FINE))).max(axis=-1)
    return Wedge(metres, np.degrees(theta), axis, base, response(axis.times), amplitude, top * pulse.max())


def _reverberated(
    rocks: tuple[Rock, ...], metres: Array, theta: Array, wavelet: Wavelet
) -> tuple[Array, Array]:
    """Times from the top of a bed, and its full response to the wavelet, ``[thickness, angle, time]``."""
    vp, vs, density = np.array([[rock.vp, rock.vs, rock.density] for rock in rocks], dtype=float).T
    step = wavelet.interval / 4
    size = 2 * round(
        (np.ptp(wavelet.times) + 12 * metres.max() / vp[1] + 0.1) / step
    )  # Room for the coda to die.
    hertz = np.fft.rfftfreq(size, step)
    hertz = hertz[hertz < 0.5 / wavelet.interval]
    spectra = [layered_reflectivity(vp, vs, density, [each], np.sin(theta) / vp[0], hertz) for each in metres]
    traces = np.fft.irfft(np.array(spectra) * wavelet.spectrum(hertz) * wavelet.interval / step, size)
    return step * (np.arange(size) - size // 2), np.fft.fftshift(traces, axes=-1)


@units(thickness=SHORT_TIME)
def thin_bed_reflectivity(
    reflection: ArrayLike, angles: ArrayLike, thickness: float, frequency: float
) -> Array:
    """ω ΔT cos θ · R(θ), of a bed far below tuning and ``thickness`` two-way seconds thick (Lin and Phair,
    1993).

    Parameters
    ----------
    reflection : array_like
        R(θ) of the top, ``[angle]``.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    thickness : float
        Two-way, in s.
    frequency : float
        In Hz.

    Returns
    -------
    ndarray
        ``[angle]``.

    References
    ----------
    Lin and Phair (1993).
    """
    return 2 * np.pi * frequency * thickness * np.cos(incidence(angles)) * np.asarray(reflection)


@units(time=TIME)
def thin_bed_factor(
    offset: ArrayLike, time: ArrayLike, rms_velocity: ArrayLike, velocity: ArrayLike
) -> Array:
    """How a thin bed of ``velocity`` dims with offset, at a zero-offset ``time`` (Bakke and Ursin, 1998).

    C = T₀/T · (1 + (Vrms² − V²) x² / (2 T₀² Vrms⁴)).

    Parameters
    ----------
    offset : array_like
        In m.
    time : array_like
        Two-way time, in s.
    rms_velocity : array_like
        Down to the bed, in m/s.
    velocity : array_like
        In m/s.

    Returns
    -------
    ndarray
        A factor. The arguments broadcast.

    References
    ----------
    Bakke and Ursin (1998).
    """
    x, t, rms, v = floats(offset, time, rms_velocity, velocity)
    return t / np.hypot(t, x / rms) * (1 + (rms**2 - v**2) * x**2 / (2 * t**2 * rms**4))
