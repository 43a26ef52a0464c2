"""Grids of values in colour, on a section or a map, drawn as cheaply as they can be."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator, MaxNLocator
from matplotlib.transforms import Affine2D

from lithoscope.arrays import Array
from lithoscope.data.plan import Plan
from lithoscope.plots.style import INK, TAG

Places = Mapping[str, tuple[float, float]]
"""Inline and crossline, by name."""

_BAR_INCHES, _GAP_INCHES = 0.11, 0.07


def draw_grid(plot: Any, x: Array, y: Array, values: Array, **colours: Any) -> Any:
    """Values ``[y, x]`` at increasing positions."""
    (across, left, right), (up, bottom, top) = _even(x), _even(y)
    options = {"interpolation": "nearest", "interpolation_stage": "data", "aspect": "auto"} | colours
    return plot.imshow(
        values[np.ix_(up, across)], origin="lower", extent=(left, right, bottom, top), **options
    )


def colour_bar(plot: Any, image: Any, label: str = "", names: Sequence[str] = ()) -> None:
    """A bar to the right of a plot. ``names`` are those of its classes, from the bottom."""
    plot.apply_aspect()
    box, width, (low, high) = plot.get_position(), plot.figure.get_figwidth(), image.get_clim()
    bar = plot.figure.add_axes((box.x1 + _GAP_INCHES / width, box.y0, _BAR_INCHES / width, box.height))
    ramp = image.cmap(np.linspace(0, 1, len(names) or 128)[:, None])
    bar.imshow(ramp, origin="lower", extent=(0, 1, low, high), aspect="auto", interpolation="nearest")
    bar.xaxis.set_visible(False)
    bar.tick_params(left=False, labelleft=False, right=True, labelright=True, labelsize=8.5, length=2, pad=2)
    if names:
        middles = low + (high - low) * (np.arange(len(names)) + 0.5) / len(names)
        bar.set_yticks(middles, [textwrap.fill(name.replace("_", " "), 9) for name in names])
    else:
        bar.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        bar.ticklabel_format(axis="y", useOffset=False)
    if label:
        bar.yaxis.set_label_position("right")
        bar.set_ylabel(label, size=9)


def draw_map(plot: Any, plan: Plan, inlines: Array, crosslines: Array, values: Array, **colours: Any) -> Any:
    """Values ``[inline, crossline]``, to scale and with north up where the survey has coordinates."""
    image = draw_grid(plot, crosslines, inlines, values, **colours)
    left, right, bottom, top = image.get_extent()
    (a, b), (c, d), (e, f) = plan.matrix
    image.set_transform(Affine2D.from_values(c, d, a, b, e, f) + plot.transData)
    frame_map(plot, plan, np.array(plan.place([bottom, bottom, top, top], [left, right, left, right])))
    return image


def map_shape(plan: Plan, inlines: Array, crosslines: Array) -> float:
    """A map's height over its width, within what a page can hold."""
    x, y = plan.place(inlines[[0, 0, -1, -1]], crosslines[[0, -1, 0, -1]])
    return float(np.clip(np.ptp(y) / max(np.ptp(x), 1e-9), 0.45, 1.15)) if plan.unit else 0.85


def frame_map(plot: Any, plan: Plan, points: Array) -> None:
    """Fit a map around points ``[2, point]``, with its coordinates and a scale bar."""
    low, high = points.min(axis=1), points.max(axis=1)
    if plan.unit:
        sides = np.maximum(high - low, 0.45 * (high - low).max() + 1e-9)
        low, high = (low + high - sides) / 2, (low + high + sides) / 2
        plot.set_aspect("equal")
        length, words = plan.scale_bar(sides[0])
        x, y = low + 0.04 * sides
        plot.plot([x, x + length], [y, y], color="white", linewidth=4.5)
        plot.plot([x, x + length], [y, y], color=INK, linewidth=2.5, solid_capstyle="butt")
        plot.annotate(words, (x, y), (0, 4), textcoords="offset points", size=8, bbox=TAG)
        plot.ticklabel_format(style="plain", useOffset=False)
        plot.tick_params(labelsize=8)
        plot.tick_params(axis="y", labelrotation=90)
        plot.yaxis.majorTicks[0].label1.set_verticalalignment("center")
    for axis, first, last in zip((plot.xaxis, plot.yaxis), low, high, strict=True):
        ticks = np.array(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]).tick_values(first, last))
        room = 0.08 * (last - first) * bool(plan.unit)
        axis.set_major_locator(FixedLocator(ticks[(ticks >= first + room) & (ticks <= last)].tolist()))
    plot.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel=plan.labels[0], ylabel=plan.labels[1])


def mark_wells(plot: Any, plan: Plan, wells: Places, *, named: bool = True) -> None:
    if wells:
        x, y = plan.place(*np.transpose(list(wells.values())))
        plot.plot(x, y, "o", color="white", markeredgecolor=INK, markersize=5)
        for name, place in zip(wells, zip(x, y, strict=True), strict=True) if named else ():
            plot.annotate(name, place, (4, 4), textcoords="offset points", size=8, bbox=TAG)


def _even(positions: Array) -> tuple[Array, float, float]:
    """Which of the positions fills each of a row of equal cells, and the ends of that row."""
    count = len(positions)
    if count == 1:
        return np.zeros(1, dtype=np.intp), positions[0] - 0.5, positions[0] + 0.5
    steps = np.diff(positions)
    cells = count if np.ptp(steps) < 1e-6 * abs(steps[0]) else 4 * count
    centres, half = (
        np.linspace(positions[0], positions[-1], cells),
        (positions[-1] - positions[0]) / (cells - 1) / 2,
    )
    taken = np.arange(count) if cells == count else np.rint(np.interp(centres, positions, np.arange(count)))
    return taken.astype(np.intp), positions[0] - half, positions[-1] + half
