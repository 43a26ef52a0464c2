"""A display of the tests' own, and a workbench on it."""

import logging
import os
import shutil
import subprocess
import sys
import tomllib

import pytest

from lithoscope.study import run_study
from lithoscope.study.demo import write_field
from lithoscope_ui.model.document import Document
from lithoscope_ui.model.live import calibrate

# The shell ends the server when its input closes, which is when the tests' process ends, however it does.
_XVFB = "Xvfb -displayfd 1 -screen 0 1600x1000x24 -nolisten tcp -noreset & exec >&-; read _; kill $!"
_servers = []


@pytest.fixture(scope="session")
def qapp_args():
    """What pytest-qt starts Qt with. On Linux, that is on a new Xvfb."""
    if sys.platform != "linux":
        return ["tests"]
    from lithoscope_ui.probes import display_problem

    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    server = subprocess.Popen(
        ["sh", "-c", _XVFB],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )
    _servers.append(server)
    if not (number := server.stdout.readline().strip()):
        pytest.skip("Xvfb could not start")
    os.environ.update(DISPLAY=f":{number}", QT_QPA_PLATFORM="xcb")
    if problem := display_problem():
        pytest.skip(problem)
    return ["tests"]


@pytest.fixture(scope="session")
def themed(qapp):
    """Once only, since a new style sheet is applied to every widget that earlier tests have left."""
    from PySide6.QtCore import Qt

    from lithoscope_ui.theme import apply_theme

    apply_theme(qapp)
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


@pytest.fixture
def bench(qtbot, themed, caplog, tmp_path_factory):
    """An empty workbench of a laptop's size. A fault that it reports of itself fails the test."""
    from PySide6.QtCore import QSettings

    from lithoscope_ui.window import Workbench
    from ui.driver import Driver

    window = Workbench(
        QSettings(str(tmp_path_factory.mktemp("user") / "bench.ini"), QSettings.Format.IniFormat)
    )
    window.resize(1366, 768)
    with qtbot.waitExposed(window):
        window.show()
    yield Driver(window)
    window.shut_down()
    window.hide()
    window.deleteLater()
    faults = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
    assert not faults, logging.Formatter().format(faults[0])


def _write_quick_study(field, folder):
    """The field's study, with the classifier and the rock model that are quickest to fit."""
    document = Document(write_field(field, folder))
    document.set("", {("facies", "method"): "quadratic", ("rock", "frame"): "soft_sand"})
    document.save()
    return document.path


@pytest.fixture
def quick_study(field, tmp_path):
    """The path of a study that has not been run."""
    return _write_quick_study(field, tmp_path / "field")


@pytest.fixture(scope="session")
def results(field, tmp_path_factory):
    """The folder of that study, with its results in out/. Do not write to it."""
    path = _write_quick_study(field, tmp_path_factory.mktemp("results"))
    run_study(path, figures=False)
    return path.parent


@pytest.fixture(scope="session")
def calibrated(results):
    """Its content, its path and its live state."""
    path = results / "study.toml"
    content = tomllib.loads(path.read_text(encoding="utf-8"))
    return content, path, calibrate(content, path)
