"""Opens any file of tables, and finds the tables and the rows of one well in it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lithoscope.errors import InputError
from lithoscope.formats.choices import name_parts, same_name
from lithoscope.formats.dlis import read_dlis
from lithoscope.formats.las import is_las, parse_las
from lithoscope.formats.signatures import format_of
from lithoscope.formats.tables import Table, parse_table
from lithoscope.formats.text import read_lines
from lithoscope.formats.workbooks import read_workbook

_MAYBE_WELL = ("name", "id", "api", "hole", "holeid", "brønn", "pozo", "poço", "puits", "bohrung")
_FEWEST_ROWS = 3
_NO_TABLES = {"zgy": "a ZGY volume", "irap": "an Irap grid"}


def split_name(source: str | Path) -> tuple[Path, str | None]:
    """``FILE#NAME`` as the file, and the well, horizon or sheet in it."""
    text = str(source)
    if not Path(text).exists():
        for at in (k for k, letter in enumerate(text) if letter == "#"):
            if Path(text[:at]).is_file():
                return Path(text[:at]), text[at + 1 :].replace("\\", "/")
    return Path(text), None


def open_tables(file: Path) -> list[Table]:
    """The table of a text file, the sheets of a workbook, the sections of LAS or the frames of DLIS."""
    kind = format_of(file)
    if kind in _NO_TABLES:
        raise InputError(f"{file} is {_NO_TABLES[kind]}, where a table is needed.")
    if kind in ("workbook", "dlis"):
        return read_workbook(file) if kind == "workbook" else read_dlis(file)
    lines = read_lines(file)
    return parse_las(lines, str(file)) if is_las(lines) else [parse_table(lines, str(file))]


def well_of_rows(table: Table) -> Sequence[str] | None:
    """The well of each row, if a column gives it. A name that is written once holds for the rows below it."""
    columns = [(heading, cells) for heading, cells in table.texts if heading.meaning.quantity == "well"]
    for k, heading in enumerate(table.headings):
        numbers = table.values[:, k]
        if (
            heading.meaning.quantity == "well"
            and heading.meaning.plain
            and not (np.nan_to_num(numbers) % 1).any()
        ):
            columns.append((heading, ["" if np.isnan(number) else f"{number:.0f}" for number in numbers]))
    columns = [column for column in columns if any(column[1])] or [
        (heading, cells)
        for heading, cells in table.texts
        if heading.key in _MAYBE_WELL and min(Counter(cells).values()) >= _FEWEST_ROWS
    ]
    if not columns:
        return None
    # Of a well and its wellbores, the column with more names tells the paths apart.
    cells = max(columns, key=lambda column: (column[0].meaning.plain, len(set(column[1]))))[1]
    names, last = [], ""
    for cell in cells:
        names.append(last := cell or last)
    return names


def wells_in(tables: Sequence[Table]) -> dict[str, list[Table]]:
    """The tables of each well. Sheets that name no well go by their own names, if there are several."""
    wells: dict[str, list[Table]] = {}
    for table in tables:
        if names := well_of_rows(table):
            each = np.array(names, dtype=object)
            for name in dict.fromkeys(names):
                wells.setdefault(name, []).append(table.rows(each == name))
        else:
            by_sheet = len(tables) > 1 and not table.indexed
            wells.setdefault(table.stated.well or (table.part if by_sheet else ""), []).append(table)
    return wells


def suitable_tables(source: str | Path, suits: Callable[[Table], bool]) -> tuple[list[Table], str | None]:
    """The tables of a file that a reader can use, or else all; and the name after ``#``, unless it is a sheet's."""
    file, name = split_name(source)
    tables = open_tables(file)
    if sheets := [table for table in tables if name and table.part == name]:
        return sheets, None
    return ([table for table in tables if suits(table)] if len(tables) > 1 else None) or tables, name


def tables_of_well(source: str | Path, well: str | None, suits: Callable[[Table], bool]) -> list[Table]:
    """The tables of one well, from those that a reader can use."""
    tables, named = suitable_tables(source, suits)
    file, wanted, wells = split_name(source)[0], named or well, wells_in(tables)
    name = same_name(wanted, wells) if wanted else None
    if name is None and len(wells) == 1:
        name, own = next(iter(wells.items()))
        listed = well_of_rows(own[0]) is not None
        if named and name:
            raise InputError(f"{file} has no well '{named}'. It holds '{name}'.")
        if wanted and listed and not _alike(wanted, name):
            note = f"{file.name} names the well '{name}', but was used for '{wanted}'."
            return [replace(own[0], notes=(*own[0].notes, note)), *own[1:]]
    if name is None:
        names = ", ".join(f"'{name}'" for name in list(wells)[:12]) + ", ..." * (len(wells) > 12)
        missing = f", and none is '{wanted}'" if wanted else ""
        raise InputError(
            f"{file} holds {len(wells)} wells ({names}){missing}. Which is meant? Name one with --well, or as in "
            f"'{file.name}#{next(iter(wells))}'."
        )
    return [replace(table, stated=replace(table.stated, well=name)) for table in wells[name]]


def table_of_well(source: str | Path, well: str | None, suits: Callable[[Table], bool]) -> Table:
    """As ``tables_of_well``, for data that cannot be joined from several."""
    first, *others = tables_of_well(source, well, suits)
    if others:
        parts = ", ".join(f"'{table.part}'" for table in (first, *others))
        raise InputError(
            f"{source} has several tables that would do: {parts}. Which is meant? Name one, as in "
            f"'{split_name(source)[0].name}#{first.part}'."
        )
    return first


def _alike(first: str, second: str) -> bool:
    one, other = sorted((name_parts(first), name_parts(second)), key=len)
    return any(other[k : k + len(one)] == one for k in range(len(other)))
