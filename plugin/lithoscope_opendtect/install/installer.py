"""Installs and uninstalls.

A manifest in the folder lists the files written, the folders made, and what was there before. A record in the
user's settings says which host and folder were used, and what the toolbar's slot held.
"""

import base64
import contextlib
import json
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from lithoscope import __version__
from lithoscope.errors import InputError
from lithoscope.formats.staging import whole_file
from lithoscope_opendtect.host import locations
from lithoscope_opendtect.install import toolbar
from lithoscope_opendtect.install.contents import Contents

PARTLY_SEEN = (
    "OpendTect 7 takes default sets, colour tables and batch programs only from its own folder. To have those, "
    "install there, with the right to write to it."
)


def install(
    host: Path | None = None, into: Path | None = None, button: bool | None = None, all_sets: bool = False
) -> list[str]:
    """Install, and say what was done. The toolbar's slot is taken if ``button``, or if that is None and it is free."""
    try:
        installation = locations.installation_at(host) if host else locations.find_installation()
    except InputError:
        if host or not into:
            raise
        installation = None
    contents = Contents(into.expanduser().absolute() if into else _folder_for(installation), all_sets)
    files, holder = contents.files(), toolbar.occupant()
    record = locations.read_record()
    record.setdefault("made", [str(folder) for folder in _missing([locations.record_file()])])
    _remove_files(contents)
    try:
        _write_files(contents, files)
    except OSError as error:
        with contextlib.suppress(OSError):
            _remove_files(contents)
        raise InputError(
            f"Cannot write {error.filename}: {error.strerror}. Choose a folder of your own with --into."
        ) from None

    said = [f"Installed in {contents.folder}: attributes and their sets, batch programs and colour tables."]
    if button or (button is None and (not holder or toolbar.is_ours(holder))):
        before = toolbar.take(contents.command("workbench"), contents.icon)
        record["toolbar"] = record.get("toolbar", {}) if toolbar.is_ours(holder) else before
        said.append("Added the toolbar button and Utilities > User Commands > Start Lithoscope.")
    elif button is None:
        said.append(
            f"The toolbar button stays with your own command, {holder}. --toolbar takes it until uninstall."
        )
    else:
        toolbar.give_back(record.pop("toolbar", {}))
    record["folder"] = str(contents.folder)
    if installation:
        record["installation"] = str(installation.root)
    _write_json(locations.record_file(), record)
    if installation and contents.folder != installation.root and not installation.sees_plugin_folder:
        said.append(PARTLY_SEEN)
    elif contents.folder not in (installation and installation.root, locations.user_plugin_folder()):
        said.append(f"Set OD_USER_PLUGIN_DIR to {contents.folder}, so that OpendTect looks there.")
    return [*said, "Restart OpendTect. 'lithoscope opendtect doctor' checks the installation."]


def uninstall(host: Path | None = None, into: Path | None = None) -> list[str]:
    """Put back what was there. Results in surveys stay."""
    record = locations.read_record()
    contents = installed(host, into)
    said = [f"Removed Lithoscope from {contents.folder}."] if contents and _remove_files(contents) else []
    command = toolbar.occupant()
    if toolbar.is_ours(command) and not Path(str(command)).exists():
        before = record.get("toolbar")
        toolbar.give_back(before if isinstance(before, dict) else {})
        said.append("Gave back the toolbar button.")
    if record and not (recorded := _recorded()):
        locations.record_file().unlink()
        _remove_empty(Path(folder) for folder in _texts(record, "made"))
    elif record and recorded:
        said.append(f"It is still installed in {recorded.folder}.")
    return said or ["Lithoscope is not installed there."]


def installed(host: Path | None = None, into: Path | None = None) -> Contents | None:
    """Where Lithoscope is installed: in the folder given, or else wherever it is found."""
    if into or host:
        folders = [into.expanduser().absolute() if into else locations.installation_at(str(host)).root]
    else:
        recorded = _recorded()
        folders = list(filter(None, [recorded.folder if recorded else None, locations.user_plugin_folder()]))
        with contextlib.suppress(InputError):
            folders.append(locations.find_installation().root)
    found = next((each for each in map(Contents, folders) if _manifest(each).is_file()), None)
    return found and replace(found, all_sets=bool(locations.read_record(_manifest(found)).get("all_sets")))


def _recorded() -> Contents | None:
    folder = locations.read_record().get("folder")
    return (
        Contents(Path(folder))
        if isinstance(folder, str) and _manifest(Contents(Path(folder))).is_file()
        else None
    )


def _folder_for(installation: locations.Installation | None) -> Path:
    assert installation
    folder = installation.root
    if _is_writable(locations.resources(folder)) and _is_writable(locations.data_folder(folder)):
        return folder
    if own := locations.user_plugin_folder():
        return own
    raise InputError(
        f"You may not write to {folder}. Install into a folder of your own with --into FOLDER, "
        "and set OD_USER_PLUGIN_DIR to it."
    )


def _is_writable(folder: Path) -> bool:
    """By trying: on Windows ``os.access`` is true for every folder, and ``tempfile`` believes it."""
    probe = folder / f".lithoscope-{os.urandom(4).hex()}"
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True


def _manifest(contents: Contents) -> Path:
    return contents.home / "installed.json"


def _write_files(contents: Contents, files: dict[Path, bytes]) -> None:
    """The manifest goes first, so that an interrupted installation can be undone too."""
    manifest = {
        "version": __version__,
        "folder": str(contents.folder),
        "all_sets": contents.all_sets,
        "files": [str(path) for path in files],
        "made": [str(folder) for folder in _missing(files)],
        "replaced": {
            str(path): base64.b64encode(path.read_bytes()).decode() for path in files if path.is_file()
        },
    }
    _write_json(_manifest(contents), manifest)
    for path, content in files.items():
        with whole_file(path) as staged:
            staged.write_bytes(content)
            if content.startswith(b"#!"):
                staged.chmod(0o755)


def _remove_files(contents: Contents) -> bool:
    manifest = locations.read_record(_manifest(contents))
    if not manifest:
        return False

    def here(path: str) -> Path:
        """A listed path, also if the folder has been moved or copied since."""
        listed, then = Path(path), Path(str(manifest.get("folder")))
        return contents.folder / listed.relative_to(then) if listed.is_relative_to(then) else listed

    for listed in _texts(manifest, "files"):
        path, before = here(listed), manifest.get("replaced", {}).get(listed)
        if ".." in path.parts or not any(
            path.is_relative_to(f) for f in (contents.folder, locations.settings_folder())
        ):
            continue
        if before is None:
            path.unlink(missing_ok=True)
        else:
            path.write_bytes(base64.b64decode(before))
    _manifest(contents).unlink()
    _remove_empty(map(here, _texts(manifest, "made")))
    return True


def _missing(files: Iterable[Path]) -> list[Path]:
    return sorted({folder for file in files for folder in file.parents if not folder.exists()})


def _remove_empty(folders: Iterable[Path]) -> None:
    for folder in sorted(folders, reverse=True):
        with contextlib.suppress(OSError):
            folder.rmdir()


def _texts(record: dict[str, Any], key: str) -> list[str]:
    listed = record.get(key)
    return [item for item in listed if isinstance(item, str)] if isinstance(listed, list) else []


def _write_json(path: Path, content: dict[str, Any]) -> None:
    with whole_file(path) as staged:
        staged.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")
