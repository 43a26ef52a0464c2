"""The public Python names, and their reference. As a script it checks their docstrings."""

import dataclasses
import functools
import importlib
import inspect
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docstring_parser import DocstringStyle, parse

ROOT = Path(__file__).parents[1]


RECEIVED = {
    "Compartments": "at crests names origins spills",
    "CrossplotZones": "classify from_mixture from_picks names",
    "DepthCheck": "drilled level predicted std well within",
    "DepthModel": "depth std time",
    "Fill": "",
    "FittedDepth": "checks model notes rms_error",
    "FittedFacies": "blind inversion model plot prior_scores scores volumes",
    "FittedInversion": "blind model plot volumes",
    "Interval": "facies md probability tvdss",
    "Location": "chance crossline inline pay",
    "Prognosis": "chance_of intervals names notes pay plot probabilities times tops track vertical_pay",
    "PrognosisModel": "along depth fill names pay_maps zone",
    "Range": "mean p10 p50 p90",
    "Repairs": "angles apply",
    "TiedWells": "calibration notes plot ties",
    "Top": "chance md name tvdss",
    "UpliftFit": "is_resolved misfit probability range sand uplifts",
    "Volumes": "charge gross_rock hydrocarbon_pore in_place net_rock net_rock_if_charged pore tornado",
    "Volumetrics": "bodies compartments outside plot polygons survey undefined",
    "WaveformInversion": "mean members misfit std synthetic",
    "Wellhead": "datum_elevation x y",
}
"""Classes that users are given and do not build. Only these of their members are public."""

INTERNAL = {
    "BayesianInversion": "errors",
    "Basin": "doubts",
    "Calibration": "repairs",
    "Curve": "coded_as",
    "FaciesModel": "offset",
    "Geometry": "bends restated with_traces",
    "Logs": "source_unit",
    "LowFrequencyModel": "burial correction gradient",
    "Preparation": "without_checks",
    "PreparedLogs": "restored",
    "RockSamples": "grains minerals_in predicted_density",
    "TieControl": "is_fixed",
    "TimeLogs": "repaired shear_error",
    "Trajectory": "source_unit",
    "WellTraces": "full_wave leeway logged untied visible",
}
"""Members of the other classes that are for Lithoscope's own use."""


def is_public(kind: Any, member: str) -> bool:
    """Whether a class's field, method or property is in the reference, and so promised."""
    if member.startswith("_") or member == "upgrade":
        return False
    if kind.__name__ in RECEIVED:
        return member in RECEIVED[kind.__name__].split()
    return member not in INTERNAL.get(kind.__name__, "").split()


def packages() -> Iterator[Any]:
    """Each package that lists public names in its ``__init__.pyi``."""
    stubs = [*ROOT.glob("core/lithoscope/*/__init__.pyi"), *ROOT.glob("plugin/*/__init__.pyi")]
    for stub in sorted(stubs):
        yield importlib.import_module(".".join(stub.relative_to(ROOT).parts[1:-1]))


def public(package: Any) -> Iterator[tuple[str, Any]]:
    """A package's functions and classes."""
    for name in sorted(package.__all__, key=str.lower):
        if inspect.isfunction(item := getattr(package, name)) or inspect.isclass(item):
            yield name, item


def members(kind: type) -> Iterator[tuple[str, Any]]:
    """A class's public methods and properties, with those that it inherits from Lithoscope's own."""
    found: dict[str, Any] = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("lithoscope"):
            found |= {name: getattr(item, "__func__", item) for name, item in vars(base).items()}
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        found.pop(field.name, None)  # Its default may be a function.
    for name, item in found.items():
        if is_public(kind, name) and (
            inspect.isfunction(item) or isinstance(item, property | functools.cached_property)
        ):
            yield name, item


def arguments(item: Any) -> list[inspect.Parameter]:
    """Those of a function or a constructor."""
    if inspect.isclass(item) and not inspect.isfunction(item.__init__):
        return []
    return [each for each in inspect.signature(item).parameters.values() if each.name not in ("self", "cls")]


def documented() -> Iterator[tuple[str, Any]]:
    """Every public function, class and method, by its dotted name."""
    for package in packages():
        for name, item in public(package):
            yield f"{package.__name__}.{name}", item
            for word, member in members(item) if inspect.isclass(item) else ():
                if inspect.isfunction(member):
                    yield f"{package.__name__}.{name}.{word}", member


def faults() -> Iterator[str]:
    """Each needs a summary, an entry for each argument and for no other, and what it returns."""
    for name, item in documented():
        doc = parse(inspect.cleandoc(item.__doc__ or ""), DocstringStyle.NUMPYDOC)
        described = {
            word.strip(" *") for each in doc.params if each.description for word in each.arg_name.split(",")
        }
        taken = {each.name for each in arguments(item)}
        if not doc.short_description:
            yield f"{name} has no docstring."
        yield from (f"{name} does not describe '{word}'." for word in sorted(taken - described))
        if inspect.isfunction(item) or dataclasses.is_dataclass(item):
            yield from (
                f"{name} describes '{word}', which it does not take." for word in sorted(described - taken)
            )
        if inspect.isfunction(item) and item.__annotations__.get("return") is not None and not doc.returns:
            yield f"{name} does not say what it returns."


def _line(text: str | None) -> str:
    return " ".join((text or "").replace("``", "`").split())


def _entry(heading: str, name: str, item: Any) -> Iterator[str]:
    doc = parse(inspect.cleandoc(item.__doc__ or ""), DocstringStyle.NUMPYDOC)
    shown = [a for a in arguments(item) if not inspect.isclass(item) or is_public(item, a.name)]
    call = inspect.Signature([a.replace(annotation=a.empty, default=_shown(a.default)) for a in shown])
    yield f"{heading} {name}"
    yield "" if name in RECEIVED else f"`{name}{call}`"
    yield from map(_line, (doc.description or "").split("\n\n"))
    lines = [
        f"- `{each.arg_name}`{f' ({_line(each.type_name)})' if each.type_name else ''}: {_line(each.description)}"
        for each in doc.params
        if not inspect.isclass(item)
        or any(is_public(item, word.strip()) for word in each.arg_name.split(","))
    ]
    lines += [f"- Returns `{doc.returns.type_name}`: {_line(doc.returns.description)}"] if doc.returns else []
    lines += [f"- Source: {_line(each.description)}" for each in doc.meta if each.args == ["references"]]
    yield "\n".join(lines)
    if example := inspect.cleandoc(item.__doc__ or "").partition("Examples\n--------\n")[2]:
        yield f"```pycon\n{example}\n```"


class _Elided:
    def __repr__(self) -> str:
        return "..."


def _shown(default: Any) -> Any:
    """A default, unless it is too long to read in a signature."""
    return default if default is inspect.Parameter.empty or len(repr(default)) <= 24 else _Elided()


def package_page(package: Any) -> Iterator[str]:
    yield f"# {package.__name__}"
    yield _line(package.__doc__)
    for name, item in public(package):
        yield from _entry("##", name, item)
        own = [each for each in members(item) if each[0] in vars(item)] if inspect.isclass(item) else []
        if properties := [(word, each) for word, each in own if not inspect.isfunction(each)]:
            yield "Properties:"
            yield "\n".join(
                f"- `{word}`" + (f": {_line(each.__doc__)}" if each.__doc__ else "")
                for word, each in properties
            )
        for word, member in own:
            if inspect.isfunction(member):
                yield from _entry("###", f"{name}.{word}", member)


def index_page() -> Iterator[str]:
    yield "# Python reference"
    yield "[Python](../python.md) shows how the parts fit together, and which units they take."
    yield "What these pages list keeps working in every later release. Other names may change."
    yield "\n".join(
        f"- [{each.__name__}](python/{each.__name__}.md): {_line(each.__doc__)}" for each in packages()
    )


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
