"""What the seismic says of the facies' proportions and of the fluids over a survey, away from the wells."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from lithoscope.arrays import Array
from lithoscope.statistics.facies.fitting import Assumptions, target_zones
from lithoscope.statistics.facies.fluids import fit_charge
from lithoscope.statistics.facies.model import FaciesModel
from lithoscope.statistics.facies.priors import Priors
from lithoscope.statistics.facies.proportions import with_survey_proportions
from lithoscope.statistics.facies.sample import SurveySample
from lithoscope.statistics.facies.wells import LabelledWell


def survey_priors(
    model: FaciesModel, sample: SurveySample, wells: Sequence[LabelledWell], assumed: Assumptions
) -> tuple[Priors, Array]:
    """The model's priors as the seismic corrects them, and the facies' probabilities at the sample under those."""
    priors = model.priors
    targets = target_zones(wells, len(model.names))
    rocks = _charged_rocks(priors, wells, targets, assumed)
    evidence = sample.evidence(model, _undecided(sample, priors, rocks))
    # The network reads the priors too, so its evidence is taken again once the fluids are placed.
    for again in (False, True):
        charges = tuple(
            fit_charge(sample, evidence, priors, zone, family, wells, assumed) for zone, family in rocks
        )
        priors = replace(priors, compartments=assumed.compartments, charges=charges)
        if again:
            evidence = sample.evidence(model, sample.priors(priors))
        priors = with_survey_proportions(priors, sample, evidence, targets, assumed)
    return priors, sample.posterior(evidence, priors)


def _charged_rocks(
    priors: Priors, wells: Sequence[LabelledWell], targets: Array, assumed: Assumptions
) -> list[tuple[int, tuple[int, ...]]]:
    """Each target zone with each rock in which wells found hydrocarbon, unless the user set its fluids there."""
    rocks, bounds = [], [-np.inf, *priors.structure.levels.tolist(), np.inf]
    beds = np.concatenate([well.beds for well in wells])
    for zone, family in product(np.flatnonzero(targets).tolist(), assumed.families):
        overruled = any(
            set(named) & set(family) and top < bounds[zone + 1] and base > bounds[zone]
            for named, top, base in assumed.given
        )
        if (found := [k for k in family[:-1] if k in beds]) and not overruled:
            rocks.append((zone, (*found, family[-1])))
    return rocks


def _undecided(sample: SurveySample, priors: Priors, rocks: Sequence[tuple[int, tuple[int, ...]]]) -> Array:
    """Priors under which hydrocarbon is as likely as brine at any depth."""
    values = sample.priors(priors)
    for zone, family in rocks:
        inside, rock = priors.structure.zone(sample.flattened) == zone, values[list(family)].sum(axis=0)
        for k in family:
            np.copyto(values[k], rock * 0.5 / (1 if k == family[-1] else len(family) - 1), where=inside)
    return values
