"""Starts a study from gathers, which are conditioned and stacked as they are read."""

from functools import partial

import numpy as np

from lithoscope.errors import InputError
from lithoscope.study.context import Study
from lithoscope.study.inputs import SURVEY_KEYS, in_survey
from lithoscope.study.results import Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.gathers.report import gather_figure
from lithoscope.study.steps.gathers.settings import GatherSettings

_LINEAR_ANGLE = 42


@study_step("gathers", GatherSettings, tables={"stacks": None, **SURVEY_KEYS}, gives=(Stacks,), optional=True)
def gathers(study: Study, settings: GatherSettings) -> None:
    if study.table("stacks"):
        raise InputError(f"{study.path} has both [gathers] and [[stacks]]. Remove one.")
    source = settings.open()
    ranges = settings.ranges or source.default_ranges()
    stacks = source.stacks(ranges)
    study.start_from({angle: in_survey(study, stack) for angle, stack in stacks.items()})
    report, fold = study.report, source.folds
    report.results["gathers"] = {
        "gathers": len(fold),
        "fold": np.median(fold),
        "ranges": ranges,
        "angles": tuple(stacks),
    }
    if np.max(ranges) > _LINEAR_ANGLE:
        report.warn(
            f"The stacks reach {np.max(ranges):g}°, where linear AVO and flat layers are poor models.",
            advice="End the farthest range sooner.",
        )

    chapter = report.chapter("Gathers", 15)
    chapter.text(f"{len(fold):,} gathers with a fold of {fold.min()} to {fold.max()}, from {source}.")
    chapter.table(
        ["Range (°)", "Mean angle (°)"],
        [
            [f"{first:g} to {last:g}", f"{angle:g}"]
            for (first, last), angle in zip(ranges, tuple(stacks), strict=True)
        ],
    )
    row, geometry = source.typical_row, source.geometry
    chapter.figure(
        partial(gather_figure, source, row, ranges),
        f"The gather at inline {geometry.inline[row]}, crossline {geometry.crossline[row]}, with the limits of "
        "the stacks. Its events should be flat.",
    )
