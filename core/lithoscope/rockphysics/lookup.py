"""Reads porosity, saturation and class off a template, for millions of samples a second."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.outlines import in_polygon
from lithoscope.data.plausibility import IMPEDANCE, RATIO, units
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.template import PAY_SATURATION, Cell, Template

_LEAST_VPVS = np.sqrt(4 / 3)
_MOST_CELLS = 4e6
_MOST_NODES = 3000
# All rock lies in this box of ln AI (SI) and ln Vp/Vs.
_ALL_ROCK = np.log([[5e5, 1.15], [4e7, 12.0]])


@record
class Reading:
    """What a template says of samples, in their shape.

    Attributes
    ----------
    porosity, saturation : ndarray
        Porosity and water saturation as fractions, NaN off the mesh.
    distance : ndarray
        From the template, in relative AI and Vp/Vs.
    code : ndarray
        Of the class, NaN where none holds.
    """

    porosity: Array
    saturation: Array
    distance: Array
    code: Array


class TemplateLookup:
    """The nearest point of a template to any AI and Vp/Vs, from tables made once.

    The point found is at most ``error`` farther from the sample than the truly nearest one, in the template's
    measure of distance. That is about three times ``step``, and ten times more for samples beyond the
    tolerance. A distance within ``error`` is given as zero.

    Parameters
    ----------
    template : Template
        The template.
    step : float
        Of the tables, in relative AI and Vp/Vs.
    """

    def __init__(self, template: Template, step: float = 0.001) -> None:
        if not 2e-4 <= step <= 0.05:
            raise InputError("The step of a template's look-up must lie from 0.0002 to 0.05.")
        self.template = template
        porosity, saturation = _even_nodes(template, step)
        mesh = _position(template.mesh(porosity, saturation))
        lines = [_position(trend.line(_MOST_NODES)) for trend in template.trends]
        # Where nodes share a cell the last stays, so the mesh overrules the trends.
        self._nodes = np.hstack([*lines, mesh.reshape(2, -1)]).astype(np.float32)
        self._trend = np.repeat([*range(len(lines)), -1], [_MOST_NODES] * len(lines) + [mesh[0].size])
        blank = np.full(_MOST_NODES * len(lines), np.nan)
        self._porosity, self._saturation = (
            np.concatenate([blank, values.ravel()]).astype(np.float32)
            for values in np.meshgrid(porosity, saturation, indexing="ij")
        )
        margin = template.tolerance + 4 * step
        box = np.array([self._nodes.min(axis=1) - margin, self._nodes.max(axis=1) + margin], dtype=float)
        step = max(step, float(np.sqrt(np.ptp(box, axis=0).prod() / _MOST_CELLS)))
        self._near = _Table(self._nodes, box, step)
        self._far = _Table(self._nodes, _ALL_ROCK, 10 * step)
        gaps = [np.hypot(*np.diff(mesh, axis=axis)).max() for axis in (1, 2)]
        self.error = float(2 * np.sqrt(2) * step + sum(gaps) / 2)

    @units(ai=IMPEDANCE, vpvs=RATIO)
    def read(self, ai: ArrayLike, vpvs: ArrayLike) -> Reading:
        """Read samples off the template.

        ``ai`` is in kg/(m²·s). A sample that no rock could have is NaN throughout.

        Parameters
        ----------
        ai : array_like
            Acoustic impedance, in kg/(m²·s).
        vpvs : array_like
            Vp/Vs.

        Returns
        -------
        Reading
            Porosity, saturation, distance and class.
        """
        ai, vpvs = np.broadcast_arrays(np.asarray(ai, np.float32), np.asarray(vpvs, np.float32))
        live = (ai > 0) & (vpvs > _LEAST_VPVS) & np.isfinite(ai + vpvs)
        results = [np.full(ai.shape, np.nan, dtype=np.float32) for _ in range(4)]
        for result, values in zip(results, self._read_live(ai[live], vpvs[live]), strict=True):
            result[live] = values
        return Reading(*(result[()] for result in results))

    def _read_live(self, ai: Array, vpvs: Array) -> tuple[Array, ...]:
        x, y = np.log(ai), np.log(vpvs)
        node, far = self._near.nearest(x, y), np.flatnonzero(~self._near.holds(x, y))
        node[far] = self._far.nearest(x[far], y[far])
        distance = np.sqrt((x - self._nodes[0].take(node)) ** 2 + (y - self._nodes[1].take(node)) ** 2)
        distance *= distance > self.error
        close = distance <= self.template.tolerance
        porosity, saturation = (
            np.where(close, table.take(node), np.nan) for table in (self._porosity, self._saturation)
        )
        if self.template.classes:
            code = self._own_classes(ai, vpvs, porosity, saturation)
            if self.template.default_classes:
                code = np.where(close & np.isnan(code), self._default_classes(node, saturation), code)
        else:
            code = np.where(close, self._default_classes(node, saturation), np.nan)
        return porosity, saturation, distance, code

    def _default_classes(self, node: Array, saturation: Array) -> Array:
        codes = {name: code for code, name in self.template.class_names.items()}
        by_trend = np.array(
            [*(codes[trend.name] for trend in self.template.trends), codes["brine_sand"]], dtype=np.float32
        )
        return np.where(
            saturation < PAY_SATURATION, codes["hydrocarbon_sand"], by_trend.take(self._trend.take(node))
        )

    def _own_classes(self, ai: Array, vpvs: Array, porosity: Array, saturation: Array) -> Array:
        """The first class that holds each sample."""
        template = self.template
        codes = {name: code for code, name in template.class_names.items()}
        axes = {axis for each in template.classes if each.polygon for axis in each.axes}
        values = {"ai": ai.astype(float) / 1e3, "vpvs": vpvs.astype(float)}
        if others := axes - values.keys():
            rock = template.rock_at(ai, vpvs)
            values |= {axis: template.attribute(axis, rock) for axis in others}
        code = np.full(ai.shape, np.nan, dtype=np.float32)
        for each in reversed(template.classes):
            for cell in each.cells:
                code[_in_cell(cell, porosity, saturation)] = codes[each.name]
            if each.polygon:
                code[in_polygon(each.polygon, *(values[axis] for axis in each.axes))] = codes[each.name]
        return code


class _Table:
    """The nearest node to each cell of a grid over a box, by a Euclidean distance transform."""

    def __init__(self, nodes: Array, box: Array, step: float) -> None:
        from scipy.ndimage import distance_transform_edt

        self.box, self.step = box.astype(np.float32), np.float32(step)
        self.shape = tuple(int(n) + 1 for n in np.ptp(box, axis=0) / step)
        owner = np.full(self.shape, -1, dtype=np.int32)
        np.maximum.at(owner.reshape(-1), self._cell(*nodes), np.arange(nodes.shape[1], dtype=np.int32))
        rows, columns = distance_transform_edt(owner < 0, return_distances=False, return_indices=True)
        self.owner = owner[rows, columns].ravel().astype(np.intp)

    def holds(self, x: Array, y: Array) -> Array:
        (left, bottom), (right, top) = self.box
        return (x >= left) & (x <= right) & (y >= bottom) & (y <= top)

    def nearest(self, x: Array, y: Array) -> Array:
        return self.owner.take(self._cell(x, y))

    def _cell(self, x: Array, y: Array) -> Array:
        row, column = (
            np.clip((values - origin) / self.step, 0, count - 1).astype(np.int32)
            for values, origin, count in zip((x, y), self.box[0], self.shape, strict=True)
        )
        return row * self.shape[1] + column


def _position(rock: Rock) -> Array:
    return np.log([rock.ai, rock.vpvs])


def _even_nodes(template: Template, step: float) -> tuple[Array, Array]:
    """Porosities and saturations whose neighbours on the mesh are nowhere much more than a step apart."""
    # A trace of gas does most of what gas can do, so the trial saturations crowd towards brine.
    along = np.linspace(0, 1, 120)
    porosity = np.interp(along**2, [0, 1], [template.porosity[0], template.porosity[-1]])
    saturation = np.interp((1 - along) ** 4, [0, 1], [template.saturation[-1], template.saturation[0]])
    trial = _position(template.mesh(porosity, saturation))

    def even(values: Array, axis: int) -> Array:
        widest = np.hypot(*np.diff(trial, axis=axis + 1)).max(axis=1 - axis)
        length = np.concatenate([[0], np.cumsum(widest + 1e-9)])
        count = int(np.clip(length[-1] / step, 0.2 / step, _MOST_NODES))
        return np.interp(np.linspace(0, length[-1], count), length, values)

    return even(porosity, 0), even(saturation, 1)


def _in_cell(cell: Cell, porosity: Array, saturation: Array) -> Array:
    (least, most), (driest, wettest) = np.array([cell.porosity, cell.saturation], dtype=np.float32)
    return (porosity >= least) & (porosity <= most) & (saturation >= driest) & (saturation <= wettest)
