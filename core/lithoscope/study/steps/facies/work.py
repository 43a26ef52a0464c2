"""Learns the facies at seismic resolution, writes their probabilities, and validates them by whole wells."""

from dataclasses import replace

import numpy as np

from lithoscope import statistics
from lithoscope.data.compartments import Compartments
from lithoscope.engine.alignment import Aligned
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.statistics.facies.folds import labelled_wells, sample_counts
from lithoscope.statistics.facies.validation import (
    FittedFacies,
    fit_and_validate,
)
from lithoscope.study.context import Study
from lithoscope.study.given import GivenVolumes
from lithoscope.study.inputs import load_volume
from lithoscope.study.results import Horizons, Sites, Stacks, Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.facies.assumptions import facies_assumptions, numbers, with_undrilled
from lithoscope.study.steps.facies.attributes import report_attributes
from lithoscope.study.steps.facies.away import report_away
from lithoscope.study.steps.facies.meanings import report_meanings
from lithoscope.study.steps.facies.report import report_facies, report_volumes
from lithoscope.study.steps.facies.settings import FaciesSettings
from lithoscope.study.steps.inversion.settings import InversionSettings
from lithoscope.study.steps.inversion.volumes import deliver_inversion
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.tables.labels import Legend, label_wells

_FEW_SAMPLES = 20
_CHECKED_TRACES = 200


@study_step(
    "facies",
    FaciesSettings,
    tables={"rock": CalibrationSettings, "inversion": InversionSettings, "undefined": None},
    reads=(Stacks, Horizons, Wells, Sites, FittedInversion, GivenVolumes, Rocks, Compartments),
    gives=(Legend, FittedFacies, FittedInversion),
    optional=True,
)
def facies(study: Study, settings: FaciesSettings) -> None:
    sites, inverted = study.get(Sites), study.get(FittedInversion)
    if not study.wells:
        raise InputError(f"{study.path}: [facies] needs wells to train on. Add a [[wells]] table.")
    notes: list[str] = []
    legend = with_undrilled(label_wells(list(study.wells), settings, notes), settings)
    study.report.warn(*notes, advice="Check the names and the logs in [facies].")
    study.publish(legend)
    report_meanings(study.report, legend)
    report_attributes(study, legend)
    if not sites or not inverted:
        return
    for name in (name for code, name in legend.names.items() if code == study.undefined):
        study.report.warn(
            f"The code of '{name}' is also the value for undefined, so the facies volume cannot tell them apart. "
            "Set undefined = -999.25 at the top of the study file."
        )
    groups = {name: numbers(legend, members, "groups") for name, members in settings.groups.items()}
    classified = fit_and_validate(
        inverted, legend.codes, facies_assumptions(study, settings, legend), study.remembered
    )
    counts = sample_counts(
        labelled_wells(sites, legend.codes, legend.names, study.structure), len(legend.names)
    )
    for name, count in zip(legend.names.values(), counts, strict=True):
        if count < _FEW_SAMPLES and name not in settings.undrilled:
            study.report.warn(
                f"The facies '{name}' has only {count} samples, so its probabilities are rough.",
                advice="Merge it with a like facies, or add a well that has it.",
            )
    model = replace(
        classified.model,
        lateral=settings.lateral_traces,
        no_class=settings.no_class_distance if settings.no_class else np.inf,
        groups=groups,
    )
    classified = replace(classified, model=model)
    # Only a joint model changes the inversion. Any remembered model holds a copy of it, changed or not.
    if model.offset and classified.inversion.model is not inverted.model:
        study.supersede("inversion")
        deliver_inversion(study, study.table("inversion"), classified.inversion, inverted)
    study.publish(classified)
    study.save("classifier", model)
    study.add(_step(study, settings, legend, model))
    chapter = report_facies(study, settings, classified)
    study.afterwards(lambda: report_volumes(study, classified, chapter))
    report_away(study, classified)


def _step(
    study: Study, settings: FaciesSettings, legend: Legend, model: statistics.FaciesModel
) -> OperationCall:
    if settings.prior_volume is None:
        return OperationCall("classify", ["ai", "vpvs"], {"model": model})
    (number,) = numbers(legend, [settings.prior_volume.facies], "prior_volume")
    source = Aligned(load_volume(settings.prior_volume), study.like, np.asarray)
    values = source.read(np.unique(np.linspace(0, len(study.like.geometry) - 1, _CHECKED_TRACES).astype(int)))
    if ((values < 0) | (values > 1)).any():
        raise InputError(
            f"{settings.prior_volume.path} holds values from {np.nanmin(values):g} to {np.nanmax(values):g}, but a "
            "prior is a probability from 0 to 1. Scale it, or name another as prior_volume."
        )
    study.add_source("facies_prior", source)
    return OperationCall(
        "classify-with-prior", ["ai", "vpvs", "facies_prior"], {"model": model, "code": model.codes[number]}
    )
