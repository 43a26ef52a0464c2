"""The map and the section that open a report. They are drawn at the size at which they print."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from typing import Any

import numpy as np
from matplotlib.patches import Patch

from lithoscope.arrays import Array
from lithoscope.data.plan import Plan
from lithoscope.plots.images import Places, colour_bar, draw_grid, draw_map, frame_map, map_shape, mark_wells
from lithoscope.plots.properties import Picture, colour_scale
from lithoscope.plots.sections import TIME, Panel, WellMark
from lithoscope.plots.style import ACCENT, INK, TAG, Figure, Margins, facies_colours, new_figure, over_seismic
from lithoscope.records import record

_DPI = 160
_LOG_WIDTH = 0.007
"""Half the width of a log on a section, as a share of the section's."""


@record
class BaseMap:
    """What a map shows besides its values. ``line`` is the section's ``[2, trace]`` inlines and crosslines."""

    plan: Plan
    wells: Places
    line: Array
    locations: Places = field(default_factory=dict)


def front_map(
    base: BaseMap, picture: Picture | None, inlines: Array, crosslines: Array, blocks: Array | None = None
) -> Figure:
    """A picture ``[inline, crossline]`` with the edges of numbered ``blocks``, or one ``[trace]`` along the line."""
    gridded = picture is not None and picture.values.ndim == 2
    height = 0.7 + 2.9 * (min(map_shape(base.plan, inlines, crosslines), 1.0) if gridded else 0.85)
    figure, ((plot,),) = new_figure(1, 1, height, 3.9, Margins(0.45, 0.55, 0.27, 0.43))
    figure.set_dpi(_DPI)
    plan, line, image = base.plan, np.array(base.plan.place(*base.line)), None
    if picture and gridded:
        image = draw_map(plot, plan, inlines, crosslines, picture.values, **colour_scale(picture))
        if blocks is not None and np.ptp(blocks):
            plot.plot(*plan.place(*block_edges(inlines, crosslines, blocks)), color=INK, linewidth=0.9)
    else:
        room = 0.15 * np.ptp(line, axis=1).max() + 1
        frame_map(plot, plan, np.hstack([line - room, line + room]))
        if picture:
            image = plot.scatter(*line, s=30, c=picture.values, linewidths=0, **colour_scale(picture))
    plot.plot(*line, color=INK, linewidth=0.7, linestyle=(0, (4, 2)))
    plot.annotate("start", line[:, 0], (2, -9), textcoords="offset points", size=7, style="italic", bbox=TAG)
    mark_wells(plot, plan, base.wells)
    for name, place in base.locations.items():
        box = {"boxstyle": "circle,pad=0.15", "facecolor": ACCENT, "edgecolor": "white", "linewidth": 0.6}
        plot.text(*plan.place(*place), name, color="white", size=7.5, ha="center", va="center", bbox=box)
    plot.set_title(picture.title if picture else "The line and the wells", size=9.5)
    for axis in (plot.xaxis, plot.yaxis):
        axis.label.set_fontsize(8)
    if image:
        colour_bar(plot, image)
    return figure


def front_section(
    seismic: Array | None,
    panel: Panel | None,
    along: Array,
    times: Array,
    horizons: Mapping[str, Array],
    wells: Sequence[WellMark],
    across: str,
) -> Figure:
    """A result over the ``seismic`` in grey, both ``[trace, sample]``.

    The wells' logs are facies codes if the panel is a probability, and else the panel's own quantity.
    """
    keyed = bool(panel and panel.colours == "probability" and any(well.log is not None for well in wells))
    figure, ((plot,),) = new_figure(1, 1, 3.5, 7.4, Margins(0.6, 0.75, 0.24, 0.62 if keyed else 0.44))
    figure.set_dpi(_DPI)
    ms, image = times * 1e3, None
    if seismic is not None and (panel is None or panel.colours == "probability"):
        limit = Panel("", seismic, "", "amplitude", {}).coloured()[1]["vmax"]
        grey = {"cmap": "Greys", "vmin": -1.3 * limit, "vmax": 2.6 * limit, "interpolation": "bilinear"}
        draw_grid(plot, along, ms, seismic.T, **grey)
    if panel:
        values, colours = panel.coloured()
        table = over_seismic(colours["cmap"]) if panel.colours == "probability" else colours["cmap"]
        image = draw_grid(plot, along, ms, values.T, **colours | {"cmap": table}, interpolation="bilinear")
        for well in wells:
            _draw_log(plot, well, panel, colours, _LOG_WIDTH * np.ptp(along))
    for name, surface in horizons.items():
        plot.plot(along, surface * 1e3, color=INK, linewidth=0.7)
        middle = len(along) // 40 if panel and panel.colours == "probability" else len(along) * 2 // 5
        plot.text(along[middle], surface[middle] * 1e3, name, size=7.5, va="bottom", bbox=TAG, clip_on=True)
    for well in wells:
        plot.plot(
            [well.along[0], *well.along], [ms[0], *well.times * 1e3], color=INK, linewidth=0.6, zorder=1
        )
        plot.annotate(
            well.name, (well.along[0], ms[0]), (0, 3), textcoords="offset points", size=8, ha="center"
        )
    room = (1.5 * _LOG_WIDTH if wells else 0) * np.ptp(along) + 1e-3
    plot.set(xlim=(along[0] - room, along[-1] + room), ylim=(ms[-1], ms[0]))
    plot.set_xlabel(across, size=8)
    plot.set_ylabel(TIME, size=8)
    plot.tick_params(labelsize=8)
    if panel and image:
        colour_bar(plot, image, panel.title)
    if panel and keyed:
        names = list(panel.names.values())
        patches = [Patch(color=colour) for colour in facies_colours(names)]
        labels = [name.replace("_", " ") for name in names]
        figure.legend(
            patches, labels, loc="lower center", ncols=6, fontsize=8, frameon=False, borderaxespad=0
        )
    return figure


def _draw_log(plot: Any, well: WellMark, panel: Panel, colours: Mapping[str, Any], half: float) -> None:
    if well.log is None or not (known := np.flatnonzero(np.isfinite(well.log))).size:
        return
    part = slice(known[0], known[-1] + 1)
    values = well.log[part]
    if panel.colours == "probability":
        values, colours = Panel("", values, "", "facies", panel.names).coloured()
    sides, ms = well.along[part, None] + [-half, half], well.times[part, None].repeat(2, axis=1) * 1e3
    if len(values) > 1:
        plot.pcolormesh(sides, ms, values[:-1, None], zorder=2, **colours)
        plot.plot(sides, ms, color=INK, linewidth=0.5, zorder=2)


def block_edges(inlines: Array, crosslines: Array, blocks: Array) -> Array:
    """Inlines and crosslines ``[2, point]`` of the sides between unlike nodes, as one line broken by NaN."""
    i, j = (np.interp(np.arange(len(n) + 1) - 0.5, np.arange(len(n)), n) for n in (inlines, crosslines))
    (a, b), (c, d) = np.nonzero(np.diff(blocks, axis=0)), np.nonzero(np.diff(blocks, axis=1))
    starts = np.hstack([[i[a + 1], j[b]], [i[c], j[d + 1]]])
    ends = np.hstack([[i[a + 1], j[b + 1]], [i[c + 1], j[d + 1]]])
    return np.stack([starts, ends, np.nan * ends], axis=-1).reshape(2, -1)
