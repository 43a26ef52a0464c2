"""Picks the objects to take from an OpendTect survey."""

import os

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from lithoscope_ui.model.importing import SURVEY_KINDS
from lithoscope_ui.tasks import Job, Tasks
from lithoscope_ui.widgets.controls import Chooser, configured, fields, note
from lithoscope_ui.widgets.dialog import Dialog

Listing = tuple[list[str], str | None, dict[str, dict[str, str]]]
"""Every survey, the one listed, and the addresses of its objects by kind and name."""


def open_survey() -> str | None:
    """The survey from whose menu the workbench was started, or else the one that OpendTect has open."""
    import lithoscope_opendtect as host

    return os.environ.get("LITHOSCOPE_SURVEY") or host.current_survey()


class SurveyDialog(Dialog):
    """It starts on the survey that is open in OpendTect."""

    def __init__(self, tasks: Tasks, parent: QWidget) -> None:
        super().__init__(parent, "Add from OpendTect")
        self.resize(440, 520)
        self._tasks = tasks
        self.survey, self.tree, self.status = Chooser(), configured(QTreeWidget(), headerHidden=True), note()
        self.objects: dict[str, tuple[str, QTreeWidgetItem]] = {}
        self.fill(fields(("Survey", self.survey)), self.tree, self.status)
        self.survey.chosen.connect(self._list)
        self.finished.connect(lambda: tasks.cancel(SurveyDialog))
        self._list()

    @property
    def chosen(self) -> dict[str, str]:
        """The kind of each ticked object, by its address."""
        ticked = Qt.CheckState.Checked
        return {
            address: kind for address, (kind, item) in self.objects.items() if item.checkState(0) == ticked
        }

    def _list(self) -> None:
        wanted = self.survey.key
        self.tree.clear()
        self.objects = {}

        def work(job: Job) -> Listing:
            import lithoscope_opendtect as host

            surveys = host.surveys()
            name = next((each for each in (wanted, open_survey(), *surveys) if each in surveys), None)
            if name is None:
                return surveys, None, {}
            survey = host.Survey(name)
            return (
                surveys,
                name,
                {kind: {n: survey.address(n) for n in survey.names(kind)} for kind in SURVEY_KINDS},
            )

        self._tasks.start(SurveyDialog, "Listing the survey", work, self._show, self.status.setText)

    def _show(self, listing: Listing) -> None:
        surveys, name, objects = listing
        self.survey.offer({each: each for each in surveys}, [name])
        self.status.setText(
            "Tick what to add. Each polygon gets volumes of its own." if name else "There is no survey."
        )
        for kind, addresses in objects.items():
            if not addresses:
                continue
            parent = QTreeWidgetItem(self.tree, [SURVEY_KINDS[kind]])
            for each, address in addresses.items():
                item = QTreeWidgetItem(parent, [each])
                item.setCheckState(0, Qt.CheckState.Unchecked)
                self.objects[address] = kind, item
        self.tree.expandAll()
