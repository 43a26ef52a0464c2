"""Wells tied to the stacks of a survey, and the folds in which all that follows is validated."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import field, replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.cautions import Caution, Gravity
from lithoscope.data.horizon import Horizon, Picks
from lithoscope.data.plausibility import SHORT_TIME, TIME, units
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.structure import Structure, layering
from lithoscope.data.volume import Volume
from lithoscope.data.well import Well
from lithoscope.errors import InputError, suggestion
from lithoscope.gathers.repair.fitting import RepairedStacks
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.records import Plottable, record
from lithoscope.rockphysics.preparation import Preparation, check_logs
from lithoscope.ties.calibration import Calibration, WaveletChoice
from lithoscope.ties.diagnosis import refuse_twins, rings, swapped_angles
from lithoscope.ties.logs import FieldLaws, facies_by_well, given_density, tie_logs
from lithoscope.ties.method import MAX_SHIFT, MAX_STRETCH, OUTCLASSED, TieMethod
from lithoscope.ties.sites import Site, place_well
from lithoscope.ties.tie import FittedTies, Ties, fit_ties, scored
from lithoscope.ties.timing import TieControl, through_points, with_times
from lithoscope.ties.well_traces import WellTraces
from lithoscope.ties.windows import windowed

_LAYERS_A_SAMPLE = 4

MOST_FOLDS = 5
"""More wells than this are left out several at a time."""


@record
class Fold:
    """The other wells, tied as if those ``left_out`` had never been drilled."""

    left_out: tuple[str, ...]
    sites: tuple[Site, ...]
    calibration: Calibration


@record
class TiedWells(Plottable):
    """Wells tied to angle stacks. ``plot`` draws the stacks along each well with their synthetics.

    Attributes
    ----------
    ties : Ties
        Each well's shift and correlations, and the wavelets and noise.
    notes : tuple of str
        What had to be assumed.
    stacks, sites, folds
        For the fits that follow: the seismic, the wells that tie, and the same again with wells left out.
    untied : Mapping[str, TimeLogs]
        Each well's logs on the times that it came with, from which shifts and stretch points count.
    """

    ties: Ties
    notes: tuple[str, ...]
    stacks: AngleStacks
    sites: tuple[Site, ...]
    folds: tuple[Fold, ...]
    untied: Mapping[str, TimeLogs] = field(default_factory=dict)

    @property
    def calibration(self) -> Calibration:
        """The wavelet and the noise of each stack, from all the wells that tie."""
        return self.ties.calibration


@units(max_shift=SHORT_TIME, max_shared_shift=SHORT_TIME, max_stretch=SHORT_TIME, top=TIME, base=TIME)
def tie_to_stacks(
    wells: Sequence[Well],
    stacks: Mapping[float, Volume] | AngleStacks,
    *,
    max_shift: float | None = None,
    max_shared_shift: float | None = None,
    max_stretch: float = MAX_STRETCH,
    top: float | None = None,
    base: float | None = None,
    wavelet: WaveletChoice = "least-squares",
    keep: Collection[str] = (),
    facies: str | Mapping[str, Array] | None = None,
    horizons: Sequence[Horizon | Picks] | Structure = (),
    checks: Preparation | bool = True,
    controls: Mapping[str, TieControl] | None = None,
    full_wave: bool = False,
) -> TiedWells:
    """Tie wells to angle stacks, and estimate each stack's wavelet and noise, as a study does.

    Parameters
    ----------
    wells : Sequence[Well]
        With logs in SI, positions, and checkshots if there are any.
    stacks : Mapping[float, Volume] or AngleStacks
        Volumes with the same traces and times, by angle in degrees.
    max_shift : float, optional
        The largest shift of a well from the one that all share, in s. By default 0.024.
    max_shared_shift : float, optional
        The largest shift that all wells share, in s. By default 0.1, or 0 if ``max_shift`` is given.
    max_stretch : float
        The most that stretch and squeeze may move any sample, in s.
    top, base : float, optional
        Two-way times between which to tie, in s. By default from the good logs and the horizons.
    wavelet : WaveletChoice
        ``least-squares``, ``statistical``, or a wavelet for each stack.
    keep : Collection[str]
        Names of wells to use even if they tie far worse than the others.
    facies : str or Mapping[str, ndarray], optional
        The log that holds facies codes, or by well a code or a name for each depth. Gaps in the logs are then
        filled, and Vs is predicted, facies by facies.
    horizons : Sequence[Horizon or Picks] or Structure
        In two-way s. They mark the target, around which the wells are tied.
    checks : Preparation or bool
        Which log checks to make first: all, none, or as ``rockphysics.check_logs`` takes them.
    controls : Mapping[str, TieControl], optional
        By well, its own window, shift, stretch points or markers.
    full_wave : bool
        Whether synthetics have transmission losses, interbed multiples and conversions, by Kennett's method. The
        pseudo-wells of ``statistics.fit_facies`` then have them too.

    Returns
    -------
    TiedWells
        The ties, ready for ``inversion.fit_inversion``.

    References
    ----------
    White (1980).
    """
    seismic, names = AngleStacks.of(stacks), [well.name for well in wells]
    if not names or len(set(names)) < len(names):
        raise InputError("Give at least one well, and each a name of its own.")
    controls = controls or {}
    for what, given in (("wells to keep", keep), ("controls", controls)):
        for name in set(given) - set(names):
            raise InputError(f"The {what} name no well '{name}'. {suggestion(name, names)}")
    if checks:
        steps = None if checks is True else checks
        wells = [replace(well, logs=check_logs(well.logs, steps).logs) for well in wells]
    whole = {name: _within(controls.get(name, TieControl()), top, base) for name in names}
    method = TieMethod.of(max_shift, max_shared_shift, max_stretch, wavelet)
    structure = layering(horizons, seismic.geometry)
    survey = _Survey(seismic, structure, facies_by_well(wells, facies), whole, method, keep, full_wave)

    notes: list[str] = []
    placed, starts, earlier, fitted = survey.fitted(wells, notes)
    sites = _on_tied_times(placed, fitted)
    folds = []
    for first in range(min(len(wells), MOST_FOLDS) if len(sites) > 1 else 0):
        left_out = tuple(names[first::MOST_FOLDS])
        if 0 < sum(site.name in left_out for site in sites) < len(sites):
            others, _, _, theirs = survey.fitted([well for well in wells if well.name not in left_out], [])
            folds.append(Fold(left_out, _on_tied_times(others, theirs), theirs.aligned.calibration))
    unseen = {name: fold.calibration for fold in folds for name in fold.left_out}
    ties = scored([site.traces for site in placed], method, fitted, earlier[0], unseen)
    pairs = zip(ties.wells, earlier[1].tolist(), strict=True)
    ties = replace(ties, wells=tuple(replace(tie, stretch=max(tie.stretch, given)) for tie, given in pairs))
    untied = {start.well.name: start.untied for start in starts}
    notes += _findings(ties)
    return TiedWells(ties, tuple(dict.fromkeys(notes)), seismic, sites, tuple(folds), untied)


@record
class _Survey:
    """All that a tie needs, whichever wells take part."""

    stacks: AngleStacks
    structure: Structure
    facies: Mapping[str, Array]
    controls: Mapping[str, TieControl]
    method: TieMethod
    keep: Collection[str]
    full_wave: bool

    def fitted(
        self, wells: Sequence[Well], notes: list[str]
    ) -> tuple[list[Site], list["_Start"], Array, FittedTies]:
        """The wells as placed and as begun, the shift and stretch ``[2, well]`` between, and their ties."""
        laws = FieldLaws.fit(wells, self.facies)
        starts = [self._start(well, laws, notes) for well in wells]
        earlier = np.array([start.moved for start in starts]).T
        placed = [self._placed(start, 0.0, notes) for start in starts]
        refuse_twins(traces := [site.traces for site in placed])
        found = self.method.shifts(traces)
        # Wells that are far off are placed again, so that all that follows is as if their times had been right.
        if (far := self._far_shifts(traces, *found)).any():
            placed = [self._placed(start, shift, notes) for start, shift in zip(starts, far, strict=True)]
            found = self.method.shifts(traces := [site.traces for site in placed])
            earlier[0] += far
        fitted = fit_ties(traces, self.method, self.keep, found)
        if isinstance(self.stacks, RepairedStacks) and self.stacks.repairs:
            calibration = replace(fitted.aligned.calibration, repairs=self.stacks.repairs)
            fitted = replace(fitted, aligned=replace(fitted.aligned, calibration=calibration))
        return placed, starts, earlier, fitted

    def _start(self, well: Well, laws: FieldLaws, notes: list[str]) -> "_Start":
        control, stacks = self.controls[well.name], self.stacks
        well, leeway = with_times(well, control, self.structure, stacks.geometry, notes)
        interval = stacks.axis.interval / _LAYERS_A_SAMPLE
        logs = tie_logs(well, interval, notes, laws=laws, shear_matters=any(stacks.angles))
        if not len(control.stretch_points):
            return _Start(well, logs, logs.shifted(control.shift or 0.0), leeway, (control.shift or 0.0, 0.0))
        moved, delays = through_points(well.name, logs, control.stretch_points)
        return _Start(well, logs, moved, leeway, ((delays.max() + delays.min()) / 2, np.ptp(delays) / 2))

    def _placed(self, start: "_Start", shift: float, notes: list[str]) -> Site:
        well, control = start.well, self.controls[start.well.name]
        site = place_well(well, start.logs.shifted(shift), self.stacks, notes, start.leeway)
        no_density = np.interp(start.logs.md, well.logs.depth, 1.0 * np.isnan(given_density(well))) > 0.5
        traces = replace(site.traces, full_wave=True) if self.full_wave else site.traces
        return replace(site, traces=windowed(traces, no_density, self.structure, control.top, control.base))

    def _far_shifts(self, wells: Sequence[WellTraces], shifts: Array, matches: Array) -> Array:
        """In whole samples: the shift that wells with checkshots share, and each other well's own, if large."""
        shot, interval = np.array([well.leeway is None for well in wells]), self.stacks.axis.interval
        shifts = shifts.copy()
        if shot.any():
            better = shot & (matches >= OUTCLASSED * matches[shot].max())
            shifts[shot] = np.median(shifts[better]) if self.method.max_shared_shift and better.any() else 0.0
        return np.where(np.abs(shifts) > MAX_SHIFT / 2, interval * np.rint(shifts / interval), 0.0)


@record
class _Start:
    """A well's logs in time before the seismic is seen. ``moved`` is the shift and stretch that the user gave."""

    well: Well
    untied: TimeLogs
    logs: TimeLogs
    leeway: float | None
    moved: tuple[float, float]


def _within(control: TieControl, top: float | None, base: float | None) -> TieControl:
    """The well's own window, or else that of all."""
    top, base = (
        general if own is None else own for own, general in ((control.top, top), (control.base, base))
    )
    return replace(control, top=top, base=base)


def _on_tied_times(placed: Sequence[Site], fitted: FittedTies) -> tuple[Site, ...]:
    tied = {well.name: well for well in fitted.aligned.wells}
    return tuple(replace(site, traces=tied[site.name]) for site in placed if site.name in tied)


def _findings(ties: Ties) -> list[str]:
    """What the ties show to be wrong with the data."""
    used, calibration, notes = [tie for tie in ties.wells if tie.used], ties.calibration, []
    shot = [tie for tie in used if tie.traces.leeway is None]
    if abs(ties.shared_shift) > MAX_SHIFT / (2 if len(shot) > 1 else 1):
        whose = "The wells share a shift" if len(shot) > 1 else f"Well '{shot[0].traces.name}' needs a shift"
        notes.append(
            f"{whose} of {ties.shared_shift * 1e3:+.0f} ms: the seismic is that much "
            f"{'later' if ties.shared_shift > 0 else 'earlier'} than the checkshots. It was applied. Check the "
            "datums of the checkshots and of the seismic."
        )
    for first, second in swapped_angles([tie.traces for tie in used]):
        notes.append(
            Caution(
                f"The angles of two stacks look swapped: the one given as {first:g}° ties better as {second:g}°, and "
                f"the one given as {second:g}° as {first:g}°. Check them, since Vp/Vs and the facies would be wrong.",
                Gravity.CRITICAL,
            )
        )
    pairs = zip(calibration.angles, calibration.wavelets, strict=True)
    if ringing := [f"{angle:g}°" for angle, wavelet in pairs if rings(wavelet)]:
        notes.append(
            f"The wavelet rings at {', '.join(ringing)}, so a tie may be a cycle off and thin beds may repeat. Look "
            "for multiples or a narrow band in the window, or give a wavelet."
        )
    return notes
