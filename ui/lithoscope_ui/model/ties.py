"""A tie by hand, as the study file holds it."""

from pydantic import ValidationError

from lithoscope.errors import InputError
from lithoscope.study.settings import WellTieSettings
from lithoscope.study.steps.tie.work import tie_control
from lithoscope.ties import TieControl
from lithoscope_ui.model.document import Changes, Document, Place


def written_control(document: Document, well: Place) -> TieControl:
    """What the file decides of a well's tie. A mistake there is the study's to report."""
    table = {key.lower(): value for key, value in document.table(*well, "tie").items()}
    try:
        return tie_control("", WellTieSettings.model_validate(table))
    except (ValidationError, InputError):
        return TieControl()


def written_phases(document: Document, stacks: int) -> tuple[float, ...]:
    given = document.get(("tie", "phase_deg"), [])
    phases = given if isinstance(given, list) else [given]
    if len(phases) not in (1, stacks) or not all(isinstance(each, int | float) for each in phases):
        return ()
    return tuple(phases) * (stacks // len(phases))


def control_changes(document: Document, well: Place, control: TieControl) -> Changes:
    """The keys that say the same as a control, to a hundredth of a millisecond."""

    def ms(seconds: float | None) -> float | None:
        return None if seconds is None else round(float(seconds) * 1e3, 2)

    points = [{"md_m": round(md, 2), "time_ms": ms(time)} for md, time in control.stretch_points]
    keys = {"top_ms": ms(control.top), "base_ms": ms(control.base), "shift_ms": ms(control.shift)}
    wanted = {**keys, "stretch_points": points or None}
    if (
        all(value is None for value in wanted.values())
        and document.table(*well, "tie").keys() <= wanted.keys()
    ):
        return {(*well, "tie"): None}
    return {(*well, "tie", key): value for key, value in wanted.items()}
