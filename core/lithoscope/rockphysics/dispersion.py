"""How far from Gassmann's low-frequency limit a measurement is.

Viscosity is in Pa·s (1 cP is 0.001), permeability in m² (1 darcy is 9.87e-13) and frequency in Hz.
"""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Moduli
from lithoscope.rockphysics.fluids import Fluid
from lithoscope.rockphysics.minerals import Mineral
from lithoscope.rockphysics.petrophysics import bulk_density


@record
class BiotWaves:
    """Phase velocities in m/s of the fast and slow P waves and of the S wave, and 1/Q of the first and last."""

    vp: Array
    vp_slow: Array
    vs: Array
    p_loss: Array
    s_loss: Array


def squirt_frequency(k_mineral: ArrayLike, aspect_ratio: ArrayLike, viscosity: ArrayLike) -> Array:
    """f = K₀α³/η, well below which Gassmann's relations hold (O'Connell and Budiansky, 1977).

    Parameters
    ----------
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    aspect_ratio : array_like
        Short over long axis of the pores.
    viscosity : array_like
        Of the fluid, in Pa·s: 1 cP is 0.001.

    Returns
    -------
    ndarray
        In Hz. The arguments broadcast.

    References
    ----------
    O'Connell and Budiansky (1977).
    """
    mineral, alpha, eta = floats(k_mineral, aspect_ratio, viscosity)
    return mineral * alpha**3 / eta


def patch_size(
    permeability: ArrayLike, k_fluid: ArrayLike, viscosity: ArrayLike, frequency: ArrayLike
) -> Array:
    """L = √(κKfl/(ηf)) in m. Fluids in smaller patches mix uniformly (Mavko and Mukerji, 1998).

    Parameters
    ----------
    permeability : array_like
        In m²: 1 darcy is 9.87e-13.
    k_fluid : array_like
        Bulk modulus of the pore fluid, in Pa.
    viscosity : array_like
        Of the fluid, in Pa·s: 1 cP is 0.001.
    frequency : array_like
        In Hz.

    Returns
    -------
    ndarray
        In m. The arguments broadcast.

    References
    ----------
    Mavko and Mukerji (1998).
    """
    kappa, fluid, eta, f = floats(permeability, k_fluid, viscosity, frequency)
    return np.sqrt(kappa * fluid / (eta * f))


@units(porosity=FRACTION)
def biot(
    dry: Moduli,
    mineral: Mineral,
    fluid: Fluid,
    *,
    porosity: ArrayLike,
    permeability: ArrayLike,
    viscosity: ArrayLike,
    frequency: ArrayLike,
    tortuosity: ArrayLike = 2.0,
) -> BiotWaves:
    """Biot's (1956) waves, with the dynamic tortuosity of Johnson, Koplik and Dashen (1987).

    Parameters
    ----------
    dry : Moduli
        Moduli of the dry frame, in Pa.
    mineral : Mineral
        The solid, in Pa and kg/m³.
    fluid : Fluid
        The pore fluid, in Pa and kg/m³.
    porosity : array_like
        Total porosity, as a fraction.
    permeability : array_like
        In m²: 1 darcy is 9.87e-13.
    viscosity : array_like
        Of the fluid, in Pa·s: 1 cP is 0.001.
    frequency : array_like
        In Hz.
    tortuosity : array_like
        Of the pores, 1 or more.

    Returns
    -------
    BiotWaves
        The velocities (m/s) and attenuations of Biot's waves.

    References
    ----------
    Biot (1956); Johnson, Koplik and Dashen (1987).
    """
    phi, kappa, eta, f, winding = floats(porosity, permeability, viscosity, frequency, tortuosity)
    if np.any((f <= 0) | (kappa <= 0) | (eta <= 0) | (winding < 1)):
        raise InputError("Frequency, permeability and viscosity must be positive, and tortuosity at least 1.")
    relative = 2 * np.pi * f * winding * kappa * fluid.density / (eta * phi)
    inertia = winding * fluid.density / phi * (1 + np.sqrt(1 + 0.5j * relative) / (1j * relative))
    density = bulk_density(phi, mineral.density, fluid.density)
    alpha = 1 - dry.k / mineral.k
    m = 1 / (phi / fluid.k + (alpha - phi) / mineral.k)
    # The squared slownesses s of the two P waves solve a·s² − b·s + c = 0.
    a = m * dry.m
    b = (dry.m + alpha**2 * m) * inertia + m * density - 2 * alpha * m * fluid.density
    c = density * inertia - fluid.density**2
    larger = b * (1 + np.sqrt(1 - 4 * a * c / b**2)) / 2
    fast, slow, shear = c / larger, larger / a, c / (dry.g * inertia)
    vp, vp_slow, vs = (1 / np.sqrt(each).real for each in (fast, slow, shear))
    return BiotWaves(vp, vp_slow, vs, np.abs(fast.imag / fast.real), np.abs(shear.imag / shear.real))


def unrelaxed_frame(
    dry: Moduli, k_closed: ArrayLike, *, soft_porosity: ArrayLike, k_mineral: ArrayLike, k_fluid: ArrayLike
) -> Moduli:
    """The frame above the squirt frequency, with liquid trapped in its cracks (Mavko and Jizba, 1991).

    ``k_closed`` is the dry bulk modulus at a pressure that shuts the cracks, which hold ``soft_porosity``.
    Saturate the result by Gassmann's relations. It fails for gas, and is NaN where it would soften the frame.

    Parameters
    ----------
    dry : Moduli
        Moduli of the dry frame, in Pa.
    k_closed : array_like
        Dry bulk modulus with the cracks shut, in Pa.
    soft_porosity : array_like
        Porosity of the cracks, as a fraction.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    k_fluid : array_like
        Bulk modulus of the pore fluid, in Pa.

    Returns
    -------
    Moduli
        The frame's moduli, in Pa. The arguments broadcast.

    References
    ----------
    Mavko and Jizba (1991).
    """
    closed, soft, mineral, fluid = floats(k_closed, soft_porosity, k_mineral, k_fluid)
    k = 1 / (1 / closed + soft * (1 / fluid - 1 / mineral))
    k = np.where(k >= dry.k * (1 - 1e-12), k, np.nan)[()]
    return Moduli(k, 1 / (1 / dry.g - 4 / 15 * (1 / dry.k - 1 / k)))
