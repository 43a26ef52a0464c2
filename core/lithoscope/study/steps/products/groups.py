"""The groups of facies that products count, and what the wells and the facies model say of each."""

from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Compartments, Facies
from lithoscope.errors import InputError, suggestion
from lithoscope.properties import ErrorCorrelation, Zone
from lithoscope.prospects import Fill, VolumeErrors
from lithoscope.records import record
from lithoscope.statistics.facies.validation import FittedFacies
from lithoscope.study.context import Study
from lithoscope.study.results import Sites
from lithoscope.study.steps.products.settings import ProductSettings
from lithoscope.study.views import well_positions
from lithoscope.ties.sites import Site

_WELLS_PROPORTIONS = 0.25


@record
class GroupInWell:
    """A well's blind probability of a group, whether it is there, and Vp. They are NaN outside the zone."""

    site: Site
    chance: Array
    there: Array
    vp: Array


@record
class FaciesGroup:
    name: str
    members: list[str]
    others: list[str]
    velocity: float
    errors: VolumeErrors
    fill: Fill
    wells: dict[str, GroupInWell]

    @property
    def is_risked(self) -> bool:
        """Whether the facies model judged each compartment's charge."""
        return self.fill.axis is not None or bool((self.fill.charge < 1).any())

    @property
    def is_pay(self) -> bool:
        return all(Facies(member).is_pay for member in self.members)


def pay_groups(names: list[str]) -> dict[str, list[str]]:
    """All the pay, and each fluid's too if there are several, since their volumes at the surface do not add up."""
    pay = [name for name in names if Facies(name).is_pay]
    fluids = dict.fromkeys(str(Facies(name).fluid) for name in pay)
    by_fluid = {fluid: [name for name in pay if Facies(name).fluid == fluid] for fluid in fluids}
    return ({"pay": pay} if pay else {}) | (by_fluid if len(fluids) > 1 else {})


def group_members(settings: ProductSettings, names: list[str]) -> dict[str, list[str]]:
    sand = [name for name in names if Facies(name).is_sand]
    groups = settings.groups or ({"sand": sand} if sand else {}) | pay_groups(names)
    if not groups or not all(groups.values()):
        raise InputError(f'Say which facies to map in [products], as groups = {{ sand = ["{names[-1]}"] }}.')
    for stray in {member for members in groups.values() for member in members} - set(names):
        raise InputError(
            f"The groups of [products] name '{stray}', which is not a facies. {suggestion(stray, names)}"
        )
    return {
        group: [names[names.index(m)] for m in dict.fromkeys(members)] for group, members in groups.items()
    }


def facies_group(
    study: Study,
    settings: ProductSettings,
    classified: FittedFacies,
    zone: Zone,
    name: str,
    members: list[str],
) -> FaciesGroup:
    names = list(classified.model.names)
    numbers = [names.index(member) for member in members]
    wells = _at_wells(study, classified, zone, numbers)
    fitted = ErrorCorrelation.fit([(w.chance, w.there) for w in wells.values()], study.like.axis.interval)
    vertical = ErrorCorrelation(
        fitted.length if settings.correlation_ms is None else settings.correlation_ms / 1e3,
        fitted.shared if settings.shared is None else settings.shared,
    )
    velocity = settings.velocity_m_s or _velocity(wells)
    usual = VolumeErrors(vertical=vertical)
    # A model that kept the wells' proportions carries their bias over the survey.
    least = usual.scale if classified.model.priors.tilt else _WELLS_PROPORTIONS
    scale = float(np.hypot(least, _blind_bias(list(wells.values()), vertical, study.like.axis.interval)))
    errors = replace(
        usual,
        scale=scale if settings.bias is None else settings.bias,
        range=usual.range if settings.correlation_m is None else settings.correlation_m,
    )
    others = [each for each in names if each not in members]
    return FaciesGroup(
        name, members, others, velocity, errors, _fill(study, classified, zone, numbers), wells
    )


def _blind_bias(wells: list[GroupInWell], vertical: ErrorCorrelation, interval: float) -> float:
    """How far the blind wells' total is out, as a fraction, beyond what their separate errors explain."""
    expected, logged, variance = 0.0, 0.0, 0.0
    for well in wells:
        chance = np.nan_to_num(well.chance)
        spread, times = np.sqrt(np.clip(chance * (1 - chance), 0, None)), interval * np.arange(len(chance))
        variance += spread @ vertical.at(times[:, None] - times) @ spread
        expected, logged = expected + chance.sum(), logged + np.nansum(well.there)
    return float(np.sqrt(max((expected - logged) ** 2 - variance, 0)) / max(expected, logged, 1))


def _at_wells(
    study: Study, classified: FittedFacies, zone: Zone, numbers: list[int]
) -> dict[str, GroupInWell]:
    wells = {}
    for site in study.get(Sites) or ():
        if judged := classified.wells.get(site.name):
            well, chance = site.traces, judged.probabilities[:, numbers].sum(axis=1)
            known = (
                zone.holds(well.axis, well.inline, well.crossline)
                & (judged.labels >= 0)
                & np.isfinite(chance)
            )
            vp = well.logs.at(well.logs.rock.vp, well.axis.times)
            if known.any():
                values = np.where(known, [chance, np.isin(judged.labels, numbers), vp], np.nan)
                wells[site.name] = GroupInWell(site, *values)
    return wells


def _velocity(wells: dict[str, GroupInWell]) -> float:
    """The mean over time of the group's Vp, or of the whole interval's for a group that no well drilled."""
    there, vp = np.hstack([np.empty((2, 0)), *([well.there, well.vp] for well in wells.values())])
    for chosen in (vp[there == 1], vp):
        if np.isfinite(chosen).any():
            return float(np.nanmean(chosen))
    raise InputError("No well has facies and a velocity in the interval of [products]. Give velocity_m_s.")


def _fill(study: Study, classified: FittedFacies, zone: Zone, numbers: list[int]) -> Fill:
    """The facies model's charge and contacts, if the group is hydrocarbon that they govern."""
    compartments = study.get(Compartments) or Compartments.whole()
    drilled = np.isin(
        np.arange(len(compartments)), [compartments.at(*at) for at in well_positions(study).values()]
    )
    fill = replace(Fill.certain(compartments), drilled=drilled)
    bounds = [-np.inf, *study.structure.levels, np.inf]
    top, base = (np.nanmean(h.times) if h else end for h, end in ((zone.top, -np.inf), (zone.base, np.inf)))
    charges = [
        charge
        for charge in classified.model.priors.charges
        if set(charge.facies[:-1]) & set(numbers)
        and bounds[charge.zone] < base - 0.004
        and bounds[charge.zone + 1] > top + 0.004
    ]
    if not set(numbers) <= {k for charge in charges for k in charge.facies[:-1]}:
        return fill
    fill = replace(fill, charge=1 - np.prod([1 - charge.chance for charge in charges], axis=0))
    if len(charges) > 1:
        return fill
    (charge,) = charges
    heaviest = max(place for place, k in enumerate(charge.facies) if k in numbers)
    above = charge.shares[:, : heaviest + 1].sum(axis=1, dtype=float)
    above -= above.min(axis=1, keepdims=True)
    crest = above.max(axis=1, keepdims=True)
    return replace(fill, axis=charge.axis, above_contact=above / np.where(crest > 1e-4, crest, np.nan))
