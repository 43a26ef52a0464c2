"""Makes the user's edits to the logs, and removes bad samples, before anything uses them."""

from collections.abc import Mapping
from dataclasses import replace

from lithoscope import rockphysics as rp
from lithoscope.data import Logs
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.results import Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.log_checks.edits import edited_and_checked
from lithoscope.study.steps.log_checks.report import report_checks
from lithoscope.study.steps.log_checks.settings import CheckSettings


@record
class CheckedLogs:
    """By well, the logs as they were read, and what the checks made of them."""

    logged: Mapping[str, Logs]
    checked: Mapping[str, rp.PreparedLogs]


@study_step(
    "log_checks", tables={"logs": CheckSettings, "wells": None}, reads=(Wells,), gives=(Wells, CheckedLogs)
)
def log_checks(study: Study, _: None) -> None:
    steps = (study.table("logs") or CheckSettings.model_validate({})).check_steps()
    edits = {well.name: well.edits for well in study.table("wells")}
    checked = {well.name: edited_and_checked(well, edits[well.name], steps) for well in study.wells}
    study.publish(CheckedLogs({well.name: well.logs for well in study.wells}, checked))
    study.publish(Wells(replace(well, logs=checked[well.name].logs) for well in study.wells))
    if checked:
        report_checks(study, checked)
