"""Angle stacks made comparable without a well."""

import numpy as np

from lithoscope import gathers
from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.operations import (
    Block,
    Integer,
    Kernel,
    ModelFile,
    Number,
    Output,
    Reach,
    Setup,
    Stacks,
    operation,
)

_ALIGNMENT = Reach(samples=500, traces=3)


@operation(
    "Align stacks",
    inputs=Stacks(minimum=2),
    parameters=[
        Number("max_shift", "The largest shift from one stack to the next.", 8.0, 1.0, 50.0, "ms"),
        Number("window", "The time over which a shift is measured.", 200.0, 60.0, 2000.0, "ms"),
        Integer("radius", "Stepout, in traces, over which a shift is measured.", 1, 0, _ALIGNMENT.traces),
    ],
    outputs=[
        Output("aligned_{}", "Each stack on the times of the nearest, by its number."),
        Output("shift_{}", "How much later than the nearest it was.", "ms", extra=True),
    ],
    reach=_ALIGNMENT,
)
def align(setup: Setup, max_shift: float, window: float, radius: int) -> Kernel:
    """Remove time-varying shifts between angle stacks. A reversal of polarity (class IIp) is left as it is."""
    statics = gathers.Statics(max_shift / 1e3, window / 1e3)
    order = np.argsort(setup.angles)
    samples = statics.margin_samples(setup.interval) + (len(order) - 1) * int(
        np.ceil(statics.max_shift / setup.interval)
    )
    if samples > (_ALIGNMENT.samples or 0):
        raise InputError(f"A window of {window:g} ms holds too many samples of these stacks. Shorten it.")

    def compute(block: Block) -> dict[str, Array]:
        centres = block.centres
        around = None if block.neighbours is None else block.neighbours.reshape(len(centres), -1)
        shifts, results = np.zeros((len(centres), block.axis.count)), {}
        for rank, k in enumerate(order):
            if rank:
                shifts = shifts + statics.measure(
                    block.traces[order[rank - 1]], block.traces[k], block.axis, around
                )
            aligned = gathers.remove_shifts(block.traces[k][centres], shifts, setup.interval)
            results[f"aligned_{k + 1}"] = aligned
            results[f"shift_{k + 1}"] = np.where(np.isnan(aligned), np.nan, shifts * 1e3)
        return results

    return Kernel(compute, tuple(str(k + 1) for k in range(len(order))), Reach(samples, radius))


@operation(
    "Match stacks without wells",
    inputs=Stacks(minimum=2),
    parameters=[
        ModelFile(
            "model", "The matching.json that a study or a reconnaissance saved.", lambda: gathers.Matching
        )
    ],
    outputs=[Output("matched_{}", "Each stack with the shared band and phase, by its number.")],
    reach=Reach(samples=128),
)
def match(setup: Setup, model: "gathers.Matching") -> Kernel:
    """Give every stack one band and one phase, keeping the change of amplitude with angle."""
    alike = len(setup.angles) == len(model.angles) and np.allclose(setup.angles, model.angles, atol=0.01)
    if not alike or abs(setup.interval / model.interval - 1) > 1e-4:
        raise InputError(
            f"The model is for stacks at {', '.join(f'{angle:g}' for angle in model.angles)} degrees, in that "
            f"order, with samples every {model.interval * 1e3:g} ms."
        )
    numbers = tuple(str(k + 1) for k in range(len(model.angles)))

    def compute(block: Block) -> dict[str, Array]:
        return {f"matched_{n}": traces for n, traces in zip(numbers, model.apply(block.traces), strict=True)}

    return Kernel(compute, numbers, Reach(samples=model.taps.shape[1] // 2))
