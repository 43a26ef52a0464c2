"""The cells of a line of text, and the numbers in them."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError

BLANK = {"", "-", "--", "na", "n/a", "nan", "null", "none", "undef", "err", "inf", "-inf", "infinity"}
BLANK |= {"#n/a", "#value!", "#div/0!", "#ref!", "#num!", "#name?", "#null!"}

_PLAIN = r"(?:\d++[.,]?\d*+|[.,]\d++)(?:[eEdD][-+]?\d+)?"
# Thousands are parted beyond doubt only if a decimal mark of another kind follows, or by a space.
_GROUPED = r"[1-9]\d{0,2}(?:(?:,\d{3})+\.\d*|(?:\.\d{3})+,\d*|(?:[ '’\xa0\u202f]\d{3})+(?:[.,]\d*)?)"
_NUMBER = re.compile(rf"[-+−]?(?:{_PLAIN}|(?P<grouped>{_GROUPED}))", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^",;\s][^"]*$')
_CLOSING_QUOTE = re.compile(r'[^"]*"(?:$|[,;\t])')
_MOST_BREAKS = 10
_AS_PYTHON = str.maketrans("−,dD", "-.ee")
_WORDS = re.compile(r'"([^"]*)"(?!\S)|\'([^\']*)\'(?!\S)|(\S+)')


def with_whole_cells(lines: list[str]) -> list[str]:
    """The lines, with each quoted cell that holds line breaks joined up. Blank lines keep the numbering."""
    joined = list(lines)
    for first, line in enumerate(joined):
        if '"' in line and line.count('"') % 2 and _OPEN_QUOTE.search(line):
            following = range(first + 1, min(first + _MOST_BREAKS + 1, len(lines)))
            last = next((k for k in following if lines[k].count('"') % 2), None)
            if last and _CLOSING_QUOTE.match(lines[last]):
                joined[first : last + 1] = [" ".join(lines[first : last + 1]), *[""] * (last - first)]
    return joined


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return (
            ["".join(parts) for parts in _WORDS.findall(line)] if '"' in line or "'" in line else line.split()
        )
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_word(cell: str) -> bool:
    return cell.lower() not in BLANK and not is_number(cell)


def likeness_to_data(cells: list[str]) -> int:
    """0 for a row with no number, and up to 3 for one that is mostly numbers."""
    numbers = sum(map(is_number, cells))
    return numbers and min(numbers, 2) + (numbers >= sum(map(is_word, cells)))


def find_delimiter(lines: list[str]) -> str:
    """The delimiter that gives most rows one width. A comma comes last, as it may be a decimal mark."""

    def even_rows(delimiter: str) -> int:
        votes: Counter[int] = Counter()
        for cells in (cells_of(line, delimiter) for line in lines):
            votes[len(cells)] += (len(cells) > 1) * min(likeness_to_data(cells), 2)
        return max(votes.values(), default=0)

    scores = {delimiter: even_rows(delimiter) for delimiter in (";", "|", "\t", " ", ",")}
    late = "\n".join(lines[len(lines) // 2 :])
    if all(re.search(r'\d"? *;', line) for line in lines[len(lines) // 2 : -1] or lines[-1:]):
        return ";"
    if re.search(r"\d *, | ,", late) and scores[","] >= scores[" "] / 2 > 0:
        scores[" "] = 0
    if re.search(r"\d +[-.\d]", late) and scores[" "] >= scores["\t"] and "\t" in late:
        widths = {len(cells_of(line, "\t")) for line in late.split("\n")}
        if len(widths) > 1 or not re.search(r"[^\W\d_] +\S|\d \d{3}\b", late):
            scores["\t"] = 0
    return max(scores, key=scores.__getitem__) if any(scores.values()) else " "


class NumberReader:
    """Reads a table's columns in turn, and refuses a mark that may be decimal or may part thousands."""

    def __init__(self, source: str, line_numbers: Sequence[int], delimiter: str) -> None:
        self._source, self._lines, self._delimiter = source, line_numbers, delimiter
        self._marks: dict[str, tuple[int, str]] = {}

    def column(self, cells: Sequence[str]) -> Array:
        """NaN where a cell is no number."""
        values = np.full(len(cells), np.nan)
        marked = []
        for row, cell in enumerate(cells):
            if match := _NUMBER.fullmatch(cell):
                plain = cell
                if match["grouped"]:
                    plain = re.sub(r"[ '’\xa0\u202f]|[.,](?=.*[.,])", "", cell)
                values[row] = float(plain.translate(_AS_PYTHON))
                if mark := "," if "," in plain else "." if "." in plain else "":
                    self._marks.setdefault(mark, (row, cell))
                    marked.append(row)
        whole = np.abs(np.delete(values, marked))
        if (
            marked
            and (whole >= 100).any()
            and not (whole >= 1000).any()
            and all(_MAYBE_THOUSANDS.fullmatch(cells[row]) and abs(values[row]) < 30 for row in marked)
        ):
            self._refuse(marked[0], cells[marked[0]])
        return np.where(np.isfinite(values), values, np.nan)

    def finish(self) -> None:
        if "," in self._marks:
            row, cell = self._marks[","]
            if "." in self._marks or (self._delimiter == "," and _MAYBE_THOUSANDS.fullmatch(cell)):
                self._refuse(row, cell)

    def _refuse(self, row: int, cell: str) -> None:
        raise InputError(
            f"{self._source}, line {self._lines[row]}: '{cell}' may have a decimal "
            f"{'comma' if ',' in cell else 'point'} or a thousands separator. "
            "Save the table with one decimal mark, and no thousands separators."
        )
