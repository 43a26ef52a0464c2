"""Finds the installation, the user's settings, the data root and its surveys."""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lithoscope.errors import InputError
from lithoscope_opendtect.host.text import read_bytes, read_keys

_BINARIES = {"win32": "bin/win64/Release", "darwin": "Frameworks"}
_LIBRARIES = {"win32": "{}.dll", "darwin": "lib{}.dylib"}


def resources(folder: Path) -> Path:
    """Where an installation or a plugin folder has ``share`` and ``bin``."""
    return folder / "Resources" if sys.platform == "darwin" else folder


def data_folder(folder: Path) -> Path:
    """``share`` of an installation or a plugin folder. OpendTect 7 calls it ``data``."""
    share, data = (resources(folder) / name for name in ("share", "data"))
    is_older = not os.path.isdir(share) and os.path.isdir(data) and os.path.isdir(data.with_name("relinfo"))  # noqa: PTH112 (never raises)
    return data if is_older else share


@dataclass(frozen=True)
class Installation:
    """``root`` is what the host calls ``DTECT_APPL``: on macOS, the ``Contents`` of its bundle."""

    root: Path

    @property
    def sees_plugin_folder(self) -> bool:
        """Whether it takes sets, colour tables and batch programs from the user's plugin folder. Version 7 does not."""
        return data_folder(self.root).name == "share"

    @property
    def python_path(self) -> Path:
        """The folder of ``odbind`` and ``odpy``."""
        return resources(self.root) / "bin" / "python"

    def library(self, name: str) -> Path | None:
        """The file of a library or plugin, here or in the user's plugin folder."""
        file = Path(
            _BINARIES.get(sys.platform, "bin/lux64/Release"), _LIBRARIES.get(sys.platform, "lib{}.so")
        )
        roots = filter(None, (self.root, user_plugin_folder()))
        places = (root / file.with_name(file.name.format(name)) for root in roots)
        return next((place for place in places if place.is_file()), None)


def installation_at(path: str | Path) -> Installation:
    folder = Path(path).expanduser().absolute()
    for root in (folder, folder / "Contents"):
        if data_folder(root).is_dir():
            return Installation(root)
    raise InputError(
        f"{folder} is not an OpendTect installation. Name the folder that holds 'bin' and 'relinfo'."
    )


def find_installation() -> Installation:
    """The host: by ``DTECT_APPL``, the one that started us, the one installed into, or the newest found."""
    if named := os.environ.get("DTECT_APPL"):
        try:
            return installation_at(named)
        except InputError as error:
            raise InputError(f"DTECT_APPL: {error}") from None
    found = [
        Installation(root)
        for root in _candidates()
        if all(map(os.path.isdir, (resources(root) / "relinfo", data_folder(root))))
    ]
    if found:  # A host that was built from source names its source tree, which cannot be run.
        return next((each for each in found if each.library("ODBind")), found[0])
    raise InputError(
        "OpendTect was not found. Run 'lithoscope opendtect install FOLDER' with the folder of its "
        "installation, or set DTECT_APPL to that folder."
    )


def _candidates() -> Iterator[Path]:
    for entry in filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep)):
        yield from Path(entry).absolute().parents[1:3]
    if isinstance(recorded := read_record().get("installation"), str):
        yield Path(recorded)
    for program in filter(None, map(shutil.which, ("od_main", "start_dtect"))):
        yield from Path(program).resolve().parents
    if sys.platform == "win32":
        bases = [Path(os.environ[name]) for name in ("ProgramFiles", "LOCALAPPDATA") if name in os.environ]
        bases.append(Path(os.environ.get("SYSTEMDRIVE", "C:") + "\\"))
    elif sys.platform == "darwin":
        bases = [Path("/Applications"), Path.home() / "Applications"]
    else:
        bases = [Path("/opt"), Path("/usr/local"), Path("/apps")]
    found = [
        folder
        for base in (Path.home(), *bases)
        for pattern in ("", "/*", "/Contents", "/*/Contents")
        for folder in base.glob(f"[Oo]pend[Tt]ect*{pattern}")
    ]
    yield from sorted(found, key=_version, reverse=True)


def _version(folder: Path) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", str(folder).lower().partition("opendtect")[2])]


def settings_folder() -> Path:
    return Path(_variable("SETTINGS") or _home() / ".od").absolute()


def _home() -> Path:
    """The user's home as the host finds it, which on Windows is often not the profile."""
    if named := _variable("HOME") or os.environ.get("HOME"):
        return Path(named)
    drive, path = os.environ.get("HOMEDRIVE"), os.environ.get("HOMEPATH")
    if sys.platform == "win32" and drive and path and (home := drive + path).lower() != "c:\\":
        return Path(home) if os.path.isdir(home) else Path.home()  # noqa: PTH112 (never raises)
    return Path.home()


def settings_file(name: str) -> Path:
    """A file of the user's settings, such as ``settings_python``."""
    user = os.environ.get("DTECT_USER")
    return settings_folder() / (f"{name}.{user}" if user else name)


def user_plugin_folder() -> Path | None:
    named = os.environ.get("OD_USER_PLUGIN_DIR")
    return Path(named).absolute() if named else None


def record_file() -> Path:
    """Where the installer notes, for this user, which host and which folder it used."""
    return settings_file("lithoscope.json")


def read_record(path: Path | None = None) -> dict[str, Any]:
    """What the installer noted. A record that is missing or damaged says nothing."""
    try:
        record = json.loads(read_bytes(path or record_file()))
    except (ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}


def data_root(root: str | Path | None = None) -> Path:
    """The folder of surveys: as given, else ``DTECT_DATA``, else that of the user's settings."""
    named, settings = root or _variable("DATA"), settings_file("settings")
    if not named and settings.is_file():
        named = read_keys(settings).get("Default DATA directory")
    if not named:
        raise InputError(
            "OpendTect's data root is unknown. Open a survey in OpendTect once, or set DTECT_DATA to the "
            "folder that holds the surveys."
        )
    if not Path(named).is_dir():
        raise InputError(
            f"The data root {named} does not exist. Set DTECT_DATA to the folder of the surveys."
        )
    return Path(named).absolute()


def surveys(root: str | Path | None = None) -> list[str]:
    """The names of the surveys' folders under the data root.

    Parameters
    ----------
    root : str or Path, optional
        The data root. By default ``DTECT_DATA``, or that of the user's settings.

    Returns
    -------
    list[str]
        In order of name.
    """
    folders = data_root(root).iterdir()
    return sorted(folder.name for folder in folders if os.path.isfile(folder / ".survey"))  # noqa: PTH113 (never raises)


def current_survey() -> str | None:
    """The survey that is open in OpendTect, or was open last. None if there is none under the data root.

    Returns
    -------
    str or None
        The name of its folder.
    """
    try:
        name = read_bytes(settings_file("survey")).decode(errors="replace").strip()
        return name if name in surveys() else None
    except InputError:
        return None


def _variable(name: str) -> str | None:
    own = os.environ.get(f"DTECT_WIN{name}") if sys.platform == "win32" else None
    return own or os.environ.get(f"DTECT_{name}")
