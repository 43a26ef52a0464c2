"""The options with which a user answers a reader's questions. Every reader of a table takes the same four."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from lithoscope.errors import InputError, suggestion

DATUMS = ("kb", "seismic")


@dataclass(frozen=True)
class Choices:
    """``columns`` and ``units`` go by role. ``datums`` are heights above sea level in m, of ``DATUMS``."""

    columns: Mapping[str, str | int] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    well: str | None = None
    datums: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        columns: Mapping[str, str | int] | None = None,
        units: Mapping[str, str] | None = None,
        well: str | None = None,
        datums: Mapping[str, float] | None = None,
    ) -> "Choices":
        heights = {key.lower(): value for key, value in (datums or {}).items()}
        for key in heights.keys() - set(DATUMS):
            raise InputError(f"'{key}' is not a datum. {suggestion(key, DATUMS)}")
        return cls(
            {key.lower(): value for key, value in (columns or {}).items()},
            {key.lower(): value for key, value in (units or {}).items()},
            well,
            heights,
        )


def name_parts(name: str) -> tuple[str, ...]:
    """A well's name without its case, punctuation and leading zeros: F02-1 and f_2_1 are the same."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return tuple(part.lstrip("0") or "0" for part in re.findall(r"[^\W\d_]+|\d+", plain))


def same_name(wanted: str, names: Iterable[str]) -> str | None:
    """The one name that is ``wanted``, however it is punctuated."""
    known = list(names)
    alike = [name for name in known if name_parts(name) == name_parts(wanted)]
    return wanted if wanted in known else alike[0] if len(alike) == 1 else None
