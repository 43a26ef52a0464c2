"""Starts the workbench: for a user, or to take a picture of each view."""

import os
import signal
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from lithoscope.errors import InputError
from lithoscope.formats.staging import whole_file
from lithoscope_ui.model.document import Document
from lithoscope_ui.probes import display_problem
from lithoscope_ui.theme import apply_theme
from lithoscope_ui.widgets.export import save_png
from lithoscope_ui.window import VIEWS, Workbench

Size = tuple[int, int]

_PICTURE_SIZE = (1600, 900)
_POLL_MS = 20


def run(study: Path | None, size: Size | None) -> None:
    Document(study)  # An unreadable file is refused before a window opens.
    if problem := display_problem():
        raise InputError(problem)
    application = start_qt()
    window = Workbench(QSettings("Lithoscope", "Workbench"))
    window.resize(*size or _PICTURE_SIZE)
    window.show() if size else window.showMaximized()
    window.open(study)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    try:
        application.exec()
    finally:
        window.shut_down()


def screenshots(study: Path | None, folder: Path, size: Size | None) -> tuple[list[Path], list[str]]:
    """Save a PNG of each view, of the demo if there is no study. Gives the files, and the study's errors."""
    Document(study)
    start_qt(off_screen=True)
    window, pictures, problems = Workbench(), [], []
    with tempfile.TemporaryDirectory(prefix="lithoscope-") as scratch:
        try:
            window.resize(*size or _PICTURE_SIZE)
            window.show()
            window.open(study or _demo(Path(scratch)))
            for name in VIEWS:
                settle(window)
                window.show_view(name)
                settle(window)
                pictures.append(folder / f"{name.lower()}.png")
                with whole_file(pictures[-1]) as staged:
                    save_png(window.grab().toImage(), staged)
                problems.append(window.message.text())
        finally:
            window.shut_down()
            window.hide()
    return pictures, list(filter(None, dict.fromkeys(problems)))


def settle(window: Workbench) -> None:
    """Handle events until no work is left."""
    idle = 0
    while idle < 3:
        loop = QEventLoop()
        QTimer.singleShot(_POLL_MS, loop.quit)
        loop.exec()
        idle = 0 if window.session.tasks.busy else idle + 1


def start_qt(off_screen: bool = False) -> QApplication:
    """The application object. Off screen, a window needs no display and can be of any size."""
    # On Windows the off-screen platform has no fonts.
    options = ["-platform", "offscreen"] if off_screen and os.name != "nt" else []
    if options:
        qInstallMessageHandler(lambda kind, context, message: None)  # Qt remarks on all that it then lacks.
    application = QApplication.instance() or QApplication(["Lithoscope", *options])
    assert isinstance(application, QApplication)
    apply_theme(application)
    return application


def _demo(folder: Path) -> Path:
    from lithoscope.study.demo import write_demo

    return write_demo(folder / "demo")
