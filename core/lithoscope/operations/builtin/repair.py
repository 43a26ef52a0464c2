"""The repairs that a study found its stacks to need."""

import numpy as np

from lithoscope import gathers
from lithoscope.arrays import Array
from lithoscope.data.windows import REPAIR_SAMPLES
from lithoscope.errors import InputError
from lithoscope.operations import Block, Kernel, ModelFile, Output, Reach, Setup, Stacks, operation


@operation(
    "Repair stacks",
    inputs=Stacks(minimum=1),
    parameters=[ModelFile("model", "The repairs.json that a study saved.", lambda: gathers.Repairs)],
    outputs=[Output("repaired_{}", "Each stack as repaired, by its number.")],
    reach=Reach(samples=REPAIR_SAMPLES),
)
def repair(setup: Setup, model: "gathers.Repairs") -> Kernel:
    """Take out the lateral gain, footprint, multiples, residual moveout and absorption that a study measured.

    The inversions and the balancing do this themselves, so give them the stacks as they were.
    """
    if len(setup.angles) != len(model.angles) or not np.allclose(setup.angles, model.angles, atol=0.01):
        wanted = ", ".join(f"{angle:g}" for angle in model.angles)
        raise InputError(f"The repairs are for stacks at {wanted} degrees, in that order.")
    numbers = tuple(str(number) for number in range(1, len(model.angles) + 1))

    def compute(block: Block) -> dict[str, Array]:
        stacks = model.apply(np.stack(block.traces), block.axis, block.inline, block.crossline)
        return {f"repaired_{number}": traces for number, traces in zip(numbers, stacks, strict=True)}

    return Kernel(compute, numbers)
