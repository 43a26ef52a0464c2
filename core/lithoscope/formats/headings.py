"""The names and units of a table's columns, from the lines above its numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from lithoscope.data import units
from lithoscope.formats.cells import cells_of
from lithoscope.formats.quantities import Meaning, is_remark, meaning_of, unit_in, words_of

_AXES = (*units.LENGTH, *units.TIME, *units.ANGLE)
_UNITS = (*_AXES, *units.VELOCITY, *units.SLOWNESS, *units.DENSITY, *units.FRACTION)
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\]|:(.*))\W*")
_NUMBERED = re.compile(r"(?:(\d+):\s*|Field:\s*(\d+)\s+)(.+)")
_JOINED = re.compile(
    r"(?i)\b((?:two|one|[12])[ -]way(?: time)?|(?:measured|true vertical|vertical) depth|well name|tvd ss)\b"
)


@dataclass(frozen=True)
class Heading:
    """``unit`` is the label as written. ``place`` counts the file's columns from 1."""

    name: str = ""
    unit: str = ""
    description: str = ""
    place: int = 0

    @property
    def key(self) -> str:
        """The name in lower case, without spaces or punctuation."""
        return re.sub(r"[\W_]", "", self.name.lower())

    @cached_property
    def meaning(self) -> Meaning:
        return meaning_of(self.name, self.unit, self.description)

    @property
    def is_remark(self) -> bool:
        return bool(re.fullmatch(r"(comment|remark|note|quality|description)s?", self.key))

    def __str__(self) -> str:
        label = f" ({self.unit})" if self.unit else ""
        return f"'{self.name[:60]}{label}'" if self.name else f"column {self.place}"


def petrel_header(lines: list[str]) -> list[str]:
    """The lines, with Petrel's list of columns between BEGIN HEADER and END HEADER as numbered comments."""
    marks = [line.strip().upper() for line in lines[:500]]
    if "BEGIN HEADER" not in marks or "END HEADER" not in marks[marks.index("BEGIN HEADER") :]:
        return lines
    first = marks.index("BEGIN HEADER")
    last = marks.index("END HEADER", first)
    names = [re.sub(r"^[A-Z]+,", "", line.strip()) for line in lines[first + 1 : last] if line.strip()]
    listed = [f"# {k}: {name}" for k, name in enumerate(names, 1)]
    blank = [""] * (last + 1 - first - len(listed))
    return [*(f"# {line}" for line in lines[:first]), *listed, *blank, *lines[last + 1 :]]


def find_headings(lines: list[str], delimiter: str, width: int) -> tuple[tuple[Heading, ...], list[str]]:
    """One heading for each column, and the other lines.

    The headings come from a list, or from a row of names with or without a row of units.
    """
    headings, used = _headings(lines, delimiter, width)
    others = [line for k, line in enumerate(lines) if k not in used]
    return tuple(replace(heading, place=k) for k, heading in enumerate(headings, 1)), others


def unmatched_names(lines: list[str]) -> str:
    """The line above the numbers, if it seems to name columns though its names do not match them."""
    line = next((line for line in lines[::-1] if re.search(r"[^\W\d]", line)), "")
    words = re.split(r"[\s,;]+", line[:500])
    quantities = [quantity for word in words if (quantity := meaning_of(word).quantity)]
    known = len(quantities) if set(quantities) & {"x", "inline", "md", "inclination"} else 0
    return line if known >= max(2, len(words) / 3) and not re.search(r"[:=]|->", line) else ""


def _headings(lines: list[str], delimiter: str, width: int) -> tuple[list[Heading], set[int]]:
    listed = {k: match[3] for k, line in enumerate(lines) if (match := _NUMBERED.fullmatch(line))}
    if len(listed) == width:
        return list(map(heading_of, listed.values())), set(listed)
    rows = {
        k: cells
        for k, line in list(enumerate(lines))[-5:]
        if re.search(r"[^\W\d]", line)
        and (cells := next((cells for cells in _splits(line, delimiter) if len(cells) == width), None))
    }
    if not rows:
        return [Heading()] * width, set()
    places, candidates = list(rows), list(rows.values())
    labels = [""] * width
    if len(candidates) > 1 and _are_units(candidates[-1]):
        labels = [
            cell.strip("()[]") if cell.count("(") < 2 and cell[:1] in "([" else cell
            for cell in candidates.pop()
        ]
    # A name may run over several rows, as "Measured" above "Depth".
    first = len(candidates) - 1
    while first and places[first - 1] == places[first] - 1 and _continues(*candidates[first - 1 : first + 1]):
        first -= 1
    if any(labels) or first < len(candidates) - 1:
        names = [heading_of(" ".join(cells)) for cells in zip(*candidates[first:], strict=True)]
        headings = [
            Heading(h.name, u or h.unit, h.unit if u else "") for h, u in zip(names, labels, strict=True)
        ]
        return headings, set(places[first:])
    # A comment may have as many words as the table has columns, and stand below their names.
    known = [sum(bool(heading_of(cell).meaning.quantity) for cell in cells[:50]) for cells in candidates]
    best = len(known) - 1 if known[-1] or max(known) < 2 else known.index(max(known))
    return list(map(heading_of, candidates[best])), {places[best]}


def _splits(line: str, delimiter: str) -> Iterator[list[str]]:
    """Ways to cut a line into names, the most explicit first."""
    yield [name.strip() for name in re.findall(r"""['"]([^'"]*[^'"\s,;][^'"]*)['"]""", line)]
    if '"' in line:
        yield cells_of(line, delimiter)
    if delimiter != " ":
        parts = re.split(rf'{re.escape(delimiter)}(?![^()"]*\))', line.rstrip(delimiter))
        names = [name.strip("\"' \t") for name in parts]
        if len(names) > 1:  # Rows of numbers may end in one more delimiter than the header.
            yield from (names, [*names, ""], [*names, *[""] * (len(line) - len(line.rstrip(delimiter)))])
            if delimiter == "\t":  # The line has lost an empty first cell with its leading space.
                yield ["", *names]
    joined = _JOINED.sub(lambda match: match[0].replace(" ", "_"), line)
    for text in (line, joined):
        for separator in (r"\t\s*", r"\s{2,}", r"[,;]", r"\s++(?![(\[]|[^()]*\))", r"\s+"):
            if separator != r"\s+" or text is joined:
                yield [name.strip("\"' ") for name in re.split(separator, text.strip())]


def _continues(cells: list[str], below: list[str]) -> bool:
    """Whether a row holds the first parts of the names below it, and not a comment of as many words."""
    meanings = [meaning_of(cell) for cell in cells if cell]
    known = all(each.plain and each.tags - {"filler"} for each in meanings)
    pairs = zip(cells, below, strict=True)
    known &= all(meaning_of(f"{top} {rest}").quantity for top, rest in pairs if meaning_of(rest).quantity)
    return known and len(meanings) > 1 and not any(":" in cell for cell in cells)


def _are_units(cells: list[str]) -> bool:
    def is_unit(cell: str) -> bool:
        return bool(units.recognise(cell, _UNITS) or (unit_in(cell, _AXES) and len(words_of(cell)) < 4))

    named = (heading_of(cell) for cell in cells)
    return any(map(is_unit, cells)) and not any(h.unit and h.name and not is_unit(h.name) for h in named)


def heading_of(text: str) -> Heading:
    """A name, with its unit in brackets, after a colon, or as its last word."""
    text = text.strip()[:200]
    if match := _WITH_UNIT.fullmatch(text):
        name, label = match[1], (match[2] or match[3] or match[4] or "").strip()
        if two := re.fullmatch(r"(.*?)[)\]]\s*[(\[](.*)", label):
            remark, label = two.groups() if is_remark(two[1]) else two.groups()[::-1]
            name = f"{name} {remark}"
        return Heading(name, label)
    if (match := re.fullmatch(r"(.+)[_ ](\S+)", text)) and units.recognise(match[2], _UNITS):
        quantity = meaning_of(match[1]).quantity
        timed = quantity in ("time", "twt", "owt", "z")
        # One letter is a unit only after a name that it suits: v_s is a shear velocity.
        if (
            len(match[2]) > 1
            or match[2] in "%°"
            or (timed if match[2] in "sS" else quantity not in ("", "velocity"))
        ):
            return Heading(match[1], match[2])
    return Heading(text)
