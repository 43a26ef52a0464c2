"""Condition the Volve angle gather, and set its AVO and its inversion against the well's logs.

    python compare.py DATA_FOLDER OUTPUT_FOLDER

study.toml, beside this file, names the data and credits them.
"""

import sys
import tomllib
from pathlib import Path

import numpy as np

from lithoscope import avo, formats, modelling, ties
from lithoscope.data.filters import apply_filters
from lithoscope.plots.gathers import clip_level, draw_traces
from lithoscope.plots.style import ACCENT, INK, new_figure, png
from lithoscope.study import run_study
from lithoscope.study.inputs import load_well
from lithoscope.study.study_file import parse_study

ANGLES = np.arange(4, 35)


def compare(data, out, max_shift_ms):
    """Run the study, and give its figures and a plot."""
    document = tomllib.loads(Path(__file__).with_name("study.toml").read_text(encoding="utf-8"))
    document["output"], document["gathers"]["max_shift_ms"] = str(out), max_shift_ms
    study = parse_study(document, data / "study.toml")
    report = run_study(study).report
    (tie,), (inverted,) = report["tie"]["wells"].values(), report["inversion"]["wells"].values()

    source = study.sections["gathers"].open()
    axis, gather = source.axis, source.as_angles(ANGLES).read(np.arange(len(ANGLES)))
    logs = modelling.logs_in_time(load_well(study.settings.wells[0]), axis.interval / 4)
    logs = logs.shifted(tie["shift_ms"] / 1e3)
    window = (axis.times >= logs.axis.start) & (axis.times <= logs.axis.end) & np.isfinite(gather).all(axis=0)

    # As given: one wavelet for every angle, so that the well does not lend the gather its AVO.
    calibration = formats.read_model(out / "models/calibration.json", ties.Calibration)
    synthetic = modelling.synthetic(logs, ANGLES, calibration.wavelets[1], axis)
    given = [avo.fit_two_term(traces.T, ANGLES).terms[window].T for traces in (gather, synthetic)]
    full = modelling.synthetic(logs, ANGLES, calibration.wavelets[1], axis, full_wave=True)
    against_full = [given[0], avo.fit_two_term(full.T, ANGLES).terms[window].T]

    # As the study writes them: each stack is balanced by a wavelet from this same well.
    stacks = modelling.synthetic(logs, calibration.angles, calibration.wavelets, axis)
    filters = ties.balancing_filters(calibration, 48)
    shaped = [
        apply_filters(taps[None, None], stack[None])[0] for taps, stack in zip(filters, stacks, strict=True)
    ]
    written = [
        formats.open_volume(out / f"{name}.sgy").read([0])[0, window] for name in ("intercept", "gradient")
    ]
    balanced = [np.array(written), avo.fit_two_term(np.transpose(shaped), calibration.angles).terms[window].T]

    misfit = (
        np.nanmean(avo.fit_two_term(gather.T, ANGLES).noise[window] ** 2) ** 0.5 / gather[:, window].std()
    )
    figures = {
        "Misfit of two terms, of the gather's RMS": f"{misfit:.0%}",
        "Tie of each stack, held out": ", ".join(f"{value:.2f}" for value in tie["correlation"]),
    }
    for name, (seismic, well) in {
        "as given": given,
        "against the full wave": against_full,
        "balanced": balanced,
    }.items():
        for k, term in enumerate(("Intercept", "Gradient")):
            correlation, size = np.corrcoef(seismic[k], well[k])[0, 1], seismic[k].std() / well[k].std()
            figures[f"{term} {name}: correlation; size over the well's"] = f"{correlation:.2f}; {size:.1f}"
    for key, name in (("ai", "AI"), ("vpvs", "Vp/Vs")):
        errors = inverted[key]["error"], inverted[key]["low_frequency_error"]
        figures[f"{name} error: inverted; low-frequency model"] = "{:.1%}; {:.1%}".format(*errors)
    return figures, plot(axis.times[window], gather[:, window], synthetic[:, window], balanced)


def plot(times, gather, synthetic, terms):
    figure, (plots,) = new_figure(1, 4, 5, sharey=True)
    for each, title, traces in zip(plots, ("Gather", "Synthetic"), (gather, synthetic), strict=False):
        draw_traces(each, ANGLES, times, traces, clip_level(gather))
        each.set_xlabel(f"{title}: angle (°)")
    for each, name, seismic, well in zip(plots[2:], ("Intercept", "Gradient"), *terms, strict=True):
        each.plot(well, times * 1e3, color=INK, label="Well")
        each.plot(seismic, times * 1e3, color=ACCENT, label="Balanced stacks")
        each.set_xlabel(name)
    plots[0].set_ylabel("Two-way time (ms)")
    plots[-1].legend(fontsize=8)
    return figure


def main(data, out):
    raw, _ = compare(data, out / "as read", 0)
    trimmed, figure = compare(data, out / "trimmed", 8)
    (out / "volve-gather.png").write_bytes(png(figure))
    print("| | As read | With trim statics |\n|---|---|---|")
    for name in raw:
        print(f"| {name} | {raw[name]} | {trimmed[name]} |")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*(Path(word).resolve() for word in sys.argv[1:]))
