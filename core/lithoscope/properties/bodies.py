"""Connected bodies of a facies, found one inline at a time."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage, sparse

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.plausibility import VELOCITY, units
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.properties.thickness import check_velocity
from lithoscope.properties.zone import EVERYWHERE, Zone


@dataclass(frozen=True)
class Body:
    """A connected body of one facies.

    Attributes
    ----------
    number : int
        From 1, largest first.
    samples : int
        How many it holds.
    gross_volume, net_volume : float
        Rock volume in m³: of all its samples, and weighted by probability.
    area : float
        Of its outline on a map, in m².
    crest : tuple[int, int, float]
        Inline, crossline and two-way time (s) of its highest sample.
    base : float
        Two-way time of its lowest, in s.
    open : bool
        Whether it meets the edge of the data.
    """

    number: int
    samples: int
    gross_volume: float
    net_volume: float
    area: float
    crest: tuple[int, int, float]
    base: float
    open: bool


@dataclass
class _Growing:
    """A body that may go on in the next inline. A piece is an inline and a label within it."""

    samples: int
    pieces: list[tuple[int, int]] = field(default_factory=list)


class ConnectedBodies:
    """The ``most`` largest bodies of samples that share faces and have at least the probability ``threshold``.

    ``velocity`` is that of the facies in m/s, and ``bin_area`` the area of one trace in m², for a volume with
    no coordinates. ``bodies`` are numbered from 1, largest first. Only two inlines of samples are held at once,
    with a list of the cross-sections of the bodies that are kept or still growing.

    A body is where the facies is likely, which is neither its outline nor proof that fluid can cross it.

    Parameters
    ----------
    probability : Volume
        Of the facies, from 0 to 1.
    velocity : float
        Of the facies, in m/s.
    threshold : float
        The least probability within a body.
    zone : Zone
        The interval to work in.
    most : int
        How many to keep.
    bin_area : float, optional
        In m².
    """

    @units(velocity=VELOCITY)
    def __init__(
        self,
        probability: Volume,
        *,
        velocity: float,
        threshold: float = 0.5,
        zone: Zone = EVERYWHERE,
        most: int = 20,
        bin_area: float | None = None,
    ) -> None:
        check_velocity(velocity)
        if not 0 < threshold <= 1 or most < 1:
            raise InputError(
                "The threshold must be above 0 and at most 1, and at least one body must be kept."
            )
        self._volume, self._threshold, self._zone = probability, threshold, zone
        geometry = probability.geometry
        self._area = bin_area or area_of_bins(geometry)
        if not self._area > 0:
            raise InputError(
                f"The coordinates of {probability.name} do not give the area of a bin, which volumes need. "
                "Give it with --bin-area-m2."
            )
        self._cell = self._area * velocity * probability.axis.interval / 2
        self._crosslines = np.arange(geometry.crosslines[0], geometry.crosslines[-1] + 1, geometry.steps[1])
        self._numbers: dict[int, dict[int, int]] = {}
        largest = heapq.nlargest(most, self._finished(), key=lambda body: body.samples)
        for number, body in enumerate(largest, 1):
            for inline, label in body.pieces:
                self._numbers.setdefault(inline, {})[label] = number
        self.bodies = self._measured(len(largest))

    def numbers(self, inline: int) -> tuple[Array, Array]:
        """The rows of an inline's traces, and the number of the body at each ``[trace, sample]``, or 0.

        Parameters
        ----------
        inline : int
            Its number.

        Returns
        -------
        tuple[ndarray, ndarray]
            ``[trace]`` and ``[trace, sample]``.
        """
        rows, _, numbers = self._numbered(inline)
        return rows[rows >= 0], numbers[rows >= 0].astype(np.float32)

    def _section(self, inline: int) -> tuple[Array, Array, Array]:
        """An inline's rows, probabilities, and labels of the pieces that are connected within it."""
        axis, rows = self._volume.axis, self._volume.geometry.rows(inline, self._crosslines)
        chances = self._volume.read(rows)
        inside = (chances >= self._threshold) & self._zone.holds(axis, inline, self._crosslines[:, None])
        return rows, chances, ndimage.label(inside)[0]

    def _numbered(self, inline: int) -> tuple[Array, Array, Array]:
        rows, chances, labels = self._section(inline)
        kept, numbers = self._numbers.get(int(inline), {}), np.zeros(labels.max() + 1, dtype=np.int32)
        numbers[list(kept)] = list(kept.values())
        return rows, chances, numbers[labels]

    def _finished(self) -> Iterator[_Growing]:
        """Each body, as soon as an inline no longer touches it."""
        geometry = self._volume.geometry
        growing: list[_Growing] = []
        behind = np.full((len(self._crosslines), self._volume.axis.count), -1)
        for inline, gap in zip(geometry.inlines.tolist(), np.diff(geometry.inlines, prepend=0), strict=True):
            labels = self._section(inline)[2]
            sizes = np.bincount(labels.ravel())[1:].tolist()
            parts = growing + [_Growing(size, [(inline, label)]) for label, size in enumerate(sizes, 1)]
            touching = (behind >= 0) & (labels > 0) & (gap == geometry.steps[0])
            groups = _groups(len(parts), behind[touching], labels[touching] - 1 + len(growing))
            joined = _joined(parts, groups)
            alive, place = np.unique(groups[len(growing) :], return_inverse=True)
            growing = [joined.pop(group) for group in alive.tolist()]
            behind = np.concatenate([[-1], place])[labels]
            yield from joined.values()
        yield from growing

    def _measured(self, count: int) -> tuple[Body, ...]:
        times, geometry = self._volume.axis.times, self._volume.geometry
        samples, net, traces, rim = np.zeros((4, count + 1))
        crests, bases = [(np.inf, 0, 0)] * (count + 1), np.zeros(count + 1)
        for inline in sorted(self._numbers):
            _, chances, numbers = self._numbered(inline)
            edge = ndimage.binary_dilation(np.isnan(chances), border_value=1)
            for beside in (inline - geometry.steps[0], inline + geometry.steps[0]):
                edge |= (geometry.rows(beside, self._crosslines) < 0)[:, None]
            for number, box in enumerate(ndimage.find_objects(numbers), 1):
                if box is None:
                    continue
                inside = numbers[box] == number
                samples[number] += inside.sum()
                net[number] += chances[box][inside].sum(dtype=float)
                traces[number] += inside.any(axis=1).sum()
                rim[number] += edge[box][inside].sum()
                crossline = int(self._crosslines[box[0]][inside[:, 0].argmax()])
                crests[number] = min(crests[number], (float(times[box[1].start]), inline, crossline))
                bases[number] = max(bases[number], times[box[1].stop - 1])
        return tuple(
            Body(
                n,
                int(samples[n]),
                float(samples[n] * self._cell),
                float(net[n] * self._cell),
                float(traces[n] * self._area),
                (crests[n][1], crests[n][2], crests[n][0]),
                float(bases[n]),
                bool(rim[n]),
            )
            for n in range(1, count + 1)
        )


def _groups(count: int, one: Array, other: Array) -> Array:
    """The connected group of each of ``count`` parts, given pairs that touch."""
    if not count:
        return np.zeros(0, dtype=np.intp)
    links = sparse.coo_array((np.ones(len(one), dtype=bool), (one, other)), shape=(count, count))
    return sparse.csgraph.connected_components(links, directed=False)[1]


def _joined(parts: list[_Growing], groups: Array) -> dict[int, _Growing]:
    joined: dict[int, _Growing] = {}
    for part, group in zip(parts, groups.tolist(), strict=True):
        whole = joined.setdefault(group, part)
        if whole is not part:
            whole.samples += part.samples
            if len(part.pieces) > len(whole.pieces):
                whole.pieces, part.pieces = part.pieces, whole.pieces
            whole.pieces += part.pieces
    return joined


def area_of_bins(geometry: Geometry) -> float:
    """The area of one trace in m², or 0 on a 2D line or without coordinates."""
    if geometry.transform is None or min(len(geometry.inlines), len(geometry.crosslines)) < 2:
        return 0.0
    return round(float(abs(np.linalg.det(geometry.transform[:2])) * geometry.steps[0] * geometry.steps[1]), 3)
