"""Says what a file holds and how it was read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Logs, Picks, TimeDepth, Trajectory, Volume
from lithoscope.formats.checkshots import read_time_depth
from lithoscope.formats.choices import Choices
from lithoscope.formats.deviation import read_trajectory
from lithoscope.formats.horizons import read_horizon_file
from lithoscope.formats.kinds import kind_of
from lithoscope.formats.logs import read_logs
from lithoscope.formats.markers import tops_and_reading
from lithoscope.formats.mnemonics import ROLES
from lithoscope.formats.segy.reader import SegyVolume
from lithoscope.formats.sources import open_volume, scheme_of
from lithoscope.formats.wellheads import wellheads_and_reading

_TRACES_LOOKED_AT = 1000


def describe(
    source: str | Path,
    *,
    kind: str | None = None,
    curves: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str | int] | None = None,
    well: str | None = None,
    datums: Mapping[str, float] | None = None,
    **seismic: Any,
) -> dict[str, Any]:
    """What a file or address holds, as ``lithoscope info --json`` prints it.

    ``kind`` overrules what the content suggests. The other options are those of the readers.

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
    columns : Mapping[str, str or int], optional
        The heading of a column, or its number from 1, by its role, as ``{"twt": "T2"}``.
    well : str, optional
        Which well, in a file of several.
    datums : Mapping[str, float], optional
        The heights above sea level of ``kb`` and of the ``seismic`` datum, in m.
    **seismic : object
        The options of ``open_volume``.

    Returns
    -------
    dict[str, object]
        In the units that its keys name.
    """
    scheme, address = scheme_of(source), str(source)
    kind = kind or (scheme.kind(address) if scheme else kind_of(source))
    options: dict[str, Any] = {"columns": columns, "units": units, "well": well, "datums": datums}
    if kind == "seismic":
        facts = _seismic(open_volume(source, **{"datum": (datums or {}).get("seismic"), **seismic}))
    elif kind == "well" and scheme:
        facts = _well(scheme.well(address, curves or {}, units or {}).logs)
    elif kind == "well":
        facts = _well(read_logs(source, curves=curves, **options))
    elif kind == "horizon":
        picks = (
            scheme.horizon(address)
            if scheme
            else read_horizon_file(source, Choices.of(**options), every=True)
        )
        facts = _horizon(picks)
    elif kind == "wavelet" and scheme:
        wavelet = scheme.wavelet(address)
        facts = {
            "samples": len(wavelet.amplitudes),
            "interval_ms": _ms(wavelet.interval),
            "phase_deg": wavelet.phase,
        }
    elif kind == "time_depth":
        facts = _time_depth(read_time_depth(source, **options))
    elif kind == "deviation":
        facts = _deviation(read_trajectory(source, **options))
    elif kind == "wellheads":
        heads, resolver = wellheads_and_reading(source, Choices.of(**options))
        listed = {n: {"x": h.x, "y": h.y, "datum_elevation_m": h.datum_elevation} for n, h in heads.items()}
        facts = {"wellheads": listed, "reading": list(resolver.reading()), "notes": resolver.notes}
    else:
        tops, resolver = tops_and_reading(source, Choices.of(**options))
        facts = {"markers": tops, "reading": list(resolver.reading()), "notes": resolver.notes}
    return {"kind": kind, **facts}


def _ms(seconds: float) -> float:
    return round(seconds * 1e3, 6)


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 3)


def _told(read: Logs | Picks | TimeDepth | Trajectory) -> dict[str, list[str]]:
    return {"reading": list(read.reading), "notes": list(read.notes)}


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
        "map_unit": None if geometry.transform is None else geometry.map_unit,
        "seismic_datum_m": _rounded(geometry.datum),
        "max_abs": float(np.abs(traces[np.isfinite(traces)]).max(initial=0.0)),
    }
    if isinstance(volume, SegyVolume):
        facts |= {
            "sample_format": volume.layout.sample_format,
            "byte_order": "big" if volume.layout.order == ">" else "little",
            "inline_byte": volume.line_bytes.inline,
            "crossline_byte": volume.line_bytes.crossline,
        }
    return facts | {"reading": list(volume.reading), "notes": list(volume.notes)}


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
        "texts": {
            curve.mnemonic: {word: int((curve.values == k).sum()) for k, word in enumerate(curve.labels, 1)}
            for curve in logs.curves.values()
            if curve.labels
        },
        "datum_elevation_m": _rounded(logs.datum_elevation),
        **_told(logs),
    }


def _horizon(picks: Picks) -> dict[str, Any]:
    facts: dict[str, Any] = {"points": len(picks.z)}
    facts |= {"depth_range_m": _span(picks.z)} if picks.in_depth else {"time_range_ms": _span(picks.z * 1e3)}
    if picks.lines is not None:
        facts |= {"inline_range": _span(picks.lines[:, 0]), "crossline_range": _span(picks.lines[:, 1])}
    if picks.coordinates is not None and not np.array_equal(picks.coordinates, picks.lines):  # type: ignore[arg-type]
        facts |= {"x_range": _span(picks.coordinates[:, 0]), "y_range": _span(picks.coordinates[:, 1])}
    return facts | _told(picks)


def _time_depth(table: TimeDepth) -> dict[str, Any]:
    return {
        "levels": len(table.depth),
        "depth_reference": table.reference,
        "depth_range_m": _span(table.depth),
        "two_way_time_range_ms": _span(table.time * 1e3),
        "datum_elevation_m": _rounded(table.datum_elevation),
        "seismic_datum_m": _rounded(table.seismic_datum),
        **_told(table),
    }


def _deviation(path: Trajectory) -> dict[str, Any]:
    return {
        "stations": len(path.md),
        "depth_range_m": _span(path.md),
        "vertical_depth_range_m": _span(path.tvd),
        "largest_offset_m": round(float(np.hypot(path.east, path.north).max()), 2),
        "wellhead": path.head and list(path.head),
        "datum_elevation_m": _rounded(path.datum_elevation),
        **_told(path),
    }
