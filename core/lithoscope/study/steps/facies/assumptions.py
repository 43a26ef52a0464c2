"""From the names in ``[facies]`` to the numbers that a model is fitted with."""

from collections.abc import Iterable, Sequence

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Facies
from lithoscope.data.compartments import Compartments
from lithoscope.data.facies import fluid_families
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.staging import file_name
from lithoscope.statistics.facies.contacts import Families
from lithoscope.statistics.facies.fitting import Assumptions, Undrilled, pseudo_well_places
from lithoscope.study.context import Study
from lithoscope.study.steps.facies.settings import (
    FaciesSettings,
    UndrilledSettings,
    ZonePriors,
    undrilled_scenario,
)
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.tables.labels import Legend
from lithoscope.study.tables.rocks import FluidSettings
from lithoscope.ties.well_traces import log_properties

_FEWEST_SUBSTITUTED = 10


def with_undrilled(legend: Legend, settings: FaciesSettings) -> Legend:
    """The legend with a code for each undrilled facies that ``names`` gives none."""
    names = dict(legend.names)
    for name, new in settings.undrilled.items():
        code = next((code for code, known in names.items() if known == name), max(names) + 1)
        source = Facies(next((known for known in names.values() if known == new.source), new.source))
        names[code] = Facies(name, settings.lithology.get(name, source.lithology), new.fluid)
    written = [file_name(name).lower() for name in (*names.values(), *settings.groups)]
    for name in {name for name in written if written.count(name) > 1}:
        raise InputError(f"Two facies or groups would be written as '{name}'. Rename one in [facies].")
    return Legend(names, legend.codes)


def numbers(legend: Legend, names: Iterable[str], key: str) -> tuple[int, ...]:
    """The place of each name in the legend."""
    known = list(legend.names.values())
    for name in set(names := list(names)) - set(known):
        raise InputError(f"[facies] {key} names '{name}', which is not a facies. {suggestion(name, known)}")
    return tuple(dict.fromkeys(known.index(name) for name in names))


def facies_assumptions(study: Study, settings: FaciesSettings, legend: Legend) -> Assumptions:
    geometry = study.like.geometry
    undrilled = [_undrilled(study, legend, name, each) for name, each in settings.undrilled.items()]
    given = [(settings.priors, -np.inf, np.inf)] if settings.priors else []
    given += [(zone.priors, *_window(study, zone)) for zone in settings.zones]
    for priors, _, _ in given:
        if len(priors) == len(legend.names) and abs(sum(priors.values()) - 1) > 0.011:
            raise InputError(
                f"[facies] priors name every facies, but add to {sum(priors.values()):g}, not 1."
            )
    well_range, (across, along) = settings.well_range_m, geometry.line_spacing
    return Assumptions(
        legend.names,
        pseudo_well_places(geometry),
        settings.method,
        settings.smoothing,
        _families(settings, legend, undrilled) if settings.contacts else (),
        undrilled,
        [
            (dict(zip(numbers(legend, p, "priors"), p.values(), strict=True)), top, base)
            for p, top, base in given
        ],
        settings.markov,
        (well_range / across, well_range / along) if well_range else None,
        settings.seed,
        settings.joint,
        study.get(Compartments) or Compartments.whole(),
        settings.charge_chance,
    )


def _window(study: Study, zone: ZonePriors) -> tuple[float, float]:
    """The flattened times of a zone's top and base."""
    names, levels = [horizon.name for horizon in study.structure.horizons], study.structure.levels.tolist()
    if zone.below is not None and zone.below not in names:
        hint = suggestion(zone.below, names) if names else "The study has none."
        raise InputError(f"[facies] zones names '{zone.below}', which is not a horizon. {hint}")
    if zone.below is None and names and (zone.top_ms, zone.base_ms) != (None, None):
        raise InputError("[facies] zones: top_ms and base_ms count from a horizon. Name it as below.")
    number = 0 if zone.below is None else names.index(zone.below) + 1
    top, base = [-np.inf, *levels, np.inf][number : number + 2]
    origin = top if number else 0.0
    top = top if zone.top_ms is None else origin + zone.top_ms / 1e3
    base = base if zone.base_ms is None else origin + zone.base_ms / 1e3
    if top >= base:
        raise InputError(
            "[facies] zones has a window whose top is not above its base. Correct top_ms or base_ms."
        )
    return top, base


def _families(settings: FaciesSettings, legend: Legend, undrilled: Sequence[Undrilled]) -> Families:
    if settings.fluid_order is not None:
        families = tuple(numbers(legend, names, "fluid_order") for names in settings.fluid_order)
        if sum(map(len, families)) > len({k for family in families for k in family}):
            raise InputError("[facies] fluid_order puts one facies in two rocks. Name each once.")
        return families
    found = [list(family) for family in fluid_families(list(legend.names.values()))]
    for each, given in zip(undrilled, settings.undrilled.values(), strict=True):
        if not any(each.facies in family for family in found):
            if not any(each.source in family for family in found):
                found.append([each.source])
            family = next(family for family in found if each.source in family)
            family.insert({"brine": len(family), "oil": len(family) - 1}.get(given.fluid, 0), each.facies)
    return tuple(map(tuple, found))


def _undrilled(study: Study, legend: Legend, name: str, settings: UndrilledSettings) -> Undrilled:
    """Gassmann's relations on every log sample of the source facies."""
    facies, source = (numbers(legend, [each], "undrilled")[0] for each in (name, settings.source))
    code, rocks, fluids = list(legend.names)[facies], study.get(Rocks), study.table("rock")
    for well in (well for well, codes in legend.codes.items() if code in codes):
        raise InputError(
            f"[facies] undrilled names '{name}', but well '{well}' has it. Remove it from undrilled."
        )
    changes = np.empty((0, 3))
    if rocks and isinstance(fluids, FluidSettings):
        scenario = undrilled_scenario(fluids, settings, rocks.depth)
        changes = np.vstack(
            [_changes(each, settings.source, rocks, scenario) for each in rocks.wells.values()]
        )
    if len(changes) < _FEWEST_SUBSTITUTED:
        raise InputError(
            f"[facies] undrilled cannot make '{name}': Gassmann's relations hold for {len(changes)} samples of "
            f"'{settings.source}'. The source must be a porous sand with Vp, Vs and density logs."
        )
    return Undrilled(facies, source, changes, settings.chance)


def _changes(samples: rp.RockSamples, source: str, rocks: Rocks, scenario: rp.Scenario) -> Array:
    result = rp.what_if(samples, rocks.reservoir.sand, scenario)
    changes = (log_properties(result.after) - log_properties(result.before)).T
    return changes[(samples.facies == source) & (result.flag == 0) & np.isfinite(changes).all(axis=1)]
