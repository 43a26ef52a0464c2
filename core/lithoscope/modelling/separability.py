"""Whether seismic amplitudes can tell the fluids of a reservoir apart (Avseth et al., 2005)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.avo.exact import zoeppritz
from lithoscope.avo.fit import fit_two_term
from lithoscope.avo.linear import log_contrast_weights
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.logs import Curve
from lithoscope.data.wavelet import Wavelet
from lithoscope.data.well import Well
from lithoscope.errors import InputError
from lithoscope.modelling.layering import hung_from
from lithoscope.modelling.synthetics import synthetic
from lithoscope.modelling.time_logs import TimeLogs, logs_in_time
from lithoscope.records import Plottable, record
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.model import RockModel
from lithoscope.rockphysics.samples import RockSamples
from lithoscope.rockphysics.substitution import Scenario, WhatIf, what_if

_LAYER, _SAMPLE, _MARGIN = 0.0005, 0.001, 0.08
_CAP_ROCK, _CAP_BED = 0.05, 0.006
"""Two-way seconds of cap rock, and of a bed within it, whose variety stands for that from place to place."""
_LEAST_SAND = 5


@record
class FluidCase:
    """The reservoir with one pore fill.

    Attributes
    ----------
    logs : WhatIf
        The substituted logs.
    sand : Rock
        Their mean in the sand.
    gather : ndarray
        Its synthetic, ``[stack, sample]``.
    amplitudes : ndarray
        Those of its top with any tuning, ``[stack]``.
    scatter : ndarray
        Their covariance from porosity, saturation and cap rock.
    contact : ndarray
        The reflection coefficient of its flat spot over the first case, ``[stack]``.

    References
    ----------
    Avseth et al. (2005).
    """

    logs: WhatIf
    sand: Rock
    gather: Array
    amplitudes: Array
    scatter: Array
    contact: Array


@record
class Feasibility(Plottable):
    """Fluid cases in the unit of reflection coefficients, with the top of the reservoir at time zero.

    Attributes
    ----------
    cases : dict[str, FluidCase]
        By name.
    angles : tuple[float, ...]
        Angles of incidence in degrees, ``[angle]``.
    axis : TimeAxis
        The two-way times of the samples.
    noise : ndarray
        Its covariance, ``[stack, stack]``.
    pick : float
        The time at which the cases differ most and were read, in s.
    thickness : float
        The reservoir's two-way time, in s.

    References
    ----------
    Avseth et al. (2005).
    """

    cases: dict[str, FluidCase]
    angles: tuple[float, ...]
    axis: TimeAxis
    noise: Array
    pick: float
    thickness: float

    def error(self, first: str, second: str, *, rock_varies: bool = True) -> float:
        """How often one trace would be given the wrong one of two equally likely fluids: 0.5 is a guess.

        Parameters
        ----------
        first, second : str
            Names of two cases.
        rock_varies : bool
            Whether the rock's scatter counts beside the noise.

        Returns
        -------
        float
            A probability.
        """
        from scipy.special import ndtr

        a, b = self.cases[first], self.cases[second]
        difference, covariance = (
            a.amplitudes - b.amplitudes,
            self.noise + rock_varies * (a.scatter + b.scatter) / 2,
        )
        return float(ndtr(-np.sqrt(difference @ np.linalg.solve(covariance, difference)) / 2))

    def terms(self, name: str) -> tuple[Array, Array]:
        """A case's intercept and gradient, and their covariance from noise and rock together.

        Parameters
        ----------
        name : str
            Of the case.

        Returns
        -------
        tuple[ndarray, ndarray]
            ``[2]`` and ``[2, 2]``.
        """
        solver, case = fit_two_term(np.eye(len(self.angles)), self.angles).terms.T, self.cases[name]
        return solver @ case.amplitudes, solver @ (self.noise + case.scatter) @ solver.T


def feasibility(
    well: Well,
    samples: RockSamples,
    model: RockModel,
    scenarios: Mapping[str, Scenario],
    angles: Sequence[float],
    wavelets: Sequence[Wavelet],
    *,
    noise: ArrayLike | None = None,
    signal_to_noise: float = 4.0,
    porosity_scatter: float = 0.02,
    full_wave: bool = False,
) -> Feasibility:
    """Substitute each scenario into a well's reservoir, and model what stacks at ``angles`` would show.

    ``samples`` are the well's, and the scenarios share one top and base. Each stack has a zero-phase wavelet
    with a peak of 1. ``noise`` is the covariance between the stacks; without it the noise is independent, and
    the RMS of the well's own synthetic over ``signal_to_noise``. Away from the well the porosity is taken to
    vary by ``porosity_scatter``, the hydrocarbon saturation by 0.1 or half of itself if that is less, and the
    cap rock as it does in the logs just above.

    Parameters
    ----------
    well : Well
        The well.
    samples : RockSamples
        The well's samples.
    model : RockModel
        The rock model, which gives the minerals and fluids.
    scenarios : Mapping[str, Scenario]
        The cases, by name.
    angles : Sequence[float]
        Angles of incidence in degrees, ``[angle]``.
    wavelets : Sequence[Wavelet]
        One for each angle.
    noise : array_like, optional
        ``[stack, stack]``, as reflection coefficients.
    signal_to_noise : float
        An RMS ratio.
    porosity_scatter : float
        A standard deviation, as a fraction.
    full_wave : bool
        Whether the gathers have transmission losses, interbed multiples and conversions, from the beds around the
        reservoir.

    Returns
    -------
    Feasibility
        The cases, and how well they separate.

    References
    ----------
    Avseth et al. (2005).
    """
    top, base = next((scenario.top, scenario.base) for scenario in scenarios.values())
    if not (signal_to_noise > 0 and 0 <= porosity_scatter <= 0.1):
        raise InputError("signal_to_noise must be above zero, and porosity_scatter from 0 to 0.1.")
    logs = _layers(well, top)
    if base > well.logs.depth[-1]:
        raise InputError(
            f"{well.logs.name} ends at {well.logs.depth[-1]:.0f} m, above the base at {base:g} m."
        )
    thickness = float(np.interp(base, logs.md, logs.axis.times))
    axis = TimeAxis(-_MARGIN, _SAMPLE, round((thickness + 2 * _MARGIN) / _SAMPLE) + 1)
    cap = _cap_scatter(logs, angles, well.logs.name)

    def gather(result: WhatIf, otherwise: Rock) -> Array:
        rock = result.after.where(result.flag < 2, otherwise)
        curves = {name: Curve(values) for name, values in vars(rock).items()}
        layers = _layers(replace(well, logs=well.logs.with_curves(**curves)), top)
        if full_wave:  # The stacks were scaled at the target, so what the overburden takes is not missed.
            near = (layers.axis.times > axis.start - _MARGIN) & (layers.axis.times < axis.end + _MARGIN)
            layers = replace(
                layers, rock=Rock(*(np.where(near, x, np.nan) for x in vars(layers.rock).values()))
            )
        return synthetic(layers, angles, wavelets, axis, full_wave=full_wave)

    results = {name: what_if(samples, model, scenario) for name, scenario in scenarios.items()}
    sands = {name: _mean_sand(result, well.logs.name, top, base) for name, result in results.items()}
    gathers = {name: gather(result, samples.rock) for name, result in results.items()}
    near_top = np.abs(axis.times) <= 0.3 / wavelets[0].frequency
    pick = int(np.argmax(near_top * np.var(list(gathers.values()), axis=0).sum(axis=0)))
    cases, wet = {}, next(iter(sands.values()))
    for name, scenario in scenarios.items():
        unchanged = results[name].after.where(results[name].flag < 2, samples.rock)
        amplitudes, sand = gathers[name][:, pick], sands[name]
        varied = (what_if(samples, model, each) for each in _variations(scenario, porosity_scatter))
        changes = np.array([gather(each, unchanged)[:, pick] - amplitudes for each in varied])
        contact = zoeppritz(sand.vp, sand.vs, sand.density, wet.vp, wet.vs, wet.density, angles).real
        scatter = cap + changes.T @ changes
        cases[name] = FluidCase(results[name], sand, gathers[name], amplitudes, scatter, contact)
    if noise is None:
        noise = np.diag(np.mean(synthetic(logs, angles, wavelets, axis) ** 2, axis=1)) / signal_to_noise**2
    return Feasibility(cases, tuple(angles), axis, np.asarray(noise), float(axis.times[pick]), thickness)


def _variations(scenario: Scenario, porosity_scatter: float) -> list[Scenario]:
    """The scenario with the porosity, and then the hydrocarbon saturation, one standard deviation lower."""
    tighter = replace(scenario, porosity_change=scenario.porosity_change - porosity_scatter)
    if (water := scenario.saturation) is None:
        return [tighter]
    return [tighter, replace(scenario, saturation=water + np.minimum(0.1, (1 - water) / 2))]


def _layers(well: Well, top: float) -> TimeLogs:
    """Layers with a boundary on the top, so that a sharp one stays one interface."""
    return logs_in_time(hung_from(well, top, _LAYER / 2), _LAYER).shifted(-_LAYER / 2)


def _mean_sand(result: WhatIf, name: str, top: float, base: float) -> Rock:
    done = result.flag == 0
    if done.sum() < _LEAST_SAND:
        causes = "; ".join(f"{count} {cause}" for cause, count in result.counts.items())
        raise InputError(
            f"{name} has no sand from {top:g} to {base:g} m whose fluid can be changed (samples: {causes}). "
            "Check the depths and the minerals, or raise the shale cut-off."
        )
    return Rock(*(values[done].mean() for values in vars(result.after).values()))


def _cap_scatter(logs: TimeLogs, angles: Sequence[float], name: str) -> Array:
    """The covariance between stacks that the beds of the cap rock would give the top's reflection."""
    above = (logs.axis.times < 0) & (logs.axis.times >= -_CAP_ROCK) & np.isfinite(logs.rock.vp)
    bed = round(_CAP_BED / _LAYER)
    if above.sum() < 2 * bed:
        raise InputError(f"{name} needs Vp, Vs and density over some 20 m of cap rock above the top.")
    table = np.log([logs.rock.ai, logs.rock.vpvs, logs.rock.density])[:, above]
    beds = np.lib.stride_tricks.sliding_window_view(table, bed, axis=1).mean(axis=-1)
    weights = log_contrast_weights(angles, float(np.exp(table[1].mean())))
    return weights @ np.cov(beds) @ weights.T
