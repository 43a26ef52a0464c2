"""The keys that describe a rock model, for any table of a study file that needs one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Well
from lithoscope.errors import InputError, suggestion
from lithoscope.rockphysics.fluids import beyond_range
from lithoscope.rockphysics.frames import FRAME_RANGES
from lithoscope.study.settings import Section
from lithoscope.study.tables.site import SiteSettings

Hydrocarbon = Literal["oil", "gas", "co2"]

USUAL_DEPTH = 2000.0
LIGHTEST_OIL = 450.0
GIVEN_FLUIDS = ("brine_k_gpa", "brine_density_g_cm3", "hydrocarbon_k_gpa", "hydrocarbon_density_g_cm3")
_SHALLOWEST = 50.0


class MineralSettings(Section):
    k_gpa: float = Field(ge=0.1, le=500)
    """Bulk modulus."""
    g_gpa: float = Field(ge=0.01, le=500)
    """Shear modulus."""
    density_g_cm3: float = Field(ge=0.5, le=8)
    """Density."""

    def mineral(self) -> rp.Mineral:
        return rp.Mineral(1e9 * self.k_gpa, 1e9 * self.g_gpa, 1e3 * self.density_g_cm3)


def _from_table(given: object) -> object:
    """The moduli of a mineral by its name, or of a mixture such as ``{ quartz = 0.8, feldspar = 0.2 }``."""
    shares = {given: 1.0} if isinstance(given, str) else given
    if not isinstance(shares, dict) or shares.keys() & MineralSettings.model_fields.keys():
        return given
    for name, share in shares.items():
        if name not in rp.MINERALS:
            raise ValueError(f"there is no mineral '{name}'. {suggestion(name, rp.MINERALS)[:-1]}")
        if not isinstance(share, int | float):
            raise ValueError(f"the fraction of {name} must be a number")
    mixed = rp.mix_minerals(list(shares.values()), [rp.MINERALS[name] for name in shares])
    return {"k_gpa": mixed.k / 1e9, "g_gpa": mixed.g / 1e9, "density_g_cm3": mixed.density / 1e3}


def _known_frame(name: str) -> str:
    if name not in rp.FRAMES:
        raise ValueError(f"there is no frame '{name}'. Choose from: {', '.join(rp.FRAMES)}")
    return name


NamedMineral = Annotated[MineralSettings, BeforeValidator(_from_table)]
FrameName = Annotated[str, AfterValidator(_known_frame)]


class FluidSettings(SiteSettings):
    """Reservoir conditions and pore fluids. Conditions left out are the usual ones at the depth."""

    depth_m: float | None = Field(None, gt=0, le=10_000)
    """Vertical depth of the reservoir, water included. Defaults to that of the logs, or to 2000 m of burial."""
    temperature_c: float | None = Field(None, ge=0, le=350)
    """Defaults to that of the sea floor and the gradient."""
    pore_pressure_mpa: float | None = Field(None, ge=0.1, le=150)
    """Defaults to hydrostatic, with any overpressure."""
    hydrocarbon: Hydrocarbon | None = None
    """The fluid other than brine. Defaults to oil, or to gas if the wells show it."""
    gas_oil_ratio: float | None = Field(None, ge=0, le=600)
    """Gas-oil ratio in m³/m³. Defaults to 64, or to that of saturated oil if less."""
    brine_k_gpa: float | None = Field(None, ge=1, le=6)
    """Bulk modulus of the brine, in place of the computed one."""
    brine_density_g_cm3: float | None = Field(None, ge=0.7, le=1.4)
    """Density of the brine, in place of the computed one."""
    hydrocarbon_k_gpa: float | None = Field(None, ge=0.0001, le=4)
    """Bulk modulus of the hydrocarbon, in place of the computed one."""
    hydrocarbon_density_g_cm3: float | None = Field(None, ge=0.0001, le=1.3)
    """Density of the hydrocarbon, in place of the computed one."""

    def depth(self, logged: float | None = None) -> float:
        depth = self.depth_m or logged or self.water_depth_m + USUAL_DEPTH
        if depth < self.water_depth_m:
            raise InputError(f"The reservoir at {depth:.0f} m lies above the sea floor. Check water_depth_m.")
        return max(depth, self.water_depth_m + _SHALLOWEST)

    def conditions(self, depth: float | None = None) -> tuple[float, float]:
        """Temperature in °C and pore pressure in Pa. ``depth`` is that of the logs, in m."""
        basin, z = self.basin(), self.depth(depth)
        temperature = float(basin.temperature(z)) if self.temperature_c is None else self.temperature_c
        return temperature, 1e6 * (self.pore_pressure_mpa or 0.0101 * z + float(basin.overpressure(z)) / 1e6)

    def doubts(self, depth: float | None = None, names: Sequence[str] = ()) -> list[str]:
        """Where the law of a fluid that is not given is outside its range: by default, of this table's two."""
        own = self.hydrocarbon or "oil"
        given = {"brine": self.brine_k_gpa, own: self.hydrocarbon_k_gpa}
        computed = [name for name in names or given if not given.get(name)]
        return [
            words
            for name in computed
            for words in beyond_range(name, *self.conditions(depth), self.gas_gravity)
        ]

    def fluid(self, name: Literal["brine"] | Hydrocarbon, depth: float | None = None) -> rp.Fluid:
        """Any fluid at these conditions. Given moduli hold for the brine and for this table's hydrocarbon."""
        state = self.conditions(depth)
        k, density = {
            "brine": (self.brine_k_gpa, self.brine_density_g_cm3),
            self.hydrocarbon or "oil": (self.hydrocarbon_k_gpa, self.hydrocarbon_density_g_cm3),
        }.get(name, (None, None))
        if k and density:
            return rp.Fluid(1e9 * k, 1e3 * density)
        if name == "oil":
            most = float(rp.most_dissolved_gas(*state, self.oil_api, self.gas_gravity))
            ratio = min(64.0, most) if self.gas_oil_ratio is None else self.gas_oil_ratio
            found = rp.oil(*state, self.oil_api, ratio, self.gas_gravity, warn=False)
        elif name == "gas":
            found = rp.gas(*state, self.gas_gravity, warn=False)
        else:
            found = (
                rp.brine(*state, self.salinity_ppm / 1e6, warn=False)
                if name == "brine"
                else rp.carbon_dioxide(*state)
            )
        return rp.Fluid(1e9 * k if k else float(found.k), 1e3 * density if density else float(found.density))

    def repressured(
        self, fluid: rp.Fluid, name: Literal["brine"] | Hydrocarbon, depth: float, pore_pressure_mpa: float
    ) -> rp.Fluid:
        """A given or fitted fluid of that kind, changed as the computed one changes with pore pressure."""
        computed = self.model_copy(update=dict.fromkeys(GIVEN_FLUIDS))
        old = computed.fluid(name, depth)
        new = computed.model_copy(update={"pore_pressure_mpa": pore_pressure_mpa}).fluid(name, depth)
        return rp.Fluid(fluid.k * new.k / old.k, fluid.density * new.density / old.density)


class FrameSettings(Section):
    """Minerals and a dry frame. Where wells are fitted, a key that is given is held fixed."""

    frame: FrameName | None = None
    """The dry-frame model, such as `soft_sand`, `constant_cement` or `differential_medium`."""
    clay: float | None = Field(None, ge=0, le=1)
    """Clay as a fraction of the solid, where no log gives it. Starts at 0.05."""
    kerogen: float = Field(0.0, ge=0, le=0.6)
    """Organic laminae as a fraction of the bulk volume, for a source rock."""
    critical_porosity: float | None = Field(None, ge=0.2, le=0.85)
    """Porosity of the loose pack. Defaults to 0.4."""
    coordination: float | None = Field(None, ge=1, le=25)
    """Coordination number. Starts at 8.64."""
    friction: float | None = Field(None, ge=0, le=1)
    """Fraction of the grain contacts that do not slip. Starts at 1; less raises Vp/Vs."""
    cement: float | None = Field(None, ge=0, le=0.15)
    """Contact cement as a fraction of the bulk volume. Starts at 0.02, or at 0.1 within patches."""
    cemented_share: float | None = Field(None, ge=0, le=1)
    """Share of the pack that patchy cement binds. Starts at 0.3."""
    aspect_ratio: float | None = Field(None, ge=0.01, le=1)
    """Aspect ratio of the pores in an inclusion model. Starts at 0.15."""
    clay_aspect_ratio: float | None = Field(None, ge=0.01, le=1)
    """Aspect ratio of the clay's pores in `xu_white`. Defaults to 0.035."""
    scheme: Literal["coating", "contacts"] = "coating"
    """Where cement is laid down."""
    connected: bool = True
    """Whether the patches of patchy cement touch."""
    grain: NamedMineral = Field("quartz", validate_default=True)
    """A mineral's name, a mixture as `{ quartz = 0.8, feldspar = 0.2 }`, or moduli and density. That of a
    carbonate reservoir defaults to what its facies or mineral logs say."""
    clay_mineral: NamedMineral = Field("clay", validate_default=True)
    """The clay, in the same forms."""
    cement_mineral: NamedMineral = Field("quartz", validate_default=True)
    """The cement, in the same forms."""
    averaging: Literal["hill", "voigt", "reuss", "hashin_shtrikman"] = "hill"
    """How grains and clay make one solid: `voigt` for clay in the pores, `reuss` for silt in clay."""

    @property
    def given(self) -> list[str]:
        """The numbers of a rock model that these keys set."""
        return [name for name in rp.RANGES if getattr(self, name, None) is not None]

    def dry_model(self, frame: str = "soft_sand", clay: float = 0.05) -> rp.RockModel:
        """The model with nominal fluids and pressure. The arguments stand in for keys that are left out."""
        numbers = {name: getattr(self, name) for name in self.given if name in FRAME_RANGES}
        cement = self.cement_mineral.mineral()
        return rp.RockModel(
            rp.Frame(
                self.frame or frame,
                **numbers,
                cement_mineral=cement,
                scheme=self.scheme,
                connected=self.connected,
            ),
            clay=clay if self.clay is None else self.clay,
            grain=self.grain.mineral(),
            clay_mineral=self.clay_mineral.mineral(),
            averaging=self.averaging,
            kerogen=self.kerogen,
        )


class RockSettings(FluidSettings, FrameSettings):
    """Minerals, a dry frame and fluids."""

    effective_pressure_mpa: float | None = Field(None, ge=0.1, le=150)
    """Defaults to 10 MPa for each km of burial, less any overpressure."""
    mixing: Literal["uniform", "patchy", "brie", "voigt"] = "uniform"
    """How brine and hydrocarbon share the pores."""
    brie_exponent: float = Field(3.0, ge=1, le=40)
    """The exponent of `brie` mixing."""

    def model(self, depth: float | None = None) -> rp.RockModel:
        """The model that these keys describe, unfitted. ``depth`` is that of the logs, in m."""
        return replace(
            self.dry_model(),
            brine=self.fluid("brine", depth),
            hydrocarbon=self.fluid(self.hydrocarbon or "oil", depth),
            pressure=self.effective_pressure(depth),
            mixing=self.mixing,
            brie_exponent=self.brie_exponent,
        )

    def effective_pressure(self, depth: float | None = None) -> float:
        """In Pa: the overburden of a normally compacted basin, less the pore pressure."""
        if self.effective_pressure_mpa:
            return 1e6 * self.effective_pressure_mpa
        pressure = 20.1e3 * self.depth(depth) - 10e3 * self.water_depth_m - self.conditions(depth)[1]
        if pressure < 1e5:
            raise InputError(
                f"The pore pressure is as high as the overburden at {self.depth(depth):.0f} m. "
                "Check pore_pressure_mpa and the overpressure, or give depth_m or effective_pressure_mpa too."
            )
        return pressure


class SampleSettings(Section):
    shale_cutoff: float = Field(0.5, gt=0, le=1)
    """Without facies, the clay or gamma-ray index above which rock is shale. Above half of it, sand is shaly."""
    pay_saturation: float = Field(0.2, ge=0, le=0.6)
    """Water saturation of facies named as oil or gas, where no log gives it."""

    def samples(self, well: Well, facies: Array | None = None) -> rp.RockSamples:
        return rp.RockSamples.from_logs(
            well.logs, facies, shale_cutoff=self.shale_cutoff, pay_saturation=self.pay_saturation
        )
