"""Puts a file of results into a survey, as what suits it: a cube, logs of a well, or attributes of a horizon."""

from pathlib import Path

from lithoscope import formats
from lithoscope.errors import InputError
from lithoscope.formats.kinds import kind_of
from lithoscope.formats.sources import is_address
from lithoscope.formats.text import existing_file
from lithoscope_opendtect.host.text import object_name
from lithoscope_opendtect.scheme import SCHEME, split
from lithoscope_opendtect.survey.access import Survey
from lithoscope_opendtect.survey.changes import changing, refuse_input


def put(source: str, address: str, replace: bool) -> list[str]:
    """Store ``source`` at ``address``, and say what each new object is."""
    survey, name = split(address)
    if not name:
        raise InputError(f"{address} names only a survey. Add the name of a cube, a well or a horizon.")
    kind = SCHEME.kind(source) if is_address(source) else kind_of(existing_file(source))
    if kind == "well":
        return SCHEME.write_logs(address, formats.read_logs(source), replace=replace)
    stem = source.rpartition("/")[2] if is_address(source) else Path(source).stem
    if name in survey.names("horizon") and kind == "seismic":
        survey.write_horizon_attribute(name, stem, formats.open_volume(source), replace=replace)
        return [f"{address}: attribute {stem}"]
    if name in survey.names("horizon"):
        return _put_maps(survey, name, source, replace)
    if kind != "seismic":
        raise InputError(
            f"{source} is neither a volume nor logs, and {address} is not a horizon to put a map on."
        )
    refuse_input(survey.address(object_name(name)), [source], "Choose another name.")
    return [survey.write_cube(name, formats.open_volume(source), replace=replace)]


def _put_maps(survey: Survey, horizon: str, source: str, replace: bool) -> list[str]:
    surface = survey._surface(horizon)
    maps = surface.maps_in(source, Path(source).stem)
    with changing(survey.path, replace) as changes:
        surface.deliver(changes, maps)
    return [f"{surface.address}: attribute {name}" for name in maps]
