"""Names the format of a file from its first bytes, and says what to export if it is not one that is read."""

import re
from pathlib import Path

from lithoscope.errors import InputError
from lithoscope.formats.text import existing_file, is_text

_READ = {
    "dlis": rb"(?s).{0,200}?V1\.\d\dRECORD",
    "zgy": rb"VBS\x00",
    "irap": rb"\x00\x00\x00\x20\xff\xff\xfc\x1c",
}
_TABLES, _SEISMIC = "Export its tables as CSV or LAS", "Export it as SEG-Y"
_OTHERS = {
    rb"\xd0\xcf\x11\xe0": ("an older Office document", _TABLES),
    rb"PK\x03\x04": ("a zip archive or an Office document", "Unpack it, or export its tables as CSV"),
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": (
        "a compressed archive",
        "Unpack it",
    ),
    rb"%PDF": ("a PDF document", _TABLES),
    rb"\x89PNG|\xff\xd8\xff|GIF8": ("a picture", "Export the data that it shows, as SEG-Y, LAS or CSV"),
    rb"II\*\x00|MM\x00\*": ("a TIFF picture or grid", "Export a grid as Irap, ZMAP+ or X, Y, Z points"),
    rb"\x89HDF|CDF[\x01\x02]": ("HDF5 or NetCDF", "Export seismic as SEG-Y, and logs as LAS"),
    rb"MATLAB \d": ("a MATLAB file", _TABLES),
    rb"\x93NUMPY": ("a NumPy array", "Pass it from Python, or export it as SEG-Y or CSV"),
    rb"SQLite format": ("an SQLite database", _TABLES),
    rb"PAR1": ("a Parquet table", _TABLES),
    rb"\x00\x00\x27\x0a": ("a shapefile", "Export its points as X, Y, Z text"),
    rb"roff-(bin|asc)": ("an RMS ROFF file", "Export a surface as Irap, and logs as LAS"),
    rb"DS[AB]B|DSAA|DSRB": ("a Surfer grid", "Export it as Irap, ZMAP+ or X, Y, Z points"),
    rb"(?i)ncols\s": ("an Esri grid", "Export it as Irap, ZMAP+ or X, Y, Z points"),
    rb"GOCAD ": ("a GOCAD object", "Export a surface as X, Y, Z points, and logs as LAS"),
    rb"(\xef\xbb\xbf)?\s*<(\?xml|!DOCTYPE|html)": ("XML or HTML", _TABLES),
    rb"dGB|dTect V": ("one of OpendTect's own files", "Name the object as od://SURVEY/NAME"),
    rb"HueSpace|VDS": ("a VDS volume", _SEISMIC),
}
_BY_SUFFIX = {
    ".lis": ("a LIS tape", "Export its logs as LAS"),
    ".segd": ("SEG-D field data", "Export the processed data as SEG-Y"),
    ".su": ("Seismic Unix data", _SEISMIC),
    ".vds": ("a VDS volume", _SEISMIC),
    ".cbvs": ("one of OpendTect's own files", "Name the cube as od://SURVEY/NAME"),
}


def format_of(path: str | Path) -> str:
    """``text``, ``workbook``, ``dlis``, ``zgy``, ``irap``, or else ``segy``. Any other that is known is refused."""
    file = existing_file(path)
    with file.open("rb") as opened:
        start = opened.read(256)
        opened.seek(max(0, file.stat().st_size - 65536))
        end = opened.read()
    if start.startswith(b"PK\x03\x04") and (b"xl/workbook" in end or b"opendocument.spreadsheet" in start):
        return "workbook"
    if start.startswith(b"\xd0\xcf\x11\xe0") and file.suffix.lower() == ".xls":
        return "workbook"
    if known := next((name for name, mark in _READ.items() if re.match(mark, start)), None):
        return known
    text = is_text(file)
    other = next((words for mark, words in _OTHERS.items() if re.match(mark, start)), None)
    if other := other or (None if text else _BY_SUFFIX.get(file.suffix.lower())):
        raise InputError(f"{file} is {other[0]}, which Lithoscope does not read. {other[1]}.")
    return "text" if text else "segy"
