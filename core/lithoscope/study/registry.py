"""The steps of a study, in the order in which they run."""

import importlib
from functools import cache

from lithoscope.study import inputs
from lithoscope.study.settings import Section
from lithoscope.study.step import StudyStep

_FOLDERS = (
    "extent",
    "write",
    "log_checks",
    "reading",
    "saturation",
    "logs",
    "burial",
    "trends",
    "conditioning",
    "repairs",
    "velocity",
    "tie",
    "avo",
    "compartments",
    "inversion",
    "volume_checks",
    "reconnaissance",
    "rock",
    "facies",
    "facies_simulation",
    "waveform",
    "substitution",
    "avo_classification",
    "inverse_rock_physics",
    "prediction",
    "depth",
    "products",
    "template",
    "zones",
    "overview",
)


def _declared_in(folder: str) -> StudyStep:
    work = importlib.import_module(f"lithoscope.study.steps.{folder}.work")
    return next(item for item in vars(work).values() if isinstance(item, StudyStep))


@cache
def all_steps() -> tuple[StudyStep, ...]:
    """Those that read the data come first."""
    seismic = (inputs.read_stacks, _declared_in("gathers"))
    others = (inputs.read_wells, _declared_in("volumes"), inputs.read_horizons)
    return (*seismic, *others, *map(_declared_in, _FOLDERS))


@cache
def study_tables() -> dict[str, type[Section]]:
    """The settings of each step that has a table, by its key."""
    return {step.key: step.settings for step in all_steps() if step.settings}


def is_optional(key: str) -> bool:
    """Whether a step runs only if its table is there."""
    return any(step.key == key and step.optional for step in all_steps())
