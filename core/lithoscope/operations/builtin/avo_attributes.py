"""Attributes of intercept and gradient, and of a near and a far stack."""

from collections.abc import Callable

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.operations import Block, Input, Kernel, Number, Output, Reach, Setup, operation
from lithoscope.operations.builtin.avo import BACKGROUND, VP_VS

_TERMS = [Input("intercept", "The AVO intercept."), Input("gradient", "The AVO gradient.")]
_LONGEST_HALF_WINDOW = 50


@operation(
    "Attributes of intercept and gradient",
    inputs=_TERMS,
    parameters=[
        VP_VS,
        Number("chi", "The angle of the projection.", 20.0, -90.0, 90.0, "°"),
        Number(
            "threshold",
            "The intercept that separates weak from strong AVO classes. The default suits reflection coefficients.",
            0.02,
            0.0,
        ),
    ],
    outputs=[
        Output("product", "Intercept times gradient: positive at class III, and blind to the others."),
        Output("rp_minus_rs", "Half the contrast of Vp/Vs; negative into pay.", colours="fluid_factor"),
        Output("shear_reflectivity", "Rs, half the contrast of shear impedance."),
        Output("poisson_reflectivity", "Δσ/(1 − σ)²: intercept plus gradient.", extra=True),
        Output("projection", "Intercept · cos χ + gradient · sin χ: EEI reflectivity.", extra=True),
        Output("avo_class", "1 I, 2 IIp, 3 II, 4 III, 5 IV, 6 none.", colours="facies", extra=True),
        Output(
            "event_type",
            "Soft with Vp/Vs falling 1 (pay) or rising 2 (overpressure); hard with Vp/Vs rising 3 (fluid "
            "contact) or falling 4 (cement); weak 5.",
            colours="facies",
            extra=True,
        ),
    ],
)
def avo_attributes(setup: Setup, vp_vs: float, chi: float, threshold: float) -> Kernel:
    """Combine intercept and gradient into products, reflectivities and classes.

    Classes describe the peak of a reflection, so read them along a horizon. A class is not a fluid.
    """
    formulas: dict[str, Callable[[Array, Array], Array]] = {
        "product": np.multiply,
        "rp_minus_rs": lambda r0, g: avo.vpvs_reflectivity(r0, g, vp_vs),
        "shear_reflectivity": lambda r0, g: avo.shear_reflectivity(r0, g, vp_vs),
        "poisson_reflectivity": avo.poisson_reflectivity,
        "projection": lambda r0, g: avo.projection(r0, g, chi),
        "avo_class": lambda r0, g: avo.avo_class(r0, g, threshold),
        "event_type": lambda r0, g: avo.event_type(r0, g, vp_vs, threshold),
    }
    return Kernel(lambda block: {name: formulas[name](*block.traces) for name in setup.wanted})


@operation(
    "Near and far attributes",
    inputs=[Input("near", "The near stack."), Input("far", "The far stack.")],
    parameters=[
        Number("near_weight", "How much of the near is taken off: 1 for class IIp, 0 for II.", 1.0, 0.0)
    ],
    outputs=[
        Output("far_minus_near", "A rough gradient."),
        Output("far_minus_near_times_far", "Positive at class II."),
        Output("far_minus_near_times_near", "Positive at class III."),
    ],
)
def near_far(setup: Setup, near_weight: float) -> Kernel:
    """Compare a far stack with a near one (Ross and Kinman, 1995). They must be aligned and balanced."""

    def compute(block: Block) -> dict[str, Array]:
        near, far = block.traces
        difference = far - near_weight * near
        return {
            "far_minus_near": difference,
            "far_minus_near_times_far": difference * far,
            "far_minus_near_times_near": difference * near,
        }

    return Kernel(compute)


@operation(
    "AVO polarization",
    inputs=_TERMS,
    parameters=[
        Number("window", "Length of the window: from half a period to one.", 24.0, 2.0, 100.0, "ms"),
        Number("background_angle", "Direction of the background trend.", -45.0, -90.0, 90.0, "°"),
        BACKGROUND,
    ],
    outputs=[
        Output("polarization_angle", "Direction of the event on the crossplot.", "°"),
        Output("polarization_difference", "Its angle from the background trend.", "°"),
        Output("polarization_strength", "Its length on the crossplot.", colours="property"),
        Output("polarization_product", "Strength times difference.", colours="fluid_factor"),
        Output(
            "polarization_r_squared", "Its linearity on the crossplot, from 0 to 1.", colours="probability"
        ),
    ],
    reach=Reach(samples=_LONGEST_HALF_WINDOW),
)
def polarization(
    setup: Setup, window: float, background_angle: float, background: "avo.Background | None"
) -> Kernel:
    """Measure the direction and length of each event on the crossplot (Mahob and Castagna, 2003)."""
    half = round(window / 2e3 / setup.interval)
    if not 1 <= half <= _LONGEST_HALF_WINDOW:
        step = 2e3 * setup.interval
        raise InputError(
            f"window must lie from {step:g} to {step * _LONGEST_HALF_WINDOW:g} ms for these traces."
        )

    def compute(block: Block) -> dict[str, Array]:
        trend = np.array(background_angle)
        if background:
            trend = np.degrees(np.arctan(np.interp(block.axis.times, background.times, background.slopes)))
        found = avo.polarization(block.traces[0], block.traces[1], half, trend)
        return {name: getattr(found, name.removeprefix("polarization_")) for name in setup.wanted}

    return Kernel(compute, reach=Reach(samples=half))
