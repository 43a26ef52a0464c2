"""Lists what programs may rely on. After adding to it on purpose: python tests/release/surface.py"""

import dataclasses
import importlib
import inspect
import runpy
from pathlib import Path

import click

import lithoscope
from lithoscope.operations import available

ROOT = Path(__file__).parents[2]
PINNED = Path(__file__).with_name("surface.txt")
MANUAL = runpy.run_path(str(ROOT / "docs/generate.py"))
PYTHON = MANUAL["PYTHON"]
DOCUMENTED_PLOTS = (
    ("lithoscope.plots.template", "template_crossplot"),
    ("lithoscope.plots.well_logs", "substituted_logs"),
)


def arguments(name, item):
    """A line for each argument, with its place unless it must be named, and whether it is required."""
    if item.__name__ in PYTHON["RECEIVED"]:
        return
    for place, argument in enumerate(PYTHON["arguments"](item)):
        if PYTHON["is_public"](item, argument.name):
            by_place = argument.kind is argument.POSITIONAL_OR_KEYWORD
            required = argument.default is argument.empty and not argument.kind.name.startswith("VAR")
            yield f"{name}({f'{place}: ' if by_place else ''}{argument.name}{'' if required else '='})"


def fields(kind):
    return [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []


def result_fields(name, function, known):
    """The fields of a result whose type has no public name of its own."""
    kind = function.__annotations__.get("return")
    if inspect.isclass(kind) and kind not in known:
        yield from (f"{name} -> .{field}" for field in fields(kind))


def python_names():
    yield from (f"lithoscope.{word}" for word in lithoscope.__all__)
    yield f"lithoscope.errors.InputError({lithoscope.errors.InputError.__base__.__name__})"
    known = {item for package in PYTHON["packages"]() for _, item in PYTHON["public"](package)}
    for package in PYTHON["packages"]():
        for word in package.__all__:
            name, item = f"{package.__name__}.{word}", getattr(package, word)
            yield name
            if inspect.isclass(item):
                words = (*fields(item), *vars(item), *dict(PYTHON["members"](item)))
                yield from (f"{name}.{member}" for member in words if PYTHON["is_public"](item, member))
    for name, item in PYTHON["documented"]():
        yield from arguments(name, item)
        if inspect.isfunction(item):
            yield from result_fields(name, item, known)
    for module, word in DOCUMENTED_PLOTS:
        yield from arguments(f"{module}.{word}", getattr(importlib.import_module(module), word))


def command_line():
    for name, command in MANUAL["commands"]():
        yield name
        options = (parameter for parameter in command.params if isinstance(parameter, click.Option))
        yield from (f"{name} {flag}" for option in options for flag in (*option.opts, *option.secondary_opts))


def surface():
    outputs = (
        f"output {name} {output.name}" for name, each in available().items() for output in each.outputs
    )
    keys = (
        f"study {table}.{field.alias or key}".replace(" .", " ")
        for table, section in MANUAL["study_tables"]()
        for key, field in section.model_fields.items()
    )
    return sorted({*python_names(), *command_line(), *outputs, *keys})


if __name__ == "__main__":
    PINNED.write_text("\n".join(surface()) + "\n", encoding="utf-8")
