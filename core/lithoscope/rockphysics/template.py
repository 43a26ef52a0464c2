"""Rock physics templates (Ødegaard and Avseth, 2004), and the classes that an interpreter marks on one."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import FRACTION, IMPEDANCE, RATIO, units
from lithoscope.errors import InputError
from lithoscope.records import Plottable, described
from lithoscope.rockphysics.attributes import ATTRIBUTES, check_attribute
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.model import RockModel

PAY_SATURATION = 0.6
"""Without classes of the user's own, sand with less water than this is pay."""


@dataclass(frozen=True)
class Trend:
    """A brine-filled rock other than the template's sand, as a line over a range of porosity.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    model : RockModel
        Its rock model.
    porosity : tuple[float, float]
        The least and the most, as fractions.

    References
    ----------
    Ødegaard and Avseth (2004).
    """

    name: str
    model: RockModel
    porosity: tuple[float, float]

    def __post_init__(self) -> None:
        if not self.porosity[0] < self.porosity[1] or np.isnan(self.line(2).vp).any():
            raise InputError(
                f"The porosities of the trend '{self.name}' must rise, within its model's range."
            )

    def line(self, count: int = 50) -> Rock:
        """The rock along the line.

        Parameters
        ----------
        count : int
            The number of points.

        Returns
        -------
        Rock
            ``[point]``, in SI.
        """
        return self.model.rock(np.linspace(*self.porosity, count))


@dataclass(frozen=True)
class Cell:
    """A part of the mesh, from the first to the second porosity and water saturation.

    Attributes
    ----------
    porosity, saturation : tuple[float, float]
        The least and the most, as fractions.

    References
    ----------
    Ødegaard and Avseth (2004).
    """

    porosity: tuple[float, float] = (0.0, 1.0)
    saturation: tuple[float, float] = (0.0, 1.0)

    def __post_init__(self) -> None:
        if not all(0 <= low < high <= 1 for low, high in (self.porosity, self.saturation)):
            raise InputError("A cell's porosity and saturation are each [least, most], from 0 to 1.")


@dataclass(frozen=True)
class TemplateClass:
    """The samples inside ``polygon``, drawn on ``axes`` in field units, and those in any of ``cells``.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    polygon : tuple[tuple[float, float], ...]
        Its corners, in field units.
    axes : tuple[str, str]
        Two names in ``ATTRIBUTES``.
    cells : tuple[Cell, ...]
        Parts of the mesh.

    References
    ----------
    Ødegaard and Avseth (2004).
    """

    name: str
    polygon: tuple[tuple[float, float], ...] = ()
    axes: tuple[str, str] = ("ai", "vpvs")
    cells: tuple[Cell, ...] = ()

    def __post_init__(self) -> None:
        for axis in self.axes:
            check_attribute(axis)
        if self.name == "unclassified":
            raise InputError("The name 'unclassified' is for samples in no class. Choose another.")
        if not (self.polygon or self.cells):
            raise InputError(f"The class '{self.name}' needs a polygon or cells.")
        if self.polygon and (len(set(self.polygon)) < 3 or not np.isfinite(self.polygon).all()):
            raise InputError(f"The polygon of the class '{self.name}' needs at least three corners.")


@dataclass(frozen=True)
class Template(Plottable):
    """A mesh of ``sand`` over ``porosity`` and water ``saturation``, with ``trends`` such as the shale line.

    Distance from it is √(Δln AI² + Δln(Vp/Vs)²), so 0.05 is about 5%. A sample farther than ``tolerance`` has
    no porosity or saturation. The first trend, at its middle, is the cap rock of reflectivity axes, and
    ``angle`` is that of elastic impedance, in degrees.

    Attributes
    ----------
    sand : RockModel
        The sand's rock model.
    porosity, saturation : tuple[float, ...]
        The nodes of the mesh, as fractions.
    trends : tuple[Trend, ...]
        Other rocks.
    classes : tuple[TemplateClass, ...]
        A sample takes the first that holds it.
    tolerance : float
        The largest distance from the template.
    angle : float
        In degrees.
    default_classes : bool
        Whether a sample that none of ``classes`` holds takes the class that it would have without them.

    References
    ----------
    Ødegaard and Avseth (2004).
    """

    KIND: ClassVar[str] = "template"
    VERSION: ClassVar[int] = 2

    sand: RockModel
    porosity: tuple[float, ...] = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35)
    saturation: tuple[float, ...] = (0.0, 0.2, 0.4, 0.6, 0.8, 0.9, 1.0)
    trends: tuple[Trend, ...] = ()
    classes: tuple[TemplateClass, ...] = ()
    tolerance: float = 0.05
    angle: float = 30.0
    default_classes: bool = False

    def __repr__(self) -> str:
        return described(self)

    def __post_init__(self) -> None:
        for name, nodes in (("porosity", self.porosity), ("saturation", self.saturation)):
            if not 2 <= len(nodes) <= 101 or not all(0 <= a < b <= 1 for a, b in pairwise(nodes)):
                raise InputError(f"A template's {name} must be 2 to 101 rising fractions from 0 to 1.")
        if not np.all(self.mesh().vs > 0):
            low, high = self.sand.porosity_range
            raise InputError(
                f"The frame '{self.sand.frame.model}' has no answer at some of the template's porosities. "
                f"Keep them within {low:g} to {high:g}, or lower for a frame with flat pores."
            )
        if not (0 <= self.tolerance <= 0.5 and 0 <= self.angle <= 60):
            raise InputError("A template's tolerance must lie from 0 to 0.5, and its angle from 0 to 60°.")
        if len(self.trends) > 16 or len(self.classes) > 100:
            raise InputError("A template holds at most 16 trends and 100 classes.")

    @units(porosity=FRACTION, saturation=FRACTION)
    def mesh(self, porosity: ArrayLike | None = None, saturation: ArrayLike | None = None) -> Rock:
        """The sand ``[porosity, saturation]``, at the template's own nodes unless others are given.

        Parameters
        ----------
        porosity : array_like, optional
            Total porosity, as a fraction.
        saturation : array_like, optional
            Water saturation, as a fraction.

        Returns
        -------
        Rock
            ``[porosity, saturation]``, in SI.
        """
        phi = np.asarray(self.porosity if porosity is None else porosity)
        return self.sand.rock(phi[:, None], None, self.saturation if saturation is None else saturation)

    @property
    def class_names(self) -> dict[int, str]:
        """The name of each code. Classes that share a name share a code.

        The default ones are the brine sand and the pay of the mesh, and then the trends.
        """
        names = [each.name for each in self.classes]
        if self.default_classes or not names:
            names += ["brine_sand", "hydrocarbon_sand", *(trend.name for trend in self.trends)]
        return dict(enumerate(dict.fromkeys(names), 1))

    @cached_property
    def cap(self) -> Rock:
        """The rock that lies above, for intercept and gradient."""
        return self.trends[0].line(3).select(1) if self.trends else self.sand.rock(np.mean(self.porosity))

    def attribute(self, name: str, rock: Rock) -> Array:
        """One of ``ATTRIBUTES`` of any rock, in its field unit.

        Parameters
        ----------
        name : str
            Of the attribute.
        rock : Rock
            In SI.

        Returns
        -------
        ndarray
            In the rock's shape.
        """
        with np.errstate(invalid="ignore", divide="ignore"):
            return ATTRIBUTES[check_attribute(name)].formula(rock, self.cap, self.angle)

    @units(ai=IMPEDANCE, vpvs=RATIO)
    def rock_at(self, ai: ArrayLike, vpvs: ArrayLike) -> Rock:
        """Seismic samples (AI in SI) as rock. Their density is a power of AI, fitted to the template.

        Parameters
        ----------
        ai : array_like
            Acoustic impedance, in kg/(m²·s).
        vpvs : array_like
            Vp/Vs.

        Returns
        -------
        Rock
            In m/s and kg/m³. The arguments broadcast.
        """
        scale, power = self._density_law
        with np.errstate(invalid="ignore", divide="ignore"):
            return Rock.from_impedance(ai, vpvs, scale * np.asarray(ai, dtype=float) ** power)

    @cached_property
    def _density_law(self) -> tuple[float, float]:
        rocks = [self.mesh(), *(trend.line(20) for trend in self.trends)]
        ai, density = np.log(np.hstack([[rock.ai.ravel(), rock.density.ravel()] for rock in rocks]))
        power, offset = np.polyfit(ai, density, 1)
        return float(np.exp(offset)), float(power)
