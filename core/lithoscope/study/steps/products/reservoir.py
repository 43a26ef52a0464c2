"""The mean properties of a group's rock, from the wells or the study file, each with its source."""

from collections.abc import Sequence

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Facies
from lithoscope.data.facies import CARBONATES
from lithoscope.prospects import ReservoirProperties, Uncertain
from lithoscope.study.steps.products.groups import FaciesGroup, GroupInWell
from lithoscope.study.steps.products.settings import ProductSettings

Sourced = tuple[Uncertain, str]

_LOGS, _GIVEN, _ASSUMED = "the wells' logs", "the study file", "assumed"
_VELOCITY_ERROR, _POROSITY_ERROR, _SATURATION_ERROR = 0.03, 0.015, 0.05
"""What more wells would not remove: the logs' own bias, and rock that differs away from them."""
_USUAL_SATURATION, _USUAL_OIL_FACTOR = Uncertain(0.3, 0.1), Uncertain(1.25, 0.12)
_PORE_FLUID = {"oil": 900.0, "gas": 600.0, "co2": 800.0}
"""kg/m³, of the mixture that a density log reads."""


def reservoir_of(
    settings: ProductSettings, group: FaciesGroup
) -> tuple[ReservoirProperties, dict[str, Sourced]]:
    """The properties, and the same by name with where each came from."""
    wells = list(group.wells.values())
    logged = _mean(wells, [well.vp for well in wells], _VELOCITY_ERROR * group.velocity)
    velocity = Uncertain(group.velocity, logged.std if logged else 3 * _VELOCITY_ERROR * group.velocity)
    found = {
        "velocity": (velocity, _GIVEN if settings.velocity_m_s else _LOGS),
        "porosity": _overruled(_porosity(group), settings.porosity, settings.porosity_std, _POROSITY_ERROR),
    }
    if group.is_pay:
        water = _mean(wells, [_log(well, "saturation") for well in wells], _SATURATION_ERROR)
        found["water_saturation"] = _overruled(
            (water, _LOGS) if water else (_USUAL_SATURATION, _ASSUMED),
            settings.water_saturation,
            settings.water_saturation_std,
            _SATURATION_ERROR,
        )
        found["formation_volume_factor"] = _volume_factor(settings, group)
    known = {name: each for name, each in found.items() if each}
    interval = np.concatenate([[np.nan], *(well.vp for well in wells)])
    gross = float(np.nanmean(interval)) if np.isfinite(interval).any() and not settings.velocity_m_s else None
    return ReservoirProperties(**{name: each[0] for name, each in known.items()}, gross_velocity=gross), known


def _log(well: GroupInWell, role: str) -> Array:
    logs = well.site.well.logs
    return well.site.log(logs[role]) if role in logs else np.full(len(well.there), np.nan)


def _mean(wells: Sequence[GroupInWell], values: Sequence[Array], least_error: float) -> Uncertain | None:
    """The mean over the group's samples. Each well counts as one observation of it, weighted by its net."""
    samples = [each[(well.there == 1) & np.isfinite(each)] for well, each in zip(wells, values, strict=True)]
    if not (samples := [each for each in samples if len(each)]):
        return None
    means, weights = np.array([(each.mean(), len(each)) for each in samples]).T
    weights /= weights.sum()
    mean, share = weights @ means, weights @ weights
    # The difference between wells is taken to be the least error until several wells show it.
    between = weights @ (means - mean) ** 2 + share * least_error**2
    return Uncertain(max(float(mean), 0.0), float(np.sqrt(least_error**2 + between * share)))


def _porosity(group: FaciesGroup) -> Sourced | None:
    wells, facies = list(group.wells.values()), Facies(group.members[0])
    if logged := _mean(wells, [_log(well, "porosity") for well in wells], _POROSITY_ERROR):
        return logged, _LOGS
    grains = {"dolomite": 2870.0}.get(
        str(facies.lithology), 2710.0 if facies.lithology in CARBONATES else 2650.0
    )
    fluid = float(np.mean([_PORE_FLUID.get(str(Facies(name).fluid), 1020.0) for name in group.members]))
    porosities = [rp.density_porosity(_log(well, "density"), grains, fluid) for well in wells]
    derived = _mean(wells, porosities, 1.5 * _POROSITY_ERROR)
    source = f"density, with grains of {grains / 1e3:g} and fluid of {fluid / 1e3:.2g} g/cm³"
    return (derived, source) if derived else None


def _overruled(
    found: Sourced | None, value: float | None, std: float | None, usual_std: float
) -> Sourced | None:
    if value is not None:
        return Uncertain(value, usual_std if std is None else std), _GIVEN
    return (Uncertain(found[0].value, std), found[1]) if found and std is not None else found


def _volume_factor(settings: ProductSettings, group: FaciesGroup) -> Sourced | None:
    fluids = {Facies(name).fluid for name in group.members}
    given = settings.oil_volume_factor if fluids == {"oil"} else settings.gas_volume_factor
    if fluids not in ({"oil"}, {"gas"}):
        return None
    if given:
        return Uncertain(given, 0.02 * given), _GIVEN
    if fluids == {"oil"}:
        return _USUAL_OIL_FACTOR, _ASSUMED
    depths = [
        w.site.well.vertical_depth(w.site.log(w.site.well.logs.depth))[np.isfinite(w.there)]
        for w in group.wells.values()
    ]
    if not depths or not (depth := float(np.nanmean(np.concatenate(depths)))) > 0:
        return None
    # Bg = Z (T / T₀) (P₀ / P), with Z = 0.9, 10 °C + 30 °C/km, and 10.1 kPa/m.
    factor = 0.9 * (283 + 0.03 * depth) / 288.15 * 101.325 / (101.325 + 10.1 * depth)
    return Uncertain(factor, 0.15 * factor), f"{_ASSUMED}: hydrostatic pressure at {depth:.0f} m"
