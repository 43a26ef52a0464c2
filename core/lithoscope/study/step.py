"""How a step of a study is declared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lithoscope.study.context import Study
from lithoscope.study.settings import Section


@dataclass(frozen=True)
class StudyStep:
    """The work that the table ``[key]`` sets, and all else that it may read."""

    key: str
    settings: type[Section] | None
    run: Callable[[Study, Any], None]
    tables: Mapping[str, type[Section] | None] = field(default_factory=dict)
    reads: tuple[type, ...] = ()
    gives: tuple[type, ...] = ()
    optional: bool = False
    unasked: bool = False


def study_step(
    key: str,
    settings: type[Section] | None = None,
    *,
    tables: Mapping[str, type[Section] | None] | None = None,
    reads: tuple[type, ...] = (),
    gives: tuple[type, ...] = (),
    optional: bool = False,
    unasked: bool = False,
) -> Callable[[Callable[[Study, Any], None]], StudyStep]:
    """Declare a step. An ``optional`` one runs only if its table is there, and one without ``settings`` has none.

    ``tables`` names the other tables and top-level keys that it reads. A table is seen through a class, and
    only the keys of that class are visible. ``reads`` and ``gives`` are the types of the results that it takes
    from earlier steps and publishes for later ones. An optional step that is ``unasked`` runs without its table
    too, with None for its settings, to do the little that every study should have.
    """
    return lambda run: StudyStep(key, settings, run, tables or {}, reads, gives, optional, unasked)
