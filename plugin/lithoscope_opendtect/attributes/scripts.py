"""The small scripts that the host runs, and the interpreter that it runs them with."""

import shlex
import sys
from pathlib import Path

from lithoscope.errors import InputError
from lithoscope_opendtect.attributes.forms import Attribute
from lithoscope_opendtect.host.locations import settings_folder

_SCRIPT = '''\
"""An attribute for OpendTect's External Attribute plugin. Lithoscope wrote this file, and may replace it."""

import os
import sys

PYTHON, PREFIX = {python!a}, {prefix!a}

if sys.prefix != PREFIX and os.path.isfile(PYTHON) and "LITHOSCOPE_HANDED_OVER" not in os.environ:
    import subprocess

    os.environ["LITHOSCOPE_HANDED_OVER"] = "1"
    command = [PYTHON, *sys.argv]
    sys.exit(subprocess.call(command) if os.name == "nt" else os.execv(PYTHON, command))

del sys.path[0]  # The other attributes' scripts could hide modules.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

from lithoscope_opendtect.attributes.protocol import main

sys.exit(main({operation!a}, {count}, sys.argv[1:]))
'''

_RELAY = """\
#!/bin/sh
# OpendTect's External Attribute plugin puts quotes round a path with a space, and no shell takes them off.
script=${{1#\\"}}
shift
exec {python} "${{script%\\"}}" "$@"
"""


def script_text(attribute: Attribute) -> str:
    """A script that any Python can start: it hands over to the one that has Lithoscope."""
    return _SCRIPT.format(
        python=sys.executable, prefix=sys.prefix, operation=attribute.operation.name, count=attribute.count
    )


def interpreter_for(scripts: Path) -> Path:
    """The program with which the host is to run the scripts in this folder."""
    python = Path(sys.executable)
    if sys.platform != "win32":
        return relay_for(scripts) or python
    conda = python.parents[2] if python.parent.parent.name == "envs" else python.parent
    if (conda / "envs").exists() and not (conda / "Scripts" / "activate.bat").is_file():
        # The plugin would run that missing file, unless the path lacks "python" in lower case. Windows ignores case.
        return Path(str(python).replace("python", "Python"))
    return python


def relay_text() -> str:
    return _RELAY.format(python=shlex.quote(sys.executable))


def relay_for(scripts: Path) -> Path | None:
    """Where a relay must stand for the host to reach scripts in this folder; None if it needs none."""
    if sys.platform == "win32" or " " not in f"{sys.executable}{scripts}":
        return None
    for folder in (scripts, settings_folder()):
        if " " not in str(folder):
            return folder / "lithoscope-python"
    raise InputError(
        f"OpendTect cannot start a program whose path has a space, as both {scripts} and {settings_folder()} "
        "have. Use 'lithoscope opendtect install --into FOLDER' with a folder that has none."
    )
