"""A study's report, as JSON and as one self-contained page."""

import base64
import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from importlib import resources
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from lithoscope import __version__
from lithoscope.data.cautions import Caution, Gravity
from lithoscope.formats.destination import Destination
from lithoscope.study import front_page
from lithoscope.study.doubts import Doubt, as_study_keys, ranked, says_what_to_do
from lithoscope.study.report_units import item_in_feet, text_in_feet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_PLOTTED = 8
"""So many wells are drawn in a report. All are in its tables."""
_MOST_IN_DOUBT = 3


@dataclass
class Chapter:
    """A part of the page. All that is put in it is escaped, so it may hold users' names."""

    title: str
    rank: int
    items: list[dict[str, Any]] = field(default_factory=list)

    def text(self, paragraph: str) -> None:
        self.items.append({"text": paragraph})

    def table(self, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.items.append({"headings": list(headings), "rows": [list(row) for row in rows]})

    def figure(self, draw: Callable[[], "Figure"], caption: str) -> None:
        """A figure that is drawn only if the page is written."""
        self.items.append({"draw": draw, "caption": caption})


class Report:
    """``results`` go to the JSON by the key of their step. ``summary`` is the few sentences that head both."""

    def __init__(self) -> None:
        self.summary: list[str] = []
        self.warnings: list[str] = []
        self.results: dict[str, Any] = {}
        self._chapters: list[Chapter] = []
        self._front: dict[str, dict[str, Any]] = {}

    @classmethod
    def joined(cls, parts: Iterable["Report"]) -> "Report":
        """The report of a whole study, from those of its steps."""
        whole = cls()
        for part in parts:
            whole.summary += part.summary
            whole.warn(*part.warnings)
            whole.results |= part.results
            whole._chapters += part._chapters
            whole._front = part._front | whole._front
        return whole

    @property
    def figures(self) -> list[Callable[[], "Figure"]]:
        """What draws each figure of the page."""
        items = (*self._front.values(), *(item for chapter in self._chapters for item in chapter.items))
        return [item["draw"] for item in items if "draw" in item]

    def warn(self, *warnings: str, gravity: Gravity = Gravity.MODERATE, advice: str = "") -> None:
        """A ``Caution`` keeps its own gravity. ``advice`` goes to those that do not say what to do."""
        for text in (text for text in dict.fromkeys(warnings) if text not in self.warnings):
            own = text if isinstance(text, Caution) else Caution(text, gravity)
            general = as_study_keys(text) or ("" if says_what_to_do(text) else advice)
            self.warnings.append(Caution(text, own.gravity, own.advice or general))

    @property
    def doubts(self) -> list[Doubt]:
        return ranked(self.warnings)

    def front(self, place: Literal["map", "section"], draw: Callable[[], "Figure"], caption: str) -> None:
        """Offer a figure for the first page. The first that is offered for a place has it."""
        self._front.setdefault(place, {"draw": draw, "caption": caption})

    def chapter(self, title: str, rank: int) -> Chapter:
        """A new chapter. Chapters stand in order of ``rank``: results at 10, then the steps in their order."""
        self._chapters.append(Chapter(title, rank))
        return self._chapters[-1]

    def write(
        self,
        destination: Destination,
        title: str,
        settings: Mapping[str, Any],
        *,
        figures: bool,
        drawn: Callable[[Any], bytes] | None = None,
    ) -> dict[str, Any]:
        """Write ``report.json``, and with ``figures`` the page too. Gives the content of the first.

        ``drawn`` gives the PNG of each of the ``figures``, if they have been drawn already.
        """
        content = _plain(
            {
                "version": 1,
                "lithoscope": __version__,
                "title": title,
                "summary": self.summary,
                "warnings": self.warnings,
                "doubts": [
                    {"text": doubt.text, "advice": doubt.advice, "gravity": doubt.gravity.name.lower()}
                    for doubt in self.doubts
                ],
                **self.results,
                "settings": settings,
            }
        )
        if figures:
            destination.file("report.html").write_text(self._page(content, drawn), encoding="utf-8")
        destination.file("report.json").write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")
        return content

    def _page(self, content: Mapping[str, Any], drawn: Callable[[Any], bytes] | None) -> str:
        import jinja2

        from lithoscope.plots.style import png

        source = resources.files("lithoscope.study").joinpath("report.html.jinja").read_text(encoding="utf-8")
        page = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(source)
        chapters = sorted(self._chapters, key=lambda chapter: chapter.rank)
        answers, doubts = front_page.answers(content), content["doubts"]
        if content["settings"].get("report_units") == "feet":
            content = {**content, "summary": list(map(text_in_feet, content["summary"]))}
            answers = {question: text_in_feet(text) for question, text in answers.items()}
            doubts = [doubt | {"text": text_in_feet(doubt["text"])} for doubt in doubts]
            chapters = [replace(each, items=list(map(item_in_feet, each.items))) for each in chapters]
        return page.render(
            report=content,
            date=f"{date.today():%d %B %Y}".lstrip("0"),
            answers=answers,
            front=self._front,
            doubts=doubts,
            gravest=[doubt for doubt in doubts if doubt["gravity"] != "minor"][:_MOST_IN_DOUBT],
            inputs=front_page.inputs(content["settings"]),
            inputs_in_brief=front_page.inputs_in_brief(content["settings"]),
            chapters=chapters,
            worded=_worded,
            drawn=lambda draw: base64.b64encode(drawn(draw) if drawn else png(draw())).decode(),
            settings=json.dumps(content["settings"], indent=2, ensure_ascii=False),
        )


def _worded(rows: Sequence[Sequence[object]]) -> set[int]:
    """The columns that hold more words than numbers, and so stand to the left."""
    columns = ([str(cell) for cell in column if cell != ""] for column in zip_longest(*rows, fillvalue=""))
    return {
        k for k, cells in enumerate(columns) if 2 * sum(cell[:1].isalpha() for cell in cells) > len(cells)
    }


def _plain(value: Any) -> Any:
    """Strict JSON: lists for arrays, and null for NaN."""
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, str):
        return str.__str__(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
