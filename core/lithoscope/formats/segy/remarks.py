"""What the text header of a SEG-Y file says of its vertical axis, its map unit and its datum."""

import re
from dataclasses import dataclass

from lithoscope.formats.statements import statements_in

_LENGTH = r"(?:m|met[er]{2}s?|ft|feet)\b(?!/)"
_IN_DEPTH = (
    r"depth min\s*:|depth[ -]domain\b(?! *(?:velocit|model|migrat|imag|process))|domain\W+depth|"
    rf"sampl\w+ (?:interval|rate|int)\W+(?:\d+\.?\d*\s*)?{_LENGTH}|"
    rf"(?:z|vertical).(?:units?|axis)\W+(?:depth|{_LENGTH})|"
    r"(?:stack|data|volume|cube|section|converted|stretched|scaled) (?:in|to) depth"
)
_IN_TIME = (
    r"time min\s*:|time[ -]domain|domain\W+time|\btwt\b|two.way|(?:in|to) time|"
    r"sampl\w+ (?:interval|rate|int)\W+(?:\d+\.?\d*\s*)?(?:ms|us|micro|milli)"
)
_DECISIVE = r"(depth|time) min\s*:|(?:domain|(?:z|vertical).axis)\W+(depth|time)"
_DEPTH_MIGRATED = r"psdm|\bprsdm|\brtm\b|depth migrat"
_MAP = r"coord|\bx\W{0,3}y\b|projection|\bcrs\b|horizontal unit|map unit|state plane|\butm\b|\bnad ?(27|83)"


@dataclass(frozen=True)
class Remarks:
    """``depth`` and ``doubt`` quote the words that show the axis to be in depth, or that hint at it.

    ``whole`` is what a probability of one is stored as, in a file of our own that holds whole numbers.
    """

    depth: str = ""
    doubt: str = ""
    map_unit: str | None = None
    datum: float | None = None
    whole: int | None = None


def remarks_in(text_header: bytes) -> Remarks:
    texts = (text_header.decode(code, errors="replace") for code in ("ascii", "cp500"))
    text = max(texts, key=lambda text: len(re.findall(r"[A-Za-z0-9 ]", text))).replace("\0", " ")
    cards = [re.sub(r"^C ?\d*", "", text[k : k + 80]).strip().lower() for k in range(0, len(text), 80)]
    own = cards[0].startswith("lithoscope")  # The rest of our own header holds the user's names.
    # A word ends each card, so that no phrase runs on to the next.
    whole = " eol\n".join(card for card in cards if not own or re.match(r"domain:|seismic datum:", card))
    depth, time = re.search(_IN_DEPTH, whole), re.search(_IN_TIME, whole)
    if decisive := re.search(_DECISIVE, whole):
        depth, time = (decisive, None) if "depth" in decisive.groups() else (None, decisive)
    hint = (depth if time else None) or (None if time else re.search(_DEPTH_MIGRATED, whole))
    lines = [
        re.sub(r"\d+\.?\d*\s*(ft|feet|m)\b", "", line) for line in whole.split("\n") if re.search(_MAP, line)
    ]
    feet, metres = (
        any(re.search(unit, line) for line in lines)
        for unit in (r"\b(feet|foot|ft|ftus|usft)\b", r"\bmet[er]{2}s?\b")
    )
    plain = re.sub(
        r"(?m)^datum(?= (elev|height))|(?<!geodetic )(?<!horizontal )\bdatum(?= elev)", "srd", whole
    )
    stored = re.match(
        r"stored value of a probability of one: (10+)$", cards[1 + cards[1].startswith("seismic datum:")]
    )
    return Remarks(
        depth[0] if depth and not time else "",
        hint[0] if hint else "",
        None if feet == metres else "ft" if feet else "m",
        statements_in(plain.split(" eol\n")).seismic_datum,
        int(stored[1]) if own and stored else None,
    )
