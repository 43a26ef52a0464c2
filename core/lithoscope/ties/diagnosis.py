"""What tied wells say about the stacks themselves: their polarity, their angles and their wavelets."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.wavelet import Wavelet
from lithoscope.errors import InputError
from lithoscope.ties.alignment import Scan, doubt, evidence
from lithoscope.ties.well_traces import WellTraces

_DECISIVE = 2.0
"""A log-likelihood ratio: odds of seven to one."""

_QUADRATURE = 15.0
"""Degrees. A wavelet this near ±90° has no polarity."""

_SWAPPED = 5.0
_RINGING = 0.2
"""The share of a wavelet's energy that may lie more than a period from its centre."""


def polarities(wells: Sequence[WellTraces], wavelets: Sequence[Wavelet], largest: float) -> tuple[str, ...]:
    """``normal``, ``reversed`` or ``undecided`` for each stack.

    A zero-phase wavelet and its negative are each given the shift that suits them at every well. One must match
    clearly better, and agree with the estimated wavelet.
    """
    scan = Scan(wells, largest)
    normal, opposite = (
        (evidence(sign * scan.matches.real, scan.independent[:, None]) - doubt(scan.lags, largest))
        .max(axis=2)
        .sum(axis=0)
        for sign in (1, -1)
    )
    return tuple(
        wavelet.polarity
        if lead * np.cos(np.radians(wavelet.phase)) > 0
        and abs(lead) > _DECISIVE
        and abs(abs(wavelet.phase) - 90) > _QUADRATURE
        else "undecided"
        for lead, wavelet in zip(normal - opposite, wavelets, strict=True)
    )


def swapped_angles(wells: Sequence[WellTraces]) -> list[tuple[float, float]]:
    """Pairs of angles whose stacks each match the other's synthetic better than their own."""
    angles, gains = wells[0].angles, {}

    def fit(stack: int, angle: int) -> float:
        """The evidence for one stack's seismic at one angle, with a shift of up to a sample and a free phase."""
        parts = [replace(w, angles=(angles[angle],), seismic=w.seismic[[stack]]) for w in wells]
        scan = Scan(parts, wells[0].axis.interval)
        turned = scan.matches[:, 0] * np.exp(-1j * np.angle(scan.matches[:, 0].sum(axis=0)))
        return float(evidence(turned.real, scan.independent).sum(axis=0).max())

    own = [fit(k, k) for k in range(len(angles))] if len(angles) > 1 else []
    for first, second in combinations(range(len(angles)), 2):
        gain = fit(first, second) - own[first]
        if gain > 0 and (other := fit(second, first) - own[second]) > 0 and gain + other > _SWAPPED:
            gains[angles[first], angles[second]] = gain + other
    pairs: list[tuple[float, float]] = []
    for pair in sorted(gains, key=gains.__getitem__, reverse=True):
        if not any(set(pair) & set(other) for other in pairs):
            pairs.append(pair)
    return pairs


def refuse_twins(wells: Sequence[WellTraces]) -> None:
    """Refuse two stacks that hold the same traces, at any scale."""
    seismic, angles = np.hstack([well.seismic[:, well.window] for well in wells]), wells[0].angles
    for first, second in combinations(range(len(angles)), 2):
        if abs(np.corrcoef(seismic[[first, second]])[0, 1]) > 1 - 1e-10:
            raise InputError(
                f"The stacks at {angles[first]:g}° and {angles[second]:g}° hold the same traces, so one stack was "
                "given twice. Give each angle its own file."
            )


def rings(wavelet: Wavelet) -> bool:
    """Whether a wavelet goes on for cycles, as from a narrow band, multiples or a tie on the wrong loop."""
    energy: Array = wavelet.amplitudes**2 + 1e-300
    away = np.abs(wavelet.times - np.average(wavelet.times, weights=energy)) * wavelet.frequency
    return bool(np.average(away > 1, weights=energy) > _RINGING)
