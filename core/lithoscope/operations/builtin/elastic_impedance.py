"""Elastic impedances of inverted volumes."""

from lithoscope import avo
from lithoscope.arrays import Array
from lithoscope.data.plausibility import typical
from lithoscope.errors import InputError
from lithoscope.operations import Block, Input, Kernel, ModelFile, Number, Output, Setup, operation
from lithoscope.operations.declaration import IMPEDANCE_TO_SI, IMPEDANCE_UNIT

_INPUTS = [
    Input("ai", "Acoustic impedance.", IMPEDANCE_UNIT, zero="undefined"),
    Input("vpvs", "Vp/Vs.", zero="undefined"),
]
_EEI = Output("eei", "Extended elastic impedance at χ.", IMPEDANCE_UNIT, "property")


@operation(
    "Elastic impedance",
    inputs=_INPUTS,
    parameters=[
        Number("angle", "Angle of incidence, for EI.", 30.0, 0.0, 60.0, "°"),
        Number("chi", "Angle of the projection, for EEI. 90° is gradient impedance.", 20.0, -90.0, 90.0, "°"),
        Number("reference_ai", "Impedance of the reference rock.", 6000.0, 1000.0, 30000.0, IMPEDANCE_UNIT),
        Number("reference_vpvs", "Vp/Vs of the reference rock.", 2.0, 1.2, 6.0),
        Number("k", "The constant (Vs/Vp)².", 0.25, 0.02, 0.7),
    ],
    outputs=[Output("ei", "Two-term elastic impedance at the angle.", IMPEDANCE_UNIT, "property"), _EEI],
)
def elastic_impedance(
    setup: Setup, angle: float, chi: float, reference_ai: float, reference_vpvs: float, k: float
) -> Kernel:
    """Give normalized and extended elastic impedance. Keep one reference rock and one k for a project.

    At k = 0.25 both follow from AI and Vp/Vs alone. Otherwise a small term in density takes Gardner's.
    """
    vp = reference_ai / 2.3  # Only the product of the reference's Vp and density matters.
    reference = avo.Reference(vp, vp / reference_vpvs, 2.3 * IMPEDANCE_TO_SI, k)

    def compute(block: Block) -> dict[str, Array]:
        rock, results = _rock(block, reference), {}
        if "ei" in setup.wanted:
            results["ei"] = avo.elastic_impedance(*rock, angle, reference, terms=2)
        if "eei" in setup.wanted:
            results["eei"] = avo.extended_impedance(*rock, chi, reference)
        return {name: values[..., 0] / IMPEDANCE_TO_SI for name, values in results.items()}

    return Kernel(compute)


@operation(
    "EEI at a scanned angle",
    inputs=_INPUTS,
    parameters=[
        ModelFile("model", "The chi_scan.json that `lithoscope model chi` saved.", lambda: avo.ChiScan)
    ],
    outputs=[
        _EEI,
        Output("eei_estimate", "The scan's target log, by its straight line.", colours="property"),
    ],
)
def eei(setup: Setup, model: "avo.ChiScan") -> Kernel:
    """Give extended elastic impedance at the angle that best followed a log, and that log's estimate."""

    def compute(block: Block) -> dict[str, Array]:
        impedance = avo.extended_impedance(*_rock(block, model.reference), model.chi, model.reference)[..., 0]
        return {"eei": impedance / IMPEDANCE_TO_SI, "eei_estimate": model.estimate(impedance)}

    return Kernel(compute)


@operation(
    "Converted-wave impedance",
    inputs=[
        *_INPUTS,
        Input("density", "Density, which these impedances mostly show.", "g/cm³", zero="undefined"),
    ],
    parameters=[
        Number("angle", "Angle of incidence of the P wave.", 30.0, 1.0, 70.0, "°"),
        Number("reference_vs", "S velocity of the reference rock.", 1300.0, 100.0, 5000.0, "m/s"),
        Number("reference_density", "Density of the reference rock.", 2.3, 1.0, 3.5, "g/cm³"),
        Number("k", "The constant (Vs/Vp)².", 0.25, 0.02, 0.7),
    ],
    outputs=[
        Output("ps_impedance", "The impedance of a P wave that returns as S.", IMPEDANCE_UNIT, "property"),
        Output("sp_impedance", "That of an S wave that returns as P.", IMPEDANCE_UNIT, "property"),
    ],
)
def converted_impedance(
    setup: Setup, angle: float, reference_vs: float, reference_density: float, k: float
) -> Kernel:
    """Give the PS and SP elastic impedances, to see what a survey of converted waves would add."""
    reference = avo.Reference(reference_vs / k**0.5, reference_vs, reference_density * IMPEDANCE_TO_SI, k)

    def compute(block: Block) -> dict[str, Array]:
        ai, vpvs, density = block.traces
        if typical(density) > 100:
            raise InputError(
                "The density volume must be in g/cm³, but seems to be in kg/m³. Divide it by 1000."
            )
        rock = (ai / density / vpvs, density * IMPEDANCE_TO_SI, angle, reference)
        return {
            f"{wave}_impedance": avo.converted_impedance(*rock, wave=wave)[..., 0] / IMPEDANCE_TO_SI
            for wave in ("ps", "sp")
        }

    return Kernel(compute)


def _rock(block: Block, reference: "avo.Reference") -> tuple[Array, Array, Array]:
    """Vp, Vs and density, with Gardner's ρ ∝ Vp^¼ through the reference rock."""
    ai, vpvs = block.traces
    ratio = ai * (IMPEDANCE_TO_SI / (reference.vp * reference.density))
    vp = reference.vp * ratio**0.8
    return vp, vp / vpvs, reference.density * ratio**0.2
