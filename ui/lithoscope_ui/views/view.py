"""What every page has: controls at its side, and plots or the reason that there are none."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QStackedWidget, QWidget

from lithoscope.study.registry import study_tables
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import column, label
from lithoscope_ui.widgets.follower import Follower
from lithoscope_ui.widgets.settings import SettingsForm

_SIDE_CHARACTERS = 41


class View(Follower):
    """A tag over its plots says when they are from before the last edit."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.notice = label(style="notice", wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedWidget()
        self._pages.addWidget(column(self.notice, margin=80, name="paper"))
        self.outdated = label("Updating after your last edit…", "outdated")
        session.calibrated.connect(self.invalidate)
        session.tasks.changed.connect(self._show_age)

    def arrange(self, side: list[QWidget], body: QWidget) -> None:
        self.side = scrolling(column(*side, None, margin=10), "side")
        self.side.setFixedWidth(max(280, _SIDE_CHARACTERS * self.fontMetrics().averageCharWidth()))
        self._pages.addWidget(body)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.side)
        layout.addWidget(self._pages, 1)
        self.outdated.setParent(self)
        self.outdated.hide()

    def explain_absence(self, reason: str | None) -> None:
        """Show a reason in place of the plots, or with None the plots."""
        self.notice.setText(reason or "")
        self._pages.setCurrentIndex(int(reason is None))

    @property
    def is_outdated(self) -> bool:
        return self.session.outdated

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_age()

    def _show_age(self) -> None:
        if shown := self.isVisible() and self.is_outdated and not self.notice.text():
            self.outdated.adjustSize()
            self.outdated.move(self._pages.geometry().center().x() - self.outdated.width() // 2, 64)
        self.outdated.setVisible(shown)

    def lacking(self, step: str, need: str) -> None:
        """Say why a step has given nothing to show: it is running, it failed, or the study lacks its ``need``."""
        session = self.session
        failure = session.problem or (session.live and session.live.errors.get(step))
        self.explain_absence("Calibrating at the wells…" if session.calibrating else failure or need)

    def step_form(self, step: str, keys: list[str] | None = None) -> SettingsForm:
        return SettingsForm(self.session, study_tables()[step], (step,), keys)

    def figures(self) -> list[QWidget]:
        """The plots that are on show."""
        return [each for each in self.findChildren(QWidget) if each.property("figure") and each.isVisible()]


def scrolling(content: QWidget, name: str = "") -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setObjectName(name)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area
