"""Measures each flaw of a survey's stacks, and keeps a repair only where the evidence supports it."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.horizon import Horizon, Picks
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.structure import Structure, layering
from lithoscope.data.volume import Volume
from lithoscope.data.windows import ALL_SAMPLES, REPAIR_SAMPLES, cut, inner, widened
from lithoscope.errors import InputError, suggestion
from lithoscope.gathers.repair.absorption import measure_absorption
from lithoscope.gathers.repair.gain import measure_footprint, measure_shadows
from lithoscope.gathers.repair.model import Repairs, Stripes
from lithoscope.gathers.repair.moveout import measure_moveout, moveout_shares
from lithoscope.gathers.repair.multiples import measure_multiples
from lithoscope.gathers.repair.windows import Sample
from lithoscope.records import record

FLAWS = ("footprint", "gain", "multiples", "moveout", "absorption")

_MOST_TRACES, _FEWEST_TRACES = 3000, 30
_MULTIPLE_TRACES = 700
_SIGNIFICANT = 2.0
_HARMLESS_MULTIPLES = 0.07
_CLEAR_MULTIPLES = 2.5
"""The surface was chosen to make them strong, so they must pass a harder test."""
_MOST_CHANCE = 0.5**0.5
"""Subtracting events adds their noise, so it helps only if that is under half of their power."""
_LEAST_EXPLAINED = 0.1
_HARMLESS_GAIN, _HARMLESS_DIFFERENCE, _HARMLESS_FOOTPRINT = 0.09, 0.03, 0.02
"""Standard deviations of ln gain that the rocks of an overburden can mimic: for all stacks, and between them."""


@record
class Finding:
    """The ``size`` of a flaw as measured, and whether it is ``repaired``.

    Gain and moveout have a ``pattern`` ``[inline, crossline]`` on the ``nodes``: a factor, and an RMS delay in s.
    """

    size: float
    repaired: bool
    nodes: Nodes | None = None
    pattern: Array | None = None


class RepairedStacks(AngleStacks):
    """Stacks that are repaired as they are read. An inversion fitted to them carries their repairs."""

    def __init__(self, source: AngleStacks, repairs: Repairs, findings: Mapping[str, Finding]) -> None:
        self.source, self.repairs, self.findings = source, repairs, findings
        self.angles, self.axis, self.geometry, self._kept = source.angles, source.axis, source.geometry, {}

    def stream(self, rows: Array, window: slice = ALL_SAMPLES) -> Array:
        if not self.repairs:
            return self.source.stream(rows, window)
        window, read = (widened(window, margin, self.axis.count) for margin in (0, REPAIR_SAMPLES))
        place = cut(self.axis, read), self.geometry.inline[rows], self.geometry.crossline[rows]
        return self.repairs.apply(self.source.stream(rows, read), *place)[..., inner(window, read)]


def repair_stacks(
    stacks: Mapping[float, Volume] | AngleStacks,
    horizons: Sequence[Horizon | Picks] | Structure = (),
    *,
    leave: Collection[str] = (),
) -> RepairedStacks:
    """Measure lateral gain, footprint, multiples, moveout and absorption, and repair those that are clearly there.

    No well takes part. Gain is measured above and below the horizons, so a bright spot between them stays bright.

    Parameters
    ----------
    stacks : mapping of float to Volume
        Volumes with the same traces and times, by angle in degrees.
    horizons : sequence of Horizon or Picks, or Structure
        In two-way s. With none the layers are flat, gain is measured over the whole trace, and
        absorption is only measured.
    leave : collection of str
        Flaws to measure but not repair: ``gain``, ``footprint``, ``multiples``, ``moveout`` or ``absorption``.

    Returns
    -------
    RepairedStacks
        The stacks for ``ties.tie_to_stacks``. Their ``repairs`` are the model, and ``findings`` give each flaw's size.

    References
    ----------
    Swan (1991); Quan and Harris (1997); Wang (2002).
    """
    for name in set(leave) - set(FLAWS):
        raise InputError(f"There is no repair '{name}'. {suggestion(name, FLAWS)}")
    source = AngleStacks.of(stacks)
    structure = layering(horizons, source.geometry)
    repairs, findings = Repairs(source.angles, structure), {}
    nodes = Nodes.over(source.geometry, _MOST_TRACES)
    if len(nodes.live) < _FEWEST_TRACES:
        return RepairedStacks(source, repairs, {})
    sample = Sample.read(source, structure, nodes.live)
    if not np.isfinite(sample.means(sample.traces[0])[0]).any():
        return RepairedStacks(source, repairs, {})
    for flaw in FLAWS:  # Each is measured on what the repairs before it leave.
        size, parts, pattern = _measured(flaw, RepairedStacks(source, repairs, {}), sample, nodes)
        findings[flaw] = Finding(size, bool(parts) and flaw not in leave, nodes, pattern)
        if findings[flaw].repaired:
            repairs, alone = replace(repairs, **parts), Repairs(source.angles, structure, **parts)
            sample = replace(
                sample, traces=alone.apply(sample.traces, sample.axis, sample.inline, sample.crossline)
            )
    return RepairedStacks(source, repairs, findings)


def flaws_left(stacks: RepairedStacks) -> dict[str, Finding]:
    """The findings, with each flaw that was repaired measured again on the repaired stacks."""
    findings = dict(stacks.findings)
    if repaired := [flaw for flaw, found in findings.items() if found.repaired]:
        nodes = Nodes.over(stacks.geometry, _MOST_TRACES)
        sample = Sample.read(stacks, stacks.repairs.structure, nodes.live)
        for flaw in repaired:
            size, _, pattern = _measured(flaw, stacks, sample, nodes)
            findings[flaw] = Finding(size, True, nodes, pattern)
    return findings


class _Measured(NamedTuple):
    """A flaw's size, the ``parts`` of ``Repairs`` that take it out if it is clearly there, and any map of it."""

    size: float
    parts: Mapping[str, Any] = MappingProxyType({})
    pattern: Array | None = None


def _measured(flaw: str, stacks: RepairedStacks, sample: Sample, nodes: Nodes) -> _Measured:
    return {
        "footprint": lambda: _footprint(stacks, sample.structure),
        "gain": lambda: _shadows(sample, nodes),
        "multiples": lambda: _multiples(stacks),
        "moveout": lambda: _moveout(sample, nodes, stacks.angles),
        "absorption": lambda: _absorption(sample),
    }[flaw]()


def _beyond(values: Array, harmless: float) -> Array:
    """Values shrunk by the share of their variance that might be harmless."""
    return values * max(1 - harmless**2 / (values.var() + 1e-30), 0)


def _shadows(sample: Sample, nodes: Nodes) -> _Measured:
    if not (found := measure_shadows(sample, nodes)):
        return _Measured(np.nan)
    live = nodes.rows >= 0
    shared, *own = (each.values.mean(axis=2) * (each.significance > _SIGNIFICANT) * live for each in found)
    differences = np.stack(own or [0 * shared], axis=-1)
    ln_gain = _beyond(shared, _HARMLESS_GAIN)[..., None] + _beyond(differences, _HARMLESS_DIFFERENCE)
    size = float((shared[..., None] + differences)[live].std())
    cube = nodes.cube(TimeAxis(0.0, 0.1, 1), ln_gain[..., None])
    return _Measured(
        size, {"shadows": cube} if ln_gain.std() > 0.025 else {}, np.exp(found[0].values.mean(axis=2))
    )


def _footprint(stacks: AngleStacks, structure: Structure) -> _Measured:
    lines = {"inline_stripes": stacks.geometry.inlines, "crossline_stripes": stacks.geometry.crosslines}
    found = {key: measure_footprint(stacks, structure, direction) for direction, key in enumerate(lines)}
    size = float(np.hypot(*(each.std(axis=1).max() for each in found.values())))
    clear = [key for key, each in found.items() if each.any() and size > _HARMLESS_FOOTPRINT]
    return _Measured(size, {key: Stripes(lines[key], found[key]) for key in clear})


def _multiples(stacks: RepairedStacks) -> _Measured:
    structure, nodes = stacks.repairs.structure, Nodes.over(stacks.geometry, _MULTIPLE_TRACES)
    if not structure.horizons:
        return _Measured(np.nan)
    sample, near = Sample.read(stacks, structure, nodes.live), int(np.argmin(stacks.angles))
    found, size, significance = measure_multiples(sample, nodes, near)
    if not (significance > _CLEAR_MULTIPLES and size > _HARMLESS_MULTIPLES):
        return _Measured(size)
    # Noise and unconformable beds stack up along any surface, most of all on a line. The next best shows how much.
    without = replace(sample, traces=sample.traces - found.at(sample.axis, sample.inline, sample.crossline))
    _, by_chance, _ = measure_multiples(without, nodes, near)
    return _Measured(size, {"multiples": found} if by_chance < _MOST_CHANCE * size else {})


def _moveout(sample: Sample, nodes: Nodes, angles: Sequence[float]) -> _Measured:
    with suppress(InputError):  # The stacks have too little in common to be matched.
        if len(angles) > 1:
            found = measure_moveout(sample, nodes, angles)
            cube = nodes.cube(sample.windows, found.values[:, :, None] * moveout_shares(angles)[:, None], 2)
            clear = found.significance > _SIGNIFICANT and found.explained > _LEAST_EXPLAINED
            size, pattern = found.values[nodes.rows >= 0].std(), np.sqrt((found.values**2).mean(axis=2))
            return _Measured(float(size), {"moveout": cube} if clear else {}, pattern)
    return _Measured(np.nan)


def _absorption(sample: Sample) -> _Measured:
    found, significance = measure_absorption(sample)
    # With no horizon there is no target, and a few filters blended over a whole trace blur it.
    clear = significance > _SIGNIFICANT and bool(sample.structure.horizons)
    return _Measured(found.inverse_q if found else 0.0, {"absorption": found} if clear else {})
