"""The interval that a step works in, and the wells and the seismic within it."""

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array
from lithoscope.data import Horizon
from lithoscope.errors import InputError, suggestion
from lithoscope.properties import Zone
from lithoscope.properties.avo_calibration import logged_interfaces
from lithoscope.properties.zone import shifted
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Sites, along
from lithoscope.study.sampling import sample_rows
from lithoscope.study.tables.zones import ZoneSettings
from lithoscope.ties.sites import Site

_BELOW_ONE_HORIZON = 0.1


def picked_horizon(study: Study, name: str) -> Horizon:
    """A horizon of the study on every trace, with its holes left open."""
    horizons = study.get(Horizons)
    if not horizons or name not in horizons.picked:
        known = suggestion(name, horizons.picked) if horizons else "Add it to [horizons]."
        raise InputError(f"{study.path} has no horizon '{name}'. {known}")
    return horizons.picked[name]


def zone_of(study: Study, settings: ZoneSettings) -> Zone:
    names = [horizon.name for horizon in study.structure.horizons] or [""]

    def surface(name: str, time_ms: float | None) -> Horizon | float | None:
        if time_ms is not None:
            return time_ms / 1e3
        return picked_horizon(study, name) if name else None

    top, base = settings.top or names[0], settings.base or names[-1]
    plain = Zone.between(surface(top, settings.top_ms), surface(base, settings.base_ms))
    unset = (
        settings.base is None
        and settings.base_ms is None
        and settings.top_ms is None
        and not settings.below_ms
    )
    below = _BELOW_ONE_HORIZON if unset and top == base else settings.below_ms / 1e3
    zone = Zone(shifted(plain.top, -settings.above_ms / 1e3), shifted(plain.base, below))
    inlines, crosslines, _ = sample_rows(study, 30)
    if not zone.holds(study.like.axis, inlines[:, None, None], crosslines[:, None]).any():
        raise InputError(
            f"{study.path}: the interval {describe(zone)} holds none of the seismic ({study.like.axis}). "
            "Check that its top lies above its base."
        )
    return zone


def describe(zone: Zone) -> str:
    top, base = zone.top.name if zone.top else "the first sample", zone.base.name if zone.base else "the last"
    return f"from {top} to {base}"


def zone_log(site: Site, zone: Zone, values: Array) -> Array:
    """Values on a well's depths, averaged over each seismic sample in the zone. One that is mostly a gap is NaN."""
    well, logs = site.traces, site.traces.logs
    edges = well.axis.start + well.axis.interval * (np.arange(well.axis.count + 1) - 0.5)
    cells = np.searchsorted(site.well.logs.depth, np.interp(edges, logs.axis.times, logs.md))
    known = np.isfinite(values)
    total, count = (
        np.diff(np.append(0, np.cumsum(each))[cells]) for each in (np.where(known, values, 0), known)
    )
    means = np.where(count > np.diff(cells) / 2, total / np.maximum(count, 1), site.log(values))
    return np.where(well.window & zone.holds(well.axis, well.inline, well.crossline), means, np.nan)


def avo_on(study: Study, horizon: Horizon) -> Array:
    """The written intercept and gradient on a horizon, ``[2, trace]``. They are NaN off it or in a mute."""

    def clean(traces: Array) -> Array:
        return np.where((traces == 0) | (traces == study.undefined), np.nan, traces)

    volumes = (study.volume(name) for name in ("intercept", "gradient"))
    return np.array([avo.extract_map(volume, horizon, clean=clean).values for volume in volumes])


def avo_at_wells(study: Study, zone: Zone) -> tuple[Array, Array]:
    """Intercept and gradient ``[sample, 2]`` along all wells within a zone: of the seismic, and of the logs."""
    seismic, logged = [], []
    for site in study.get(Sites) or ():
        well = site.traces
        inside = well.window & zone.holds(well.axis, well.inline, well.crossline)
        seismic.append(along(site, study.pipeline, "intercept", "gradient").T[inside])
        logged.append(logged_interfaces(well.logs, well.axis.times, study.angles)[inside])
    return np.concatenate(seismic), np.concatenate(logged)
