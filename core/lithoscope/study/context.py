"""What a step is given to work with, and where it leaves what it makes."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn, ParamSpec, TypeVar

from lithoscope.data import Structure, Volume, Well
from lithoscope.data.cautions import Gravity
from lithoscope.data.traces import without_mutes
from lithoscope.engine.alignment import Aligned
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.errors import InputError
from lithoscope.formats.destination import Destination
from lithoscope.operations.declaration import Bound, Output
from lithoscope.records import record
from lithoscope.study.report import Report
from lithoscope.study.results import Horizons, PipelineStacks, Stacks, Wells

P = ParamSpec("P")
T = TypeVar("T")

PATH, PIPELINE, OPENED = ("the path",), ("the pipeline",), ("how volumes are opened",)
MEMORY, HAS_WELLS = ("the memory",), ("whether there are wells",)
"""What every step is offered, under keys that no table can have."""


@dataclass(frozen=True)
class Failure:
    """Stands for the result of a step that could not run."""

    message: str


@record
class Additions:
    """What one ``step`` adds to the pass over the volumes, and the earlier steps that it ``supersedes``."""

    step: str
    supersedes: set[str] = field(default_factory=set)
    sources: dict[str, Volume] = field(default_factory=dict)
    operations: list[tuple[OperationCall, Bound]] = field(default_factory=list)


def joined(parts: Sequence[Additions]) -> Pipeline:
    """One pipeline from the additions of several steps, whose operations are already prepared."""
    parts = [part for part in parts if not any(part.step in other.supersedes for other in parts)]
    pipeline = Pipeline({name: volume for part in parts for name, volume in part.sources.items()})
    for step, bound in (each for part in parts for each in part.operations):
        for output in bound.outputs:
            if (name := step.prefix + output.name) in pipeline.outputs:
                raise InputError(f"Two results would both be called '{name}'. Rename one.")
            pipeline.outputs[name] = output
        pipeline.steps.append((step, bound))
    return pipeline


class _Spent(Pipeline):
    """A pipeline after the pass. Its rows are the whole survey's, and those of the written volumes may not be."""

    def __init__(self, pipeline: Pipeline) -> None:
        vars(self).update(vars(pipeline))

    def compute(self, *_: Any, **__: Any) -> NoReturn:
        raise LookupError("Once the volumes are written, read them with Study.volume.")


@record
class Written:
    """The volumes of a finished pass: where they are staged, what each is, and its count of undefined samples.

    They have the traces and times of ``like``. ``read`` gives any result, written or not. It marks undefined
    samples of the ``exact`` ones by NaN, where a file may hold zero.
    """

    destination: Destination
    outputs: Mapping[str, Output] = field(default_factory=dict)
    undefined: Mapping[str, int] = field(default_factory=dict)
    like: Volume | None = None
    read: Callable[[str], Volume] | None = None
    exact: frozenset[str] = frozenset()


class Study:
    """A study as one step sees it: the tables and results that the step declared, and no others.

    Whatever it reads is noted in ``used``, so that it runs again only when one of those changes. It writes
    nothing. It publishes results, and asks for models, files and volumes, which a run then writes. What it
    gives to ``afterwards`` is called once the volumes are ``written``.
    """

    written: Written

    def __init__(self, key: str, offered: Mapping[Hashable, Any], gives: Iterable[type] = ()) -> None:
        self.key, self._offered, self._gives = key, offered, set(gives)
        self.used: dict[Hashable, Any] = {}
        self.report = Report()
        self.results: dict[type, Any] = {}
        self.models: dict[str, Any] = {}
        self.files: dict[str, Callable[[Path], object]] = {}
        self.additions = Additions(key)
        self.to_write: list[str] = []
        self.read_whole: list[str] = []
        self.finishers: list[Callable[[], None]] = []

    def _read(self, key: Any) -> Any:
        if key not in self._offered:
            raise LookupError(f"The step '{self.key}' reads {key}, which it does not declare.")
        self.used[key] = value = self._offered[key]
        if isinstance(value, Failure):
            raise InputError(value.message)
        return value

    def table(self, key: str) -> Any:
        """A top-level key, or the settings of a table: None if its step does not run."""
        return self._read(key)

    def get(self, kind: type[T]) -> T | None:
        """What an earlier step published, if it ran."""
        return self._read(kind)

    def publish(self, result: object) -> None:
        if type(result) not in self._gives:
            raise LookupError(f"The step '{self.key}' gives {type(result)}, which it does not declare.")
        self.results[type(result)] = result

    @property
    def path(self) -> Path:
        """The study file, to name in messages."""
        return self._read(PATH)

    @property
    def undefined(self) -> float:
        """What the written volumes hold where they are undefined."""
        return self.table("undefined")

    @property
    def has_seismic(self) -> bool:
        return self.get(Stacks) is not None

    @property
    def has_wells(self) -> bool:
        """A step that asks only this does not run again when a well is edited."""
        return self._read(HAS_WELLS)

    @property
    def stacks(self) -> Stacks:
        if (stacks := self.get(Stacks)) is None:
            raise InputError(f"{self.path} names no stacks. Add a [[stacks]] table for each.")
        return stacks

    @property
    def like(self) -> Volume:
        """The volume whose traces, headers and times the results have. Once written, that is only their extent."""
        if (written := vars(self).get("written")) and written.like:
            return written.like
        return next(iter(self.stacks.volumes.values()))

    @property
    def angles(self) -> tuple[float, ...]:
        return tuple(self.stacks.volumes)

    @property
    def angle_stacks(self) -> PipelineStacks:
        """The stacks as conditioned, to be read by angle."""
        return PipelineStacks(self.pipeline, dict(zip(self.angles, self.stacks.names, strict=True)))

    @property
    def wells(self) -> Sequence[Well]:
        return self.get(Wells) or ()

    @property
    def structure(self) -> Structure:
        horizons = self.get(Horizons)
        return horizons.structure if horizons else Structure()

    def opened(self, volume: Volume) -> Volume:
        """A volume that is taken to be sorted, unless this run reads every header."""
        return self._read(OPENED)(volume)

    def remembered(self, function: Callable[P, T], *args: P.args, **keywords: P.kwargs) -> T:
        """Call a slow function that has no side effects, unless the last run did with the same arguments."""
        return self._offered[MEMORY].call(function, *args, **keywords)

    def start_from(self, volumes: Mapping[float, Volume]) -> None:
        """Make these the stacks of the study."""
        like = next(iter(volumes.values()))
        for number, volume in enumerate(volumes.values(), 1):
            self.additions.sources[f"stack_{number}"] = source = Aligned(volume, like, without_mutes)
            self.report.warn(*source.notes, gravity=Gravity.MINOR, advice="Check this against the file.")
        self.publish(Stacks(volumes, tuple(self.additions.sources)))

    @property
    def pipeline(self) -> Pipeline:
        """The operations of the steps that this one reads, directly or not, and then its own."""
        return _Spent(self._pipeline) if "written" in vars(self) else self._pipeline

    @cached_property
    def _pipeline(self) -> Pipeline:
        self.stacks  # noqa: B018 - says so if there are none.
        return joined([*self._read(PIPELINE), self.additions])

    def supersede(self, key: str) -> None:
        """Take the place of an earlier step, whose volumes, models and report are then left out."""
        self.additions.supersedes.add(key)
        vars(self).pop("_pipeline", None)

    def add_source(self, name: str, volume: Volume) -> None:
        """Let the operations read one more volume, which has the traces and times of ``like``."""
        self.report.warn(*volume.notes, gravity=Gravity.MINOR, advice="Check this against the file.")
        self.additions.sources[name] = self.pipeline.sources[name] = volume

    def add(self, step: OperationCall, *, write: bool = True) -> list[str]:
        """Add an operation to the pass over the volumes, and give the names of its results."""
        names = self.pipeline.add(step)
        self.additions.operations.append(self.pipeline.steps[-1])
        self.to_write += names if write else []
        return names

    def branch(self, *steps: OperationCall, without: Iterable[str] = ()) -> Pipeline:
        """A pipeline to calibrate with: this one, less the operations ``without``, then ``steps``."""
        return self.pipeline.branch(*steps, without=without)

    def conditioned(self, names: Sequence[str]) -> None:
        """Have later steps take these results of the pipeline for the stacks."""
        self.publish(replace(self.stacks, names=tuple(names)))

    def save(self, name: str, model: Any) -> None:
        """Have a model saved as ``models/<name>.json``."""
        self.models[name] = model

    def write(self, name: str, writer: Callable[[Path], object]) -> None:
        """Have a file of this name written, by a function of its path."""
        if name.casefold() in map(str.casefold, self.files):
            raise InputError(f"Two results would both be written to {name}. Give them different names.")
        self.files[name] = writer

    def afterwards(self, finish: Callable[[], None], reads_whole: Iterable[str] = ()) -> None:
        """Call ``finish`` once the volumes are written and ``volume`` can read them.

        It takes its rows from ``like`` then, and names the volumes of which it reads every trace.
        """
        self.finishers.append(finish)
        self.read_whole += reads_whole

    def volume(self, name: str) -> Volume:
        assert self.written.read is not None
        return self.written.read(name)
