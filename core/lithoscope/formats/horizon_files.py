"""The formats of horizons, each as a table of points: columns, IESX, Charisma, Petrel points, and grids."""

import contextlib
import re
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from lithoscope.errors import InputError
from lithoscope.formats.grids import grid_format, parse_grid
from lithoscope.formats.tables import Table, parse_table
from lithoscope.formats.text import LARGEST_FILE, LONGEST_LINE, read_lines


def is_horizon_format(lines: list[str]) -> bool:
    """Whether the text is in one of the formats that hold nothing but horizons."""
    return bool(grid_format(lines)) or any(re.match(r"(?i)\s*(PROFILE |INLINE\s*:)", x) for x in lines[:200])


def read_points(file: Path, part_bytes: int) -> Table:
    """A text file of any of the formats. One larger than ``part_bytes`` is read in parts, if it can be."""
    return _in_parts(file, part_bytes) or _table(read_lines(file), str(file))


def _in_parts(file: Path, size: int) -> Table | None:
    """A large file of points, without holding all its text. None if it is small, or needs reading whole."""
    if not size < file.stat().st_size <= LARGEST_FILE:
        return None
    with file.open(encoding="utf-8-sig") as text, contextlib.suppress(InputError, UnicodeDecodeError):
        head = text.read(size // 20).split("\n")
        rest = head.pop()
        if grid_format(head) or any(x.lstrip().upper().startswith("PROFILE") or "\0" in x for x in head):
            return None
        first = _table(head, str(file))
        values, texts, count = [first.values], [list(cells) for _, cells in first.texts], len(first.values)
        part = first
        while lines := (rest + text.read(size) + text.readline(LONGEST_LINE)).splitlines():
            if part.notes:
                return None
            part, rest = _table(head + lines, str(file)), ""  # The head shows each part what its columns are.
            if part.headings != first.headings or len(part.texts) != len(texts):
                return None
            values.append(part.values[count:])
            for whole, (_, cells) in zip(texts, part.texts, strict=True):
                whole += map(sys.intern, cells[count:])
        joined = tuple((heading, whole) for (heading, _), whole in zip(first.texts, texts, strict=True))
        return None if part.notes else replace(first, values=np.concatenate(values), texts=joined)
    return None


def _table(lines: list[str], source: str) -> Table:
    start = "\n".join(lines[:200])
    if grid_format(lines):
        return parse_grid(lines, source)
    if re.search(r"^\s*PROFILE ", start, re.IGNORECASE | re.MULTILINE):
        return _iesx(lines, source)
    if re.search(r"^\s*INLINE\s*:", start, re.IGNORECASE | re.MULTILINE):
        return parse_table([re.sub(r"(?i)(INLINE|XLINE)\s*:", "", line) for line in lines], source)
    return parse_table(lines, source)


def _iesx(lines: list[str], source: str) -> Table:
    """GeoQuest's card images: X, Y, two codes and Z, then in 3D the crossline and, after an I, the inline."""
    rows, name, unit = [], "", "ms"
    for line in lines:
        words = line.strip().removeprefix("EOD").split()
        if words and words[0].upper() == "PROFILE":
            name, unit = re.split(r"(?i)\sTYPE", line.strip()[7:])[0].strip().replace('"', ""), words[-1]
        elif len(words) >= 8 and words[0].upper() != "SNAPPING":
            in_3d = "I" in words[8:-1]
            position = f"{words[words.index('I', 8) + 1]} {words[5]}" if in_3d else "nan nan"
            rows.append(f'"_{name}" {words[0]} {words[1]} {words[4]} {position}')
    table = parse_table([f"Horizon X Y Z({unit}) Inline Crossline", *rows], source)
    width = 5 if np.isfinite(table.values[:, 3:]).all() else 3
    names = tuple((heading, [cell[1:] for cell in cells]) for heading, cells in table.texts)
    return Table(source, table.headings[:width], table.values[:, :width], names)
