"""Porosity, saturation and class from a rock physics template."""

from lithoscope import rockphysics
from lithoscope.arrays import Array
from lithoscope.operations import Block, Input, Kernel, ModelFile, Output, Setup, operation
from lithoscope.operations.declaration import IMPEDANCE_TO_SI, IMPEDANCE_UNIT
from lithoscope.operations.windows import within


@operation(
    "Rock physics template",
    inputs=[
        Input("ai", "Inverted acoustic impedance.", IMPEDANCE_UNIT, zero="undefined"),
        Input("vpvs", "Inverted Vp/Vs.", zero="undefined"),
    ],
    parameters=[ModelFile("model", "The template.json that a study saved.", lambda: rockphysics.Template)],
    outputs=[
        Output("porosity", "Porosity of the sand, as a fraction.", colours="template"),
        Output(
            "hydrocarbon_saturation", "One minus the water saturation of the sand.", colours="probability"
        ),
        Output("distance", "Relative distance from the template in AI and Vp/Vs.", colours="property"),
        Output("class", "The code of the template's class.", colours="facies"),
        Output("water_saturation", "Water saturation of the sand.", colours="template", extra=True),
    ],
)
def template(setup: Setup, model: "rockphysics.Template") -> Kernel:
    """Read porosity, saturation and class off a rock physics template, from AI and Vp/Vs.

    Porosity and saturation are undefined in shale, and wherever a sample is farther from the template than
    its tolerance. Take care with water saturation in files that hold 0 for undefined: it looks like pay.
    """
    lookup = rockphysics.TemplateLookup(model)

    def compute(block: Block) -> dict[str, Array]:
        ai, vpvs = block.traces
        reading = lookup.read(ai * IMPEDANCE_TO_SI, vpvs)
        return {
            "porosity": reading.porosity,
            "hydrocarbon_saturation": 1 - reading.saturation,
            "distance": reading.distance,
            "class": reading.code,
            "water_saturation": reading.saturation,
        }

    return within(Kernel(compute))
