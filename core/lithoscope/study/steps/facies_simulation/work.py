"""Draws volumes of facies that honour the wells, the seismic's probabilities and a variogram."""

from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope import statistics
from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.formats.destination import Label
from lithoscope.plots.properties import Picture, section_row
from lithoscope.properties import Zone
from lithoscope.statistics.facies.validation import FittedFacies, pooled
from lithoscope.study.context import Study
from lithoscope.study.report import Chapter
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.extent.work import Target
from lithoscope.study.steps.facies_simulation.settings import SimulationSettings
from lithoscope.study.zones import describe, zone_of

KEY = "facies_simulation"
_MOST_CELLS = 10_000_000


class _Layers:
    """The interval as a grid ``[inline, crossline, layer]`` that hangs from its top."""

    def __init__(self, study: Study, zone: Zone) -> None:
        like = target.part if (target := study.get(Target)) else study.like
        self.geometry, self.axis = like.geometry, like.axis
        inlines, crosslines = self.geometry.inlines[:, None], self.geometry.crosslines
        self.rows = self.geometry.rows(inlines, crosslines)
        ends = np.ceil(
            (np.array(zone.limits(self.axis, inlines, crosslines)) - self.axis.start) / self.axis.interval
            - 1e-4
        )
        self.first, self.last = np.nan_to_num(np.clip(ends, 0, self.axis.count)).astype(np.intp)
        self.count = int((self.last - self.first).max())
        if self.count <= 0:
            raise InputError(
                f"{study.path}: the interval of [{KEY}] lies outside [extent]. Widen the extent."
            )
        if self.rows.size * self.count > _MOST_CELLS:
            raise InputError(
                f"{study.path}: [{KEY}] holds its interval in memory, and has {self.rows.size * self.count:,} cells "
                f"where it takes {_MOST_CELLS:,}. Narrow the interval, or the survey with [extent]."
            )

    def cells(self, line: int) -> tuple[Array, Array, Array]:
        """The crossline, the layer and the sample of each cell on one inline."""
        inside = np.arange(self.count) < ((self.last - self.first) * (self.rows >= 0))[line, :, None]
        across, layer = np.nonzero(inside)
        return across, layer, self.first[line, across] + layer


@study_step(
    KEY,
    SimulationSettings,
    tables={"undefined": None},
    reads=(Target, Stacks, Horizons, Sites, FittedFacies),
    optional=True,
)
def facies_simulation(study: Study, settings: SimulationSettings) -> None:
    fitted = study.get(FittedFacies)
    if not fitted:
        raise InputError(f"{study.path}: [{KEY}] needs stacks, wells and [facies].")
    zone = zone_of(study, settings)
    grid, chapter = _Layers(study, zone), study.report.chapter("Facies realizations", 61)
    chapter.text(
        f"Sequential indicator simulation {describe(zone)}, along layers parallel to its top. One realization is "
        "one possible earth, and places its beds by chance: plan wells on the probabilities."
    )
    if settings.markov_bayes and not fitted.blind:
        study.report.warn(
            "With no blind well, the facies realizations trust the seismic more than they should.",
            advice="Take their spread as too narrow.",
        )
    study.afterwards(
        partial(_simulate, study, settings, fitted, grid, _known(study, fitted, grid), chapter),
        reads_whole=[f"probability_{name}" for name in fitted.model.names],
    )


def _known(study: Study, fitted: FittedFacies, grid: _Layers) -> Array:
    """The number of the facies in each cell that a well logged, and -1 elsewhere."""
    known, geometry = np.full((*grid.rows.shape, grid.count), -1), grid.geometry
    for site in (site for site in study.get(Sites) or () if site.name in fitted.wells):
        labels = fitted.wells[site.name].labels
        lines = study.like.geometry.inline[site.rows], study.like.geometry.crossline[site.rows]
        rows = np.where(site.rows >= 0, geometry.rows(*lines), -1)
        i = np.searchsorted(geometry.inlines, geometry.inline[rows])
        j = np.searchsorted(geometry.crosslines, geometry.crossline[rows])
        samples = site.samples - round((grid.axis.start - study.like.axis.start) / grid.axis.interval)
        inside = (rows >= 0) & (samples >= grid.first[i, j]) & (samples < grid.last[i, j])
        known[i[inside], j[inside], (samples - grid.first[i, j])[inside]] = labels[inside]
    return known


def _probabilities(study: Study, names: tuple[str, ...], grid: _Layers) -> Array:
    soft = np.full((*grid.rows.shape, grid.count, len(names)), np.nan, dtype=np.float32)
    for k, name in enumerate(names):
        volume = study.volume(f"probability_{name}")
        for line, rows in enumerate(grid.rows):
            across, layer, sample = grid.cells(line)
            soft[line, across, layer, k] = volume.read(rows)[across, sample]
    soft[~(np.abs(soft.sum(axis=-1) - 1) < 0.01)] = np.nan
    return soft


def _variogram(likeliest: Array, known: Array) -> statistics.Variogram:
    """Of the commonest facies: along the layers as the seismic shows it, and across them as the wells do."""
    commonest = np.bincount(likeliest[likeliest >= 0], minlength=1).argmax()
    seen, logged = (np.where(each >= 0, each == commonest, np.nan) for each in (likeliest, known))
    ranges = statistics.Variogram.fit(seen, shape="exponential").ranges
    logged = logged[np.isfinite(logged).any(axis=-1)]
    if logged.size and np.nanvar(logged) > 0 and (step := statistics.semivariance(logged, lags=1)).sum() > 0:
        ranges = (*ranges[:2], float(-3 / np.log(max(1 - step[0] / np.nanvar(logged), 0.01))))
    return statistics.Variogram(ranges, shape="exponential")


def _simulate(
    study: Study,
    settings: SimulationSettings,
    fitted: FittedFacies,
    grid: _Layers,
    known: Array,
    chapter: Chapter,
) -> None:
    model = fitted.model
    soft = _probabilities(study, model.names, grid)
    live = np.isfinite(soft[..., 0])
    likeliest = np.where(live, soft.argmax(axis=-1), -1)
    given = settings.ranges and statistics.Variogram(settings.ranges, shape="exponential")
    variogram = given or _variogram(likeliest, known)
    hardness = statistics.hardness(pooled(fitted, "probabilities"), pooled(fitted, "labels"))
    # A facies that no well found has no hardness of its own.
    hardness = np.where(np.isin(np.arange(len(hardness)), pooled(fitted, "labels")), hardness, hardness.max())
    drawn = statistics.simulate_indicators(
        soft,
        variogram,
        known=known,
        hardness=hardness if settings.markov_bayes else None,
        realisations=settings.realizations,
        seed=settings.seed,
    )
    line, shares = int((known >= 0).sum(axis=(1, 2)).argmax()), []
    pictures = [Picture("Most likely facies", "class", _section(grid, likeliest, line), names=model.names)]
    for number, facies in enumerate(drawn, 1):
        _write(study, f"facies_realization_{number}", grid, facies, np.array([np.nan, *model.codes]))
        shares.append(np.bincount(facies[live], minlength=len(model.names)) / live.sum())
        if number <= 2:
            pictures.append(
                Picture(f"Realization {number}", "class", _section(grid, facies, line), names=model.names)
            )
    columns = {
        "hardness": hardness,
        "expected_share": soft[live].mean(axis=0),
        "share": np.mean(shares, axis=0),
    }
    by_facies = {name: {key: each[k] for key, each in columns.items()} for k, name in enumerate(model.names)}
    study.report.results[KEY] = {"ranges": variogram.ranges, "facies": by_facies}
    chapter.text(
        "The variogram's ranges are {:.0f} inlines, {:.0f} crosslines and {:.1f} samples.".format(
            *variogram.ranges
        )
    )
    chapter.table(
        ["Facies", "Hardness of the seismic", "Share by the probabilities", "Share in the realizations"],
        [[name, *(f"{value:.2f}" for value in each.values())] for name, each in by_facies.items()],
    )
    shown = slice(grid.first[line].min(), max(grid.last[line].max(), grid.first[line].min() + 1))
    pictures = [replace(each, values=each.values[:, shown]) for each in pictures]
    figure = partial(section_row, pictures, grid.geometry.crosslines, grid.axis.times[shown], {})
    chapter.figure(figure, f"Inline {grid.geometry.inlines[line]}.")


def _section(grid: _Layers, facies: Array, line: int) -> Array:
    """One inline ``[crossline, sample]`` in time, with the facies numbered from 1."""
    traces, (across, layer, sample) = np.full((grid.rows.shape[1], grid.axis.count), np.nan), grid.cells(line)
    traces[across, sample] = np.where(
        facies[line, across, layer] >= 0, facies[line, across, layer] + 1, np.nan
    )
    return traces


def _write(study: Study, name: str, grid: _Layers, facies: Array, codes: Array) -> None:
    label = Label(name, colours="facies", history=("Sequential indicator simulation",))
    sink = study.written.destination.volumes([label], study.like)
    for line, rows in enumerate(grid.rows):
        order = np.argsort(rows)[np.count_nonzero(rows < 0) :]
        numbers = np.nan_to_num(_section(grid, facies, line)[order]).astype(np.intp)
        sink.write(rows[order], {name: codes[numbers].astype(np.float32)})
