"""Writes the lengths, areas, volumes and velocities of a report's page in field units."""

import re
from collections.abc import Mapping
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


def three_cases(volume: Mapping[str, float], factor: float) -> list[str]:
    """P90, P50 and P10 times a factor, to three figures of the last."""
    decimals = max(0, 2 - int(f"{volume['p10'] * factor:.2e}".partition("e")[2]))
    return [f"{volume[case] * factor:.{min(decimals, 4)}f}" for case in ("p90", "p50", "p10")]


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
    columns = [_relabelled(heading) for heading in item["headings"]]
    rows = []
    for row in item["rows"]:
        # The unit may also stand in the row's own label, as in "Velocity, m/s".
        label, factor = _relabelled(row[0]) if row and isinstance(row[0], str) else ("", None)
        cells = []
        for number, value in enumerate(row):
            if scale := (columns[number][1] if number < len(columns) else None) or (number and factor):
                value = _scaled(str(value), scale)
            elif isinstance(value, str):
                value = text_in_feet(value) if number else label if factor else value
            cells.append(value)
        rows.append(cells)
    return item | {"headings": [text_in_feet(heading) for heading, _ in columns], "rows": rows}


def _relabelled(heading: str) -> tuple[str, float | None]:
    """A heading with its unit replaced, and the factor for the numbers under it."""
    if not (match := _IN_HEADING.search(heading)):
        return heading, None
    name, factor = _FIELD[match[0]]
    return heading[: match.start()] + name + heading[match.end() :], factor


def _scaled(text: str, factor: float) -> str:
    """Each number times the factor, about as precise as it was."""

    def scaled(match: re.Match[str]) -> str:
        decimals, value = len(match[0].partition(".")[2]), float(match[0].replace(",", "")) * factor
        decimals = 0 if factor > 100 else decimals + (factor < 1 and value < 100)
        return f"{value:{',' if value >= 1e5 else ''}.{decimals}f}"

    return re.sub(_NUMBER, scaled, text)
