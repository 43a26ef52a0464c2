"""The child process that holds ``odbind``. Each request is a method of ``Requests``.

Ranges are ``[first, last, step]`` and inclusive, with times in ms. Depths cross the pipe in metres.
"""

import contextlib
import importlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.units import FOOT
from lithoscope_opendtect.survey.messages import receive, send

Answer = dict[str, Any]

_TRIES = 300


class Requests:
    def __init__(self, folder: Path) -> None:
        from odbind.survey import Survey, _SurveyObject

        _SurveyObject.use_xarray = False  # Before version 8 there is no argument for it.
        self.survey = Survey(folder.name, str(folder.parent))
        self._cubes: dict[str, tuple[str, Any]] = {}
        self._writing: Any = None

    def check(self) -> Answer:
        """Load every part of ``odbind`` that a request may need."""
        for module in ("seismic3d", "seismic2d", "horizon2d", "horizon3d", "well"):
            importlib.import_module(f"odbind.{module}")
        return {}

    def grid(self) -> Answer:
        return {"ranges": [self.survey.inlrange, self.survey.crlrange]}

    def _cube(self, name: str, stamp: str) -> Any:
        """An open cube. ``stamp`` changes when its file does."""
        from odbind.seismic3d import Seismic3D

        if name not in self._cubes or self._cubes[name][0] != stamp:
            self._cubes[name] = stamp, Seismic3D(self.survey, name)
        return self._cubes[name][1]

    def cube(self, name: str, stamp: str) -> Answer:
        cube = self._cube(name, stamp)
        inlines, crosslines, times = cube.ranges
        last = cube.trace_count - 1
        runs = list(_runs(cube, crosslines[2], 0, last)) if last >= 0 else []
        corner = np.array(self.survey.coords(inlines[0], crosslines[0]))
        along = [
            (self.survey.coords(inlines[0] + i, crosslines[0] + j) - corner) / 1000
            for i, j in ((1000, 0), (0, 1000))
        ]
        return {
            "steps": [inlines[2], crosslines[2]],
            "times": times,
            "in_time": cube.zistime,
            "components": cube.comp_names,
            "runs": np.array(runs, dtype=np.int64).reshape(-1, 3),
            "transform": np.array([*along, corner - inlines[0] * along[0] - crosslines[0] * along[1]]),
        }

    def traces(
        self, name: str, stamp: str, component: int, inlines: list[int], crosslines: list[int]
    ) -> Answer:
        cube = self._cube(name, stamp)
        # Slicing the cube can lose the last sample; its own range cannot.
        return {"traces": cube.getdata(inlines, crosslines, cube.ranges.zrg)[0][component]}

    def begin_cube(
        self, name: str, inlines: list[int], crosslines: list[int], times: list[float], components: list[str]
    ) -> Answer:
        from odbind.seismic3d import Seismic3D

        self._writing = Seismic3D.create(self.survey, name, inlines, crosslines, times, components)
        return {}

    def put_traces(self, inline: int, crosslines: list[int], times: list[float], traces: Array) -> Answer:
        """Add ``[component, trace, sample]`` on one inline."""
        ranges = {"iline": inline, "xline": crosslines, "twt": times}
        self._writing.putdata(([np.squeeze(component) for component in traces], ranges))
        return {}

    def end_cube(self) -> Answer:
        self._writing.close()
        if not self._writing.isok:
            raise ValueError(self._writing.errmsg)
        return {}

    def line(self, name: str, line: str) -> Answer:
        from odbind.seismic2d import Seismic2D

        self.line_geometry(line)
        data = Seismic2D(self.survey, name)
        traces, found = data.getdata(line)
        return {
            "traces": np.array(traces),
            "components": found["comp"],
            "numbers": found["trc"],
            "times": found["twt"],
        }

    def line_geometry(self, line: str) -> Answer:
        """Version 2025 loads the lines in the background, so every request on a line first waits here."""
        from odbind.geom2d import Geom2D

        for _ in range(_TRIES):
            with contextlib.suppress(ValueError):
                found = Geom2D(self.survey, line).getdata()
                return {"numbers": found["trc"], "x": found["x"], "y": found["y"]}
            time.sleep(0.1)
        raise ValueError(f"the line {line} has no geometry")

    def put_line(
        self,
        name: str,
        line: str,
        numbers: list[int],
        times: list[float],
        components: list[str],
        traces: Array,
    ) -> Answer:
        from odbind.seismic2d import Seismic2D

        self.line_geometry(line)
        start, end, interval = times  # odbind rounds the number of samples down.
        ranges = {"trc": numbers, "twt": [start, end + interval / 2, interval]}
        Seismic2D.create(self.survey, name, components).putdata(line, (list(traces), ranges), False, False)
        return {}

    def horizon_2d(self, name: str) -> Answer:
        """Rows of X, Y and z, along all its lines."""
        from odbind.geom2d import Geom2D
        from odbind.horizon2d import Horizon2D

        for line in Geom2D.names(self.survey)[-1:]:
            self.line_geometry(line)
        horizon = Horizon2D(self.survey, name)
        lines = [np.array([*horizon.getxy(line)[:2], horizon.getz(line)]) for line in horizon.lineids()]
        return {"picks": np.hstack([np.empty((3, 0)), *lines]), "unit": self.survey.info()["zunit"]}

    def horizon(self, name: str) -> Answer:
        from odbind.horizon3d import Horizon3D

        horizon = Horizon3D(self.survey, name)
        inlines, crosslines = horizon.ranges
        return {
            "inlines": inlines,
            "crosslines": crosslines,
            "z": horizon.get_z(),
            "unit": horizon.info()["zunit"],
        }

    def horizon_with(
        self,
        name: str,
        attributes: list[str],
        inlines: list[int],
        crosslines: list[int],
        z: Array,
        values: Array,
    ) -> Answer:
        from odbind.horizon3d import Horizon3D

        horizon = Horizon3D.create(self.survey, name, inlines, crosslines)
        horizon.put_z(z, inlines, crosslines)
        for attribute, each in zip(attributes, values, strict=True):
            horizon.put_auxdata(attribute, each, inlines, crosslines)
        return {}

    def well(self, name: str) -> Answer:
        """A well's track and markers, and the names of its logs."""
        from odbind.well import Well

        well = Well(self.survey, name)
        track, metres = well.track(), self._metres(well)
        return {
            "track": np.array([track["dah"] * metres, track["tvdss"] * metres, track["x"], track["y"]]),
            "markers": {marker["name"]: marker["dah"] * metres for marker in well.marker_info()},
            "logs": well.log_names,
        }

    def _metres(self, well: Any) -> float:
        """Metres in the survey's unit of depth. ``odbind`` uses that unit for all but the total depth."""
        return FOOT if well.track()["dah"][-1] > 2 * well.info()["td"] else 1.0


def _runs(cube: Any, step: int, first: int, last: int) -> Iterator[tuple[int, int, int]]:
    """The inline, first crossline and length of each unbroken run of traces, found by halving."""
    (inline, crossline), end = cube.bin(first), cube.bin(last)
    if end == (inline, crossline + step * (last - first)):
        yield inline, crossline, last - first + 1
    else:
        middle = (first + last) // 2
        yield from _runs(cube, step, first, middle)
        yield from _runs(cube, step, middle + 1, last)


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # The host's libraries print.
    sys.path.insert(0, sys.argv[1])  # Before any other odbind that the environment names.
    import odbind  # noqa: F401 (if it cannot load, the process ends and its last line says why)

    surveys: dict[str, Requests] = {}
    while True:
        try:
            message = receive(sys.stdin.buffer)
        except EOFError:
            os._exit(0)  # Left to their destructors, the host's objects would finish a half-written cube.
        try:
            folder, request = message.pop("survey"), message.pop("request")
            if folder not in surveys:
                surveys[folder] = Requests(Path(folder))
            answer = getattr(surveys[folder], request)(**message)
        except Exception as error:  # odbind raises whatever comes to hand.
            answer = {"error": " ".join(str(error).split()) or type(error).__name__}
        send(answers, answer)


if __name__ == "__main__":
    main()
