"""Volumes to and from xarray, and logs to pandas. Both libraries are optional."""

import importlib
from types import ModuleType
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, TimeAxis, fit_transform
from lithoscope.data.units import LENGTH, recognise
from lithoscope.errors import InputError

_DIMENSIONS = {"iline": ("inline",), "xline": ("crossline",), "samples": ("twt", "time")}
_DATUM = "seismic_datum_m"


def optional(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(f"This needs {name}. Install it, or Lithoscope's extra 'notebook'.") from None


def as_data_array(cube: Array, geometry: Geometry, axis: TimeAxis, name: str, unit: str) -> Any:
    coordinates: dict[str, Any] = {
        "iline": geometry.inlines,
        "xline": geometry.crosslines,
        "samples": ("samples", np.round(axis.times * 1e3, 6), {"units": "ms"}),
    }
    if geometry.transform is not None:
        x, y = geometry.coordinates_at(geometry.inlines[:, None], geometry.crosslines)
        for key, values in (("cdp_x", x), ("cdp_y", y)):
            coordinates[key] = ("iline", "xline"), values, {"units": geometry.map_unit}
    attributes: dict[str, Any] = {"units": unit} if unit else {}
    if geometry.datum is not None:
        attributes[_DATUM] = geometry.datum
    return optional("xarray").DataArray(cube, coordinates, tuple(_DIMENSIONS), name, attributes)


def from_data_array(array: Any) -> tuple[Array, TimeAxis, Geometry]:
    """The cube ``[inline, crossline, sample]`` of an array whose dimensions stand in any order."""
    if not isinstance(array, optional("xarray").DataArray):
        raise InputError(f"Give one xarray.DataArray, such as dataset['data'], not a {type(array).__name__}.")
    names = [
        next((d for d in array.dims if d in (key, *others)), None) for key, others in _DIMENSIONS.items()
    ]
    if None in names or array.ndim != 3 or any(name not in array.coords for name in names):
        raise InputError(
            f"The array has the dimensions {', '.join(map(str, array.dims))}. It needs iline, xline and samples "
            "(in ms), each with its coordinates."
        )
    array = array.transpose(*names).sortby(names[2])
    inlines, crosslines, times = (array[name].to_numpy() for name in names)
    unit = array[names[2]].attrs.get("units", "ms")
    if unit not in ("ms", "s"):
        raise InputError(f"{names[2]} is in '{unit}', but must be two-way time in ms or s.")
    seconds = times.astype(float) / (1e3 if unit == "ms" else 1.0)
    interval = round(float(np.ptp(seconds)) / max(len(seconds) - 1, 1), 9)
    if len(seconds) < 2 or np.abs(np.diff(seconds) - interval).max() > 0.01 * interval:
        raise InputError(f"{names[2]} must be two or more evenly spaced times.")
    if interval < 2e-5:
        raise InputError(f"{names[2]} must be in ms, but steps by {interval * 1e3:g}. Multiply it by 1000.")
    geometry = Geometry.grid(inlines, crosslines)
    if "cdp_x" in array.coords and "cdp_y" in array.coords:
        x, y = (array[name].transpose(*names[:2]).to_numpy().ravel() for name in ("cdp_x", "cdp_y"))
        if (known := np.isfinite(x + y)).any():
            transform = fit_transform(geometry.inline[known], geometry.crossline[known], x[known], y[known])
            length = recognise(str(array["cdp_x"].attrs.get("units", "")), LENGTH)
            in_feet = length is not None and length.name == "ft"
            geometry = Geometry(geometry.inline, geometry.crossline, transform).restated(
                "ft" if in_feet else "m"
            )
    geometry = geometry.restated(datum=array.attrs.get(_DATUM))
    return array.to_numpy(), TimeAxis(float(seconds[0]), interval, len(seconds)), geometry
