"""Logs before and after their preparation, or a substitution."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array, runs
from lithoscope.data import Logs
from lithoscope.plots.style import ACCENT, INK, REMOVED, Figure, Margins, facies_colours, new_figure

_PREPARED = {
    "clay": ("Clay", 1.0),
    "porosity": ("Porosity", 1.0),
    "vp": ("Vp, m/s", 1.0),
    "vs": ("Vs, m/s", 1.0),
    "density": ("Density, g/cm³", 1e-3),
}
_CHECKED = {"caliper": ("Caliper, mm", 1e3)} | {role: _PREPARED[role] for role in ("vp", "vs", "density")}
_SUBSTITUTED = ("vp", "vs", "density", "ai", "vpvs")
_MARGINS = Margins(top=0.1, bottom=0.8, across=0.2)


def prepared_logs(logged: Logs, prepared: rp.PreparedLogs) -> Figure:
    """Each log as it was and as it is, and a track of what was edited where."""
    logs = prepared.logs
    roles = [role for role in _PREPARED if role in logs.curves]
    figure, (plots,) = new_figure(1, len(roles) + 1, 6.2, margins=_MARGINS, sharey=True)
    for plot, role in zip(plots, roles, strict=False):
        label, scale = _PREPARED[role]
        if role in logged.curves:
            plot.plot(scale * logged[role], logged.depth, color=REMOVED, linewidth=0.6, label="as logged")
        plot.plot(scale * logs[role], logs.depth, color=INK, linewidth=0.6, label="prepared")
        plot.set_xlabel(label)
    _mark(plots[-1], logs.depth, {edit: prepared.edits[edit] for edit in prepared.counts})
    return _finished(figure, plots, _span(logs.depth[np.isfinite(logged["vp"])]), plots[roles.index("vp")])


def checked_logs(logged: Logs, checked: Logs, findings: Mapping[str, Array]) -> Figure:
    """The caliper and the elastic logs, with what the checks removed in colour, and a track of the reasons."""
    roles = [role for role in _CHECKED if role in logged.curves]
    widths = [1.0] * len(roles) + [max(0.8, 0.25 * len(findings))]
    figure, (plots,) = new_figure(1, len(roles) + 1, 4.6, margins=_MARGINS, sharey=True, width_ratios=widths)
    for plot, role in zip(plots, roles, strict=False):
        label, scale = _CHECKED[role]
        plot.plot(scale * logged[role], logged.depth, color=REMOVED, linewidth=0.6, label="removed")
        plot.plot(scale * checked[role], checked.depth, color=INK, linewidth=0.6, label="kept")
        plot.set_xlabel(label)
    _mark(plots[-1], logged.depth, findings)
    known = np.isfinite([logged[role] for role in roles]).any(axis=0)
    return _finished(figure, plots, _span(logged.depth[known] if known.any() else logged.depth), plots[0])


def substituted_logs(
    cases: Mapping[str, rp.WhatIf], limits: Mapping[str, Mapping[str, rp.Rock]] | None = None
) -> Figure:
    """One well in each case. ``limits`` may hold a case's ``uniform`` and ``patchy`` rock, to shade between.

    Parameters
    ----------
    cases : Mapping[str, WhatIf]
        Substitutions of one well, by name.
    limits : Mapping[str, Mapping[str, Rock]], optional
        By case.

    Returns
    -------
    Figure
        In field units.
    """
    figure, (plots,) = new_figure(1, len(_SUBSTITUTED) + 1, 6.2, sharey=True)
    first = next(iter(cases.values()))
    flags: Any = np.array([result.flag for result in cases.values()])
    marks = {"substituted": (flags == 0).any(axis=0), "impossible": (flags > 2).any(axis=0)}
    depth, touched = first.depth, marks["substituted"] | marks["impossible"]
    shown = _span(depth[touched] if touched.any() else depth)
    for plot, name in zip(plots, _SUBSTITUTED, strict=False):

        def values(rock: rp.Rock, name: str = name) -> Array:
            visible = rock.where((depth <= shown[0]) & (depth >= shown[1]))
            return rp.ATTRIBUTES[name].formula(visible, visible, 0)

        for (case, result), colour in zip(cases.items(), facies_colours(["shale", *cases])[1:], strict=True):
            plot.plot(
                values(result.after.where(result.flag == 0)), depth, color=colour, linewidth=0.8, label=case
            )
            if band := [values(rock) for rock in (limits or {}).get(case, {}).values()]:
                plot.fill_betweenx(depth, *band, color=colour, alpha=0.25, linewidth=0)
        plot.plot(values(first.before), depth, color=INK, linewidth=0.6, label="as logged")
        plot.set_xlabel(rp.ATTRIBUTES[name].label)
    _mark(plots[-1], depth, marks)
    return _finished(figure, plots, shown, plots[0])


def _span(depth: Array) -> tuple[float, float]:
    """The base and the top to show."""
    margin = 0.04 * np.ptp(depth) + 2
    return depth.max() + margin, depth.min() - margin


def _mark(plot: Any, depth: Array, marks: Mapping[str, Array]) -> None:
    for column, mask in enumerate(marks.values()):
        ends = np.array([(depth[run][0], depth[run][-1]) for run in runs(mask)]).reshape(-1, 2)
        plot.vlines(np.full(len(ends), column), *ends.T, color=ACCENT, linewidth=5)
        plot.hlines(ends[:, 0], column - 0.12, column + 0.12, color=ACCENT, linewidth=0.6)
        plot.text(column - 0.16, 0.99, list(marks)[column], transform=plot.get_xaxis_transform(), rotation=90,
                  ha="right", va="top", size=8)  # fmt: skip
    plot.set(xlim=(-0.7, max(len(marks), 1) - 0.6), xticks=[], xlabel="Flags")


def _finished(figure: Figure, plots: Any, span: tuple[float, float], with_legend: Any) -> Figure:
    plots[0].set(ylim=span, ylabel="Measured depth (m)")
    for plot in plots[:-1]:
        plot.locator_params(axis="x", nbins=3)
    for plot in plots[1:]:
        plot.yaxis.set_visible(False)
    handles, labels = with_legend.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=6, frameon=False, fontsize=8)
    return figure
