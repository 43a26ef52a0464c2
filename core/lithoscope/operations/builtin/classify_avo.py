"""Interface probabilities from AVO."""

import numpy as np

from lithoscope import properties
from lithoscope.arrays import Array
from lithoscope.operations import Block, Input, Kernel, ModelFile, Output, Setup, operation


@operation(
    "Interface probabilities from AVO",
    inputs=[
        Input("intercept", "AVO intercept, from the study that saved the model."),
        Input("gradient", "AVO gradient, from the same study."),
    ],
    parameters=[ModelFile("model", "A study's interfaces.json.", lambda: properties.InterfaceClassifier)],
    outputs=[
        Output(
            "interface_class",
            "The most likely group, counted from 1, or -1 if it fits none.",
            colours="facies",
        ),
        Output("interface_probability_{}", "The probability of each group.", colours="probability"),
    ],
)
def classify_avo(setup: Setup, model: "properties.InterfaceClassifier") -> Kernel:
    """Give the probability of each kind of interface, such as shale over oil sand, from intercept and gradient.

    It classifies interfaces, not layers. Results are undefined outside the model's interval.
    """

    def compute(block: Block) -> dict[str, Array]:
        inside = model.zone.holds(block.axis, block.inline[:, None], block.crossline[:, None])
        classes, chances = model.classify(np.where(inside, block.traces[0], np.nan), block.traces[1])
        return {"interface_class": classes} | {
            f"interface_probability_{name}": chances[..., k] for k, name in enumerate(model.names)
        }

    return Kernel(compute, model.names)
