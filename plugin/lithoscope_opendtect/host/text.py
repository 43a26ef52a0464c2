"""The host's text format: three lines of header, then paragraphs of ``key: value`` that each end in ``!``."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from lithoscope.errors import InputError

LARGEST_FILE = 256 << 20
LONGEST_LINE = 100_000

Paragraph = dict[str, str]

_NEWLINE = "#-NL-#"
_SEPARATOR = re.compile(r"(?<=[^\\]):")


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(
                f"{path} is larger than {LARGEST_FILE >> 20} MB, the limit for a file of its kind."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_paragraphs(path: Path) -> list[Paragraph]:
    return parse(read_bytes(path), path)[0]


def read_keys(path: Path) -> Paragraph:
    """All the keys of a file, whatever their paragraphs."""
    return {key: value for paragraph in read_paragraphs(path) for key, value in paragraph.items()}


def read_pairs(path: Path) -> list[tuple[str, str]]:
    """The keys and values of a file in which a key may come more than once."""
    rows = (
        row.decode(errors="replace").partition(":")
        for row in parse(read_bytes(path), path, most=0)[1].splitlines()[4:]
    )
    return [(key.strip(), value.strip()) for key, colon, value in rows if colon]


def parse(raw: bytes, source: Path, most: int | None = None) -> tuple[list[Paragraph], bytes]:
    """Up to ``most`` paragraphs after the header, and the bytes that follow them."""
    if not raw.removeprefix(b"\xef\xbb\xbf").startswith(b"dTect"):
        raise InputError(f"{source} is not an OpendTect file: it does not start with 'dTect'.")
    paragraphs: list[Paragraph] = []
    current: Paragraph = {}
    position = number = 0
    while position < len(raw) and len(paragraphs) != most:
        end = raw.find(b"\n", position)
        end = len(raw) if end < 0 else end
        number += 1
        if end - position > LONGEST_LINE:
            raise InputError(
                f"{source}, line {number}: longer than the limit of {LONGEST_LINE:,} characters."
            )
        text, position = raw[position:end].decode(errors="replace"), end + 1
        if number <= 4 or not text.strip() or text.startswith("--"):
            continue
        if text.startswith("!"):
            paragraphs.append(current)
            current = {}
        else:
            key, *value = _SEPARATOR.split(text, maxsplit=1)
            current.setdefault(
                key.strip().replace("\\:", ":"), "".join(value).strip().replace(_NEWLINE, "\n")
            )
    return paragraphs + ([current] if current else []), raw[position:]


def line(key: str, value: object = None) -> str:
    """One line, in which nothing that the key or the value holds can begin another."""
    name = re.sub(r"[\r\n]", " ", key).replace(":", "\\:")
    guard = " " if name.startswith(("!", "--")) else ""
    if value is None:
        return guard + name
    return f"{guard}{name}: " + re.sub(r"\r\n?|\n", _NEWLINE, str(value))


def document(kind: str, *paragraphs: Mapping[str, object] | Iterable[tuple[str, object]]) -> str:
    """The text of a file of this kind. Its third line is free, so it is the same on every day."""
    lines = ["dTect V8.0", kind, "Written by Lithoscope", "!"]
    for paragraph in paragraphs:
        pairs = paragraph.items() if isinstance(paragraph, Mapping) else paragraph
        lines += [*(line(key, value) for key, value in pairs), "!"]
    return "\n".join(lines) + "\n"


def object_name(text: str) -> str:
    """Text as the name of an object, with _ for what the host would take as a separator or a mark."""
    name = re.sub(r"[\x00-\x1f\x7f`|\\]", "_", text).strip()
    return re.sub(r"^(?=[!@#$\[]|--|$)", "_", name)
