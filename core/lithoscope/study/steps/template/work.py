"""Makes the template of the study's rock model, and reads the volumes off it."""

from lithoscope import rockphysics as rp
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.study.context import Study
from lithoscope.study.given import GivenVolumes, impedances
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_settings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.template.report import report_template
from lithoscope.study.steps.template.settings import TemplateSettings


@study_step(
    "template",
    TemplateSettings,
    tables={"rock": CalibrationSettings, "undefined": None},
    reads=(Stacks, Horizons, Sites, FittedInversion, GivenVolumes, Rocks),
    gives=(rp.Template,),
)
def template(study: Study, settings: TemplateSettings) -> None:
    rocks = study.get(Rocks)
    if rocks is None and not settings.model_fields_set:
        return
    reservoir = rocks.reservoir if rocks else calibration_settings(study).reservoir()
    try:
        made = settings.template(reservoir)
    except InputError as error:
        raise InputError(f"{study.path}, in [template]: {error}") from None
    study.publish(made)
    study.save("template", made)
    study.report.results["template"] = {"classes": made.class_names, "fitted": bool(reservoir.fits)}
    inverted = impedances(study)
    if inverted and settings.writes_volumes:
        study.add(OperationCall("template", inverted, {"model": made}, prefix="template_"))
    study.afterwards(lambda: report_template(study, settings, made, reservoir, inverted))
