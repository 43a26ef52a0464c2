"""The standard figure of each kind of result, which its ``plot`` method draws."""

from collections.abc import Mapping
from functools import singledispatch
from typing import Any

import numpy as np

from lithoscope import inversion, modelling, prospects, statistics, ties
from lithoscope import rockphysics as rp
from lithoscope.data import Horizon, Logs, Volume, Wavelet, Well
from lithoscope.data.plan import Plan
from lithoscope.data.units import FIELD_UNITS
from lithoscope.errors import InputError
from lithoscope.inversion.fitting import well_curves
from lithoscope.operations.declaration import IMPEDANCE_TO_SI, IMPEDANCE_UNIT
from lithoscope.plots.inversion import inverted_logs
from lithoscope.plots.modelling import feasibility_panels, wedge_panels
from lithoscope.plots.prospects import prognosis_panels, volume_ranges
from lithoscope.plots.rock_models import diagnostics
from lithoscope.plots.rock_trends import burial_history
from lithoscope.plots.sections import Panel, maps, sections
from lithoscope.plots.style import INK, Figure, new_figure
from lithoscope.plots.template import template_crossplot
from lithoscope.plots.ties import tie_panels, wavelet_panels
from lithoscope.plots.validation import confusion_matrix, well_probabilities
from lithoscope.plots.well_logs import substituted_logs

_MOST_WELLS, _MOST_TRACKS, _MAP_SIDE = 8, 8, 150


@singledispatch
def plot(result: object, **options: Any) -> Figure:
    raise TypeError(f"A {type(result).__name__} has no standard figure.")


plot.register(ties.Calibration, wavelet_panels)
plot.register(rp.Template, template_crossplot)
plot.register(rp.Reservoir, diagnostics)
plot.register(rp.BurialHistory, burial_history)
plot.register(prospects.Volumetrics, volume_ranges)
plot.register(prospects.Prognosis, prognosis_panels)
plot.register(modelling.Wedge, wedge_panels)
plot.register(modelling.Feasibility, feasibility_panels)


@plot.register
def _volume(volume: Volume, **where: Any) -> Figure:
    return slices({volume.name: volume}, **where)


def slices(
    volumes: Mapping[str, Volume],
    names: Mapping[int, str] | None = None,
    *,
    inline: int | None = None,
    crossline: int | None = None,
    time: float | None = None,
) -> Figure:
    """Volumes of one survey on an inline, a crossline or at a time in seconds: by default the middle inline."""
    if sum(each is not None for each in (inline, crossline, time)) > 1:
        raise InputError("Give only one of inline, crossline and time.")
    first = next(iter(volumes.values()))
    geometry, axis = first.geometry, first.axis
    if time is not None:
        if not axis.start <= time <= axis.end:
            raise InputError(f"time must be in seconds, within {axis}.")
        inlines, crosslines = (n[:: -(-len(n) // _MAP_SIDE)] for n in (geometry.inlines, geometry.crosslines))
        rows, sample = geometry.rows(inlines[:, None], crosslines), round((time - axis.start) / axis.interval)
        values = {name: np.array([v.read(row)[:, sample] for row in rows]) for name, v in volumes.items()}
        figure, title = (
            maps(_panels(volumes, values, names), inlines, crosslines, {}, Plan.of(geometry)),
            f"{axis.times[sample] * 1e3:g} ms",
        )
    else:
        if crossline is not None:
            across, lines, title = "Inline", geometry.inlines, f"Crossline {crossline}"
            rows = geometry.rows(lines, crossline)
        else:
            inline = geometry.inlines[len(geometry.inlines) // 2] if inline is None else inline
            across, lines, title = "Crossline", geometry.crosslines, f"Inline {inline}"
            rows = geometry.rows(inline, lines)
        if (rows < 0).all():
            raise InputError(f"{title} is not in {first.name} ({geometry}).")
        values = {name: volume.read(rows) for name, volume in volumes.items()}
        figure = sections(
            _panels(volumes, values, names), lines, axis.times, np.empty((len(lines), 0)), (), across
        )
    figure.axes[0].text(
        0.01, 0.99, title, transform=figure.axes[0].transAxes, va="top", size=9, backgroundcolor="white"
    )
    return figure


def _panels(
    volumes: Mapping[str, Volume], values: Mapping[str, Any], names: Mapping[int, str] | None
) -> list[Panel]:
    panels = []
    for name, each in values.items():
        unit, colours = volumes[name].unit, "amplitude" if (each < 0).any() else "property"
        if unit == "kg/(m²·s)":
            each, unit = each / IMPEDANCE_TO_SI, IMPEDANCE_UNIT
        if name.startswith("probability_"):
            colours = "probability"
        panels.append(
            Panel(name, each, unit, "facies" if name == "facies" and names else colours, names or {})
        )
    return panels


@plot.register
def _horizon(horizon: Horizon) -> Figure:
    return maps(
        [Panel(horizon.name, horizon.times * 1e3, "ms", "property", {})],
        horizon.inlines,
        horizon.crosslines,
        {},
    )


@plot.register
def _logs(logs: Logs) -> Figure:
    recognised = [key for key in logs.curves if key.islower()]
    keys = (recognised or list(logs.curves))[:_MOST_TRACKS]
    figure, (tracks,) = new_figure(1, len(keys), 6, 1 + 1.3 * len(keys), sharey=True)
    for track, key in zip(tracks, keys, strict=True):
        unit, factor = FIELD_UNITS.get(logs.curves[key].unit, (logs.curves[key].unit, 1.0))
        track.plot(logs[key] * factor, logs.depth, color=INK, linewidth=0.6)
        track.set_xlabel(key.replace("_", " ") + (f" ({unit})" if unit else ""))
    tracks[0].set(ylabel="Measured depth (m)", ylim=(logs.depth[-1], logs.depth[0]))
    figure.suptitle(logs.name)
    return figure


@plot.register
def _well(well: Well) -> Figure:
    return _logs(well.logs)


@plot.register
def _wavelet(wavelet: Wavelet) -> Figure:
    figure, ((shape, spectrum),) = new_figure(1, 2, 3, 8)
    hertz = np.linspace(0, min(0.5 / wavelet.interval, 4 * wavelet.frequency), 200)
    shape.plot(wavelet.times * 1e3, wavelet.amplitudes, color=INK)
    spectrum.plot(hertz, np.abs(wavelet.spectrum(hertz)), color=INK)
    shape.set(xlabel="Time (ms)", ylabel="Amplitude")
    spectrum.set(xlabel="Frequency (Hz)", ylabel="Amplitude")
    return figure


@plot.register
def _what_if(result: rp.WhatIf) -> Figure:
    return substituted_logs({"changed": result})


@plot.register
def _ties(result: ties.Ties) -> Figure:
    return tie_panels([tie.traces for tie in result.wells[:_MOST_WELLS]], result.calibration)


@plot.register
def _tied(tied: ties.TiedWells) -> Figure:
    return _ties(tied.ties)


@plot.register
def _inversion(fitted: inversion.FittedInversion) -> Figure:
    sites, count = fitted.tied.sites[:_MOST_WELLS], len(fitted.tied.stacks.angles)
    return inverted_logs({s.name: (s.traces.axis.times, well_curves(fitted, s)[:, :count]) for s in sites})


@plot.register
def _facies(fitted: statistics.FittedFacies) -> Figure:
    wells = list(fitted.wells.items())[:_MOST_WELLS]
    shown = {n: (w.times[w.known], w.labels[w.known], w.probabilities[w.known]) for n, w in wells}
    return well_probabilities(shown, fitted.model.names)


@plot.register
def _scores(scores: statistics.Scores, names: tuple[str, ...] = ()) -> Figure:
    return confusion_matrix(scores.confusion, names or [str(k) for k in range(len(scores.confusion))])
