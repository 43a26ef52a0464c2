"""A survey for scripts: what it holds, and results back into it."""

import contextlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from lithoscope.arrays import ArrayLike
from lithoscope.data.horizon import Picks
from lithoscope.data.volume import Volume
from lithoscope.data.wavelet import Wavelet
from lithoscope.data.well import Well
from lithoscope.errors import InputError, suggestion
from lithoscope_opendtect.host import locations, records
from lithoscope_opendtect.host.database import Entry, entries, line_entries
from lithoscope_opendtect.host.text import object_name
from lithoscope_opendtect.survey import cubes, gathers, horizons, lines
from lithoscope_opendtect.survey.bridge import Bridge
from lithoscope_opendtect.survey.changes import changing, check_free

KINDS = ("seismic", "gathers", "well", "horizon", "wavelet", "polygon")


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
        """The objects of one kind: ``seismic``, ``gathers``, ``well``, ``horizon``, ``wavelet`` or ``polygon``.

        Parameters
        ----------
        kind : str
            Which.

        Returns
        -------
        list[str]
            As OpendTect shows them. 2D data are named by their set and their line, as ``SET/LINE``.
        """
        if kind not in KINDS:
            raise InputError(f"'{kind}' is not a kind of object. {suggestion(kind, KINDS)}")
        return sorted(name for name, entry in self._known(kind).items() if entry.file.exists())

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
        """Open a cube, a 2D line or gathers. Of several components, one must be chosen.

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
        if name not in self._known("seismic") and (store := self._known("gathers").get(name)):
            return gathers.open_store(self.path, store, address, name.removeprefix(store.name)[1:])
        entry = self._entry("seismic", name)
        if entry.name == name:
            return cubes.Cube(self.path, entry, address, chosen)
        return lines.Line(self.path, entry, address, name.removeprefix(f"{entry.name}/"), chosen)

    def horizon(self, name: str) -> Picks:
        """The defined nodes of a horizon, by inline and crossline, or by X and Y if it is on 2D lines.

        Parameters
        ----------
        name : str
            Of the object in the survey.

        Returns
        -------
        Picks
            In two-way s.
        """
        entry = self._entry("horizon", name)
        if name not in entries(self.path, "horizon"):
            return horizons.read_on_lines(self.path, entry, self.address(name))
        return self._surface(name).picks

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
        with changing(self.path, replace) as changes, contextlib.closing(Bridge()) as bridge:
            check_free(self.path, "seismic", [name], replace)
            cubes.deliver_cube(
                changes, name, cubes.write_cube(bridge, changes.scratch, components, self.address(name))
            )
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
        surface = self._surface(horizon)
        with changing(self.path, replace) as changes:
            surface.deliver(changes, {object_name(name): values})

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
        return self._write_logs(well, depth, logs, replace, modelled=False)

    def _write_logs(
        self,
        well: str,
        depth: ArrayLike,
        logs: Mapping[str, tuple[ArrayLike, str]],
        replace: bool,
        *,
        modelled: bool,
    ) -> list[str]:
        from lithoscope_opendtect.survey.wells import deliver_logs

        entry, what, md = self._entry("well", well), self.address(well), np.asarray(depth, dtype=float)
        names, units = [object_name(name) for name in logs], [unit for _, unit in logs.values()]
        columns = [np.asarray(values, dtype=float) for values, _ in logs.values()]
        if (
            md.ndim != 1
            or not len(md)
            or not (np.diff(md) > 0).all()
            or {c.shape for c in columns} != {md.shape}
        ):
            raise InputError(f"{what}: each log needs one value at each of the increasing depths.")
        if len(set(names)) < len(names):
            raise InputError(f"{what}: two of the logs would have the same name. Rename one.")
        stored = [
            records.StoredLog(name, unit, md, values, modelled)
            for name, unit, values in zip(names, units, columns, strict=True)
        ]
        with changing(self.path, replace) as changes:
            deliver_logs(changes, entry, what, stored)
        return names

    def _known(self, kind: str) -> dict[str, Entry]:
        found = entries(self.path, kind)
        if kind in ("seismic", "gathers"):
            return line_entries(self.path, f"{kind} 2D") | found
        if kind == "polygon":
            return {name: entry for name, entry in found.items() if entry.facts.get("Type") == "Polygon"}
        return entries(self.path, "horizon 2D") | found if kind == "horizon" else found

    def _entry(self, kind: str, name: str) -> Entry:
        known = self._known(kind)
        if name not in known:
            noun = "cube" if kind == "seismic" else kind
            advice = f"It has: {', '.join(sorted(known)[:40])}." if known else "It has none."
            raise InputError(f"{self.address(name)}: the survey has no {noun} '{name}'. {advice}")
        return known[name]

    def _surface(self, name: str) -> horizons.Surface:
        entry = self._entry("horizon", name)
        if name not in entries(self.path, "horizon"):
            raise InputError(f"{self.address(name)} is on 2D lines. Maps are stored only on 3D horizons.")
        return horizons.Surface(self.path, entry, self.address(name))


def _alike(one: Volume, other: Volume) -> bool:
    lines = (
        np.array_equal(getattr(one.geometry, n), getattr(other.geometry, n)) for n in ("inline", "crossline")
    )
    return str(one.axis) == str(other.axis) and all(lines)
