"""Synthetic traces: a wavelet on the primaries alone, or on the full response of the layers."""

from collections.abc import Sequence

import numpy as np
from scipy import fft

from lithoscope.arrays import Array, ArrayLike
from lithoscope.avo.exact import scattering, zoeppritz
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.plausibility import INTERVAL, units
from lithoscope.data.wavelet import Wavelet
from lithoscope.errors import InputError
from lithoscope.modelling.full_wave import full_wave_reflectivity
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.rockphysics.elastic import Rock


def reflectivity(
    layers: Rock, layer_axis: TimeAxis, angles: ArrayLike, onto: TimeAxis, *, wave: str = "pp"
) -> Array:
    """Exact reflectivity ``[..., angle, sample]`` of layers ``[..., layer]``, band-limited to ``onto``.

    Each interface keeps its true time between the samples. A gap in the layers reflects nothing. The ``wave``
    is ``pp`` or ``ps``, both on the layers' own times. Past a critical angle it is the real part.

    Parameters
    ----------
    layers : Rock
        ``[..., layer]``, in SI.
    layer_axis : TimeAxis
        The two-way times of the layers' centres.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    onto : TimeAxis
        The times of the result.
    wave : str
        ``pp`` or ``ps``.

    Returns
    -------
    ndarray
        ``[..., angle, sample]``.

    References
    ----------
    Aki and Richards (1980).
    """
    if wave not in ("pp", "ps"):
        raise InputError(f"wave must be 'pp' or 'ps', not '{wave}'.")
    properties = (layers.vp, layers.vs, layers.density)
    upper, lower = [p[..., :-1] for p in properties], [p[..., 1:] for p in properties]
    pair = (upper[0], upper[1], upper[2], lower[0], lower[1], lower[2], angles)
    coefficients = (zoeppritz(*pair) if wave == "pp" else scattering(*pair).rps).real
    interfaces = layer_axis.times[:-1] + layer_axis.interval / 2
    distance = (onto.times - interfaces[:, None]) / onto.interval
    spread = np.sinc(distance) * np.sinc(np.clip(distance / 12, -1, 1))
    return np.swapaxes(np.nan_to_num(coefficients), -1, -2) @ spread


@units(interval=INTERVAL)
def convolve(series: Array, wavelet: Wavelet, interval: float) -> Array:
    """Convolve reflectivity (last axis, every ``interval`` seconds) with a wavelet, without moving it.

    Parameters
    ----------
    series : ndarray
        Reflectivity, ``[..., sample]``.
    wavelet : Wavelet
        The wavelet, with its times in s.
    interval : float
        Sample interval, in s.

    Returns
    -------
    ndarray
        In the same shape, in the wavelet's amplitudes.
    """
    count = series.shape[-1]
    size = fft.next_fast_len(count + int(np.abs(wavelet.times).max() / interval) + 8, real=True)
    response = wavelet.spectrum(fft.rfftfreq(size, interval)) * wavelet.interval / interval
    return fft.irfft(fft.rfft(series, size) * response, size)[..., :count]


def synthetic(
    logs: TimeLogs,
    angles: ArrayLike,
    wavelet: Wavelet | Sequence[Wavelet],
    onto: TimeAxis,
    *,
    wave: str = "pp",
    full_wave: bool = False,
    q: float | None = None,
) -> Array:
    """An angle gather ``[angle, sample]`` of logs, with one wavelet or one for each angle.

    Logs ``[trace, layer]``, such as those of ``between_wells``, give a section ``[trace, angle, sample]``.

    Parameters
    ----------
    logs : TimeLogs
        The layers.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    wavelet : Wavelet or Sequence[Wavelet]
        The wavelet, with its times in s.
    onto : TimeAxis
        The times of the result.
    wave : str
        ``pp`` or ``ps``.
    full_wave : bool
        Whether to add transmission losses, interbed multiples and conversions, by Kennett's method. Rays then
        bend at each bed, and an angle is that in the mean velocity of the 100 ms above. The gather is corrected
        for moveout, without stretch.
    q : float, optional
        The quality factor of a full-wave gather. The wavelet is that at the top of the logs.

    Returns
    -------
    ndarray
        ``[..., angle, sample]``.

    References
    ----------
    Aki and Richards (1980); Kennett (1983).
    """
    if q is not None and not full_wave:
        raise InputError("Absorption is part of the full-wave response. Ask for that too, or give no Q.")
    wavelets = [wavelet] * np.size(angles) if isinstance(wavelet, Wavelet) else wavelet
    if len(wavelets) != np.size(angles):
        raise InputError(f"Give one wavelet, or one for each of the {np.size(angles)} angles.")
    margin = int(max(np.abs(each.times).max() for each in wavelets) / onto.interval) + 1
    wider = TimeAxis(onto.start - margin * onto.interval, onto.interval, onto.count + 2 * margin)
    if full_wave:
        centre = float(np.mean([each.frequency for each in wavelets]))
        series = full_wave_reflectivity(logs.rock, logs.axis, angles, wider, wave=wave, q=q, frequency=centre)
    else:
        series = reflectivity(logs.rock, logs.axis, angles, wider, wave=wave)
    traces = [convolve(series[..., k, :], each, onto.interval) for k, each in enumerate(wavelets)]
    return np.stack(traces, axis=-2)[..., margin:-margin]
