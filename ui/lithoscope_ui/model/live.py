"""A study calibrated at its wells and not yet run, as the views read it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from lithoscope.data import Structure, Volume, Well
from lithoscope.engine.extent import Limited
from lithoscope.engine.pipeline import Pipeline
from lithoscope.formats.segy.reader import presumed
from lithoscope.study.doubts import Doubt
from lithoscope.study.machine import StudyState, as_read, run_steps
from lithoscope.study.results import Horizons, Sites, Stacks, Wells
from lithoscope.study.steps.extent.work import Target
from lithoscope.study.study_file import parse_study
from lithoscope.study.wells_on_lines import well_places
from lithoscope.ties.sites import Site

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Seismic:
    """The pass that computes any trace of any result, and the first stack, whose traces and times all have."""

    pipeline: Pipeline
    like: Volume
    angles: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class LiveStudy:
    state: StudyState

    def get(self, kind: type[T]) -> T | None:
        return self.state.get(kind)

    @property
    def errors(self) -> Mapping[str, str]:
        """Why a step could not run, by its key."""
        return self.state.errors

    @property
    def sites(self) -> tuple[Site, ...]:
        return self.get(Sites) or ()

    @property
    def wells(self) -> Sequence[Well]:
        """The wells, if they could be read."""
        return self.get(Wells) or ()

    @property
    def results(self) -> Mapping[str, Any]:
        return self.state.report.results

    @cached_property
    def seismic(self) -> Seismic | None:
        stacks, pipeline = self.get(Stacks), self.state.pipeline
        if not (stacks and pipeline):
            return None
        return Seismic(pipeline, next(iter(stacks.volumes.values())), tuple(stacks.volumes))

    @cached_property
    def target(self) -> Pipeline:
        """The pipeline within the study's extent, which is all that a run maps and counts."""
        assert self.seismic
        target = self.get(Target)
        return Limited(self.seismic.pipeline, target.part) if target else self.seismic.pipeline

    @property
    def structure(self) -> Structure:
        horizons = self.get(Horizons)
        return horizons.structure if horizons else Structure()

    @property
    def doubts(self) -> list[Doubt]:
        return self.state.report.doubts

    @cached_property
    def well_places(self) -> dict[str, tuple[float, float]]:
        return well_places(self.sites, self.structure)


def calibrate(
    content: Mapping[str, Any],
    path: Path,
    previous: LiveStudy | None = None,
    on_step: Callable[[str, LiveStudy], None] = lambda key, state: None,
    scan: bool = False,
) -> LiveStudy:
    """Run the steps that an edit invalidates. ``on_step`` hears of each with the state so far, and may raise.

    Unless told to ``scan`` every header, a large file that seems to be sorted is taken to be so.
    """
    state = run_steps(
        parse_study(content, path),
        previous.state if previous else None,
        keep_going=True,
        opened=as_read if scan else presumed,
        on_step=lambda key, state: on_step(key, LiveStudy(state)),
    )
    return LiveStudy(state)
