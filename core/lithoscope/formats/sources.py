"""Finds what a name refers to: a file, or an object behind a scheme such as ``od://``.

A package adds a scheme with an entry point in the group ``lithoscope.schemes``, named as the scheme, that
gives a ``Scheme``.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Protocol

from lithoscope.data.geometry import Geometry, MapUnit
from lithoscope.data.horizon import Picks
from lithoscope.data.logs import Logs
from lithoscope.data.outlines import Outline
from lithoscope.data.volume import Volume
from lithoscope.data.wavelet import Wavelet
from lithoscope.data.well import Well
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.destination import Destination, Folder
from lithoscope.formats.segy.reader import SegyVolume
from lithoscope.formats.signatures import format_of
from lithoscope.formats.zgy import ZgyVolume


class Scheme(Protocol):
    """A store of named objects. Each method takes the whole address."""

    def kind(self, address: str) -> str:
        """``seismic``, ``well``, ``horizon`` or ``wavelet``."""

    def volume(self, address: str) -> Volume: ...

    def horizon(self, address: str) -> Picks: ...

    def wavelet(self, address: str) -> Wavelet: ...

    def outlines(self, address: str, geometry: Geometry) -> list[Outline]: ...

    def velocity_kind(self, address: str) -> str | None:
        """What the store says of a volume of velocities: ``interval``, ``RMS``, or another kind."""

    def well(self, address: str, curves: Mapping[str, str], units: Mapping[str, str]) -> Well: ...

    def write_logs(self, address: str, logs: Logs, *, replace: bool = False) -> object: ...

    def destination(self, address: str, *, replace: bool, inputs: Sequence[str | Path] = ()) -> Destination:
        """``inputs`` are the files and addresses that the run reads, which no result may replace."""


def is_address(source: str | Path) -> bool:
    return bool(re.match(r"[a-z]{2,}://", str(source)))


def scheme_of(source: str | Path) -> Scheme | None:
    """The scheme of an address, or None for a file."""
    if not is_address(source):
        return None
    from importlib.metadata import entry_points

    name = str(source).split("://")[0]
    for entry in entry_points(group="lithoscope.schemes", name=name):
        return entry.load()
    raise InputError(f"{source}: nothing installed reads {name}:// addresses.")


def open_volume(
    source: str | Path | Volume,
    *,
    inline_byte: int | None = None,
    crossline_byte: int | None = None,
    start: float | None = None,
    interval: float | None = None,
    x_byte: int | None = None,
    y_byte: int | None = None,
    sample_format: str | None = None,
    domain: str | None = None,
    map_unit: MapUnit | None = None,
    datum: float | None = None,
) -> Volume:
    """Open SEG-Y, ZGY, seismic exported as text, or an address.

    The bytes say where line numbers are. ``start`` and ``interval``, in seconds, overrule the file's times.

    Parameters
    ----------
    source : str or Path or Volume
        A file, or an address such as ``od://SURVEY/NAME``.
    inline_byte, crossline_byte : int, optional
        Of the trace header, from 1. By default they are found.
    start : float, optional
        Two-way time of the first sample, in s.
    interval : float, optional
        Sample interval, in s.
    x_byte, y_byte : int, optional
        Of the coordinates in the trace header. By default they are found.
    sample_format : str, optional
        ``ibm`` or ``ieee``, for a file whose floats are labelled wrongly.
    domain : str, optional
        ``time``, for a file whose text header wrongly speaks of depth.
    map_unit : str, optional
        ``m`` or ``ft``: that of X and Y, in place of the file's.
    datum : float, optional
        Height of the seismic datum above sea level, in m, in place of the file's.

    Returns
    -------
    Volume
        Its samples are read only when asked for.
    """
    if isinstance(source, Volume):
        return source
    if scheme := scheme_of(source):
        return scheme.volume(str(source))
    if (kind := format_of(source)) == "zgy":
        return ZgyVolume(Path(source), domain=domain, map_unit=map_unit, datum=datum)
    if kind not in ("text", "segy"):
        raise InputError(
            f"{source} holds {'a grid' if kind == 'irap' else 'tables'}, where seismic is needed."
        )
    if kind == "text":
        from lithoscope.formats.text_seismic import read_text_seismic

        return read_text_seismic(source, start, interval)
    return SegyVolume(
        source,
        inline_byte=inline_byte,
        crossline_byte=crossline_byte,
        start=start,
        interval=interval,
        x_byte=x_byte,
        y_byte=y_byte,
        sample_format=sample_format,
        domain=domain,
        map_unit=map_unit,
        datum=datum,
    )


def read_horizon(
    source: str | Path,
    *,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
) -> Picks:
    """Read the picks of a horizon. ``Picks.on`` puts them on the grid of a volume.

    Parameters
    ----------
    source : str or Path
        A file, or an address such as ``od://SURVEY/NAME``. ``FILE#NAME`` picks one horizon of several.
    columns : Mapping[str, str or int], optional
        The heading, or the number from 1, of ``inline``, ``crossline``, ``x``, ``y`` or ``time``.
    units : Mapping[str, str], optional
        The unit of ``time``. Stating it also says that the horizon is in time.

    Returns
    -------
    Picks
        In two-way s, or in m if it is in depth.
    """
    from lithoscope.formats.horizons import read_horizon_file

    scheme = scheme_of(source)
    return scheme.horizon(str(source)) if scheme else read_horizon_file(source, Choices.of(columns, units))


def open_destination(
    target: str | Path, *, inputs: Iterable[str | Path] = (), undefined: float = 0.0, replace: bool = False
) -> Destination:
    """Where results go. A folder's earlier results are replaced; a scheme's only with ``replace``."""
    scheme = scheme_of(target)
    return (
        scheme.destination(str(target), replace=replace, inputs=list(inputs))
        if scheme
        else Folder(Path(target), map(Path, inputs), undefined)
    )
