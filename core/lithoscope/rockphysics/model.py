"""A whole rock model: minerals, a dry frame and two fluids."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, ClassVar, Literal, get_args

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import DENSITY, FRACTION, units
from lithoscope.errors import InputError, suggestion
from lithoscope.records import described
from lithoscope.rockphysics.backus import laminate
from lithoscope.rockphysics.elastic import Moduli, Rock
from lithoscope.rockphysics.fluids import Fluid, brie, mix_fluids
from lithoscope.rockphysics.frames import FRAME_RANGES, Frame
from lithoscope.rockphysics.gassmann import patchy_modulus, saturated_modulus
from lithoscope.rockphysics.granular import share_of
from lithoscope.rockphysics.minerals import MINERALS, Averaging, Mineral, mix_minerals
from lithoscope.rockphysics.petrophysics import density_porosity

Mixing = Literal["uniform", "patchy", "brie", "voigt"]

_BRINE, _OIL = Fluid(2.8e9, 1030.0), Fluid(1.0e9, 780.0)
_KEROGEN = MINERALS["kerogen"]

RANGES: Mapping[str, tuple[float, float]] = MappingProxyType(
    {
        **FRAME_RANGES,
        "clay": (0.0, 1.0),
        "kerogen": (0.0, 0.6),
        "pressure": (1e4, 3e8),
        "hydrocarbon_k": (1e5, 4e9),
    }
)
"""The numbers of a rock model that can be tuned by name, with their limits in SI."""


@dataclass(frozen=True)
class RockModel:
    """A rock model: from porosity, clay and water saturation to velocities and density.

    Attributes
    ----------
    frame : Frame
        The dry-frame model.
    brine, hydrocarbon : Fluid
        The two pore fluids, in Pa and kg/m³.
    pressure : float
        Effective pressure, in Pa.
    clay : float
        The usual fraction of clay in the solid.
    grain, clay_mineral : Mineral
        The two minerals of the solid.
    averaging : Averaging
        How the minerals make one solid: ``hill``, ``voigt``, ``reuss`` or ``hashin_shtrikman``.
    mixing : Mixing
        How the fluids share the pores.
    brie_exponent : float
        That of ``brie`` mixing.
    kerogen : float
        Bulk fraction of organic laminae, for a source rock. Velocities are those across them.

    References
    ----------
    Vernik and Nur (1992).
    """

    KIND: ClassVar[str] = "rock_model"
    VERSION: ClassVar[int] = 1

    frame: Frame = field(default_factory=Frame)
    brine: Fluid = _BRINE
    hydrocarbon: Fluid = _OIL
    pressure: float = 20e6
    clay: float = 0.0
    grain: Mineral = MINERALS["quartz"]
    clay_mineral: Mineral = MINERALS["clay"]
    averaging: Averaging = "hill"
    mixing: Mixing = "uniform"
    brie_exponent: float = 3.0
    kerogen: float = 0.0

    def __repr__(self) -> str:
        return described(self)

    def __post_init__(self) -> None:
        for name in ("clay", "kerogen", "pressure", "hydrocarbon_k"):
            value, (low, high) = self.value(name), RANGES[name]
            if not np.all((value >= low) & (value <= high)):
                raise InputError(f"The rock model's {name} must lie from {low:g} to {high:g}, in SI.")
        for name, options in (("averaging", get_args(Averaging)), ("mixing", get_args(Mixing))):
            if (choice := getattr(self, name)) not in options:
                raise InputError(f"{name} cannot be '{choice}'. {suggestion(str(choice), options)}")
        solids = (self.grain, self.clay_mineral, self.frame.cement_mineral)
        numbers = [
            number for part in (*solids, self.brine, self.hydrocarbon) for number in vars(part).values()
        ]
        if not all(np.all(np.isfinite(number) & (number > 0)) for number in numbers):
            raise InputError("Every modulus and density of a rock model must be a positive number.")
        if np.any(self.brine.k < 1e8) or np.any(self.brine.density < 100) or not self.brie_exponent >= 1:
            raise InputError("Give the brine in Pa and kg/m³, and a brie_exponent of at least 1.")
        if np.any(
            np.maximum(self.brine.k, self.hydrocarbon.k) >= np.minimum(self.grain.k, self.clay_mineral.k)
        ):
            raise InputError("A fluid is as stiff as a mineral, so Gassmann's relations fail. Check both.")

    def value(self, name: str) -> float:
        """One of the numbers in ``RANGES``.

        Parameters
        ----------
        name : str
            Of the parameter.

        Returns
        -------
        float
            In SI.
        """
        if name not in RANGES:
            raise InputError(f"A rock model has no parameter '{name}'. {suggestion(name, RANGES)}")
        if name == "hydrocarbon_k":
            return self.hydrocarbon.k  # type: ignore[return-value]
        return self.frame.value(name) if name in FRAME_RANGES else getattr(self, name)

    def with_values(self, **values: Any) -> "RockModel":
        """A copy with other numbers of ``RANGES``. Arrays broadcast in ``rock``, as for Monte Carlo draws.

        Parameters
        ----------
        **values : object
            The new numbers by name, in SI.

        Returns
        -------
        RockModel
            The changed model.
        """
        for name in values:
            self.value(name)
        frame = replace(self.frame, **{name: values.pop(name) for name in FRAME_RANGES if name in values})
        fluid = replace(self.hydrocarbon, k=values.pop("hydrocarbon_k", self.hydrocarbon.k))
        return replace(self, frame=frame, hydrocarbon=fluid, **values)

    @units(clay=FRACTION)
    def solid(self, clay: ArrayLike | None = None) -> Mineral:
        """The grains and the clay as one mineral.

        Parameters
        ----------
        clay : array_like, optional
            Clay as a fraction of the solid.

        Returns
        -------
        Mineral
            In Pa and kg/m³.
        """
        share = self._clay(clay)
        return mix_minerals([1 - share, share], [self.grain, self.clay_mineral], self.averaging)

    @units(porosity=FRACTION, clay=FRACTION)
    def dry(self, porosity: ArrayLike, clay: ArrayLike | None = None) -> Moduli:
        """The frame, without any kerogen.

        Parameters
        ----------
        porosity : array_like
            Total porosity, as a fraction.
        clay : array_like, optional
            Clay as a fraction of the solid.

        Returns
        -------
        Moduli
            In Pa. The arguments broadcast.
        """
        phi = floats(porosity)[0] / (1 - self.kerogen)
        return self.frame.dry(self.solid(clay), phi, self.pressure, self._clay(clay))

    @units(saturation=FRACTION)
    def fluid_density(self, saturation: ArrayLike) -> Array:
        """The density of the pore fluid.

        Parameters
        ----------
        saturation : array_like
            Water saturation, as a fraction.

        Returns
        -------
        ndarray
            In kg/m³.
        """
        water = share_of(saturation, 1.0)
        return water * self.brine.density + (1 - water) * self.hydrocarbon.density

    @units(porosity=FRACTION, saturation=FRACTION)
    def filled_modulus(
        self, dry: Moduli, k_mineral: ArrayLike, porosity: ArrayLike, saturation: ArrayLike
    ) -> Array:
        """The saturated bulk modulus of any dry frame, with this model's fluids and mixing law.

        Parameters
        ----------
        dry : Moduli
            Moduli of the dry frame, in Pa.
        k_mineral : array_like
            Bulk modulus of the solid, in Pa.
        porosity : array_like
            Total porosity, as a fraction.
        saturation : array_like
            Water saturation, as a fraction.

        Returns
        -------
        ndarray
            In Pa. The arguments broadcast.
        """
        water = share_of(saturation, 1.0)
        shares, fluids = [water, 1 - water], [self.brine, self.hydrocarbon]
        if self.mixing == "patchy":
            return patchy_modulus(dry, k_mineral, porosity, shares, fluids)
        if self.mixing == "brie":
            fluid = brie(water, self.brine, self.hydrocarbon, self.brie_exponent)
        else:
            fluid = mix_fluids(shares, fluids, self.mixing)
        return saturated_modulus(dry.k, k_mineral, fluid.k, porosity)

    @units(porosity=FRACTION, clay=FRACTION, saturation=FRACTION)
    def rock(self, porosity: ArrayLike, clay: ArrayLike | None = None, saturation: ArrayLike = 1.0) -> Rock:
        """The saturated rock. Arguments broadcast, and a sample outside the model's range is NaN.

        Parameters
        ----------
        porosity : array_like
            Total porosity, as a fraction.
        clay : array_like, optional
            Clay as a fraction of the solid.
        saturation : array_like
            Water saturation, as a fraction.

        Returns
        -------
        Rock
            In m/s and kg/m³. The arguments broadcast.
        """
        return self.saturated(self.dry(porosity, clay), porosity, clay, saturation)

    @units(porosity=FRACTION, clay=FRACTION, saturation=FRACTION)
    def saturated(
        self, dry: Moduli, porosity: ArrayLike, clay: ArrayLike | None = None, saturation: ArrayLike = 1.0
    ) -> Rock:
        """The rock that another dry frame makes with this model's minerals and fluids.

        Parameters
        ----------
        dry : Moduli
            Moduli of the dry frame, in Pa.
        porosity : array_like
            Total porosity, as a fraction.
        clay : array_like, optional
            Clay as a fraction of the solid.
        saturation : array_like
            Water saturation, as a fraction.

        Returns
        -------
        Rock
            In m/s and kg/m³. The arguments broadcast.
        """
        phi, solid = floats(porosity)[0] / (1 - self.kerogen), self.solid(clay)
        k = self.filled_modulus(dry, solid.k, phi, saturation)
        density = (1 - phi) * solid.density + phi * self.fluid_density(saturation)
        rock = Rock.from_moduli(k, dry.g, np.where(np.isnan(k), np.nan, density))
        if not np.any(self.kerogen):
            return rock
        organic = Rock.from_moduli(_KEROGEN.k, _KEROGEN.g, _KEROGEN.density)
        return laminate([1 - self.kerogen, self.kerogen], [rock, organic]).vertical

    @units(density=DENSITY, clay=FRACTION, saturation=FRACTION)
    def density_porosity(
        self, density: ArrayLike, clay: ArrayLike | None = None, saturation: ArrayLike = 1.0
    ) -> Array:
        """The porosity at which this rock has a density in kg/m³.

        Parameters
        ----------
        density : array_like
            Density, in kg/m³.
        clay : array_like, optional
            Clay as a fraction of the solid.
        saturation : array_like
            Water saturation, as a fraction.

        Returns
        -------
        ndarray
            A fraction. The arguments broadcast.
        """
        solid = self.solid(clay).density
        inorganic = floats(density)[0] + self.kerogen * (solid - _KEROGEN.density)
        return density_porosity(inorganic, solid, self.fluid_density(saturation))

    @property
    def porosity_range(self) -> tuple[float, float]:
        low, high = self.frame.porosity_range
        return low * (1 - self.kerogen), high * (1 - self.kerogen)

    def _clay(self, clay: ArrayLike | None) -> Array:
        return share_of(self.clay if clay is None else clay, 1.0)
