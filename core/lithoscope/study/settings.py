"""The keys of a study file that say what the data are. Each step adds a table of its own."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from lithoscope.arrays import Array
from lithoscope.data.volume import Volume
from lithoscope.formats.sources import is_address
from lithoscope.study.answers import Answered, Answers


class InMemory(str):
    """Data that stand where a study file has a path. They read as their name, and equal only the same data."""

    data: object

    def __new__(cls, data: object) -> Self:
        name = getattr(data, "name", None)
        source = super().__new__(cls, f"<{name if isinstance(name, str) else type(data).__name__} in memory>")
        source.data = data
        return source

    def __eq__(self, other: object) -> bool:
        return isinstance(other, InMemory) and other.data is self.data

    def __hash__(self) -> int:
        return id(self.data)


_TABLES = ("logs", "time_depth", "deviation", "tops", "wellhead", "horizons", "velocity", "path")
"""The keys whose files may be tables, and so may come with answers."""


def _located(source: object, as_text: ValidatorFunctionWrapHandler, info: ValidationInfo) -> str:
    if isinstance(source, InMemory):
        return source
    if isinstance(source, Answered):
        return source
    if isinstance(source, Mapping) and info.field_name in _TABLES:
        answers = Answers.of(dict(source))
        path = _located(answers.path, as_text, info)
        if isinstance(path, InMemory) or is_address(path):
            raise ValueError("columns, units, well and datums say how to read a file, and this is none")
        return Answered(path, answers)
    if type(source).__module__.partition(".")[0] in ("lithoscope", "xarray", "pandas") or isinstance(
        source, Volume
    ):
        return InMemory(source)
    text = as_text(os.fspath(source) if isinstance(source, os.PathLike) else source)
    folder = (info.context or {}).get("folder", Path())
    return text if is_address(text) else str(folder / Path(text.replace("\\", "/")).expanduser())


Source = Annotated[str, WrapValidator(_located)]
"""A path relative to the study file, an address, or from Python the data themselves."""


class Section(BaseModel):
    """A table of the study file. An unknown key is an error. A field's docstring is its entry in the manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    def seen_as(self, kind: type["Section"]) -> "Section":
        """The table with only the keys of one of its base classes."""
        if type(self) is kind:
            return self
        values = {key: getattr(self, key) for key in kind.model_fields}
        return kind.model_construct(self.model_fields_set & values.keys(), **values)


class SeismicSettings(Section):
    path: Source
    """SEG-Y file or address."""
    inline_byte: int | None = None
    """Trace header byte of the inline number, if it is not found."""
    crossline_byte: int | None = None
    """Trace header byte of the crossline number, if it is not found."""
    interval_ms: float | None = Field(None, gt=0)
    """Sample interval, in place of the file's."""
    start_ms: float | None = None
    """Time of the first sample, in place of the file's."""
    x_byte: int | None = None
    """Trace header byte of the X coordinate, if it is not found."""
    y_byte: int | None = None
    """Trace header byte of the Y coordinate, if it is not found."""
    sample_format: Literal["ibm", "ieee"] | None = None
    """The kind of floats, in place of the file's."""
    domain: Literal["time"] | None = None
    """Read it as two-way time, though its text header speaks of depth."""


class StackSettings(SeismicSettings):
    angle: float = Field(ge=0, lt=70)
    """Mean angle of incidence, in degrees."""
    guessed: dict[str, float | str] = {}
    """What `lithoscope init` guessed. Each is a warning until you change its value, or remove it from here."""


class LogEdit(Section):
    action: Literal["remove", "keep", "shift", "replace"] = "remove"
    """Remove the samples, keep them whatever the checks find, shift them in depth, or replace them."""
    logs: list[Literal["vp", "vs", "density", "porosity", "clay", "saturation", "gamma_ray", "caliper"]] = [
        "vp",
        "vs",
        "density",
    ]
    """The kinds of log to edit."""
    top_m: float | None = None
    """Measured depth of the top of the edit. Defaults to that of the logs."""
    base_m: float | None = None
    """Measured depth of its base."""
    shift_m: float = 0.0
    """How far `shift` moves the logs down."""
    curve: str | None = None
    """The curve of the file that `replace` takes one log from. With neither this nor `value`, it draws a line."""
    value: float | None = Field(None, ge=0)
    """The constant that `replace` gives one log, in m/s, g/cm³, mm, API units or as a fraction."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.top_m is not None and self.base_m is not None and self.top_m >= self.base_m:
            raise ValueError("top_m must be above base_m")
        if (self.action == "shift") != bool(self.shift_m):
            raise ValueError('shift_m and action = "shift" go together')
        given = (self.curve is not None) + (self.value is not None)
        if given and (given > 1 or self.action != "replace" or len(self.logs) != 1):
            raise ValueError('curve or value goes with action = "replace" and one of logs')
        return self

    def covers(self, depth: Array) -> Array:
        top, base = (depth if limit is None else limit for limit in (self.top_m, self.base_m))
        return (depth >= top) & (depth <= base)


class StretchPoint(Section):
    md_m: float
    """Measured depth."""
    time_ms: float = Field(ge=0, le=20_000)
    """The two-way time that it must have."""


class WellTieSettings(Section):
    top_ms: float | None = Field(None, le=20_000)
    """Tie this well only below this time."""
    base_ms: float | None = Field(None, le=20_000)
    """Tie this well only above this time."""
    shift_ms: float | None = Field(None, ge=-1000, le=1000)
    """The well's bulk shift, positive if the seismic is later. It is then not shifted further, nor stretched."""
    stretch_points: list[StretchPoint] = []
    """Depths and the times that they must have. They fix the well, in place of `shift_ms`."""
    markers_m: dict[str, float] = {}
    """With no checkshots, the measured depth of each horizon, as `{ top = 2210.5 }`, if no top has its name."""
    replacement_velocity: float | None = Field(None, ge=500, le=7000)
    """With no checkshots or markers, the mean velocity from the seismic datum to the top of the sonic, in m/s."""


class WellSettings(Section):
    name: str = Field(min_length=1)
    """The well's name in the report."""
    logs: Annotated[
        list[Source],
        BeforeValidator(lambda x: x if isinstance(x, list | tuple) else [x]),
        Field(min_length=1),
    ]
    """LAS, DLIS or a table, or a list of them. The address of a well gives all the rest too."""
    time_depth: Source | None = None
    """Checkshots or a time-depth table."""
    deviation: Source | None = None
    """Deviation survey or track. Without one the well is vertical."""
    tops: Source | None = None
    """Well tops, with their measured depths."""
    wellhead: Source | None = None
    """A list of wellheads that has this well, in place of `x` and `y`."""
    inline: float | None = None
    """Inline of the wellhead."""
    crossline: float | None = None
    """Crossline of the wellhead. On a 2D line, the CDP or trace number."""
    x: float | None = None
    """Easting of the wellhead, in place of line numbers."""
    y: float | None = None
    """Northing of the wellhead."""
    datum_elevation_m: float | None = None
    """Height of the logs' depth reference above sea level, for checkshots in TVDSS."""
    one_way_time: bool | None = None
    """Whether the checkshots are one-way, if their header does not say."""
    time_depth_reference: Literal["md", "tvd", "tvdss"] | None = None
    """Which depth the checkshots are in, if their header does not say."""
    curves: dict[str, str] = {}
    """The mnemonic for a kind of log, as `{ vp = "DT_EDIT" }`; `"none"` leaves it out."""
    units: dict[str, str] = {}
    """The unit of a kind of log or of `depth`, as `{ vp = "us/m" }`."""
    guessed: dict[str, float | str] = {}
    """What `lithoscope init` guessed. Each is a warning until you change its value, or remove it from here."""
    edits: list[LogEdit] = []
    """Your own edits of the logs, made before the checks."""
    tie: WellTieSettings = WellTieSettings.model_validate({})
    """Manual settings for this well's tie."""

    @model_validator(mode="after")
    def _whole_position(self) -> Self:
        if (self.x is None) != (self.y is None) or (self.inline is not None and self.crossline is None):
            raise ValueError("give both inline and crossline, or both x and y")
        return self


class StudySettings(Section):
    version: Literal[1] = 1
    """Format version of the study file."""
    title: str | None = None
    """Heading of the report."""
    output: Source = Field("out", validate_default=True)
    """Folder for the results, or `od://SURVEY`."""
    undefined: float = 0.0
    """What SEG-Y results hold where they are undefined."""
    map_unit: Literal["m", "ft"] | None = None
    """The unit of X and Y in the seismic, wells and horizons. By default the one that the seismic states."""
    seismic_datum_m: float | None = Field(None, ge=-12_000, le=9000)
    """Height above sea level of the seismic datum, where time is zero. By default the seismic's own, or sea level."""
    report_units: Literal["metres", "feet"] = "metres"
    """With `feet`, the report's text and tables are in feet, acres and acre-feet. Figures and files stay metric."""
    stacks: list[StackSettings] = []
    """The angle stacks. Results have the traces and times of the first."""
    wells: list[WellSettings] = []
    """The wells."""
    horizons: dict[str, Source] = {}
    """Horizons in two-way time, by name, in any order."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if len({well.name for well in self.wells}) < len(self.wells):
            raise ValueError("two wells have the same name")
        if len({stack.angle for stack in self.stacks}) < len(self.stacks):
            raise ValueError("two stacks have the same angle")
        paths = [
            s.path if is_address(s.path) else os.path.realpath(s.path)
            for s in self.stacks
            if "\0" not in s.path and not isinstance(s.path, InMemory)
        ]
        for path in {path for path in paths if paths.count(path) > 1}:
            raise ValueError(
                f"the same file, {Path(path).name}, is named for two stacks. Give each angle its own"
            )
        return self
