"""Writes a small cube as a study would, reads it back and removes it."""

import contextlib
from pathlib import Path

import numpy as np

from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.errors import InputError
from lithoscope_opendtect.host.database import entries, survey_sampling
from lithoscope_opendtect.survey import cubes, staging
from lithoscope_opendtect.survey.bridge import Bridge, reader


def try_writing(survey: Path) -> str:
    """The cube goes to the survey's scratch folder, so that the user's list of cubes is never touched."""
    what, own = f"A test cube in {survey.name}", staging.own_folder(survey)
    was_there = own.exists()
    try:
        with staging.scratch_survey(survey) as scratch, contextlib.closing(reader()):
            volume = _small_cube(survey, what)
            with contextlib.closing(Bridge()) as bridge:
                file = cubes.write_cube(bridge, scratch, {"trial": volume}, what)
            entry = entries(scratch, "seismic").get(file.stem)
            if entry is None:
                raise InputError(f"{what} was written, but OpendTect does not list it.")
            stored = cubes.Cube(scratch, entry, what)
            back = stored.read(stored.geometry.rows(volume.geometry.inline, volume.geometry.crossline))
    except ImportError as error:
        raise InputError(
            f"The package {error.name} is missing. Run: pip install 'lithoscope[opendtect]'"
        ) from None
    if not np.array_equal(back, volume.read(np.arange(len(volume.geometry)))):
        raise InputError(
            f"{what} came back with other values. Check the versions of OpendTect and Lithoscope."
        )
    if file.exists():
        raise InputError(f"{what} could not be removed. Delete {scratch.parent}, and check its permissions.")
    if not was_there:
        with contextlib.suppress(OSError):
            (own / ".lock").unlink(missing_ok=True)
            own.rmdir()
    return f"a small cube was written in {survey.name}, read back and removed"


def _small_cube(survey: Path, what: str) -> ArrayVolume:
    sampling = survey_sampling(survey)
    ranges = reader().call(what, "grid", survey)["ranges"]
    geometry = Geometry.grid(*(np.arange(first, last + 1, step)[:3] for first, last, step in ranges))
    axis = TimeAxis(sampling.start, sampling.interval, min(sampling.count, 8))
    traces = np.arange(1, len(geometry) * axis.count + 1, dtype=np.float32).reshape(len(geometry), -1)
    return ArrayVolume(traces, axis, geometry)
