"""The burial history as a table, and in the report."""

from functools import partial

from lithoscope import rockphysics as rp
from lithoscope.formats.spreadsheet import write_csv
from lithoscope.plots.rock_trends import burial_history, uplift_fit
from lithoscope.study.context import Study
from lithoscope.study.report import Chapter

_UNEXPLAINED = 3.0


def report_history(study: Study, history: rp.BurialHistory) -> Chapter:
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
    chapter = study.report.chapter("Burial history", 53)
    chapter.figure(
        partial(burial_history, history), "The sand from deposition to today, which the dot marks."
    )
    return chapter


def report_uplift(study: Study, chapter: Chapter, fit: rp.UpliftFit, hotter: rp.UpliftFit) -> None:
    (low, high), sand = fit.range, fit.sand
    study.report.results["burial"]["fit"] = {
        "uplift_m": sand.uplift,
        "resolved": fit.is_resolved,
        "uplift_p90_m": low,
        "uplift_p10_m": high,
        "uplift_if_hotter_m": hotter.sand.uplift,
        "cracks_per_km": sand.diagenesis.cracks_per_km,
        "misfit": fit.misfit,
    }
    words = (
        f"The wells' sand, {sand.burial[-1]:.0f} m below the sea floor, was uplifted by {sand.uplift:.0f} m "
        f"(P90 to P10: {low:.0f} to {high:.0f} m), or by {hotter.sand.uplift:.0f} m if the gradient is a tenth higher."
    )
    doubt = (
        "More heat, time or clean quartz can mimic uplift. Trust this figure only if the same keys give about none "
        "at a nearby well that was never uplifted."
    )
    if not fit.is_resolved:
        words = (
            f"The wells' sand, {sand.burial[-1]:.0f} m below the sea floor, cannot tell uplift from none. It was "
            f"probably uplifted by less than {high:.0f} m."
        )
        doubt = f"{words} Sorting and a little more heat explain it as well, so the history stays as given."
    study.report.summary.append(words)
    study.report.warn(doubt)
    chapter.text(words)
    chapter.figure(
        partial(uplift_fit, fit), "The best history at the wells, and their median sand with brine."
    )
    if fit.misfit > _UNEXPLAINED:
        study.report.warn(
            f"No uplift explains the wells' sand: the best history is {fit.misfit:.0f} standard errors off. Check the "
            "gradient, the coating, the grain size and the minerals in [burial]."
        )
