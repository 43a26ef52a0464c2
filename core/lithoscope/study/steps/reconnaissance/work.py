"""Lists and maps the AVO anomalies of the stacks. It needs no well."""

from functools import partial
from typing import Any

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array
from lithoscope.data import Geometry
from lithoscope.data.traces import without_mutes
from lithoscope.errors import InputError
from lithoscope.formats.spreadsheet import write_csv
from lithoscope.plots.avo import horizon_map
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.sampling import sample_rows, target_window
from lithoscope.study.step import study_step
from lithoscope.study.steps.avo.work import AvoFit
from lithoscope.study.steps.reconnaissance.settings import ReconnaissanceSettings

_MOST_SAMPLES, _LISTED = 12_000_000, 10
_BACKGROUND_WINDOW = 0.5
_COLUMNS = {
    "number": "Anomaly",
    "inline": "Inline",
    "crossline": "Crossline",
    "time_ms": "Time (ms)",
    "traces": "Traces",
    "strength": "Deviations",
    "intercept": "Intercept",
    "gradient": "Gradient",
    "avo_class": "Class",
    "event_type": "Event",
}
_CHECKS = (
    "Polarity and phase: the sea floor must be a clean peak. With the wrong polarity these are the bases of "
    "anomalies, or hard streaks.",
    "Processing: automatic gain control, f-k demultiple and balancing by offset all make false AVO.",
    "Structure: pay dims down dip along one contour, and may have a flat spot where Vp/Vs rises.",
    "Tuning: a bed near a quarter wavelength thick is up to half as bright again, whatever its fluid.",
    "Look-alikes: residual gas, clean porous brine sand, coal, source rock, and the bases of carbonates and "
    "volcanics all leave the background trend. A class is not a fluid.",
)


@study_step(
    "reconnaissance",
    ReconnaissanceSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Sites, AvoFit),
    optional=True,
)
def reconnaissance(study: Study, settings: ReconnaissanceSettings) -> None:
    fitted = study.get(AvoFit)
    if fitted is None:
        raise InputError(f"{study.path}: [reconnaissance] needs stacks at two angles or more, or gathers.")
    study.afterwards(lambda: _search(study, settings, fitted))


def _search(study: Study, settings: ReconnaissanceSettings, fitted: AvoFit) -> None:
    geometry, budget = study.like.geometry, _MOST_SAMPLES // study.like.axis.count
    narrow = min(len(geometry.inlines), len(geometry.crosslines))
    inlines, crosslines, rows = sample_rows(study, max(int(budget**0.5), budget // narrow))
    window, words = target_window(study, inlines[:, None], crosslines)
    factor = np.where(window, _read(study, "fluid_factor", rows), np.nan)
    share = (rows >= 0).sum() / len(geometry)
    step = round(_BACKGROUND_WINDOW / study.like.axis.interval)
    found = avo.find_anomalies(factor, settings.deviations, settings.fewest_traces, step)
    table = [
        {"number": number, "traces": round(anomaly.troughs.shape[1] / share)}
        | _describe(study, anomaly, rows, fitted)
        for number, anomaly in enumerate(found, 1)
    ]
    cells = [[row[key] for key in _COLUMNS] for row in table]
    write_csv(study.written.destination.file("anomalies.csv"), list(_COLUMNS), cells)
    study.report.results["reconnaissance"] = {"anomalies": table[:_LISTED], "count": len(table)}
    summary = f"AVO anomalies {words}: {len(table) or 'none'}."
    if table:
        largest = (
            " The largest is of class {avo_class}, at inline {inline}, crossline {crossline}, {time_ms:g} ms."
        )
        summary += largest.format(**table[0])
    study.report.summary.append(summary)

    chapter = study.report.chapter("AVO anomalies", 5)
    chapter.text(
        f"Where the fluid factor is {settings.deviations:g} standard deviations or more below the background, {words}. "
        + (f"An even {share:.0%} of the traces was searched. " if share < 1 else "")
        + "Without a well these are leads to check, and do not prove the fluid."
    )
    if table:
        chapter.table(list(_COLUMNS.values()), cells[:_LISTED])
    grid = Geometry.grid(inlines, crosslines)
    marks = {str(row["number"]): (row["inline"], row["crossline"]) for row in table[:_LISTED]}
    chapter.figure(
        partial(
            horizon_map,
            study.like.geometry.with_traces(grid.inline, grid.crossline),
            -np.fmin.reduce(factor, axis=-1).ravel(),
            "Deepest trough of the fluid factor",
            marks=marks,
        ),
        f"The fluid factor {words}, with the strongest point of each listed anomaly.",
    )
    chapter.table(["Before you believe one, check"], [[check] for check in _CHECKS])


def _read(study: Study, name: str, rows: Array) -> Array:
    traces = study.volume(name).read(rows.ravel())
    return without_mutes(np.where(traces == study.undefined, 0, traces)).reshape(*rows.shape, -1)


def _describe(study: Study, anomaly: avo.Anomaly, rows: Array, fitted: AvoFit) -> dict[str, Any]:
    """Where an anomaly is strongest, and the median intercept and gradient of its stronger traces."""
    i, j, k = anomaly.troughs[:, : min(50, -(-anomaly.troughs.shape[1] // 2))]
    r0, g = (
        float(np.median(study.volume(n).read(rows[i, j])[np.arange(len(k)), k]))
        for n in ("intercept", "gradient")
    )
    geometry, peak = study.like.geometry, rows[i[0], j[0]]
    return {
        "inline": int(geometry.inline[peak]),
        "crossline": int(geometry.crossline[peak]),
        "time_ms": round(float(study.like.axis.times[k[0]]) * 1e3, 2),
        "strength": round(anomaly.strength, 1),
        "intercept": float(f"{r0:.3g}"),
        "gradient": float(f"{g:.3g}"),
        "avo_class": avo.CLASSES[int(avo.avo_class(r0, g, fitted.threshold))],
        "event_type": avo.EVENTS[int(avo.event_type(r0, g, fitted.background.vp_vs, fitted.threshold))],
    }
