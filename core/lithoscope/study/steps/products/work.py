"""Maps net thickness, finds bodies and sums volumes, all with their uncertainty, from the facies probabilities."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from lithoscope import properties, prospects
from lithoscope.data import Compartments, Outline
from lithoscope.errors import InputError
from lithoscope.plots.properties import Picture
from lithoscope.properties import Zone
from lithoscope.properties.bodies import area_of_bins
from lithoscope.properties.probability import SummedProbability
from lithoscope.prospects import FittedDepth
from lithoscope.records import record
from lithoscope.statistics.facies.validation import FittedFacies
from lithoscope.study.context import Study
from lithoscope.study.maps import CONVENTION, write_bodies, write_thickness
from lithoscope.study.report import Chapter
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.extent.work import Target
from lithoscope.study.steps.products.groups import FaciesGroup, facies_group, group_members, pay_groups
from lithoscope.study.steps.products.report import report_bodies, report_locations, report_wells, wells_within
from lithoscope.study.steps.products.reservoir import reservoir_of
from lithoscope.study.steps.products.settings import ProductSettings
from lithoscope.study.steps.products.volumes import report_volumes
from lithoscope.study.tables.outlines import load_polygons
from lithoscope.study.views import View, well_positions
from lithoscope.study.zones import describe, zone_of

_BODIES_SHOWN = 8
_UNASKED = ProductSettings.model_validate({"most_bodies": 0})


@study_step(
    "products",
    ProductSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Target, Sites, Compartments, FittedFacies, FittedDepth),
    optional=True,
    unasked=True,
)
def products(study: Study, settings: ProductSettings | None) -> None:
    if settings and not settings.enabled:
        return
    classified = study.get(FittedFacies)
    if settings and not classified:
        raise InputError(f"{study.path}: [products] are made from probabilities, so they need [facies].")
    if not classified:
        return
    names = list(classified.model.names)
    if groups := group_members(settings, names) if settings else pay_groups(names):
        with _if_possible(study, settings or _UNASKED):
            _prepare(study, settings or _UNASKED, classified, groups)


@contextmanager
def _if_possible(study: Study, settings: ProductSettings) -> Iterator[None]:
    """What nobody asked for must not stop a study."""
    try:
        yield
    except InputError as error:
        if settings is not _UNASKED:
            raise
        study.report.warn(f"The map or the volumes of pay could not be made. {error}")


def _prepare(
    study: Study, settings: ProductSettings, classified: FittedFacies, groups: dict[str, list[str]]
) -> None:
    target = study.get(Target)
    zone, geometry = zone_of(study, settings), (target.part if target else study.like).geometry
    polygons = load_polygons(settings.polygons, study.like.geometry)
    for name in settings.polygons:
        if not any(p.holds(geometry.inline, geometry.crossline).any() for p in polygons if p.name == name):
            raise InputError(
                f"{study.path}: the polygon '{name}' holds no trace of the results ({geometry})."
            )
    study.report.results["products"] = {"convention": CONVENTION, "groups": {}}
    for name, members in groups.items():
        group = facies_group(study, settings, classified, zone, name, members)
        vertical = group.errors.vertical
        chapter = study.report.chapter(f"Thickness{' and bodies' * bool(settings.most_bodies)}: {name}", 75)
        chapter.text(
            f"The thickness of {', '.join(members)} {describe(zone)}, at {group.velocity:.0f} m/s. "
            f"{CONVENTION} Errors are "
            f"taken to persist for {vertical.length * 1e3:.0f} ms, with {vertical.shared:.0%} shared by a trace. "
            "The range is for each place alone: adding up the P90s of a map does not give the field's."
        )
        wells = report_wells(study, chapter, group, settings.cutoff_m)
        study.report.results["products"]["groups"][name] = results = {
            "facies": members,
            "velocity_m_s": group.velocity,
            "correlation_ms": vertical.length * 1e3,
            "shared": vertical.shared,
            "wells": wells,
        }
        if group.is_pay and "prognosis" not in study.models and (depth := study.get(FittedDepth)):
            study.save("prognosis", _prognosis(study, classified, depth, zone, group, wells))
        study.afterwards(
            _Products(study, settings, chapter, zone, group, polygons, results).make,
            reads_whole=[f"probability_{member}" for member in members],
        )


def _prognosis(
    study: Study,
    classified: FittedFacies,
    depth: FittedDepth,
    zone: Zone,
    group: FaciesGroup,
    wells: dict[str, Any],
) -> prospects.PrognosisModel:
    checked = "No well could be left out, so these ranges are unchecked."
    if classified.blind and depth.checks:
        checked = (
            f"At wells left out, {sum(check.within for check in depth.checks)} of {len(depth.checks)} tops and "
            f"{wells_within(wells)} of {len(wells)} thicknesses of pay lay within their ranges, where eight in ten "
            f"should. The tops were out by {depth.rms_error:.0f} m RMS."
        )
    names = tuple(classified.model.names)
    return prospects.PrognosisModel(
        depth.model,
        names,
        tuple(names.index(member) for member in group.members),
        zone.compact(),
        group.fill,
        group.errors,
        group.velocity,
        np.array(list(well_positions(study).values())),
        " ".join([checked, *depth.notes]),
    )


@record
class _Products:
    """Those of one group, made once its probabilities are written."""

    study: Study
    settings: ProductSettings
    chapter: Chapter
    zone: Zone
    group: FaciesGroup
    polygons: list[Outline]
    results: dict[str, Any]

    def make(self) -> None:
        study, settings, group = self.study, self.settings, self.group
        members, others = (
            [study.volume(f"probability_{n}") for n in names] for names in (group.members, group.others)
        )
        exact = study.written.exact >= {f"probability_{member}" for member in group.members}
        probability, view = SummedProbability(members, None if exact else others), View(study, self.zone, ())
        pictures: list[Picture] = []
        with _if_possible(study, settings):
            pictures += self._thickness(probability, view)
        if settings.bin_area_m2 or area_of_bins(study.like.geometry):
            bodies = self._bodies(probability, view, pictures) if settings.most_bodies else None
            with _if_possible(study, settings):
                self._volumes(probability, bodies)
        else:
            say = self.chapter.text if settings is _UNASKED else study.report.warn
            say(
                "The seismic gives no bin size, so no bodies or volumes were made. Set bin_area_m2 in [products]."
            )
        if view.has_maps and pictures:
            self.chapter.figure(partial(view.maps, pictures), f"Net thickness of {group.name}. {CONVENTION}")

    def _thickness(self, probability: SummedProbability, view: View) -> list[Picture]:
        study, settings, group, geometry = self.study, self.settings, self.group, probability.geometry
        maps = properties.thickness_maps(
            probability,
            velocity=group.velocity,
            zone=self.zone,
            cutoff=settings.cutoff_m,
            correlation=group.errors.vertical,
            charge=group.fill.charge_at(geometry.inline, geometry.crossline),
        )
        write_thickness(study.written.destination, group.name, geometry, maps, settings.cutoff_m)
        for note in maps.notes:
            (self.chapter.text if settings is _UNASKED else study.report.warn)(note)
        self.results["mean_m"] = mean = float(np.nanmean(maps.mean))
        study.report.summary.append(
            f"The expected thickness of {group.name} averages {mean:.1f} m, and reaches {np.nanmax(maps.mean):.0f} m."
        )
        if group.is_pay:
            wells = list(well_positions(study).values())
            best = prospects.best_locations(
                maps, geometry, settings.locations, spacing=settings.spacing_m, wells=wells
            )
            self.results["locations"] = report_locations(self.chapter, group, best, settings.cutoff_m)
        shown = {"P90 (low), m": maps.p90, "P50, m": maps.p50, "P10 (high), m": maps.p10}
        pictures = [Picture(title, "thickness", view.thinned(values)) for title, values in shown.items()]
        return [
            *pictures,
            Picture(f"Chance of {settings.cutoff_m:g} m or more", "probability", view.thinned(maps.chance)),
        ]

    def _bodies(
        self, probability: SummedProbability, view: View, pictures: list[Picture]
    ) -> properties.ConnectedBodies:
        study, settings, group = self.study, self.settings, self.group
        found = properties.ConnectedBodies(
            probability,
            velocity=group.velocity,
            threshold=settings.threshold,
            zone=self.zone,
            most=settings.most_bodies,
            bin_area=settings.bin_area_m2,
        )
        history = f"probability of {' + '.join(group.members)} >= {settings.threshold:g}"
        outline = write_bodies(study.written.destination, group.name, study.like, found, history)
        self.results["bodies"] = [vars(body) for body in found.bodies]
        pictures += report_bodies(
            self.chapter, found.bodies[:_BODIES_SHOWN], view.thinned(outline), settings.threshold
        )
        return found

    def _volumes(self, probability: SummedProbability, bodies: properties.ConnectedBodies | None) -> None:
        reservoir, sources = reservoir_of(self.settings, self.group)
        found = prospects.volumetrics(
            probability,
            reservoir,
            zone=Zone(*(horizon and horizon.filled() for horizon in (self.zone.top, self.zone.base))),
            fill=self.group.fill,
            polygons=self.polygons,
            bodies=bodies,
            errors=self.group.errors,
            bin_area=self.settings.bin_area_m2,
        )
        self.results.update(report_volumes(self.study, self.group, found, sources))
