"""Rock physics templates over logs and seismic samples."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.patheffects import withStroke

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.plots.style import INK, WIDTH, Figure, facies_colours, new_figure

_MOST_POINTS = 6000
_DENSITY = LinearSegmentedColormap.from_list("density", ["#fdf3e3", "#f0b45c", "#c8501a"])
_HALO = [withStroke(linewidth=2.2, foreground="white")]


def template_crossplot(
    template: rp.Template,
    axes: tuple[str, str] = ("ai", "vpvs"),
    *,
    logs: rp.RockSamples | None = None,
    seismic: rp.Rock | None = None,
) -> Figure:
    """The template on two of ``rockphysics.ATTRIBUTES``: a panel over the logs, and one over seismic samples.

    Parameters
    ----------
    template : Template
        The template.
    axes : tuple[str, str]
        Two names in ``rockphysics.ATTRIBUTES``.
    logs : RockSamples, optional
        Log samples to draw on it.
    seismic : Rock, optional
        Inverted samples to draw under it, in SI.

    Returns
    -------
    Figure
        In field units.
    """
    titles = [title for title, data in (("Logs", logs), ("Inverted samples", seismic)) if data] or [""]
    figure, (plots,) = new_figure(
        1, len(titles), 5.4, WIDTH if len(titles) > 1 else 8, sharex=True, sharey=True
    )
    lines = rp.template_outlines(template, axes)

    def placed(rock: rp.Rock) -> Array:
        return np.array([template.attribute(axis, rock) for axis in axes])

    logs = logs and logs.thinned(_MOST_POINTS)
    limits = _limits(lines, [placed(rock) for rock in (logs and logs.rock, seismic) if rock])
    if logs:
        x, y = placed(logs.rock)
        scatter_groups(plots[0], x, y, logs.groups)
    if seismic and seismic.vp.size:
        x, y = placed(seismic)
        plots[-1].hexbin(
            x,
            y,
            gridsize=70,
            extent=limits.ravel(),
            cmap=_DENSITY,
            norm=PowerNorm(0.5),
            mincnt=1,
            linewidths=0.1,
        )
    for plot, title in zip(plots, titles, strict=True):
        plot.set(xlim=limits[0], ylim=limits[1], xlabel=_label(template, axes[0]))
        plot.set_title(title, size=10)
        draw_template(plot, template, lines)
    plots[0].set_ylabel(_label(template, axes[1]))
    return figure


def scatter_groups(plot: Any, x: Array, y: Array, groups: Array) -> None:
    """Samples coloured by name, the commonest underneath."""
    live = np.isfinite(x + y) & (groups != "")
    names, counts = np.unique(groups[live], return_counts=True)
    colours = facies_colours(list(names))
    for k in np.argsort(-counts):
        chosen = live & (groups == names[k])
        label = names[k].replace("_", " ").strip()
        plot.scatter(x[chosen], y[chosen], s=7, color=colours[k], alpha=0.6, linewidths=0, label=label)
    if len(names):
        plot.legend(frameon=False, markerscale=2.5, fontsize=8, handletextpad=0.1)


def draw_template(plot: Any, template: rp.Template, lines: Sequence[rp.Outline]) -> None:
    """The lines and their labels, on axes whose limits are set."""
    colours = facies_colours(list(template.class_names.values()))
    labels = _Labels(plot)
    edges = (template.saturation[0], template.saturation[-1])
    for line in lines:
        if line.kind == "class":
            colour = colours[int(line.value) - 1]
            plot.fill(line.x, line.y, facecolor=(colour, 0.15), edgecolor=colour, linewidth=1.3)
        else:
            bold = line.kind == "trend" or (line.kind == "saturation" and line.value in edges)
            style = "--" if line.kind == "trend" else "-"
            plot.plot(line.x, line.y, style, color=INK, linewidth=1.3 if bold else 0.55)

    def of(kind: str) -> list[rp.Outline]:
        return [line for line in lines if line.kind == kind]

    for line, trend in zip(of("trend"), template.trends, strict=True):
        for end, porosity in zip((-1, 0), trend.porosity[::-1], strict=True):
            labels.beyond(line, end, f"{line.label}, φ {porosity:.0%}")
    for line in [of("saturation")[-1], *of("saturation")[:-1]]:
        labels.beyond(line, -1, f"Sw {line.label}")
    outward = labels.normal(of("saturation")[0], of("saturation")[-1])
    for line in of("porosity"):
        labels.put(f"φ {line.label}", line.x[0], line.y[0], outward)
    for line in {line.label: line for line in of("class")}.values():
        top = np.argmax(line.y)
        labels.put(
            line.label.replace("_", " "), line.x[top], line.y[top], np.array([0.0, 1.0]), weight="bold"
        )


class _Labels:
    """Puts labels next to points, and leaves out one that would cover another."""

    def __init__(self, plot: Any) -> None:
        self.plot = plot
        self.taken: list[tuple[Array, Array]] = []

    def beyond(self, line: rp.Outline, end: int, text: str) -> None:
        points = self._on_page(line)
        self.put(text, line.x[end], line.y[end], points[end] - points[len(points) // 2])

    def normal(self, line: rp.Outline, other: rp.Outline) -> Array:
        """The heading at right angles to a line, away from another."""
        points = self._on_page(line)
        heading = (points[-1] - points[0])[::-1] * [1, -1]
        return heading if heading @ (points - self._on_page(other)).mean(axis=0) > 0 else -heading

    def _on_page(self, line: rp.Outline) -> Array:
        return self.plot.transLimits.transform(np.column_stack([line.x, line.y]))

    def put(self, text: str, x: float, y: float, heading: Array, **style: Any) -> None:
        half = np.array([0.0072 * len(text), 0.014])
        centre = self.plot.transLimits.transform([x, y]) + heading / (
            np.abs(heading / (half + np.array([0.008, 0.02]))).max() + 1e-12
        )
        centre = np.clip(centre, half, 1 - half)
        if not any(np.all(np.abs(centre - other) < half + size) for other, size in self.taken):
            self.taken.append((centre, half))
            self.plot.text(
                *centre, text, transform=self.plot.transAxes, ha="center", va="center",
                size=8, color=INK, path_effects=_HALO, **style,
            )  # fmt: skip


def _limits(lines: Sequence[rp.Outline], clouds: Sequence[Array]) -> Array:
    """``[axis, 2]``, around the template and all but the wildest samples."""
    points = [np.array([line.x, line.y]) for line in lines]
    live = [cloud[:, np.isfinite(cloud).all(axis=0)] for cloud in clouds]
    points += [np.percentile(cloud, [0.3, 99.7], axis=1).T for cloud in live if cloud.size]
    low, high = np.hstack(points).min(axis=1), np.hstack(points).max(axis=1)
    return np.column_stack([low - [0.15, 0.1] * (high - low), high + 0.08 * (high - low)])


def _label(template: rp.Template, axis: str) -> str:
    label = rp.ATTRIBUTES[axis].label
    return label.replace("EI", f"EI at {template.angle:g}°") if axis == "ei" else label
