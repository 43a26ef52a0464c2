"""``lithoscope workbench`` as a process."""

import os
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.image import imread

HEADLESS = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}


def workbench(*words, before=""):
    code = f"import sys; {before}\nfrom lithoscope.cli.main import main; main()"
    command = [sys.executable, "-c", code, "workbench", *map(str, words)]
    return subprocess.run(command, env=HEADLESS, capture_output=True, text=True, check=False, timeout=600)


@pytest.fixture
def qt():
    pytest.importorskip("PySide6.QtWidgets", reason="Qt or its libraries are missing", exc_type=ImportError)


def test_without_qt_it_says_how_to_install_it():
    result = workbench(before="sys.modules['PySide6'] = None")
    assert result.returncode == 1 and 'pip install "lithoscope[ui]"' in result.stderr
    assert workbench("--help", before="sys.modules['PySide6'] = None").returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_says_so(qt):
    result = workbench()
    assert result.returncode == 1 and "no display" in result.stderr and "Traceback" not in result.stderr


def test_screenshots_need_neither_a_display_nor_a_run(qt, quick_study, tmp_path):
    result = workbench(quick_study, "--screenshot", tmp_path / "views", "--size", 1366, 768)
    assert (result.returncode, result.stderr) == (0, "")
    pictures = {path.stem: imread(path)[..., :3] for path in (tmp_path / "views").iterdir()}
    assert set(pictures) == {
        "data",
        "wells",
        "template",
        "avo",
        "inversion",
        "facies",
        "prospect",
        "3d",
        "run",
    }
    assert {each.shape for each in pictures.values()} == {(768, 1366, 3)}
    for name in ("data", "wells", "template", "avo", "inversion", "facies", "prospect"):
        assert np.mean(np.ptp(pictures[name][:, 400:], axis=-1) > 0.2) > 0.01, f"{name} shows no plot"
    assert not (quick_study.parent / "out").exists()
