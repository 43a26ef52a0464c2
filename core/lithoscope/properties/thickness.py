"""Net thickness and its uncertainty, from the probability of a facies at each sample."""

from dataclasses import fields
from functools import lru_cache

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.compiled import kernel
from lithoscope.compiled.parallel import mapped
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.plausibility import TIME, VELOCITY, units
from lithoscope.data.volume import Volume, read_window
from lithoscope.data.windows import cut, widened, window_of
from lithoscope.errors import InputError
from lithoscope.properties.correlation import ErrorCorrelation
from lithoscope.properties.zone import EVERYWHERE, Zone
from lithoscope.records import record

_TYPICAL = ErrorCorrelation()
_DRAWS = 1000
_LOWEST_RANK = np.float32(0.5 / _DRAWS)
_BLOCK_SAMPLES = 250_000


@record
class NetThickness:
    """Thicknesses in m, one for each trace. P90 is the low case and P10 the high, as for reserves.

    Attributes
    ----------
    mean : ndarray
        The expected thickness.
    p90, p50, p10 : ndarray
        There is a 90%, 50% and 10% chance of at least so much.
    chance : ndarray
        The chance that the thickness reaches the cut-off.
    gross : ndarray
        The whole interval at the same velocity.
    """

    mean: Array
    p90: Array
    p50: Array
    p10: Array
    chance: Array
    gross: Array

    @property
    def notes(self) -> list[str]:
        """What the user should know."""
        blank = int(np.isnan(self.mean).sum())
        cause = "a horizon has a hole, or part of the interval is undefined or beyond the traces"
        return (
            [f"Thickness is undefined at {blank:,} of {self.mean.size:,} traces, where {cause}."]
            if blank
            else []
        )


@units(velocity=VELOCITY, top=TIME, base=TIME)
def net_thickness(
    probability: ArrayLike,
    axis: TimeAxis,
    *,
    velocity: float,
    top: ArrayLike | None = None,
    base: ArrayLike | None = None,
    cutoff: float = 10.0,
    correlation: ErrorCorrelation = _TYPICAL,
    seed: int = 0,
    charge: ArrayLike = 1.0,
) -> NetThickness:
    """The thickness of a facies between two times, from its probabilities ``[..., sample]``.

    ``velocity`` is that of the facies in m/s, and ``cutoff`` is in metres. The mean is the sum of probability ×
    thickness. The quantiles come from 1,000 columns drawn with the ``correlation``: independent samples would
    cancel each other's errors, and give far too narrow a range. Every trace uses the same draws, so the maps
    have no sampling noise. A trace is NaN if any of its interval is undefined or beyond its ends.

    Parameters
    ----------
    probability : array_like
        ``[..., sample]``, from 0 to 1.
    axis : TimeAxis
        The two-way times of the samples.
    velocity : float
        Of the facies, in m/s.
    top, base : array_like, optional
        Two-way times in s, for each trace or for all.
    cutoff : float
        The thickness whose chance is wanted, in m.
    correlation : ErrorCorrelation
        The vertical correlation of the errors.
    seed : int
        The random seed. The same seed gives the same result.
    charge : array_like
        The chance that a trace holds any of the facies, for each or for all. The probabilities include it.

    Returns
    -------
    NetThickness
        In m, for each trace.
    """
    check_velocity(velocity)
    chances = np.asarray(probability, dtype=np.float32)
    if chances.shape[-1:] != (axis.count,) or np.any((chances < -1e-3) | (chances > 1.001)):
        raise InputError(f"Probabilities must lie from 0 to 1, with {axis.count} samples in each trace.")
    first, last = axis.start - axis.interval / 2, axis.end + axis.interval / 2
    upper, lower = (
        np.broadcast_to(end if time is None else time, chances.shape[:-1]).ravel()
        for time, end in ((top, first), (base, last))
    )
    metres = sample_shares(axis, upper, np.maximum(lower, upper)) * velocity * axis.interval / 2
    inside = np.where(metres > 0, chances.reshape(-1, axis.count), np.float32(0))
    charged = np.broadcast_to(charge, chances.shape[:-1]).ravel()
    inside = if_charged(inside, charged[:, None])
    mean = (inside * metres).sum(axis=-1) * charged
    known = np.isfinite(mean) & (upper > first - 1e-6) & (lower < last + 1e-6)

    levels = _ranks(correlation, -(-axis.count // 256) * 256, axis.interval, seed)
    drawn, empty, enough = _draw(inside, metres.astype(np.float32), levels, np.float32(cutoff))
    ranks = np.rint(_DRAWS * (1 - np.array([[0.9], [0.5], [0.1]]) / np.maximum(charged, 1e-3))).astype(
        np.intp
    )
    # Most traces of a survey have none of the facies even at P10, and their draws need no sorting.
    quantiles, some = np.zeros(ranks.shape, np.float32), np.flatnonzero(ranks[-1] >= empty)
    ordered, ranks = drawn[some], ranks[:, some]
    ordered.sort(axis=-1)
    quantiles[:, some] = np.where(ranks < 0, 0, ordered[np.arange(len(some)), np.maximum(ranks, 0)])
    maps = mean, *quantiles, enough / _DRAWS * charged, metres.sum(axis=-1)
    return NetThickness(*(np.where(known, each, np.nan).reshape(chances.shape[:-1]) for each in maps))


@units(velocity=VELOCITY)
def thickness_maps(
    probability: Volume,
    *,
    velocity: float,
    zone: Zone = EVERYWHERE,
    cutoff: float = 10.0,
    correlation: ErrorCorrelation = _TYPICAL,
    seed: int = 0,
    charge: ArrayLike = 1.0,
) -> NetThickness:
    """``net_thickness`` of every trace of a volume within a zone, in the volume's order.

    Parameters
    ----------
    probability : Volume
        Of the facies, from 0 to 1.
    velocity : float
        Of the facies, in m/s.
    zone : Zone
        The interval to work in.
    cutoff : float
        The thickness whose chance is wanted, in m.
    correlation : ErrorCorrelation
        The vertical correlation of the errors.
    seed : int
        The random seed. The same seed gives the same result.
    charge : array_like
        The chance that a trace holds any of the facies, for each or for all. The probabilities include it.

    Returns
    -------
    NetThickness
        In m, ``[trace]``.
    """
    geometry, axis = probability.geometry, probability.axis
    maps = {field.name: np.empty(len(geometry), dtype=np.float32) for field in fields(NetThickness)}
    size = max(1, _BLOCK_SAMPLES // max(axis.count, _DRAWS // 2))

    def fill(start: int) -> None:
        rows = np.arange(start, min(start + size, len(geometry)))
        upper, lower = zone.limits(axis, geometry.inline[rows], geometry.crossline[rows])
        window = window_between(axis, upper, lower)
        block = net_thickness(
            read_window(probability, rows, window),
            cut(axis, window),
            velocity=velocity,
            top=upper,
            base=lower,
            cutoff=cutoff,
            correlation=correlation,
            seed=seed,
            charge=np.broadcast_to(charge, len(geometry))[rows],
        )
        for name, values in maps.items():
            values[rows] = getattr(block, name)

    list(mapped(fill, range(0, len(geometry), size)))
    if not (maps["gross"] > 0).any():
        raise InputError(
            f"No trace of {probability.name} ({axis}) has probabilities all the way from the top to the base. "
            "Check that it holds values from 0 to 1, that the top lies above the base, and that its times hold both."
        )
    return NetThickness(**maps)


def window_between(axis: TimeAxis, top: Array, base: Array) -> slice:
    """The samples that reach between any of these times, and at least one."""
    if np.isnan(top + base).all():
        return slice(0, 1)
    return widened(window_of(axis, np.nanmin(top), np.nanmax(base)), 1, axis.count)


def if_charged(probability: Array, charge: Array) -> Array:
    """The probability of pay if its compartment is charged, from that which allows for the chance of ``charge``."""
    return np.minimum(probability / np.maximum(charge, 1e-6).astype(probability.dtype), 1)


def check_velocity(velocity: float) -> None:
    if not 1000 <= velocity <= 8000:
        raise InputError(f"The interval velocity must be from 1,000 to 8,000 m/s, not {velocity:g}.")


def sample_shares(axis: TimeAxis, top: ArrayLike, base: ArrayLike) -> Array:
    """How much of each sample ``[..., sample]`` lies between two times."""
    edges = axis.start + axis.interval * (np.arange(axis.count + 1) - 0.5)
    inside = np.diff(np.clip(edges, np.asarray(top)[..., None], np.asarray(base)[..., None])) / axis.interval
    return np.where(inside < 1e-6, 0.0, inside)


@lru_cache(maxsize=2)
def _ranks(correlation: ErrorCorrelation, samples: int, interval: float, seed: int) -> Array:
    return correlation.ranks(samples, interval, _DRAWS, seed)


@kernel
def _draw(chances: Array, metres: Array, ranks: Array, cutoff: np.float32) -> tuple[Array, Array, Array]:
    """Thicknesses ``[trace, draw]``, and how many of each trace's are zero and how many reach the cut-off.

    Ranks count from each trace's top, so a cropped volume gives the same.
    """
    drawn = np.zeros((len(chances), ranks.shape[1]), dtype=np.float32)
    empty, enough = np.empty(len(chances), np.int32), np.empty(len(chances), np.int32)
    for trace in range(len(chances)):
        column, row = drawn[trace], 0
        for sample in range(chances.shape[1]):
            chance, thickness = chances[trace, sample], metres[trace, sample]
            if thickness > 0:
                levels = ranks[row]
                if chance > _LOWEST_RANK:
                    for draw in range(len(column)):
                        column[draw] += thickness if levels[draw] < chance else np.float32(0)
                row += 1
        none = thick = np.int32(0)
        for draw in range(len(column)):
            none, thick = np.int32(none + (column[draw] == 0)), np.int32(thick + (column[draw] >= cutoff))
        empty[trace], enough[trace] = none, thick
    return drawn, empty, enough
