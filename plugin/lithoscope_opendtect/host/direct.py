"""The index by which the host reads SEG-Y in place: the files, and the position and offset of each trace."""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope_opendtect.host.text import parse

_RECORD = np.dtype([("inline", "<i4"), ("crossline", "<i4"), ("packed", "<i4"), ("usable", "?")])
_LONGEST_TEXT = 1 << 22
_OVERRULES = ("Nr samples overrule", "Number format", "Byte swapping")


@dataclass(frozen=True)
class Index:
    """``files`` gives the traces in each file, and the arrays run through them all. Times are in s."""

    files: dict[Path, int]
    start: float
    interval: float
    inline: Array
    crossline: Array
    offsets: Array
    usable: Array


def read_index(file: Path, survey: Path) -> Index:
    try:
        with file.open("rb") as stream:
            head = stream.read(_LONGEST_TEXT)
            (version, options), rest = parse(head, file, most=2)
            records_at, keys_at = struct.unpack_from("<2q", rest)
            stream.seek(keys_at)
            (keys,), _ = parse(b"dTect\n\n\n\n" + stream.read(_LONGEST_TEXT), file, most=1)
        files = {
            survey / keys[f"File {k}.File name"]: int(keys[f"File {k}.Size"])
            for k in range(int(keys["Number of files"]))
        }
        start, interval = map(float, keys["Z sampling"].split("`"))
        if int(version["Version"]) < 2 or records_at + sum(files.values()) * _RECORD.itemsize > keys_at:
            raise ValueError
        traces = np.fromfile(file, _RECORD, sum(files.values()), offset=records_at)
    except (OSError, ValueError, KeyError, struct.error):
        raise InputError(
            f"{file} is not a readable index of SEG-Y. Scan the files again in OpendTect."
        ) from None
    if overruled := [key for key in _OVERRULES if options.get(key, "0") not in ("0", "-1", "")]:
        raise InputError(
            f"{file} overrules how its SEG-Y is stored ({overruled[0]}). Name the SEG-Y file itself, or import "
            "it into OpendTect as CBVS."
        )
    times, offsets = (round(start, 6), round(interval, 7)), (traces["packed"] >> 9) / 10
    return Index(files, *times, traces["inline"], traces["crossline"], offsets, traces["usable"])
