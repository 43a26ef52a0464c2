"""Stacks before and after their repairs."""

import numpy as np

from lithoscope.data.layer_cube import Nodes
from lithoscope.gathers.repair.fitting import RepairedStacks
from lithoscope.gathers.repair.moveout import measure_moveout
from lithoscope.gathers.repair.windows import Sample
from lithoscope.plots.gathers import clip_level, draw_traces
from lithoscope.plots.maps import draw_nodes
from lithoscope.plots.style import COLOUR_MAPS, Figure, new_figure

_MAPPED_TRACES, _SECTION_TRACES = 3000, 120


def before_and_after(stacks: RepairedStacks) -> Figure:
    """A row for each: the amplitude around the target, the moveout, and a section through the farthest stack."""
    figure, axes = new_figure(2, 3, 6.5)
    geometry, structure = stacks.geometry, stacks.repairs.structure
    nodes, far, limit = Nodes.over(geometry, _MAPPED_TRACES), int(np.argmax(stacks.angles)), None
    middle = geometry.rows(geometry.inlines[len(geometry.inlines) // 2], geometry.crosslines)
    line = np.sort(middle[middle >= 0]) if (middle >= 0).sum() > 9 else np.arange(len(geometry))
    line = line[:: -(-len(line) // _SECTION_TRACES)]
    for (gain, delay, section), (state, each) in zip(
        axes, {"as read": stacks.source, "repaired": stacks}.items(), strict=True
    ):
        sample = Sample.read(each, structure, nodes.live)
        power = sample.means(sample.traces[far] ** 2)[0][:, ~sample.target | sample.target.all()]
        level = np.sqrt(np.ma.masked_invalid(power).mean(axis=1))
        shades = {"cmap": COLOUR_MAPS["fluid_factor"], "vmin": 0.5, "vmax": 1.5}
        draw_nodes(
            gain, nodes, (level / np.ma.median(level)).filled(np.nan), f"Amplitude, {state}", "", **shades
        )
        if np.isfinite(stacks.findings["moveout"].size):
            found = measure_moveout(sample, nodes, stacks.angles).values
            delays = nodes.listed(np.sqrt((found**2).mean(axis=2)))
            shades = {
                "cmap": COLOUR_MAPS["probability"],
                "vmin": 0,
                "vmax": max(2e3 * stacks.findings["moveout"].size, 2),
            }
            draw_nodes(delay, nodes, delays * 1e3, f"Residual moveout, {state}", "ms RMS", **shades)
        else:
            delay.set_axis_off()
        shown = Sample.read(each, structure, line)
        limit = limit or clip_level(shown.traces[far])
        draw_traces(section, np.arange(1, len(line) + 1), shown.axis.times, shown.traces[far], limit)
        section.set(xlabel="Trace", ylabel="Two-way time (ms)")
        section.set_title(f"{stacks.angles[far]:g}°, {state}", size=10)
    return figure
