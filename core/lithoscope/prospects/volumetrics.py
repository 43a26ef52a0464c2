"""Rock volume, pore volume and hydrocarbons in place, with their ranges, from a volume of probability."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from lithoscope.arrays import Array
from lithoscope.compiled.parallel import mapped
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.outlines import Outline
from lithoscope.data.volume import Volume, read_window
from lithoscope.data.windows import cut
from lithoscope.errors import InputError
from lithoscope.properties.bodies import ConnectedBodies, area_of_bins
from lithoscope.properties.thickness import if_charged, sample_shares, window_between
from lithoscope.properties.zone import EVERYWHERE, Zone
from lithoscope.prospects.fill import Fill
from lithoscope.prospects.tally import Tally
from lithoscope.prospects.uncertainty import (
    Range,
    ReservoirProperties,
    VolumeErrors,
    fraction,
    positive,
    unbiased_factor,
)
from lithoscope.records import Plottable, record

SOURCES = (
    "charge",
    "contact",
    "shared bias",
    "local errors",
    "velocity",
    "porosity",
    "water saturation",
    "formation volume factor",
)
_DRAWS = 4000
_BLOCK_SAMPLES, _SAMPLED_TRACES = 250_000, 4000
_SHIFTS = np.linspace(-4, 4, 65)
_LEAST_ABOVE_CONTACT = 0.05


@dataclass(frozen=True)
class Volumes:
    """The volumes of one area, in m³. They allow for the chance that a compartment is dry.

    Attributes
    ----------
    gross_rock : Range
        All rock of the interval above the contact, or in the whole interval where no contact is known.
    net_rock : Range
        The rock of the facies.
    pore, hydrocarbon_pore : Range, optional
        Its pores, and those that hold hydrocarbon, in the reservoir.
    in_place : Range, optional
        That hydrocarbon at standard conditions.
    charge : float
        The chance that any compartment that the area touches is charged.
    net_rock_if_charged : Range
        The net rock if all those compartments are: the unrisked volume.
    tornado : dict[str, tuple[float, float]]
        For each source of error, the P90 and P10 that it alone gives to the last of the volumes that is
        known. The widest comes first.
    """

    gross_rock: Range
    net_rock: Range
    pore: Range | None
    hydrocarbon_pore: Range | None
    in_place: Range | None
    charge: float
    net_rock_if_charged: Range
    tornado: dict[str, tuple[float, float]]

    @property
    def last(self) -> tuple[str, Range]:
        """The name and the range of the volume that the tornado is of."""
        names = ("in_place", "hydrocarbon_pore", "pore", "net_rock")
        return next((name, getattr(self, name)) for name in names if getattr(self, name))


@record
class Volumetrics(Plottable):
    """The volumes of a survey and of its parts. ``plot`` draws their ranges and the tornado.

    Attributes
    ----------
    survey : Volumes
        Of all of it.
    compartments, polygons : dict[str, Volumes]
        By name.
    bodies : dict[int, Volumes]
        By number. Each counts only the samples of the body.
    undefined : float
        The share of the interval that has no probability, or lies beyond the traces. It counts as no rock.
    outside : float
        The share of the expected net rock that lies above or below the interval, and is not counted.
    """

    survey: Volumes
    compartments: dict[str, Volumes]
    polygons: dict[str, Volumes]
    bodies: dict[int, Volumes]
    undefined: float
    outside: float


def volumetrics(
    probability: Volume,
    reservoir: ReservoirProperties,
    *,
    zone: Zone = EVERYWHERE,
    fill: Fill | None = None,
    polygons: Sequence[Outline] = (),
    bodies: ConnectedBodies | None = None,
    errors: VolumeErrors | None = None,
    bin_area: float | None = None,
    seed: int = 0,
) -> Volumetrics:
    """P90, P50 and P10 of the volumes of a survey, of each compartment, of polygons and of bodies.

    The expected net rock is the sum of probability × volume. Its range comes from 4,000 draws of each
    compartment's charge and contact, of the errors that traces share, and of the reservoir's properties. Local
    errors enter by their mean correlation over the area, so they count for much in a small body and average
    out over a field. The volume is read once, a block at a time.

    Parameters
    ----------
    probability : Volume
        Of the facies, from 0 to 1.
    reservoir : ReservoirProperties
        Velocity, porosity and saturation, with their errors.
    zone : Zone
        The interval to work in.
    fill : Fill, optional
        The compartments, with the chance of charge and the contact of each.
    polygons : sequence of Outline
        Further areas. Those of one name are one area.
    bodies : ConnectedBodies, optional
        Of the same probability.
    errors : VolumeErrors, optional
        How the errors are correlated.
    bin_area : float, optional
        The area of one trace in m², for a volume with no coordinates.
    seed : int
        The random seed. The same seed gives the same result.

    Returns
    -------
    Volumetrics
        In m³.
    """
    geometry, axis = probability.geometry, probability.axis
    fill, errors = fill or Fill.certain(), errors or VolumeErrors()
    area = bin_area or area_of_bins(geometry)
    if not area > 0:
        raise InputError(
            f"The coordinates of {probability.name} do not give the area of a bin, which volumes need. Give bin_area."
        )
    tallies, undefined, outside = _tallied(probability, zone, fill, polygons, bodies, errors)
    side, (rise, run) = area**0.5, geometry.steps
    spacing = geometry.line_spacing if area_of_bins(geometry) else (side / rise, side / run)
    draws = _Draws(seed, len(fill.compartments))

    def volumes(kind: str, name: Any, only: int | None = None) -> Volumes:
        parts = [
            _Part(tally, k, fill, errors, tally.mean_correlation(geometry, spacing, errors.range), axis.times)
            for k, tally in sorted(tallies[kind, name].items())
            if only in (None, k)
        ]
        return _volumes(parts, draws, reservoir, area * axis.interval / 2)

    return Volumetrics(
        volumes("survey", ""),
        {name: volumes("survey", "", k) for k, name in enumerate(fill.compartments.names)},
        {polygon.name: volumes("polygon", polygon.name) for polygon in polygons},
        {body.number: volumes("body", body.number) for body in (bodies.bodies if bodies else ())},
        undefined,
        outside,
    )


def _tallied(
    probability: Volume,
    zone: Zone,
    fill: Fill,
    polygons: Sequence[Outline],
    bodies: ConnectedBodies | None,
    errors: VolumeErrors,
) -> tuple[Mapping[tuple[str, Any], dict[int, Tally]], float, float]:
    """The tallies of each area by compartment, and the shares that are undefined and outside."""
    geometry, axis = probability.geometry, probability.axis

    def of_block(block: tuple[Array, Array | None]) -> tuple[dict[tuple[str, Any, int], Tally], float, float]:
        (rows, numbers), found = block, {}
        inline, crossline = geometry.inline[rows], geometry.crossline[rows]
        compartment, (upper, lower) = (
            fill.compartments.at(inline, crossline),
            zone.limits(axis, inline, crossline),
        )
        window = window_between(axis, upper, lower) if numbers is None else slice(0, axis.count)
        read = read_window(probability, rows, window)
        shares = np.nan_to_num(sample_shares(cut(axis, window), upper, lower)) * np.isfinite(read)
        read = np.fmin(np.fmax(read, 0), 1)
        chances = if_charged(read, fill.charge[compartment][:, None])

        areas: dict[tuple[str, Any], Array] = {("survey", ""): np.ones(len(rows), dtype=bool)}
        for polygon in polygons:
            key = ("polygon", polygon.name)
            areas[key] = polygon.holds(inline, crossline) | areas.get(key, False)
        if numbers is not None:
            areas |= {("body", int(n)): (numbers == n).any(axis=1) for n in np.unique(numbers) if n}
        for (kind, name), held in areas.items():
            for k in np.unique(compartment[held]).tolist():
                own = held & (compartment == k)
                inside = (
                    (numbers[own] == name) * 1.0 if kind == "body" and numbers is not None else shares[own]
                )
                found[kind, name, k] = tally = Tally(axis.count)
                tally.add(rows[own], window.start, chances[own], inside, axis.interval, errors.vertical)
        return found, np.nansum(lower - upper) / axis.interval, shares.sum()

    tallies: dict[tuple[str, Any], dict[int, Tally]] = defaultdict(
        lambda: defaultdict(lambda: Tally(axis.count))
    )
    wanted = counted = 0.0
    for found, in_zone, defined in mapped(of_block, _blocks(probability, bodies)):
        wanted, counted = wanted + in_zone, counted + defined
        for (kind, name, k), tally in found.items():
            tallies[kind, name][k].merge(tally)
    for polygon in polygons:
        if not tallies["polygon", polygon.name]:
            raise InputError(f"The polygon '{polygon.name}' holds no trace of the seismic ({geometry}).")
    return (
        tallies,
        float(max(1 - counted / max(wanted, 1e-9), 0)),
        _share_outside(probability, zone),
    )


def _share_outside(probability: Volume, zone: Zone) -> float:
    """That of the expected net rock which lies above or below the zone, at an even sample of the traces."""
    geometry, axis = probability.geometry, probability.axis
    rows, net, everywhere = Nodes.over(geometry, _SAMPLED_TRACES).live, 0.0, 0.0
    for part in np.array_split(rows, -(-len(rows) * axis.count // _BLOCK_SAMPLES)):
        read = np.fmin(np.fmax(probability.read(part), 0), 1)
        shares = sample_shares(axis, *zone.limits(axis, geometry.inline[part], geometry.crossline[part]))
        net, everywhere = net + np.nansum(read * shares), everywhere + read.sum(dtype=float)
    return float(1 - net / everywhere if everywhere else 0)


def _blocks(probability: Volume, bodies: ConnectedBodies | None) -> Iterator[tuple[Array, Array | None]]:
    """Rows in the order of their line numbers, whatever the file's, with the bodies' numbers if there are any."""
    geometry = probability.geometry
    if bodies:
        yield from map(bodies.numbers, geometry.inlines)
        return
    order, size = (
        np.lexsort((geometry.crossline, geometry.inline)),
        max(1, _BLOCK_SAMPLES // probability.axis.count),
    )
    for first in range(0, len(order), size):
        yield order[first : first + size], None


class _Draws:
    """Standard normal numbers ``[draw]`` by source, for the survey and for each compartment: a Latin hypercube."""

    def __init__(self, seed: int, compartments: int) -> None:
        levels = np.tile(ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS), (compartments + 1, len(SOURCES), 1))
        self._normal = np.random.default_rng(seed).permuted(levels, axis=-1)

    def __call__(self, source: str, varied: Sequence[str], compartment: int = -1) -> Array:
        return self._normal[compartment + 1, SOURCES.index(source)] * (source in varied)


class _Part:
    """The net and gross of one tally, as functions of the draws."""

    def __init__(
        self, tally: Tally, number: int, fill: Fill, errors: VolumeErrors, local: float, times: Array
    ) -> None:
        self.number, self.charge = number, float(fill.charge[number])
        own = 0.0 if fill.drilled[number] else errors.undrilled
        self.shares = np.array([errors.bias, own, (1 - errors.bias - own) * local])
        self.scales = errors.scale, 0.0 if fill.drilled[number] else errors.undrilled_scale
        filled = tally.rock > 0
        self.rock, self.hidden = (
            tally.rock[filled],
            ndtri(np.clip(tally.net[filled] / tally.rock[filled], 0, 1)),
        )

        # The net and the gross for each time at which the contact may lie, and the chance that it lies deeper.
        self.deeper = np.ones(len(times))
        if fill.axis and fill.above_contact is not None and np.isfinite(fill.above_contact[number]).all():
            self.deeper = np.minimum.accumulate(np.interp(times, fill.axis.times, fill.above_contact[number]))
        net = tally.net_by_time / max(tally.net_by_time.sum(), 1e-300)
        scale = 1 / np.maximum(self.deeper, _LEAST_ABOVE_CONTACT)
        self.net_above = np.append(0, np.cumsum(net * scale)) + (net * (1 - scale * self.deeper)).sum()
        self.gross_above = np.append(0, np.cumsum(tally.rock_by_time))
        self.mean_gross = float(tally.rock_by_time @ self.deeper)

    def drawn(self, draws: _Draws, varied: Sequence[str]) -> tuple[Array, Array]:
        """Net and gross in samples, ``[draw]``, if there is charge. What is not varied stands at its mean."""
        k = self.number
        normals = [
            draws("shared bias", varied),
            draws("shared bias", varied, k),
            draws("local errors", varied, k),
        ]
        shares = self.shares * [source in varied for source in ("shared bias", "shared bias", "local errors")]
        rest = max(1 - shares.sum(), 1e-6) ** 0.5
        net = np.interp(
            np.sqrt(shares) @ normals, _SHIFTS, ndtr((self.hidden + _SHIFTS[:, None]) / rest) @ self.rock
        )
        for scale, normal in zip(self.scales, normals, strict=False) if "shared bias" in varied else ():
            net *= unbiased_factor(scale, normal)
        if "contact" not in varied:
            return net, np.full(len(net), self.mean_gross)
        contact = np.searchsorted(-self.deeper, -ndtr(draws("contact", varied, k)))
        net = net * self.net_above[contact]
        return net, np.maximum(self.gross_above[contact], net)


def _volumes(parts: Sequence[_Part], draws: _Draws, reservoir: ReservoirProperties, cell: float) -> Volumes:
    """``cell`` is a sample's volume for each m/s of velocity."""

    def chain(varied: Sequence[str], risked: bool = True) -> list[Array]:
        """Gross rock, net rock, and as many of the further volumes as the properties allow."""
        net, gross = np.zeros((2, _DRAWS))
        for part in parts:
            charged = (
                ndtr(draws("charge", varied, part.number)) < part.charge
                if "charge" in varied
                else part.charge
            )
            own, whole = part.drawn(draws, varied)
            net, gross = net + own * (charged if risked else 1), gross + whole * charged
        velocity = positive(reservoir.velocity, draws("velocity", varied))
        ratio = (reservoir.gross_velocity or reservoir.velocity.value) / reservoir.velocity.value
        volumes = [(net + (gross - net) * ratio) * cell * velocity, net * cell * velocity]
        if porosity := reservoir.porosity:
            volumes.append(volumes[-1] * fraction(porosity, draws("porosity", varied)))
            if water := reservoir.water_saturation:
                volumes.append(volumes[-1] * (1 - fraction(water, draws("water saturation", varied))))
                if factor := reservoir.formation_volume_factor:
                    volumes.append(volumes[-1] / positive(factor, draws("formation volume factor", varied)))
        return volumes

    gross, net, *further = map(Range.of, chain(SOURCES))
    pore, hydrocarbon, in_place = [*further, None, None, None][:3]
    alone = {source: Range.of(chain([source])[-1]) for source in SOURCES}
    widest = sorted(alone.items(), key=lambda item: item[1].p90 - item[1].p10)
    return Volumes(
        gross,
        net,
        pore,
        hydrocarbon,
        in_place,
        1 - float(np.prod([1 - part.charge for part in parts])),
        Range.of(chain(SOURCES, risked=False)[1]),
        {source: (r.p90, r.p10) for source, r in widest if r.p10 - r.p90 > 1e-6 * r.p10},
    )
