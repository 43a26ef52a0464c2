"""A reader's question about a file, and the user's answer as the study file holds it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from lithoscope.errors import InputError
from lithoscope.formats.containers import open_tables, split_name
from lithoscope.formats.text import read_lines
from lithoscope_ui.model.document import Changes, Document, Place

_HOW_TO_ANSWER = re.compile(
    r'(?:State it with --\S+ \S+ .+?, or in a study by giving the file as|Give it as) \{ path = "(.+?)", '
    r'(columns|units|datums) = \{ (\w+) = "?(.*?)"? \} \}(?:, or with "m")?\.'
)
_UNITS = {"angle": ("deg", "rad", "gon"), "time": ("ms", "s"), "velocity": ("m/s", "ft/s", "km/s")}
_SHOWN_LINES = 40


@dataclass(frozen=True)
class Question:
    """Its answer is the ``key`` in one ``table`` of a file's answers. ``example`` is the reader's own."""

    words: str
    file: str
    table: str
    key: str
    example: str


def question_in(message: str) -> Question | None:
    found = _HOW_TO_ANSWER.search(message)
    return Question(message.replace(found[0], "").strip(), *found.groups()) if found else None


def places_of(document: Document, file: str) -> list[Place]:
    """Wherever the study names a file."""

    def search(value: Any, place: Place) -> Iterator[Place]:
        source = (
            value.get("path")
            if isinstance(value, Mapping) and len(place) > 1 and place[0] != "stacks"
            else value
        )
        if (
            isinstance(source, str)
            and PurePosixPath(source.replace("\\", "/").partition("#")[0]).name == file
        ):
            yield place
        elif isinstance(value, Mapping | list):
            for key, inner in value.items() if isinstance(value, Mapping) else enumerate(value):
                yield from search(inner, (*place, key)) if key not in ("name", "guessed") else ()

    return list(search(document.content, ()))


def answer_changes(document: Document, question: Question, answer: Any) -> Changes:
    changes = {}
    for place in places_of(document, question.file):
        given = document.get(place)
        source = dict(given) if isinstance(given, Mapping) else {"path": given}
        changes[place] = source | {question.table: {**source.get(question.table, {}), question.key: answer}}
    return changes


def offered(document: Document, question: Question) -> tuple[dict[Any, str], str]:
    """The answers to choose from, if they can be listed, and the start of the file."""
    given = document.get(places_of(document, question.file)[0])
    source = document.location.parent / (given["path"] if isinstance(given, Mapping) else given)
    file = Path(split_name(source)[0])
    options: dict[Any, str] = {}
    if question.table == "units":
        usual = next((units for units in _UNITS.values() if question.example in units), ("m", "ft"))
        options = {unit: unit for unit in dict.fromkeys([*usual, question.example])}
    try:
        if question.table == "columns":
            options = {
                h.place: f"{h.place}: {h}" if h.name else f"Column {h.place}"
                for h in open_tables(file)[0].headings
            }
        return options, "\n".join(line[:200] for line in read_lines(file)[:_SHOWN_LINES])
    except InputError:
        return options, ""
