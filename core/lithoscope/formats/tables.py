"""Tables in text: any common delimiter, header style and decimal mark. Every row is used or accounted for."""

import contextlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import field, replace
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.formats.cells import (
    NumberReader,
    cells_of,
    find_delimiter,
    is_number,
    is_word,
    likeness_to_data,
    with_whole_cells,
)
from lithoscope.formats.headings import Heading, find_headings, petrel_header, unmatched_names
from lithoscope.formats.statements import Statements, statements_in, well_named
from lithoscope.formats.text import read_lines
from lithoscope.records import record

MOST_COLUMNS = 20_000
MOST_CELLS = 100_000_000

_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|[%!@]|//)")
_QUANTITY = re.compile(r"[-+]?\d[\d.,\s]*(ms|s|m|ft|deg|°|%|kg)?")
_SUMMARY = re.compile(r"(?i)((grand|sub) ?)?(totals?|sum|mean|average|avg|median|min|max|m..imum|count)\W*")
_MEASURED = ("md", "tvd", "tvdss", "twt", "owt", "inclination", "azimuth")
_LONGEST_TITLE = 60


@record
class Table:
    """Numbers ``[row, column]``, NaN where a cell is blank. A column without a heading has an empty one.

    ``texts`` are the columns of text. ``notes`` tell of rows that were left out, and ``part`` names the sheet or
    the section, in a file of several.
    """

    source: str
    headings: tuple[Heading, ...]
    values: Array
    texts: tuple[tuple[Heading, Sequence[str]], ...] = ()
    stated: Statements = field(default_factory=Statements)
    notes: tuple[str, ...] = ()
    part: str = ""
    indexed: bool = False
    """Whether the format makes the first column the index, as LAS does."""
    unmatched: str = ""
    """A line that seems to name the columns, but has another number of names."""

    @property
    def named(self) -> bool:
        return any(heading.name for heading in self.headings)

    def names(self, *quantities: str) -> Sequence[str]:
        """The cells of the column of text whose heading means the first of these. Remarks are never names."""
        texts = [
            (h, cells) for h, cells in self.texts if h.meaning.quantity in quantities and not h.is_remark
        ]
        return min(texts, key=lambda text: quantities.index(text[0].meaning.quantity))[1] if texts else ()

    def rows(self, chosen: Array) -> "Table":
        """The table with only the rows that a mask picks."""
        texts = tuple(
            (heading, np.array(cells, dtype=object)[chosen].tolist()) for heading, cells in self.texts
        )
        return replace(self, values=self.values[chosen], texts=texts)


def read_table(path: str | Path) -> Table:
    """Read a table. Titles, comments and blank rows are passed over; a damaged row is an error."""
    return parse_table(read_lines(path), str(path))


def parse_table(lines: list[str], source: str, delimiter: str | None = None) -> Table:
    """As ``read_table``, for lines already read."""
    lines = petrel_header(with_whole_cells(lines))
    filled = np.flatnonzero([bool(line.strip(' \t,;|"\xa0')) for line in lines])
    body = filled[[not _COMMENT.match(lines[k]) for k in filled.tolist()]] if len(filled) else filled
    if not len(body):  # Some listings put a comment mark before every line.
        lines, body = [_uncommented(line) for line in lines], filled
    sample = [lines[k] for k in body[:: max(1, len(body) // 200)]]
    delimiter = delimiter or find_delimiter(sample)
    shape = _Shape(sample, delimiter, source)
    first = shape.first_row(lines, body)
    last = next(k for k in body[::-1] if shape.fits(lines[k]) or k == first)
    above = [_uncommented(lines[k]) for k in filled[filled < first][-MOST_COLUMNS:]]
    headings, title = find_headings(above, delimiter, shape.width)

    rows = body[(body >= first) & (body <= last)]
    repeated = set(above)
    rows = rows[[lines[k].strip() not in repeated for k in rows.tolist()]]
    rows, wells = _blocks_of_wells(lines, filled[filled <= last], rows, shape)
    notes = [
        f"{Path(source).name}, line {k + 1}: '{lines[k].strip()[:40]}' is not a row of data, and was left out."
        for k in body[body > last][:5]
        if re.search(r"\d", lines[k])
    ]
    unmatched = "" if any(heading.name for heading in headings) else unmatched_names(title)
    if unmatched:
        notes.append(
            f"{Path(source).name}: the names '{unmatched[:60]}' do not match its {shape.width} columns."
        )
    length = _record_length(headings)
    table = _columns(
        [lines[k] for k in rows.tolist()], (rows + 1).tolist(), delimiter, headings, length, source
    )
    # A unit or a datum may also stand below the table, or fill a column.
    remarks = [*title, *(_uncommented(lines[k]) for k in filled[filled > last][:20])]
    remarks += [
        f"{h.name}: {c[0]}" for h, c in table.texts if h.meaning.quantity != "well" and len(set(c)) == 1
    ]
    table = replace(table, stated=statements_in(remarks), notes=tuple(notes), unmatched=unmatched)
    if length < shape.width:
        values = table.values.reshape(-1, length)
        table = replace(
            table, headings=headings[:length], values=values[~np.isnan(values).all(axis=1)], texts=()
        )
    else:
        table = replace(table, texts=(*([(Heading("Well"), wells)] if wells else ()), *table.texts))
        table = _without_summaries(table, rows + 1)
    texts = {heading.place for heading, _ in table.texts}
    keep = [
        k
        for k, heading in enumerate(table.headings)
        if heading.place not in texts and (heading.name or np.isfinite(table.values[:, k]).any())
    ]
    return replace(table, headings=tuple(table.headings[k] for k in keep), values=table.values[:, keep])


class _Shape:
    """How many cells most rows of numbers have, and which of them hold the numbers."""

    def __init__(self, sample: list[str], delimiter: str, source: str) -> None:
        rows = [cells_of(line, delimiter) for line in sample]
        votes: Counter[int] = Counter()
        for cells in rows:
            votes[len(cells)] += likeness_to_data(cells)
        if not any(votes.values()):
            raise InputError(f"{source} holds no table of numbers.")
        self.delimiter, self.width = delimiter, votes.most_common(1)[0][0]
        if self.width > MOST_COLUMNS:
            raise InputError(f"{source} has {self.width:,} columns, past the limit of {MOST_COLUMNS:,}.")
        rows = [cells for cells in rows if len(cells) == self.width and any(map(is_number, cells))]
        columns = list(zip(*rows, strict=True))[:200]
        self._numeric = [k for k, c in enumerate(columns) if sum(map(is_number, c)) > sum(map(is_word, c))]
        if not self._numeric:
            raise InputError(f"{source} holds no table of numbers.")

    def _counts(self, cells: list[str]) -> tuple[int, int]:
        """The numbers and the words that stand where numbers should."""
        own = [cells[k] for k in self._numeric if k < len(cells)]
        if len(own) == 1 and re.fullmatch(r"\D{0,8}\d+[.,．]\d+", own[0]):  # A damaged number is no heading.
            return 1, 0
        return sum(map(is_number, own)), sum(map(is_word, own))

    def fits(self, line: str) -> bool:
        """Whether a line is meant as a row, though it may be damaged."""
        cells = cells_of(line, self.delimiter)
        numbers, words = self._counts(cells)
        if len(cells) == self.width:
            return numbers >= max(words, 1)
        return likeness_to_data(cells) == 3 or (not words and numbers >= min(2, len(self._numeric)))

    def first_row(self, lines: list[str], body: Array) -> int:
        """The first row below the names of the columns. A title above those may hold numbers too."""
        start = 0
        for place, k in enumerate(body[:_LONGEST_TITLE]):
            cells = cells_of(lines[k], self.delimiter)
            numbers, words = self._counts(cells)
            if (
                len(cells) == self.width
                and numbers == len(self._numeric)
                and (start or not is_word(cells[0]))
            ):
                break
            if len(cells) == self.width and words == len(self._numeric) and not well_named(lines[k]):
                if sum(self.fits(lines[j]) for j in body[start:place]) > 3 + 3 * (len(self._numeric) == 1):
                    break
                start = place + 1
        for rows in (body[start:], body):
            for k in rows:
                cells = cells_of(lines[k], self.delimiter)
                if self.fits(lines[k]) and (len(cells) == self.width or not is_word(cells[0])):
                    return int(k)
        return int(body[0])


def _uncommented(line: str) -> str:
    return line.strip().lstrip("#%!@/").strip()


def _blocks_of_wells(lines: list[str], filled: Array, rows: Array, shape: _Shape) -> tuple[Array, list[str]]:
    """Where lines such as ``WELLNAME: A-1`` head several blocks: their rows, and the well of each."""
    titles = {
        k: name for k in filled.tolist() if "ell" in lines[k][:20].lower() and (name := well_named(lines[k]))
    }
    if len(set(titles.values())) < 2:
        return rows, []
    starts, names = list(titles), ["", *titles.values()]
    kept, heading = [], False
    for k in np.union1d(rows, starts).tolist():
        heading = k in titles or (heading and not shape.fits(lines[k]))
        kept += [] if heading else [k]
    return np.array(kept, dtype=int), [names[block] for block in np.searchsorted(starts, kept)]


def _record_length(headings: tuple[Heading, ...]) -> int:
    """The columns of one record, where a listing prints several records side by side."""
    keys = [heading.key for heading in headings]
    for length in range(2, min(len(keys) // 2, 20) + 1):
        if keys[0] and keys == keys[:length] * (len(keys) // length):
            return length
    return len(keys)


def _columns(
    rows: list[str],
    numbers: list[int],
    delimiter: str,
    headings: tuple[Heading, ...],
    length: int,
    source: str,
) -> Table:
    """The numbers of every column, and the cells of each that holds text."""
    width = len(headings)
    if not rows:
        raise InputError(f"{source} holds no table of numbers.")
    if len(rows) * width > MOST_CELLS:
        raise InputError(f"{source} has more than {MOST_CELLS:,} cells, which is the limit for a table.")
    if len(rows) > 5000:  # A short table is read cell by cell, which sees more that is amiss.
        with contextlib.suppress(ValueError):
            plain = np.loadtxt(rows, delimiter=delimiter.strip(" ") or None, ndmin=2)
            if plain.shape[1] == width:
                return Table(source, headings, np.where(np.isfinite(plain), plain, np.nan))
    values = np.full((len(rows), width), np.nan)
    texts: list[tuple[Heading, Sequence[str]]] = []
    reader = NumberReader(source, numbers, delimiter)
    grid = (_row(n, line, delimiter, width, length, source) for n, line in zip(numbers, rows, strict=True))
    for column, cells in enumerate(zip(*grid, strict=True)):
        words = [row for row, cell in enumerate(cells) if is_word(cell)]
        named = headings[column].meaning.quantity in ("well", "name", "line") or headings[column].is_remark
        many = len(words) > sum(map(is_number, cells)) if words else False
        many &= not (
            headings[column].meaning.quantity in _MEASURED and words and cells[words[0]][0].isdigit()
        )
        if words and (named or (many and not _QUANTITY.fullmatch(cells[words[0]]))):
            texts.append((headings[column], cells))
            continue
        values[:, column] = reader.column(cells)
        if summaries := [row for row in words if _SUMMARY.fullmatch(cells[row]) and row > len(cells) - 6]:
            texts.append((Heading("Summary"), [cell * (row in summaries) for row, cell in enumerate(cells)]))
        for row in (row for row in words if row not in summaries):
            raise InputError(
                f"{source}, line {numbers[row]}: '{cells[row][:40]}' is not a number. "
                "Write numbers without units or thousands separators."
            )
    reader.finish()
    return Table(source, headings, values, tuple(texts))


def _row(number: int, line: str, delimiter: str, width: int, length: int, source: str) -> list[str]:
    cells = cells_of(line, delimiter)
    while len(cells) > width and not cells[-1]:
        cells.pop()
    if len(cells) > width or (len(cells) < width and delimiter == " " and len(cells) % length):
        raise InputError(
            f"{source}, line {number}: {len(cells)} values, where the other rows have {width}. "
            "Correct or remove the line."
        )
    return cells + [""] * (width - len(cells))


def _without_summaries(table: Table, line_numbers: Array) -> Table:
    """Leave out a spreadsheet's totals and means, which end a table."""
    count, values = len(table.values), table.values
    summary = np.zeros(count, dtype=bool)
    for row in range(count - 1, max(count - 6, 0), -1):
        if not any(_SUMMARY.fullmatch(cells[row]) and cells[row] != cells[0] for _, cells in table.texts):
            break
        summary[row] = True
    with np.errstate(all="ignore"):
        sums = np.isclose(np.nansum(values[:-1], axis=0), values[-1], rtol=1e-5) & (values[-1] != 0)
    summary[-1] |= count > 4 and sums.sum() >= 2
    texts = tuple(text for text in table.texts if text[0].place or text[0].name != "Summary")
    table = replace(table, texts=texts)
    if not summary.any():
        return table
    where = ", ".join(map(str, line_numbers[summary]))
    note = f"{Path(table.source).name}, line {where}: a total or a mean of the rows above was left out."
    return replace(table.rows(~summary), notes=(*table.notes, note))
