"""The volumes of a study, under the titles, units and colours that they are shown with."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lithoscope import avo
from lithoscope import rockphysics as rp
from lithoscope.data import Facies
from lithoscope.operations.declaration import IMPEDANCE_UNIT
from lithoscope.plots.style import facies_colours
from lithoscope.study.given import GivenVolumes
from lithoscope.study.results import Stacks
from lithoscope.study.tables.labels import Legend
from lithoscope_ui.model.live import LiveStudy

SERIES = ("#e69f00", "#0072b2", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#332288", "#882255")
"""Colours that colour-blind readers tell apart (Okabe and Ito; Tol)."""

_CUSTOMARY = {"brine_sand": "#56b4e9", "hydrocarbon_sand": "#00b383", "shale": "#b5a48c", "none": "#dddddd"}
_TITLES = {"ai": "AI", "vpvs": "Vp/Vs", "facies": "Most likely facies"}
_WORDS = {"ai": "AI", "vpvs": "Vp/Vs", "avo": "AVO", "ei": "EI", "si": "SI", "vp": "Vp", "vs": "Vs"}


@dataclass(frozen=True)
class Attribute:
    """``classes`` names the codes of a volume that holds codes."""

    name: str
    title: str
    unit: str = ""
    colours: str = "amplitude"
    classes: Mapping[int, str] = field(default_factory=dict)
    class_colours: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        unit = self.unit or {"amplitude": "amplitude", "fluid_factor": "amplitude"}.get(self.colours)
        return with_unit(self.title, unit)

    def reading(self, value: float) -> str:
        words = self.classes.get(int(value), f"{value:.4g}") if np.isfinite(value) else "undefined"
        return f"{self.title}: {words} {self.unit}"


def with_unit(title: str, unit: str | None) -> str:
    return f"{title} [{unit}]" if unit else title


def title_of(name: str) -> str:
    """A name of ours in words."""
    if name.startswith("probability_"):
        return f"P({name.removeprefix('probability_').replace('_', ' ')})"
    words = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    return _TITLES.get(name, words[:1].upper() + words[1:])


def attributes(live: LiveStudy) -> dict[str, Attribute]:
    """The stacks as given, then every result."""
    study = live.seismic
    if study is None:
        return {}
    found = {
        name: Attribute(name, f"Stack {angle:g}°")
        for name, angle in zip(study.pipeline.sources, study.angles, strict=False)
    }
    if given := live.get(GivenVolumes):
        stacks = live.get(Stacks)
        if stacks and stacks.origin != "stacks":
            found = {name: replace(each, title=f"{each.title}, implied") for name, each in found.items()}
        for kind, name in given.names.items():
            swings = kind in ("intercept", "gradient") or (
                kind in given.readings and given.readings[kind].relative
            )
            unit = IMPEDANCE_UNIT if kind in ("ai", "si") and not swings else ""
            found[name] = Attribute(
                name, f"{title_of(kind)} as given", unit, "amplitude" if swings else "property"
            )
    legend, template = live.get(Legend), live.get(rp.Template)
    codes = {
        "facies": legend.names if legend else {},
        "template_class": template.class_names if template else {},
        "avo_class": avo.CLASSES,
        "event_type": avo.EVENTS,
    }
    for name, output in study.pipeline.outputs.items():
        if name == "vpvs" and len(study.angles) == 1:
            continue  # One stack says nothing of it.
        classes = codes.get(name, {})
        colours = (facies_colours if name == "facies" else class_colours)(list(classes.values()))
        found[name] = Attribute(name, title_of(name), output.unit, output.colours, classes, tuple(colours))
    return found


def class_colours(names: Sequence[str]) -> list[str]:
    """Colours for classes that are lit over grey. Each keeps its colour as others are added."""
    spare = itertools.cycle((*SERIES[4:], *SERIES[:4]))
    return [_CUSTOMARY.get(name) or next(spare) for name in names]


def legend_colours(known: Mapping[str, Attribute]) -> dict[str, str]:
    """The colour of each facies, by name."""
    facies = known.get("facies")
    return dict(zip(facies.classes.values(), facies.class_colours, strict=True)) if facies else {}


def likeliest_pay(known: Mapping[str, Attribute], *, only: bool = False) -> list[str]:
    """The probability volumes: those of pay first, or ``only``, then those of sand."""
    classes = known["facies"].classes.values() if "facies" in known else ()
    meanings = {f"probability_{name}": name for name in classes}

    def rank(volume: str) -> tuple[bool, bool, bool]:
        facies = Facies(meanings.get(volume, volume.removeprefix("probability_")))
        return not facies.is_pay, facies.fluid != "oil", not facies.is_sand

    ranked = sorted((name for name in known if name.startswith("probability_")), key=rank)
    return [name for name in ranked if not (only and rank(name)[0])]
