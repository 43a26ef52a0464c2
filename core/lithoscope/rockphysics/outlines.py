"""A template as labelled lines on any pair of axes, for whatever draws it."""

from typing import Literal

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.template import Cell, Template

_POINTS = 40


@record
class Outline:
    """A line in field units. ``value`` is the porosity or saturation that it keeps, or the code of a class.

    Lines of one porosity run from dry to wet, and the others from tight to porous. Those of classes are closed.

    Attributes
    ----------
    kind : str
        What it follows.
    label : str
        Its text on a plot.
    value : float
        The fraction or the code.
    x, y : ndarray
        Its points in field units, ``[point]``.
    """

    kind: Literal["porosity", "saturation", "trend", "class"]
    label: str
    value: float
    x: Array
    y: Array


def template_outlines(template: Template, axes: tuple[str, str] = ("ai", "vpvs")) -> list[Outline]:
    """The mesh, the trends and the classes. A polygon appears only on the axes that it was drawn on.

    Parameters
    ----------
    template : Template
        The template.
    axes : tuple[str, str]
        Two names in ``ATTRIBUTES``.

    Returns
    -------
    list[Outline]
        In field units.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """

    def placed(rock: Rock) -> Array:
        return np.array([template.attribute(axis, rock) for axis in axes])

    porosity, saturation = template.porosity, template.saturation
    across = placed(template.mesh(None, _saturations(saturation[0], saturation[-1])))
    along = placed(template.mesh(np.linspace(porosity[0], porosity[-1], _POINTS), None))
    lines = [Outline("porosity", f"{100 * p:.3g}%", p, *across[:, k]) for k, p in enumerate(porosity)]
    lines += [Outline("saturation", f"{100 * s:.3g}%", s, *along[:, :, k]) for k, s in enumerate(saturation)]
    lines += [Outline("trend", each.name, np.nan, *placed(each.line(_POINTS))) for each in template.trends]
    codes = {name: code for code, name in template.class_names.items()}
    for each in template.classes:
        shapes = [placed(_border(template, cell)) for cell in each.cells]
        if each.polygon and set(each.axes) == set(axes):
            corners = np.array([*each.polygon, each.polygon[0]]).T
            shapes.append(corners if each.axes == tuple(axes) else corners[::-1])
        lines += [Outline("class", each.name, codes[each.name], *shape) for shape in shapes]
    return lines


def _saturations(driest: float, wettest: float) -> Array:
    """Crowded towards brine, where a trace of gas moves the rock farthest."""
    return wettest - (wettest - driest) * np.linspace(1, 0, _POINTS) ** 3


def _border(template: Template, cell: Cell) -> Rock:
    least, most = np.clip(cell.porosity, template.porosity[0], template.porosity[-1])
    water = _saturations(*np.clip(cell.saturation, template.saturation[0], template.saturation[-1]))
    rising, same = np.linspace(least, most, _POINTS), np.ones(_POINTS)
    porosity = np.concatenate([least * same, rising, most * same, rising[::-1]])
    return template.sand.rock(
        porosity, None, np.concatenate([water, water[-1] * same, water[::-1], water[0] * same])
    )
