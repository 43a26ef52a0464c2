"""How well facies were predicted."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.patches import Patch

from lithoscope.arrays import Array
from lithoscope.plots.style import INK, QUIET, WIDTH, Figure, Margins, facies_colours, new_figure
from lithoscope.statistics import FaciesModel, Scores

_FEWEST_IN_BIN = 3


def confusion_matrix(counts: Array, names: Sequence[str]) -> Figure:
    """Counts ``[true, predicted]``, as shares of each true facies and of each predicted one."""
    names = [name.replace("_", " ") for name in names]
    room = min(0.15 + 0.075 * max(map(len, names)), 2.0)
    figure, (axes,) = new_figure(
        1, 2, 4.2, margins=Margins(left=room + 0.3, bottom=0.45 + 0.4 * room, across=room + 0.4)
    )
    titles = ("Of each true facies (rows add to 100%)", "Of each prediction (columns add to 100%)")
    for plot, axis, title in zip(axes, (1, 0), titles, strict=True):
        shares = counts / np.maximum(counts.sum(axis=axis, keepdims=True), 1)
        plot.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
        for (row, column), share in np.ndenumerate(shares):
            colour = "white" if share > 0.6 else INK
            plot.text(
                column,
                row,
                f"{share:.0%}\n({counts[row, column]})",
                ha="center",
                va="center",
                color=colour,
                size=9,
            )
        plot.set_xticks(range(len(names)), names, rotation=20, ha="right")
        plot.set_yticks(range(len(names)), names)
        plot.set(xlabel="Predicted", ylabel="True")
        plot.set_title(title, size=10)
    return figure


def well_probabilities(wells: Mapping[str, tuple[Array, Array, Array]], names: Sequence[str]) -> Figure:
    """Each well's times, facies numbers and probabilities ``[sample, facies]``: the truth beside the forecast."""
    margins = Margins(bottom=0.65 + 0.22 * -(-len(names) // 5), across=0.2)
    figure, (axes,) = new_figure(1, len(wells), 5.0, min(WIDTH, 3 + 2.2 * len(wells)), margins, sharey=True)
    colours = facies_colours(names)
    for plot, (name, (times, labels, chances)) in zip(axes, wells.items(), strict=True):
        step = np.diff(times).min() if len(times) > 1 else 0.004
        rows = np.rint((times - times[0]) / step).astype(int)
        edges = 1e3 * (times[0] + step * (np.arange(rows[-1] + 2) - 0.5))
        for shares, left, width in ((np.eye(len(names))[labels], -0.3, 0.25), (chances, 0.0, 1.0)):
            bounds = np.full((rows[-1] + 1, len(names) + 1), left)
            bounds[rows, 1:] += width * shares.cumsum(axis=1)
            for k, colour in enumerate(colours):
                sides = (bounds[:, each].repeat(2) for each in (k, k + 1))
                plot.fill_betweenx(edges.repeat(2)[1:-1], *sides, color=colour, linewidth=0)
        plot.yaxis.set_visible(plot is axes[0])
        plot.set_xticks([-0.175, 0.5, 1], ["log", "0.5", "1"])
        plot.set(xlim=(-0.3, 1), xlabel="Probability")
        plot.set_title(name, size=10)
    axes[0].set_ylabel("Two-way time (ms)")
    axes[0].invert_yaxis()
    figure.legend(
        [Patch(color=c) for c in colours],
        [name.replace("_", " ") for name in names],
        loc="outside lower center",
        ncols=min(len(names), 5),
        fontsize=9,
        frameon=False,
    )
    return figure


def crossplot_and_reliability(points: Array, labels: Array, model: FaciesModel, scores: Scores) -> Figure:
    """AI in SI and Vp/Vs ``[sample, 2]`` with each facies' ellipses, and a reliability diagram."""
    figure, ((left, right),) = new_figure(1, 2, 4.4, margins=Margins(top=0.1, across=0.8))
    turn = np.linspace(0, 2 * np.pi, 80)
    gaussians, circle = model.classifier.gaussians, np.array([np.cos(turn), np.sin(turn)])
    right.plot([0, 1], [0, 1], color=QUIET, linewidth=1, linestyle="--")
    for k, (name, colour) in enumerate(zip(model.names, facies_colours(model.names), strict=True)):
        left.scatter(points[labels == k, 0] / 1e3, points[labels == k, 1], s=9, color=colour, linewidths=0)
        for radius in (1, 2):
            ai, vpvs = np.exp(
                gaussians.means[k, :, None] + radius * np.linalg.cholesky(gaussians.covariances[k]) @ circle
            )
            left.plot(ai / 1e3, vpvs, color=colour, linewidth=1.6 / radius)
        bins = scores.by_facies[k]
        enough = bins.counts >= _FEWEST_IN_BIN
        right.scatter(
            bins.stated[enough],
            bins.observed[enough],
            s=6 + 12 * np.sqrt(bins.counts[enough]),
            color=colour,
            alpha=0.8,
            linewidths=0,
            label=name.replace("_", " "),
        )
    pooled = np.nansum(
        [[b.counts * b.stated, b.counts * b.observed, b.counts] for b in scores.by_facies], axis=0
    )
    pooled = pooled[:, pooled[2] >= _FEWEST_IN_BIN]
    right.plot(*(pooled[:2] / pooled[2]), color=INK, linewidth=1.4, label="all facies")
    left.set(xlabel="AI, (m/s)·(g/cm³)", ylabel="Vp/Vs")
    right.set(
        xlabel="Predicted probability", ylabel="Observed frequency", xlim=(-0.04, 1.04), ylim=(-0.04, 1.04)
    )
    right.legend(fontsize=8, frameon=False, markerscale=0.6, loc="upper left")
    return figure
