"""The template drawn over the logs and the inversion."""

from functools import partial

import numpy as np

from lithoscope import formats
from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Volume
from lithoscope.engine.alignment import Aligned
from lithoscope.errors import InputError
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.plots.template import template_crossplot
from lithoscope.study.context import Study
from lithoscope.study.given import source
from lithoscope.study.inputs import in_memory
from lithoscope.study.sampling import sample_rows, target_window
from lithoscope.study.steps.rock.report import chosen_fit
from lithoscope.study.steps.template.settings import TemplateSettings

_SAMPLED_SIDE = 40


def report_template(
    study: Study, settings: TemplateSettings, made: rp.Template, reservoir: rp.Reservoir, inverted: list[str]
) -> None:
    seismic, caption = None, ""
    if settings.ai or inverted:
        ai, vpvs, words = _given_samples(settings) if settings.ai else _own_samples(study, inverted)
        live = (ai > 0) & (vpvs > 1) & (ai != study.undefined)
        seismic = made.rock_at(ai[live] * IMPEDANCE_TO_SI, vpvs[live])
        caption = f" The inverted samples are those {words}."
    origin = (
        "fitted to the wells" if chosen_fit(reservoir) else "as the study file or its burial history gives it"
    )
    if reservoir.samples and not np.isfinite(reservoir.samples.rock.vs).any():
        caption += " The wells have no shear log to plot."
    chapter = study.report.chapter("Rock physics template", 50)
    chapter.figure(
        partial(template_crossplot, made, settings.axes, logs=reservoir.samples, seismic=seismic),
        f"{made.sand.frame.title} and the shale line, {origin}.{caption}",
    )
    shares = _class_shares(made, reservoir.samples, seismic)
    study.report.results["template"]["shares"] = shares
    if shares:
        chapter.text("The share of each kind of sample that falls in each class of the template.")
        chapter.table(
            ["Samples", *(f"{name} ({code})" for code, name in made.class_names.items()), "unclassified"],
            [[group, *(f"{share:.0%}" for share in each.values())] for group, each in shares.items()],
        )
    if inverted and settings.writes_volumes:
        chapter.text(
            "The template's volumes take each inverted sample for one rock. Seismic averages thin beds, so "
            "saturation is understated in them, and sand mixed with shale reads as a tighter sand. Cement and "
            "a trace of gas can both pass for pay."
        )


def _own_samples(study: Study, names: list[str]) -> tuple[Array, Array, str]:
    inlines, crosslines, rows = sample_rows(study, _SAMPLED_SIDE)
    window, words = target_window(study, inlines[:, None], crosslines)
    volumes = (
        source(study, name) if name in study.pipeline.sources else study.volume(name) for name in names
    )
    ai, vpvs = (volume.read(rows)[window] for volume in volumes)
    return ai, vpvs, words


def _given_samples(settings: TemplateSettings) -> tuple[Array, Array, str]:
    ai, vpvs = (
        in_memory(source, Volume) or formats.open_volume(source)
        for source in (settings.ai or "", settings.vpvs or "")
    )
    rows = np.unique(np.linspace(0, len(ai.geometry) - 1, _SAMPLED_SIDE**2).astype(np.intp))
    times = 1e3 * ai.axis.times
    first, last = settings.window_ms or (times[0], times[-1])
    window = (times >= first) & (times <= last)
    if not window.any():
        raise InputError(f"window_ms holds no sample of {settings.ai} ({ai.axis}).")
    traces = ai.read(rows), Aligned(vpvs, ai, lambda traces: traces).read(rows)
    return traces[0][:, window], traces[1][:, window], f"from {first:.0f} to {last:.0f} ms"


def _class_shares(
    made: rp.Template, logs: rp.RockSamples | None, seismic: rp.Rock | None
) -> dict[str, dict[str, float]]:
    """The share of each group of samples in each class."""
    groups = (
        {f"logs: {g}": logs.rock.select(logs.groups == g) for g in np.unique(logs.groups) if g}
        if logs
        else {}
    )
    lookup, shares = rp.TemplateLookup(made, 0.003), {}
    for group, rock in (groups | ({"inverted": seismic} if seismic else {})).items():
        reading = lookup.read(rock.ai, rock.vpvs)
        codes = np.nan_to_num(reading.code[np.isfinite(reading.distance)])
        if len(codes):
            names = made.class_names | {0: "unclassified"}
            shares[group] = {name: float(np.mean(codes == code)) for code, name in names.items()}
    return shares
