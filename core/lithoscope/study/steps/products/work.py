"""Maps net thickness, finds bodies and sums volumes, all with their uncertainty, from the facies probabilities."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lithoscope import properties, prospects
from lithoscope.arrays import Array
from lithoscope.data import Compartments, Facies
from lithoscope.errors import InputError
from lithoscope.plots.front_page import front_map
from lithoscope.plots.properties import Picture
from lithoscope.properties import Zone
from lithoscope.properties.bodies import area_of_bins
from lithoscope.properties.probability import SummedProbability
from lithoscope.prospects import FittedDepth
from lithoscope.records import record
from lithoscope.statistics.facies.validation import FittedFacies
from lithoscope.study.context import Study
from lithoscope.study.front_figures import base_map, section_line
from lithoscope.study.maps import CONVENTION, write_bodies, write_thickness
from lithoscope.study.report import Chapter
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.extent.work import Target
from lithoscope.study.steps.products.assessment import Assessment, Assessments
from lithoscope.study.steps.products.groups import FaciesGroup, facies_group, group_members, pay_groups
from lithoscope.study.steps.products.report import report_bodies, report_locations, report_wells, wells_within
from lithoscope.study.steps.products.settings import ProductSettings
from lithoscope.study.steps.products.volumes import report_volumes
from lithoscope.study.tables.outlines import load_polygons
from lithoscope.study.views import View, well_positions
from lithoscope.study.zones import describe, zone_of

_BODIES_SHOWN, _FRONT_LOCATIONS = 8, 3


@study_step(
    "products",
    ProductSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Target, Sites, Compartments, FittedFacies, FittedDepth),
    gives=(Assessments,),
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
        asked = settings is not None
        with _if_possible(study, needed=asked):
            _prepare(
                study,
                settings or ProductSettings.model_validate({"most_bodies": 0}),
                classified,
                groups,
                asked=asked,
            )


@contextmanager
def _if_possible(study: Study, *, needed: bool) -> Iterator[None]:
    """What nobody asked for must not stop a study."""
    try:
        yield
    except InputError as error:
        if needed:
            raise
        study.report.warn(f"The map or the volumes of pay could not be made. {error}")


def _prepare(
    study: Study,
    settings: ProductSettings,
    classified: FittedFacies,
    groups: dict[str, list[str]],
    *,
    asked: bool,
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
    study.publish(assessments := Assessments())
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
            "is_pay": group.is_pay,
            "interval": describe(zone),
            "cutoff_m": settings.cutoff_m,
            "velocity_m_s": group.velocity,
            "correlation_ms": vertical.length * 1e3,
            "shared": vertical.shared,
            "wells": wells,
        }
        if group.is_pay and "prognosis" not in study.models and (depth := study.get(FittedDepth)):
            study.save("prognosis", _prognosis(study, classified, depth, zone, group, wells))
        assessments[name] = Assessment(settings, zone, group, polygons, list(well_positions(study).values()))
        leads = name == next(
            (n for n, m in groups.items() if all(Facies(each).is_pay for each in m)), next(iter(groups))
        )
        study.afterwards(
            _Products(study, assessments[name], chapter, results, leads, asked).make,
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
    """Those of one group, made once its probabilities are written. One that ``leads`` has the first page's map."""

    study: Study
    assessment: Assessment
    chapter: Chapter
    results: dict[str, Any]
    leads: bool
    asked: bool
    """Whether the study has a table ``[products]``."""

    @property
    def settings(self) -> ProductSettings:
        return self.assessment.settings

    @property
    def group(self) -> FaciesGroup:
        return self.assessment.group

    def make(self) -> None:
        study, settings, group = self.study, self.settings, self.group
        members, others = (
            [study.volume(f"probability_{n}") for n in names] for names in (group.members, group.others)
        )
        exact = study.written.exact >= {f"probability_{member}" for member in group.members}
        probability, view = (
            SummedProbability(members, None if exact else others),
            View(study, self.assessment.zone, ()),
        )
        pictures: list[Picture] = []
        # An extent may cut the interval.
        with _if_possible(study, needed=self.asked and not study.get(Target)):
            pictures += self._thickness(probability, view)
        if settings.bin_area_m2 or area_of_bins(study.like.geometry):
            bodies = self._bodies(probability, view, pictures) if settings.most_bodies else None
            with _if_possible(study, needed=self.asked):
                self._volumes(probability, bodies)
        else:
            say = study.report.warn if self.asked else self.chapter.text
            say(
                "The seismic gives no bin size, so no bodies or volumes were made. Set bin_area_m2 in [products]."
            )
        if view.has_maps and pictures:
            self.chapter.figure(view.maps(pictures), f"Net thickness of {group.name}. {CONVENTION}")

    def _thickness(self, probability: SummedProbability, view: View) -> list[Picture]:
        study, settings, group, geometry = self.study, self.settings, self.group, probability.geometry
        maps = self.assessment.thickness(probability)
        write_thickness(study.written.destination, group.name, geometry, maps, settings.cutoff_m)
        for note in maps.notes:
            (study.report.warn if self.asked else self.chapter.text)(note)
        self.results["mean_m"] = mean = float(np.nanmean(maps.mean))
        self.results["greatest_m"] = float(np.nanmax(maps.mean))
        study.report.summary.append(
            f"The expected thickness of {group.name} averages {mean:.1f} m, and reaches {np.nanmax(maps.mean):.0f} m."
        )
        best = self.assessment.locations(maps, geometry)
        if group.is_pay:
            self.results["locations"] = report_locations(
                self.chapter, group, best, settings.cutoff_m, geometry
            )
        if self.leads and (view.has_maps or geometry.transform is not None):
            self._front(maps.mean, best, view)
        shown = {"P90 (low), m": maps.p90, "P50, m": maps.p50, "P10 (high), m": maps.p10}
        pictures = [Picture(title, "thickness", view.thinned(values)) for title, values in shown.items()]
        return [
            *pictures,
            Picture(f"Chance of {settings.cutoff_m:g} m or more", "probability", view.thinned(maps.chance)),
        ]

    def _front(self, thickness: Array, best: Sequence[prospects.Location], view: View) -> None:
        line, blocks = section_line(self.study), self.group.fill.compartments
        places = {str(rank): (at.inline, at.crossline) for rank, at in enumerate(best[:_FRONT_LOCATIONS], 1)}
        values = (
            view.thinned(thickness)
            if view.has_maps
            else np.where(line.rows >= 0, thickness[line.rows], np.nan)
        )
        picture = Picture(f"Expected net {self.group.name.replace('_', ' ')}, m", "thickness", values)
        base = replace(base_map(self.study, line), locations=places)
        self.study.report.front(
            "map",
            partial(
                front_map,
                base,
                picture,
                view.inlines,
                view.crosslines,
                blocks.at(view.inlines[:, None], view.crosslines),
            ),
            "Numbers are the best locations for a well. " * bool(places)
            + "Solid lines part the compartments. " * (len(blocks) > 1 and view.has_maps)
            + "The section follows the dashed line.",
        )

    def _bodies(
        self, probability: SummedProbability, view: View, pictures: list[Picture]
    ) -> properties.ConnectedBodies:
        study, settings, group = self.study, self.settings, self.group
        found = properties.ConnectedBodies(
            probability,
            velocity=group.velocity,
            threshold=settings.threshold,
            zone=self.assessment.zone,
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
        found, sources = self.assessment.volumes(probability, bodies)
        self.results.update(report_volumes(self.study, self.group, found, sources))
