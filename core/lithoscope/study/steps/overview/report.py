"""The report's sections and maps of the results. They read a bounded number of traces."""

from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Facies
from lithoscope.data.traverse import Traverse, is_line
from lithoscope.plots.front_page import front_map, front_section
from lithoscope.plots.properties import Picture
from lithoscope.plots.sections import Panel, maps, sections
from lithoscope.study.context import Study
from lithoscope.study.front_figures import base_map, in_words, section_line
from lithoscope.study.given import source
from lithoscope.study.report import Chapter
from lithoscope.study.results import Sites
from lithoscope.study.sampling import logged_times, sample_rows, target_window
from lithoscope.study.tables.labels import Legend
from lithoscope.study.wells_on_lines import well_marks

_SHOWN = ("fluid_factor", "ai", "vpvs", "facies")
_MAP_SIDE = 120
_AROUND_TARGET = 0.08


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
        line = section_line(study)
        traces = _read(study, names, line.rows)
        main = _sections(study, chapter, line, traces)
        _maps(study, chapter, line, traces, main)
    chapter.table(
        ["Volume", "Unit", "Undefined"],
        [[name, outputs[name].unit, f"{undefined[name] / samples:.1%}"] for name in outputs],
    )
    if any(undefined.values()):
        chapter.text(
            "A result is undefined where a stack is dead, muted or missing. Inverted volumes and what follows "
            "from them are also undefined far above and below the logs, where nothing calibrates them."
        )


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


def _main(study: Study, traces: dict[str, Array]) -> tuple[Panel, list[str]]:
    """What the first page shows, and the volumes that add up to it: the chance of pay or of sand, or else AI."""
    legend = study.get(Legend)
    facies = [Facies(n) for n in (legend.names.values() if legend else ()) if f"probability_{n}" in traces]
    for group, members in (
        ("pay", [f for f in facies if f.is_pay]),
        ("sand", [f for f in facies if f.is_sand]),
        ("", facies[-1:]),
    ):
        if legend and (names := [f"probability_{member}" for member in members]):
            name = names[0] if len(names) == 1 else f"probability_{group}"
            return Panel(
                name, np.sum([traces[each] for each in names], axis=0), "", "probability", legend.names
            ), names
    name = "ai" if "ai" in traces else next(iter(traces))
    return _panel(study, name, traces[name]), [name]


def _sections(
    study: Study, chapter: Chapter, line: Traverse, traces: dict[str, Array]
) -> tuple[Panel, list[str]]:
    times, sites, (main, names) = study.like.axis.times, study.get(Sites) or (), _main(study, traces)
    stack = (study.like if study.stacks.origin == "stacks" else source(study, "stack_1")).read(line.rows)
    surfaces, (first, last) = study.structure.surfaces(line.inline, line.crossline), logged_times(study)
    if surfaces.size:
        first, last = surfaces.min(), surfaces.max() + 0.1 * (surfaces.shape[1] == 1)
    shown = (times >= first - _AROUND_TARGET) & (times <= last + _AROUND_TARGET)
    shown |= shown.sum() < 2
    wells = well_marks(sites, line, main.name, study.get(Legend))
    where = in_words(line)
    seismic = f"{'implied ' * (study.stacks.origin != 'stacks')}stack at {study.angles[0]:g}°"
    panels = [Panel(seismic, stack[:, shown], "", "amplitude", {})]
    panels += [_panel(study, name, values[:, shown]) for name, values in traces.items()]
    chapter.figure(
        partial(sections, panels, line.along, times[shown], surfaces, wells, line.label),
        f"{where}.",
    )
    horizons = {horizon.name: surfaces[:, k] for k, horizon in enumerate(study.structure.horizons)}
    over = f" over the {seismic}" * (main.colours == "probability")
    logs = " The columns are the wells' own logs, which were used in the fit." * any(
        w.log is not None for w in wells
    )
    study.report.front(
        "section",
        partial(
            front_section,
            stack[:, shown],
            replace(main, values=main.values[:, shown]),
            line.along,
            times[shown],
            horizons,
            wells,
            line.label,
        ),
        f"{where}. {main.title}{over}.{logs}",
    )
    return main, names


def _maps(
    study: Study, chapter: Chapter, line: Traverse, traces: dict[str, Array], shown: tuple[Panel, list[str]]
) -> None:
    (main, parts), base = shown, base_map(study, line)
    if is_line(line.geometry):
        inlines, crosslines = line.inline, line.crossline
        window, words = target_window(study, inlines, crosslines)
        front = _mean(main.values, window)
    else:
        names = [name for name in traces if name not in ("facies", "fluid_factor")] or list(traces)
        inlines, crosslines, rows = sample_rows(study, _MAP_SIDE)
        means = {name: np.full(rows.shape, np.nan) for name in dict.fromkeys([*names, *parts])}
        for k, inline in enumerate(inlines):
            window, words = target_window(study, inline, crosslines)
            for name, values in _read(study, list(means), rows[k]).items():
                means[name][k] = _mean(values, window)
        chapter.figure(
            partial(
                maps,
                [_panel(study, name, means[name]) for name in names],
                inlines,
                crosslines,
                base.wells,
                base.plan,
            ),
            f"Means {words}. The mean probability of a facies is its expected share of that interval.",
        )
        front = np.sum([means[name] for name in parts], axis=0)
    if base.plan.unit or not is_line(line.geometry):
        picture = Picture(main.title, main.colours, front)
        study.report.front(
            "map",
            partial(front_map, base, picture, inlines, crosslines),
            f"The mean {words}. The section follows the dashed line.",
        )


def _mean(traces: Array, window: Array) -> Array:
    live = window & np.isfinite(traces)
    count = live.sum(axis=-1)
    return np.where(live, traces, 0).sum(axis=-1) / np.where(count, count, np.nan)
