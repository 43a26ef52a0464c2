"""One interface's exact and approximate coefficients, side by side."""

from lithoscope.arrays import Array
from lithoscope.avo.anisotropy import Anisotropy, anisotropic_pp
from lithoscope.avo.exact import scattering
from lithoscope.avo.linear import linear_pp, linear_ps
from lithoscope.rockphysics.elastic import Rock


def compared_coefficients(
    upper: Rock,
    lower: Rock,
    angles: Array,
    anisotropy: tuple[Anisotropy, Anisotropy] | None = None,
    azimuth: float | None = None,
) -> dict[str, Array]:
    """The real PP and PS coefficients at angles in degrees, by method."""
    pair = (upper.vp, upper.vs, upper.density, lower.vp, lower.vs, lower.density)
    exact = scattering(*pair, angles)
    curves = {
        "exact_PP": exact.rpp.real,
        "three_term_PP": linear_pp(*pair, angles),
        "two_term_PP": linear_pp(*pair, angles, form="shuey", mean_angle=False),
        "exact_PS": exact.rps.real,
        "linear_PS": linear_ps(*pair, angles),
    }
    if anisotropy:
        above, below = anisotropy
        curves["anisotropic_PP"] = anisotropic_pp(*pair, angles, upper=above, lower=below, azimuth=azimuth)
    return curves
