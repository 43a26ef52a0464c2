"""Reads seismic velocities. The steps that use them calibrate them."""

from dataclasses import replace

import numpy as np

from lithoscope.data import Volume
from lithoscope.data.cautions import Gravity
from lithoscope.errors import InputError
from lithoscope.formats.velocities import read_velocity, velocity_field
from lithoscope.gathers import VelocityField
from lithoscope.gathers.regridding import on_lines_of
from lithoscope.study.answers import table_answers
from lithoscope.study.context import Study
from lithoscope.study.inputs import load_volume
from lithoscope.study.results import Stacks
from lithoscope.study.settings import InMemory
from lithoscope.study.step import study_step
from lithoscope.study.steps.velocity.settings import VelocitySettings

_PROBES = 200


@study_step("velocity", VelocitySettings, reads=(Stacks,), gives=(VelocityField,), optional=True)
def velocity(study: Study, settings: VelocitySettings) -> None:
    geometry, axis = study.like.geometry, study.like.axis
    field = _read(settings)
    volume, notes = on_lines_of(field.volume, geometry)
    field = replace(field, volume=volume)
    study.report.warn(
        *volume.notes,
        *notes,
        *_coverage(volume, axis.start, axis.end),
        gravity=Gravity.MINOR,
        advice="Check this against the file.",
    )

    rows = np.unique(np.linspace(0, len(geometry) - 1, _PROBES).astype(int))
    speeds = field.at(geometry.inline[rows], geometry.crossline[rows], axis.times)[1]
    if np.isfinite(speeds).mean() < 0.5:
        raise InputError(
            f"{volume.name} gives no interval velocity over most of the seismic. Check `kind` in [velocity]."
        )
    low, high = np.nanpercentile(speeds, [1, 99])
    study.report.results["velocity"] = {
        "kind": settings.kind,
        "functions": len(volume.geometry),
        "interval_velocity_m_s": [low, high],
    }
    study.publish(field)


def _read(settings: VelocitySettings) -> VelocityField:
    interval = settings.kind == "interval"
    if isinstance(settings.path, InMemory) and isinstance(settings.path.data, VelocityField):
        return settings.path.data
    if isinstance(settings.path, InMemory) or settings.model_fields_set - {"path", "kind"}:
        return velocity_field(load_volume(settings), interval=interval, cropped=True)
    return read_velocity(settings.path, interval=interval, cropped=True, **table_answers(settings.path))


def _coverage(volume: Volume, start: float, end: float) -> list[str]:
    if volume.axis.end < start or volume.axis.start > end:
        raise InputError(
            f"The velocities of {volume.name} ({volume.axis}) miss the times of the seismic. "
            "They must be in two-way time."
        )
    if volume.axis.end < end - 0.1:
        return [
            f"{volume.name} ends at {volume.axis.end * 1e3:.0f} ms. Below that its last velocity goes on."
        ]
    return []
