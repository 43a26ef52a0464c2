"""The report's sections and maps of the results. They read a bounded number of traces."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lithoscope.arrays import Array
from lithoscope.plots.sections import Panel, WellMark, maps, sections
from lithoscope.plots.style import Figure
from lithoscope.study.context import Study
from lithoscope.study.given import source
from lithoscope.study.results import Sites
from lithoscope.study.sampling import logged_times, sample_rows, target_window
from lithoscope.study.tables.labels import Legend

_SHOWN = ("fluid_factor", "ai", "vpvs", "facies")
_MAP_SIDE = 120
_SECTION_TRACES = 800


def report_overview(study: Study) -> None:
    like, outputs, undefined = study.like, study.written.outputs, study.written.undefined
    samples = len(like.geometry) * like.axis.count
    study.report.results["volumes"] = {
        name: {"unit": outputs[name].unit, "undefined_samples": undefined[name], "samples": samples}
        for name in outputs
    }
    names = [name for name in outputs if name in _SHOWN or name.startswith("probability_")]
    chapter = study.report.chapter("Results", 10)
    if names:
        marks = _well_marks(study)
        chapter.figure(*_section(study, names, marks))
        if min(len(like.geometry.inlines), len(like.geometry.crosslines)) > 1:
            chapter.figure(*_maps(study, names, marks))
    chapter.table(
        ["Volume", "Unit", "Undefined"],
        [[name, outputs[name].unit, f"{undefined[name] / samples:.1%}"] for name in outputs],
    )
    if any(undefined.values()):
        chapter.text(
            "A result is undefined where a stack is dead, muted or missing. Inverted volumes and what follows "
            "from them are also undefined far above and below the logs, where nothing calibrates them."
        )


def _well_marks(study: Study) -> list[WellMark]:
    wells = [site.traces for site in study.get(Sites) or ()]
    return [
        WellMark(w.name, w.inline[w.window], w.crossline[w.window], w.axis.times[w.window]) for w in wells
    ]


def _panel(study: Study, name: str, values: Array) -> Panel:
    output, legend = study.written.outputs[name], study.get(Legend)
    return Panel(name, values, output.unit, output.colours, legend.names if legend else {})


def _read(study: Study, names: list[str], rows: Array) -> dict[str, Array]:
    """Written results, with NaN where the first impedance shows them to be undefined."""
    traces = {name: study.volume(name).read(rows) for name in names}
    if "ai" in traces:
        blank = ~(traces["ai"] > 0) | (traces["ai"] == study.undefined)
        traces |= {
            name: np.where(blank, np.nan, values) for name, values in traces.items() if name != "fluid_factor"
        }
    return traces


def _section(study: Study, names: list[str], marks: list[WellMark]) -> tuple[Callable[[], Figure], str]:
    geometry, axis = study.like.geometry, study.like.axis
    target = np.median(marks[0].inline) if marks else np.median(geometry.inlines)
    inline = int(geometry.inlines[np.abs(geometry.inlines - target).argmin()])
    crosslines = geometry.crosslines[:: -(-len(geometry.crosslines) // _SECTION_TRACES)]
    rows = geometry.rows(inline, crosslines)
    first, last = logged_times(study)
    shown = (axis.times >= first - 0.1) & (axis.times <= last + 0.1)
    stack = study.like if study.stacks.origin == "stacks" else source(study, "stack_1")
    panels = [Panel(f"stack at {study.angles[0]:g}°", stack.read(rows)[:, shown], "", "amplitude", {})]
    panels += [_panel(study, name, traces[:, shown]) for name, traces in _read(study, names, rows).items()]
    near = [mark for mark in marks if np.abs(mark.inline - inline).min() <= geometry.steps[0]]
    figure = partial(
        sections, panels, crosslines, axis.times[shown], study.structure.surfaces(inline, crosslines), near
    )
    return figure, f"Inline {inline}, with the horizons and the wells that stand on it."


def _maps(study: Study, names: list[str], marks: list[WellMark]) -> tuple[Callable[[], Figure], str]:
    names = [name for name in names if name not in ("facies", "fluid_factor")] or names
    inlines, crosslines, rows = sample_rows(study, _MAP_SIDE)
    means = {name: np.full(rows.shape, np.nan) for name in names}
    for k, inline in enumerate(inlines):
        window, words = target_window(study, inline, crosslines)
        for name, traces in _read(study, names, rows[k]).items():
            means[name][k] = (
                np.ma.masked_where(~window | np.isnan(traces), traces).mean(axis=-1).filled(np.nan)
            )
    figure = partial(
        maps, [_panel(study, name, mean) for name, mean in means.items()], inlines, crosslines, marks
    )
    return figure, f"Means {words}. The mean probability of a facies is its expected share of that interval."
