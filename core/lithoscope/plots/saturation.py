"""Water saturation beside the resistivity that it comes from."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.plots.style import INK, Figure, new_figure


def saturation_logs(
    depth: Array, resistivity: Array, wet: Array, porosity: Array, saturation: Array
) -> Figure:
    """The deep resistivity beside that of the same rock with brine, and the saturation that their gap gives."""
    figure, (plots,) = new_figure(1, 3, 6.2, width=9, sharey=True)
    plots[0].semilogx(resistivity, depth, color=INK, linewidth=0.6, label="As logged")
    plots[0].semilogx(wet, depth, color="#0072b2", linewidth=0.6, label="If full of brine")
    for plot, values, label in ((plots[1], porosity, "Porosity"), (plots[2], saturation, "Water saturation")):
        plot.plot(values, depth, color=INK, linewidth=0.6)
        plot.set_xlabel(label)
    plots[2].set_xlim(0, 1.03)
    logged = depth[np.isfinite(saturation)]
    plots[0].set(
        xlabel="Resistivity, ohm·m", ylabel="Measured depth, m", ylim=(logged[-1] + 1, logged[0] - 1)
    )
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=8)
    return figure
