"""What the words of a heading, a description or a comment say that a column holds."""

import re
from dataclasses import dataclass
from functools import cache

from lithoscope.data import units


def _tags(**meanings: str) -> dict[str, str]:
    return {word: tag for tag, words in meanings.items() for word in words.split()}


_TAGS = _tags(
    depth="depth depths dept dep dpth tdep",
    md="md mdepth ahd measured alonghole",
    tvd="tvd",
    vertical="vertical vert",
    z="z",
    elevation="elevation elev altitude height",
    sea="ss subsea msl amsl bmsl asl bsl sl sealevel",
    rig="kb rkb bkb rt brt df bdf rf kelly rotarytable drillfloor rigfloor ekb edf kbe dfe rte",
    seismic="srd sd btdd seismic",
    ground="gl bgl ground ml bml mudline seabed seafloor sf",
    datum="datum",
    time="time times t t0 tt traveltime",
    twt="twt twtt twoway",
    owt="owt owtt oneway",
    inclination="inc incl inclin inclination dev devi deviation drift angle",
    azimuth="az azi azm azim azimuth aziuth hazi bearing direction",
    grid="grid gn",
    true="true tn",
    magnetic="mag magnetic mn",
    x="x east easting eastings e",
    y="y north northing northings n",
    dx="dx ew eastwest",
    dy="dy ns northsouth",
    offset="offset offsets displacement local relative departure",
    inline="inline inlines iline il inl",
    line="line",
    crossline="crossline crosslines xline xl crl",
    trace="trace cdp cmp",
    shotpoint="sp shotpoint",
    velocity="v vel velocity velocities vrms vint vnmo vstk vstack vavg",
    well="well wells wellname wellbore borehole uwi",
    name="name names id identifier label",
    surface="surface horizon marker markers formation fm top tops pick event zone",
    raw="raw observed obs uncorrected slant original orig old firstbreak",
    final="corrected corr final edited edit calibrated",
    other="interval int delta dt transit correction shift error residual static thickness isochron isopach date "
    "water source gun total td section rate dls dogleg difference diff uncertainty convergence declination "
    "toolface lat latitude lon long longitude symbol type",
    attribute="amplitude amp intercept gradient porosity impedance probability chance correlation attribute "
    "confidence quality weight coherence",
    filler="the of from below above in is are at to by and mean reference ref no nr num number coord coords "
    "coordinate coordinates utm map value values picked hole head loc location pos",
)
_PHRASES = {
    r"\b(?:two|2) ?(?:way|wt)\b": "twoway",
    r"\b(?:one|1|single) ?(?:way|wt)\b": "oneway",
    r"\b(?:sea|se) level\b|\bsub sea\b": "sealevel",
    r"\bsea (?:bed|floor)\b|\bmud line\b": "seabed",
    r"\bkelly bushing\b|\brotary table\b|\b(?:drill|derrick|rig) floor\b": "kb",
    r"\balong hole\b": "md",
    r"\bfirst break\b": "raw",
    r"\b(?:cross|x) line\b": "xline",
    r"\bin line\b": "inline",
    r"\bshot point\b": "sp",
    r"\be w\b|\beast west\b": "ew",
    r"\bn s\b|\bnorth south\b": "ns",
    r"\bt 0\b": "t0",
}
_UNIT_WORDS = {
    word: unit for unit in (*units.LENGTH, *units.TIME, *units.ANGLE) for word in unit.spellings.split()
}
_PARTS = sorted((w for w in (*_TAGS, *_UNIT_WORDS) if len(w) > 1 or w in "mxyz"), key=len, reverse=True)
_DATUMS = {"seismic": "tvdsd", "sea": "tvdss", "ground": "tvdgl", "rig": "tvd"}


@dataclass(frozen=True)
class Meaning:
    """A ``quantity``, or ``""`` if it is none that a reader asks for, and the ``tags`` of the words that say so.

    The depths are ``md``; ``tvd``, ``tvdss``, ``tvdsd`` and ``tvdgl``, below the rig, the sea, the seismic datum
    and the ground; and ``depth`` and ``z``, which do not say. ``plain`` is whether every word was known.
    """

    quantity: str
    tags: frozenset[str]
    plain: bool


def words_of(text: str) -> list[str]:
    """The words in lower case. One that is made wholly of known words, as TVDSS and mKB are, comes apart."""
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", text[:300]).lower()
    spaced = " ".join(re.findall(r"[^\W\d_]+|\d+|°", spaced))
    for phrase, word in _PHRASES.items():
        spaced = re.sub(phrase, word, spaced)
    return [part for word in spaced.split() for part in _parts(word[:24]) or (word,)]


@cache
def _parts(word: str) -> tuple[str, ...] | None:
    if word in _TAGS or word in _UNIT_WORDS:
        return (word,)
    for known in _PARTS:
        if word.startswith(known) and (rest := _parts(word[len(known) :])) and rest[0] in _PARTS:
            return (known, *rest)
    return None


def unit_in(text: str, family: tuple[units.Unit, ...]) -> units.Unit | None:
    """The unit that a label names, alone or among words such as a datum's: ``ftKB``, ``m below MSL``."""
    if whole := units.recognise(text, family):
        return whole
    if "/" in text:
        return None
    found = {_UNIT_WORDS[word] for word in words_of(text) if _UNIT_WORDS.get(word) in family}
    return found.pop() if len(found) == 1 else None


def is_remark(label: str) -> bool:
    """Whether what stands in place of a unit is only a remark, as in ``Azimuth (grid)``."""
    return all(word in _TAGS for word in words_of(label))


def meaning_of(name: str, label: str = "", description: str = "") -> Meaning:
    """The name and its label decide. The description settles what they leave open."""
    words = words_of(f"{name} {'' if '/' in label else label}")
    tags = frozenset(_TAGS[word] for word in words if word in _TAGS)
    plain = all(word in _TAGS or word in _UNIT_WORDS for word in words)
    quantity = _quantity(tags, plain)
    if units.recognise(label, units.VELOCITY) or (units.recognise(label, units.SLOWNESS) and "/" in label):
        quantity = "velocity" if units.recognise(label, units.VELOCITY) else ""
    told = frozenset(_TAGS[word] for word in words_of(description) if word in _TAGS)
    refinable = {
        "depth": ("md", *_DATUMS.values()),
        "z": (*_DATUMS.values(), "twt", "owt"),
        "tvd": () if "rig" in tags else _DATUMS.values(),
        "time": ("twt", "owt"),
        "": ("md", *_DATUMS.values(), "twt", "owt", "inclination", "azimuth") if "/" not in label else (),
    }
    if (finer := _quantity(told, False)) in refinable.get(quantity, ()):
        return Meaning(finer, tags | told, plain)
    return Meaning(quantity, tags | (told if quantity == "azimuth" else frozenset()), plain)


def _quantity(tags: frozenset[str], plain: bool) -> str:
    depth, time = tags & {"depth", "md", "tvd", "z"}, tags & {"time", "twt", "owt"}
    if "attribute" in tags or ("velocity" in tags and not time):
        return "attribute" if "attribute" in tags else "velocity"
    if "other" in tags or "velocity" in tags:
        return ""
    if time and (not depth or depth == {"z"} or (depth == {"md"} and tags & {"twt", "owt", "raw"})):
        ways = time - {"time"}
        return "time" if not ways else min(ways) if len(ways) == 1 else ""
    if time:
        return ""
    if depth:
        return _depth(tags)
    if "azimuth" in tags or "inclination" in tags:
        return "azimuth" if "azimuth" in tags else "inclination"
    if tags & {"elevation", "datum"} or (plain and "rig" in tags):
        if "name" in tags or tags & {"ground", "seismic"}:
            return ""
        return "kb" if tags & {"rig", "datum"} else "tvdss"
    for key in ("dx", "dy", "x", "y"):
        if key in tags and not {"x", "y"} <= tags:
            return f"d{key}" if "offset" in tags and len(key) == 1 else key
    if "name" in tags and "line" in tags:
        return "line"
    named = ("inline", "crossline", "trace", "shotpoint", "line", "well", "surface", "name")
    return next((key for key in named if key in tags), "tvdss" if plain and "sea" in tags else "")


def _depth(tags: frozenset[str]) -> str:
    if "md" in tags and not tags & {"tvd", "vertical"}:
        return "md"
    datum = next((quantity for tag, quantity in _DATUMS.items() if tag in tags), None)
    if {"seismic", "sea"} <= tags:  # As in "SRD (MSL)".
        datum = "tvdss"
    if datum is None and "datum" in tags and "well" not in tags:
        datum = "tvdsd"
    if tags & {"tvd", "vertical"}:
        return datum or "tvd"
    if "elevation" in tags or datum not in (None, "tvd"):
        return datum or "tvdss"
    return "depth" if "depth" in tags else "z"
