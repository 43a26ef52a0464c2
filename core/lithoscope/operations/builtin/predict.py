"""Logs predicted from seismic attributes, and oil gravity from a predicted fluid density."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoscope import properties
from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.operations import Block, Input, Kernel, ModelFile, Output, Reach, Setup, Stacks, operation
from lithoscope.operations.declaration import IMPEDANCE_UNIT

INPUTS = (
    Input("ai", "Inverted acoustic impedance.", IMPEDANCE_UNIT, zero="undefined"),
    Input("vpvs", "Inverted Vp/Vs.", zero="undefined"),
    Input("intercept", "AVO intercept, from the study that saved the model."),
    Input("gradient", "AVO gradient, from the same study."),
)


def with_shear_impedance(volumes: dict[str, Array]) -> dict[str, Array]:
    """The volumes that a study's predictor draws on."""
    return volumes | {"si": volumes["ai"] / volumes["vpvs"]} if "vpvs" in volumes else volumes


@operation(
    "Predict a log from attributes",
    inputs=INPUTS,
    parameters=[
        ModelFile("model", "A predictor_<log>.json that a study saved.", lambda: properties.Predictor)
    ],
    outputs=[
        Output("predicted_{}", "The log by the chosen method, in the log's unit.", colours="property"),
        Output("linear_{}", "The log by the linear regression, to compare.", colours="property"),
        Output(
            "extrapolated_{}",
            "1 where an attribute is outside its range at the wells.",
            colours="probability",
        ),
    ],
    reach=Reach(samples=88),
)
def predict(setup: Setup, model: "properties.Predictor") -> Kernel:
    """Predict a log, such as porosity, by multi-attribute regression or a neural network.

    Results are undefined outside the interval on which the model was trained.
    """
    names = [kind.name for kind in INPUTS]
    if others := {feature.volume for feature in model.features} - {*names, "si"}:
        raise InputError(
            f"The predictor of {model.name} also reads {', '.join(sorted(others))}, so only its study can apply it."
        )
    return _kernel(setup, model, names)


def _from_its_inputs(setup: Setup, model: "properties.Predictor") -> Kernel:
    return _kernel(setup, model, [name for name in model.inputs if name != "si"])


predict_from_any = replace(predict, name="_predict", inputs=Stacks(minimum=1), prepare=_from_its_inputs)
"""The same from any volumes, in the order of the model's inputs. Only a study knows that order."""


def _kernel(setup: Setup, model: "properties.Predictor", names: Sequence[str]) -> Kernel:
    if abs(setup.interval / model.interval - 1) > 1e-3:
        raise InputError(
            f"The predictor was trained on data at {model.interval * 1e3:g} ms, and these are at "
            f"{setup.interval * 1e3:g} ms. Run its study on these data."
        )

    def compute(block: Block) -> dict[str, Array]:
        volumes = with_shear_impedance(dict(zip(names, block.traces, strict=True)))
        inside = model.zone.holds(block.axis, block.inline[:, None], block.crossline[:, None])
        found = model.predict(volumes, inside)
        results = {"predicted": found.value, "linear": found.linear, "extrapolated": found.extrapolated}
        return {f"{key}_{model.name}": values for key, values in results.items()}

    return Kernel(compute, (model.name,), Reach(samples=model.reach))


@operation(
    "Oil gravity",
    inputs=[Input("fluid_density", "Predicted density of the pore fluid.", "g/cm³", zero="undefined")],
    parameters=[
        ModelFile("model", "The oil_gravity.json that a study saved.", lambda: properties.OilGravity)
    ],
    outputs=[
        Output("api_p90", "The heavy case: a 90% chance of at least this gravity.", "°API", "property"),
        Output("api_p50", "The median gravity.", "°API", "property"),
        Output("api_p10", "The light case: a 10% chance of at least this gravity.", "°API", "property"),
    ],
)
def oil_gravity(setup: Setup, model: "properties.OilGravity") -> Kernel:
    """Give the range of oil gravities that a fluid density allows. Expect it to be wide.

    Results are undefined where the density does not point to oil.
    """
    model.gravity(np.nan)  # Builds its table before the threads start.

    def compute(block: Block) -> dict[str, Array]:
        found = model.gravity(block.traces[0] * 1e3)
        return {"api_p90": found.p90, "api_p50": found.p50, "api_p10": found.p10}

    return Kernel(compute)
