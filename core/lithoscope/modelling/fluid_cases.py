"""The usual fluid cases of a feasibility study, and what its result says in brief."""

from itertools import combinations
from typing import Any

import numpy as np

from lithoscope.avo.attributes import CLASSES, avo_class
from lithoscope.data.logs import Curve, Logs
from lithoscope.data.wavelet import Wavelet
from lithoscope.modelling.separability import Feasibility
from lithoscope.modelling.tuning import tuning_curve
from lithoscope.rockphysics.fluids import Fluid
from lithoscope.rockphysics.model import Mixing
from lithoscope.rockphysics.samples import RockSamples
from lithoscope.rockphysics.substitution import Scenario

_VERDICTS = ((0.1, "can be told apart"), (0.25, "marginal"), (1.0, "cannot be told apart"))


def with_saturation(logs: Logs, top: float, base: float, saturation: float, shale_cutoff: float) -> Logs:
    """Logs with this water saturation in the sand between two measured depths, and brine elsewhere."""
    inside = (logs.depth >= top) & (logs.depth <= base)
    sand = RockSamples.from_logs(logs, shale_cutoff=shale_cutoff).lithology == "sand"
    return logs.with_curves(saturation=Curve(np.where(inside & sand, saturation, 1.0)))


def fluid_scenarios(
    oil: Fluid, gas: Fluid, pay_saturation: float, residual_gas: float, mixing: Mixing, **shared: Any
) -> dict[str, Scenario]:
    """Brine, oil, gas and residual gas. ``shared`` are the further fields of each ``Scenario``."""
    fills = {
        "brine": (1.0, oil),
        "oil": (pay_saturation, oil),
        "gas": (pay_saturation, gas),
        "residual gas": (1 - residual_gas, gas),
    }
    return {name: Scenario(water, fluid, mixing, **shared) for name, (water, fluid) in fills.items()}


def feasibility_summary(result: Feasibility, wavelet: Wavelet) -> dict[str, Any]:
    """Each case, and how well each pair can be told apart, in the units that the keys name."""
    cases = {}
    for name, case in result.cases.items():
        intercept, gradient = map(float, result.terms(name)[0])
        cases[name] = {
            "ai": float(case.sand.ai) / 1e3,
            "vpvs": float(case.sand.vpvs),
            "intercept": intercept,
            "gradient": gradient,
            "avo_class": CLASSES[int(avo_class(intercept, gradient))],
            "amplitudes": case.amplitudes.tolist(),
            "flat_spot": case.contact.tolist(),
        }
    pairs = [
        {
            "fluids": list(pair),
            "error_from_noise": result.error(*pair, rock_varies=False),
            "error": result.error(*pair),
            "verdict": next(words for most, words in _VERDICTS if result.error(*pair) < most),
        }
        for pair in combinations(cases, 2)
    ]
    return {
        "angles": list(result.angles),
        "noise": np.sqrt(np.diag(result.noise)).tolist(),
        "thickness_ms": result.thickness * 1e3,
        "tuning_ms": tuning_curve(wavelet).tuning_thickness * 1e3,
        "cases": cases,
        "pairs": pairs,
    }


def feasibility_cautions(result: Feasibility, summary: dict[str, Any]) -> list[str]:
    """What its errors do not allow for."""
    counts = list(next(iter(result.cases.values())).logs.counts.items())
    cautions = [
        f"{count} samples of the reservoir could not be substituted, and kept their own fluid ({cause})."
        for cause, count in counts
        if not cause.startswith(("substituted", "kept"))
    ]
    if summary["thickness_ms"] < 1.5 * summary["tuning_ms"]:
        cautions.append(
            f"The reservoir is {summary['thickness_ms']:.0f} ms thick and tunes at {summary['tuning_ms']:.0f} ms, so "
            "a change of thickness can mimic one of fluid. The errors below do not allow for that."
        )
    return cautions
