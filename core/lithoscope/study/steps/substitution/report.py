"""What each substitution changed, and what to doubt in it."""

from typing import Any

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.rockphysics.substitution import CAUSES
from lithoscope.study.context import Study

_TIGHT = 0.08


def change_record(result: rp.WhatIf) -> dict[str, Any]:
    """Counts by cause, and the mean relative change of the substituted samples."""
    done = result.flag == 0
    before, after = result.before.select(done), result.after.select(done)
    names = ("vp", "vs", "density", "ai", "vpvs") if done.any() else ()
    change = {name: float(np.mean(getattr(after, name) / getattr(before, name)) - 1) for name in names}
    return {"counts": result.counts, "change": change}


def report_case(study: Study, subject: str, samples: rp.RockSamples, result: rp.WhatIf) -> None:
    done, change = result.flag == 0, change_record(result)["change"]
    if change:
        study.report.summary.append(
            f"{subject}: {done.sum():,} samples change by {change['ai']:+.1%} in AI and "
            f"{change['vpvs']:+.1%} in Vp/Vs, on average."
        )
    elif np.isnan(samples.rock.vs).all():
        raise InputError(
            f"{subject}: substitution needs Vs. Predict it first, with a [logs] table or lithoscope rock prepare."
        )
    else:
        study.report.warn(
            f"{subject}: nothing was substituted. Check the interval, and what is taken for sand."
        )
    if faults := [f"{cause}, {n:,}" for cause, n in result.counts.items() if cause not in CAUSES[:3]]:
        study.report.warn(
            f"{subject}: impossible samples are undefined ({'; '.join(faults)}).",
            advice="Check the porosity and the minerals there.",
        )
    if odd := np.count_nonzero(done & (result.after.poisson < 0)):
        study.report.warn(
            f"{subject}: {odd:,} samples get a negative Poisson's ratio. Doubt their Vs, or the fluid in place."
        )
    if done.any() and np.median(result.porosity[done]) < _TIGHT:
        study.report.warn(
            f"{subject}: in rock this tight the result is very sensitive to the mineral's modulus.",
            advice="Give the mineral in [rock].",
        )
