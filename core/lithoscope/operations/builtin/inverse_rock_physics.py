"""Porosity, clay and saturation by inverse rock physics modelling."""

import numpy as np

from lithoscope import properties
from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.operations import Block, Input, Kernel, ModelFile, Output, Setup, operation
from lithoscope.operations.declaration import IMPEDANCE_TO_SI, IMPEDANCE_UNIT

_MODEL = ModelFile("model", "A study's inverse_rock_physics.json.", lambda: properties.InverseModel)
_WORDS = {"porosity": "porosity", "clay": "clay share of the solid", "saturation": "water saturation"}
_OUTPUTS = [
    *(
        Output(f"{key}_mean", f"The mean {words} of the solutions.", "v/v", "property")
        for key, words in _WORDS.items()
    ),
    *(
        Output(f"{key}_spread", f"The standard deviation of {words}.", "v/v", "property")
        for key, words in _WORDS.items()
    ),
    Output("no_solution", "1 where no rock of the model fits the data.", colours="probability"),
    Output(
        "indicator_{}",
        "Near 1 where only this facies or rock model fits.",
        colours="probability",
    ),
    Output(
        "kerogen_mean",
        "The mean kerogen, where a rock model that solves for it is likely.",
        "v/v",
        "property",
        True,
    ),
    Output("kerogen_spread", "Its standard deviation.", "v/v", "property", True),
]


@operation(
    "Inverse rock physics from impedances",
    inputs=[
        Input("ai", "Inverted acoustic impedance.", IMPEDANCE_UNIT, zero="undefined"),
        Input("vpvs", "Inverted Vp/Vs.", zero="undefined"),
    ],
    parameters=[_MODEL],
    outputs=_OUTPUTS,
)
def inverse_rock_physics(setup: Setup, model: "properties.InverseModel") -> Kernel:
    """Estimate porosity, clay content and saturation, with their uncertainty, from AI and Vp/Vs."""
    return _kernel(model, ("ai", "vpvs"), IMPEDANCE_TO_SI)


@operation(
    "Inverse rock physics from AVO",
    inputs=[
        Input("intercept", "AVO intercept, from the study that saved the model."),
        Input("gradient", "AVO gradient, from the same study."),
    ],
    parameters=[_MODEL],
    outputs=_OUTPUTS,
)
def inverse_rock_physics_avo(setup: Setup, model: "properties.InverseModel") -> Kernel:
    """Estimate porosity, clay content and saturation from intercept and gradient under a cap rock.

    The results describe the rock below an interface, so read them on the top of the reservoir only.
    """
    return _kernel(model, ("intercept", "gradient"), 1.0)


def _kernel(model: "properties.InverseModel", observables: tuple[str, str], to_si: float) -> Kernel:
    if model.observables != observables:
        raise InputError(
            f"This model takes {' and '.join(model.observables)}, not {' and '.join(observables)}. "
            "Use inverse-rock-physics for impedances, and inverse-rock-physics-avo for intercept and gradient."
        )
    model.estimate(np.nan, np.nan)  # Builds its table before the threads start.

    def compute(block: Block) -> dict[str, Array]:
        inside = model.zone.holds(block.axis, block.inline[:, None], block.crossline[:, None])
        found = model.estimate(np.where(inside, block.traces[0] * to_si, np.nan), block.traces[1])
        unsolved = np.broadcast_to(np.nan, found.no_solution.shape)
        return {"kerogen_mean": unsolved, "kerogen_spread": unsolved} | by_output(found)

    rivals = model.rocks if len(model.rocks) > 1 else ()
    return Kernel(compute, (*(facies.name for facies in model.facies), *(rock.name for rock in rivals)))


def by_output(found: "properties.Estimate") -> dict[str, Array]:
    """An estimate by the names of its volumes."""
    return (
        {f"{name}_mean": values for name, values in found.mean.items()}
        | {f"{name}_spread": values for name, values in found.spread.items()}
        | {"no_solution": found.no_solution}
        | {f"indicator_{name}": values for name, values in (found.indicator | found.support).items()}
    )
