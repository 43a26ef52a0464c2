"""Runs a study from its settings to its report."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from lithoscope import formats
from lithoscope.data.volume import Volume
from lithoscope.engine.computed import Computed
from lithoscope.engine.execution import Execution, expect_no_volumes, presuming_order
from lithoscope.errors import InputError
from lithoscope.formats.destination import Destination
from lithoscope.formats.sources import open_destination
from lithoscope.records import brief
from lithoscope.study.context import Written
from lithoscope.study.delivery import Delivery
from lithoscope.study.drawings import Drawings
from lithoscope.study.machine import StudyState, run_steps
from lithoscope.study.memory import Memory
from lithoscope.study.registry import is_optional
from lithoscope.study.results import Stacks
from lithoscope.study.study_file import StudyFile, parse_study, read_study


@dataclass(frozen=True, repr=False)
class StudyResult:
    """What a study made. ``plot`` draws its main volumes on one section.

    Attributes
    ----------
    written : dict of str to str
        Where each result was written, by its name, such as ``report.html``.
    report : dict
        The content of ``report.json``.
    notes : tuple of str
        What else happened in the output folder.
    volumes : dict of str to Volume
        Each result, in the ``unit`` that its file has, with NaN where it is undefined. Traces are computed from
        the stacks as they are read, so a later run into the same folder does not change them.
    models : dict
        The fitted models, by the names of their files in ``models/``.
    kept : tuple of str
        The volumes that the last run left and that would not have changed, so that they were not written again.
    """

    written: dict[str, str]
    report: dict[str, Any]
    notes: tuple[str, ...] = ()
    volumes: dict[str, Volume] = field(default_factory=dict, compare=False)
    models: dict[str, Any] = field(default_factory=dict, compare=False)
    kept: tuple[str, ...] = field(default=(), compare=False)

    def plot(self, **where: Any) -> Any:
        """Draw the impedances, the facies and their probabilities on one section.

        Parameters
        ----------
        **where
            An ``inline``, a ``crossline`` or a ``time`` (s). By default the middle inline.

        Returns
        -------
        matplotlib.figure.Figure
            In field units.
        """
        from lithoscope.plots.results import slices

        main = {
            n: v
            for n, v in self.volumes.items()
            if n in ("ai", "vpvs", "facies") or n.startswith("probability_")
        }
        if not self.volumes:
            raise InputError("The study made no volumes to draw. Its figures are in its report.")
        names = {int(code): name for code, name in self.report.get("facies", {}).get("names", {}).items()}
        return slices(main or dict(list(self.volumes.items())[:6]), names, **where)

    def __repr__(self) -> str:
        held = f"volumes={brief(self.volumes)}, models={brief(self.models)}"
        return f"StudyResult({self.report['title']!r}, {held}, warnings={len(self.report['warnings'])})"


def run_study(
    path: str | Path | Mapping[str, Any] | StudyFile,
    *,
    replace: bool = False,
    execution: Execution | None = None,
    figures: bool = True,
) -> StudyResult:
    """Run a study. Its results appear together when it succeeds, and not at all when it fails.

    Parameters
    ----------
    path : str, Path or mapping
        A study file, or a mapping shaped like one, whose paths start at the current folder. In a mapping, data
        in memory may stand for any path: a ``Volume`` or an ``xarray.DataArray``, ``Logs`` or a
        ``pandas.DataFrame``, a ``TimeDepth``, a ``Trajectory``, a ``Horizon`` or a ``Wavelet``. For short,
        ``stacks`` may map angles to volumes, ``wells`` may list ``Well`` objects, and ``horizons`` may be a list.
    replace : bool
        Whether results may take the place of objects in an OpendTect survey.
    execution : Execution, optional
        Threads, a cluster, and progress. It never changes a result.
    figures : bool
        Whether to draw the figures and write ``report.html``. Without them a small study is seconds quicker.

    Returns
    -------
    StudyResult
        The volumes, the fitted models, the report's numbers, and where each was written.

    Examples
    --------
    >>> import lithoscope
    >>> field = lithoscope.synthetic.make_field(1, shape=(14, 18), wells=3)
    >>> settings = {"stacks": field.stacks, "wells": field.wells, "horizons": field.horizons}
    >>> settings["facies"] = {"curve": "FACIES", "names": field.names, "method": "quadratic"}
    >>> result = lithoscope.run_study(settings, figures=False)
    >>> result.volumes["probability_oil_sand"].to_xarray().dims
    ('iline', 'xline', 'samples')
    """
    if isinstance(path, Mapping):
        file = parse_study(path, Path("The study"))
    else:
        file = path if isinstance(path, StudyFile) else read_study(path)
    if not (file.settings.wells or file.settings.stacks or any(map(is_optional, file.sections))):
        raise InputError(f"{file.path} names no data. Add [[stacks]] and [[wells]] tables.")
    return run_file(file, replace=replace, execution=execution, figures=figures)[0]


def run_file(
    file: StudyFile,
    *,
    only: Collection[str] | None = None,
    replace: bool = False,
    execution: Execution | None = None,
    figures: bool = True,
) -> tuple[StudyResult, StudyState]:
    """Run all the steps of a checked study, or ``only`` some, and write what they ask for."""
    settings, how = file.settings, execution or Execution()

    memory = Memory.of(settings.output, afresh=how.resume is False)

    def attempt(opened: Callable[[Volume], Volume]) -> tuple[StudyResult, StudyState]:
        with (
            open_destination(
                settings.output, inputs=file.inputs(), undefined=settings.undefined, replace=replace
            ) as destination,
            Drawings(
                memory, ahead=figures and bool(settings.wells and settings.horizons) and how.threads != 1
            ) as drawings,
        ):
            destination.maker = "study" if only is None else ""
            how.check(destination)

            def on_step(_: str, state: StudyState) -> None:
                how.report(0, 0)
                drawings.expect(state.report.figures)

            state = run_steps(file, only=only, opened=opened, on_step=on_step, memory=memory)
            drawings.expect(state.report.figures)
            pipeline, stacks = state.pipeline, state.get(Stacks)
            delivery = Delivery(state, pipeline, stacks, memory) if pipeline and stacks else None
            if only is None:
                destination.expect(state)
            _stage_files(state, destination)
            if not delivery:
                expect_no_volumes(how)
            written = delivery.write(destination, how) if delivery else Written(destination)
            for step in state.steps.values():
                step.written = written
                for finish in step.finishers:
                    finish()
                    drawings.expect(state.report.figures)
            drawn = drawings.finish(state.report.figures) if figures else None
            report = state.report.write(destination, file.title, file.dumped(), figures=figures, drawn=drawn)
        volumes: dict[str, Volume] = {}
        if delivery:
            delivery.remember()
            volumes = {name: Computed(delivery.pipeline, name) for name in state.to_write}
        memory.tidy()
        notes, reused = tuple(destination.notes), tuple(delivery.kept if delivery else ())
        return StudyResult(destination.written, report, notes, volumes, state.models, reused), state

    # The matrices are small, and idle BLAS threads would spin on the cores that train and draw.
    with threadpool_limits(1, "blas"):
        return presuming_order(attempt)


def _stage_files(state: StudyState, destination: Destination) -> None:
    for name, model in state.models.items():
        formats.write_model(destination.file(f"models/{name}.json"), model)
    for name, writer in (each for step in state.steps.values() for each in step.files.items()):
        if name in destination.written:
            raise InputError(f"Two results would both be written to {name}. Give them different names.")
        writer(destination.file(name))
