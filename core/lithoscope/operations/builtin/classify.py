"""Facies probabilities."""

import numpy as np

from lithoscope import statistics
from lithoscope.arrays import Array
from lithoscope.compiled import FEW_TRACES
from lithoscope.errors import InputError
from lithoscope.operations import Block, Input, Integer, Kernel, ModelFile, Output, Reach, Setup, operation
from lithoscope.operations.declaration import IMPEDANCE_TO_SI, IMPEDANCE_UNIT
from lithoscope.operations.windows import within

_IMPEDANCES = [
    Input("ai", "Inverted acoustic impedance.", IMPEDANCE_UNIT, zero="undefined"),
    Input("vpvs", "Inverted Vp/Vs.", zero="undefined"),
]
_MODEL = ModelFile("model", "The classifier.json that a study saved.", lambda: statistics.FaciesModel)
_OUTPUTS = [
    Output(
        "facies",
        "The code of the most likely facies. Undefined where a sample is unlike all.",
        colours="facies",
    ),
    Output("probability_{}", "The probability of each facies and group.", colours="probability"),
    Output(
        "entropy",
        "Uncertainty: 0 if one facies is certain, 1 if all are equally likely.",
        colours="probability",
    ),
    Output("facies_distance", "Standard deviations from the nearest facies.", colours="property", extra=True),
]
_REACH = Reach(samples=148, traces=2)
_SAMPLES_AT_ONCE = 1 << 17


@operation("Facies probabilities", inputs=_IMPEDANCES, parameters=[_MODEL], outputs=_OUTPUTS, reach=_REACH)
def classify(setup: Setup, model: "statistics.FaciesModel") -> Kernel:
    """Give the probability of each facies, and the most likely one, from the AI and Vp/Vs of a study."""
    return _kernel(setup, model, None)


@operation(
    "Facies probabilities with a prior volume",
    inputs=[*_IMPEDANCES, Input("prior", "The prior probability of one facies, from 0 to 1.", zero="value")],
    parameters=[_MODEL, Integer("code", "The code of the facies that the prior is for.", default=1)],
    outputs=_OUTPUTS,
    reach=_REACH,
)
def classify_with_prior(setup: Setup, model: "statistics.FaciesModel", code: int) -> Kernel:
    """Classify with one facies' prior from a volume, such as a geological model's. The others share the rest.

    Where the volume is undefined the model's own prior stands. A value outside 0 to 1 gives no result.
    """
    if code not in model.codes:
        known = ", ".join(f"{each} ({name})" for each, name in zip(model.codes, model.names, strict=True))
        raise InputError(f"The classifier has no facies with the code {code}. Choose from: {known}.")
    return _kernel(setup, model, model.codes.index(code))


def _kernel(setup: Setup, model: "statistics.FaciesModel", given: int | None) -> Kernel:
    if (model.window or model.chain) and abs(setup.interval / model.interval - 1) > 1e-4:
        raise InputError(
            f"The classifier is for samples every {model.interval * 1e3:g} ms, but got {setup.interval * 1e3:g} ms."
        )
    members = (*model.names, *model.groups)
    names = ["facies", "entropy", "facies_distance", *(f"probability_{name}" for name in members)]
    names = [n for n in names if ("probability" if n.startswith("probability_") else n) in setup.wanted]

    def compute(block: Block) -> dict[str, Array]:
        volumes = {name: np.empty((len(block.centres), block.axis.count), np.float32) for name in names}
        # A few traces at a time stay in the cache.
        parts = min(block.traces[0].size // _SAMPLES_AT_ONCE, len(block.inline) // (2 * FEW_TRACES))
        step = -(-len(block.inline) // (1 if model.lateral else max(parts, 1)))
        for first in range(0, len(block.inline), step):
            rows = slice(first, first + step)
            results = _classified(model, block, rows, given)
            for name, volume in volumes.items():
                volume[rows] = results[name]
        return volumes

    return within(Kernel(compute, members, Reach(model.margin_samples, model.lateral)))


def _classified(
    model: "statistics.FaciesModel", block: Block, rows: slice, given: int | None
) -> dict[str, Array]:
    from lithoscope.statistics.facies.lateral import pool_along_layers
    from lithoscope.statistics.facies.model import judged

    ai, vpvs, *prior = (traces[rows] for traces in block.traces)
    inline, crossline, axis = block.inline[rows], block.crossline[rows], block.axis
    ln_values, evidence, priors = judged(
        model, ai * IMPEDANCE_TO_SI, vpvs, inline[:, None], crossline[:, None], axis.times
    )
    if given is not None:
        priors = _with_prior(priors, given, prior[0])
    if model.lateral and block.neighbours is not None:
        evidence = pool_along_layers(
            evidence, block.neighbours, axis.start, axis.interval, inline, crossline, model.priors.structure
        )
        ln_values, priors = ln_values[:, block.centres], priors[:, block.centres]
    chances, distance = model.posterior(evidence, priors), model.distance(ln_values)

    facies, most = np.full(distance.shape, np.nan, np.float32), np.zeros(distance.shape, np.float32)
    for code, chance in zip(model.codes, chances, strict=True):
        np.copyto(facies, code, where=(chance > most) & (distance <= model.no_class))
        np.maximum(most, chance, out=most)
    return (
        {
            "facies": facies,
            "entropy": statistics.entropy(chances, len(chances), axis=0),
            "facies_distance": distance,
        }
        | {f"probability_{name}": chance for name, chance in zip(model.names, chances, strict=True)}
        | {
            f"probability_{name}": np.minimum(sum(chances[k] for k in each), 1)
            for name, each in model.groups.items()
        }
    )


def _with_prior(priors: Array, facies: int, given: Array) -> Array:
    given = np.where(np.isnan(given), priors[facies], np.where((given >= 0) & (given <= 1), given, np.nan))
    others = priors + 1e-12
    others[facies] = 0
    others *= (1 - given) / others.sum(axis=0)
    others[facies] = given
    return others
