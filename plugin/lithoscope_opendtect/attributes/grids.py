"""The grid of an attribute's input.

The host counts samples in the input's own interval, but states the survey's. It gives neither where the data
end nor the steps of the line numbers. The survey's files do.
"""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lithoscope.errors import InputError
from lithoscope.operations.parameters import Number
from lithoscope_opendtect.attributes.forms import INTERVAL
from lithoscope_opendtect.host import cbvs, database


@dataclass(frozen=True)
class Grid:
    """``cube`` is None where the input is another attribute, or a cube that is not stored as CBVS."""

    interval: float
    steps: tuple[int, int] = (1, 1)
    cube: cbvs.Sampling | None = None


def input_grid(filled: Mapping[str, Any], stated: float, uses_time: bool) -> Grid:
    """The grid of the first input. ``stated`` is the interval that the host gave, in seconds."""
    typed = Number(INTERVAL, "", 0, 0, 1000).check(filled.get(INTERVAL, {}).get("Value", 0))
    given = round(typed / 1e3, 7)
    survey = Path(str(filled.get("SurveyDiskLocation", "")))
    if not (survey.is_absolute() and (survey / ".survey").is_file()):
        return Grid(given or stated)
    steps, cubes = database.survey_sampling(survey).steps, database.entries(survey, "seismic")
    first = str(filled.get("InputNames", [""])[0])
    entry = cubes.get(first) or cubes.get(first.strip("[]{}").split("|")[0])
    if entry and (cube := _sampling(entry)):
        return Grid(cube.interval, cube.steps, cube)
    if uses_time and not given:
        intervals = {stated, *(each.interval for each in map(_sampling, cubes.values()) if each)}
        if len(intervals) > 1:
            listed = " and ".join(f"{each * 1e3:g}" for each in sorted(intervals))
            raise InputError(
                f"The survey has cubes at {listed} ms, and OpendTect does not say which '{first}' follows. "
                f"Enter it as '{INTERVAL}'."
            )
    return Grid(given or stated, steps)


def _sampling(entry: database.Entry) -> cbvs.Sampling | None:
    with contextlib.suppress(InputError):
        return cbvs.cube_sampling(entry.file)
    return None
