"""Aligns wells and calibrates on them, and predicts each part of a well from a tie that did not see it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.traces import sample_at
from lithoscope.records import record
from lithoscope.ties.alignment import LAGS_A_SAMPLE, doubt, evidence, find_shifts
from lithoscope.ties.calibration import Calibration, FixedPhase, WaveletChoice, calibrate
from lithoscope.ties.stretch import find_stretch
from lithoscope.ties.well_traces import WellTraces

MAX_SHIFT, MAX_SHARED_SHIFT, MAX_STRETCH = 0.024, 0.1, 0.008
"""The defaults of every tie, in s."""

OUTCLASSED = 0.6
"""A well that matches less than this share of what the better wells do does not tie with them."""

_FEWEST_SAMPLES = 4
_MOST_PARTS = 16
_PART = 0.035
_GUARD = 0.008
"""Seconds beside a part that are hidden with it, since noise is alike over so short a time."""

_WORTHWHILE = 0.03
"""What stretch must add to a well's cross-validated correlation in order to be kept."""

_SONIC_DRIFT = 0.01
"""With no checkshots, stretch may reach this share of the time that the logs span."""


@record
class Aligned:
    """Wells on the seismic's times, with the shift and the largest stretch of each in s."""

    wells: Sequence[WellTraces]
    shifts: Array
    stretches: Array
    calibration: Calibration


@dataclass(frozen=True)
class TieMethod:
    """The limits of a tie in s, and how its wavelets are found."""

    max_shift: float
    max_shared_shift: float
    max_stretch: float
    wavelet: WaveletChoice

    @classmethod
    def of(
        cls,
        max_shift: float | None,
        max_shared_shift: float | None,
        max_stretch: float,
        wavelet: WaveletChoice,
    ) -> "TieMethod":
        """A ``max_shift`` that is given alone limits the whole shift."""
        if max_shared_shift is None:
            max_shared_shift = MAX_SHARED_SHIFT if max_shift is None else 0.0
        return cls(MAX_SHIFT if max_shift is None else max_shift, max_shared_shift, max_stretch, wavelet)

    def _found(self, wells: Sequence[WellTraces], shared: float) -> tuple[Array, Array]:
        if isinstance(self.wavelet, FixedPhase):
            return find_shifts(wells, self.max_shift, self.wavelet.wavelets(wells), shared, signed=True)
        return find_shifts(
            wells, self.max_shift, None if isinstance(self.wavelet, str) else self.wavelet, shared
        )

    def reach(self, well: WellTraces) -> float:
        """How far a well may move on its own."""
        return self.max_shift if well.leeway is None else well.leeway

    def shifts(self, wells: Sequence[WellTraces]) -> tuple[Array, Array]:
        """Each well's shift, and its correlation from that and a phase alone.

        A large shift is shared only if most wells agree on it, or if none ties without it.
        """
        shifts, matches = self._found(wells, self.max_shared_shift)
        shot = np.array([well.leeway is None for well in wells])
        least = OUTCLASSED * matches[shot].max(initial=0)
        agreeing = shot & (matches >= least)
        if 0 < agreeing.sum() <= shot.sum() / 2 and abs(np.median(shifts[agreeing])) > self.max_shift:
            near = self._found(wells, 0.0)
            if (near[1][shot & ~agreeing] >= least).any():
                return near
        return shifts, matches

    def fit(self, wells: Sequence[WellTraces], shifts: Array | None = None) -> Aligned:
        """Shift, stretch and calibrate. Of several wells, each is stretched only if that predicts it better."""
        shifts = self.shifts(wells)[0] if shifts is None else shifts.copy()
        shot = np.array([well.leeway is None for well in wells])
        if shot.sum() > 1 and self.wavelet == "least-squares":
            shifts[shot] = _trusting_checkshots(shifts[shot], wells[0].axis.interval)
        aligned = [well.shifted(shift) for well, shift in zip(wells, shifts, strict=True)]
        for k, well in enumerate(aligned):
            if well.window.sum() < _FEWEST_SAMPLES:  # The shift took the logs off the end of the seismic.
                aligned[k], shifts[k] = wells[k], 0.0
        stretches = np.zeros(len(wells))
        simplest: WaveletChoice = "statistical" if isinstance(self.wavelet, str) else self.wavelet
        simple = calibrate(aligned, simplest) if self.max_stretch else None
        for k, well in enumerate(aligned):
            if simple is None or not (limit := self._stretch_limit(well)):
                continue
            synthetic = simple.synthetic(well.reflectivity)
            times, delays = find_stretch(well, synthetic, limit)
            if len(wells) == 1 or self._stretch_helps(
                well, synthetic, np.interp(well.axis.times, times, delays)
            ):
                aligned[k] = replace(well, logs=well.logs.stretched(times, delays))
                stretches[k] = np.abs(delays).max()
        return Aligned(aligned, shifts, stretches, calibrate(aligned, self.wavelet))

    def validated(self, well: WellTraces) -> tuple["TieMethod", Array]:
        """For an only well: this method, or the same without stretch if that does as well, and its prediction."""
        rigid = replace(self, max_stretch=0.0)
        predicted, score = rigid._predicted_alone(well)
        if self._stretch_limit(well) and score < 1 - _WORTHWHILE:
            stretched, better = self._predicted_alone(well)
            if better > max(score, 0) + _WORTHWHILE:
                return self, stretched
        return rigid, predicted

    def predicted(self, well: WellTraces, synthetic: Array, expected: float, *, stretch: bool) -> Array:
        """The ``synthetic`` of a shifted well, each part at the shift and stretch that the rest of the well gives.

        ``expected`` is the lag at which the checkshots and the other wells would put it.
        """
        step = well.axis.interval / LAGS_A_SAMPLE
        count = int(self.reach(well) / step + 1e-6)
        lags = step * (round(expected / step) + np.arange(-count, count + 1))
        size = 2 * well.axis.count
        ramps = np.exp(-2j * np.pi * np.fft.rfftfreq(size, well.axis.interval) * lags[:, None, None])
        delayed = np.fft.irfft(np.fft.rfft(synthetic, size) * ramps)[..., : well.axis.count]
        seismic, costs = np.nan_to_num(well.seismic), doubt(lags - lags[count], self.reach(well))
        cycles = np.mean(np.diff(np.sign(seismic[:, well.window])) != 0)
        predicted = np.zeros(synthetic.shape)
        for part, rest in _parts(well, well):
            ours, theirs = delayed[..., rest.window], seismic[:, rest.window]
            norms = np.linalg.norm(ours, axis=-1) * np.linalg.norm(theirs, axis=-1) + 1e-300
            scores = ((ours * theirs).sum(axis=-1) / norms).mean(axis=1)
            moved = delayed[(evidence(scores, cycles * rest.window.sum()) - costs).argmax()]
            if stretch:
                knots = find_stretch(rest, moved, self._stretch_limit(well))
                moved = _delayed(well, moved, np.interp(well.axis.times, *knots))
            predicted[:, part] = moved[:, part]
        return predicted

    def _stretch_limit(self, well: WellTraces) -> float:
        if well.leeway is None or not self.max_stretch:
            return self.max_stretch
        return well.leeway and max(self.max_stretch, _SONIC_DRIFT * well.window.sum() * well.axis.interval)

    def _stretch_helps(self, well: WellTraces, synthetic: Array, delays: Array) -> bool:
        def score(traces: Array) -> float:
            return max(float(well.correlations(traces).mean()), 0.0)

        if score(_delayed(well, synthetic, delays)) < score(synthetic) + _WORTHWHILE:
            return False
        return score(self.predicted(well, synthetic, 0.0, stretch=True)) > score(synthetic) + _WORTHWHILE

    def _predicted_alone(self, well: WellTraces) -> tuple[Array, float]:
        """Synthetics of which each part comes from a whole tie that did not see its seismic, and their correlation."""
        whole = self.fit([well]).wells[0]
        synthetics = np.zeros(well.seismic.shape)
        for part, rest in _parts(whole, well):
            tied = self.fit([rest])
            synthetics[:, part] = tied.calibration.synthetic(tied.wells[0].reflectivity)[:, part]
        return synthetics, float(whole.correlations(synthetics).mean())


def _parts(tied: WellTraces, well: WellTraces) -> Iterator[tuple[Array, WellTraces]]:
    """The samples of each part of a tie's window, and ``well`` with them hidden."""
    samples, numbers = np.flatnonzero(tied.window), np.arange(well.axis.count)
    guard = round(_GUARD / well.axis.interval)
    parts = np.clip(round(len(samples) * well.axis.interval / _PART), 4, _MOST_PARTS)
    for part in np.array_split(samples, min(parts, len(samples))):
        yield part, well.hiding((numbers >= part[0] - guard) & (numbers <= part[-1] + guard))


def _delayed(well: WellTraces, traces: Array, delay: Array) -> Array:
    return np.nan_to_num(sample_at(traces, np.arange(well.axis.count) - delay / well.axis.interval))


def _trusting_checkshots(shifts: Array, interval: float) -> Array:
    """Checkshots that agree with one another are believed to a whole sample: the wavelet takes up the rest."""
    common = float(np.median(shifts))
    own = np.where(np.abs(shifts - common) > interval / 4 + 1e-9, shifts - common, 0.0)
    if np.count_nonzero(own) > len(own) / 4:
        return shifts
    return own + (interval * round(common / interval) if abs(common) > interval else 0.0)
