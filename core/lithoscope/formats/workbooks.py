"""The sheets of a spreadsheet, as tables."""

import contextlib
import re
import zipfile
from dataclasses import replace
from pathlib import Path

from lithoscope.errors import InputError
from lithoscope.formats.tables import MOST_CELLS, Table, parse_table
from lithoscope.formats.text import LARGEST_FILE


def read_workbook(path: Path) -> list[Table]:
    """A table for each sheet that holds one."""
    from python_calamine import CalamineWorkbook

    try:
        _check_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # A panic in the library is no Exception.
        raise InputError(
            f"{path} is a spreadsheet (xlsx or xls) that cannot be opened. Save it again, or export it as CSV."
        ) from None
    tables = []
    for name, rows in sheets.items():
        if any(
            isinstance(cell, float | int) or re.fullmatch(r"[\d.,]+", str(cell)) for r in rows for cell in r
        ):
            lines = [";".join(map(_cell, row)) for row in rows]
            source = f"{path}#{name}" if len(sheets) > 1 else str(path)
            try:
                tables.append(replace(parse_table(lines, source, ";"), part=name))
            except InputError as error:
                if "no table of numbers" not in str(error):
                    raise
    if not tables:
        raise InputError(f"{path} has no table of numbers in its spreadsheet. Export the data as CSV.")
    return tables


def _check_size(path: Path) -> None:
    """A small archive can unpack to any size, and one far cell makes a sheet as large as its corner."""
    with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        if sum(item.file_size for item in archive.infolist()) > LARGEST_FILE:
            raise InputError(f"{path} unpacks to more than {LARGEST_FILE >> 20} MB, the limit for a table.")
        for name in (name for name in archive.namelist() if name.startswith("xl/worksheets/")):
            letters, rows = b"A", 1
            for cell in re.finditer(rb' r="([A-Z]+)(\d{1,12})"', archive.read(name)):
                letters, rows = max(letters, cell[1], key=lambda x: (len(x), x)), max(rows, int(cell[2]))
            if rows * sum((c - 64) * 26**k for k, c in enumerate(letters[::-1][:9])) > MOST_CELLS // 10:
                raise InputError(
                    f"{path} has more than {MOST_CELLS // 10:,} cells in a sheet, which is the limit."
                )


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}" if value.is_integer() else f"{value:.15e}"
    return re.sub(r'[;"\s]+', " ", str(value))
