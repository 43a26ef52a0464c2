"""Fits of amplitude against angle to angle stacks."""

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.operations import (
    Block,
    Flag,
    Integer,
    Kernel,
    ModelFile,
    Number,
    Output,
    Setup,
    Stacks,
    operation,
)

VP_VS = Number("vp_vs", "Vp/Vs of the background.", 2.0, 1.2, 6.0)
BACKGROUND = ModelFile(
    "background",
    "The background.json that a study or a reconnaissance saved. Its trend replaces the assumed one.",
    lambda: avo.Background,
    required=False,
)
_INTERCEPT = Output("intercept", "Amplitude at normal incidence.")
_GRADIENT = Output("gradient", "Change of amplitude with sin² of the angle.")
_FITTED_AT_ONCE = 100_000
_THREE_TERM = {"curvature", "curvature_error", "vp_reflectivity", "vs_reflectivity", "density_reflectivity"}


@operation(
    "Intercept, gradient and fluid factor",
    name="avo",
    inputs=Stacks(minimum=2),
    parameters=[
        VP_VS,
        Number("mudrock_slope", "Slope of Vp against Vs in brine-filled rock.", 1.16, 0.1, 4.0),
        BACKGROUND,
    ],
    outputs=[
        _INTERCEPT,
        _GRADIENT,
        Output("fluid_factor", "Departure from the brine trend; negative into pay.", colours="fluid_factor"),
    ],
)
def intercept_gradient(
    setup: Setup, vp_vs: float, mudrock_slope: float, background: "avo.Background | None"
) -> Kernel:
    """Fit intercept and gradient to angle stacks, and give the fluid factor.

    Amplitudes are used as given, so the stacks must share one scale, phase and band. A muted stack is left
    out of the fit at that sample. Two terms hold to about 30°.
    """
    from lithoscope.avo.weighted_stack import WeightedStack

    of_intercept, of_gradient = avo.fluid_factor([1.0, 0.0], [0.0, 1.0], vp_vs, mudrock_slope)
    fit = WeightedStack(setup.angles, (of_intercept, of_gradient))

    def compute(block: Block) -> dict[str, Array]:
        terms = fit(block.traces)
        intercept, gradient = terms[0], terms[1]
        factor = background.fluid_factor(intercept, gradient, block.axis.times) if background else terms[2]
        return {"intercept": intercept, "gradient": gradient, "fluid_factor": factor}

    return Kernel(compute)


@operation(
    "AVO fit with errors",
    inputs=Stacks(minimum=2),
    parameters=[
        Integer("terms", "2, or 3 with a curvature, which needs angles past 40°.", 2, 2, 3),
        Flag("robust", "Down-weight outliers. It needs six stacks or more."),
        Number(
            "noise", "Standard deviation of the noise in a stack. 0 takes it from the residuals.", 0.0, 0.0
        ),
        Number(
            "gardner_scatter",
            "For three terms: the scatter of density reflectivity about Gardner's, in the unit of the "
            "amplitudes. 0 leaves density free.",
            0.0,
            0.0,
        ),
        VP_VS,
    ],
    outputs=[
        _INTERCEPT,
        _GRADIENT,
        Output("intercept_error", "Standard deviation of the intercept.", colours="property"),
        Output("gradient_error", "Standard deviation of the gradient.", colours="property"),
        Output(
            "fit_r_squared", "Share of the energy that the fit explains.", colours="probability", extra=True
        ),
        Output("curvature", "The third term.", extra=True),
        Output("curvature_error", "Standard deviation of the curvature.", colours="property", extra=True),
        Output("vp_reflectivity", "ΔVp/2Vp, from three terms.", extra=True),
        Output("vs_reflectivity", "ΔVs/2Vs, from three terms.", extra=True),
        Output("density_reflectivity", "Δρ/2ρ, from three terms.", extra=True),
    ],
)
def avo_fit(
    setup: Setup, terms: int, robust: bool, noise: float, gardner_scatter: float, vp_vs: float
) -> Kernel:
    """Fit two or three terms to angle stacks, by least squares or robustly, with the error of each term.

    Errors from the residuals of a few stacks are rough at any one sample. Give the noise if you know it.
    """
    if terms == 2 and (gardner_scatter or setup.wanted & _THREE_TERM):
        raise InputError("A curvature, its reflectivities and a Gardner constraint need terms set to 3.")
    if len(setup.angles) <= terms and not noise and any(key.endswith("_error") for key in setup.wanted):
        raise InputError(
            f"{len(setup.angles)} stacks leave no residual from which to find the errors of {terms} terms. "
            "Give the noise, or ask only for outputs that are not errors."
        )

    def fitted(amplitudes: Array) -> "avo.Fit":
        if terms == 2:
            return avo.fit_two_term(amplitudes, setup.angles, robust=robust, noise=noise or None)
        return avo.fit_three_term(
            amplitudes,
            setup.angles,
            robust=robust,
            noise=noise or None,
            gardner_scatter=gardner_scatter or None,
        )

    fitted(np.zeros(len(setup.angles)))  # Refuse what cannot be fitted before any trace is read.

    def outputs(amplitudes: Array) -> dict[str, Array]:
        fit = fitted(amplitudes)
        results = {"fit_r_squared": fit.r_squared}
        for k, name in enumerate(("intercept", "gradient", "curvature")[:terms]):
            results |= {name: fit.terms[..., k], f"{name}_error": np.sqrt(fit.covariance[..., k, k])}
        if terms == 3:
            halves = avo.elastic_reflectivities(fit.intercept, fit.gradient, fit.curvature, vp_vs)
            results |= {f"{name}_reflectivity": values for name, values in vars(halves).items()}
        return results

    def compute(block: Block) -> dict[str, Array]:
        step = max(1, _FITTED_AT_ONCE // (block.axis.count * len(block.traces)))
        parts = [
            outputs(np.stack([traces[first : first + step] for traces in block.traces], axis=-1))
            for first in range(0, len(block.traces[0]), step)
        ]
        return {name: np.concatenate([part[name] for part in parts]) for name in setup.wanted}

    return Kernel(compute)
