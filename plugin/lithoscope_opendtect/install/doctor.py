"""Checks each link of the chain from the host to a result."""

import importlib.util
import os
import struct
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from lithoscope import avo, formats, operations
from lithoscope.errors import InputError
from lithoscope_opendtect.attributes.forms import Attribute
from lithoscope_opendtect.attributes.protocol import encoded
from lithoscope_opendtect.host import locations
from lithoscope_opendtect.install import toolbar
from lithoscope_opendtect.install.contents import Contents
from lithoscope_opendtect.install.installer import PARTLY_SEEN, installed
from lithoscope_opendtect.survey.bridge import ADVICE, ask
from lithoscope_opendtect.survey.trial import try_writing

_INSTALL = "Run 'lithoscope opendtect install'."


@dataclass(frozen=True)
class Finding:
    """A ``note`` is on a link that Lithoscope can do without."""

    link: str
    state: Literal["ok", "note", "fault"]
    text: str


def examine(host: Path | None = None, into: Path | None = None) -> Iterator[Finding]:
    def installation() -> locations.Installation:
        return locations.installation_at(host) if host else locations.find_installation()

    found = _checked("OpendTect", lambda: str(installation().root))
    yield found
    contents = installed(host if found.state == "ok" else None, into) or (None if into else installed())
    yield _checked("Lithoscope's files", lambda: _files(contents))
    if contents:
        yield _checked("Attribute scripts", lambda: _scripts(contents))
    yield _checked("Saved models", _models)
    if contents and found.state == "ok":
        failure: Literal["note", "fault"] = "fault" if installation().sees_plugin_folder else "note"
        yield _checked("Plugin folder", lambda: _seen(contents, installation()), failure)
    if found.state == "ok":
        yield _checked("External Attribute plugin", lambda: _plugin(installation()), "note")
    yield _checked("Toolbar button", _button, "note")
    yield _checked("Workbench", _workbench, "note")
    root = _checked("Data root", _data_root)
    yield root
    if found.state == root.state == "ok":
        yield (access := _checked("Survey access", lambda: _odbind(installation())))
        if access.state == "ok":
            yield _checked("Writing", lambda: try_writing(locations.data_root() / _survey_name()))


def _checked(link: str, check: Callable[[], str], failure: Literal["note", "fault"] = "fault") -> Finding:
    try:
        return Finding(link, "ok", check())
    except (InputError, OSError) as error:
        return Finding(link, failure, str(error))


def _files(contents: Contents | None) -> str:
    if contents is None:
        raise InputError(f"They are not installed. {_INSTALL}")
    files = contents.files()
    wrong = [path for path, content in files.items() if not path.is_file() or path.read_bytes() != content]
    if wrong:
        raise InputError(
            f"{len(wrong)} of {len(files)} are missing, changed, or made for another Python or version, "
            f"such as {wrong[0]}. {_INSTALL}"
        )
    return f"{len(files)} in {contents.folder}"


def _seen(contents: Contents, installation: locations.Installation) -> str:
    if not installation.sees_plugin_folder and contents.folder.resolve() != installation.root.resolve():
        raise InputError(PARTLY_SEEN)
    looked_at = filter(None, (installation.root, locations.user_plugin_folder()))
    if contents.folder.resolve() not in [folder.resolve() for folder in looked_at]:
        raise InputError(
            f"OpendTect does not look in {contents.folder}. Set OD_USER_PLUGIN_DIR to that folder."
        )
    return "OpendTect looks there"


def _scripts(contents: Contents) -> str:
    """Run one as the host does, on stacks whose intercept is known."""
    attribute = Attribute(operations.find("avo"), 2)
    form = attribute.form() | attribute.fields((0.0, 30.0))
    top, base = form.get("ZSampMargin", {}).get("Value", (0, 0))
    count, outputs = base - top + 1, len(attribute.output_names)
    stream = struct.pack("=5i5fi4i", 1, 2, outputs, 1, 1, 0.004, 25, 25, 1e3, 1e6, count, count, 500, 1, 1)
    stream += np.repeat([3, 2], count).astype(np.float32).tobytes()
    command = [str(contents.interpreter), str(contents.script(attribute)), "-c", encoded(form)]
    bare = None if os.name == "nt" else {"PATH": "/usr/bin:/bin"}
    try:
        run = subprocess.run(command, input=stream, capture_output=True, env=bare, timeout=120, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"They cannot be run: {error}. {_INSTALL}") from None
    if len(run.stdout) != 4 * outputs * count or not np.isclose(
        np.frombuffer(run.stdout, np.float32)[-top], 3
    ):
        cause = "".join(run.stderr.decode(errors="replace").strip().splitlines()[-1:])
        raise InputError(
            f"They fail in OpendTect's bare environment ({cause}). Install Lithoscope with pip in a virtual "
            f"environment, not through PYTHONPATH. Then: {_INSTALL}"
        )
    return "they compute in OpendTect's bare environment"


def _models() -> str:
    """Live attributes read their models from files, which a library that is newer than Lithoscope can prevent."""
    model = avo.Background(np.array([1.0, 2.0]), np.array([-1.0, -0.5]), 2.0)
    with tempfile.TemporaryDirectory() as folder:
        formats.write_model(file := Path(folder, "background.json"), model)
        try:
            formats.read_model(file, avo.Background)
        except InputError:
            raise InputError(
                f"They cannot be read back with NumPy {np.__version__}. Update Lithoscope."
            ) from None
    return "one was written and read back"


def _plugin(installation: locations.Installation) -> str:
    if found := installation.library("ExternalAttrib"):
        return str(found)
    raise InputError(
        "It is not installed, so only the plain Math sets work as attributes. It is one of the free WMPlugins: "
        "https://github.com/waynegm/OpendTect-Plugins"
    )


def _button() -> str:
    command = toolbar.occupant()
    if not command:
        raise InputError(f"It is not there. {_INSTALL}")
    if not toolbar.is_ours(command):
        raise InputError(
            f"It starts {command}. 'lithoscope opendtect install --toolbar' takes it until uninstall."
        )
    if not os.access(command, os.X_OK):
        raise InputError(f"It starts {command}, which is gone. {_INSTALL}")
    return "it starts the workbench"


def _workbench() -> str:
    if not all(map(importlib.util.find_spec, ("PySide6", "pyqtgraph"))):
        raise InputError("Its packages are missing. Run: pip install 'lithoscope[ui]'")
    return "its packages are installed"


def _data_root() -> str:
    if not (names := locations.surveys()):
        raise InputError(
            f"{locations.data_root()} has no survey. Set DTECT_DATA to the folder of the surveys."
        )
    return f"{locations.data_root()}, with {', '.join(names[:8])}{' and more' * (len(names) > 8)}"


def _survey_name() -> str:
    return locations.current_survey() or locations.surveys()[0]


def _odbind(installation: locations.Installation) -> str:
    if not installation.library("ODBind") or not (installation.python_path / "odbind").is_dir():
        raise InputError(f"{installation.root} lacks odbind. Repair or update it with OpendTect's installer.")
    name = _survey_name()
    try:
        ask(f"od://{name}", "check", locations.data_root() / name)
    except InputError as error:
        lacking = "No module named" in str(error)
        advice = (
            "Run: pip install 'lithoscope[opendtect]'"
            if lacking
            else "Check that OpendTect itself opens this survey."
        )
        raise InputError(f"{str(error).partition(ADVICE)[0].strip()} {advice}") from None
    return f"odbind opens {name}"
