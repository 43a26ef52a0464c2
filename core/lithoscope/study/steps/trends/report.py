"""The depth trends as a table, and in the report."""

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.formats.spreadsheet import write_csv
from lithoscope.study.context import Study


def write_trends(study: Study, depth: Array, porosity: dict[str, Array], curves: dict[str, rp.Rock]) -> None:
    columns = {"depth_m": depth} | {f"{name}_porosity": values for name, values in porosity.items()}
    for name, rock in curves.items():
        columns |= {
            f"{name}_vp_m_s": rock.vp,
            f"{name}_vs_m_s": rock.vs,
            f"{name}_density_g_cm3": rock.density / 1e3,
        }
    study.write(
        "trends.csv", lambda path: write_csv(path, list(columns), zip(*columns.values(), strict=True))
    )


def summarise_trends(
    study: Study, crossings: dict[str, list[float]], odd: dict[str, list[rp.Anomaly]], fitted: bool
) -> None:
    turns = [
        f"{name.replace('_', ' ')} at {' and '.join(f'{depth:.0f}' for depth in depths)} m"
        for name, depths in crossings.items()
        if depths
    ]
    words = (
        f"The shale's AI is crossed by {', '.join(turns)}." if turns else "No sand's AI crosses the shale's."
    )
    words += (
        " Away from the logged depths that is an extrapolation." if fitted else " The trends are not fitted."
    )
    study.report.summary.append(words)
    if odd:
        study.report.summary.append(f"Intervals that depart from the trends: {sum(map(len, odd.values()))}.")
