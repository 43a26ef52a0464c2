"""Horizons of a survey, and the maps that are stored on them."""

import itertools
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry
from lithoscope.data.horizon import Picks
from lithoscope.data.traces import sample_at
from lithoscope.data.units import FOOT
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.formats.tables import read_table
from lithoscope_opendtect.host.database import Entry, survey_transform
from lithoscope_opendtect.host.text import object_name, parse, read_bytes
from lithoscope_opendtect.survey.bridge import ask
from lithoscope_opendtect.survey.changes import REPLACING, Changes

_BLOCK_TRACES = 4096
_POSITION = ("inline", "crossline", "x", "y")
_TO_SI = {"ms": 1e-3, "ft": FOOT}


class Surface:
    """A 3D horizon on its own grid. Its picks are its defined nodes."""

    def __init__(self, survey: Path, entry: Entry, address: str) -> None:
        self.entry, self.address, self._survey = entry, address, survey
        found = ask(address, "horizon", survey, name=entry.name)
        self._ranges = {name: found[name] for name in ("inlines", "crosslines")}
        self._z, self._unit = found["z"], found["unit"].strip("() ")
        lines = (np.arange(first, last + 1, step) for first, last, step in self._ranges.values())
        inline, crossline = np.meshgrid(*lines, indexing="ij")
        if inline.shape != self._z.shape:
            raise InputError(f"{address} does not fill its own range. Save it again in OpendTect.")
        self._live = np.isfinite(self._z)
        self._lines = inline[self._live], crossline[self._live]

    @property
    def picks(self) -> Picks:
        lines, to_map = np.column_stack(self._lines).astype(float), survey_transform(self._survey)
        return _picks(self.entry.name, self._z[self._live], self._unit, lines, lines @ to_map[:2] + to_map[2])

    def maps_in(self, file: str | Path, prefix: str) -> dict[str, Array]:
        """Each column of a table at the picks, by ``prefix`` and its heading."""
        table = read_table(file)
        columns = {heading.key: table.values[:, k] for k, heading in enumerate(table.headings)}
        if not {"inline", "crossline"} <= columns.keys():
            raise InputError(f"{file} needs columns headed inline and crossline, and one for each map.")
        rows = Geometry(columns["inline"], columns["crossline"]).rows(*self._lines)
        if (rows < 0).all():
            raise InputError(f"{file} has no position on {self.address}.")
        return {
            object_name(" ".join(filter(None, (prefix, heading.name, heading.unit)))): np.where(
                rows >= 0, table.values[rows, k], np.nan
            )
            for k, heading in enumerate(table.headings)
            if heading.key not in _POSITION
        }

    def deliver(self, changes: Changes, maps: Mapping[str, Volume | ArrayLike]) -> None:
        """Have maps stored on it: each a volume to take along it, or a value for each pick."""
        if self._unit != "ms":
            raise InputError(f"{self.address} is in depth. Choose a horizon in two-way time.")
        present = _attribute_files(self.entry.file)
        for name in maps.keys() & present.keys() if not changes.replace else ():
            raise InputError(f"{self.address} already has the attribute '{name}'. {REPLACING}.")
        grids = np.full((len(maps), *self._z.shape), np.nan, dtype=np.float32)
        for grid, values in zip(grids, maps.values(), strict=True):
            grid[self._live] = self._at_picks(values)
        twin = f"horizon{self.entry.key.rpartition('.')[2]}"
        ask(
            self.address, "horizon_with", changes.scratch,
            name=twin, attributes=list(maps), z=self._z, values=grids, **self._ranges,
        )  # fmt: skip
        made, file = _attribute_files(changes.scratch / "Surfaces" / f"{twin}.hor"), self.entry.file
        free = (file.with_name(f"{file.name}^{number}.hov") for number in itertools.count())
        for name in maps:
            if name not in made:
                raise InputError(
                    f"OpendTect could not store '{name}' on {self.address}. Choose a plainer name."
                )
            changes.put(made[name], present.get(name) or next(each for each in free if not each.exists()))

    def _at_picks(self, values: Volume | ArrayLike) -> ArrayLike:
        if isinstance(values, Volume):
            along = _along(values, *self._lines, self._z[self._live] * 1e-3)
            if np.isnan(along).all():
                raise InputError(
                    f"{values.name} has no values on {self.address}. Check its lines and its times."
                )
            return along
        if np.shape(values) != (count := len(self._lines[0]),):
            raise InputError(
                f"{self.address} has {count} picks, but the values have the shape {np.shape(values)}."
            )
        return values


def read_on_lines(survey: Path, entry: Entry, address: str) -> Picks:
    """A 2D horizon, by X and Y."""
    if not entry.in_time:
        raise InputError(f"{address} is in depth. Choose a horizon in two-way time.")
    found = ask(address, "horizon_2d", survey, name=entry.name)
    picks = found["picks"][:, np.isfinite(found["picks"]).all(axis=0)]
    return _picks(entry.name, picks[2], found["unit"].strip("() "), None, picks[:2].T)


def _picks(name: str, z: Array, unit: str, lines: Array | None, coordinates: Array | None) -> Picks:
    return Picks(name, z.astype(float) * _TO_SI.get(unit, 1.0), lines, coordinates, unit not in ("ms", "s"))


def _along(volume: Volume, inline: Array, crossline: Array, times: Array) -> Array:
    """A volume's values at positions. Whole numbers are taken for codes, which are not interpolated."""
    rows, position = (
        volume.geometry.rows(inline, crossline),
        (times - volume.axis.start) / volume.axis.interval,
    )
    between, nearest, codes = np.empty(len(rows)), np.empty(len(rows)), True
    for start in range(0, len(rows), _BLOCK_TRACES):
        part = slice(start, start + _BLOCK_TRACES)
        traces, where = volume.read(rows[part]), position[part, None]
        between[part], nearest[part] = (sample_at(traces, at)[:, 0] for at in (where, np.rint(where)))
        codes = codes and not (np.abs(traces) >= 256).any() and not (traces % 1 > 0).any()
    return np.rint(nearest) if codes else between


def _attribute_files(horizon: Path) -> dict[str, Path]:
    files = (file for file in horizon.parent.glob("*.hov") if file.stem.rpartition("^")[0] == horizon.name)
    heads = {file: parse(read_bytes(file), file, most=1)[0] for file in files if file.stat().st_size}
    return {head[0].get("Attribute", ""): file for file, head in heads.items() if head}
