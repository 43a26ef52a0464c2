"""What a facies is made of and what fills its pores. No other module reads a meaning into a facies' name."""

import re
from collections.abc import Sequence
from typing import Literal, Self, get_args

from lithoscope.errors import InputError, suggestion

Lithology = Literal[
    "sand", "cemented_sand", "shaly_sand", "silt", "shale", "carbonate", "limestone", "dolomite", "other"
]
PoreFluid = Literal["brine", "oil", "gas", "co2", "hydrocarbon"]

SANDS = ("sand", "cemented_sand", "shaly_sand")
CARBONATES = ("carbonate", "limestone", "dolomite")


def _words(**meanings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


_ROCKS = _words(
    sand="sand sands sandstone sandstones sst ss arenite conglomerate",
    silt="silt silts siltstone slst heterolithic heterolithics hetero",
    shale="shale shales sh clay clays claystone clst mud mudstone mudrock",
    carbonate="carbonate carbonates",
    limestone="limestone limestones lime lst chalk grainstone packstone wackestone",
    dolomite="dolomite dolomites dolostone dolo",
    other="marl marlstone coal lignite salt halite anhydrite gypsum evaporite tuff volcanic volcanics basalt "
    "basement igneous",
)
_KINDS_OF_SAND = _words(
    cemented_sand="cemented cement tight",
    shaly_sand="shaly shaley clayey silty muddy argillaceous interbedded interbeds laminated",
    sand="clean reservoir channel",
)
_FLUIDS = _words(
    brine="brine water wet",
    oil="oil",
    gas="gas condensate",
    co2="co2",
    hydrocarbon="hydrocarbon hydrocarbons hc pay",
)
_DENIALS = {"non", "no", "not"}
_DOUBTS = _words(
    doubt="residual fizz low trace show shows stained free without flushed swept depleted former paleo palaeo relict "
    "possible probable maybe or above below over under sub near transition hydrate dead"
)
_NEUTRAL = _words(
    plain="upper middle lower main top base basal thick thin massive bedded fine medium coarse grained soft hard "
    "loose unconsolidated porous sandy calcareous organic marine bearing saturated filled with and in of zone leg "
    "cap net good poor light heavy background facies"
)
_VOCABULARY = sorted({*_ROCKS, *_KINDS_OF_SAND, *_FLUIDS, *_DENIALS, *_DOUBTS, *_NEUTRAL}, key=len)[::-1]
_LIGHTNESS = {"gas": 0, "co2": 0, "oil": 1, "hydrocarbon": 1, "brine": 2, None: 2}


class Facies(str):
    """The name of a facies, with its lithology and its pore fluid. It stands wherever a name does.

    What is not given is read from the name, if the name is plain: ``oil_sand`` and ``Non-pay sand`` are, and
    ``residual_oil_sand`` and ``F7`` are not.

    Attributes
    ----------
    name : str
        The label, such as ``oil_sand``.
    lithology : str, optional
        ``sand``, ``cemented_sand``, ``shaly_sand``, ``silt``, ``shale``, ``carbonate``, ``limestone``,
        ``dolomite`` or ``other``. None if it is unknown.
    fluid : str, optional
        ``brine``, ``oil``, ``gas``, ``co2`` or ``hydrocarbon``. None if nothing says, which counts as brine.
    stated : tuple[str, ...]
        Which of ``lithology`` and ``fluid`` were given.
    doubts : tuple[str, ...]
        Which of the two the name leaves in doubt.
    """

    lithology: str | None
    fluid: str | None
    stated: tuple[str, ...]
    doubts: tuple[str, ...]

    def __new__(cls, name: str, lithology: str | None = None, fluid: str | None = None) -> Self:
        for value, known in ((lithology, get_args(Lithology)), (fluid, get_args(PoreFluid))):
            if value is not None and value not in known:
                raise InputError(f"The facies '{name}' cannot be '{value}'. {suggestion(value, known)}")
        facies = super().__new__(cls, name)
        if isinstance(name, Facies):
            lithology = lithology or (name.lithology if "lithology" in name.stated else None)
            fluid = fluid or (name.fluid if "fluid" in name.stated else None)
        words = _split(name)
        facies.lithology = lithology or _lithology(words)
        facies.fluid, sure = (fluid, True) if fluid else _fluid(words, facies.lithology)
        facies.stated = ("lithology",) * bool(lithology) + ("fluid",) * bool(fluid)
        facies.doubts = ("lithology",) * (facies.lithology is None) + ("fluid",) * (not sure)
        return facies

    @property
    def name(self) -> str:
        return str.__str__(self)

    @property
    def is_sand(self) -> bool:
        """Whether it counts as net sand."""
        return self.lithology in SANDS

    @property
    def is_pay(self) -> bool:
        """Whether it holds something other than brine."""
        return self.fluid not in (None, "brine")


def fluid_families(names: Sequence[str]) -> tuple[tuple[int, ...], ...]:
    """The places of facies that are one rock with different fluids, lightest first.

    A bare ``sand`` beside ``oil_sand`` holds brine.
    """
    rocks: dict[str, list[tuple[int, int]]] = {}
    for number, facies in enumerate(map(Facies, names)):
        words = _split(facies)
        if "fluid" in facies.stated and not any(word in _FLUIDS for word in words) and facies.lithology:
            words = _split(facies.lithology)
        elif facies.fluid is None and "fluid" in facies.doubts:
            continue
        rest = (w for w in words if w not in {*_FLUIDS, *_DENIALS, "bearing", "saturated", "filled"})
        rock = " ".join("sand" if _ROCKS.get(word) == "sand" else word for word in rest)
        rocks.setdefault(rock or "sand", []).append((_LIGHTNESS[facies.fluid], number))
    return tuple(
        tuple(number for _, number in sorted(members))
        for members in rocks.values()
        if len({fluid for fluid, _ in members}) == len(members) > 1
    )


def _split(name: str) -> list[str]:
    """The words of a name. One that is made wholly of known words, as ``oilsand`` is, comes apart."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower().replace("₂", "2").replace("?", " maybe ")
    return [part for word in re.findall(r"co2|[^\W\d_]+|\d+", spaced) for part in _parts(word[:40]) or [word]]


def _parts(word: str) -> list[str] | None:
    if word in _VOCABULARY:
        return [word]
    for known in _VOCABULARY:
        if len(known) > 2 and word.startswith(known) and (rest := _parts(word[len(known) :])):
            return [known, *rest]
    return None


def _denied(words: list[str]) -> set[str]:
    return {words[k + 1] for k in range(len(words) - 1) if words[k] in _DENIALS}


def _lithology(words: list[str]) -> str | None:
    denied = _denied(words)
    if denied & {"reservoir", "net", "sand"}:
        rocks = {_ROCKS[word] for word in words if word in _ROCKS} - {"sand"}
        return "shale" if not rocks else rocks.pop() if len(rocks) == 1 else None
    words = [word for word in words if word not in denied]
    rocks = {_ROCKS[word] for word in words if word in _ROCKS}
    kinds = {_KINDS_OF_SAND[word] for word in words if word in _KINDS_OF_SAND}
    kind = next((each for each in ("cemented_sand", "shaly_sand", "sand") if each in kinds), None)
    if rocks == {"sand"} or (kind == "cemented_sand" and "sand" in rocks and rocks <= {"sand", *CARBONATES}):
        return kind or "sand"
    if (
        "sand" in rocks
        and rocks <= {"sand", "silt", "shale"}
        and (kind == "shaly_sand" or "shale" not in rocks)
    ):
        return "shaly_sand"
    if len(rocks) > 1:
        return "carbonate" if rocks <= set(CARBONATES) else None
    if rocks:
        return rocks.pop()
    if kind == "shaly_sand":
        return "silt"
    return kind or ("sand" if any(word in _FLUIDS for word in words) else None)


def _fluid(words: list[str], lithology: str | None) -> tuple[str | None, bool]:
    """The fluid, and whether the name leaves no doubt of it."""
    denied = _denied(words)
    fluids = {_FLUIDS[word] for word in words if word in _FLUIDS and word not in denied}
    if fluids & {"oil", "gas"}:
        fluids.discard("hydrocarbon")
    if not fluids:
        if barren := {_FLUIDS[word] for word in denied if word in _FLUIDS}:
            return ("brine", True) if barren == {"hydrocarbon"} else (None, False)
        return None, lithology is not None and "fizz" not in words
    if fluids == {"oil", "gas"} and not any(word in _DOUBTS for word in words):
        return "hydrocarbon", False
    if len(fluids) > 1 or denied or any(word in _DOUBTS for word in words):
        return None, False
    (fluid,) = fluids
    if fluid != "brine" and lithology in ("shale", "other"):
        return None, False
    return fluid, all(word in _VOCABULARY or word.isdigit() or len(word) == 1 for word in words)
