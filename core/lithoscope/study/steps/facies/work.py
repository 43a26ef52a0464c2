"""Learns the facies at seismic resolution, writes their probabilities, and validates them by whole wells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from lithoscope import statistics
from lithoscope.data.logs import nearest_samples
from lithoscope.engine.alignment import Aligned
from lithoscope.engine.pipeline import Step
from lithoscope.errors import InputError
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.study.context import Study
from lithoscope.study.inputs import load_volume
from lithoscope.study.results import Horizons, Stacks, Wells
from lithoscope.study.sites import Site, Sites
from lithoscope.study.step import study_step
from lithoscope.study.steps.facies.assumptions import facies_assumptions, numbers, with_undrilled
from lithoscope.study.steps.facies.attributes import report_attributes
from lithoscope.study.steps.facies.report import report_facies, report_volumes
from lithoscope.study.steps.facies.settings import FaciesSettings
from lithoscope.study.steps.facies.trials import Classified, learn_and_try
from lithoscope.study.steps.inversion.work import Inverted
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.tables.labels import Legend, label_wells

_FEWEST_SAMPLES, _FEW_SAMPLES = 3, 20
_CHECKED_TRACES = 200


@study_step(
    "facies",
    FaciesSettings,
    tables={"rock": CalibrationSettings, "undefined": None},
    reads=(Stacks, Horizons, Wells, Sites, Inverted, Rocks),
    gives=(Legend, Classified),
    optional=True,
)
def facies(study: Study, settings: FaciesSettings) -> None:
    sites, inverted = study.get(Sites), study.get(Inverted)
    if not study.wells:
        raise InputError(f"{study.path}: [facies] needs wells to learn from. Add a [[wells]] table.")
    notes: list[str] = []
    legend = with_undrilled(label_wells(list(study.wells), settings, notes), settings)
    study.report.warn(*notes)
    study.publish(legend)
    report_attributes(study, legend)
    if not sites or not inverted:
        return
    for name in (name for code, name in legend.names.items() if code == study.undefined):
        study.report.warn(
            f"The code of '{name}' is also the value for undefined, so the facies volume cannot tell them apart. "
            "Set undefined = -999.25 at the top of the study file."
        )
    groups = {name: numbers(legend, members, "groups") for name, members in settings.groups.items()}
    recipe = facies_assumptions(study, settings, legend)
    wells = [(site, _labelled(study, site, legend)) for site in sites]
    wells = [(site, well) for site, well in wells if (well.labels[site.traces.window] >= 0).any()]
    _check_counts(study, [well for _, well in wells], legend, settings)

    # The matrices are too small to share out, and one thread gives the same sums on any machine.
    with threadpool_limits(1, "blas"):
        classified = learn_and_try(study, recipe, wells, inverted)
    model = replace(
        classified.model,
        classifier=classified.model.classifier.tabulated(),
        lateral=settings.lateral_traces,
        no_class=settings.no_class_distance if settings.no_class else np.inf,
        groups=groups,
    )
    classified = replace(classified, model=model)
    study.publish(classified)
    study.save("classifier", model)
    study.add(_step(study, settings, legend, model))
    chapter = report_facies(study, settings, classified)
    study.afterwards(lambda: report_volumes(study, classified, chapter))


def _labelled(study: Study, site: Site, legend: Legend) -> LabelledWell:
    logs = site.traces.logs
    depth = next(well.logs.depth for well in study.wells if well.name == site.name)
    index, found = nearest_samples(depth, logs.md)
    codes = np.where(found, legend.codes[site.name][index], np.nan)
    beds = np.select([codes == code for code in legend.names], range(len(legend.names)), -1)
    return LabelledWell(site.traces, beds, study.structure)


def _check_counts(
    study: Study, wells: Sequence[LabelledWell], legend: Legend, settings: FaciesSettings
) -> None:
    for number, name in enumerate(legend.names.values()):
        count = sum(int((well.labels[well.traces.window] == number).sum()) for well in wells)
        if name in settings.undrilled:
            continue
        if count < _FEWEST_SAMPLES:
            raise InputError(
                f"The facies '{name}' has too few samples to learn: {count} at seismic sampling in the wells that "
                f"tie, where {_FEWEST_SAMPLES} are needed. "
                "Merge it with another, remove it, or derive it from another facies as undrilled."
            )
        if count < _FEW_SAMPLES:
            study.report.warn(
                f"The facies '{name}' has only {count} samples, so its probabilities are rough."
            )


def _step(study: Study, settings: FaciesSettings, legend: Legend, model: statistics.FaciesModel) -> Step:
    if settings.prior_volume is None:
        return Step("classify", ["ai", "vpvs"], {"model": model})
    (number,) = numbers(legend, [settings.prior_volume.facies], "prior_volume")
    source = Aligned(load_volume(settings.prior_volume), study.like, np.asarray)
    values = source.read(np.unique(np.linspace(0, len(study.like.geometry) - 1, _CHECKED_TRACES).astype(int)))
    if ((values < 0) | (values > 1)).any():
        raise InputError(
            f"{settings.prior_volume.path} holds values from {np.nanmin(values):g} to {np.nanmax(values):g}, but a "
            "prior is a probability from 0 to 1. Scale it, or name another as prior_volume."
        )
    study.add_source("facies_prior", source)
    return Step(
        "classify-with-prior", ["ai", "vpvs", "facies_prior"], {"model": model, "code": model.codes[number]}
    )
