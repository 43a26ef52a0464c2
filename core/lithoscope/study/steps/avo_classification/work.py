"""Classifies intercept and gradient by the modelled distributions of interfaces."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope import properties, statistics
from lithoscope.arrays import Array
from lithoscope.engine.computed import Computed
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.properties import Interface, InterfaceClassifier, Zone
from lithoscope.properties.avo_calibration import match_wells, stack_noise
from lithoscope.properties.zone import EVERYWHERE, shifted
from lithoscope.study.context import Study
from lithoscope.study.report import Chapter
from lithoscope.study.results import Horizons, Sites, Stacks, Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.avo.work import AvoFit
from lithoscope.study.steps.avo_classification.maps import AvoMaps, map_calibration, report_maps
from lithoscope.study.steps.avo_classification.report import (
    AVO,
    KEY,
    avo_samples,
    report_classes,
    report_separation,
    report_wells,
)
from lithoscope.study.steps.avo_classification.settings import InterfaceSettings
from lithoscope.study.steps.facies.settings import FaciesSettings
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.trends.settings import TrendSettings
from lithoscope.study.steps.trends.work import Trends
from lithoscope.study.views import View
from lithoscope.study.zones import avo_at_wells, describe, picked_horizon, zone_of

_TIE_MARGIN = 0.1
_BACKGROUND = (-0.18, -0.03)
_AROUND_HORIZON = 0.02


@study_step(
    KEY,
    InterfaceSettings,
    tables={
        "rock": CalibrationSettings,
        "facies": FaciesSettings,
        "trends": TrendSettings,
        "undefined": None,
    },
    reads=(Stacks, Horizons, Wells, Sites, AvoFit, Rocks, Trends),
    gives=(InterfaceClassifier,),
    optional=True,
)
def avo_classification(study: Study, settings: InterfaceSettings) -> None:
    if settings.maps:
        maps, noise = AvoMaps.read(settings.maps), np.zeros((2, 2))
        draws = _draws(study, settings, np.linspace(0, settings.maps.max_angle, 7).tolist())
        matrix, how = map_calibration(study, settings, maps, draws)
        model, chapter = _fitted(study, settings, EVERYWHERE, draws, matrix, noise, how)
        report_maps(study, chapter, model, maps)
        return
    if not study.pipeline.outputs.keys() >= set(AVO):
        raise InputError(f"{study.path}: [{KEY}] needs at least two stacks, or maps.")
    horizon = picked_horizon(study, settings.horizon) if settings.horizon else None
    ends = {"top", "base", "top_ms", "base_ms", "above_ms", "below_ms"} & settings.model_fields_set
    zone = (
        Zone(horizon, horizon).widened(_AROUND_HORIZON) if horizon and not ends else zone_of(study, settings)
    )
    draws = _draws(study, settings, study.angles)
    model, chapter = _fitted(study, settings, zone, draws, *_calibration(study, settings, zone, draws))
    study.add(OperationCall("classify-avo", AVO, {"model": model}))
    report_wells(study, chapter, settings, model, horizon)
    view = View(study, zone, ["interface_class"])
    study.afterwards(partial(report_classes, view, chapter, model, horizon))


def _draws(study: Study, settings: InterfaceSettings, angles: Sequence[float]) -> dict[Interface, Array]:
    rocks = settings.rocks(study)
    return {
        interface: properties.interface_draws(rocks, interface, angles, seed=settings.seed + k)
        for k, interface in enumerate(settings.interfaces(rocks))
    }


def _fitted(
    study: Study, settings: InterfaceSettings, zone: Zone, draws: Mapping[Interface, Array],
    matrix: Array, noise: Array, how: str,
) -> tuple[InterfaceClassifier, Chapter]:  # fmt: skip
    """The classifier, published and saved, and the start of its chapter."""
    model = InterfaceClassifier.fit(
        draws,
        calibration=matrix,
        noise=noise,
        priors=settings.priors,
        method=settings.method,
        seed=settings.seed,
    )
    model = replace(model, zone=zone.compact())
    study.publish(model)
    study.save("interfaces", model)
    chapter = study.report.chapter("AVO classification", 62)
    study.report.results[KEY] = {
        "groups": dict(enumerate(model.names, 1)),
        "calibration": matrix,
        "noise": np.sqrt(np.diag(noise)),
    }
    chapter.text(
        f"{len(draws)} kinds of interface were modelled from the {settings.source}, and the seismic was scaled {how}. "
        "These are classes of interfaces, not of layers: a side lobe or a tuned bed is classified as if it were one."
    )
    report_separation(study, chapter, model, draws, noise)
    return model, chapter


def _calibration(
    study: Study, settings: InterfaceSettings, zone: Zone, draws: Mapping[Interface, Array]
) -> tuple[Array, Array, str]:
    """The matrix from amplitudes to reflectivities, the covariance of their noise, and the method in words."""
    method = settings.calibration or ("wells" if study.get(Sites) else "covariance")
    if method == "wells":
        if not study.get(Sites):
            raise InputError(f'{study.path}: calibration = "wells" needs a tied well.')
        return *match_wells(*avo_at_wells(study, zone.widened(_TIE_MARGIN))), "at the wells"
    quiet = set(settings.background or [*settings.caps, "heterolithic"])
    modelled = [each for interface, each in draws.items() if {interface.upper, interface.lower} <= quiet]
    if not modelled or not (settings.background_zone or zone.top):
        raise InputError(
            f"{study.path}: [{KEY}] needs a background with a cap in it, and its background_zone."
        )
    window = Zone(*(shifted(zone.top, shift) for shift in _BACKGROUND))
    window = zone_of(study, settings.background_zone) if settings.background_zone else window
    background = np.concatenate(modelled)
    noise = stack_noise(background, study.angles, settings.signal_to_noise)
    noisy = statistics.with_error(background, noise, seed=settings.seed)
    study.report.warn(
        "The AVO classes rest on matching a background, which assumes its rocks, their spread and the noise"
        + ("." if study.get(Sites) else ", and that an impedance increase is a peak. No well checks them."),
        advice="Use them only to rank places.",
    )
    matrix = properties.match_background(
        avo_samples(study, window, [Computed(study.pipeline, name) for name in AVO]), noisy, method
    )
    return matrix, noise, f"by the {method} of the background {describe(window)}"
