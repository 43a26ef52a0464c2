"""Maps net thickness with its uncertainty, and finds connected bodies, from the facies probabilities."""

from functools import partial

import numpy as np

from lithoscope import properties
from lithoscope.arrays import Array
from lithoscope.data import Facies
from lithoscope.errors import InputError, suggestion
from lithoscope.plots.properties import Picture
from lithoscope.properties import ErrorCorrelation, Zone
from lithoscope.properties.bodies import area_of_bins
from lithoscope.properties.probability import SummedProbability
from lithoscope.statistics.facies.validation import FittedFacies
from lithoscope.study.context import Study
from lithoscope.study.maps import CONVENTION, write_bodies, write_thickness
from lithoscope.study.report import Chapter
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.products.report import FaciesGroup, report_bodies, report_wells
from lithoscope.study.steps.products.settings import ProductSettings
from lithoscope.study.views import View
from lithoscope.study.zones import describe, zone_of

_BODIES_SHOWN = 8


@study_step(
    "products",
    ProductSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Sites, FittedFacies),
    optional=True,
)
def products(study: Study, settings: ProductSettings) -> None:
    classified = study.get(FittedFacies)
    if not classified:
        raise InputError(f"{study.path}: [products] are made from probabilities, so they need [facies].")
    names, zone = list(classified.model.names), zone_of(study, settings)
    study.report.results["products"] = {"convention": CONVENTION, "groups": {}}
    for name, members in _groups(settings, names).items():
        numbers = [names.index(member) for member in members]
        wells = _at_wells(study, classified, zone, numbers)
        fitted = ErrorCorrelation.fit(
            [(chance, there) for chance, there, _ in wells.values()], study.like.axis.interval
        )
        correlation = ErrorCorrelation(
            fitted.length if settings.correlation_ms is None else settings.correlation_ms / 1e3,
            fitted.shared if settings.shared is None else settings.shared,
        )
        velocity = settings.velocity_m_s or _velocity(wells)
        group = FaciesGroup(
            name, members, [each for each in names if each not in members], velocity, correlation
        )
        chapter = study.report.chapter(f"Thickness and bodies: {name}", 75)
        chapter.text(
            f"The thickness of {', '.join(members)} {describe(zone)}, at {velocity:.0f} m/s. {CONVENTION} Errors are "
            f"taken to persist for {correlation.length * 1e3:.0f} ms, with {correlation.shared:.0%} shared by a trace. "
            "The range is for each place alone: adding up the P90s of a map does not give the field's. "
            "It also takes the wells to be typical. Far from them, where the share of a facies may differ, it can be "
            "wrong by more than its width."
        )
        study.report.results["products"]["groups"][name] = {
            "facies": members,
            "velocity_m_s": velocity,
            "correlation_ms": correlation.length * 1e3,
            "shared": correlation.shared,
            "wells": report_wells(study, chapter, group, wells),
        }
        study.afterwards(partial(_make, study, settings, chapter, zone, group))


def _groups(settings: ProductSettings, names: list[str]) -> dict[str, list[str]]:
    usual = {"sand": [n for n in names if Facies(n).is_sand], "pay": [n for n in names if Facies(n).is_pay]}
    groups = settings.groups or {group: members for group, members in usual.items() if members}
    if not groups or not all(groups.values()):
        raise InputError(f'Say which facies to map in [products], as groups = {{ sand = ["{names[-1]}"] }}.')
    for stray in {member for members in groups.values() for member in members} - set(names):
        raise InputError(
            f"The groups of [products] name '{stray}', which is no facies. {suggestion(stray, names)}"
        )
    return {group: list(dict.fromkeys(members)) for group, members in groups.items()}


def _at_wells(study: Study, classified: FittedFacies, zone: Zone, numbers: list[int]) -> dict[str, Array]:
    """Each well's blind probability of a group, whether it is there, and Vp. They are NaN outside the zone."""
    wells = {}
    for site in study.get(Sites) or ():
        if judged := classified.wells.get(site.name):
            well, chance = site.traces, judged.probabilities[:, numbers].sum(axis=1)
            known = (
                zone.holds(well.axis, well.inline, well.crossline)
                & (judged.labels >= 0)
                & np.isfinite(chance)
            )
            vp = well.logs.at(well.logs.rock.vp, well.axis.times)
            if known.any():
                wells[site.name] = np.where(known, [chance, np.isin(judged.labels, numbers), vp], np.nan)
    return wells


def _velocity(wells: dict[str, Array]) -> float:
    """The mean over time of the group's Vp, or of the whole interval's for a group that no well drilled."""
    _, there, vp = np.hstack([np.empty((3, 0)), *wells.values()])
    for chosen in (vp[there == 1], vp):
        if np.isfinite(chosen).any():
            return float(np.nanmean(chosen))
    raise InputError("No well has facies and a velocity in the interval of [products]. Give velocity_m_s.")


def _make(study: Study, settings: ProductSettings, chapter: Chapter, zone: Zone, group: FaciesGroup) -> None:
    members, others = (
        [study.volume(f"probability_{n}") for n in names] for names in (group.members, group.others)
    )
    probability, results = (
        SummedProbability(members, others),
        study.report.results["products"]["groups"][group.name],
    )
    maps = properties.thickness_maps(
        probability,
        velocity=group.velocity,
        zone=zone,
        cutoff=settings.cutoff_m,
        correlation=group.correlation,
    )
    write_thickness(study.written.destination, group.name, study.like.geometry, maps, settings.cutoff_m)
    study.report.warn(*maps.notes)
    results["mean_m"] = float(np.nanmean(maps.mean))
    study.report.summary.append(
        f"The expected thickness of {group.name} averages {results['mean_m']:.1f} m, and reaches "
        f"{np.nanmax(maps.mean):.0f} m."
    )
    view = View(study, zone, ())
    shown = {"P90 (low), m": maps.p90, "P50, m": maps.p50, "P10 (high), m": maps.p10}
    pictures = [Picture(title, "thickness", view.thinned(values)) for title, values in shown.items()]
    pictures.append(
        Picture(f"Chance of {settings.cutoff_m:g} m or more", "probability", view.thinned(maps.chance))
    )
    if settings.most_bodies and not (settings.bin_area_m2 or area_of_bins(study.like.geometry)):
        study.report.warn(
            "The seismic gives no bin size, so no bodies were made. Set bin_area_m2 in [products]."
        )
    elif settings.most_bodies:
        found = properties.ConnectedBodies(
            probability,
            velocity=group.velocity,
            threshold=settings.threshold,
            zone=zone,
            most=settings.most_bodies,
            bin_area=settings.bin_area_m2,
        )
        history = f"probability of {' + '.join(group.members)} >= {settings.threshold:g}"
        outline = write_bodies(study.written.destination, group.name, study.like, found, history)
        results["bodies"] = [vars(body) for body in found.bodies]
        pictures += report_bodies(
            chapter, found.bodies[:_BODIES_SHOWN], view.thinned(outline), settings.threshold
        )
    if view.has_maps:
        chapter.figure(partial(view.maps, pictures), f"Net thickness of {group.name}. {CONVENTION}")
