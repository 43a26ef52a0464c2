"""Learns zones of the crossplot from the seismic itself, and puts them back on it."""

from dataclasses import replace

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.properties import CrossplotZones, Zone
from lithoscope.study.context import Study
from lithoscope.study.given import GivenVolumes, impedances
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.zones.report import report_zones
from lithoscope.study.steps.zones.settings import CrossplotSettings, PickSettings
from lithoscope.study.zones import zone_of

_MOST_TRACES = 400
_MOST_SAMPLES = 10_000


@study_step(
    "zones",
    CrossplotSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Sites, FittedInversion, GivenVolumes, Rocks, rp.Template),
    gives=(CrossplotZones,),
    optional=True,
)
def zones(study: Study, settings: CrossplotSettings) -> None:
    if not impedances(study):
        raise InputError(
            f"{study.path}: [zones] needs AI and Vp/Vs, which take wells and two or more stacks, or [volumes]."
        )
    zone = zone_of(study, settings)
    every = _samples(study, zone, None)
    parts = [(pick.name, _samples(study, zone, pick)) for pick in settings.picks]
    picks = {name: np.concatenate([each for other, each in parts if other == name]) for name, _ in parts}
    try:
        if picks:
            model = CrossplotZones.from_picks(picks)
        else:
            model = CrossplotZones.from_mixture(every, settings.clusters, seed=settings.seed)
    except InputError as error:
        raise InputError(f"{study.path}, in [zones]: {error}") from None
    model = replace(model, zone=zone.compact())
    study.publish(model)
    study.save("zones", model)
    study.add(OperationCall("zones", impedances(study), {"model": model}))
    report_zones(study, model, zone, every)


def _samples(study: Study, zone: Zone, pick: PickSettings | None) -> Array:
    """AI in SI and Vp/Vs ``[sample, 2]`` of a pick, or of the whole interval. A pick's own times overrule it."""
    geometry, axis = study.like.geometry, study.like.axis
    rows = np.lexsort((geometry.crossline, geometry.inline))
    if pick:
        rows = rows[
            _within(geometry.inline[rows], pick.inlines) & _within(geometry.crossline[rows], pick.crosslines)
        ]
    if not len(rows):
        return np.empty((0, 2))
    rows = np.sort(np.random.default_rng(0).permutation(rows)[:_MOST_TRACES])
    inside = zone.holds(axis, geometry.inline[rows, None], geometry.crossline[rows, None])
    if pick and pick.times_ms:
        inside = np.broadcast_to(_within(1e3 * axis.times, pick.times_ms), inside.shape)
    traces = study.pipeline.compute(rows, impedances(study))
    samples = np.column_stack([each[inside] for each in traces.values()]).astype(float)
    samples = samples[np.isfinite(samples).all(axis=1)]
    if pick and pick.polygon:
        from matplotlib.path import Path

        samples = samples[Path(pick.polygon).contains_points(samples)]
    return samples[:: 1 + len(samples) // _MOST_SAMPLES] * [IMPEDANCE_TO_SI, 1]


def _within(values: Array, span: tuple[float, float] | None) -> Array:
    low, high = span or (-np.inf, np.inf)
    return (values >= low - 1e-6) & (values <= high + 1e-6)
