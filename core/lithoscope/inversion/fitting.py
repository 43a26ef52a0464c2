"""Fits the inversion of a survey at its tied wells, and again in each fold of the validation."""

from collections.abc import Mapping, Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.horizon import Horizon, Picks
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.structure import Structure, layering
from lithoscope.data.volume import ArrayVolume, Volume
from lithoscope.data.windows import cut, inner, widened
from lithoscope.errors import InputError
from lithoscope.gathers.velocity import VelocityField
from lithoscope.inversion.bayesian import BayesianInversion
from lithoscope.inversion.continuity import LARGEST_STEPOUT, MARGIN, lateral_excess
from lithoscope.inversion.errors import error_maps, noise_factors, residual_power
from lithoscope.inversion.low_frequency import LowFrequencyModel, covered_window
from lithoscope.inversion.patches import read_patches
from lithoscope.inversion.velocity import VelocityFit, with_cubes, with_velocity
from lithoscope.records import Plottable, record
from lithoscope.ties.calibration import Calibration
from lithoscope.ties.sites import Site
from lithoscope.ties.survey import TiedWells

MOST_NODES, FOLD_NODES = 3000, 400
"""Traces at which the whole survey is sampled: for the final model, and for each fold."""

_BLOCK_SAMPLES = 500_000
_NINETY_PERCENT = 1.645


@record
class Guides:
    """Seismic velocities, a user's cubes by the number of their property, and a range in m to krige with."""

    velocity: VelocityField | None
    cubes: Mapping[int, Volume]
    kriging_range: float | None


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
    guides : Guides
        What else its low-frequency model was given.
    velocity : VelocityFit, optional
        The ``bias`` and ``error`` of the seismic velocities at the wells, and the ``weight`` that they earned.
    """

    model: BayesianInversion
    blind: dict[str, BayesianInversion]
    tied: TiedWells
    guides: Guides
    velocity: VelocityFit | None = None

    def volumes(self) -> dict[str, ArrayVolume]:
        """Invert all the stacks, in memory. For a large survey use ``engine.run``.

        Returns
        -------
        dict of str to ArrayVolume
            ``ai`` in kg/(m²·s), and ``vpvs``.
        """
        stacks = self.tied.stacks
        ai, vpvs = np.exp(inverted_rows(self.model, stacks, np.arange(len(stacks.geometry))))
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
    velocity: VelocityField | Volume | None = None,
    low_frequency: Mapping[str, Volume] | None = None,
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
    velocity : VelocityField or Volume, optional
        Seismic velocities, which are calibrated at the wells. A volume holds interval velocities in m/s.
    low_frequency : mapping of str to Volume, optional
        Your own low-frequency ``ai`` (kg/(m²·s)), ``vpvs`` or ``density`` (kg/m³), with the traces of the stacks.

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
    structure = layering(horizons, stacks.geometry)
    field = VelocityField(velocity, interval=True, cropped=True) if isinstance(velocity, Volume) else velocity
    cubes = {("ai", "vpvs", "density").index(name): cube for name, cube in (low_frequency or {}).items()}
    guides = Guides(field, cubes, kriging_range)

    def fit(
        sites: Sequence[Site], calibration: Calibration, most_nodes: int
    ) -> tuple[BayesianInversion, VelocityFit | None]:
        wells, nodes = [site.traces for site in sites], Nodes.over(stacks.geometry, most_nodes)
        background = LowFrequencyModel.fit(
            wells, structure, stacks.geometry.line_spacing, cutoff, kriging_range
        )
        model = BayesianInversion.fit(wells, calibration, background)
        if (lateral := read_patches(stacks, structure, sites, stepout).lateral) is not None:
            model = model.with_continuity(stepout, lateral)
        return guided(model, background, guides, tied, nodes)

    blind: dict[str, BayesianInversion] = {}
    for fold in tied.folds:
        names = [site.name for site in tied.sites if site.name in fold.left_out]
        blind |= dict.fromkeys(names, fit(fold.sites, fold.calibration, FOLD_NODES)[0])
    model, calibrated = fit(tied.sites, tied.calibration, MOST_NODES)
    return FittedInversion(model, blind, tied, guides, calibrated)


def guided(
    model: BayesianInversion, background: LowFrequencyModel, guides: Guides, tied: TiedWells, nodes: Nodes
) -> tuple[BayesianInversion, VelocityFit | None]:
    """An inversion on a low-frequency model, once that has taken in the ``guides``, and with its errors mapped."""
    calibrated = None
    if guides.velocity:
        background, calibrated = with_velocity(background, guides.velocity, nodes)
    if guides.cubes:
        background = with_cubes(background, guides.cubes, nodes)
    model, coarse = model._with(background=background), Nodes.over(tied.stacks.geometry, FOLD_NODES)
    alone, geometry, rows = model.trace_by_trace, tied.stacks.geometry, coarse.live
    lines, axis = (geometry.inline[rows], geometry.crossline[rows]), tied.stacks.axis
    read = widened(covered_window(background, axis, *lines), 2 * alone.half_length, axis.count)
    start = alone.start(tied.stacks.read(rows)[..., read], cut(axis, read), *lines)
    noise = noise_factors(residual_power(alone, start, alone.update(start)), coarse, background)
    return model._with(
        errors=error_maps(background, coarse, noise, calibrated.weight if calibrated else 0)
    ), calibrated


def inverted_along(tied: TiedWells, site: Site, model: BayesianInversion) -> Array:
    """ln AI and ln Vp/Vs along a well, ``[2, sample]``, as the volumes of ``model`` would hold them."""
    return site.along(lambda rows: inverted_rows(model, tied.stacks, rows, keep=True))


def well_curves(fitted: FittedInversion, site: Site) -> Array:
    """``[curve, 2, sample]`` of AI and Vp/Vs: the log, the blind inversion, its low-frequency model, and half the
    width of its 90% interval in logarithms."""
    well, model = site.traces, fitted.blind.get(site.name, fitted.model)
    flattened = model.background.structure.flatten(well.inline, well.crossline, well.axis.times)
    log = np.where([well.window, well.window & well.has_shear], well.properties[:2], np.nan)
    values = np.exp([log, inverted_along(fitted.tied, site, model), model.background.along(well)[:2]])
    return np.array(
        [
            *values,
            [
                _NINETY_PERCENT * model.local_std(k, flattened[:, None], well.inline, well.crossline)[:, 0]
                for k in (0, 1)
            ],
        ]
    )


def inverted_rows(model: BayesianInversion, stacks: AngleStacks, rows: Array, *, keep: bool = False) -> Array:
    """ln AI and ln Vp/Vs ``[2, trace, sample]`` of increasing rows. The stacks may ``keep`` the traces read."""
    (inverted,), window = inverted_where_logged([model], stacks, rows, keep=keep)
    ln_values = np.full((2, len(rows), stacks.axis.count), np.nan, np.float32)
    ln_values[..., window] = inverted
    return ln_values


def inverted_where_logged(
    models: Sequence[BayesianInversion], stacks: AngleStacks, rows: Array, *, keep: bool = False
) -> tuple[Array, slice]:
    """As ``inverted_rows`` for each of some models of one survey, over the window in which any is defined."""
    inline, crossline, whole = stacks.geometry.inline[rows], stacks.geometry.crossline[rows], stacks.axis
    covered = [covered_window(model.background, whole, inline, crossline) for model in models]
    window = slice(min(each.start for each in covered), max(each.stop for each in covered))
    read = widened(window, models[0].half_length + MARGIN, whole.count)
    axis, structure = cut(whole, read), models[0].background.structure
    stepout = max(model.continuity.reach if model.continuity else 0 for model in models)

    def observed(centres: Array) -> Array:
        """The stacks, and after them their lateral excesses."""
        around = stacks.geometry.neighbours(centres, stepout)
        near = np.unique(around[around >= 0])
        traces = stacks.read(near)[..., read] if keep else stacks.stream(near, read)
        own = traces[:, np.searchsorted(near, centres)]
        if not stepout:
            return own
        neighbours = np.where(around >= 0, np.searchsorted(near, around), -1)
        lines = stacks.geometry.inline[near], stacks.geometry.crossline[near]
        return np.concatenate([own, lateral_excess(traces, axis, *lines, neighbours, structure)])

    result = np.empty((len(models), 2, len(rows), window.stop - window.start), np.float32)
    size, count = max(_BLOCK_SAMPLES // axis.count, 1), len(stacks.angles)
    pieces = 1 if np.ptp(rows) < 2 * len(rows) else 16  # Scattered traces bring many neighbours each.
    for block in np.array_split(np.arange(len(rows)), -(-len(rows) // size)):
        parts = np.array_split(rows[block], min(-(-len(block) * pieces // size), len(block)))
        data = np.hstack([observed(part) for part in parts])
        for model, ln_values in zip(models, result, strict=True):
            start = model.start(data[:count], axis, inline[block], crossline[block])
            update = model.update(start, data[count:] if model.continuity else None, 2)
            ln_values[:, block] = model.completed(start, update)[..., inner(window, read)]
    return result, window
