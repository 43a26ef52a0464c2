"""``od://SURVEY/NAME``: an object of a survey, wherever a file goes."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.horizon import Picks
from lithoscope.data.logs import Logs
from lithoscope.data.outlines import Outline, place_outlines
from lithoscope.data.units import FIELD_UNITS
from lithoscope.data.volume import Volume
from lithoscope.data.wavelet import Wavelet
from lithoscope.data.well import Well
from lithoscope.errors import InputError
from lithoscope.formats.destination import Destination
from lithoscope_opendtect.host import records
from lithoscope_opendtect.survey.access import KINDS, Survey


class OpendTect:
    """``od://SURVEY/CUBE/COMPONENT`` names a component, and ``od://SURVEY/SET/LINE`` a 2D line.

    Results go to ``od://SURVEY`` or ``od://SURVEY/PREFIX``.
    """

    def kind(self, address: str) -> str:
        survey, name = _object(address)
        for kind in KINDS:
            if name in survey.names(kind):
                if kind == "polygon":
                    raise InputError(f"{address} is a polygon. Name it as a fault or an area in a study.")
                return "seismic" if kind == "gathers" else kind
        if name.rpartition("/")[0] in survey.names("seismic"):
            return "seismic"
        known = [each for kind in KINDS for each in survey.names(kind)]
        raise InputError(f"{address}: the survey has nothing of that name. It has: {', '.join(known[:40])}.")

    def volume(self, address: str) -> Volume:
        survey, name = _object(address)
        known = survey.names("seismic")
        for cube in sorted(known, key=len, reverse=True):
            if name not in known and name.startswith(f"{cube}/"):
                return survey.volume(cube, name.removeprefix(f"{cube}/"))
        return survey.volume(name)

    def horizon(self, address: str) -> Picks:
        survey, name = _object(address)
        return survey.horizon(name)

    def outlines(self, address: str, geometry: Geometry) -> list[Outline]:
        survey, name = _object(address)
        file = survey._entry("polygon", name).file
        parts = records.read_polygon(file)
        if not parts:
            raise InputError(f"{address} has no corners. Draw it in OpendTect, and save it.")
        if records.is_closed(file):
            parts = [part[[*range(len(part)), 0]] if (part[0] != part[-1]).any() else part for part in parts]
        return place_outlines(name, parts, geometry, by_xy=True)

    def velocity_kind(self, address: str) -> str | None:
        survey, name = _object(address)
        entry = survey._known("seismic").get(name)
        stated = entry.facts.get("Velocity Type", "Unknown") if entry else "Unknown"
        return {"Unknown": None, "Vint": "interval", "Vrms": "RMS", "Vavg": "average"}.get(stated, stated)

    def wavelet(self, address: str) -> Wavelet:
        survey, name = _object(address)
        return survey.wavelet(name)

    def well(self, address: str, curves: Mapping[str, str], units: Mapping[str, str]) -> Well:
        survey, name = _object(address)
        return survey.well(name, curves, units)

    def write_logs(self, address: str, logs: Logs, *, replace: bool = False) -> list[str]:
        """Add logs to ``od://SURVEY/WELL`` or ``od://SURVEY/WELL/PREFIX``, and say what they are called.

        They always get a prefix and a mark: else a modelled ``VP`` could pass for the well's own in the next study.
        """
        survey, name = _object(address)
        well, prefix = (name, "") if name in survey.names("well") or "/" not in name else name.rsplit("/", 1)
        prefix = prefix.strip() or "Lithoscope"
        columns: dict[str, tuple[Array, str]] = {}
        for key, curve in logs.curves.items():
            unit, factor = FIELD_UNITS.get(curve.unit, (curve.unit, 1.0))
            columns.setdefault(f"{prefix} {key.upper()}", (curve.values * factor, unit))
        names = survey._write_logs(well, logs.depth, columns, replace, modelled=True)
        return [f"{survey.address(well)}: log {each}" for each in names]

    def destination(self, address: str, *, replace: bool, inputs: Sequence[str | Path] = ()) -> Destination:
        from lithoscope_opendtect.survey.destination import SurveyDestination

        survey, prefix = split(address)
        return SurveyDestination(survey, prefix.strip("/"), replace, inputs)


def split(address: str) -> tuple[Survey, str]:
    survey, _, name = address.removeprefix("od://").partition("/")
    if not survey:
        raise InputError(f"{address} names no survey. Write od://SURVEY/NAME.")
    return Survey(survey), name


def _object(address: str) -> tuple[Survey, str]:
    survey, name = split(address)
    if not name:
        raise InputError(
            f"{address} names a survey, where an object in it is needed: od://{survey.name}/NAME."
        )
    return survey, name


SCHEME = OpendTect()
