"""The one way in which a reader finds its columns and their units.

A reader declares each ``Column`` that it can use. What the user states comes first, then the column's heading,
then the text above the table, then the values. Each decision is kept in words, and where two readings are
plausible the user is asked.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units
from lithoscope.data.units import Unit
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.choices import Choices
from lithoscope.formats.headings import Heading, heading_of
from lithoscope.formats.nulls import without_stated_nulls
from lithoscope.formats.quantities import is_remark, unit_in
from lithoscope.formats.tables import Table

_FEWEST_IN_A_RUN = 3


@dataclass(frozen=True)
class Column:
    """What a reader can use. ``role`` is its name in the options, and ``title`` in messages.

    ``quantities`` are the meanings that a heading may have, and ``prefer`` the tags that break a tie, each best
    first; ``""`` stands for none of those tags. ``group`` is a second name under which its unit may be stated.
    """

    role: str
    title: str
    quantities: tuple[str, ...]
    units: tuple[Unit, ...] = ()
    group: str = ""
    prefer: tuple[str, ...] = ("final", "")
    fits: Callable[[Array], bool] | None = None


LINES = Column("inline", "inline", ("inline",)), Column("crossline", "crossline", ("crossline", "trace"))
COORDINATES = Column("x", "easting", ("x",), group="map"), Column("y", "northing", ("y",), group="map")


@dataclass(frozen=True, eq=False)
class Found:
    """A column of the table in a role. Its values have no nulls, and are in the file's own unit."""

    column: Column
    heading: Heading
    values: Array
    why: str

    @property
    def quantity(self) -> str:
        return self.heading.meaning.quantity


def holds(table: Table, *columns: Column) -> bool:
    """Whether a heading suits each of the columns."""
    quantities = {heading.meaning.quantity for heading in table.headings}
    return all(quantities & set(column.quantities) for column in columns)


class Resolver:
    """Matches a table to a reader's columns.

    ``reading`` says how each was found. ``notes`` are the part of it that rests on an assumption, and all that
    was left out.
    """

    def __init__(
        self, table: Table, choices: Choices, columns: Iterable[Column], *, strict: bool = True
    ) -> None:
        self.table, self.choices = table, choices
        self.name = Path(table.source).name
        self.notes = list(table.notes)
        self._found: dict[str, Found] = {}
        self._units: dict[str, tuple[Unit, str]] = {}
        self._remarks: list[str] = []
        self.depth_unit = units.LENGTH[0]
        known = list(columns)
        roles = [column.role for column in known]
        groups = [*roles, *dict.fromkeys(column.group for column in known if column.group)]
        for given, names in ((choices.columns, roles), (choices.units, groups)) if strict else ():
            for key in given.keys() - set(names):
                raise InputError(
                    f"{table.source}: '{key}' is not a role of a column here. {suggestion(key, names)}"
                )
        self._reserved = {self._named(choices.columns[role]) for role in roles if role in choices.columns}

    def find(self, column: Column) -> Found | None:
        """The column in a role, if the user names it or a heading suits it."""
        if column.role in self.choices.columns:
            place = self._named(self.choices.columns[column.role])
            return None if place is None else self.take(column, place, "as stated")
        ranked = sorted((rank, k) for k in self.unused() if (rank := self._rank(column, k)) is not None)
        if not ranked:
            return None
        (rank, best), headings = ranked[0], self.table.headings
        rivals = [(other, k) for other, k in ranked[1:] if not self._same(best, k)]
        if tied := [k for other, k in rivals if other == rank]:
            raise self.which(column, [best, *tied])
        if rivals and column.prefer == ("final", ""):
            related = [
                k for _, k in rivals if headings[k].meaning.quantity == headings[best].meaning.quantity
            ]
            for k in (related or [k for _, k in rivals if "raw" in headings[k].meaning.tags])[:1]:
                self.note(
                    f"{headings[best]} was taken as the {column.title}, and not {headings[k]}. "
                    f"{self.answer('column', column.role, 'NAME')}"
                )
        told = "description" if headings[best].description and not headings[best].meaning.plain else "heading"
        return self.take(column, best, f"by its {told}")

    def take(self, column: Column, place: int, why: str) -> Found:
        """Give a role to the column at a place, which counts the columns of numbers from 0."""
        self._found[column.role] = found = Found(column, self.table.headings[place], self.values(place), why)
        return found

    def values(self, place: int) -> Array:
        return without_stated_nulls(self.table.values[:, place], self.table.stated.null)

    def unused(self) -> list[int]:
        """The places of the columns that hold values and have no role yet."""
        used = [found.heading for found in self._found.values()]
        return [
            k
            for k, heading in enumerate(self.table.headings)
            if k not in self._reserved and not any(heading is each for each in used)
            if np.isfinite(self.values(k)).any()
        ]

    def unit(self, found: Found) -> Unit | None:
        """The unit that the user, the heading or the text above the table states. An unknown label is refused."""
        column, heading = found.column, found.heading
        if given := self.choices.units.get(column.role) or self.choices.units.get(column.group):
            if not (unit := units.recognise(given, column.units)):
                names = (unit.name for unit in column.units)
                raise InputError(f"'{given}' is not a unit of {column.title}. {suggestion(given, names)}")
            return self.settle(found, unit, "as stated")
        if unit := unit_in(heading.unit, column.units) or unit_in(f"_ {heading.name}", column.units):
            return self.settle(found, unit, "by its label")
        fix = self.answer("unit", column.group or column.role, column.units[0].name)
        if not is_remark(heading.unit):
            raise InputError(
                f"{self.table.source}: the {column.title} unit '{heading.unit}' is unknown. {fix}"
            )
        stated = {"depth": self.table.stated.depth_units, "map": self.table.stated.map_units}.get(
            column.group, ()
        )
        if len(stated) > 1:
            raise InputError(
                f"{self.table.source} mentions both metres and feet. Which is {heading} in? {fix}"
            )
        if unit := unit_in(heading.description, column.units) if not stated else None:
            return self.settle(found, unit, "by its description")
        return self.settle(found, stated[0], "by the text above the table") if stated else None

    def settle(self, found: Found, unit: Unit, why: str) -> Unit:
        self._units[found.column.role] = unit, why
        return unit

    def metres(self, *depths: Found | None) -> list[Array | None]:
        """Depths in m. One with no unit takes that of the others, and with none at all they are metres."""
        stated = {found: self.unit(found) for found in depths if found}
        known = set(filter(None, stated.values()))
        missing = [found for found, unit in stated.items() if unit is None]
        if missing and len(known) > 1:
            raise InputError(
                f"{self.table.source}: which unit is {missing[0].heading} in? "
                f"{self.answer('unit', missing[0].column.role, 'm')}"
            )
        if missing and not known and self.table.named:
            self.note(
                f"depth has no unit, and was taken to be in metres. {self.answer('unit', 'depth', 'ft')}"
            )
        for found in missing:
            why = "like the other depths" if known else "by assumption"
            stated[found] = self.settle(found, next(iter(known), units.LENGTH[0]), why)
        self.depth_unit = next(iter(stated.values()), None) or self.depth_unit
        return [unit.to_si(each.values) if each and (unit := stated[each]) else None for each in depths]

    def assumed(self, role: str) -> bool:
        return role in self._units and self._units[role][1] == "by assumption"

    def unit_of(self, role: str) -> Unit | None:
        """The unit of a role, if the user, the file or its values show it."""
        shown = role in self._units and self._units[role][1] not in ("by assumption", "like the depths")
        return self._units[role][0] if shown else None

    def datum(self, key: str) -> float | None:
        """The height above sea level of ``kb`` or of the ``seismic`` datum, if the user or the file states it."""
        stated = self.table.stated.kb if key == "kb" else self.table.stated.seismic_datum
        height = self.choices.datums.get(key, stated)
        if height is not None:
            what = "The depth reference" if key == "kb" else "The seismic datum"
            why = "as stated" if key in self.choices.datums else "by the file's header"
            self.remark(f"{what} is {height:g} m above sea level, {why}.")
        return height

    def require_one_run(self, depth: Array) -> None:
        """Refuse depths that go down the same interval several times, as those of several wells do."""
        steps = np.diff(depth)
        if not len(steps) or not np.ptp(depth):
            return
        back = np.flatnonzero(
            steps * (1 if (steps > 0).sum() >= (steps < 0).sum() else -1) < -0.4 * np.ptp(depth)
        )
        runs = np.split(depth, back + 1)
        ordered = abs(np.sign(np.delete(steps, back)).mean()) > 0.8 if len(back) < len(steps) else False
        if len(back) and ordered and min(map(len, runs)) >= _FEWEST_IN_A_RUN:
            spans = np.array([(run.min(), run.max()) for run in runs])
            if np.ptp(spans, axis=1).sum() > 1.3 * np.ptp(depth):
                raise InputError(
                    f"{self.table.source}: its depths start again at row {back[0] + 2} of the data. Does it hold "
                    "several wells or surveys? Add a column headed Well, or give each a file of its own."
                )

    def which(self, column: Column, places: Sequence[int]) -> InputError:
        """The question of which of several columns is meant."""
        names = " or ".join(str(self.table.headings[k]) for k in places[:8])
        return InputError(
            f"{self.table.source}: which column is the {column.title}, {names}? "
            f"{self.answer('column', column.role, 'NAME')}"
        )

    def missing(self, what: str, example: str, role: str) -> InputError:
        """The question of where the columns are, if nothing says."""
        names = ", ".join(map(str, self.table.headings[:12])) if self.table.named else ""
        return InputError(
            f"{self.table.source}: cannot tell which columns hold {what}{names and f', among {names}'}. "
            f"Add headings such as '{example}', or identify each column by its name or its number. "
            f"{self.answer('column', role, '1')}"
        )

    def answer(self, option: str, key: str, value: str) -> str:
        """How to answer a question, on the command line and in a study."""
        written = value if value[0].isdigit() else f'"{value}"'
        table = f'{{ path = "{self.name}", {option}s = {{ {key} = {written} }} }}'
        return f"State it with --{option} {key} {value}, or in a study by giving the file as {table}."

    def note(self, text: str) -> None:
        self.notes.append(f"{self.name}: {text}")

    def remark(self, text: str) -> None:
        self._remarks.append(text)

    def reading(self, *, unused: bool = True) -> tuple[str, ...]:
        told = {role: f", in {unit.name} {why}" for role, (unit, why) in self._units.items()}
        lines = [
            f"The {found.column.title} is {found.heading} {found.why}{told.get(role, '')}."
            for role, found in self._found.items()
        ]
        rest = [str(self.table.headings[k]) for k in self.unused()] if unused else []
        well = [f"The well is '{self.table.stated.well}'."] if self.table.stated.well else []
        return (
            *well,
            *lines,
            *dict.fromkeys(self._remarks),
            *([f"Not used: {', '.join(rest[:40])}."] if rest else []),
        )

    def _named(self, name: str | int) -> int | None:
        """The place of the column that a user names or counts. "none" names no column."""
        text, headings = str(name).strip(), self.table.headings
        wanted = heading_of(text)
        for fits in (
            lambda h: (h.key, h.unit.lower()) == (wanted.key, wanted.unit.lower()) and bool(h.key),
            lambda h: h.key == Heading(text).key and bool(h.key),
            lambda h: str(h.place) == text,
        ):
            if len(places := [k for k, heading in enumerate(headings) if fits(heading)]) == 1:
                return places[0]
            if places:
                counts = " and ".join(str(headings[k].place) for k in places)
                raise InputError(
                    f"{self.table.source}: columns {counts} are each '{text}'. Give the number of one."
                )
        if text.lower() == "none":
            return None
        raise InputError(
            f"{self.table.source} has no column of numbers '{text}'. It has {', '.join(map(str, headings[:20]))}."
        )

    def _rank(self, column: Column, place: int) -> tuple[int, ...] | None:
        meaning = self.table.headings[place].meaning
        if meaning.quantity not in column.quantities or (column.fits and not column.fits(self.values(place))):
            return None
        tag = next((tag for tag in column.prefer if tag in meaning.tags), "")
        order = column.quantities.index(meaning.quantity)
        return "raw" in meaning.tags, order, column.prefer.index(tag), not meaning.plain

    def _same(self, first: int, second: int) -> bool:
        """Whether two columns hold the same, whatever their signs and units."""
        a, b = np.abs(self.values(first)), np.abs(self.values(second))
        both = np.isfinite(a + b)
        factors = (1, 1e3, 1e-3, units.FOOT, 1 / units.FOOT)
        with np.errstate(all="ignore"):
            return both.any() and any(
                np.allclose(a[both], f * b[both], rtol=2e-5, atol=0.06 * f) for f in factors
            )
