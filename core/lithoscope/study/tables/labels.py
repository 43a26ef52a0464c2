"""Facies along wells: from a curve, from cut-offs on logs, or from depth intervals."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import model_validator

from lithoscope.arrays import Array
from lithoscope.data import Curve, Well
from lithoscope.data.facies import Facies, Lithology, PoreFluid
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.staging import file_name
from lithoscope.study.settings import Section


class CutOff(Section):
    facies: str
    """The facies of the samples that pass."""
    above: dict[str, float] = {}
    """Least values by log: a mnemonic in the file's unit, or a kind of log in SI."""
    below: dict[str, float] = {}
    """Values that the logs must stay under."""


class Interval(Section):
    well: str
    """The well's name."""
    facies: str
    """The facies of the interval."""
    top_m: float
    """Measured depth of its top."""
    base_m: float
    """Measured depth of its base."""

    @model_validator(mode="after")
    def _downwards(self) -> Self:
        if self.top_m >= self.base_m:
            raise ValueError("top_m must be above base_m")
        return self


class LabelSettings(Section):
    curve: str | None = None
    """The log that holds facies, as codes or as text."""
    names: dict[int, str] = {}
    """The name of each code. Without it, cut-offs and intervals are numbered from 1."""
    cutoffs: list[CutOff] = []
    """Rules on logs. A sample takes the first that it passes, unless the curve labels it."""
    intervals: list[Interval] = []
    """Depth intervals, which overrule the curve and the cut-offs."""
    lithology: dict[str, Lithology] = {}
    """The lithology of facies whose names do not say, as `{ F3 = "sand" }`."""
    fluid: dict[str, PoreFluid] = {}
    """The pore fluid of facies whose names do not say, as `{ F3 = "oil" }`. Any but `brine` is pay."""
    guessed: dict[str, str] = {}
    """What `lithoscope init` guessed. Each is a warning until you change its value, or remove it from here."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (self.curve or self.cutoffs or self.intervals):
            raise ValueError("say where facies come from, with curve, cutoffs or intervals")
        if len({file_name(name).lower() for name in self.names.values()}) < len(self.names):
            raise ValueError("two facies have the same name")
        return self


@dataclass(frozen=True)
class Legend:
    """The facies by code, and each well's code at each of its depths, NaN where unlabelled.

    Each name is a ``Facies``, which knows its lithology and its fluid.
    """

    names: dict[int, str]
    codes: dict[str, Array]


def label_wells(wells: list[Well], settings: LabelSettings, notes: list[str]) -> Legend:
    logs = {
        w.name: w.logs.curve(settings.curve) for w in wells if settings.curve and settings.curve in w.logs
    }
    if settings.curve and settings.guessed.get("curve") == settings.curve:
        notes.append(
            f"The facies log is a guess by 'lithoscope init': curve = {settings.curve}. Correct it, or confirm it "
            "by removing it from guessed in the study file."
        )
    needed = [settings.curve, *(log for rule in settings.cutoffs for log in (*rule.above, *rule.below))]
    for log in filter(None, needed):
        if not any(log in well.logs for well in wells):
            wells[0].logs.curve(log)  # This raises, and lists the logs that there are.
    names = _names(settings, list(logs.values()), notes)
    code_of = {name: code for code, name in names.items()}
    curves = {
        well: log.coded_as({word: code_of[name] for word in log.labels if (name := _named(word, code_of))})
        if log.labels
        else log.values
        for well, log in logs.items()
    }
    for stray in {interval.well for interval in settings.intervals} - {well.name for well in wells}:
        raise InputError(f"A facies interval names the well '{stray}', which is not in the study.")

    codes = {}
    for well in wells:
        depth = well.logs.depth
        curve = curves.get(well.name, np.full(len(depth), np.nan))
        labels = np.where(np.isin(curve, list(names)), curve, np.nan)
        # A sample that an earlier rule cannot judge must not fall through to a later one.
        open_ = np.isnan(labels)
        for rule in settings.cutoffs:
            passes, fails = np.ones(len(depth), dtype=bool), np.zeros(len(depth), dtype=bool)
            for limits, test in ((rule.above, np.greater_equal), (rule.below, np.less)):
                for log, limit in limits.items():
                    values = well.logs[log] if log in well.logs else np.full(len(depth), np.nan)
                    met = test(values, limit)
                    passes, fails = passes & met, fails | (~met & np.isfinite(values))
            labels[open_ & passes] = code_of[rule.facies]
            open_ &= fails
        for interval in (each for each in settings.intervals if each.well == well.name):
            labels[(depth >= interval.top_m) & (depth < interval.base_m)] = code_of[interval.facies]
        if np.isnan(labels).all():
            notes.append(f"Well '{well.name}' has no facies labels, so the classifier is not trained on it.")
        codes[well.name] = labels
    return Legend(names, codes)


def _named(word: str, names: Iterable[str]) -> str | None:
    """The facies that a word in a log of text means, whatever its case and spacing."""
    key = file_name(word).lower()
    return next((name for name in names if file_name(name).lower() == key), None)


def _names(settings: LabelSettings, logs: list[Curve], notes: list[str]) -> dict[int, str]:
    curves = [log.values for log in logs if not log.labels]
    logged = np.unique(np.concatenate([np.empty(0), *(curve[np.isfinite(curve)] for curve in curves)]))
    whole = [int(code) for code in logged if float(code).is_integer()]
    names = dict(settings.names)
    if not names and (len(whole) < len(logged) or len(whole) > 32):
        raise InputError(
            f"The log '{settings.curve}' does not hold facies codes: it has {len(logged)} values."
        )
    if not names:
        names = {code: str(code) for code in whole}
    elif unnamed := [str(code) for code in whole if code not in names]:
        notes.append(f"The facies codes {', '.join(unnamed)} have no name in the study, and were left out.")
    words = [
        word
        for word in sorted({word for log in logs for word in log.labels})
        if not _named(word, names.values())
    ]
    if settings.names and words:
        notes.append(f"The facies {', '.join(words)} are not among the study's names, and were left out.")
    for word in () if settings.names else words:
        if not _named(word, names.values()):
            names[max(names, default=0) + 1] = word
    for name in [rule.facies for rule in settings.cutoffs] + [each.facies for each in settings.intervals]:
        if name not in names.values():
            names[max(names, default=0) + 1] = name
    if len(names) < 2:
        raise InputError("A classification needs at least two facies. Check the [facies] table.")
    known = [*names.values(), *getattr(settings, "undrilled", ())]
    for stray in (name for name in (*settings.lithology, *settings.fluid) if name not in known):
        if (
            type(settings) is not LabelSettings
        ):  # Seen without its other keys, it may name an undrilled facies.
            raise InputError(
                f"[facies] describes '{stray}', which is not a facies. {suggestion(stray, known)}"
            )
    return {
        code: Facies(name, settings.lithology.get(name), settings.fluid.get(name))
        for code, name in names.items()
    }
