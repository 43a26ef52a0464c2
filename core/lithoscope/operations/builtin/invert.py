"""Inversions for absolute properties, from the wavelets and the low-frequency model of a study."""

from typing import TYPE_CHECKING

import numpy as np

from lithoscope import inversion
from lithoscope.arrays import Array
from lithoscope.data.filters import apply_filters
from lithoscope.data.windows import REPAIR_SAMPLES
from lithoscope.operations import (
    Block,
    Flag,
    Input,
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
from lithoscope.operations.declaration import IMPEDANCE_TO_SI, IMPEDANCE_UNIT
from lithoscope.operations.windows import within

if TYPE_CHECKING:
    from lithoscope.inversion.bayesian import Start

_PROPERTIES = {"ai": IMPEDANCE_TO_SI, "vpvs": 1.0, "density": 1e3}
"""The inverted properties in their order, each with the SI value of its volume's unit."""

_LEAST_VP_VS = (4 / 3) ** 0.5
"""Below this the bulk modulus would be negative."""

_MODEL = ModelFile("model", "The inversion.json that a study saved.", lambda: inversion.BayesianInversion)
_LATERAL = Flag(
    "lateral", "Use neighbouring traces to suppress noise, with the weights that the study measured.", True
)
_AI = Output("ai", "Acoustic impedance.", IMPEDANCE_UNIT, "property")
_VPVS = Output("vpvs", "Vp/Vs.", colours="property")
_SI = Output("si", "Shear impedance.", IMPEDANCE_UNIT, "property", extra=True)
_DENSITY = Output("density", "Density. It needs angles past 40°.", "g/cm³", "property", extra=True)
_AI_STD = Output("ai_std", "Posterior standard deviation of AI.", IMPEDANCE_UNIT, "property", extra=True)
_AI_LOW = Output("ai_low", "AI of the low-frequency model.", IMPEDANCE_UNIT, "property", extra=True)
_RESIDUALS = Output("residual_{}", "Each stack less the synthetic of the result, by its number.", extra=True)
_REACH = Reach(samples=2 * 128 + 18 + REPAIR_SAMPLES, traces=3)


@operation(
    "Pre-stack inversion",
    inputs=Stacks(minimum=1),
    parameters=[_MODEL, _LATERAL],
    outputs=[
        _AI,
        _VPVS,
        _SI,
        _DENSITY,
        _AI_STD,
        Output("vpvs_std", "Posterior standard deviation of Vp/Vs.", colours="property", extra=True),
        Output("density_std", "Posterior standard deviation of density.", "g/cm³", "property", extra=True),
        _AI_LOW,
        Output("vpvs_low", "Vp/Vs of the low-frequency model.", colours="property", extra=True),
        _RESIDUALS,
    ],
    reach=_REACH,
)
def invert(setup: Setup, model: "inversion.BayesianInversion", lateral: bool) -> Kernel:
    """Invert angle stacks for AI and Vp/Vs and their uncertainty, with the wavelets and the prior of a study."""
    model.calibration.check(setup.angles, setup.interval)
    return _bayesian(model if lateral else model.trace_by_trace, setup.wanted)


@operation(
    "Model-based post-stack inversion",
    inputs=[Input("stack", "The stack of a study, or of several the one at the smallest angle.")],
    parameters=[_MODEL, _LATERAL],
    outputs=[
        _AI,
        _AI_STD,
        _AI_LOW,
        Output("residual", "The stack less the synthetic of the result.", extra=True),
    ],
    reach=_REACH,
)
def invert_poststack(setup: Setup, model: "inversion.BayesianInversion", lateral: bool) -> Kernel:
    """Invert one stack for AI and its uncertainty, with the wavelet and the low-frequency model of a study."""
    model = model.only(int(np.argmin(model.calibration.angles)))
    model.calibration.check(model.calibration.angles, setup.interval)
    kernel = _bayesian(model if lateral else model.trace_by_trace, setup.wanted)

    def compute(block: Block) -> dict[str, Array]:
        return {name.removesuffix("_1"): traces for name, traces in kernel.compute(block).items()}

    return Kernel(compute, reach=kernel.reach)


@operation(
    "Sparse-spike inversion",
    inputs=Stacks(minimum=1),
    parameters=[
        _MODEL,
        Number(
            "sparsity", "Higher gives fewer, sharper layers. 1 suits the logs' contrasts.", 1.0, 0.01, 100.0
        ),
        Number("gardner_exponent", "Density follows Vp to this power.", 0.25, -1.0, 1.0),
        Number(
            "gardner_tolerance", "How far a contrast in ln density may depart from that.", 0.02, 1e-4, 1.0
        ),
    ],
    outputs=[_AI, _VPVS, _SI, _DENSITY, _RESIDUALS],
    reach=Reach(samples=512 + 128 + REPAIR_SAMPLES),
)
def invert_sparse(setup: Setup, model: "inversion.BayesianInversion", **settings: float) -> Kernel:
    """Invert angle stacks together for blocky layers of AI, Vp/Vs and density, under Gardner's relation."""
    from lithoscope.inversion.sparse import SparseSpike

    model.calibration.check(setup.angles, setup.interval)
    solver = SparseSpike(model, **settings)

    def compute(block: Block) -> dict[str, Array]:
        stacks, place = np.stack(block.traces), (block.axis, block.inline, block.crossline)
        repairs = model.calibration.repairs
        start = model.start(repairs.apply(stacks, *place) if repairs else stacks, *place)
        return _volumes(model, block, start, solver.update(start, block.axis), setup.wanted)

    samples = solver.tile + (model.half_length if "residual" in setup.wanted else 0)
    reach = Reach(samples + _repair_margin(model))
    return _where_logged(model, Kernel(compute, _numbers(model), reach, _notes(model, setup.wanted)))


@operation(
    "Realizations of the inversion",
    inputs=Stacks(minimum=1),
    parameters=[
        ModelFile("model", "The simulation.json that a study saved.", lambda: inversion.Simulation),
        Integer("realizations", "How many to draw.", 1, 1, 100),
        Integer("seed", "Another seed gives other realizations.", 0, 0, 2**31 - 1),
    ],
    outputs=[
        Output("ai_realization_{}", "Acoustic impedance, by number.", IMPEDANCE_UNIT, "property"),
        Output("vpvs_realization_{}", "Vp/Vs, by number.", colours="property"),
    ],
    reach=Reach(samples=128 + 18 + REPAIR_SAMPLES, traces=3),
)
def invert_stochastic(setup: Setup, model: "inversion.Simulation", realizations: int, seed: int) -> Kernel:
    """Draw equally likely volumes of AI and Vp/Vs that fit the stacks and pass through the logs."""
    mean = model.inversion
    mean.calibration.check(setup.angles, setup.interval)
    drawn = {str(number): model.realization(seed, number) for number in range(1, realizations + 1)}

    def compute(block: Block) -> dict[str, Array]:
        start, update = _solved(mean, block, 2)
        inline, crossline, volumes = block.inline[block.centres], block.crossline[block.centres], {}
        for number, realization in drawn.items():
            change = update + realization.departures(inline, crossline, start.flattened).astype(np.float32)
            for name, traces in _volumes(mean, block, start, change, frozenset()).items():
                volumes[f"{name}_realization_{number}"] = traces
        return volumes

    return _where_logged(mean, Kernel(compute, tuple(drawn), _reach(mean, mean.half_length)))


def _bayesian(model: "inversion.BayesianInversion", wanted: frozenset[str]) -> Kernel:
    properties = 3 if wanted & {"density", "density_std", "residual"} else 2
    reach = _reach(model, model.half_length * (2 if "residual" in wanted else 1))

    def compute(block: Block) -> dict[str, Array]:
        return _volumes(model, block, *_solved(model, block, properties), wanted)

    return _where_logged(model, Kernel(compute, _numbers(model), reach, _notes(model, wanted)))


def _where_logged(model: "inversion.BayesianInversion", kernel: Kernel) -> Kernel:
    """Far above and below the logged layers every result is undefined."""
    from lithoscope.inversion.low_frequency import covered_window

    assert kernel.reach is not None
    assert kernel.reach.samples is not None
    return within(
        kernel,
        lambda block: covered_window(model.background, block.axis, block.inline, block.crossline),
        kernel.reach.samples,
    )


def _notes(model: "inversion.BayesianInversion", wanted: frozenset[str]) -> tuple[str, ...]:
    notes = []
    if len(model.calibration.angles) == 1 and wanted & {"vpvs", "si"}:
        notes.append("One stack tells nothing of shear: Vp/Vs repeats what the wells imply from AI.")
    if wanted & {"density", "density_std"} and (doubt := model.density_doubt):
        notes.append(doubt)
    return tuple(notes)


def _solved(model: "inversion.BayesianInversion", block: Block, properties: int) -> tuple["Start", Array]:
    return model.solve(
        np.stack(block.traces), block.axis, block.inline, block.crossline, block.neighbours, properties
    )


def _reach(model: "inversion.BayesianInversion", samples: int) -> Reach:
    from lithoscope.inversion.continuity import MARGIN

    samples += _repair_margin(model)
    return Reach(samples + MARGIN, model.continuity.reach) if model.continuity else Reach(samples)


def _repair_margin(model: "inversion.BayesianInversion") -> int:
    return REPAIR_SAMPLES if model.calibration.repairs else 0


def _numbers(model: "inversion.BayesianInversion") -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, len(model.calibration.angles) + 1))


def _volumes(
    model: "inversion.BayesianInversion", block: Block, start: "Start", update: Array, wanted: frozenset[str]
) -> dict[str, Array]:
    """The wanted outputs in their volumes' units."""

    def values(change: Array) -> dict[str, Array]:
        ln_values = model.completed(start, change)
        np.exp(ln_values, out=ln_values)
        ln_values /= np.array(list(_PROPERTIES.values()), np.float32)[: len(ln_values), None, None]
        np.copyto(ln_values[1], np.nan, where=ln_values[1] <= _LEAST_VP_VS)
        return dict(zip(_PROPERTIES, ln_values, strict=False))

    volumes = values(update)
    if "si" in wanted:
        volumes["si"] = volumes["ai"] / volumes["vpvs"]
    if wanted & {"ai_low", "vpvs_low"}:
        volumes |= {f"{name}_low": low for name, low in values(np.zeros_like(update[:2])).items()}
    for k, name in enumerate(_PROPERTIES):
        if f"{name}_std" in wanted:
            volumes[f"{name}_std"] = volumes[name] * model.local_std(
                k, start.flattened, block.inline[block.centres], block.crossline[block.centres]
            )
    if "residual" in wanted:
        residuals = start.residual - apply_filters(model.forward_taps, update)
        np.copyto(residuals, np.nan, where=~start.known)
        volumes |= {f"residual_{n}": each for n, each in zip(_numbers(model), residuals, strict=True)}
    return volumes
