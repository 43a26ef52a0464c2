"""Stacks shaped to one wavelet."""

import numpy as np

from lithoscope import ties
from lithoscope.arrays import Array
from lithoscope.data.filters import filter_live
from lithoscope.data.windows import REPAIR_SAMPLES
from lithoscope.operations import Block, Kernel, ModelFile, Output, Reach, Setup, Stacks, operation

_HALF_LENGTH = 48


@operation(
    "Balance stacks at wells",
    inputs=Stacks(minimum=1),
    parameters=[ModelFile("model", "The calibration.json that a study saved.", lambda: ties.Calibration)],
    outputs=[Output("balanced_{}", "Each stack as band-limited reflectivity, by its number.")],
    reach=Reach(samples=_HALF_LENGTH + REPAIR_SAMPLES),
)
def balance(setup: Setup, model: "ties.Calibration") -> Kernel:
    """Give every stack the same zero-phase wavelet, scale and polarity, from their well ties."""
    model.check(setup.angles, setup.interval)
    filters = ties.balancing_filters(model, _HALF_LENGTH)
    numbers = tuple(str(number) for number in range(1, len(filters) + 1))

    def compute(block: Block) -> dict[str, Array]:
        stacks = np.stack(block.traces)
        if model.repairs:
            stacks = model.repairs.apply(stacks, block.axis, block.inline, block.crossline)
        return {
            f"balanced_{number}": filter_live(taps, traces)
            for number, taps, traces in zip(numbers, filters, stacks, strict=True)
        }

    return Kernel(compute, numbers, Reach(_HALF_LENGTH + REPAIR_SAMPLES * bool(model.repairs)))
