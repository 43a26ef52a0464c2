"""Volumes with their ranges, and the prognosis of a well."""

from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from lithoscope.plots.style import ACCENT, INK, QUIET, TAG, Figure, Margins, facies_colours, new_figure
from lithoscope.prospects import Prognosis, Volumetrics

TITLES = {
    "gross_rock": "Gross rock",
    "net_rock": "Net rock",
    "pore": "Pore volume",
    "hydrocarbon_pore": "Hydrocarbon pore volume",
    "in_place": "In place at the surface",
}
_MOST_AREAS = 12
_BAR = "#56b4e9"


def volume_ranges(found: Volumetrics) -> Figure:
    """The net rock of each area, and the survey's tornado."""
    areas = [("Survey", found.survey)]
    areas += list(found.compartments.items()) if len(found.compartments) > 1 else []
    areas += [*found.polygons.items(), *((f"body {n}", volumes) for n, volumes in found.bodies.items())]
    areas, (key, whole), tornado = areas[:_MOST_AREAS], found.survey.last, found.survey.tornado
    margins = Margins(left=min(0.3 + 0.08 * max(len(name) for name, _ in areas), 3), top=0.1, across=1.9)
    figure, ((left, right),) = new_figure(1, 2, 1.0 + 0.3 * max(len(areas), len(tornado), 4), margins=margins)

    _bars(left, [(name, volumes.net_rock.p90, volumes.net_rock.p10) for name, volumes in areas])
    left.plot(
        [volumes.net_rock.p50 / 1e6 for _, volumes in areas], range(len(areas)), "|", color=INK, ms=14, mew=2
    )
    left.set_xlim(left=0)
    left.set_xlabel("Net rock, million m³")
    _bars(
        right, [("All together", whole.p90, whole.p10), *((s.capitalize(), *r) for s, r in tornado.items())]
    )
    right.patches[0].set_color(QUIET)
    right.axvline(whole.mean / 1e6, color=INK, linewidth=0.8)
    right.set_xlabel(f"{TITLES[key]}, million m³ (the line is the mean)")
    return figure


def _bars(plot: Any, rows: list[tuple[str, float, float]]) -> None:
    low, high = np.array([row[1:] for row in rows]).T / 1e6
    plot.use_sticky_edges = False
    plot.barh(range(len(rows)), high - low, 0.6, low, color=_BAR)
    plot.set_yticks(range(len(rows)), [row[0] for row in rows])
    plot.set_ylim(max(len(rows), 3) - 0.5, -0.5)


def prognosis_panels(found: Prognosis, cutoff: float = 10.0) -> Figure:
    """The likeliest facies and the probabilities down the hole, and the chance of each length of pay."""
    figure, ((column, chances, pay),) = new_figure(1, 3, 6.0, width_ratios=[0.7, 3, 3])
    md, colours = found.track.md, facies_colours(found.names)
    for each in found.intervals:
        column.axhspan(*each.md, color=colours[found.names.index(each.facies)], linewidth=0)
    column.set(xticks=[], ylabel="Measured depth (m)", ylim=(md[-1], md[0]))
    column.set_title("Likeliest", size=10)

    edges = np.cumsum(np.nan_to_num(found.probabilities), axis=1).T
    for name, colour, low, high in zip(found.names, colours, [0 * md, *edges], edges, strict=False):
        chances.fill_betweenx(md, low, high, color=colour, linewidth=0, label=name.replace("_", " "))
    for top in found.tops:
        shallow, middle, deep = top.md
        x, colour = (0.55, ACCENT) if top.name == "first pay" else (0.8, INK)
        chances.axhline(middle, color=colour, linewidth=0.8)
        chances.errorbar(x, middle, [[middle - shallow], [deep - middle]], color=colour, capsize=4)
        chances.text(x + 0.02, middle, top.name, size=8, va="bottom", bbox=TAG)
    chances.set(xlim=(0, 1), ylim=(md[-1], md[0]), yticklabels=[], xlabel="Probability")
    chances.set_title("Facies, and tops with their 80% ranges", size=10)
    figure.legend(loc="outside lower center", ncols=min(len(found.names), 6), fontsize=8, frameon=False)

    metres = np.linspace(0, max(np.percentile(found.pay_draws, 99.5), cutoff) * 1.1, 200)[1:]
    pay.plot(metres, [found.chance_of(each) for each in metres], color=INK)
    pay.plot(cutoff, found.chance_of(cutoff), "o", color=ACCENT)
    label = f"{found.chance_of(cutoff):.0%} for {cutoff:g} m"
    pay.annotate(label, (cutoff, found.chance_of(cutoff)), (6, 6), textcoords="offset points", size=9)
    pay.set(xlim=(0, metres[-1]), ylim=(0, 1.05), xlabel="Pay along the hole (m)")
    pay.set_title("Chance of exceeding", size=10)
    pay.yaxis.set_major_formatter(PercentFormatter(1))
    pay.grid(color=QUIET, alpha=0.3)
    return figure
