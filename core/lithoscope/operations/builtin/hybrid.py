"""The linear inversion, as the waveform inversions of a study correct it."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.operations import Block, Input, Kernel, Output, Setup, operation
from lithoscope.operations.declaration import IMPEDANCE_UNIT


@operation(
    "Hybrid inversion",
    name="_hybrid",
    inputs=[
        Input("ai", "Inverted acoustic impedance.", IMPEDANCE_UNIT, zero="undefined"),
        Input("vpvs", "Inverted Vp/Vs.", zero="undefined"),
        Input("ai_correction", "What its logarithm lacks.", zero="value"),
        Input("vpvs_correction", "What its logarithm lacks.", zero="value"),
    ],
    outputs=[
        Output("hybrid_ai", "The corrected acoustic impedance.", IMPEDANCE_UNIT, "property"),
        Output("hybrid_vpvs", "The corrected Vp/Vs.", "", "property"),
    ],
)
def hybrid(setup: Setup) -> Kernel:
    """Correct AI and Vp/Vs by what waveform inversions found nearby."""

    def compute(block: Block) -> dict[str, Array]:
        ai, vpvs, of_ai, of_vpvs = block.traces
        return {"hybrid_ai": ai * np.exp(of_ai), "hybrid_vpvs": vpvs * np.exp(of_vpvs)}

    return Kernel(compute)
