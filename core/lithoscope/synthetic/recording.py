"""The stacks and the seismic velocities of a synthetic field."""

import numpy as np
from scipy import ndimage

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.traces import sample_at
from lithoscope.modelling.overburden import absorption_response
from lithoscope.modelling.synthetics import convolve, reflectivity
from lithoscope.modelling.wavelets import ricker, rotate_phase
from lithoscope.synthetic.flaws import Flaws
from lithoscope.synthetic.geology import LAYERS, texture

_REFERENCE_SINE = np.sin(np.radians(35))


def record_stacks(
    random: np.random.Generator,
    rock: rp.Rock,
    axis: TimeAxis,
    angles: tuple[float, ...],
    frequency: float,
    signal_to_noise: float,
    phase_error: float,
    flaws: Flaws,
    flawed: np.random.Generator,
) -> list[Array]:
    """Exact primaries with each stack's own wavelet, gain and noise. The flaws draw on ``flawed`` alone."""
    rows = zip(rock.vp, rock.vs, rock.density, strict=True)
    series = np.array([reflectivity(rp.Rock(*row), LAYERS, angles, axis) for row in rows])
    shape = (*series.shape[:2], axis.count)
    delay = _slow(flawed, shape, 0.25, 0.12 / axis.interval) * flaws.moveout
    multiples, shadow = _multiples(flawed, shape, axis), _slow(flawed, shape[:2], 0.15)
    stacks = []
    for k, angle in enumerate(angles):
        wavelet = rotate_phase(
            ricker(frequency * (1 - 0.007 * angle), axis.interval), random.uniform(-phase_error, phase_error)
        )
        offset = (np.sin(np.radians(angle)) / _REFERENCE_SINE) ** 2
        events = series[:, :, k]
        if flaws.multiples:  # They are undercorrected, so they sag and stack out with offset.
            left = _delayed(multiples, 0.008 * offset / axis.interval) * np.exp(-1.2 * offset)
            events = events + left * flaws.multiples * series[:, :, 0].std()
        if flaws.absorption:
            events = events @ _absorbing(axis, flaws.absorption / np.cos(np.radians(angle)), frequency)
        signal = convolve(events, wavelet, axis.interval)
        if flaws.moveout:
            signal = _delayed(signal, delay * offset / axis.interval)
        noise = convolve(
            texture(random, signal.shape, (0.6, 0.6, 0)),
            ricker(1.2 * frequency, axis.interval),
            axis.interval,
        )
        ln_gain = flaws.shadows * (shadow + _slow(flawed, shape[:2], 0.15)) / np.sqrt(2)
        ln_gain = ln_gain + flaws.footprint * _stripes(flawed, shape[:2]) / (1 + offset)
        traces = signal * np.exp(ln_gain)[..., None] + noise * signal.std() / noise.std() / signal_to_noise
        stacks.append(traces * random.uniform(6e3, 12e3))
    return stacks


def seismic_velocity(random: np.random.Generator, vp: Array, step: int) -> Array:
    """Interval velocities as processing gives them: smooth, a little fast, and with slow errors."""
    smooth = 1 / ndimage.gaussian_filter(
        1 / vp[..., ::step], (4, 4, 0.06 / LAYERS.interval / step), mode="nearest"
    )
    return smooth * (random.uniform(1.0, 1.05) + 0.01 * _slow(random, smooth.shape, 0.2, 100 / step))


def _slow(random: np.random.Generator, shape: tuple[int, ...], share: float, *samples: float) -> Array:
    return texture(random, shape, (share * shape[0], share * shape[1], *samples))


def _delayed(traces: Array, samples: Array | float) -> Array:
    count = traces.shape[-1]
    return sample_at(traces, np.clip(np.arange(count) - samples, 0, count - 1))


def _stripes(random: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Along the sail lines, and weaker across them."""
    down, across = (
        np.cos(2 * np.pi * (np.arange(n) / random.uniform(3, 7) + random.random())) for n in shape
    )
    return down[:, None] + 0.4 * across


def _multiples(random: np.random.Generator, shape: tuple[int, ...], axis: TimeAxis) -> Array:
    """Reflectivity of unit RMS that follows a dipping surface far above, and not the layers."""
    u, v = np.meshgrid(*(np.linspace(-0.5, 0.5, n) for n in shape[:2]), indexing="ij")
    relief = random.normal(0, 0.05) * u + random.normal(0, 0.05) * v + 0.004 * _slow(random, shape[:2], 0.2)
    margin = int(np.abs(relief).max() / axis.interval) + 8
    series = np.diff(random.standard_t(4, axis.count + 2 * margin + 1))
    place = np.arange(axis.count) + margin - relief[..., None] / axis.interval
    events = sample_at(np.broadcast_to(series, (*shape[:2], len(series))), place)
    events *= np.exp(0.3 * _slow(random, shape[:2], 0.2))[..., None]
    return events / events.std()


def _absorbing(axis: TimeAxis, inverse_q: float, reference: float) -> Array:
    """The matrix ``[sample, sample]`` that gives each reflection the losses of its path below the first sample."""
    size, travelled = 2 * axis.count, axis.times - axis.start
    hertz = np.fft.rfftfreq(size, axis.interval)
    responses = np.array([absorption_response(hertz, time, 1 / inverse_q, reference) for time in travelled])
    return np.fft.irfft(responses * np.exp(-2j * np.pi * hertz * travelled[:, None]), size)[:, : axis.count]
