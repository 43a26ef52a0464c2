"""The AVO of a study, from the stacks as they are stored."""

from dataclasses import replace

from lithoscope import avo, ties
from lithoscope.arrays import Array
from lithoscope.operations import Block, Kernel, Setup, Stacks, operation
from lithoscope.operations.builtin.avo import intercept_gradient
from lithoscope.operations.builtin.balance import balance


@operation(
    "Intercept, gradient and fluid factor, balanced at wells",
    inputs=Stacks(minimum=2),
    parameters=[*balance.parameters, *intercept_gradient.parameters],
    outputs=intercept_gradient.outputs,
    reach=balance.reach,
)
def avo_balanced(
    setup: Setup,
    model: "ties.Calibration",
    vp_vs: float,
    mudrock_slope: float,
    background: "avo.Background | None",
) -> Kernel:
    """Balance the stacks with the wavelets of a study, and fit intercept and gradient to them.

    It is ``balance`` and then ``avo``, with nothing stored between them.
    """
    balanced, fitted = (
        balance.prepare(setup, model),
        intercept_gradient.prepare(setup, vp_vs, mudrock_slope, background),
    )

    def compute(block: Block) -> dict[str, Array]:
        stacks = tuple(stack.astype("float32", copy=False) for stack in balanced.compute(block).values())
        return dict(fitted.compute(replace(block, traces=stacks)))

    return Kernel(compute, reach=balanced.reach)
