"""Wells tied to the stacks of a survey, and the folds in which all that follows is validated."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from lithoscope.arrays import Array
from lithoscope.data.horizon import Horizon, Picks
from lithoscope.data.plausibility import SHORT_TIME, TIME, units
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.structure import Structure
from lithoscope.data.volume import Volume
from lithoscope.data.well import Well
from lithoscope.errors import InputError, suggestion
from lithoscope.gathers.repair.fitting import RepairedStacks
from lithoscope.records import Plottable, record
from lithoscope.rockphysics.preparation import Preparation, check_logs
from lithoscope.ties.calibration import Calibration, WaveletChoice
from lithoscope.ties.logs import FieldLaws, facies_by_well
from lithoscope.ties.sites import Site, place_well
from lithoscope.ties.tie import Ties, tie_wells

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
    """

    ties: Ties
    notes: tuple[str, ...]
    stacks: AngleStacks
    sites: tuple[Site, ...]
    folds: tuple[Fold, ...]

    @property
    def calibration(self) -> Calibration:
        """The wavelet and the noise of each stack, from all the wells that tie."""
        return self.ties.calibration


@units(max_shift=SHORT_TIME, max_stretch=SHORT_TIME, top=TIME, base=TIME)
def tie_to_stacks(
    wells: Sequence[Well],
    stacks: Mapping[float, Volume] | AngleStacks,
    *,
    max_shift: float = 0.024,
    max_stretch: float = 0.0,
    top: float | None = None,
    base: float | None = None,
    wavelet: WaveletChoice = "least-squares",
    keep: Collection[str] = (),
    facies: str | Mapping[str, Array] | None = None,
    horizons: Sequence[Horizon | Picks] | Structure = (),
    checks: Preparation | bool = True,
) -> TiedWells:
    """Tie wells to angle stacks, and estimate each stack's wavelet and noise, as a study does.

    Parameters
    ----------
    wells : Sequence[Well]
        With logs in SI, checkshots and positions.
    stacks : Mapping[float, Volume] or AngleStacks
        Volumes with the same traces and times, by angle in degrees.
    max_shift : float
        The largest bulk shift, in s.
    max_stretch : float
        The most that stretch and squeeze may move any sample, in s.
    top, base : float, optional
        Two-way times between which to tie, in s. None is no limit.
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
    for name in set(keep) - set(names):
        raise InputError(f"The wells to keep name no well '{name}'. {suggestion(name, names)}")

    if checks:
        steps = None if checks is True else checks
        wells = [replace(well, logs=check_logs(well.logs, steps).logs) for well in wells]
    labels = facies_by_well(wells, facies)

    def tied(chosen: Sequence[Well], notes: list[str]) -> tuple[Ties, tuple[Site, ...]]:
        laws = FieldLaws.fit(chosen, labels)
        placed = [place_well(well, seismic, notes, laws) for well in chosen]
        traces = [site.traces.between(top, base) for site in placed]
        found = tie_wells(traces, max_shift=max_shift, max_stretch=max_stretch, wavelet=wavelet, keep=keep)
        if isinstance(seismic, RepairedStacks) and seismic.repairs:
            found = replace(found, calibration=replace(found.calibration, repairs=seismic.repairs))
        pairs = zip(placed, found.wells, strict=True)
        return found, tuple(replace(site, traces=tie.traces) for site, tie in pairs if tie.used)

    notes: list[str] = []
    ties, sites = tied(wells, notes)
    folds = []
    for first in range(min(len(wells), MOST_FOLDS) if len(sites) > 1 else 0):
        left_out = tuple(names[first::MOST_FOLDS])
        if 0 < sum(site.name in left_out for site in sites) < len(sites):
            others, their_sites = tied([well for well in wells if well.name not in left_out], [])
            folds.append(Fold(left_out, their_sites, others.calibration))
    return TiedWells(ties, tuple(dict.fromkeys(notes)), seismic, sites, tuple(folds))
