"""Divides a survey into compartments, by faults, by closure or by the user's regions."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, sparse

from lithoscope.arrays import Array
from lithoscope.data.compartments import Compartments
from lithoscope.data.faults import despiked, fault_zones
from lithoscope.data.geometry import Geometry
from lithoscope.data.outlines import Outline
from lithoscope.data.plausibility import TIME, units
from lithoscope.data.structure import Structure
from lithoscope.errors import InputError, suggestion

_MOST_NODES = 512
_LEAST_SHARE, _LEAST_NODES = 0.01, 12
"""Anything smaller joins its neighbour."""
_GAP = 2
"""A fault seals so many nodes beyond its ends, which closes gaps in the picks and reaches the survey's edge."""
_ELSEWHERE = "elsewhere"


@units(least_throw=TIME, least_closure=TIME)
def find_compartments(
    structure: Structure,
    geometry: Geometry,
    *,
    faults: Sequence[Outline] = (),
    regions: Sequence[Outline] = (),
    horizon: str | None = None,
    least_throw: float = 0.008,
    least_closure: float = 0.015,
) -> Compartments:
    """Divide a survey into fault blocks and structural closures, shallowest first, or into given regions.

    Faults are steps in any horizon, sharp or smeared over up to six traces, and are taken to be vertical and to
    seal. One that ends inside the survey parts its two sides only if each has a high of its own. A part of less
    than 1% of the survey joins its neighbour.

    Parameters
    ----------
    structure : Structure
        The horizons.
    geometry : Geometry
        Where the traces stand.
    faults : sequence of Outline
        Fault traces or fault polygons, in place of those that the horizons show.
    regions : sequence of Outline
        Polygons that are the compartments, in place of all else. Those of one name are one compartment, and
        what none holds is called ``elsewhere``.
    horizon : str, optional
        The top of the reservoir, on which closure is measured. By default the shallowest.
    least_throw : float
        The smallest step that is a fault, in two-way s. It rises with the noise of the picks.
    least_closure : float
        How far a high must rise above the saddle to its neighbour, in two-way s. One whose crest is on the
        survey's edge needs twice as much.

    Returns
    -------
    Compartments
        One at least.
    """
    grid = _Grid(geometry)
    names = [each.name for each in structure.horizons]
    if horizon is not None and horizon not in names:
        raise InputError(f"There is no horizon '{horizon}' to find closure on. {suggestion(horizon, names)}")
    surfaces = [each.at(grid.inline, grid.crossline) for each in structure.horizons]
    top = surfaces[names.index(horizon) if horizon else 0] if surfaces else np.full(grid.shape, np.nan)
    if regions:
        labels, named = _regions(grid, regions)
        return _described(grid, labels, top, np.ones(grid.shape, dtype=bool), named)

    cost = sum(map(_steps, surfaces), np.zeros(grid.edges.shape[1]))
    zones = np.zeros(grid.shape, dtype=bool)
    if faults:
        cut = np.any([_crossed(grid, fault) for fault in faults], axis=0)
        zones.flat[grid.edges[:, cut].ravel()] = True
        for fault in faults:
            zones |= fault.closed and fault.holds(grid.inline, grid.crossline)
        cost = np.where(cut, 1.0, 1e-3 * cost)
    elif surfaces:
        zones = fault_zones(surfaces, grid.lines, least_throw) & grid.inside
    zones = ndimage.maximum_filter(zones, 2 * _GAP + 1)
    relief = despiked(np.nan_to_num(top))
    labels = _highs(grid, relief, ~zones & grid.inside, least_closure)
    return _described(grid, _grown(grid, labels, cost), top, zones)


class _Grid:
    """The nodes of the map, and the ``edges`` ``[2, edge]`` between neighbours."""

    def __init__(self, geometry: Geometry) -> None:
        whole = [
            np.arange(lines[0], lines[-1] + 1, step)
            for lines, step in zip((geometry.inlines, geometry.crosslines), geometry.steps, strict=True)
        ]
        self.lines = [
            n[np.linspace(0, len(n) - 1, min(len(n), _MOST_NODES)).round().astype(int)] for n in whole
        ]
        self.inline, self.crossline = np.meshgrid(*self.lines, indexing="ij")
        self.shape = self.inline.shape
        node = np.arange(self.inline.size).reshape(self.shape)
        pairs = [(node[:-1], node[1:]), (node[:, :-1], node[:, 1:])]
        self.edges = np.hstack([[first.ravel(), second.ravel()] for first, second in pairs])
        live = ndimage.binary_fill_holes(geometry.rows(self.inline, self.crossline) >= 0)
        pieces = np.bincount(ndimage.label(live)[0].ravel())[1:]
        # The traces of a crooked line hardly touch, so there the whole map counts.
        self.inside = live | (pieces.max(initial=0) <= 0.9 * live.sum())
        around = [3 if length > 1 else 1 for length in self.shape]
        self.rim = self.inside & ~ndimage.minimum_filter(self.inside, around, mode="constant")
        self.least = max(_LEAST_SHARE * self.inside.sum(), _LEAST_NODES)


def _steps(times: Array) -> Array:
    """How far the change of time along each edge departs from the dip around it."""
    changes = np.diff(times, axis=0), np.diff(times, axis=1)
    dips = (
        ndimage.median_filter(c, size, mode="nearest")
        for c, size in zip(changes, ((7, 1), (1, 7)), strict=True)
    )
    return np.concatenate([np.abs(change - dip).ravel() for change, dip in zip(changes, dips, strict=True)])


def _regions(grid: _Grid, regions: Sequence[Outline]) -> tuple[Array, list[str]]:
    names = list(dict.fromkeys(region.name for region in regions))
    labels = np.full(grid.shape, len(names))
    for number, name in enumerate(names):
        held = np.any([r.holds(grid.inline, grid.crossline) for r in regions if r.name == name], axis=0)
        taken = labels[held & (labels < number)]
        if len(taken) > 0.1 * held.sum():
            raise InputError(f"The regions '{names[taken[0]]}' and '{name}' overlap. Redraw one of them.")
        if not (held & grid.inside).any():
            raise InputError(f"The region '{name}' holds no trace of the seismic. Check its corners.")
        labels[held & (labels > number)] = number
    rest = labels == len(names)
    if (rest & grid.inside & ~grid.rim).any() and _ELSEWHERE not in names:
        return labels, [*names, _ELSEWHERE]
    nearest = ndimage.distance_transform_edt(rest, return_distances=False, return_indices=True)
    return (
        np.where(rest, names.index(_ELSEWHERE), labels) if _ELSEWHERE in names else labels[tuple(nearest)]
    ), names


def _crossed(grid: _Grid, fault: Outline) -> Array:
    """Which edges a line crosses."""
    cuts = [
        np.zeros((grid.shape[0] - 1, grid.shape[1]), bool),
        np.zeros((grid.shape[0], grid.shape[1] - 1), bool),
    ]
    for start, end in zip(fault.points[:-1], fault.points[1:], strict=True):
        for axis, cut in enumerate((cuts[0], cuts[1].T)):
            along, across = grid.lines[axis], grid.lines[1 - axis]
            low, high = sorted((start[1 - axis], end[1 - axis]))
            met = np.flatnonzero((across >= low) & (across <= high) & (low < high))
            share = (across[met] - start[1 - axis]) / ((end - start)[1 - axis] or 1)
            edge = np.searchsorted(along, start[axis] + share * (end - start)[axis]) - 1
            within = (edge >= 0) & (edge < len(along) - 1)
            cut[edge[within], met[within]] = True
    return np.concatenate([cut.ravel() for cut in cuts])


def _highs(grid: _Grid, relief: Array, unfaulted: Array, least_closure: float) -> Array:
    """The crest to which oil would rise from each node, with slight highs joined. It is -1 on a fault."""
    times = relief.ravel()
    order = np.argsort(times, kind="stable")
    rank = np.argsort(order)
    first, second = grid.edges[:, unfaulted.ravel()[grid.edges].all(axis=0)]
    upward = rank.copy()
    np.minimum.at(upward, first, rank[second])
    np.minimum.at(upward, second, rank[first])
    crest = _roots(order[upward])

    apart = crest[first] != crest[second]
    pairs = np.sort(np.column_stack([crest[first], crest[second]])[apart], axis=1)
    saddles = np.maximum(times[first], times[second])[apart]
    rising = np.argsort(saddles, kind="stable")
    passes = rising[np.sort(np.unique(pairs[rising] @ [times.size, 1], return_index=True)[1])]
    needed = least_closure * (1 + grid.rim.ravel())
    joined = np.arange(times.size)
    for pair, saddle in zip(pairs[passes].tolist(), saddles[passes], strict=True):
        for k in (0, 1):
            while joined[pair[k]] != pair[k]:
                joined[pair[k]] = joined[joined[pair[k]]]
                pair[k] = joined[pair[k]]
        higher, lower = sorted(pair, key=rank.__getitem__)
        if saddle - times[lower] < needed[lower]:
            joined[lower] = higher
    crest = _roots(joined)[crest]
    large = np.bincount(crest, unfaulted.ravel(), times.size) >= grid.least
    return np.where(large[crest] & unfaulted.ravel(), crest, -1)


def _roots(parent: Array) -> Array:
    while not np.array_equal(further := parent[parent], parent):
        parent = further
    return parent


def _grown(grid: _Grid, labels: Array, cost: Array) -> Array:
    """Give each node without a label that of the neighbour it can reach over the smallest step."""
    seeds = np.flatnonzero(labels >= 0)
    if len(np.unique(labels[seeds])) < 2:
        return np.zeros(grid.shape, dtype=np.intp)
    needed = (labels[grid.edges] < 0).any(axis=0)
    root = labels.size
    first, second = np.hstack([grid.edges[:, needed], [seeds, np.full(len(seeds), root)]])
    weights = np.append(2 + cost[needed], np.ones(len(seeds)))
    links = (first.astype(np.int32), second.astype(np.int32))
    tree = sparse.csgraph.minimum_spanning_tree(
        sparse.csr_array((weights, links), shape=(root + 1, root + 1))
    )
    count, parts = sparse.csgraph.connected_components(tree[:root, :root], directed=False)
    of_part = np.zeros(count, dtype=np.intp)
    of_part[parts[seeds]] = labels[seeds]
    return np.unique(of_part[parts], return_inverse=True)[1].reshape(grid.shape)


def _described(
    grid: _Grid, labels: Array, top: Array, sealed: Array, names: Sequence[str] = ()
) -> Compartments:
    """The record, with each compartment's crest and spill point. Without ``names`` the shallowest comes first."""
    count = labels.max() + 1
    height = np.where(grid.inside, np.nan_to_num(top), np.inf)
    nodes = np.array([np.argmin(np.where(labels == k, height, np.inf)) for k in range(count)])
    if not names:
        order = np.argsort(height.flat[nodes], kind="stable")
        labels, nodes = np.argsort(order)[labels], nodes[order]
    crests = np.column_stack([each.flat[nodes] for each in (grid.inline, grid.crossline, top)])

    sides = labels.ravel()[grid.edges]
    meeting = (sides[0] != sides[1]) & ~sealed.ravel()[grid.edges].any(axis=0)
    saddles = np.full((count, count), np.inf)
    np.minimum.at(saddles, tuple(sides[:, meeting]), height.ravel()[grid.edges[:, meeting]].max(axis=0))
    saddles = np.minimum(saddles, saddles.T)
    spills = saddles.min(axis=1)
    np.minimum.at(spills, labels[grid.rim], height[grid.rim])
    spills[np.isnan(crests[:, 2])] = np.nan

    if names or count == 1:
        origins = ["region" if names else "survey"] * count
    else:
        origins = ["closure" if np.isfinite(row).any() else "fault" for row in saddles]
    kinds = {"fault": "block", "closure": "closure"}
    names = names or [f"{kinds[o]} {k}" if o in kinds else o for k, o in enumerate(origins, 1)]
    inlines, crosslines = grid.lines
    return Compartments(
        tuple(names), inlines, crosslines, labels.astype(np.int16), crests, spills, saddles, tuple(origins)
    )
