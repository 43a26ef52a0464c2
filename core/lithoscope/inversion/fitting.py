"""Fits the inversion of a survey at its tied wells, and again in each fold of the validation."""

from collections.abc import Callable, Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.horizon import Horizon, Picks
from lithoscope.data.structure import Structure
from lithoscope.data.volume import ArrayVolume
from lithoscope.errors import InputError
from lithoscope.inversion.bayesian import BayesianInversion
from lithoscope.inversion.continuity import LARGEST_STEPOUT
from lithoscope.inversion.low_frequency import LowFrequencyModel
from lithoscope.inversion.patches import read_patches
from lithoscope.records import Plottable, record
from lithoscope.ties.calibration import Calibration
from lithoscope.ties.sites import Site
from lithoscope.ties.survey import TiedWells

_BLOCK_SAMPLES = 500_000
_NINETY_PERCENT = 1.645


@record
class FittedInversion(Plottable):
    """An inversion fitted at the wells. ``plot`` draws each blind well's logs with the inversion there.

    Attributes
    ----------
    model : BayesianInversion
        From all the wells. ``formats.write_model`` saves it for the operation ``invert``.
    blind : dict of str to BayesianInversion
        For each well, a model that was fitted without it. An only well has none.
    tied : TiedWells
        The wells and stacks that it was fitted to.
    """

    model: BayesianInversion
    blind: dict[str, BayesianInversion]
    tied: TiedWells

    def volumes(self) -> dict[str, ArrayVolume]:
        """Invert all the stacks, in memory. For a large survey use ``engine.run``.

        Returns
        -------
        dict of str to ArrayVolume
            ``ai`` in kg/(m²·s), and ``vpvs``.
        """
        stacks = self.tied.stacks
        rows = np.arange(len(stacks.geometry))
        blocks = np.array_split(rows, min(len(rows), -(-len(rows) * stacks.axis.count // _BLOCK_SAMPLES)))
        ai, vpvs = np.exp(
            np.hstack([_inverted(self.model, self.tied, stacks.stream, each) for each in blocks])
        )
        return {
            "ai": ArrayVolume(ai, stacks.axis, stacks.geometry, "ai", "kg/(m²·s)"),
            "vpvs": ArrayVolume(vpvs, stacks.axis, stacks.geometry, "vpvs"),
        }


def fit_inversion(
    tied: TiedWells,
    horizons: Sequence[Horizon | Picks] | Structure = (),
    *,
    cutoff: float = 6.0,
    kriging_range: float | None = None,
    stepout: int = 2,
) -> FittedInversion:
    """Fit the low-frequency model, the prior and the lateral continuity of a Bayesian inversion, as a study
    does.

    Parameters
    ----------
    tied : TiedWells
        From ``ties.tie_to_stacks``.
    horizons : Sequence[Horizon or Picks] or Structure
        In two-way s, in any order. With none the layers are flat.
    cutoff : float
        The wells give the frequencies below this, in Hz.
    kriging_range : float, optional
        The distance at which two wells' low frequencies correlate 0.37, in m. By default the likeliest.
    stepout : int
        Traces to each side that the inversion may draw on.

    Returns
    -------
    FittedInversion
        The model, and one without each well.

    References
    ----------
    Buland and Omre (2003).
    """
    if not 0 <= stepout <= LARGEST_STEPOUT:
        raise InputError(f"stepout must be from 0 to {LARGEST_STEPOUT} traces, not {stepout}.")
    stacks = tied.stacks
    structure = horizons if isinstance(horizons, Structure) else _layering(horizons, stacks.geometry)

    def fit(sites: Sequence[Site], calibration: Calibration) -> BayesianInversion:
        wells = [site.traces for site in sites]
        background = LowFrequencyModel.fit(
            wells, structure, stacks.geometry.line_spacing, cutoff, kriging_range
        )
        model = BayesianInversion.fit(wells, calibration, background)
        lateral = read_patches(stacks, structure, sites, stepout).lateral
        return model if lateral is None else model.with_continuity(stepout, lateral)

    blind: dict[str, BayesianInversion] = {}
    for fold in tied.folds:
        names = [site.name for site in tied.sites if site.name in fold.left_out]
        blind |= dict.fromkeys(names, fit(fold.sites, fold.calibration))
    return FittedInversion(fit(tied.sites, tied.calibration), blind, tied)


def inverted_along(tied: TiedWells, site: Site, model: BayesianInversion) -> Array:
    """ln AI and ln Vp/Vs along a well, ``[2, sample]``, as the volumes of ``model`` would hold them."""
    return site.along(lambda rows: _inverted(model, tied, tied.stacks.read, rows))


def well_curves(fitted: FittedInversion, site: Site) -> Array:
    """``[curve, 2, sample]`` of AI and Vp/Vs: the log, the blind inversion, its low-frequency model, and half the
    width of its 90% interval in logarithms."""
    well, model = site.traces, fitted.blind.get(site.name, fitted.model)
    flattened = model.background.structure.flatten(well.inline, well.crossline, well.axis.times)
    log = np.where([well.window, well.window & well.has_shear], well.properties[:2], np.nan)
    values = np.exp([log, inverted_along(fitted.tied, site, model), model.background.along(well)[:2]])
    return np.array([*values, [_NINETY_PERCENT * model.std(k, flattened) for k in (0, 1)]])


def _inverted(
    model: BayesianInversion, tied: TiedWells, read: Callable[[Array], Array], rows: Array
) -> Array:
    geometry, neighbours = tied.stacks.geometry, None
    if model.continuity:
        around = geometry.neighbours(rows, model.continuity.reach)
        rows = np.unique(around[around >= 0])
        neighbours = np.where(around >= 0, np.searchsorted(rows, around), -1)
    place = tied.stacks.axis, geometry.inline[rows], geometry.crossline[rows]
    return model.completed(*model.solve(read(rows), *place, neighbours, properties=2))


def _layering(horizons: Sequence[Horizon | Picks], geometry: Geometry) -> Structure:
    gridded = [
        (each.on(geometry) if isinstance(each, Picks) else each).filled().thinned() for each in horizons
    ]
    return Structure(tuple(sorted(gridded, key=lambda horizon: horizon.times.mean())))
