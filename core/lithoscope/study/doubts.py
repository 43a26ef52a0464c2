"""A study's warnings as a reader wants them: the gravest first, and one for all the wells that share it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count

from lithoscope.data.cautions import Caution, Gravity

_SUBJECT = re.compile(r"\b([Ww]ell|Horizon) '(.+?)'(?=[ :,.]|$)|^([^\s'][^:]*?\.[A-Za-z]\w{1,4})(?=: | has )")
_NUMBER = re.compile(r"(?<![\w.,-])[+-]?\d+(?:,\d{3})*(?:\.\d+)?(?![\w-])")
_INSTRUCTION = re.compile(
    r"(?:^|[.?] |[:,] (?:so |or )?)(?:to [\w ]+, )?(?:add|check|consider|correct|distrust|do not|doubt|expect|extend"
    r"|give|look|match|multiply|prefer|revise|scale|set|state|take|trust|try) ",
    re.IGNORECASE,
)
_NAME = "\0"


@dataclass(frozen=True)
class Doubt:
    """One or more like warnings. Numbers that differ among them are given as a range."""

    text: str
    advice: str
    gravity: Gravity
    warnings: tuple[str, ...]


def says_what_to_do(text: str) -> bool:
    return bool(_INSTRUCTION.search(text))


def as_study_keys(text: str) -> str:
    """A reader's warning names the options of ``lithoscope info``. This says what they are in a study file."""
    keys = [f"{word}s" for word in dict.fromkeys(re.findall(r"--(curve|unit|column) ", text))]
    return (
        f"In a study file, give that under {listed(keys)} for the input."
        if keys and "study" not in text
        else ""
    )


def ranked(warnings: Iterable[str]) -> list[Doubt]:
    alike: dict[tuple[str, str], list[tuple[str, Caution]]] = {}
    for warning in warnings:
        caution = warning if isinstance(warning, Caution) else Caution(warning)
        if found := _SUBJECT.search(caution):
            name = found[2] or found[3]
            key = _NUMBER.sub("", _without(name, caution)), caution.advice
        else:
            name, key = "", (caution, caution.advice)
        alike.setdefault(key, []).append((name, caution))
    doubts = [
        Doubt(
            _merged(group), advice, max(each.gravity for _, each in group), tuple(each for _, each in group)
        )
        for (_, advice), group in alike.items()
    ]
    return sorted(doubts, key=lambda doubt: -doubt.gravity)


def listed(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def _without(name: str, text: str) -> str:
    """The text with a mark in the place of a file's name, or of a quoted one."""
    return text.replace(name, _NAME) if text.startswith(name) else text.replace(f"'{name}'", f"'{_NAME}'")


def _merged(group: Sequence[tuple[str, Caution]]) -> str:
    names = list(dict.fromkeys(name for name, _ in group))
    if len(names) == 1:
        return " ".join(text for _, text in group)
    texts = [_without(name, text) for name, text in group]
    numbers, place = list(zip(*map(_NUMBER.findall, texts), strict=False)), count()

    def span(_: re.Match[str]) -> str:
        values = sorted(set(numbers[next(place)]), key=lambda number: float(number.replace(",", "")))
        return (" to " if values[0][0] in "+-" else "–").join(dict.fromkeys([values[0], values[-1]]))

    def subjects(found: re.Match[str]) -> str:
        each = "each" if found.start() else "Each"
        return (
            f"{each} of the {found[1].lower()}s {listed(names)}" if found[1] else f"{each} of {listed(names)}"
        )

    text = re.sub(rf"([Ww]ell|Horizon) '{_NAME}'|^{_NAME}", subjects, _NUMBER.sub(span, texts[0]), count=1)
    return text.replace(_NAME, "…")
