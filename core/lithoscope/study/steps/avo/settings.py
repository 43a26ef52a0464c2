"""The keys of ``[avo]``."""

from typing import Literal

from pydantic import Field

from lithoscope.study.settings import Section

Attribute = Literal[
    "product",
    "rp_minus_rs",
    "shear_reflectivity",
    "poisson_reflectivity",
    "projection",
    "avo_class",
    "event_type",
    "far_minus_near",
    "far_minus_near_times_far",
    "far_minus_near_times_near",
    "polarization_angle",
    "polarization_difference",
    "polarization_strength",
    "polarization_product",
    "polarization_r_squared",
    "intercept_error",
    "gradient_error",
]


class AvoSettings(Section):
    """Intercept, gradient and fluid factor, and any further attributes of the stacks."""

    mudrock_slope: float | None = Field(None, ge=0.1, le=4)
    """Slope of Vp against Vs in brine-filled rock. Without it the fluid factor follows the stacks' own trend."""
    background_window_ms: float | None = Field(None, ge=200)
    """Let that trend change down the traces, in windows this long. Without it one trend fits the target."""
    vp_vs: float | None = Field(None, ge=1.2, le=6)
    """Vp/Vs of the background. Defaults to that of the wells, or to 2."""
    attributes: list[Attribute] = []
    """More volumes to write, from the operations `avo-attributes`, `near-far`, `polarization` and `avo-fit`."""
    chi: float = Field(20.0, ge=-90, le=90)
    """The angle of `projection`, in degrees."""
