"""Measures the flaws of the stacks, so that the wells are tied to repaired ones."""

from lithoscope.engine.pipeline import OperationCall
from lithoscope.gathers.repair.fitting import FLAWS, RepairedStacks, repair_stacks
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.repairs.report import report_repairs
from lithoscope.study.steps.repairs.settings import RepairSettings


@study_step("repairs", RepairSettings, reads=(Stacks, Horizons), gives=(RepairedStacks,))
def repairs(study: Study, settings: RepairSettings) -> None:
    if not study.has_seismic or not (study.has_wells or settings.write):
        return
    if study.stacks.origin == "impedances" and not settings.model_fields_set:
        return  # An inversion has mixed the flaws of its stacks, and they can no longer be told apart.
    stacks = study.remembered(
        repair_stacks,
        study.angle_stacks,
        study.structure,
        leave=[flaw for flaw in FLAWS if not getattr(settings, flaw)],
    )
    study.publish(stacks)
    if stacks.repairs or settings.write:
        study.save("repairs", stacks.repairs)
    if settings.write:
        study.add(OperationCall("repair", study.stacks.names, {"model": stacks.repairs}, study.angles))
    if stacks.findings:
        report_repairs(study, settings, stacks)
