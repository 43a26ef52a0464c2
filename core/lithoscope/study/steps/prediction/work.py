"""Predicts logs from seismic attributes, validated by whole wells."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope import properties
from lithoscope.arrays import Array
from lithoscope.data.cautions import Gravity
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.errors import InputError
from lithoscope.formats.staging import file_name
from lithoscope.inversion import BayesianInversion
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.operations.builtin.predict import INPUTS, with_shear_impedance
from lithoscope.plots.prediction import stepwise_errors
from lithoscope.properties import BlindWell, Training, TrainingWell, Zone
from lithoscope.study.context import Study
from lithoscope.study.given import GivenVolumes
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.avo.work import AvoFit
from lithoscope.study.steps.prediction.oil_gravity import add_oil_gravity, fluid_density_logs
from lithoscope.study.steps.prediction.report import NETWORKS, report_prediction, report_validation
from lithoscope.study.steps.prediction.settings import FLUID_DENSITY, PredictionSettings
from lithoscope.study.views import View
from lithoscope.study.zones import zone_log, zone_of
from lithoscope.ties.sites import Site

_USUAL = [kind.name for kind in INPUTS]


@study_step(
    "prediction",
    PredictionSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Sites, AvoFit, FittedInversion, GivenVolumes),
    optional=True,
)
def prediction(study: Study, settings: PredictionSettings) -> None:
    sites, inverted = study.get(Sites), study.get(FittedInversion)
    if not sites or not inverted:
        raise InputError(f"{study.path}: [prediction] needs wells, and a stack or [volumes].")
    zone = zone_of(study, settings)
    # Each well is seen as the rock between wells is: without its own low frequencies.
    inputs = {
        left_out: [
            _inputs(study, site, model if site.name == left_out else model.without(site.name))
            for site in sites
        ]
        for left_out, model in {"": inverted.model, **inverted.blind}.items()
    }
    study.report.results["prediction"] = {}
    for name in settings.logs:
        holders = {site.name: site.well.logs.curve(name) for site in sites if name in site.well.logs}
        units = {curve.unit for curve in holders.values()} or {sites[0].well.logs.curve(name).unit}
        if len({unit.lower() for unit in units}) > 1:
            raise InputError(
                f"The log '{name}' has different units in the wells: {', '.join(sorted(units))}."
            )
        logs = {well: curve.values for well, curve in holders.items()}
        _predict(study, settings, zone, inputs, name, units.pop(), logs)
    if oil := settings.oil_gravity:
        blind = _predict(
            study, settings, zone, inputs, FLUID_DENSITY, "g/cm³", fluid_density_logs(sites, oil)
        )
        add_oil_gravity(study, oil, zone, blind)


def _volumes(study: Study) -> dict[str, str]:
    """What a predictor may draw on: by its name for each, that in the pipeline."""
    usual = {name: name for name in _USUAL}
    volumes = usual if len(study.angles) > 1 else {"ai": "ai", "stack": study.stacks.names[0]}
    if given := study.get(GivenVolumes):
        kept = [kind for kind in given.names if kind in given.as_given or kind not in (*_USUAL, "si")]
        volumes |= {kind: given.names[kind] for kind in kept}
    return volumes


def _inputs(study: Study, site: Site, model: BayesianInversion) -> TrainingWell:
    """The traces at a well, as the volumes would hold them with this inversion and its wavelets."""
    volumes = _volumes(study)
    swaps = {"invert": model, "balance": model.calibration}
    steps = [
        replace(step, parameters={**step.parameters, "model": swaps[step.operation]})
        if step.operation in swaps
        else step
        for step in study.pipeline.ingredients(*volumes.values())[1]
    ]
    rows, place = np.unique(np.where(site.rows < 0, site.rows.max(), site.rows), return_inverse=True)
    computed = Pipeline(study.pipeline.sources, steps).compute(rows, list(volumes.values()))
    traces = with_shear_impedance({key: computed[name] for key, name in volumes.items()})
    return TrainingWell(site.name, np.empty(0), traces, (place, site.samples))


def _predict(
    study: Study,
    settings: PredictionSettings,
    zone: Zone,
    inputs: Mapping[str, list[TrainingWell]],
    name: str,
    unit: str,
    logs: Mapping[str, Array],
) -> dict[str, BlindWell]:
    """Learn, validate, apply and report one log. Gives its blind predictions."""
    sites = [site for site in study.get(Sites) or () if site.name in logs]
    targets = {site.name: zone_log(site, zone, logs[site.name]) for site in sites}
    targets = {well: target for well, target in targets.items() if np.isfinite(target).sum() > 2}
    folds = {
        left_out: [replace(well, target=targets[well.name]) for well in wells if well.name in targets]
        for left_out, wells in inputs.items()
    }
    train: Callable[[Sequence[TrainingWell]], Training] = partial(
        properties.train_predictor,
        name,
        interval=study.like.axis.interval,
        method=settings.method,
        operator=settings.operator_samples,
        most_attributes=settings.most_attributes,
        seed=settings.seed,
    )
    training = train(folds[""])
    blind = properties.validate_predictor(train, folds[""], folds) if len(targets) > 1 else {}
    model = replace(training.predictor, zone=zone.compact())
    study.save(f"predictor_{file_name(name)}", model)
    outputs = ["predicted", "extrapolated", *(["linear"] if model.network else [])]
    volumes = _volumes(study)
    operation = "predict" if list(volumes) == _USUAL else "_predict"
    study.add(OperationCall(operation, list(volumes.values()), {"model": model}, outputs=outputs))

    chapter = study.report.chapter(f"Prediction of {name.replace('_', ' ')}", 70)
    results = study.report.results["prediction"][name] = {
        "unit": unit,
        "method": settings.method,
        "attributes": [str(feature) for feature in model.features],
        "blind": bool(blind),
    }
    if blind:
        results |= report_validation(study, chapter, name, unit, NETWORKS[settings.method], blind)
    else:
        study.report.warn(
            f"Only one well has {name}, so none could be left out and its prediction is not validated.",
            gravity=Gravity.SERIOUS,
            advice="Expect worse away from that well.",
        )
    chapter.figure(
        partial(stepwise_errors, training, unit),
        "The stepwise regression. Attributes are kept while they help at wells left out of the search.",
    )
    study.afterwards(
        partial(
            report_prediction, View(study, zone, [f"predicted_{name}"]), chapter, name, unit, settings.method
        )
    )
    return blind
