"""Follows a sandstone through its burial history."""

from functools import partial

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.formats.spreadsheet import write_csv
from lithoscope.plots.rock_trends import burial_history
from lithoscope.study.context import Study
from lithoscope.study.step import study_step
from lithoscope.study.steps.burial.settings import BurialSettings


@study_step("burial", BurialSettings, optional=True)
def burial(study: Study, settings: BurialSettings) -> None:
    ages, depths = zip(*settings.history, strict=True)
    try:
        laws = rp.Diagenesis(
            settings.initial_porosity,
            settings.stable_volume,
            onset=settings.onset_c,
            quartz=settings.quartz,
            grain_size=settings.grain_size_mm / 1e3,
            coating=settings.coating,
            cracks_per_km=settings.cracks_per_km,
        )
        history = rp.bury(ages, depths, settings.sand.dry_model("hertz_mindlin"), laws, settings.basin())
    except InputError as error:
        raise InputError(f"{study.path}, in [burial]: {error}") from None
    columns = {
        "age_myr": history.age,
        "burial_m": history.burial,
        "temperature_c": history.temperature,
        "porosity": history.porosity,
        "cement": history.cement,
        "crack_density": history.crack_density,
        "vp_m_s": history.rock.vp,
        "vs_m_s": history.rock.vs,
        "density_g_cm3": history.rock.density / 1e3,
    }
    study.write(
        "burial.csv", lambda path: write_csv(path, list(columns), zip(*columns.values(), strict=True))
    )
    today = study.report.results["burial"] = {name: values[-1] for name, values in columns.items()}
    study.report.summary.append(
        f"The sand ends with {today['porosity']:.1%} porosity and {today['cement']:.1%} quartz cement. With brine "
        f"its Vp is {today['vp_m_s']:.0f} m/s and its Vs {today['vs_m_s']:.0f} m/s."
    )
    study.report.chapter("Burial history", 53).figure(
        partial(burial_history, history), "The sand from deposition to today, which the dot marks."
    )
