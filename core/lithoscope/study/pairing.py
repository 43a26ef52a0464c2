"""Tells which well a file or a name belongs to, and how sure that is."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lithoscope.formats.choices import name_parts

Parts = tuple[str, ...]

_GENERIC = {"log", "logs", "las", "decim", "composite", "comp", "final", "edit", "edited", "input", "output"}
_GENERIC |= {"cpi", "raw", "wireline", "lwd"}
_NEAR = 0.8


@dataclass(frozen=True)
class Match:
    """The place of a well. The match is ``exact``, a name that only ``begins`` alike, or ``near`` in spelling."""

    well: int
    how: str


def stem_parts(path: Path) -> Parts:
    """A file's name without the words that say what kind of log it holds."""
    parts = name_parts(path.stem)
    return tuple(part for part in parts if part not in _GENERIC) or parts


def well_named(name: str, wells: Sequence[Sequence[Parts]]) -> Match | None:
    """The well that a name in a file means. Each well has several names: from its header, and from its file."""
    parts = name_parts(name)

    def begins(own: Parts) -> bool:
        shorter = min(len(own), len(parts))
        return shorter > 0 and own[:shorter] == parts[:shorter]

    def near(own: Parts) -> bool:
        numbers = [[part for part in each if part.isdigit() or len(part) < 3] for each in (own, parts)]
        spelt = difflib.SequenceMatcher(None, "".join(own), "".join(parts)).ratio()
        return numbers[0] == numbers[1] and spelt >= _NEAR

    def exact(own: Parts) -> bool:
        return own == parts or ("".join(own) == "".join(parts) and sum(map(str.isdigit, own)) < 2)

    for how, fits in (("exact", exact), ("begins", begins), ("near", near)):
        if found := [k for k, names in enumerate(wells) if any(map(fits, names))]:
            return Match(found[0], how) if len(found) == 1 else None
    return None


def well_of_file(path: Path, wells: Sequence[Sequence[Parts]]) -> Match | None:
    """The well whose name stands in the file's, or else in its folder's. The longest such name wins."""
    for parts in (name_parts(path.stem), name_parts(path.parent.name)):
        lengths = [
            max(
                (len(own) for own in names if any(parts[k : k + len(own)] == own for k in range(len(parts)))),
                default=0,
            )
            for names in wells
        ]
        if any(lengths) and lengths.count(max(lengths)) == 1:
            return Match(lengths.index(max(lengths)), "exact")
    return well_named(path.stem, wells)
