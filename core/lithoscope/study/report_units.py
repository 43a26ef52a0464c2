"""Writes the lengths, areas, volumes and velocities of a report's page in field units."""

import re
from typing import Any

from lithoscope.data.units import FOOT

_ACRE = 43_560 * FOOT**2
_FIELD = {
    "m": ("ft", 1 / FOOT),
    "km": ("mi", 1e3 / (5280 * FOOT)),
    "m/s": ("ft/s", 1 / FOOT),
    "m²": ("ft²", 1 / FOOT**2),
    "km²": ("acres", 1e6 / _ACRE),
    "m³": ("acre-ft", 1 / (_ACRE * FOOT)),
    "10⁶ m³": ("acre-ft", 1e6 / (_ACRE * FOOT)),
    "million m³": ("acre-ft", 1e6 / (_ACRE * FOOT)),
}
_UNIT = "|".join(sorted(map(re.escape, _FIELD), key=len, reverse=True))
_NUMBER = r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?"
# Quoted names and the examples of keys stay as they are.
_IN_TEXT = re.compile(
    rf"""(?<!\w)'[^']*'|"[^"]*"|((?:{_NUMBER}(?:, | to | and |–| ± ))*{_NUMBER}) (?:× )?({_UNIT})(?![\w/²³·])"""
)
_IN_HEADING = re.compile(rf"(?<=\()({_UNIT})(?=\))|(?<=, )({_UNIT})(?=$|\))")


def text_in_feet(text: str) -> str:
    def converted(match: re.Match[str]) -> str:
        if not match[1]:
            return match[0]
        name, factor = _FIELD[match[2]]
        return f"{_scaled(match[1], factor)} {name}"

    return _IN_TEXT.sub(converted, text)


def item_in_feet(item: dict[str, Any]) -> dict[str, Any]:
    """A paragraph, a table or a figure of a chapter. A figure keeps the units that its axes name."""
    if "text" in item:
        return item | {"text": text_in_feet(item["text"])}
    if "rows" not in item:
        return item
    found = [_IN_HEADING.search(heading) for heading in item["headings"]]
    headings = [
        heading[: match.start()] + _FIELD[match[0]][0] + heading[match.end() :]
        if match
        else text_in_feet(heading)
        for heading, match in zip(item["headings"], found, strict=True)
    ]

    def cell(column: int, value: object) -> object:
        if match := found[column] if column < len(found) else None:
            return _scaled(str(value), _FIELD[match[0]][1])
        return text_in_feet(value) if column and isinstance(value, str) else value

    return item | {
        "headings": headings,
        "rows": [[cell(*each) for each in enumerate(r)] for r in item["rows"]],
    }


def _scaled(text: str, factor: float) -> str:
    """Each number times the factor, about as precise as it was."""

    def scaled(match: re.Match[str]) -> str:
        decimals, value = len(match[0].partition(".")[2]), float(match[0].replace(",", "")) * factor
        decimals = 0 if factor > 100 else decimals + (factor < 1 and value < 100)
        return f"{value:{',' if value >= 1e5 else ''}.{decimals}f}"

    return re.sub(_NUMBER, scaled, text)
