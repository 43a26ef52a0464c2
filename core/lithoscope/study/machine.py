"""The one loop that runs a study's steps, and reruns only those that an edit invalidates."""

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import field, replace
from functools import cached_property
from typing import Any, TypeVar

from lithoscope.data import Volume
from lithoscope.engine.pipeline import Pipeline
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.study.context import HAS_WELLS, MEMORY, OPENED, PATH, PIPELINE, Failure, Study, joined
from lithoscope.study.memory import NO_MEMORY, Memory
from lithoscope.study.registry import all_steps
from lithoscope.study.report import Report
from lithoscope.study.settings import Section, StudySettings
from lithoscope.study.step import StudyStep
from lithoscope.study.study_file import StudyFile

T = TypeVar("T")


@record
class StudyState:
    """A study calibrated at its wells, in which any trace of any result can be computed. It never changes.

    ``steps`` holds what each step left, and ``errors`` says why one could not run. ``spare`` is what later steps
    left in an earlier state, which may yet be used.
    """

    file: StudyFile
    steps: Mapping[str, Study] = field(default_factory=dict)
    errors: Mapping[str, str] = field(default_factory=dict)
    spare: Mapping[str, tuple[Study, str | None]] = field(default_factory=dict)

    @property
    def _done(self) -> list[Study]:
        done = [step for key, step in self.steps.items() if key not in self.errors]
        return [step for step in done if not any(step.key in other.additions.supersedes for other in done)]

    def get(self, kind: type[T]) -> T | None:
        """The latest result of this type."""
        return next((step.results[kind] for step in reversed(self._done) if kind in step.results), None)

    @cached_property
    def pipeline(self) -> Pipeline | None:
        """The whole pass over the volumes, if there are stacks."""
        parts = [step.additions for step in self._done]
        return joined(parts) if any(part.sources for part in parts) else None

    @property
    def to_write(self) -> list[str]:
        """The results of the pipeline that a run writes."""
        return [name for step in self._done for name in step.to_write]

    @property
    def models(self) -> dict[str, Any]:
        return {name: model for step in self._done for name, model in step.models.items()}

    @property
    def report(self) -> Report:
        return Report.joined([step.report for step in self._done])


def as_read(volume: Volume) -> Volume:
    return volume


def run_steps(
    file: StudyFile,
    previous: StudyState | None = None,
    *,
    only: Collection[str] | None = None,
    keep_going: bool = False,
    opened: Callable[[Volume], Volume] = as_read,
    on_step: Callable[[str, StudyState], None] = lambda key, state: None,
    memory: Memory = NO_MEMORY,
) -> StudyState:
    """Run a study's steps, or of those with a table ``only`` some. Nothing is written, and nothing is drawn.

    A step whose readings are all as they were in ``previous`` is not run again. With ``keep_going`` an error is
    kept in the state, and stops only the steps that read its step's results. ``on_step`` hears of each step that
    does run, with the state so far, and may raise.
    """
    earlier = dict(previous.spare) if previous else {}
    if previous:
        earlier |= {key: (step, previous.errors.get(key)) for key, step in previous.steps.items()}
    state = StudyState(file, spare=earlier)
    upstream: dict[str, set[str]] = {}
    for step in all_steps():
        wanted = (step.unasked or step.key in file.sections) and (only is None or step.key in only)
        if step.settings and not wanted:
            continue
        givers = {kind: _giver(state, kind) for kind in step.reads}
        upstream[step.key] = {each for key in givers.values() if key for each in (key, *upstream[key])}
        offered = _offered(step, state, givers, upstream[step.key]) | {OPENED: opened, MEMORY: memory}
        study, error = earlier.get(step.key, (None, None))
        if study is None or not all(_same(value, offered[key]) for key, value in study.used.items()):
            on_step(step.key, state)
            study, error = Study(step.key, offered, step.gives), None
            try:
                step.run(study, study.table(step.key) if step.settings else None)
            except InputError as failure:
                if not keep_going:
                    raise
                error = str(failure)
        elif error and not keep_going:
            raise InputError(error)
        errors = {**state.errors, **({step.key: error} if error else {})}
        state = replace(state, steps={**state.steps, step.key: study}, errors=errors)
    return replace(state, spare={})


def _giver(state: StudyState, kind: type) -> str | None:
    """The latest step that gave a result, or that failed and might have given it."""
    might = {step.key for step in all_steps() if kind in step.gives}
    for key, study in reversed(list(state.steps.items())):
        if key in might and (key in state.errors or kind in study.results):
            return key
    return None


def _offered(
    step: StudyStep, state: StudyState, givers: Mapping[type, str | None], upstream: Collection[str]
) -> dict[Hashable, Any]:
    """All that a step may read."""
    file = state.file
    offered: dict[Hashable, Any] = {PATH: file.path, HAS_WELLS: bool(file.settings.wells)}
    for key, kind in {step.key: step.settings, **step.tables}.items():
        if key in StudySettings.model_fields:
            offered[key] = getattr(file.settings, key)
        elif kind and key in file.sections:
            offered[key] = file.sections[key].seen_as(kind)
        else:
            offered[key] = None
    for result, giver in givers.items():
        if giver and giver in state.errors:
            offered[result] = offered[PIPELINE] = Failure(state.errors[giver])
        else:
            offered[result] = state.steps[giver].results[result] if giver else None
    parts = [
        study.additions for key, study in state.steps.items() if key in upstream and key not in state.errors
    ]
    offered.setdefault(PIPELINE, [part for part in parts if part.sources or part.operations])
    return offered


def _same(old: Any, new: Any) -> bool:
    """Settings are compared by value and by which keys were given. Results are compared by identity."""
    if isinstance(old, Section):
        alike = type(old) is type(new) and old.model_fields_set == new.model_fields_set
        return alike and _same(dict(old), dict(new))
    if type(old) is dict:
        return type(new) is dict and list(old) == list(new) and _same(list(old.values()), list(new.values()))
    if type(old) is list:
        return type(new) is list and len(old) == len(new) and all(map(_same, old, new))
    return old is new or bool(old == new)
