"""The manual's samples run, and its links lead somewhere."""

import doctest
import inspect
import json
import re
import runpy
import shlex
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

from lithoscope import formats
from lithoscope.study import run_study
from lithoscope.study.demo import write_field
from lithoscope.synthetic import make_field

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    run_study(write_field(make_field(), folder))
    return folder


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_samples_run(page, demo, cli, tmp_path, monkeypatch):
    """The samples of a page run in order, in a copy of the demo. Those that cannot are fenced py or console."""
    monkeypatch.chdir(shutil.copytree(demo, tmp_path / "demo"))
    names = {"__name__": "sample"}
    for language, code in re.findall(
        r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    ):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "toml":
            assert tomllib.loads(code)
        elif language == "sh":
            for line in re.findall(r"^lithoscope (.*)", code.replace("\\\n", " "), re.MULTILINE):
                result = cli(*shlex.split(line, comments=True))
                assert result.exit_code == 0, f"lithoscope {line}\n{result.output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_notebook_goes_from_files_to_a_section_in_under_thirty_lines(demo, monkeypatch):
    monkeypatch.chdir(demo)
    cells = json.loads((ROOT / "examples/probability-section.ipynb").read_text("utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    assert len(code.splitlines()) < 30
    names, (*first, last) = {}, code.splitlines()
    exec("\n".join(first), names)
    assert eval(last, names)._repr_png_().startswith(b"\x89PNG")
    written = formats.open_volume("out/probability_oil_sand.sgy").to_numpy()
    np.testing.assert_allclose(np.nan_to_num(names["oil"].to_numpy()), written, atol=0.02)


EXAMPLES = {
    name: item
    for name, item in runpy.run_path(str(ROOT / "docs/python_reference.py"))["documented"]()
    if ">>>" in item.__doc__
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_in_docstrings_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(EXAMPLES[name]), {}, name, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))
