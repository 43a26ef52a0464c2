"""What the text above a table states about it: units, datums, the well and its position."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from lithoscope.data import units
from lithoscope.data.units import Unit
from lithoscope.formats.quantities import meaning_of, unit_in, words_of

_VALUE = (
    r"(?<![\w.])([-+]?\d+(?:[.,]\d+)?)(?![\d.,]*[-/]\d)[\s,;(\[]*(m|met[a-z]+|ft|ftus|usft|feet)?(?![a-z\d])"
)
_BETWEEN = r"(?:\([^)]{0,60}\)|[^\d\n(]){0,45}?"
_FACTS = {
    "kb": r"\b(?:r?kb|ekb|kbe|dfe?|rte?|kelly bushing|rotary table|(?:drill|derrick) floor|well datum)\b",
    "seismic_datum": r"\b(?:srd|seismic (?:reference )?datum|(?:final|flat|processing) datum)\b",
    "x": r"\b(?:well ?head|surface|location)[ _]?(?:x|east(?:ing)?)\b|\b(?:x|easting)(?=(?:.coord\w*)?\s*[=:])",
    "y": r"\b(?:well ?head|surface|location)[ _]?(?:y|north(?:ing)?)\b|\b(?:y|northing)(?=(?:.coord\w*)?\s*[=:])",
    "datum": r"^\W*(?:reference )?datum\b",
    "null": r"\b(?:null|undefined|undef|missing|no.?data)\b",
}
_LINKS = {
    "of",
    "is",
    "at",
    "elevation",
    "elev",
    "height",
    "value",
    "coordinate",
    "coord",
    "above",
    "from",
    "kb",
}
_LINKS |= {"msl", "amsl", "asl", "sealevel", "mean", "datum", "srd", "m", "ft"}
_WELL = re.compile(
    r"""(?i)\W*(?:well(?:bore)?[ _]?(?:name)?\s*[:=][\s,;]*|wellname\s+|well(?: name)?[,;\t]+(?=[^,;\t]+[,;\t]*$))"""
    r"""['"]?(\w[^'",;\t]*?)['"]?(?:[,;\t].*|\s{2,}.*|\s*)"""
)
_MAP_WORDS = {"x", "y", "dx", "dy", "coordinate", "coordinates", "easting", "northing", "map", "horizontal"}
_MAP_WORDS |= {"offset", "offsets", "project", "projection", "crs", "east", "north"}
_DEPTH_WORDS = {"depth", "depths", "md", "tvd", "z", "vertical"}
_SIZES = tuple(unit for unit in units.LENGTH if unit.name in ("m", "ft"))


@dataclass(frozen=True)
class Statements:
    """Heights are in m above sea level, and ``x`` and ``y`` in the map's unit. Empty where nothing is stated.

    ``depth_units`` and ``map_units`` hold every unit that is named for them, so two are a contradiction.
    ``depth`` and ``time`` are the quantities that a column headed only Depth or Time holds.
    """

    well: str = ""
    x: float | None = None
    y: float | None = None
    kb: float | None = None
    seismic_datum: float | None = None
    null: float | None = None
    depth_units: tuple[Unit, ...] = ()
    map_units: tuple[Unit, ...] = ()
    depth: str = ""
    time: str = ""
    domain: str = ""
    """``time`` or ``depth``, where the text says which a column headed Z holds."""
    datum: float | None = None
    """The height of a datum that is not said to be the well's or the seismic's."""
    north: str = ""


def is_elevation(metres: float) -> bool:
    """Whether a rig or a datum could stand so high above sea level. Anything else is a null."""
    return bool(-500 < metres < 6000)


def well_named(line: str) -> str:
    """The name in a line such as ``# WELL NAME: A-1``."""
    match = _WELL.fullmatch(line.strip()[:200])
    return match[1].strip() if match else ""


def statements_in(lines: Iterable[str]) -> Statements:
    text = [line[:300] for line in lines][-300:]
    depth_units, map_units, loose = _units(text)
    facts = {key: _fact(text, pattern) for key, pattern in _FACTS.items()}
    beside_heights = [fact[1] for key in ("kb", "seismic_datum") if (fact := facts[key]) and fact[1]]
    # A height in feet is the only sign of them in many a file. One in metres says no more than silence does.
    stated = depth_units or loose or [unit for unit in beside_heights if unit.name == "ft"]
    map_units = map_units or [fact[1] for key in "xy" if (fact := facts[key]) and fact[1]]

    def height(key: str) -> float | None:
        if not (fact := facts[key]):
            return None
        metres = fact[0] * (fact[1] or next(iter(stated), _SIZES[0])).factor
        return metres if is_elevation(metres) and fact[0] > -999 else None

    x, y, null = (fact[0] if (fact := facts[key]) else None for key in ("x", "y", "null"))
    whole = " ".join(text).lower()
    one, two = (bool(re.search(way, whole)) for way in (r"owt|(one|\b1).?way", r"twt|(two|\b2).?way"))
    return Statements(
        next(filter(None, map(well_named, text)), ""),
        x,
        y,
        height("kb"),
        height("seismic_datum"),
        null,
        tuple(dict.fromkeys(stated)),
        tuple(dict.fromkeys(map_units)),
        _depth_kind(text),
        "" if one == two else "owt" if one else "twt",
        _domain(text),
        height("datum"),
        _north(whole),
    )


def _fact(text: list[str], subject: str) -> tuple[float, Unit | None] | None:
    """The first number that follows the subject, with its unit."""
    for line in map(str.lower, text):
        for match in re.finditer(f"(?:{subject})({_BETWEEN}){_VALUE}", line):
            if set(words_of(re.sub(r"\(.*\)", "", match[1]))) <= _LINKS:
                unit = units.recognise(match[3], _SIZES) if match[3] else unit_in(match[1], _SIZES)
                below = re.match(r"\W*(below|bsl|bmsl|tvdss)", line[match.end() :])
                return float(match[2].replace(",", ".")) * (-1 if below else 1), unit
    return None


def _clauses(text: list[str]) -> list[str]:
    return [part for line in text for part in re.split(r"[;,.]\s+(?=[^,;]*\b(?i:in|are|is)\b)|;", line)]


def _units(text: list[str]) -> tuple[list[Unit], list[Unit], list[Unit]]:
    """The units that are named for depths, for the map, and for nothing in particular."""
    depth, plan, loose = [], [], []
    for clause in _clauses(text):
        bare = re.sub(rf"(?i){_VALUE}|\w+/\w+", " ", clause)
        words = set(words_of(bare))
        if well_named(clause) or not (unit := unit_in(re.sub(r"(?i)\bf\b|/", "", bare), _SIZES)):
            continue
        if words & _DEPTH_WORDS:
            depth.append(unit)
        if words & _MAP_WORDS:
            plan.append(unit)
        if not words & (_DEPTH_WORDS | _MAP_WORDS) and re.search(
            r"(?i)unit|feet|met[er]{2}s|\bft\b|\(m\)", bare
        ):
            loose.append(unit)
    return depth, plan, loose


def _depth_kind(text: list[str]) -> str:
    """Which depth the text speaks of, if it speaks of one only."""
    kinds = set()
    for clause in _clauses(text):
        words = [w for w in words_of(clause) if w not in ("time", "times", "twt", "owt", "twoway", "oneway")]
        if not re.search(r"(?i)[:=]\s*[-+]?\d", clause):
            if words[:2] in (["depth", "measured"], ["depths", "measured"]) or "measured from" in " ".join(
                words
            ):
                words = [word for word in words if word != "measured"]
            kinds.add(meaning_of(" ".join(words)).quantity if set(words) & _DEPTH_WORDS else "")
    kinds &= {"md", "tvd", "tvdss", "tvdsd", "tvdgl"}
    return kinds.pop() if len(kinds) == 1 else ""


def _north(text: str) -> str:
    """Which north the azimuths count from, if the text names one only."""
    named = re.findall(r"(grid|true|magnetic) north|(?:north|azimuth) ref\w*\W+(grid|true|magnetic)", text)
    kinds = {"".join(each) for each in named}
    return kinds.pop() if len(kinds) == 1 else ""


def _domain(text: list[str]) -> str:
    whole = "\n".join(text).lower()
    subject = r"(?:unit in depth|domain|\bz.units?|vertical.units?|horizon_type_is)[\W_]*(?:is\W+)?"
    if re.search(
        rf"{subject}(?:ms|s|msec|milli\w+|seconds?|time|twt)(?![a-z])|time.domain|twt|two.?way", whole
    ):
        return "time"
    said = rf"{subject}(?:m|ft|met[er]{{2}}s?|feet|depth|tvd\w*)(?![a-z])|tvd|depth.(?:domain|map|surface|struct|grid)"
    return "depth" if re.search(rf"{said}|\bin depth\b(?!:)|\bdepths? (?:are |is )?in\b", whole) else ""
