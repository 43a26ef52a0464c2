"""What a well's logs would be with another fluid, porosity, cement or pressure."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.facies import CARBONATES
from lithoscope.errors import InputError
from lithoscope.records import Plottable, record
from lithoscope.rockphysics.elastic import Moduli, Rock
from lithoscope.rockphysics.fluids import Fluid
from lithoscope.rockphysics.frames import FRAMES
from lithoscope.rockphysics.model import Mixing, RockModel
from lithoscope.rockphysics.petrophysics import density_porosity
from lithoscope.rockphysics.samples import RockSamples

Invasion = Literal["none", "density", "all"]

CAUSES = (
    "substituted",
    "kept: shale, or outside the interval",
    "a log is missing, or the lithology is unknown",
    "Vs is too high for Vp",
    "porosity is under 1%, or at odds with the density",
    "softer than its minerals and fluids in suspension",
    "stiffer than its minerals",
    "porosity is outside the frame model's range",
)
"""What became of a sample, by its flag. From 2 up it is undefined."""

_LEAST_POROSITY = 0.01
_TIGHT_CARBONATE = 0.03
_HALVINGS = 52


@dataclass(frozen=True)
class Scenario:
    """A change to the reservoir rocks of a well. None keeps what is in the well.

    Attributes
    ----------
    saturation : float or ndarray, optional
        The new water saturation, as a fraction.
    hydrocarbon, brine : Fluid, optional
        The new fluids, in Pa and kg/m³.
    mixing : Mixing, optional
        How the fluids share the pores.
    porosity_change : float
        Porosity to add, along the frame's own trend.
    cement_change : float
        Contact cement to add at the expense of porosity, as a fraction of the bulk volume.
    pressure : float, optional
        The new effective pressure, in Pa.
    invasion : Invasion
        Which logs read the flushed zone: ``none``, ``density`` or ``all``.
    top, base : float
        Measured depths between which sands are changed, in m.
    """

    saturation: float | Array | None = None
    hydrocarbon: Fluid | None = None
    mixing: Mixing | None = None
    porosity_change: float = 0.0
    cement_change: float = 0.0
    pressure: float | None = None
    brine: Fluid | None = None
    invasion: Invasion = "none"
    top: float = -np.inf
    base: float = np.inf

    def __post_init__(self) -> None:
        if self.saturation is not None and np.any((self.saturation < 0) | (self.saturation > 1)):
            raise InputError("A water saturation is a fraction from 0 to 1: 20% is 0.2.")
        if not self.top < self.base:
            raise InputError(f"The top ({self.top:g} m) must be above the base ({self.base:g} m).")


@record
class WhatIf(Plottable):
    """A well before and after a substitution, each ``[sample]``.

    Attributes
    ----------
    depth : ndarray
        Measured depth, in m.
    before, after : Rock
        The two rocks.
    porosity, saturation : ndarray
        The new porosity and water saturation, as fractions.
    flag : ndarray
        Each sample's place in ``CAUSES``: 0 where it was substituted.
    """

    depth: Array
    before: Rock
    after: Rock
    porosity: Array
    saturation: Array
    flag: Array

    @property
    def counts(self) -> dict[str, int]:
        return {cause: int(n) for cause, n in zip(CAUSES, np.bincount(self.flag), strict=False) if n}


def what_if(samples: RockSamples, model: RockModel, scenario: Scenario) -> WhatIf:
    """Gassmann fluid substitution of a well's sands and porous carbonates, with any change to the dry frame.

    ``model`` gives the minerals and the fluids that are in the well. Its frame matters only to a change of
    porosity, cement or pressure, which scales each sample's dry moduli as it scales the model's.

    Parameters
    ----------
    samples : RockSamples
        Log samples, in SI.
    model : RockModel
        The rock model, which gives the minerals and fluids.
    scenario : Scenario
        The change.

    Returns
    -------
    WhatIf
        The logs before and after.

    References
    ----------
    Gassmann (1951); Avseth, Mukerji and Mavko (2005).
    """
    model = samples.minerals_in(model)
    clay, rock = samples.clay_in(model), samples.rock
    solid = model.solid(clay)
    flushed = np.where(np.isnan(samples.flushed), 1.0, samples.flushed)
    in_density = model.fluid_density(samples.saturation if scenario.invasion == "none" else flushed)
    in_sonic = flushed if scenario.invasion == "all" else samples.saturation
    derived = density_porosity(rock.density, solid.density, in_density)
    porosity = np.where(np.isnan(samples.porosity), derived, samples.porosity)
    frame_density = rock.density - porosity * in_density
    logged = Rock(rock.vp, rock.vs, frame_density + porosity * model.fluid_density(in_sonic))
    dry = drained(logged, model, solid.k, porosity, in_sonic)

    new = replace(
        model,
        brine=scenario.brine or model.brine,
        hydrocarbon=scenario.hydrocarbon or model.hydrocarbon,
        mixing=scenario.mixing or model.mixing,
    )
    saturation = samples.saturation if scenario.saturation is None else scenario.saturation
    new_porosity = porosity + scenario.porosity_change - scenario.cement_change
    changed = _changed_frame(dry, model, porosity, clay, scenario)
    frame_density += scenario.cement_change * model.frame.cement_mineral.density
    frame_density -= scenario.porosity_change * solid.density
    after = Rock.from_moduli(
        new.filled_modulus(changed, solid.k, new_porosity, saturation),
        changed.g,
        frame_density + new_porosity * new.fluid_density(saturation),
    )

    suspension = model.filled_modulus(Moduli(0 * dry.g, dry.g), solid.k, porosity, in_sonic)
    inside = (samples.depth >= scenario.top) & (samples.depth <= scenario.base)
    tight = np.isin(samples.lithology, CARBONATES) & ~(porosity >= _TIGHT_CARBONATE)
    faults = [
        ~inside | tight | np.isin(samples.lithology, ("shale", "other")),
        np.isnan(rock.vp + rock.vs + rock.density) | (samples.lithology == ""),
        rock.k <= 0,
        ~((porosity >= _LEAST_POROSITY) & (porosity < 1) & (frame_density > 0)),
        logged.k <= suspension,
        np.isnan(dry.k) | (changed.k >= solid.k),
        np.isnan(after.vp),
    ]
    flag = np.select(faults, range(1, len(CAUSES)), 0)
    return WhatIf(
        samples.depth,
        rock,
        after.where(flag == 0, rock.where(flag == 1)),
        np.select([flag == 0, flag == 1], [new_porosity, porosity], np.nan),
        np.select([flag == 0, flag == 1], [saturation, samples.saturation], np.nan),
        flag,
    )


def drained(
    rock: Rock, model: RockModel, k_mineral: ArrayLike, porosity: ArrayLike, saturation: ArrayLike
) -> Moduli:
    """The dry frame of a rock that holds the model's fluids. Its K is NaN where none can explain the rock.

    Patchy saturation has no closed inverse, so K is found by bisection: the wet modulus rises with the dry.
    """
    wet, mineral, *_ = np.broadcast_arrays(rock.k, *floats(k_mineral, porosity, saturation))

    def filled(k: Array) -> Array:
        return model.filled_modulus(Moduli(k, rock.g), mineral, porosity, saturation)

    low, width = np.zeros(wet.shape), mineral
    possible = (filled(low) < wet) & (wet < mineral)
    for _ in range(_HALVINGS):
        width = width / 2
        low = np.where(filled(low + width) < wet, low + width, low)
    return Moduli(np.where(possible, low, np.nan)[()], rock.g)


def _changed_frame(dry: Moduli, model: RockModel, porosity: Array, clay: Array, scenario: Scenario) -> Moduli:
    if not (scenario.porosity_change or scenario.cement_change or scenario.pressure):
        return dry
    frame, takes = model.frame, FRAMES[model.frame.model].arguments
    if scenario.pressure and "pressure" not in takes:
        raise InputError(
            f"The frame '{frame.model}' does not depend on pressure. Use soft_sand, stiff_sand or patchy_cement."
        )
    if scenario.cement_change and frame.model != "contact_cement":
        if frame.model not in ("soft_sand", "constant_cement", "increasing_cement"):
            raise InputError(
                f"Cement cannot be added to the frame '{frame.model}'. Use soft_sand or constant_cement."
            )
        loose = frame.model == "soft_sand"
        cement = scenario.cement_change + (0.0 if loose else frame.value("cement"))
        if cement < 0:
            raise InputError("cement_change takes away more cement than the frame model holds.")
        frame = replace(frame, model="constant_cement" if loose else frame.model, cement=cement)
    target = replace(model, frame=frame, pressure=scenario.pressure or model.pressure)
    old = model.dry(porosity, clay)
    new = target.dry(porosity + scenario.porosity_change - scenario.cement_change, clay)
    if model.frame.model == "soft_sand" and scenario.cement_change:
        # Contact theory leaves out pressure, so a trace of cement would soften a loaded pack.
        loaded = replace(target, frame=model.frame).dry(porosity + scenario.porosity_change, clay)
        new = Moduli(np.maximum(new.k, loaded.k), np.maximum(new.g, loaded.g))
    with np.errstate(invalid="ignore", divide="ignore"):
        return Moduli(dry.k * new.k / old.k, dry.g * new.g / old.g)
