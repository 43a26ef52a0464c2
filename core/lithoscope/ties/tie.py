"""Ties wells from start to finish, and scores each tie on seismic that it was not fitted to."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.plausibility import SHORT_TIME, units
from lithoscope.data.wavelet import Wavelet
from lithoscope.records import Plottable, record
from lithoscope.ties.alignment import chance_correlation, find_shifts
from lithoscope.ties.calibration import Calibration, WaveletChoice, calibrate
from lithoscope.ties.stretch import find_stretch
from lithoscope.ties.well_traces import WellTraces

_POOR = 0.5
_OUTCLASSED = 0.6
"""A well that matches less than this share of what the better wells do is left out."""

_FEWEST_SAMPLES = 4
_MOST_FOLDS = 6
_MOST_PARTS = 16
_PART = 0.035
_WORTHWHILE = 0.03
"""What stretch must add to an only well's correlation when cross-validated in order to be kept."""

_GUARD = 0.008
"""Seconds beside a part that are hidden with it, since noise is alike over so short a time."""


@record
class WellTie:
    """One well on the seismic's times.

    Attributes
    ----------
    traces : WellTraces
        The shifted logs, with the stacks along them.
    shift, stretch : float
        The bulk shift, and the largest stretch about it, in s.
    correlation : ndarray
        Of each stack with a synthetic that was not fitted to the samples compared.
    fitted_correlation : ndarray
        The same with the final wavelets.
    match, chance : float
        The correlation from a shift and a phase alone, and what unrelated seismic passes one time in twenty.
    used : bool
        Whether the well entered the calibration.
    """

    traces: WellTraces
    shift: float
    stretch: float
    correlation: Array
    fitted_correlation: Array
    match: float
    chance: float
    used: bool

    @property
    def is_poor(self) -> bool:
        return bool(self.correlation.mean() < _POOR or self.match < self.chance)


@record
class Ties(Plottable):
    """The ties of several wells.

    Attributes
    ----------
    wells : tuple[WellTie, ...]
        Each well's tie.
    calibration : Calibration
        From the wells used.
    blind : dict[str, Calibration]
        For each of those, a calibration made without it, unless it is the only one.
    """

    wells: tuple[WellTie, ...]
    calibration: Calibration
    blind: dict[str, Calibration]


@units(max_shift=SHORT_TIME, max_stretch=SHORT_TIME)
def tie_wells(
    wells: Sequence[WellTraces],
    *,
    max_shift: float = 0.024,
    max_stretch: float = 0.0,
    wavelet: WaveletChoice = "least-squares",
    keep: Collection[str] = (),
) -> Ties:
    """Shift and stretch each well by at most so many seconds, and find each stack's wavelet and noise.

    A well that ties far worse than the others is not used, unless ``keep`` names it. Several wells are each
    scored with the others' wavelets. An only well is scored part by part, each with the shift, stretch and
    wavelet that the rest of it gives, and is stretched only if that raises its score. That score scatters
    widely on a short well, so a tie that does not beat chance is given at most half the chance level.

    Parameters
    ----------
    wells : Sequence[WellTraces]
        The wells, with the stacks along them.
    max_shift : float
        The largest bulk shift, in s.
    max_stretch : float
        The most that stretch and squeeze may move any sample, in s.
    wavelet : WaveletChoice
        ``least-squares``, ``statistical``, or a wavelet for each stack.
    keep : Collection[str]
        Names of wells to use even if they tie far worse than the others.

    Returns
    -------
    Ties
        Each well's tie, and the wavelets and noise.

    References
    ----------
    White (1980).
    """
    method = _Method(max_shift, max_stretch, wavelet)
    matches = find_shifts(wells, max_shift, method.given)[1]
    standard = np.median(np.sort(matches)[len(wells) // 2 :])
    used = [w for w, m in zip(wells, matches, strict=True) if m >= _OUTCLASSED * standard or w.name in keep]
    used = used or list(wells)
    if len(used) == 1:
        method, predicted = method.validated(used[0])
    aligned, shifts, stretches, calibration = method.fit(used)
    if len(used) == 1:
        calibration = _with_honest_noise(calibration, aligned[0], predicted)
    blind = _blind(aligned, wavelet)
    moved = {well.name: (well, shifts[k], stretches[k]) for k, well in enumerate(aligned)}
    ties = []
    for well, match in zip(wells, matches, strict=True):
        traces, shift, stretch = moved.get(well.name, (well, 0.0, 0.0))
        alone = well.name in moved and not blind
        validated = predicted if alone else blind.get(well.name, calibration).synthetic(traces.reflectivity)
        correlation, chance = traces.correlations(validated), chance_correlation(well, max_shift)
        if alone and match < chance:
            correlation = np.minimum(correlation, chance / 2)
        scores = correlation, calibration.correlations(traces)
        ties.append(
            WellTie(traces, float(shift), float(stretch), *scores, float(match), chance, well.name in moved)
        )
    return Ties(tuple(ties), calibration, blind)


@dataclass(frozen=True)
class _Method:
    max_shift: float
    max_stretch: float
    wavelet: WaveletChoice

    @property
    def given(self) -> Sequence[Wavelet] | None:
        return None if isinstance(self.wavelet, str) else self.wavelet

    def fit(self, wells: Sequence[WellTraces]) -> tuple[list[WellTraces], Array, Array, Calibration]:
        """The wells aligned, their shifts and stretches, and their calibration."""
        shifts = find_shifts(wells, self.max_shift, self.given)[0]
        if len(wells) > 1 and self.wavelet == "least-squares":
            shifts = _trusting_checkshots(shifts, wells[0].axis.interval)
        aligned = [well.shifted(shift) for well, shift in zip(wells, shifts, strict=True)]
        for k, well in enumerate(aligned):
            if well.window.sum() < _FEWEST_SAMPLES:  # The shift took the logs off the end of the seismic.
                aligned[k], shifts[k] = wells[k], 0.0
        stretches = np.zeros(len(wells))
        if self.max_stretch:
            simple = calibrate(aligned, self.given or "statistical")
            for k, well in enumerate(aligned):
                times, delays = find_stretch(well, simple.synthetic(well.reflectivity), self.max_stretch)
                aligned[k] = replace(well, logs=well.logs.stretched(times, delays))
                stretches[k] = np.abs(delays).max()
        return aligned, shifts, stretches, calibrate(aligned, self.wavelet)

    def validated(self, well: WellTraces) -> tuple["_Method", Array]:
        """This method, or the same without stretch if that predicts a well as well, and its prediction."""
        rigid = replace(self, max_stretch=0.0)
        predicted, score = rigid.predicted(well)
        if self.max_stretch:
            stretched, better = self.predicted(well)
            if better > max(score, 0) + _WORTHWHILE:
                return self, stretched
        return rigid, predicted

    def predicted(self, well: WellTraces) -> tuple[Array, float]:
        """Synthetics of which each part comes from a tie that did not see its seismic, and their correlation."""
        whole = self.fit([well])[0][0]
        samples, numbers = np.flatnonzero(whole.window), np.arange(well.axis.count)
        guard = round(_GUARD / well.axis.interval)
        parts = np.clip(round(len(samples) * well.axis.interval / _PART), 4, _MOST_PARTS)
        synthetics = np.zeros(well.seismic.shape)
        for part in np.array_split(samples, min(parts, len(samples))):
            rest = well.hiding((numbers >= part[0] - guard) & (numbers <= part[-1] + guard))
            (rest,), _, _, calibration = self.fit([rest])
            synthetics[:, part] = calibration.synthetic(rest.reflectivity)[:, part]
        return synthetics, float(whole.correlations(synthetics).mean())


def _trusting_checkshots(shifts: Array, interval: float) -> Array:
    """Checkshots that agree with the seismic to within a sample are believed: the wavelet takes up the rest."""
    common = float(np.median(shifts))
    own = np.where(np.abs(shifts - common) > interval / 4, shifts - common, 0.0)
    return own + (common if abs(common) > interval else 0.0)


def _blind(wells: Sequence[WellTraces], wavelet: WaveletChoice) -> dict[str, Calibration]:
    """For each well, a calibration without it. Many wells are left out a few at a time."""
    folds = min(len(wells), _MOST_FOLDS)
    blind: dict[str, Calibration] = {}
    for fold in range(folds if folds > 1 else 0):
        calibration = calibrate([well for k, well in enumerate(wells) if k % folds != fold], wavelet)
        blind |= {well.name: calibration for well in wells[fold::folds]}
    return blind


def _with_honest_noise(calibration: Calibration, well: WellTraces, predicted: Array) -> Calibration:
    """An only well's wavelet has fitted some of the noise. Raise that to what cross-validation leaves."""
    fitted = calibration.synthetic(well.reflectivity)
    validated, seen = (
        np.mean((well.seismic - each)[:, well.window] ** 2, axis=1) for each in (predicted, fitted)
    )
    return replace(calibration, noise=calibration.noise * np.maximum(validated / (seen + 1e-300), 1)[:, None])
