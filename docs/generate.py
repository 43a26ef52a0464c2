"""Write the reference pages from the declarations: python docs/generate.py"""

import runpy
import typing
from collections.abc import Iterator
from pathlib import Path

import click
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from lithoscope.cli.main import main
from lithoscope.operations import Choice, ModelFile, Number, Operation, Stacks, available
from lithoscope.study import registry
from lithoscope.study.settings import StudySettings

PYTHON = runpy.run_path(str(Path(__file__).with_name("python_reference.py")))
NOTICE = "<!-- Written by docs/generate.py from the declarations. -->"


def table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(" ".join(cell.replace("|", "/").split()) for cell in row) + " |" for row in lines
    )


def options(command: click.Command, context: click.Context, only: set[str] | None = None) -> str:
    records = (p.get_help_record(context) for p in command.params if only is None or p.name in only)
    rows = [[f"`{flags}`", text] for flags, text in filter(None, records) if flags.startswith("-")]
    return table(["Option", "Meaning"], rows) if rows else ""


def commands(group: click.Group = main, name: str = "lithoscope") -> Iterator[tuple[str, click.Command]]:
    """Every command that can be run, with its full name."""
    context = click.Context(group)
    for word in group.list_commands(context):
        command = group.get_command(context, word)
        if isinstance(command, click.Group):
            yield from commands(command, f"{name} {word}")
        elif command and not command.hidden:
            yield f"{name} {word}", command


def commands_page() -> Iterator[str]:
    yield "# Commands"
    yield "Commands that act on volumes are in the [reference of operations](operations.md)."
    for name, command in commands():
        if name.split()[1] not in available():
            context = click.Context(command)
            yield f"## {name}"
            yield f"`{' '.join([name, *command.collect_usage_pieces(context)])}`"
            yield "\n".join(
                line.strip() for line in (command.help or "").replace("\b", "").splitlines()
            ).strip()
            yield options(command, context)


def operations_page() -> Iterator[str]:
    yield "# Operations"
    yield (
        "Each operation is a command, an OpendTect attribute, a form in the workbench and a name for "
        "`lithoscope.engine.run`. All the commands take these options:"
    )
    context = click.Context(main)
    example = main.get_command(context, "avo")
    assert example is not None
    own = {"stack", *(parameter.name for parameter in available()["avo"].parameters)}
    yield options(example, context, {str(p.name) for p in example.params} - own)
    for operation in available().values():
        yield from operation_section(operation)


def operation_section(operation: Operation) -> Iterator[str]:
    def flag(name: str) -> str:
        return f"`--{name.replace('_', '-')}`"

    if isinstance(operation.inputs, Stacks):
        rows = [["`--stack FILE ANGLE`", f"{operation.inputs.minimum} or more angle stacks.", "", ""]]
    else:
        rows = [[flag(kind.name), kind.help, kind.unit, ""] for kind in operation.inputs]
    for parameter in operation.parameters:
        default = "" if isinstance(parameter, ModelFile) else str(parameter.default)
        choices = f" One of: {', '.join(parameter.options)}." if isinstance(parameter, Choice) else ""
        unit = parameter.unit if isinstance(parameter, Number) else ""
        rows.append([flag(parameter.name), parameter.help + choices, unit, default])
    yield f"## {operation.name}"
    yield operation.help
    yield table(["Input", "Meaning", "Unit", "Default"], rows)
    yield table(
        ["Output", "Meaning", "Unit"],
        [
            [f"`{o.name.replace('{}', '*')}`" + (" (with `--only`)" if o.extra else ""), o.help, o.unit]
            for o in operation.outputs
        ],
    )


def sections_in(annotation: object) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [section for argument in typing.get_args(annotation) for section in sections_in(argument)]


def study_tables() -> Iterator[tuple[str, type[BaseModel]]]:
    """Every table of a study file, by its dotted name."""

    def within(name: str, section: type[BaseModel]) -> Iterator[tuple[str, type[BaseModel]]]:
        yield name, section
        for key, field in section.model_fields.items():
            for inner in sections_in(field.annotation):
                yield from within(f"{name}.{field.alias or key}".strip("."), inner)

    yield from within("", StudySettings)
    for key, section in registry.study_tables().items():
        yield from within(key, section)


def default_of(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, bool):
        return f"`{str(value).lower()}`"
    if isinstance(value, dict):
        value = {
            key: each.model_dump(mode="json", exclude_defaults=True) if isinstance(each, BaseModel) else each
            for key, each in value.items()
        }
    return (
        ""
        if value in (None, [], {}, ()) or isinstance(value, BaseModel)
        else f"`{list(value) if isinstance(value, tuple) else value}`"
    )


def choices_of(annotation: object) -> list[str]:
    if typing.get_origin(annotation) is typing.Literal:
        return [f"`{value}`" for value in typing.get_args(annotation)]
    return [choice for argument in typing.get_args(annotation) for choice in choices_of(argument)]


def study_page() -> Iterator[str]:
    yield "# Keys of the study file"
    yield "[The study file](../study-file.md) shows how they fit together."
    first_seen: dict[type[BaseModel], str] = {}
    for name, section in study_tables():
        yield f"## {name or 'Top level'}"
        if registry.is_optional(name):
            yield "This step runs only if its table is there."
        if first_seen.setdefault(section, name) != name:
            yield f"As `{first_seen[section]}`."
            continue
        rows = []
        for key, field in section.model_fields.items():
            choices = choices_of(field.annotation)
            listed = (
                f" One of {', '.join(choices)}."
                if len(choices) > 1 and choices[-1] not in (field.description or "")
                else ""
            )
            rows.append([f"`{field.alias or key}`", (field.description or "") + listed, default_of(field)])
        yield table(["Key", "Meaning", "Default"], rows) if rows else "It has no keys."


def pages() -> dict[Path, str]:
    """The text of each page, by its path."""
    folder = Path(__file__).parent / "reference"
    parts = {
        "commands.md": commands_page(),
        "operations.md": operations_page(),
        "study-keys.md": study_page(),
        "python.md": PYTHON["index_page"](),
        **{f"python/{each.__name__}.md": PYTHON["package_page"](each) for each in PYTHON["packages"]()},
    }
    return {folder / name: "\n\n".join(filter(None, [NOTICE, *page])) + "\n" for name, page in parts.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
