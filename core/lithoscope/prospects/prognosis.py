"""What a planned well should find: its tops, its facies and its pay, with their ranges."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import ndtr, ndtri

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.properties.probability import SummedProbability
from lithoscope.properties.thickness import NetThickness, if_charged, thickness_maps
from lithoscope.properties.zone import Zone
from lithoscope.prospects.depth import DepthModel
from lithoscope.prospects.depth_fitting import Z80
from lithoscope.prospects.fill import Fill
from lithoscope.prospects.track import Track
from lithoscope.prospects.uncertainty import Range, VolumeErrors, unbiased_factor
from lithoscope.records import Plottable, record

_DEPTH_CASES, _DRAWS = 25, 2000
_STEP, _MOST_STATIONS = 1.0, 4000
_MARGIN = 0.03
"""Seconds above and below the interval for which facies are given too."""


@dataclass(frozen=True)
class Top:
    """The prognosed depth of a horizon or of first pay, with its 80% range.

    Attributes
    ----------
    name : str
        That of the horizon, or ``first pay``.
    md, tvdss : tuple[float, float, float]
        The shallow case, the median and the deep case, if it is met, in m.
    chance : float
        That the well meets it.
    """

    name: str
    md: tuple[float, float, float]
    tvdss: tuple[float, float, float]
    chance: float


@dataclass(frozen=True)
class Interval:
    """An interval of a planned well in which one facies is the most likely, at the median depth conversion.

    Attributes
    ----------
    facies : str
        Its name.
    md, tvdss : tuple[float, float]
        Its top and base, in m.
    probability : float
        The mean probability of that facies.
    margin : float
        Half the 80% range of its vertical depths, in m.
    """

    facies: str
    md: tuple[float, float]
    tvdss: tuple[float, float]
    probability: float
    margin: float


@record
class Prognosis(Plottable):
    """What a planned well should find. ``plot`` draws its facies in depth, and the chance of each length of pay.

    Attributes
    ----------
    track : Track
        Stations through the interval.
    times : ndarray
        The expected two-way time of each, in s.
    names : tuple[str, ...]
        Of the facies.
    probabilities : ndarray
        ``[station, facies]``, allowing for the error in depth. NaN where the seismic gives none.
    tops : tuple[Top, ...]
        From the top down.
    intervals : tuple[Interval, ...]
        The likeliest facies.
    pay, vertical_pay : Range
        Net pay in m, along the hole and measured vertically.
    pay_draws : ndarray
        Equally likely lengths of pay along the hole, in m.
    notes : tuple[str, ...]
        What the user should know.
    """

    track: Track
    times: Array
    names: tuple[str, ...]
    probabilities: Array
    tops: tuple[Top, ...]
    intervals: tuple[Interval, ...]
    pay: Range
    vertical_pay: Range
    pay_draws: Array
    notes: tuple[str, ...] = ()

    def chance_of(self, metres: float) -> float:
        """The chance of at least so much pay along the hole.

        Parameters
        ----------
        metres : float
            In m.

        Returns
        -------
        float
            From 0 to 1.
        """
        return float(np.mean(self.pay_draws >= metres))


@record
class PrognosisModel:
    """All that a prognosis needs besides the probabilities. A study saves it as ``models/prognosis.json``.

    Attributes
    ----------
    depth : DepthModel
        From time to depth.
    names : tuple[str, ...]
        Of all the facies.
    pay : tuple[int, ...]
        The places in ``names`` of those that count as pay.
    zone : Zone
        The interval in which pay counts.
    fill : Fill
        The compartments and their chances of charge.
    errors : VolumeErrors
        How the errors are correlated.
    velocity : float
        Of the pay, in m/s, for its maps.
    wells : ndarray
        Inline and crossline of the existing wells, ``[well, 2]``.
    validation : str
        Its blind-well results, in words.
    """

    KIND: ClassVar[str] = "prognosis"
    VERSION: ClassVar[int] = 1

    depth: DepthModel
    names: tuple[str, ...]
    pay: tuple[int, ...]
    zone: Zone
    fill: Fill
    errors: VolumeErrors
    velocity: float
    wells: Array
    validation: str = ""

    def __post_init__(self) -> None:
        if not self.pay or not set(self.pay) <= set(range(len(self.names))):
            raise InputError("A prognosis needs a facies that counts as pay. State one's fluid in [facies].")

    def along(self, track: Track, probabilities: Sequence[Volume], *, seed: int = 0) -> Prognosis:
        """The prognosis of a planned well.

        It takes 2,000 Monte Carlo draws. In each, the depth conversion has a different error, each
        compartment is charged or dry, and the facies are drawn with errors that persist along the hole.

        Parameters
        ----------
        track : Track
            Its path.
        probabilities : sequence of Volume
            Of each of ``names``, in two-way time.
        seed : int
            The random seed. The same seed gives the same result.

        Returns
        -------
        Prognosis
            Tops, facies and pay.
        """
        if len(probabilities) != len(self.names):
            raise InputError(f"Give one volume of probability for each of {', '.join(self.names)}.")
        geometry, axis = probabilities[0].geometry, probabilities[0].axis
        whole = track.at(np.append(np.arange(track.md[0], track.md[-1], 5 * _STEP), track.md[-1]))
        whole_times = self._times(whole)
        upper, lower = self._limits(whole, probabilities[0])
        near = ((whole_times > upper - _MARGIN) & (whole_times < lower + _MARGIN)).any(axis=0)
        if near.sum() < 2:
            raise InputError(
                f"The planned well ends at {track.tvdss[-1]:.0f} m below sea level, and does not reach the "
                "interval. Check its depths and its datum."
            )
        first, last = whole.md[near][[0, -1]]
        part = track.at(np.linspace(first, last, min(round((last - first) / _STEP), _MOST_STATIONS) + 1))
        times, rows = self._times(part), geometry.nearest_rows(part.inline, part.crossline)
        if (rows < 0).all():
            raise InputError(
                f"The planned well, at inline {part.inline.mean():.0f} and crossline {part.crossline.mean():.0f}, "
                f"is outside the seismic ({geometry})."
            )

        sample = np.rint((times - axis.start) / axis.interval).astype(np.intp)
        distinct, trace = np.unique(rows, return_inverse=True)
        traces = np.stack([volume.read(distinct) for volume in probabilities], axis=-1)
        chances = traces[trace, np.clip(sample, 0, axis.count - 1)]
        defined = (sample >= 0) & (sample < axis.count) & (np.abs(chances.sum(axis=-1) - 1) < 0.5)
        chances = np.where(defined[..., None], chances, 0)
        upper, lower = self._limits(part, probabilities[0])
        inside, middle = (times >= upper) & (times < lower), _DEPTH_CASES // 2
        hit = self._drilled(part, times[middle], chances[..., self.pay].sum(axis=-1) * inside, geometry, seed)
        factor = self._thickness_factor(part, seed)
        along, down = (factor * (np.abs(np.gradient(each)) @ hit) for each in (part.md, part.tvdss))

        tops = [
            _top(horizon.name, whole, whole_times - horizon.at(whole.inline, whole.crossline))
            for horizon in self.depth.structure.horizons
        ]
        tops.append(_top("first pay", part, hit.T - 0.5))
        std = self.depth.std(part.inline, part.crossline, times[middle])
        seen = defined.sum(axis=0)[:, None]
        return Prognosis(
            part,
            times[middle],
            self.names,
            chances.sum(axis=0) / np.where(seen > middle, seen, np.nan),
            tuple(sorted((top for top in tops if top), key=lambda top: top.md[1])),
            _intervals(part, chances[middle], std, self.names),
            Range.of(along),
            Range.of(down),
            along,
            _notes(inside[middle], defined[middle], part.md[-1] == track.md[-1]),
        )

    def pay_maps(self, probabilities: Sequence[Volume], *, cutoff: float = 10.0) -> NetThickness:
        """The net pay of a vertical well at every trace, for ``best_locations``.

        Parameters
        ----------
        probabilities : sequence of Volume
            Of each of ``names``, in two-way time.
        cutoff : float
            The thickness whose chance is wanted, in m.

        Returns
        -------
        NetThickness
            In m, ``[trace]``.
        """
        others = [volume for k, volume in enumerate(probabilities) if k not in self.pay]
        pay = SummedProbability([probabilities[k] for k in self.pay], others)
        return thickness_maps(
            pay,
            velocity=self.velocity,
            zone=self.zone,
            cutoff=cutoff,
            correlation=self.errors.vertical,
            charge=self.fill.charge_at(pay.geometry.inline, pay.geometry.crossline),
        )

    def _limits(self, track: Track, like: Volume) -> tuple[Array, Array]:
        return self.zone.limits(like.axis, track.inline, track.crossline)

    def _times(self, track: Track) -> Array:
        """The two-way times ``[case, station]`` under equally likely errors of depth, shallow case first."""
        where = track.inline, track.crossline
        std = self.depth.std(*where, self.depth.time(*where, track.tvdss))
        errors = ndtri((np.arange(_DEPTH_CASES) + 0.5) / _DEPTH_CASES)
        depths = track.tvdss[:, None] - std[:, None] * errors
        return self.depth.time(track.inline[:, None], track.crossline[:, None], depths).T

    def _thickness_factor(self, track: Track, seed: int) -> Array:
        """The error ``[draw]`` that the velocity and the shared bias give to every thickness."""
        drilled = self.fill.drilled[self.fill.compartments.at(track.inline, track.crossline)].all()
        parts = self.depth.errors[2], self.errors.scale, 0 if drilled else self.errors.undrilled_scale
        normal = np.random.default_rng([seed, 1]).standard_normal(_DRAWS)
        return unbiased_factor(float(np.linalg.norm(parts)), normal)

    def _drilled(self, track: Track, times: Array, pay: Array, geometry: Geometry, seed: int) -> Array:
        """Whether each ``[station, draw]`` is pay, from its probability ``[case, station]``."""
        random, vertical = np.random.default_rng(seed), self.errors.vertical
        number = self.fill.compartments.at(track.inline, track.crossline)
        charge = self.fill.charge
        levels = np.tile((np.arange(_DRAWS) + 0.5) / _DRAWS, (len(charge), 1))
        charged = random.permuted(levels, axis=1) < charge[:, None]
        pay = if_charged(pay, charge[number])[np.arange(_DRAWS) % _DEPTH_CASES].T

        steps = np.diff([track.inline, track.crossline], prepend=[track.inline[:1], track.crossline[:1]])
        sideways = np.hypot(*steps * np.array(geometry.line_spacing)[:, None]) / max(self.errors.range, 1e-9)
        downwards = np.abs(np.diff(times, prepend=times[0])) / max(vertical.length, 1e-9)
        # Down a vertical well this is the maps' model. Along a horizontal one, only the survey's bias lasts.
        lasting = min(self.errors.bias, vertical.shared)
        weights = np.sqrt([lasting, vertical.shared - lasting, 1 - vertical.shared])
        keeps = np.exp(-np.column_stack([0 * sideways, sideways, sideways + downwards]))
        hidden, hit = random.standard_normal((3, _DRAWS)), np.empty(pay.shape, dtype=bool)
        for k, keep in enumerate(keeps[..., None]):
            hidden = keep * hidden + np.sqrt(1 - keep**2) * random.standard_normal(hidden.shape)
            hit[k] = (ndtr(weights @ hidden) < pay[k]) & charged[number[k]]
        return hit


def _top(name: str, track: Track, beyond: Array) -> Top | None:
    """Where ``beyond`` ``[case, station]`` first turns positive."""
    met = beyond[(beyond > 0).any(axis=1)]
    if not len(met):
        return None
    after = np.maximum((met > 0).argmax(axis=1), 1)
    before, past = met[np.arange(len(met)), after - 1], met[np.arange(len(met)), after]
    station = after - np.clip(past / np.maximum(past - before, 1e-12), 0, 1)
    md, tvdss = (
        np.percentile(np.interp(station, np.arange(len(each)), each), [10, 50, 90], method="hazen").tolist()
        for each in (track.md, track.tvdss)
    )
    return Top(name, (md[0], md[1], md[2]), (tvdss[0], tvdss[1], tvdss[2]), len(met) / len(beyond))


def _intervals(track: Track, chances: Array, std: Array, names: Sequence[str]) -> tuple[Interval, ...]:
    likeliest = np.where(chances.any(axis=1), chances.argmax(axis=1), -1)
    edges = np.flatnonzero(np.diff(likeliest, prepend=-2, append=-2))
    md, tvdss = (
        np.interp(edges - 0.5, np.arange(len(std)), each).tolist() for each in (track.md, track.tvdss)
    )
    return tuple(
        Interval(
            names[k],
            (md[n], md[n + 1]),
            (tvdss[n], tvdss[n + 1]),
            float(chances[edges[n] : edges[n + 1], k].mean()),
            float(Z80 * std[edges[n] : edges[n + 1]].mean()),
        )
        for n, k in enumerate(likeliest[edges[:-1]])
        if k >= 0
    )


def _notes(inside: Array, defined: Array, ends_here: bool) -> tuple[str, ...]:
    notes = []
    if blank := (inside & ~defined).sum() / max(inside.sum(), 1):
        notes.append(
            f"The seismic gives no facies along {blank:.0%} of the well's path through the interval."
        )
    if ends_here and inside[-1]:
        notes.append("The well ends within the interval, so any pay below it is not counted.")
    return tuple(notes)
