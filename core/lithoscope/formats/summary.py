"""Says what a file holds and how it was read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Logs, Picks, TimeDepth, Trajectory, Volume
from lithoscope.formats.checkshots import read_time_depth
from lithoscope.formats.deviation import read_trajectory
from lithoscope.formats.horizons import read_horizon_file
from lithoscope.formats.kinds import kind_of
from lithoscope.formats.logs import read_logs
from lithoscope.formats.markers import parse_markers
from lithoscope.formats.mnemonics import ROLES
from lithoscope.formats.segy.reader import SegyVolume
from lithoscope.formats.sources import open_volume, scheme_of
from lithoscope.formats.text import read_lines

_TRACES_LOOKED_AT = 1000


def describe(
    source: str | Path,
    *,
    kind: str | None = None,
    curves: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **seismic: Any,
) -> dict[str, Any]:
    """What a file or address holds, as ``lithoscope info --json`` prints it.

    ``kind`` overrules what the content suggests. The other options are those of ``read_logs`` and
    ``open_volume``.

    Parameters
    ----------
    source : str or Path
        A file, or an address such as ``od://SURVEY/NAME``.
    kind : str, optional
        Such as ``seismic`` or ``horizon``.
    curves : Mapping[str, str], optional
        The mnemonic to take for a kind of log, as ``{"vp": "DT_EDIT"}``, or ``"none"``.
    units : Mapping[str, str], optional
        The unit of a kind of log, a mnemonic or ``depth``, as ``{"vp": "us/m"}``.
    **seismic : object
        The options of ``open_volume``.

    Returns
    -------
    dict[str, object]
        In the units that its keys name.
    """
    scheme, address = scheme_of(source), str(source)
    kind = kind or (scheme.kind(address) if scheme else kind_of(source))
    if kind == "seismic":
        facts = _seismic(open_volume(source, **seismic))
    elif kind == "well" and scheme:
        facts = _well(scheme.well(address, curves or {}, units or {}).logs)
    elif kind == "well":
        facts = _well(read_logs(source, curves=curves, units=units))
    elif kind == "horizon":
        facts = _horizon(scheme.horizon(address) if scheme else read_horizon_file(source, every=True))
    elif kind == "wavelet" and scheme:
        wavelet = scheme.wavelet(address)
        facts = {
            "samples": len(wavelet.amplitudes),
            "interval_ms": _ms(wavelet.interval),
            "phase_deg": wavelet.phase,
        }
    elif kind == "time_depth":
        facts = _time_depth(read_time_depth(source))
    elif kind == "deviation":
        facts = _deviation(read_trajectory(source))
    else:
        facts = {"markers": parse_markers(read_lines(source))}
    return {"kind": kind, **facts}


def _ms(seconds: float) -> float:
    return round(seconds * 1e3, 6)


def _span(values: Array) -> list[float]:
    return [round(value, 6) for value in (values.min().item(), values.max().item())]


def _seismic(volume: Volume) -> dict[str, Any]:
    geometry = volume.geometry
    traces = volume.read(np.unique(np.linspace(0, len(geometry) - 1, _TRACES_LOOKED_AT).astype(int)))
    facts = {
        "traces": len(geometry),
        "samples": volume.axis.count,
        "start_ms": _ms(volume.axis.start),
        "interval_ms": _ms(volume.axis.interval),
        "inlines": len(geometry.inlines),
        "crosslines": len(geometry.crosslines),
        "inline_range": _span(geometry.inlines),
        "crossline_range": _span(geometry.crosslines),
        "gathers": geometry.has_gathers,
        "coordinates": geometry.transform is not None,
        "max_abs": float(np.abs(traces[np.isfinite(traces)]).max(initial=0.0)),
    }
    if isinstance(volume, SegyVolume):
        facts |= {
            "sample_format": volume.layout.sample_format,
            "byte_order": "big" if volume.layout.order == ">" else "little",
            "inline_byte": volume.line_bytes.inline,
            "crossline_byte": volume.line_bytes.crossline,
        }
    return facts | {"notes": list(volume.notes)}


def _well(logs: Logs) -> dict[str, Any]:
    found = {}
    for role, curve in ((role, logs.curves[role]) for role in ROLES if role in logs.curves):
        values = curve.values[np.isfinite(curve.values)]
        low, median, high = np.percentile(values, [0, 50, 100]).tolist()
        found[role] = {
            "mnemonic": curve.mnemonic,
            "count": len(values),
            "min": low,
            "median": median,
            "max": high,
        }
        found[role] |= {"unit": curve.unit, "read_as": curve.source_unit}
    return {
        "rows": len(logs.depth),
        "depth_range_m": _span(logs.depth),
        "curves": [curve.mnemonic for name, curve in logs.curves.items() if name not in ROLES],
        "logs": found,
        "notes": list(logs.notes),
    }


def _horizon(picks: Picks) -> dict[str, Any]:
    facts: dict[str, Any] = {"points": len(picks.z)}
    facts |= {"depth_range_m": _span(picks.z)} if picks.in_depth else {"time_range_ms": _span(picks.z * 1e3)}
    if picks.lines is not None:
        facts |= {"inline_range": _span(picks.lines[:, 0]), "crossline_range": _span(picks.lines[:, 1])}
    if picks.coordinates is not None and not np.array_equal(picks.coordinates, picks.lines):  # type: ignore[arg-type]
        facts |= {"x_range": _span(picks.coordinates[:, 0]), "y_range": _span(picks.coordinates[:, 1])}
    return facts | {"notes": list(picks.notes)}


def _time_depth(table: TimeDepth) -> dict[str, Any]:
    return {
        "levels": len(table.depth),
        "depth_reference": table.reference,
        "depth_range_m": _span(table.depth),
        "two_way_time_range_ms": _span(table.time * 1e3),
        "notes": list(table.notes),
    }


def _deviation(path: Trajectory) -> dict[str, Any]:
    return {
        "stations": len(path.md),
        "depth_range_m": _span(path.md),
        "vertical_depth_range_m": _span(path.tvd),
        "largest_offset_m": round(float(np.hypot(path.east, path.north).max()), 2),
    }
