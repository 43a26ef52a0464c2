"""One well at a time: its tie, its logs, and what it would be with another fluid."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QTabWidget

from lithoscope_ui.session import Session
from lithoscope_ui.views.view import View
from lithoscope_ui.views.wells.fluids import FluidsPage
from lithoscope_ui.views.wells.logs import LogsPage
from lithoscope_ui.views.wells.tie import TiePage
from lithoscope_ui.widgets.controls import Chooser, heading


class WellsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.well, self.tabs = Chooser(), QTabWidget(documentMode=True)
        self.logs, self.tie = LogsPage(session, self.well), TiePage(session, self.well)
        self.fluids = FluidsPage(session, self.well)
        self.pages = {"Logs": self.logs, "Tie": self.tie, "Fluid substitution": self.fluids}
        for name, page in self.pages.items():
            self.tabs.addTab(page, name)
        self.arrange(
            [heading("Well"), self.well, *(page.controls for page in self.pages.values())], self.tabs
        )
        self.tabs.currentChanged.connect(self.invalidate)
        self.tabs.currentChanged.connect(self._hold)
        session.progressed.connect(self.invalidate)
        self.tabs.setCurrentWidget(self.tie if session.document.tables("stacks") else self.logs)

    @property
    def is_outdated(self) -> bool:
        """Logs and ties follow an edit ahead of the rest of the study."""
        return super().is_outdated and self.tabs.currentWidget() is self.fluids

    def showEvent(self, event: QShowEvent) -> None:
        self._hold()
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._hold()
        super().hideEvent(event)

    def _hold(self) -> None:
        """Logs and ties are edited many times over, and what follows from them is slow to fit."""
        self.session.stop_after(
            "tie" if self.isVisible() and self.tabs.currentWidget() is not self.fluids else None
        )

    def refresh(self) -> None:
        live, before = self.session.after("tie"), self.well.key
        self.well.offer({well.name: well.name for well in live.wells} if live else {})
        for page in self.pages.values():
            page.controls.setVisible(page is self.tabs.currentWidget() and self.well.key is not None)
            if self.well.key != before:
                page.invalidate()
        if self.well.key is None:
            self.lacking("wells", "Add a well in the Data view, to see its logs and its tie.")
        else:
            self.explain_absence(None)
