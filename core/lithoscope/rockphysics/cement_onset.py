"""Where cement begins in a sand's depth trend, if only the logs can say."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.rockphysics.calibration import FEWEST_SAMPLES, ModelFit, usable
from lithoscope.rockphysics.depth_trends import DepthTrend
from lithoscope.rockphysics.samples import RockSamples

_MOST_SAMPLES = 300
_ERRORS = np.array([[0.02], [0.05], [0.04]])
"""Of porosity, ln AI and ln Vp/Vs."""
_CLEARLY = 0.8


def with_fitted_cement(
    trend: DepthTrend, samples: RockSamples, fixed: Collection[str], hydrocarbon: str
) -> tuple[DepthTrend, ModelFit | None]:
    """Calibrate a trend whose top of cement is only that of the usual temperature.

    Sands logged below it are explained both as loose, with cement from their base down, and as cemented from that
    top. The fit is that of a loose frame, and None for a cemented one.
    """
    samples = usable(samples, trend.model)
    burial = samples.depth - trend.basin.water_depth
    if np.count_nonzero(burial >= trend.compaction.cement_top) < FEWEST_SAMPLES:
        return trend.calibrated(samples, fixed=fixed, hydrocarbon=hydrocarbon)
    deeper = replace(trend, compaction=replace(trend.compaction, cement_top=float(burial.max()) + 1))
    loose, fit = deeper.calibrated(samples, fixed=fixed, hydrocarbon=hydrocarbon)
    samples = samples.thinned(_MOST_SAMPLES)
    cemented = _cemented(trend, samples, fixed, hydrocarbon)
    misfits = [np.abs(_residuals(each, samples, hydrocarbon)).mean() for each in (cemented, loose)]
    return (cemented, None) if misfits[0] < _CLEARLY * misfits[1] else (loose, fit)


def misfits_of(trend: DepthTrend, samples: RockSamples, hydrocarbon: str) -> dict[str, float]:
    """The median distance of logs from a trend: in porosity, and relative in AI."""
    samples = usable(samples, trend.model)
    porosity, ai, _ = np.median(np.abs(_residuals(trend, samples, hydrocarbon) * _ERRORS), axis=1)
    return {"porosity": float(porosity), "ai": float(ai)}


def _cemented(
    trend: DepthTrend, samples: RockSamples, fixed: Collection[str], hydrocarbon: str
) -> DepthTrend:
    from scipy.optimize import least_squares

    law, model = trend.compaction, trend.model
    start = np.array([1e3 * law.decay, 1e3 * law.cement_rate, model.clay, model.frame.friction])
    free = np.array([name not in fixed for name in ("decay", "cement_rate", "clay", "friction")])
    spread = np.array([0.05, 0.2, 0.1, 0.5]) * free

    def changed(shift: Array) -> DepthTrend:
        decay, rate, clay, friction = np.clip(start + shift * spread, 0, [5, 1, 1, 1]).tolist()
        compaction = replace(law, decay=decay / 1e3, cement_rate=rate / 1e3)
        return replace(trend, compaction=compaction, model=model.with_values(clay=clay, friction=friction))

    def residuals(x: Array) -> Array:
        return np.append(_residuals(changed(x - 1), samples, hydrocarbon), x - 1)

    # The solver's first step is as long as its start is far from zero, so it works one unit off.
    return changed(least_squares(residuals, [1, 1, 1, 0.9], loss="soft_l1", ftol=1e-3, max_nfev=20).x - 1)


def _residuals(trend: DepthTrend, samples: RockSamples, hydrocarbon: str) -> Array:
    """Logs less the trend in units of their errors, ``[3, sample]``."""
    rock, logs = trend.rock(samples.depth, samples.saturation, hydrocarbon), samples.rock
    porosity = samples.porosity_in(trend.at(samples.depth, hydrocarbon)) - trend.porosity(samples.depth)
    found = np.array([porosity, np.log(logs.ai / rock.ai), np.log(logs.vpvs / rock.vpvs)]) / _ERRORS
    found[2, np.isnan(logs.vs)] = 0.0
    return np.nan_to_num(found, nan=10.0)
