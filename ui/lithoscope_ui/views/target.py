"""Offers to limit a study to the times around its horizons."""

from lithoscope.study.results import Horizons, Stacks
from lithoscope.study.steps.extent.proposal import proposed_times
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import button, row, stack
from lithoscope_ui.widgets.follower import Follower


class TargetOffer(Follower):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._times: list[float] | None = None
        self.limit = button(
            "", self._limit, "Compute and write only these times. It is quicker, and the files smaller."
        )
        stack(self, row(self.limit, None))
        self.limit.hide()
        session.calibrated.connect(self.invalidate)

    def refresh(self) -> None:
        state, self._times = self.session.live and self.session.live.state, None
        stacks, horizons = (state.get(Stacks), state.get(Horizons)) if state else (None, None)
        if stacks and horizons and self.session.document.get(["extent"]) is None:
            first, last = horizons.structure.horizons[0], horizons.structure.horizons[-1]
            axis = next(iter(stacks.volumes.values())).axis
            self._times = proposed_times(first.times.min() * 1e3, last.times.max() * 1e3, axis)
        self.limit.setVisible(bool(self._times))
        if self._times:
            self.limit.setText("Limit to the target, {:g} to {:g} ms".format(*self._times))

    def _limit(self) -> None:
        self.session.edit("Limit to the target", {("extent", "times_ms"): self._times})
