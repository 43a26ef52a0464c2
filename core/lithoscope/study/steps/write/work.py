"""Chooses which of a study's volumes are written, and how."""

import re
from collections.abc import Sequence

from lithoscope.errors import InputError, suggestion
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.step import study_step
from lithoscope.study.steps.write.settings import WriteSettings


@record
class Choice:
    patterns: Sequence[str] | None = None
    probability_bits: int = 32

    def among(self, names: Sequence[str]) -> list[str]:
        if self.patterns is None:
            return list(names)
        chosen: set[str] = set()
        for pattern in self.patterns:
            matcher = re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern))), re.IGNORECASE)
            if not (found := set(filter(matcher.fullmatch, names))):
                raise InputError(
                    f"[write] names '{pattern}', but the study makes no such volume. {suggestion(pattern, names)}"
                )
            chosen |= found
        return [name for name in names if name in chosen]


@study_step("write", WriteSettings, gives=(Choice,), optional=True)
def write(study: Study, settings: WriteSettings) -> None:
    study.publish(Choice(settings.volumes, settings.probability_bits))
