"""Zones of the crossplot over the template."""

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.plots.avo import ellipse
from lithoscope.plots.style import Figure, facies_colours, new_figure
from lithoscope.plots.template import draw_template
from lithoscope.properties import CrossplotZones


def zones_crossplot(model: CrossplotZones, samples: Array, template: rp.Template | None) -> Figure:
    """Samples ``[sample, 2]`` in SI, in the colours of their zones, with each zone's 95% ellipse."""
    figure, ((plot,),) = new_figure(1, 1, 5.4, 9)
    found, gaussians = model.classify(*samples.T)[0], model.classifier.gaussians
    ai, vpvs = samples[:, 0] / 1e3, samples[:, 1]
    plot.plot(ai[found < 0], vpvs[found < 0], ".", color="#d5dae0", markersize=2.5)
    for k, (name, colour) in enumerate(zip(model.names, facies_colours(model.names), strict=True)):
        plot.plot(ai[found == k + 1], vpvs[found == k + 1], ".", color=colour, markersize=2.5, alpha=0.5)
        ring = ellipse(gaussians.covariances[k], gaussians.means[k]) * np.array([[1e3], [1]])
        plot.plot(*ring, color=colour, linewidth=2, label=name.replace("_", " "))
    plot.margins(0.2)
    plot.set(xlabel=rp.ATTRIBUTES["ai"].label, ylabel="Vp/Vs", xlim=plot.get_xlim(), ylim=plot.get_ylim())
    if template:
        draw_template(plot, template, rp.template_outlines(template))
    figure.legend(loc="outside right upper", fontsize=8, frameon=False)
    return figure
