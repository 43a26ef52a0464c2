"""A turbidite field under an anticline, with its seismic and its wells."""

from collections.abc import Sequence

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.data.horizon import Horizon
from lithoscope.data.logs import Curve, Logs
from lithoscope.data.volume import ArrayVolume
from lithoscope.data.well import TimeDepth, Well
from lithoscope.errors import InputError, suggestion
from lithoscope.modelling.synthetics import convolve, reflectivity
from lithoscope.modelling.wavelets import ricker, rotate_phase
from lithoscope.records import record
from lithoscope.synthetic import geology
from lithoscope.synthetic.geology import Architecture, texture
from lithoscope.synthetic.rocks import PORE_PRESSURE, TEMPERATURE, Filling, fill

_LAYERS = TimeAxis(1.7, 0.001, 601)
_TOP_DEPTH = 1900.0
_WELL_SITES = ((0.5, 0.47), (0.25, 0.3), (0.7, 0.72), (0.33, 0.66), (0.8, 0.25), (0.6, 0.15), (0.12, 0.85))


@record
class Field:
    """What an interpreter would have, and the truth ``[inline, crossline, sample]`` to judge results by.

    ``saturation`` is that of water, and ``fluid_density`` that of all the pore fluid, in kg/m³.

    Attributes
    ----------
    stacks : dict[float, ArrayVolume]
        By angle in degrees.
    wells : tuple[Well, ...]
        With logs, facies and checkshots.
    horizons : tuple[Horizon, ...]
        The top and the base of the reservoir.
    names : dict[int, str]
        Of the facies, by code.
    facies : ndarray
        The true codes.
    rock : Rock
        The true velocities and density.
    porosity : ndarray
        Total porosity, as a fraction.
    clay : ndarray
        Clay as a fraction of the solid.
    saturation : ndarray
        Water saturation, as a fraction.
    fluid_density : ndarray
        Density of the pore fluid, in kg/m³.
    """

    stacks: dict[float, ArrayVolume]
    wells: tuple[Well, ...]
    horizons: tuple[Horizon, ...]
    names: dict[int, str]
    facies: Array
    rock: rp.Rock
    porosity: Array
    clay: Array
    saturation: Array
    fluid_density: Array


def make_field(
    seed: int = 0,
    *,
    shape: tuple[int, int] = (48, 64),
    wells: int | Sequence[tuple[float, float]] = 4,
    angles: tuple[float, ...] = (10.0, 22.0, 34.0),
    signal_to_noise: float = 4.0,
    frequency: float = 34.0,
    interval: float = 0.004,
    architecture: Architecture = "channels",
    bed_thickness: float = 0.028,
    beds: Sequence[str] = (),
    cemented: bool = True,
    sand_porosity: float = 0.3,
    shale_porosity: float = 0.24,
    heterogeneity: float = 1.0,
    gas_column: float = 0.0,
    oil_column: float = 0.07,
    oil_api: float | Sequence[float] = 34.0,
    gas_oil_ratio: float | None = None,
    checkshot_error: float = 0.0,
    phase_error: float = 30.0,
) -> Field:
    """Sands in shale, cemented at depth, with hydrocarbons above flat contacts.

    Each stack is exact Zoeppritz reflectivity with its own wavelet, phase and gain, plus noise in the seismic
    band. All thicknesses and errors are two-way times in seconds.

    ``wells`` is their number, or their places as shares of the inlines and crosslines. ``architecture`` is
    ``channels`` that open into lobes, continuous ``sheets``, or irregular ``patches``. ``beds`` adds any of
    ``tuff``, ``marl``, ``limestone`` and ``source_rock``. ``heterogeneity`` scales the variation within each
    facies. The gas column hangs from the crest and the oil column lies below it. Several values of ``oil_api``
    fill equal blocks of crosslines, and lighter oil holds more gas unless ``gas_oil_ratio`` is given.
    ``checkshot_error`` is the spread of a slow drift in each well, and ``phase_error`` the most that a wavelet
    is rotated, in degrees.

    Parameters
    ----------
    seed : int
        Starts the random numbers. The same seed gives the same result.
    shape : tuple[int, int]
        The number of inlines and crosslines.
    wells : int or Sequence[tuple[float, float]]
        How many, or where.
    angles : tuple[float, ...]
        Angles of incidence in degrees, ``[angle]``.
    signal_to_noise : float
        An RMS ratio.
    frequency : float
        In Hz.
    interval : float
        Sample interval, in s.
    architecture : Architecture
        The shape of the sands.
    bed_thickness, gas_column, oil_column, checkshot_error : float
        In two-way s.
    beds : Sequence[str]
        Further rocks.
    cemented : bool
        Whether the deepest sands are cemented.
    sand_porosity, shale_porosity : float
        Fractions.
    heterogeneity : float
        A factor.
    oil_api : float or Sequence[float]
        In degrees API.
    gas_oil_ratio : float, optional
        Litres of gas dissolved in a litre of oil.
    phase_error : float
        In degrees.

    Returns
    -------
    Field
        The data, and the truth.
    """
    for name in set(beds) - geology.BED_LEVELS.keys():
        raise InputError(f"A synthetic field has no bed '{name}'. {suggestion(name, geology.BED_LEVELS)}")
    step = round(interval / _LAYERS.interval)
    if step < 1 or abs(step * _LAYERS.interval - interval) > 1e-9:
        raise InputError(
            "The interval of a synthetic field must be a whole number of milliseconds, in seconds."
        )
    random = np.random.default_rng(seed)
    u, v = np.meshgrid(*(np.linspace(0, 1, n) for n in shape), indexing="ij")
    dome = np.exp(-(((u - 0.5) ** 2 / 0.16 + (v - 0.48) ** 2 / 0.14) ** 1.5))
    top = 1.94 - 0.085 * dome + 0.008 * v + 0.002 * texture(random, shape, (7, 7))
    base = top + 0.2 + 0.03 * (u - 0.5)
    level = (_LAYERS.times - top[..., None]) / (base - top)[..., None]
    facies = geology.lithology(random, u, v, level, bed_thickness / 0.2, architecture)
    if not cemented:
        facies[facies == geology.CEMENTED_SAND] = geology.BRINE_SAND
    for name in beds:
        geology.add_bed(random, facies, level, name, bed_thickness / 0.2)
    below_crest = _LAYERS.times - top.min()
    facies[(facies == geology.BRINE_SAND) & (below_crest < gas_column)] = geology.GAS_SAND
    facies[(facies == geology.BRINE_SAND) & (below_crest < gas_column + oil_column)] = geology.OIL_SAND
    blocks = np.atleast_1d(np.asarray(oil_api, dtype=float))
    api = blocks[(v * len(blocks) * 0.9999).astype(np.intp), None]
    dissolved = np.clip(3.75 * (api - 10), 0, 130) if gas_oil_ratio is None else gas_oil_ratio
    oil = rp.oil(TEMPERATURE, PORE_PRESSURE, api, dissolved, 0.7)
    filling = fill(random, facies, level, (sand_porosity, shale_porosity), oil, heterogeneity)

    inlines, crosslines = 100 + np.arange(shape[0]), 300 + np.arange(shape[1])
    lines = np.meshgrid(inlines, crosslines, indexing="ij")
    transform = np.array([[-8.55, 23.49], [23.49, 8.55], [450_000.0, 6_500_000.0]])
    geometry = Geometry(lines[0].ravel(), lines[1].ravel(), transform)
    axis = TimeAxis(_LAYERS.start, interval, len(_LAYERS.times[::step]))
    stacks = {
        angle: ArrayVolume(traces, axis, geometry, f"stack_{angle:g}")
        for angle, traces in zip(
            angles,
            _record(random, filling.rock, axis, angles, frequency, signal_to_noise, phase_error),
            strict=True,
        )
    }
    drilled = []
    for number, site in enumerate(_sites(wells), 1):
        i, j = (round(share * (n - 1)) for share, n in zip(site, shape, strict=True))
        logs, table = _log(random, f"W{number}", filling, facies, (i, j), checkshot_error)
        drilled.append(Well(logs.name, logs, table, lines=(int(inlines[i]), int(crosslines[j]))))
    rock = filling.rock
    return Field(
        stacks,
        tuple(drilled),
        (Horizon("top", inlines, crosslines, top), Horizon("base", inlines, crosslines, base)),
        {code: name for code, name in geology.FACIES.items() if (facies == code).any()},
        facies[..., ::step],
        rp.Rock(rock.vp[..., ::step], rock.vs[..., ::step], rock.density[..., ::step]),
        *(
            x[..., ::step]
            for x in (filling.porosity, filling.clay, filling.saturation, filling.fluid_density)
        ),
    )


def _sites(wells: int | Sequence[tuple[float, float]]) -> Sequence[tuple[float, float]]:
    if not isinstance(wells, int):
        return wells
    # Steps of the plastic number's powers spread any number of further wells evenly.
    more = [(0.05 + 0.9 * (0.75488 * k % 1), 0.05 + 0.9 * (0.56984 * k % 1)) for k in range(1, wells)]
    return [*_WELL_SITES, *more][:wells]


def _record(
    random: np.random.Generator,
    rock: rp.Rock,
    axis: TimeAxis,
    angles: tuple[float, ...],
    frequency: float,
    signal_to_noise: float,
    phase_error: float,
) -> list[Array]:
    rows = zip(rock.vp, rock.vs, rock.density, strict=True)
    series = np.array([reflectivity(rp.Rock(*row), _LAYERS, angles, axis) for row in rows])
    stacks = []
    for k, angle in enumerate(angles):
        wavelet = rotate_phase(
            ricker(frequency * (1 - 0.007 * angle), axis.interval), random.uniform(-phase_error, phase_error)
        )
        signal = convolve(series[:, :, k], wavelet, axis.interval)
        noise = convolve(
            texture(random, signal.shape, (0.6, 0.6, 0)),
            ricker(1.2 * frequency, axis.interval),
            axis.interval,
        )
        traces = signal + noise * signal.std() / noise.std() / signal_to_noise
        stacks.append(traces * random.uniform(6e3, 12e3))
    return stacks


def _log(
    random: np.random.Generator, name: str, filling: Filling, facies: Array, at: tuple[int, int], drift: float
) -> tuple[Logs, TimeDepth]:
    rock = filling.rock
    bases = _TOP_DEPTH + np.cumsum(rock.vp[at]) * _LAYERS.interval / 2
    depth = np.arange(_TOP_DEPTH, bases[-1], 0.25)
    layer = np.searchsorted(bases, depth)

    def measured(values: Array, error: float) -> Array:
        return values[layer] * (1 + error * texture(random, depth.shape, (1.5,)))

    curves = {
        "vp": Curve(measured(rock.vp[at], 0.008), "m/s"),
        "vs": Curve(measured(rock.vs[at], 0.015), "m/s"),
        "density": Curve(measured(rock.density[at], 0.005), "kg/m3"),
        "gamma_ray": Curve(measured(25 + 120 * filling.clay[at], 0.04), "gAPI"),
        "porosity": Curve(measured(filling.porosity[at], 0.02), "v/v"),
        "clay": Curve(np.minimum(measured(filling.clay[at], 0.03), 1), "v/v"),
        "saturation": Curve(filling.saturation[at][layer], "v/v"),
        "FACIES": Curve(facies[at][layer].astype(float)),
    }
    times = _LAYERS.times[::20] + _LAYERS.interval / 2
    return Logs(name, depth, curves), TimeDepth(
        bases[::20], times + drift * texture(random, times.shape, (5,))
    )
