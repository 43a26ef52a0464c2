"""Tables of numbers in text: any common delimiter, header style and decimal mark."""

import contextlib
import csv
import re
from collections import Counter
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.formats.headings import Heading, find_headings
from lithoscope.formats.text import read_lines
from lithoscope.records import record

MOST_COLUMNS = 20_000
MOST_CELLS = 100_000_000

_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|[%!@]|//)")
_BLANK = {"", "-", "--", "na", "n/a", "nan", "null", "none", "undef", "err", "inf", "-inf", "infinity"}
_BLANK |= {"#n/a", "#value!", "#div/0!", "#ref!", "#num!", "#name?", "#null!"}
_NUMBER = re.compile(r"[-+−]?(\d++[.,]?\d*+|[.,]\d++)([eEdD][-+]?\d+)?", re.ASCII)
_QUANTITY = re.compile(r"[-+]?\d[\d.,\s]*(ms|s|m|ft|deg|°|%|kg)?")
_PLAIN = str.maketrans("−,dD", "-.ee")
_WORDS = re.compile(r'"([^"]*)"(?!\S)|(\S+)')


@record
class Table:
    """Numbers ``[row, column]``, NaN where a cell is blank. A column without a heading has an empty one."""

    source: str
    headings: tuple[Heading, ...]
    values: Array
    preamble: str = ""
    """The text above the numbers."""
    labels: tuple[str, ...] = ()
    """The cells of the first column of text, if there is one."""

    @property
    def named(self) -> bool:
        return any(heading.name for heading in self.headings)

    def find(self, pattern: str) -> int | None:
        """The first column whose heading, in lower case and without punctuation, matches the pattern."""
        return next(
            (k for k, heading in enumerate(self.headings) if re.fullmatch(pattern, heading.key)), None
        )


def read_table(path: str | Path) -> Table:
    """Read a table. Titles, comments and blank rows are passed over; a damaged row is an error."""
    return parse_table(read_lines(path), str(path))


def parse_table(lines: list[str], source: str) -> Table:
    """As ``read_table``, for lines already read."""
    filled = np.flatnonzero([bool(line.strip(' \t,;|"\xa0')) for line in lines])
    body = filled[[not _COMMENT.match(lines[k]) for k in filled]] if len(filled) else filled
    if not len(body):  # Some listings put a comment mark before every line.
        lines, body = [_uncommented(line) for line in lines], filled
    sample = [lines[k] for k in body[:: max(1, len(body) // 200)]]
    delimiter = _delimiter(sample)
    width = _width(sample, delimiter, source)

    def is_data(k: int) -> bool:
        count, numbers = _shape(_cells(lines[k], delimiter))
        return numbers > 0 and (count == width or numbers == count > 1)

    first = next(filter(is_data, body))
    last = next(k for k in body[::-1] if _shape(_cells(lines[k], delimiter))[1])
    above = [_uncommented(lines[k]) for k in filled[filled < first][-MOST_COLUMNS:]]
    headings = find_headings(above, delimiter, width)
    repeated = set(above[-2:])
    rows = body[(body >= first) & (body <= last)]
    rows = rows[[lines[k].strip() not in repeated for k in rows]]
    record = _record_length(headings)
    values, texts = _numbers([lines[k] for k in rows], rows + 1, delimiter, width, record, source)
    if record < width:
        values = values.reshape(-1, record)
        values, headings = values[~np.isnan(values).all(axis=1)], headings[:record]
    keep = [
        k for k, h in enumerate(headings) if k not in texts and (h.name or np.isfinite(values[:, k]).any())
    ]
    labels = next(iter(texts.values()), ()) if record == width else ()
    return Table(source, tuple(headings[k] for k in keep), values[:, keep], "\n".join(above), labels)


def _width(lines: list[str], delimiter: str, source: str) -> int:
    """The number of cells that most rows of numbers have."""
    shapes = (_shape(_cells(line, delimiter)) for line in lines)
    widths = Counter(width for width, numbers in shapes if numbers)
    if not widths:
        raise InputError(f"{source} holds no table of numbers.")
    width = widths.most_common(1)[0][0]
    if width > MOST_COLUMNS:
        raise InputError(f"{source} has {width:,} columns, past the limit of {MOST_COLUMNS:,}.")
    return width


def _uncommented(line: str) -> str:
    return line.strip().lstrip("#%!@/").strip()


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [quoted or word for quoted, word in _WORDS.findall(line)] if '"' in line else line.split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _shape(cells: list[str]) -> tuple[int, int]:
    """How many cells a row has, and how many are numbers; none if the row is mostly words."""
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    words = sum(cell.lower() not in _BLANK for cell in cells) - numbers
    return len(cells), numbers if numbers >= words else 0


def _delimiter(lines: list[str]) -> str:
    """The delimiter that gives most rows one width. A comma comes last, as it may be a decimal mark."""

    def even_rows(delimiter: str) -> int:
        shapes = (_shape(_cells(line, delimiter)) for line in lines)
        return max(Counter(count for count, numbers in shapes if count > 1 and numbers).values(), default=0)

    scores = {delimiter: even_rows(delimiter) for delimiter in (";", "|", "\t", " ", ",")}
    late = "\n".join(lines[len(lines) // 2 :])
    if all(re.search(r'\d"? *;', line) for line in lines[len(lines) // 2 : -1] or lines[-1:]):
        return ";"
    if re.search(r"\d *, | ,", late) and scores[","]:
        scores[" "] = 0
    if re.search(r"\d +[-.\d]", late) and scores[" "] >= scores["\t"]:
        scores["\t"] = 0
    return max(scores, key=scores.__getitem__) if any(scores.values()) else " "


def _record_length(headings: tuple[Heading, ...]) -> int:
    """The columns of one record, where a listing prints several records side by side."""
    keys = [heading.key for heading in headings]
    for length in range(2, min(len(keys) // 2, 20) + 1):
        if keys[0] and keys == keys[:length] * (len(keys) // length):
            return length
    return len(keys)


def _numbers(
    rows: list[str], numbers: Array, delimiter: str, width: int, record: int, source: str
) -> tuple[Array, dict[int, tuple[str, ...]]]:
    """The numbers of the rows, and the cells of each column that holds text."""
    if not rows:
        raise InputError(f"{source} holds no table of numbers.")
    if len(rows) * width > MOST_CELLS:
        raise InputError(f"{source} has more than {MOST_CELLS:,} cells, which is the limit for a table.")
    with contextlib.suppress(ValueError):
        plain = np.loadtxt(rows, delimiter=delimiter.strip(" ") or None, ndmin=2)
        if plain.shape[1] == width:
            return np.where(np.isfinite(plain), plain, np.nan), {}
    values = np.full((len(rows), width), np.nan)
    texts = {}
    marks: dict[str, tuple[int, str]] = {}
    grid = (
        _row(number, line, delimiter, width, record, source)
        for number, line in zip(numbers, rows, strict=True)
    )
    for column, cells in enumerate(zip(*grid, strict=True)):
        words = []
        for row, cell in enumerate(cells):
            if _NUMBER.fullmatch(cell):
                values[row, column] = float(cell.translate(_PLAIN))
                marks.setdefault("," if "," in cell else "." if "." in cell else "", (numbers[row], cell))
            elif cell.lower() not in _BLANK:
                words.append(row)
        if len(words) > np.isfinite(values[:, column]).sum() and not _QUANTITY.fullmatch(cells[words[0]]):
            texts[column] = cells
        elif words:
            raise InputError(
                f"{source}, line {numbers[words[0]]}: '{cells[words[0]][:40]}' is not a number. "
                "Write numbers without units or thousands separators."
            )
    if "," in marks and ("." in marks or delimiter == ","):
        number, cell = marks[","]
        if "." in marks or re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell):
            raise InputError(
                f"{source}, line {number}: '{cell}' may have a decimal comma or a thousands separator. "
                "Save the table with one decimal mark, and no thousands separators."
            )
    return np.where(np.isfinite(values), values, np.nan), texts


def _row(number: int, line: str, delimiter: str, width: int, record: int, source: str) -> list[str]:
    cells = _cells(line, delimiter)
    while len(cells) > width and not cells[-1]:
        cells.pop()
    if len(cells) > width or (len(cells) < width and delimiter == " " and len(cells) % record):
        raise InputError(
            f"{source}, line {number}: {len(cells)} values, where the other rows have {width}. "
            "Mend or remove the line."
        )
    return cells + [""] * (width - len(cells))
