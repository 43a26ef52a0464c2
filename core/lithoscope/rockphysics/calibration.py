"""Fits rock models to logs, and ranks them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics.frames import FRAMES
from lithoscope.rockphysics.model import RANGES, RockModel
from lithoscope.rockphysics.samples import PAY, RockSamples

FEWEST_SAMPLES = 10
_MOST_SAMPLES = 600
# How far each parameter may plausibly lie from where it starts. Logs see only two numbers well, the level of
# AI and that of Vp/Vs, so this is what settles a third parameter, and what its uncertainty then shows.
_PRIOR_SPREAD = {
    "critical_porosity": 0.1,
    "coordination": 3.0,
    "friction": 0.5,
    "cement": 0.04,
    "cemented_share": 0.5,
    "aspect_ratio": 0.2,
    "clay_aspect_ratio": 0.05,
    "clay": 0.1,
    "kerogen": 0.1,
    "pressure": 1e7,
    "hydrocarbon_k": 1e9,
}
_NO_ANSWER = 1.0
# What a unit of porosity beyond a model's range adds to the misfit of AI.
_BEYOND_RANGE = 5.0
# However well neighbouring samples agree, the logs weigh at least as so many against the prior.
_LEAST_WEIGHT = 25.0


@record
class ModelFit:
    """A rock model fitted to logs.

    Attributes
    ----------
    model : RockModel
        With the fitted values.
    errors : dict[str, float]
        The standard error of each fitted parameter, in its own unit.
    ai_misfit, vpvs_misfit : float
        Relative RMS errors.
    count, independent : int
        The number of log samples, and the effective number of independent ones.
    outside : float
        The share beyond the model's range of porosity, which counts against it.
    strain : float
        How far the parameters moved from their start, in standard deviations of their prior.
    support : float
        Its Akaike weight among its rivals, with the strain counted against it.
    """

    model: RockModel
    errors: dict[str, float]
    ai_misfit: float
    vpvs_misfit: float
    count: int
    independent: float
    outside: float
    strain: float
    support: float = 1.0

    @property
    def values(self) -> dict[str, float]:
        return {name: self.model.value(name) for name in self.errors}

    @property
    def misfit(self) -> float:
        """The RMS distance in the plane of ln AI and ln Vp/Vs; of AI alone without a shear log."""
        return float(np.hypot(self.ai_misfit, np.nan_to_num(self.vpvs_misfit)))

    @property
    def at_limit(self) -> tuple[str, ...]:
        """The parameters that ran into a limit: a sign of the wrong model, and of a one-sided error."""
        return tuple(
            name
            for name, value in self.values.items()
            if np.abs(value - np.array(RANGES[name])).min() < 1e-4 * np.ptp(RANGES[name])
        )


def usable(samples: RockSamples, model: RockModel) -> RockSamples:
    """The samples that a model can be compared with.

    A predicted Vs is no evidence, and is taken out. So is a predicted density, if enough is left.
    """
    rock = replace(samples.rock, vs=np.where(samples.predicted, np.nan, samples.rock.vs))
    sound = np.isfinite(rock.ai + samples.porosity_in(model)) & ~(rock.k <= 0)
    logged = sound & ~np.asarray(samples.predicted_density)
    return replace(samples, rock=rock).select(logged if logged.sum() >= 10 * FEWEST_SAMPLES else sound)


def fit_model(
    model: RockModel,
    samples: RockSamples,
    free: Sequence[str] | None = None,
    *,
    conditions: Callable[[Array], RockModel] | None = None,
) -> ModelFit:
    """Fit the parameters ``free`` so that the model gives the samples' AI and Vp/Vs at their porosities.

    By default those are the ones that ``FRAMES`` names. It is robust least squares with a weak prior at the
    starting values. The errors hold if the model is right, and leave out bias in the logs. Over a long
    interval, ``conditions`` gives the model with the pressure and the fluids of the samples' depths.

    Parameters
    ----------
    model : RockModel
        The starting model.
    samples : RockSamples
        Log samples, in SI.
    free : Sequence[str], optional
        Names of the parameters to fit.
    conditions : callable, optional
        Gives the model at the depths of the samples, in m.

    Returns
    -------
    ModelFit
        The fitted model, its errors and its misfits.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    names = list(FRAMES[model.frame.model].fitted if free is None else free)
    samples = usable(samples, model)
    if len(samples) < FEWEST_SAMPLES:
        raise InputError(
            f"A fit needs {FEWEST_SAMPLES} samples with Vp and density, but there are {len(samples)}. "
            "Widen the interval, or check which facies count as sand."
        )
    count, samples = len(samples), samples.thinned(_MOST_SAMPLES)
    local = conditions(samples.depth) if conditions else model
    start = np.array([model.value(name) for name in names])
    spread = np.array([_PRIOR_SPREAD[name] for name in names])
    limits = np.array([RANGES[name] for name in names]).reshape(-1, 2).T

    def values(shift: Array) -> dict[str, float]:
        return dict(zip(names, np.clip(start + shift * spread, *limits).tolist(), strict=True))

    shift, errors = _solve(
        lambda x: _residuals(local.with_values(**values(x)), samples), (limits - start) / spread
    )
    best = local.with_values(**values(shift))
    residuals = _residuals(best, samples)
    porosity, (low, high) = samples.porosity_in(best), best.porosity_range
    return ModelFit(
        model.with_values(**values(shift)),
        dict(zip(names, (errors * spread).tolist(), strict=True)),
        _rms(residuals[0]),
        _rms(residuals[1]),
        count,
        _independent(residuals),
        float(np.mean((porosity < low) | (porosity > high))),
        float(np.linalg.norm(shift)),
    )


def rank_models(
    model: RockModel,
    samples: RockSamples,
    frames: Sequence[str] = tuple(FRAMES),
    *,
    fixed: Collection[str] = (),
) -> list[ModelFit]:
    """Fit each frame with the model's minerals and fluids, and give the fits from best to worst.

    Besides a frame's own parameters, the hydrocarbon's modulus is fitted where there is both pay and brine
    sand. So is one clay for all samples, unless a clay log explains them better: many are only indices. Names
    in ``fixed`` keep their values.

    Parameters
    ----------
    model : RockModel
        The rock model, which gives the minerals and fluids.
    samples : RockSamples
        Log samples, in SI.
    frames : Sequence[str]
        Names in ``FRAMES``.
    fixed : Collection[str]
        Names of the parameters that keep their values.

    Returns
    -------
    list[ModelFit]
        The fits, best first.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    pay = np.count_nonzero(samples.saturation < PAY)
    shared = ["hydrocarbon_k"] if min(pay, len(samples) - pay) >= FEWEST_SAMPLES else []

    def fitted(frame: str, by_log: bool) -> ModelFit:
        rival = replace(model, frame=replace(model.frame, model=frame))
        if by_log and "clay" not in fixed:
            rival = replace(rival, clay=float(np.nanmedian(samples.clay)))
        free = (*FRAMES[frame].fitted, *shared, *(() if by_log else ("clay",)))
        data = samples if by_log else replace(samples, clay=np.full(len(samples), np.nan))
        return fit_model(rival, data, [name for name in free if name not in fixed])

    fits = [fitted(frame, False) for frame in frames]
    if np.isfinite(samples.clay).mean() > 0.5:
        best = min(fits, key=lambda fit: fit.misfit)
        if fitted(best.model.frame.model, True).misfit < best.misfit:
            fits = [fitted(frame, True) for frame in frames]
    independent = min(fits, key=lambda fit: fit.misfit).independent
    observed = 1 if np.isnan(fits[0].vpvs_misfit) else 2
    akaike = np.array(
        [2 * observed * independent * np.log(f.misfit + 1e-6) + 2 * len(f.errors) + f.strain**2 for f in fits]
    )
    weights = np.exp((akaike.min() - akaike) / 2)
    return [
        replace(fits[k], support=float(weights[k] / weights.sum())) for k in akaike.argsort(kind="stable")
    ]


def misfits_at(model: RockModel, samples: RockSamples) -> tuple[float, float]:
    """The relative RMS errors of AI and Vp/Vs of a model as it stands."""
    ai, vpvs = _residuals(model, usable(samples, model))
    return _rms(ai), _rms(vpvs)


def _residuals(model: RockModel, samples: RockSamples) -> Array:
    """ln(log / model) of AI and Vp/Vs, ``[2, sample]``."""
    logged_porosity = samples.porosity_in(model)
    porosity = np.clip(logged_porosity, *model.porosity_range)
    rock = samples.minerals_in(model).rock(porosity, samples.clay_in(model), samples.saturation)
    with np.errstate(invalid="ignore", divide="ignore"):
        logged = np.log([samples.rock.ai, samples.rock.vpvs])
        residuals = logged - np.log([rock.ai, rock.vpvs])
    residuals[0] += np.sign(residuals[0]) * _BEYOND_RANGE * np.abs(logged_porosity - porosity)
    return np.where(np.isfinite(residuals) | np.isnan(logged), residuals, _NO_ANSWER)


def _solve(residuals: Callable[[Array], Array], limits: Array) -> tuple[Array, Array]:
    """The best parameters and their errors, in units in which their prior is a standard normal."""
    from scipy.optimize import least_squares

    if not limits.size:
        return np.zeros(0), np.zeros(0)

    def solved(start: Array, weigh: Callable[[Array], Array]) -> Any:
        # The solver's first step is as long as its start is far from zero, so it works one unit off.
        inside = np.clip(start, limits[0] + 1e-3, limits[1] - 1e-3) + 1
        return least_squares(
            lambda x: np.concatenate([weigh(residuals(x - 1)), x - 1]),
            inside,
            bounds=limits + 1,
            ftol=1e-4,
            diff_step=1e-5,
            max_nfev=25,
        )

    # The scatter that weighs the logs against the prior is known only from a fit, so a rough one comes first.
    rough = (
        solved(np.zeros(limits.shape[1]), lambda r: _robust(r / 0.04) * np.sqrt(_LEAST_WEIGHT / r.shape[1])).x
        - 1
    )
    independent = _independent(residuals(rough))
    weight = max(independent, _LEAST_WEIGHT)
    found = solved(rough, _weighting(residuals(rough), weight))
    logs = found.jac[: -len(rough)]
    precision = independent / weight * logs.T @ logs + np.eye(len(rough))
    return found.x - 1, np.sqrt(np.diag(np.linalg.inv(precision)))


def _weighting(residuals: Array, weight: float) -> Callable[[Array], Array]:
    """What makes residuals like these uncorrelated, of unit variance, and count as ``weight`` samples."""
    both = np.isfinite(residuals).all(axis=0)
    slope = residuals[0, both] @ residuals[1, both] / (residuals[0, both] @ residuals[0, both] + 1e-12)
    repeats = residuals.shape[1] / weight

    def decorrelated(each: Array) -> Array:
        return np.array([each[0], each[1] - slope * each[0]])

    scales = [
        [max(1.4826 * np.median(np.abs(row[np.isfinite(row)])), 1e-4) if np.isfinite(row).any() else 1.0]
        for row in decorrelated(residuals)
    ]
    return lambda each: _robust(decorrelated(each) / scales) / np.sqrt(repeats)


def _robust(scaled: Array) -> Array:
    """Residuals whose squares grow only linearly beyond about three standard deviations."""
    values = np.nan_to_num(scaled).ravel()
    return values * np.sqrt(2 / (1 + np.hypot(1, values / 3)))


def _independent(residuals: Array) -> float:
    """The count over the integrated autocorrelation, which is summed until it first turns negative."""
    counts = []
    for row in residuals:
        live = row[np.isfinite(row)]
        if len(live) > 2 and np.ptp(live) > 0:
            products = np.correlate(live - live.mean(), live - live.mean(), "full")[len(live) - 1 :]
            positive = products[: np.argmax(products < 0)] / products[0]
            counts.append(len(live) / max(2 * positive.sum() - 1, 1))
    return float(min(counts, default=residuals.shape[1]))


def _rms(values: Array) -> float:
    live = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(live**2))) if live.size else np.nan
