"""Shows the results, once all steps have asked for theirs and they are written."""

from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.overview.report import report_overview
from lithoscope.study.tables.labels import Legend


@study_step("overview", tables={"undefined": None}, reads=(Stacks, Horizons, Sites, Legend))
def overview(study: Study, _: None) -> None:
    study.afterwards(lambda: report_overview(study) if study.written.outputs else None)
