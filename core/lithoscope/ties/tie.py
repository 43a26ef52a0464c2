"""Ties wells from start to finish, and scores each tie on seismic that it was not fitted to."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.plausibility import SHORT_TIME, units
from lithoscope.records import Plottable, record
from lithoscope.ties.alignment import chance_correlation
from lithoscope.ties.calibration import Calibration, WaveletChoice, calibrate
from lithoscope.ties.diagnosis import polarities
from lithoscope.ties.method import MAX_SHIFT, MAX_STRETCH, OUTCLASSED, Aligned, TieMethod
from lithoscope.ties.well_traces import WellTraces

_POOR = 0.5
_TELLING = 0.6
"""Unless the better wells match as well as this, no well is left out for matching worse."""

_MOST_FOLDS = 6


@record
class WellTie:
    """The tie of one well: its shift, its stretch and its correlations.

    Attributes
    ----------
    traces : WellTraces
        The shifted logs, with the stacks along them.
    shift, stretch : float
        The bulk shift, and the largest stretch about it, in s.
    correlation : ndarray
        Cross-validated, of each stack with its synthetic.
    fitted_correlation : ndarray
        The same with the final wavelets.
    match, chance : float
        The correlation from a shift and a phase alone, and its 95% significance level on unrelated seismic.
    used : bool
        Whether the well entered the calibration.
    unshifted_correlation : ndarray, optional
        Of each stack with the final wavelets, on the times that the well came with.
    """

    traces: WellTraces
    shift: float
    stretch: float
    correlation: Array
    fitted_correlation: Array
    match: float
    chance: float
    used: bool
    unshifted_correlation: Array | None = None

    @property
    def verdict(self) -> str:
        """``good``, ``poor`` under 0.5, ``chance`` if unrelated seismic could match as well, or ``left out``."""
        if not self.used:
            return "left out"
        if max(self.match, self.correlation.mean()) < self.chance:
            return "chance"
        return "poor" if self.correlation.mean() < _POOR else "good"

    @property
    def is_poor(self) -> bool:
        return self.verdict != "good"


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
    shared_shift : float
        The median shift of the wells with checkshots, in s.
    polarity : tuple[str, ...]
        Of each stack: ``normal``, ``reversed``, or ``undecided`` where the wells do not show it.
    """

    wells: tuple[WellTie, ...]
    calibration: Calibration
    blind: dict[str, Calibration]
    shared_shift: float = 0.0
    polarity: tuple[str, ...] = ()


@units(max_shift=SHORT_TIME, max_shared_shift=SHORT_TIME, max_stretch=SHORT_TIME)
def tie_wells(
    wells: Sequence[WellTraces],
    *,
    max_shift: float | None = None,
    max_shared_shift: float | None = None,
    max_stretch: float = MAX_STRETCH,
    wavelet: WaveletChoice = "least-squares",
    keep: Collection[str] = (),
) -> Ties:
    """Shift and stretch each well by at most so many seconds, and find each stack's wavelet and noise.

    A well that ties far worse than the others is not used, unless ``keep`` names it. Each well is scored part
    by part, with the shift and stretch that the rest of it gives, and is stretched only if that raises its score.
    Its wavelets come from the other wells, or for an only well from the rest of it too.

    Parameters
    ----------
    wells : Sequence[WellTraces]
        The wells, with the stacks along them.
    max_shift : float, optional
        The largest shift of a well from the one that all share, in s. By default 0.024.
    max_shared_shift : float, optional
        The largest shift that all wells share, in s. By default 0.1, or 0 if ``max_shift`` is given.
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
    method = TieMethod.of(max_shift, max_shared_shift, max_stretch, wavelet)
    return scored(wells, method, fit_ties(wells, method, keep))


@record
class FittedTies:
    """The wells that tie. ``matches`` is of all wells, and ``predicted`` the cross-validation of an only one."""

    aligned: Aligned
    matches: Array
    predicted: Array | None


def fit_ties(
    wells: Sequence[WellTraces],
    method: TieMethod,
    keep: Collection[str],
    found: tuple[Array, Array] | None = None,
) -> FittedTies:
    """Choose the wells that tie, and align them. ``found`` is ``method.shifts(wells)``, if that is known."""
    shifts, matches = found or method.shifts(wells)
    standard = np.median(np.sort(matches)[len(wells) // 2 :])
    least = OUTCLASSED * standard if standard >= _TELLING else -np.inf
    used = [w for w, m in zip(wells, matches, strict=True) if m >= least or w.name in keep]
    if len(used) > 1:
        return FittedTies(method.fit(used, shifts if len(used) == len(wells) else None), matches, None)
    method, predicted = method.validated(used[0])
    aligned = method.fit(used)
    calibration = _with_honest_noise(aligned.calibration, aligned.wells[0], predicted)
    return FittedTies(replace(aligned, calibration=calibration), matches, predicted)


def scored(
    wells: Sequence[WellTraces],
    method: TieMethod,
    fitted: FittedTies,
    earlier: Array | None = None,
    unseen: Mapping[str, Calibration] | None = None,
) -> Ties:
    """Score each well on seismic that its tie did not see.

    ``earlier`` is how far each had been shifted, in s. ``unseen`` has for each a whole tie of other wells: the phase
    of the ``blind`` wavelets is no proof, since the well helped to align the others.
    """
    aligned, calibration = fitted.aligned, fitted.aligned.calibration
    earlier = np.zeros(len(wells)) if earlier is None else earlier
    blind = _blind(aligned.wells, lambda others: calibrate(others, method.wavelet))
    if unseen is None:
        rigid_method = replace(method, max_stretch=0.0)
        unseen = _blind(
            [w for w in wells if w.name in blind], lambda others: rigid_method.fit(others).calibration
        )
    place = {well.name: k for k, well in enumerate(aligned.wells)}
    shot = {w.name: aligned.shifts[place[w.name]] for w in aligned.wells if w.leeway is None}
    ties = []
    for well, match, before in zip(wells, fitted.matches, earlier, strict=True):
        traces, shift, stretch, predicted = well, 0.0, 0.0, fitted.predicted
        if (k := place.get(well.name)) is None:
            predicted = calibration.synthetic(well.reflectivity)
        else:
            traces, shift, stretch = aligned.wells[k], float(aligned.shifts[k]), float(aligned.stretches[k])
        if predicted is None:
            rigid = well.shifted(shift) if stretch else traces
            others = [each for name, each in shot.items() if name != well.name and well.name in shot]
            expected = float(np.median(others)) if others and method.max_shared_shift else 0.0
            synthetic = unseen.get(well.name, blind[well.name]).synthetic(rigid.reflectivity)
            predicted = method.predicted(rigid, synthetic, expected - shift, stretch=bool(stretch))
        # A lone well that went beyond its own reach was picked from all the shifts that wells may share.
        roamed = len(shot) == 1 and well.leeway is None and abs(before + shift) > method.max_shift
        chance = chance_correlation(well, method.reach(well) + roamed * method.max_shared_shift)
        unshifted = well.shifted(-before)
        ties.append(
            WellTie(
                traces,
                float(before + shift),
                stretch,
                traces.correlations(predicted),
                calibration.correlations(traces),
                float(match),
                chance,
                k is not None,
                calibration.correlations(unshifted) if unshifted.window.sum() > 1 else None,
            )
        )
    shared = [tie.shift for tie in ties if tie.traces.name in shot]
    polarity = polarities(aligned.wells, calibration.wavelets, MAX_SHIFT)
    return Ties(tuple(ties), calibration, blind, float(np.median(shared or [0.0])), polarity)


def _blind(
    wells: Sequence[WellTraces], fit: Callable[[Sequence[WellTraces]], Calibration]
) -> dict[str, Calibration]:
    """For each well, a calibration without it. Many wells are left out a few at a time."""
    folds = min(len(wells), _MOST_FOLDS)
    blind: dict[str, Calibration] = {}
    for fold in range(folds if folds > 1 else 0):
        calibration = fit([well for k, well in enumerate(wells) if k % folds != fold])
        blind |= {well.name: calibration for well in wells[fold::folds]}
    return blind


def _with_honest_noise(calibration: Calibration, well: WellTraces, predicted: Array) -> Calibration:
    """An only well's wavelet has fitted some of the noise. Raise that to what cross-validation leaves."""
    fitted = calibration.synthetic(well.reflectivity)
    validated, seen = (
        np.mean((well.seismic - each)[:, well.window] ** 2, axis=1) for each in (predicted, fitted)
    )
    return replace(calibration, noise=calibration.noise * np.maximum(validated / (seen + 1e-300), 1)[:, None])
