"""The keys of ``[volumes]``."""

import re
from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from lithoscope.study.settings import Section, SeismicSettings

KINDS = ("ai", "vpvs", "si", "density", "intercept", "gradient")


class VolumeSettings(SeismicSettings):
    scale: float | None = None
    """A factor on the values, for a unit, a bias or a sign. By default the unit is told from their size."""
    null: float | None = None
    """The value that stands for undefined, if it is not 0, -999.25 or another customary one."""

    @field_validator("scale")
    @classmethod
    def _not_zero(cls, scale: float | None) -> float | None:
        if scale == 0:
            raise ValueError("a scale cannot be 0")
        return scale


_Volume = Annotated[
    VolumeSettings,
    BeforeValidator(lambda given: given if isinstance(given, Mapping | VolumeSettings) else {"path": given}),
]


class VolumesSettings(Section):
    ai: _Volume | None = None
    """Acoustic impedance, absolute or relative: a path, or a table such as `{ path = "ai.sgy", scale = 1.04 }`."""
    vpvs: _Volume | None = None
    """Vp/Vs."""
    si: _Volume | None = None
    """Shear impedance, in place of Vp/Vs."""
    density: _Volume | None = None
    """Density. It is checked at the wells, and `[prediction]` may use it."""
    intercept: _Volume | None = None
    """AVO intercept."""
    gradient: _Volume | None = None
    """AVO gradient against sin², on the scale of the intercept."""
    attributes: dict[str, _Volume] = Field(default_factory=dict)
    """Any other volumes, by name, for `[prediction]`."""
    as_given: bool = True
    """Whether templates, zones, inverse rock physics and prediction read your impedances, or those recalibrated."""

    @property
    def named(self) -> dict[str, VolumeSettings]:
        return {kind: getattr(self, kind) for kind in KINDS if getattr(self, kind)} | self.attributes

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if not self.named:
            raise ValueError("name at least one volume")
        if self.vpvs and self.si:
            raise ValueError("give vpvs or si, and not both")
        if ((self.vpvs or self.si) and not self.ai) or (self.gradient and not self.intercept):
            raise ValueError("vpvs and si need ai, and gradient needs intercept")
        for name in self.attributes:
            if name.lower() in (*KINDS, "stack") or not re.fullmatch(r"[\w -]+", name):
                raise ValueError(
                    f"'{name}' cannot name an attribute. Use another word, of letters and digits"
                )
        paths = [each.path for each in self.named.values()]
        if len(set(paths)) < len(paths):
            raise ValueError("the same file is named for two volumes")
        return self
