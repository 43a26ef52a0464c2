"""What a section and a map share: each reads what it shows in the background, and follows the cursor."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Signal

from lithoscope.arrays import Array
from lithoscope.engine.pipeline import Pipeline
from lithoscope_ui.model.attributes import Attribute
from lithoscope_ui.model.slices import Traces
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser, explain
from lithoscope_ui.widgets.follower import Follower


class Panel(Follower):
    """``traces`` holds the volume shown and those in ``also``. ``within`` marks the interval's samples."""

    loaded = Signal()

    def __init__(self, session: Session, preferred: Sequence[str]) -> None:
        super().__init__(session)
        self.preferred = preferred
        self.also: Sequence[str] = ()
        self.traces: Traces | None = None
        self.within: Array = np.zeros(0, dtype=bool)
        self.volume = Chooser(width=13)
        explain(self.volume, "The volume to show. Results are computed as they are shown.")
        self._asked: object = None
        for signal in (self.volume.chosen, session.calibrated, session.moved, session.restyled):
            signal.connect(self.invalidate)

    def need(self, names: Sequence[str]) -> None:
        """Read these volumes too."""
        self.also = names
        self.invalidate()

    def refresh(self) -> None:
        session = self.session
        offered = {name: each.title for name, each in session.attributes.items()}
        self.volume.offer(offered, [*self.preferred, *offered])
        if not (session.live and session.live.seismic):
            self.drop_work()
            self.traces = None
            return
        self._follow_cursor()
        names = [name for name in dict.fromkeys([self.volume.key, *self.also]) if name in offered]
        asked = session.live, names, session.interval, session.display, self._place()
        if asked != self._asked:
            self._asked = asked
            self._read(session.live.seismic.pipeline, names, session.attributes[names[0]])

    def drop_work(self) -> None:
        super().drop_work()
        self._asked = None

    def _arrived(self, traces: Traces, attribute: Attribute) -> None:
        if (live := self.session.live) and live.seismic:
            self.traces, self.within = traces, self.session.interval.mask(live.structure, traces)
            self._draw(traces, attribute)
            self.loaded.emit()

    def _place(self) -> object:
        """What of the cursor decides which traces are read."""
        return None

    def _follow_cursor(self) -> None:
        raise NotImplementedError

    def _read(self, pipeline: Pipeline, names: list[str], attribute: Attribute) -> None:
        raise NotImplementedError

    def _draw(self, traces: Traces, attribute: Attribute) -> None:
        raise NotImplementedError
