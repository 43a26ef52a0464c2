"""Text files, however they were saved."""

import codecs
import re
from pathlib import Path

from lithoscope.errors import InputError

LONGEST_LINE = 1_000_000
LARGEST_FILE = 1 << 30

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def existing_file(path: str | Path) -> Path:
    """The path of a file that is there and not empty."""
    file = Path(path)
    if file.is_dir():
        raise InputError(f"{file} is a folder, where a file is needed.")
    if not file.is_file():
        raise InputError(f"{file} does not exist. Check the name and the folder.")
    if file.stat().st_size == 0:
        raise InputError(f"{file} is empty.")
    return file


def encoding_of(start: bytes) -> str | None:
    """The encoding that a file's first bytes show: UTF-8 unless marked otherwise, and None if binary."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None if b"\0" in start else "utf-8"


def is_text(path: Path) -> bool:
    with path.open("rb") as file:
        return encoding_of(file.read(4096)) is not None


def read_text(path: str | Path, largest: int = LARGEST_FILE) -> str:
    """The text of a file with Unix line ends. What is not Unicode is read as the Western code page."""
    file = existing_file(path)
    if file.stat().st_size > largest:
        raise InputError(f"{file} is larger than {largest >> 20} MB, the limit for a file of its kind.")
    raw = file.read_bytes()
    encoding = encoding_of(raw[:4096])
    if encoding is None:
        raise InputError(f"{file} is a binary file, where text is needed. Export it as text.")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if not encoding.startswith("utf-8"):
            raise InputError(
                f"{file} is damaged at byte {error.start}: it is not valid {encoding}."
            ) from None
        text = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")


def read_lines(path: str | Path) -> list[str]:
    """The lines of a text file, without their ends."""
    lines = read_text(path).split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        number = next(n for n, line in enumerate(lines, 1) if len(line) > LONGEST_LINE)
        raise InputError(f"{path}, line {number}: longer than the limit of {LONGEST_LINE:,} characters.")
    return lines
