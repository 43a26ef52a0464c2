"""A turbidite field under an anticline, with its seismic and its wells."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.data.horizon import Horizon
from lithoscope.data.volume import ArrayVolume
from lithoscope.data.well import Well
from lithoscope.errors import InputError, suggestion
from lithoscope.records import record
from lithoscope.synthetic import geology
from lithoscope.synthetic.drilling import log_well, spoiled, well_traces
from lithoscope.synthetic.flaws import Flaws
from lithoscope.synthetic.geology import LAYERS, Architecture, texture
from lithoscope.synthetic.recording import record_stacks, seismic_velocity
from lithoscope.synthetic.rocks import PORE_PRESSURE, TEMPERATURE, fill, with_trends

_FLAWLESS = Flaws()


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
    velocity : ArrayVolume
        Interval velocities in m/s, as smooth and as biased as those from processing.
    beyond_fault : ndarray
        True in the block that no well drilled, ``[inline, crossline]``.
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
    velocity: ArrayVolume | None = None
    beyond_fault: Array | None = None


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
    flaws: Flaws = _FLAWLESS,
) -> Field:
    """Make a synthetic field: sands in shale, cemented at depth, with hydrocarbons above flat contacts.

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
        The random seed. The same seed gives the same result.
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
    flaws : Flaws
        What is wrong with the logs and the stacks, and what makes the wells untypical. The same seed gives the
        same sands with and without them.

    Returns
    -------
    Field
        The data, and the truth.
    """
    for name in set(beds) - geology.BED_LEVELS.keys():
        raise InputError(f"A synthetic field has no bed '{name}'. {suggestion(name, geology.BED_LEVELS)}")
    step = round(interval / LAYERS.interval)
    if step < 1 or abs(step * LAYERS.interval - interval) > 1e-9:
        raise InputError(
            "The interval of a synthetic field must be a whole number of milliseconds, in seconds."
        )
    random = np.random.default_rng(seed)
    earth, recording, logging = (np.random.default_rng([seed, k]) for k in (1, 2, 3))
    u, v = np.meshgrid(*(np.linspace(0, 1, n) for n in shape), indexing="ij")
    dome = np.exp(-(((u - 0.5) ** 2 / 0.16 + (v - 0.48) ** 2 / 0.14) ** 1.5))
    top = 1.94 - 0.085 * dome + 0.008 * v + 0.002 * texture(random, shape, (7, 7))
    beyond = (v > earth.uniform(0.56, 0.64) + earth.uniform(-0.3, 0.3) * (u - 0.5)) & bool(flaws.fault_throw)
    top = top + flaws.fault_throw * beyond
    base = top + 0.2 + 0.03 * (u - 0.5)
    level = (LAYERS.times - top[..., None]) / (base - top)[..., None]
    facies = geology.lithology(random, u, v, level, bed_thickness / 0.2, architecture)
    if not cemented:
        facies[facies == geology.CEMENTED_SAND] = geology.BRINE_SAND
    for name in beds:
        geology.add_bed(random, facies, level, name, bed_thickness / 0.2)
    crest = np.where(
        beyond, top[beyond].min(initial=np.inf) if flaws.charged_block else -np.inf, top[~beyond].min()
    )
    below_crest = LAYERS.times - crest[..., None]
    facies[(facies == geology.BRINE_SAND) & (below_crest < gas_column)] = geology.GAS_SAND
    facies[(facies == geology.BRINE_SAND) & (below_crest < gas_column + oil_column)] = geology.OIL_SAND
    blocks = np.atleast_1d(np.asarray(oil_api, dtype=float))
    api = blocks[(v * len(blocks) * 0.9999).astype(np.intp), None]
    dissolved = np.clip(3.75 * (api - 10), 0, 130) if gas_oil_ratio is None else gas_oil_ratio
    oil = rp.oil(TEMPERATURE, PORE_PRESSURE, api, dissolved, 0.7, compressed=False)
    filling = fill(random, facies, level, (sand_porosity, shale_porosity), oil, heterogeneity)
    if flaws.layering or flaws.velocity_trend:
        filling = with_trends(earth, filling, level, flaws.layering, flaws.velocity_trend)

    inlines, crosslines = 100 + np.arange(shape[0]), 300 + np.arange(shape[1])
    transform = np.array([[-8.55, 23.49], [23.49, 8.55], [450_000.0, 6_500_000.0]])
    geometry = Geometry.grid(inlines, crosslines, transform)
    axis = TimeAxis(LAYERS.start, interval, len(LAYERS.times[::step]))
    recorded = record_stacks(
        random, filling.rock, axis, angles, frequency, signal_to_noise, phase_error, flaws, recording
    )
    stacks = {
        angle: ArrayVolume(traces, axis, geometry, f"stack_{angle:g}")
        for angle, traces in zip(angles, recorded, strict=True)
    }
    pay = np.isin(facies, (geology.OIL_SAND, geology.GAS_SAND)).sum(axis=-1)
    clear = ~ndimage.binary_dilation(beyond, iterations=2)
    places, drilled = well_traces(wells, pay, clear, flaws.best_spots), []
    shearless = logging.permutation(len(places))[: min(round(flaws.missing_shear * len(places)), len(places))]
    for number, (i, j) in enumerate(places):
        logs, table = log_well(random, f"W{number + 1}", filling, facies, (i, j), checkshot_error)
        well = Well(logs.name, logs, table, lines=(int(inlines[i]), int(crosslines[j])))
        drilled.append(spoiled(logging, well, flaws, number not in shearless))
    rock = filling.rock
    return Field(
        stacks,
        tuple(drilled),
        (Horizon("top", inlines, crosslines, top), Horizon("base", inlines, crosslines, base)),
        {code: name for code, name in geology.FACIES.items() if (facies == code).any()},
        facies[..., ::step],
        rp.Rock(rock.vp[..., ::step], rock.vs[..., ::step], rock.density[..., ::step]),
        filling.porosity[..., ::step],
        filling.clay[..., ::step],
        filling.saturation[..., ::step],
        filling.fluid_density[..., ::step],
        ArrayVolume(seismic_velocity(recording, rock.vp, step), axis, geometry, "interval_velocity", "m/s"),
        beyond,
    )
