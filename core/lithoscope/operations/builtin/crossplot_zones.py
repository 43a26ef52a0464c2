"""Zones of the crossplot, put back on the volumes."""

import numpy as np

from lithoscope import properties
from lithoscope.arrays import Array
from lithoscope.operations import Block, Input, Kernel, ModelFile, Output, Setup, operation
from lithoscope.operations.declaration import IMPEDANCE_TO_SI, IMPEDANCE_UNIT


@operation(
    "Crossplot zones",
    inputs=[
        Input("ai", "Inverted acoustic impedance.", IMPEDANCE_UNIT, zero="undefined"),
        Input("vpvs", "Inverted Vp/Vs.", zero="undefined"),
    ],
    parameters=[ModelFile("model", "A study's zones.json.", lambda: properties.CrossplotZones)],
    outputs=[
        Output("zone", "The most likely zone, counted from 1, or -1 if it fits none.", colours="facies"),
        Output("zone_probability_{}", "The probability of each zone.", colours="probability"),
    ],
)
def zones(setup: Setup, model: "properties.CrossplotZones") -> Kernel:
    """Classify AI and Vp/Vs by zones that were picked on the seismic, or by clusters of their crossplot."""

    def compute(block: Block) -> dict[str, Array]:
        inside = model.zone.holds(block.axis, block.inline[:, None], block.crossline[:, None])
        found, chances = model.classify(
            np.where(inside, block.traces[0] * IMPEDANCE_TO_SI, np.nan), block.traces[1]
        )
        return {"zone": found} | {
            f"zone_probability_{name}": chances[..., k] for k, name in enumerate(model.names)
        }

    return Kernel(compute, model.names)
