"""The choice of the interval that maps and crossplots take in."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QMenu, QSpinBox, QToolButton, QWidgetAction

from lithoscope_ui.model.slices import Interval, Level
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser, column, configured, fields, note, row


class IntervalButton(QToolButton):
    """Opens the choice of the interval's top and base."""

    def __init__(self, session: Session) -> None:
        super().__init__(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._session = session
        self.setText("Interval…")
        self.ends = [
            (Chooser(), configured(QSpinBox(), suffix=" ms", keyboardTracking=False)) for _ in range(2)
        ]
        for end, (horizon, offset) in enumerate(self.ends):
            offset.setRange(-20_000, 20_000)
            horizon.chosen.connect(lambda end=end: self._rebase(end))
            offset.valueChanged.connect(self._choose)
        form = fields(("Top", row(*self.ends[0])), ("Base", row(*self.ends[1])))
        hint = note("Maps and crossplots take the samples between these. Make them equal for a slice.")
        action, menu = QWidgetAction(self), QMenu(self)
        action.setDefaultWidget(column(form, hint, margin=10))
        menu.addAction(action)
        self.setMenu(menu)

    def refresh(self) -> None:
        live, interval = self._session.live, self._session.interval
        assert live and live.seismic
        options = {name: name or "Time" for name in (None, *(each.name for each in live.structure.horizons))}
        for (horizon, offset), level in zip(self.ends, (interval.top, interval.base), strict=True):
            horizon.offer(options)
            horizon.show_key(level.horizon)
            with QSignalBlocker(offset):
                offset.setSingleStep(max(1, round(live.seismic.like.axis.interval * 1e3)))
                offset.setValue(round(level.offset * 1e3))

    def _rebase(self, end: int) -> None:
        horizon, offset = self.ends[end]
        with QSignalBlocker(offset):
            offset.setValue(0 if horizon.key else round(self._session.cursor.time * 1e3))
        self._choose()

    def _choose(self) -> None:
        levels = (Level(horizon.key, offset.value() / 1e3) for horizon, offset in self.ends)
        self._session.choose_interval(Interval(*levels))
