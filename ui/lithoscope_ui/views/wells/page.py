"""What the pages of the Wells view share."""

from collections.abc import Iterable, Mapping

import numpy as np
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from lithoscope.arrays import Array
from lithoscope.data import Well
from lithoscope.plots.style import facies_colours
from lithoscope.study.tables.labels import Legend
from lithoscope_ui.model.importing import well_names
from lithoscope_ui.model.logs import LOGS
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser
from lithoscope_ui.widgets.follower import Follower
from lithoscope_ui.widgets.tracks import Names, Track, Tracks, levels

TOPS, _FAINT_TOPS = "#6b4c2a", "#6b4c2a60"


class WellPage(Follower):
    """Shows the chosen well in its ``tracks``. Its ``controls`` stand at the side while it is shown."""

    controls: QWidget

    def __init__(self, session: Session, well: Chooser) -> None:
        super().__init__(session)
        self.well, self.tracks = well, Tracks()
        well.chosen.connect(self.invalidate)

    @property
    def place(self) -> tuple[str, int]:
        """The well's table in the study file."""
        names = well_names(self.session.document)
        return "wells", names.index(self.well.key) if self.well.key in names else len(names)

    def facies(self, well: Well) -> tuple[Array, dict[int, str], dict[str, str]] | None:
        """The well's codes, and their colours by code and by name."""
        legend = self.session.live and self.session.live.get(Legend)
        if not legend or len(legend.codes.get(well.name, ())) != len(well.logs.depth):
            return None
        colours = dict(zip(legend.names, facies_colours(list(legend.names.values())), strict=True))
        return (
            legend.codes[well.name],
            colours,
            {n.replace("_", " "): colours[k] for k, n in legend.names.items()},
        )


class LogTicks(QWidget):
    """A tick for each kind of log."""

    def __init__(self, roles: Iterable[str], ticked: Iterable[str] = ()) -> None:
        super().__init__()
        self.ticks = {role: QCheckBox(LOGS[role][0]) for role in roles}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        for k, (role, tick) in enumerate(self.ticks.items()):
            tick.setChecked(role in ticked)
            grid.addWidget(tick, k // 3, k % 3)

    def chosen(self, logs: Mapping[str, object]) -> list[str]:
        """The ticked ones among those that a well has. The others cannot be ticked."""
        for role, tick in self.ticks.items():
            tick.setEnabled(logs.get(role) is not None)
        return [role for role, tick in self.ticks.items() if tick.isChecked() and logs.get(role) is not None]


def mark_tops(names: Names | None, tracks: Iterable[Track], tops: Mapping[str, float]) -> None:
    """Name tops in their own track, and rule them faintly across others."""
    known = {name: position for name, position in tops.items() if np.isfinite(position)}
    if names:
        names.name(known, TOPS)
    for track in tracks:
        levels(track, list(known.values()), _FAINT_TOPS, track.limits)
