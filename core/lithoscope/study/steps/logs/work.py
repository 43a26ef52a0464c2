"""Completes the checked logs before anything uses them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Well
from lithoscope.errors import InputError
from lithoscope.rockphysics.preparation import shaliness
from lithoscope.rockphysics.shear import sand_and_shale
from lithoscope.study.context import Study
from lithoscope.study.results import Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.log_checks.work import CheckedLogs
from lithoscope.study.steps.logs.report import report_logs
from lithoscope.study.steps.logs.settings import LogSettings
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_settings
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.well_samples import facies_names, vertical_depth

_BRINE = 0.95


@study_step(
    "logs",
    LogSettings,
    tables={"rock": CalibrationSettings, "facies": LabelSettings},
    reads=(Wells, CheckedLogs),
    gives=(Wells,),
    optional=True,
)
def logs(study: Study, settings: LogSettings) -> None:
    if not study.wells:
        raise InputError(f"{study.path}: [logs] needs wells. Add a [[wells]] table for each.")
    rock, facies = calibration_settings(study), facies_names(study, study.wells)

    def prepare(well: Well, steps: rp.Preparation) -> rp.PreparedLogs:
        return rp.prepare_logs(well.logs, rock.model(_target_depth(well)), steps, facies.get(well.name))

    def checked() -> rp.RockSamples:
        steps = replace(settings.steps(), invasion="none", backus=None)
        wells = [replace(well, logs=prepare(well, steps).logs) for well in study.wells]
        return rp.RockSamples.join([rock.samples(well, facies.get(well.name)) for well in wells])

    name, law = _shear_law(settings.shear, checked)
    prepared = {well.name: prepare(well, replace(settings.steps(), shear=law)) for well in study.wells}
    earlier = study.get(CheckedLogs)
    assert earlier is not None
    for well, done in prepared.items():
        prepared[well] = replace(done, edits=earlier.checked[well].edits | done.edits)
    report_logs(study, earlier.logged, prepared, name)
    study.publish(Wells(replace(well, logs=prepared[well.name].logs) for well in study.wells))


def _target_depth(well: Well) -> float:
    """The vertical depth of the pay, where fluids matter, or else of the middle of the logs."""
    depth = vertical_depth(well)
    pay = depth[well.logs["saturation"] < 0.7] if "saturation" in well.logs.curves else depth[:0]
    return float(np.median(pay if len(pay) else depth))


def _shear_law(
    name: str, checked: Callable[[], rp.RockSamples]
) -> tuple[str, Callable[[Array, Array], Array] | None]:
    if name in ("auto", "local"):
        samples = checked()
        wet = samples.select((samples.saturation > _BRINE) & ~samples.predicted)
        try:
            return "local", rp.LocalShearLine.fit(wet.rock.vp, wet.rock.vs, shaliness(wet))
        except InputError:
            if name == "local":
                raise
    if name in ("auto", "greenberg_castagna"):
        return "greenberg_castagna", sand_and_shale
    return name, None if name == "none" else lambda vp, _: rp.shear_line(vp, name)
