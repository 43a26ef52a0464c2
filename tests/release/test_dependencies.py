"""Every package that the source imports is declared, for the extra that needs it."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = {
    "plugin/": "opendtect",
    "ui/": "ui",
    "core/lithoscope/engine/cluster.py": "cluster",
    "core/lithoscope/rockphysics/": "co2",
    "core/lithoscope/formats/dlis.py": "dlis",
    "core/lithoscope/formats/zgy.py": "zgy",
    "core/lithoscope/data/": "notebook",
}
"""The extra that each part of the source may count on."""
OWN = {"lithoscope", "lithoscope_opendtect", "lithoscope_ui"}
FROM_THE_HOST = {"odbind"}
NOT_INSTALLED = {"openzgy": "pyzgy", "PySide6": "pyside6-essentials"}
"""The distributions of modules that go by another name, for a machine without those extras."""


def plain(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def declared(requirements):
    """The names of distributions, with those that their extras bring under the extra's own name."""
    return {
        plain(name) for line in requirements for name in re.findall(r"[\w.-]+", re.split(r"[<>=;]", line)[0])
    }


def imports(node, lazy=False):
    """Each imported package, and whether a function imports it only when called."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from ((alias.name.partition(".")[0], lazy) for alias in child.names)
        elif isinstance(child, ast.ImportFrom) and not child.level:
            yield child.module.partition(".")[0], lazy
        elif (
            isinstance(child, ast.Call)
            and ast.unparse(child.func) in ("optional", "importlib.import_module")
            and isinstance(child.args[0], ast.Constant)
        ):
            yield child.args[0].value.partition(".")[0], lazy
        typing_only = isinstance(child, ast.If) and "TYPE_CHECKING" in ast.unparse(child.test)
        yield from imports(child, lazy or typing_only or isinstance(child, ast.FunctionDef))


@pytest.fixture(scope="module")
def distributions():
    return packages_distributions()


@pytest.mark.parametrize("folder", ["core", "plugin", "ui"])
def test_each_import_is_declared(folder, distributions):
    undeclared = []
    for file in sorted((ROOT / folder).rglob("*.py")):
        name = file.relative_to(ROOT).as_posix()
        extra = next(
            (PROJECT["optional-dependencies"][e] for part, e in EXTRAS.items() if name.startswith(part)), []
        )
        for module, lazy in set(imports(ast.parse(file.read_text(encoding="utf-8")))):
            if module not in {*sys.stdlib_module_names, *OWN, *FROM_THE_HOST}:
                # The core and the plugin must import without any extra. The workbench need not.
                allowed = declared([*PROJECT["dependencies"], *(extra if lazy or folder == "ui" else ())])
                sources = {module, NOT_INSTALLED.get(module, module), *distributions.get(module, ())}
                if not allowed & set(map(plain, sources)):
                    undeclared.append(f"{name}: {module}")
    assert not undeclared
