"""A survey for scripts: what it holds, and results back into it."""

import contextlib
import itertools
import shutil
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry
from lithoscope.data.horizon import Picks
from lithoscope.data.traces import sample_at
from lithoscope.data.volume import Volume
from lithoscope.data.wavelet import Wavelet
from lithoscope.data.well import Well
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.staging import whole_file
from lithoscope_opendtect.host import locations, records
from lithoscope_opendtect.host.database import Entry, entries
from lithoscope_opendtect.host.text import object_name, parse, read_bytes
from lithoscope_opendtect.survey import cubes, staging
from lithoscope_opendtect.survey.bridge import Bridge, ask

KINDS = ("seismic", "well", "horizon", "wavelet")

_BLOCK_TRACES = 4096


class Survey:
    """An OpendTect survey, by the name of its folder. Without a name, the one that is open in OpendTect.

    ``root`` is the data root: by default ``DTECT_DATA``, else that of the user's settings. Listing needs only
    the survey's folder; reading and writing need the host. Nothing is replaced without ``replace``.

    Parameters
    ----------
    name : str, optional
        Of the survey's folder.
    root : str or Path, optional
        The data root. By default ``DTECT_DATA``, or that of the user's settings.
    """

    def __init__(self, name: str | None = None, root: str | Path | None = None) -> None:
        known = locations.surveys(root)
        chosen = name or locations.current_survey()
        if chosen is None:
            raise InputError(f"No survey is open in OpendTect. Name one of: {', '.join(known)}.")
        if chosen not in known:
            place = locations.data_root(root)
            advice = suggestion(chosen, known) if known else "Set DTECT_DATA to the folder of the surveys."
            raise InputError(f"There is no survey '{chosen}' in {place}. {advice}")
        self.name = chosen
        self.path = locations.data_root(root) / chosen

    def __repr__(self) -> str:
        return f"Survey({self.name!r})"

    def names(self, kind: str) -> list[str]:
        """The objects of one kind: ``seismic``, ``well``, ``horizon`` or ``wavelet``.

        Parameters
        ----------
        kind : str
            Which.

        Returns
        -------
        list[str]
            As OpendTect shows them.
        """
        if kind not in KINDS:
            raise InputError(f"'{kind}' is not a kind of object. {suggestion(kind, KINDS)}")
        return sorted(name for name, entry in entries(self.path, kind).items() if entry.file.exists())

    def address(self, name: str) -> str:
        """What names an object wherever Lithoscope takes a file.

        Parameters
        ----------
        name : str
            Of the object in the survey.

        Returns
        -------
        str
            Such as ``od://SURVEY/NAME``.
        """
        return f"od://{self.name}/{name}"

    def volume(self, name: str, component: str | int | None = None) -> Volume:
        """Open a cube. One with several components needs the name of one, or its number from 1.

        Parameters
        ----------
        name : str
            Of the object in the survey.
        component : str or int, optional
            A name, or a number from 1.

        Returns
        -------
        Volume
            Its samples are read only when asked for.
        """
        address = self.address(name if component is None else f"{name}/{component}")
        chosen = None if component is None else str(component)
        return cubes.Cube(self.path, self._entry("seismic", name), address, chosen)

    def horizon(self, name: str) -> Picks:
        """The defined nodes of a horizon, by inline and crossline.

        Parameters
        ----------
        name : str
            Of the object in the survey.

        Returns
        -------
        Picks
            In two-way s.
        """
        inline, crossline, z, unit = self._grid(name)
        live = np.isfinite(z)
        scale = {"ms": 1e-3, "s": 1.0, "ft": 0.3048}.get(unit, 1.0)
        lines = np.column_stack([inline[live], crossline[live]]).astype(float)
        return Picks(name, z[live].astype(float) * scale, lines, in_depth=unit not in ("ms", "s"))

    def wavelet(self, name: str) -> Wavelet:
        """Read a wavelet.

        Parameters
        ----------
        name : str
            Of the object in the survey.

        Returns
        -------
        Wavelet
            With its times in s.
        """
        return records.read_wavelet(self._entry("wavelet", name).file)

    def well(
        self, name: str, curves: Mapping[str, str] | None = None, units: Mapping[str, str] | None = None
    ) -> Well:
        """A well with its logs, track, markers and time-depth. The options are those of ``read_logs``.

        Parameters
        ----------
        name : str
            Of the object in the survey.
        curves : Mapping[str, str], optional
            The mnemonic to take for a kind of log, as ``{"vp": "DT_EDIT"}``, or ``"none"``.
        units : Mapping[str, str], optional
            The unit of a kind of log, a mnemonic or ``depth``, as ``{"vp": "us/m"}``.

        Returns
        -------
        Well
            In SI.
        """
        from lithoscope_opendtect.survey.wells import read_well

        return read_well(self.path, self._entry("well", name), self.address(name), curves or {}, units or {})

    def write_cube(self, name: str, volume: Volume | Mapping[str, Volume], *, replace: bool = False) -> str:
        """Store a volume, or several by name as the components of one cube. Gives its address.

        Parameters
        ----------
        name : str
            Of the object in the survey.
        volume : Volume or Mapping[str, Volume]
            The volume.
        replace : bool
            Whether an object of the same name may be replaced.

        Returns
        -------
        str
            Its address.
        """
        name = object_name(name)
        given = {name: volume} if isinstance(volume, Volume) else volume
        components = {object_name(key): each for key, each in given.items()}
        like, *others = components.values()
        cubes.check_fit(self.path, like)
        if not all(_alike(like, other) for other in others):
            raise InputError(f"The components of '{name}' must have the same traces and times.")
        with staging.scratch_survey(self.path) as scratch:
            staging.check_free(self.path, "seismic", [name], replace)
            with contextlib.closing(Bridge()) as bridge:
                file = cubes.write_cube(bridge, scratch, components, self.address(name))
            with staging.claimed(self.path, [name]) as known:
                cubes.move_cube(file, known[name].file)
        return self.address(name)

    def write_horizon_attribute(
        self, horizon: str, name: str, values: Volume | ArrayLike, *, replace: bool = False
    ) -> None:
        """Store data on a horizon: a volume's values along it, or a value for each of the horizon's picks.

        Parameters
        ----------
        horizon : str
            Its name.
        name : str
            Of the object in the survey.
        values : Volume or array_like
            A volume, or ``[pick]``.
        replace : bool
            Whether an object of the same name may be replaced.
        """
        name, what = object_name(name), self.address(horizon)
        inline, crossline, z, unit = self._grid(horizon)
        live = np.isfinite(z)
        grid = np.full(z.shape, np.nan, dtype=np.float32)
        if unit != "ms":
            raise InputError(f"{what} is in depth. Choose a horizon in two-way time.")
        if isinstance(values, Volume):
            grid[live] = _along(values, inline[live], crossline[live], z[live] * 1e-3)
        elif np.shape(values) == (live.sum(),):
            grid[live] = values
        else:
            raise InputError(
                f"{what} has {live.sum()} picks, but the values have the shape {np.shape(values)}."
            )
        with staging.scratch_survey(self.path) as scratch:
            target = _attribute_file(self._entry("horizon", horizon).file, name)
            if target.exists() and not replace:
                raise InputError(f"{what} already has the attribute '{name}'. {staging.REPLACING}.")
            ask(
                what, "horizon_with", scratch,
                name="horizon", attribute=name, z=z, values=grid,
                inlines=_range(inline[:, 0]), crosslines=_range(crossline[0]),
            )  # fmt: skip
            with whole_file(target) as staged:
                shutil.move(_attribute_file(scratch / "Surfaces" / "horizon.hor", name), staged)

    def write_logs(
        self, well: str, depth: ArrayLike, logs: Mapping[str, tuple[ArrayLike, str]], *, replace: bool = False
    ) -> list[str]:
        """Add logs to a well: the values and the unit of each by name, at measured depths in metres.

        Parameters
        ----------
        well : str
            Its name.
        depth : array_like
            Measured depths in m, ``[sample]``.
        logs : Mapping[str, tuple[array_like, str]]
            Values ``[sample]`` and unit, by name.
        replace : bool
            Whether an object of the same name may be replaced.

        Returns
        -------
        list[str]
            The names that they were stored under.
        """
        what, md = self.address(self._entry("well", well).name), np.asarray(depth, dtype=float)
        names, units = [object_name(name) for name in logs], [unit for _, unit in logs.values()]
        columns = [np.asarray(values, dtype=float) for values, _ in logs.values()]
        if (
            md.ndim != 1
            or not len(md)
            or not (np.diff(md) > 0).all()
            or {c.shape for c in columns} != {md.shape}
        ):
            raise InputError(f"{what}: each log needs one value at each of the increasing depths.")
        with staging.scratch_survey(self.path):  # For its lock.
            taken = ask(
                what, "put_logs", self.path,
                well=well, names=names, units=units, depth=md, values=np.array(columns), replace=replace,
            )["taken"]  # fmt: skip
        if taken:
            raise InputError(f"{what} already has the log '{taken[0]}'. {staging.REPLACING}.")
        return names

    def _entry(self, kind: str, name: str) -> Entry:
        known = entries(self.path, kind)
        if name not in known:
            noun = "cube" if kind == "seismic" else kind
            advice = f"It has: {', '.join(sorted(known)[:40])}." if known else "It has none."
            raise InputError(f"{self.address(name)}: the survey has no {noun} '{name}'. {advice}")
        return known[name]

    def _grid(self, horizon: str) -> tuple[Array, Array, Array, str]:
        """The inline, crossline and z of each node of a horizon, and the unit of z."""
        found = ask(self.address(horizon), "horizon", self.path, name=self._entry("horizon", horizon).name)
        inline, crossline = np.meshgrid(
            *(
                np.arange(first, last + 1, step)
                for first, last, step in (found["inlines"], found["crosslines"])
            ),
            indexing="ij",
        )
        if inline.shape != found["z"].shape:
            raise InputError(
                f"{self.address(horizon)} does not fill its own range. Save it again in OpendTect."
            )
        return inline, crossline, found["z"], found["unit"].strip("() ")


def _alike(one: Volume, other: Volume) -> bool:
    lines = (
        np.array_equal(getattr(one.geometry, n), getattr(other.geometry, n)) for n in ("inline", "crossline")
    )
    return str(one.axis) == str(other.axis) and all(lines)


def _range(lines: Array) -> list[int]:
    return [int(lines[0]), int(lines[-1]), Geometry(lines, lines).steps[0]]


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


def _attribute_file(horizon: Path, name: str) -> Path:
    """The file of a horizon's attribute, or else the first free one."""
    for file in horizon.parent.glob("*.hov"):
        if file.stem.rpartition("^")[0] == horizon.name and file.stat().st_size:
            paragraphs = parse(read_bytes(file), file, most=1)[0]
            if paragraphs and paragraphs[0].get("Attribute") == name:
                return file
    files = (horizon.with_name(f"{horizon.name}^{number}.hov") for number in itertools.count())
    return next(file for file in files if not file.exists())
