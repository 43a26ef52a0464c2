"""A widget that follows the session while it is shown, and catches up when it is shown again."""

import sys

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from lithoscope_ui.session import Session


class Follower(QWidget):
    """Its background work goes in a lane named by the widget itself, and is dropped when it is hidden."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._stale = session, True

    def invalidate(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def drop_work(self) -> None:
        self.session.tasks.cancel(self)

    def showEvent(self, event: QShowEvent) -> None:
        try:
            if self._stale:
                self.invalidate()
        except Exception as error:
            # One that escaped from here would end the process, and lose the user's edits.
            sys.excepthook(type(error), error, error.__traceback__)

    def hideEvent(self, event: QHideEvent) -> None:
        if self.session.tasks.running(self):
            self.drop_work()
            self._stale = True
