"""Stacks before and after their repairs."""

from collections.abc import Mapping

from lithoscope.arrays import Array
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.plan import Plan
from lithoscope.plots.gathers import clip_level, draw_traces
from lithoscope.plots.maps import draw_nodes
from lithoscope.plots.sections import TIME
from lithoscope.plots.style import COLOUR_MAPS, Figure, Margins, new_figure
from lithoscope.records import record


@record
class StackState:
    """A section ``[trace, sample]``, and ``[inline, crossline]`` the gain and the moveout in s, if measured."""

    section: Array
    gain: Array | None
    moveout: Array | None


def before_and_after(
    states: Mapping[str, StackState], plan: Plan, nodes: Nodes, along: Array, times: Array, across: str
) -> Figure:
    """A row for each state of the stacks, on the scales of the first."""
    first = next(iter(states.values()))
    maps = sum(each is not None for each in (first.gain, first.moveout))
    figure, axes = new_figure(
        len(states), 1 + maps, 6.2, margins=Margins(across=1.3, down=0.4), width_ratios=[1] * maps + [1.5]
    )
    for row, (name, state) in zip(axes, states.items(), strict=True):
        if first.gain is not None and state.gain is not None:
            shades = {"cmap": COLOUR_MAPS["fluid_factor"], "vmin": 0.5, "vmax": 1.5}
            draw_nodes(row[0], plan, nodes, state.gain, f"Gain, {name}", "", **shades)
        if first.moveout is not None and state.moveout is not None:
            shades = {"cmap": COLOUR_MAPS["error"], "vmin": 0, "vmax": max(2e3 * first.moveout.mean(), 2)}
            draw_nodes(
                row[-2], plan, nodes, state.moveout * 1e3, f"Residual moveout, {name}", "ms RMS", **shades
            )
        draw_traces(row[-1], along, times, state.section, clip_level(first.section))
        row[-1].set(xlabel=across, ylabel=TIME)
        row[-1].locator_params(nbins=5)
        row[-1].set_title(f"Stack, {name}", size=10)
    for plot in axes[:-1].flat:
        plot.xaxis.set_visible(False)
    return figure
