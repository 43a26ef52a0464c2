"""Rock against depth, and through geological time."""

from collections.abc import Mapping, Sequence

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.plots.style import ACCENT, INK, Figure, facies_colours, new_figure

_TRACKS = ("vp", "ai", "vpvs")
_DARKER = {"shale": INK, "brine_sand": "#0072b2", "sand": "#0072b2"}


def depth_trends(
    depth: Array,
    porosity: Mapping[str, Array],
    curves: Mapping[str, rp.Rock],
    logs: rp.RockSamples | None = None,
    anomalies: Sequence[rp.Anomaly] = (),
) -> Figure:
    """Trends by name over log samples, with the depths at which each crosses the one named ``shale`` in AI."""
    figure, (plots,) = new_figure(1, 4, 6.2, sharey=True)

    def tracks(rock: rp.Rock) -> list[Array]:
        return [rp.ATTRIBUTES[name].formula(rock, rock, 0.0) for name in _TRACKS]

    if logs:
        logs = logs.thinned(5000)
        colours = np.where(logs.lithology == "shale", "#bbbbbb", "#e6b450")
        for plot, values in zip(plots, [logs.porosity, *tracks(logs.rock)], strict=True):
            plot.scatter(values, logs.depth, s=3, c=colours, linewidths=0)
        for label, colour in (("logged shale", "#bbbbbb"), ("other logged rock", "#e6b450")):
            plots[2].scatter([], [], s=12, color=colour, label=label)
    for name, values in porosity.items():
        plots[0].plot(values, depth, color=_DARKER.get(name, ACCENT))
    for (name, rock), usual in zip(curves.items(), facies_colours(list(curves)), strict=True):
        colour = _DARKER.get(name, usual)
        for plot, values in zip(plots[1:], tracks(rock), strict=True):
            plot.plot(values, depth, color=colour, label=name.replace("_", " "))
        turns = rp.crossovers(depth, rock.ai, curves["shale"].ai) if "shale" in curves else []
        plots[2].plot(
            np.interp(turns, depth, rock.ai / 1e3), turns, "o", color=colour, markeredgecolor="white"
        )
    for anomaly in anomalies:
        plots[1].axhspan(anomaly.top, anomaly.base, color="#cc79a7", alpha=0.35, linewidth=0, zorder=0)
    for plot, label in zip(
        plots, ["Porosity", *(rp.ATTRIBUTES[name].label for name in _TRACKS)], strict=True
    ):
        plot.set_xlabel(label)
    plots[0].set(ylim=(depth[-1], depth[0]), ylabel="Depth below sea level, m")
    plots[3].set_xlim(1.3, 3.6)
    figure.legend(
        *plots[2].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False, fontsize=8
    )
    return figure


def burial_history(history: rp.BurialHistory) -> Figure:
    figure, (plots,) = new_figure(1, 3, 4.4, sharey=True)
    panels = (
        ("Age, Myr", {"": history.age}),
        ("Fraction of the bulk volume", {"porosity": history.porosity, "quartz cement": history.cement}),
        ("Velocity with brine, m/s", {"Vp": history.rock.vp, "Vs": history.rock.vs}),
    )
    for plot, (label, curves) in zip(plots, panels, strict=True):
        for (name, values), colour in zip(curves.items(), (INK, ACCENT), strict=False):
            plot.plot(values, history.burial, color=colour, marker="o", markevery=[-1], label=name)
        plot.set_xlabel(label)
        if len(curves) > 1:
            plot.legend(frameon=False, fontsize=8)
    plots[0].invert_xaxis()
    plots[0].invert_yaxis()
    plots[0].set_ylabel("Depth below the sea floor, m")
    return figure


def uplift_fit(fit: rp.UpliftFit) -> Figure:
    figure, ((chance, pores, speed),) = new_figure(1, 3, 4.0)
    chance.fill_between(
        fit.uplifts, fit.probability / fit.probability.max(), color=INK, alpha=0.6, linewidth=0
    )
    chance.set(xlabel="Uplift, m", ylabel="Relative probability", ylim=(0, 1.05))
    history = fit.sand.history
    curves = ((pores, history.porosity), (speed, history.rock.vp), (speed, history.rock.vs))
    for (plot, values), logged in zip(curves, fit.logged, strict=True):
        plot.plot(values, history.burial, color=INK, label="History")
        plot.plot(logged, history.burial[-1], "o", color=ACCENT, label="Wells")
    for plot, label in ((pores, "Porosity"), (speed, "Vs and Vp with brine, m/s")):
        plot.set(xlabel=label, ylabel="Depth below the sea floor, m")
        plot.invert_yaxis()
    pores.legend(frameon=False, fontsize=8)
    return figure
