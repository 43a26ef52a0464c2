"""Reads the files of one well of a study, with the user's answers, and checks them against one another."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from lithoscope import formats
from lithoscope.data import Logs, TimeDepth, Trajectory, Well
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.choices import Choices, same_name
from lithoscope.formats.containers import split_name
from lithoscope.formats.logs import joined_logs, logs_in_file
from lithoscope.formats.markers import tops_and_reading
from lithoscope.formats.sources import is_address
from lithoscope.formats.wellheads import wellheads_and_reading
from lithoscope.study.answers import answers_of
from lithoscope.study.settings import WellSettings

_SAME_HEIGHT = 1.5


class WellFiles:
    """In a file of several wells, this one is found by its name. ``notes`` are those that no record holds."""

    def __init__(self, settings: WellSettings) -> None:
        self._settings = settings
        self.notes: list[str] = []

    def _answers(self, source: str | None, **datums: float | None) -> dict[str, Any]:
        answers = {"well": self._settings.name, **answers_of(source or "")}
        known = {key: height for key, height in datums.items() if height is not None}
        return answers | {"datums": known | answers.get("datums", {})}

    def logs(self) -> Logs:
        settings, parts = self._settings, []
        for source in settings.logs:
            own = self._answers(source)
            own |= {
                key: {**getattr(settings, of), **own.get(key, {})}
                for key, of in (("columns", "curves"), ("units", "units"))
            }
            choices = Choices.of(**own)
            parts += logs_in_file(source, choices)
            joined_logs(parts, Choices.of(answers_of(source).get("columns")))
        return joined_logs(parts, Choices.of(settings.curves))

    def time_depth(self, well: Well, seismic_datum: float | None) -> TimeDepth:
        settings = self._settings
        kb = well.logs.datum_elevation if settings.datum_elevation_m is None else settings.datum_elevation_m
        return formats.read_time_depth(
            settings.time_depth or "",
            one_way=settings.one_way_time,
            reference=settings.time_depth_reference,
            **self._answers(settings.time_depth, kb=kb, seismic=seismic_datum),
        )

    def trajectory(self, well: Well) -> Trajectory:
        source = self._settings.deviation or ""
        path = formats.read_trajectory(source, **self._answers(source, kb=self._settings.datum_elevation_m))
        unstated = path.source_unit is None and not is_address(source)
        if unstated and well.logs.source_unit == "ft" and path.md[-1] > 1.5 * well.logs.depth[-1]:
            raise InputError(
                f"{source} gives no unit of depth, and the logs of '{well.name}' are in feet. Is it in feet too? "
                f'Give it as {{ path = "{Path(source).name}", units = {{ depth = "ft" }} }}, or with "m".'
            )
        return path

    def completed(self, well: Well) -> Well:
        """The well with its tops, its wellhead and the height of its depth reference."""
        settings = self._settings
        parts = {"logs": well.logs, "checkshots": well.time_depth, "deviation": well.trajectory}
        heights = {what: part.datum_elevation for what, part in parts.items() if part}
        if settings.tops and is_address(settings.tops):
            well = replace(well, markers=formats.read_tops(settings.tops))
        elif settings.tops:
            tops, resolver = tops_and_reading(settings.tops, Choices.of(**self._answers(settings.tops)))
            well, self.notes = replace(well, markers=tops), self.notes + resolver.notes
        if settings.wellhead:
            head = self._wellhead(settings.wellhead)
            well, heights["wellhead"] = replace(well, head=(head.x, head.y), lines=None), head.datum_elevation
        if settings.datum_elevation_m is not None:
            return replace(well, datum_elevation=settings.datum_elevation_m)
        known = {
            what: heights[what] for what in ("checkshots", "deviation", "logs", "wellhead") if what in heights
        }
        stated = {what: height for what, height in known.items() if height is not None}
        if well.datum_elevation is None and stated:
            well = replace(well, datum_elevation=next(iter(stated.values())))
            if max(stated.values()) - min(stated.values()) > _SAME_HEIGHT:
                each = ", ".join(f"{height:.1f} m by its {what}" for what, height in stated.items())
                self.notes.append(
                    f"How high is the depth reference of well '{well.name}'? It is {each}. The first was used. "
                    "State it as datum_elevation_m."
                )
        return well

    def _wellhead(self, source: str) -> formats.Wellhead:
        answers = self._answers(source)
        heads, _ = wellheads_and_reading(source, Choices.of(**answers))
        wanted = split_name(source)[1] or answers["well"]
        if (name := same_name(wanted, heads)) is None:
            raise InputError(
                f"{source} has no wellhead for '{wanted}'. {suggestion(wanted, list(heads)[:50])}"
            )
        return heads[name]
