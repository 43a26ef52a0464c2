"""The keys of ``[template]``."""

from dataclasses import replace
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.study.settings import Section, Source


def _known_axis(name: str) -> str:
    if name not in rp.ATTRIBUTES:
        raise ValueError(f"there is no axis '{name}'. Choose from: {', '.join(rp.ATTRIBUTES)}")
    return name


Axis = Annotated[str, AfterValidator(_known_axis)]


class CellSettings(Section):
    porosity: tuple[float, float] = (0.0, 1.0)
    """Least and most porosity, as fractions."""
    saturation: tuple[float, float] = (0.0, 1.0)
    """Least and most water saturation."""


class ClassSettings(Section):
    name: str = Field(min_length=1)
    """The name of the class. Tables that share a name share a code."""
    polygon: list[tuple[float, float]] = []
    """Its corners, as `[[x, y], ...]` in field units."""
    axes: tuple[Axis, Axis] | None = None
    """The axes of the polygon. Defaults to those of the template."""
    cells: list[CellSettings] = []
    """Painted parts of the mesh, as `[{ porosity = [0.25, 0.35], saturation = [0, 0.4] }]`."""

    def marked(self, axes: tuple[str, str]) -> rp.TemplateClass:
        cells = tuple(rp.Cell(cell.porosity, cell.saturation) for cell in self.cells)
        return rp.TemplateClass(self.name, tuple(self.polygon), self.axes or axes, cells)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        try:
            self.marked(("ai", "vpvs"))
        except InputError as error:
            raise ValueError(str(error).rstrip(".")) from None
        return self


class TemplateSettings(Section):
    axes: tuple[Axis, Axis] = ("ai", "vpvs")
    """The axes of the plot, such as `["lambda_rho", "mu_rho"]`, `["ai", "ei"]` or `["intercept", "gradient"]`."""
    angle: float = Field(30.0, ge=0, le=60)
    """Angle of the axis `ei`, in degrees."""
    porosity: list[float] | None = None
    """Porosities of the mesh. Defaults to steps of 0.05 around those of the logs."""
    saturation: list[float] | None = None
    """Water saturations of the mesh."""
    tolerance: float = Field(0.05, ge=0, le=0.5)
    """A sample farther than this from the template, in relative AI and Vp/Vs, stays unclassified."""
    classes: list[ClassSettings] = []
    """Polygons and painted cells. A sample takes the first that holds it. Codes count from 1."""
    default_classes: bool = False
    """Whether samples outside all `classes` keep their default class: brine sand, hydrocarbon sand or shale."""
    volumes: bool | None = None
    """Whether to write porosity, saturation, distance and class. By default, if this table sets any key."""

    ai: Source | None = None
    """A volume of AI from another inversion, to draw under the template in place of the study's own."""
    vpvs: Source | None = None
    """The volume of Vp/Vs that goes with it."""
    window_ms: tuple[float, float] | None = None
    """The first and last time to draw from those two."""

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if (self.ai is None) != (self.vpvs is None):
            raise ValueError("give both ai and vpvs, or neither")
        return self

    @property
    def writes_volumes(self) -> bool:
        return bool(self.model_fields_set) if self.volumes is None else self.volumes

    def template(self, reservoir: rp.Reservoir) -> rp.Template:
        plain = reservoir.template(self.porosity)
        return replace(
            plain,
            saturation=tuple(self.saturation or plain.saturation),
            classes=tuple(each.marked(self.axes) for each in self.classes),
            default_classes=self.default_classes,
            tolerance=self.tolerance,
            angle=self.angle,
        )
