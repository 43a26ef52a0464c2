"""Angle gathers from Kennett's plane waves, flattened as processing would leave them."""

import numpy as np
from scipy import fft, ndimage

from lithoscope.arrays import Array, ArrayLike
from lithoscope.avo.interface import incidence, possible
from lithoscope.data.geometry import TimeAxis
from lithoscope.modelling.kennett import layered_reflectivity
from lithoscope.rockphysics.elastic import Rock

BACKGROUND = 0.1
"""Angles and moveout follow the mean velocity of so many seconds, as they do in processing."""
_SINE_STEP = 0.015
_LEAST_COSINE = 0.25


def full_wave_reflectivity(
    layers: Rock,
    layer_axis: TimeAxis,
    angles: ArrayLike,
    onto: TimeAxis,
    *,
    wave: str = "pp",
    q: float | None = None,
    frequency: float = 30.0,
) -> Array:
    """As ``reflectivity``, with transmission losses, multiples, conversions and, given ``q``, absorption.

    An angle is that in the mean velocity just above each time, so each trace is drawn from a fan of plane
    waves. Gaps are bridged smoothly. Velocities hold at ``frequency`` Hz.
    """
    sines = np.sin(incidence(angles))
    table = np.stack(np.broadcast_arrays(layers.vp, layers.vs, layers.density), axis=-2)
    result = np.zeros((*table.shape[:-2], len(sines), onto.count))
    for trace in np.ndindex(table.shape[:-2]):
        live = np.flatnonzero(possible(*table[trace]))
        if len(live) < 2:
            continue
        index = np.arange(live[0], live[-1] + 1)
        rock = Rock(*(np.interp(index, live, values[live]) for values in table[trace]))
        axis = TimeAxis(float(layer_axis.times[live[0]]), layer_axis.interval, len(index))
        wanted = np.abs(sines)[:, None] / np.interp(
            onto.times, axis.times, velocity_above(rock.vp, axis.interval)
        )
        steps = int(np.ptp(wanted) * rock.vp.max() / _SINE_STEP) + 2
        fan = np.linspace(wanted.min(), wanted.max() + 1e-12, steps)
        series = np.array([_flattened(rock, axis, p, onto, wave, q, frequency) for p in fan])
        place = np.interp(wanted, fan, np.arange(steps))
        samples = np.broadcast_to(np.arange(onto.count), place.shape)
        result[trace] = ndimage.map_coordinates(series, [place, samples], order=1, mode="nearest")
    return result * (np.sign(sines)[:, None] if wave == "ps" else 1.0)


def velocity_above(vp: Array, interval: float) -> Array:
    """The velocity in which angles are measured: the mean over the layers just above each."""
    size = max(1, round(BACKGROUND / interval))
    return ndimage.uniform_filter1d(vp, size, mode="nearest", origin=(size - 1) // 2)


def flattening_thickness(rock: Rock, interval: float, slowness: float, wave: str = "pp") -> Array:
    """Thicknesses in which a plane wave's primaries keep their vertical times: moveout, with no stretch."""

    def vertical(velocity: Array) -> Array:
        return np.sqrt(np.maximum((rock.vp / velocity) ** 2 - (slowness * rock.vp) ** 2, 0))

    cosine = vertical(rock.vp)
    if wave == "ps":
        cosine = (cosine + vertical(np.where(rock.vs > 0, rock.vs, rock.vp))) / 2
    # The median keeps the step between two thick beds, and leaves a thin bed its own moveout.
    background = ndimage.median_filter(cosine, int(BACKGROUND / 2 / interval) | 1, mode="nearest")
    background = np.maximum(background, _LEAST_COSINE)
    drift = ndimage.uniform_filter1d(cosine / background, int(BACKGROUND / interval) | 1, mode="nearest")
    return rock.vp * interval / 2 / np.maximum(background * drift, _LEAST_COSINE)


def _flattened(
    rock: Rock, axis: TimeAxis, slowness: float, onto: TimeAxis, wave: str, q: float | None, frequency: float
) -> Array:
    """One plane wave's impulse response on ``onto``."""
    first = int(np.argmax(slowness * rock.vp < 1))  # A ray cannot start in a bed in which it does not travel.
    vp, vs, density = rock.vp[first:], rock.vs[first:], rock.density[first:]
    if len(vp) < 2:
        return np.zeros(onto.count)
    thickness = flattening_thickness(rock, axis.interval, slowness, wave)[first + 1 : -1]
    span = max(axis.end, onto.end) - min(axis.start, onto.start)
    size = fft.next_fast_len(int((3 * span + 0.5) / onto.interval), real=True)  # Room for the coda to die.
    hertz = fft.rfftfreq(size, onto.interval)
    response = layered_reflectivity(
        vp, vs, density, thickness, [slowness], hertz, qp=q, reference_frequency=frequency, wave=wave
    )[0]
    delay = axis.start + (first + 0.5) * axis.interval - onto.start
    taper = np.sin(np.pi / 2 * np.minimum(1, 10 * (1 - 2 * onto.interval * hertz))) ** 2
    return fft.irfft(response * taper * np.exp(-2j * np.pi * hertz * delay), size)[: onto.count]
