"""What users stored with a release opens whole in every later one.

Each folder version_N holds files as that format version wrote them. They are never edited.
"""

import functools
import importlib
import json
import operator
import pkgutil
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

import lithoscope
from lithoscope import engine, formats
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.errors import InputError
from lithoscope.study import run_study
from lithoscope.study.study_file import read_study

HERE = Path(__file__).parent
MODELS = sorted(HERE.glob("version_*/models/*.json"))
ANGLES = [10, 22, 34]


@pytest.fixture(scope="module")
def kinds():
    """Every class of saved model, by its kind."""
    names = (module.name for module in pkgutil.walk_packages(lithoscope.__path__, "lithoscope."))
    items = (item for name in names for item in vars(importlib.import_module(name)).values())
    return {item.KIND: item for item in items if isinstance(item, type) and hasattr(item, "VERSION")}


def test_every_version_of_every_model_is_kept(kinds):
    kept = {(d["lithoscope_model"], d["version"]) for d in (json.loads(path.read_text()) for path in MODELS)}
    assert kept == {(kind, n + 1) for kind, model in kinds.items() for n in range(model.VERSION)}


def unpacked(content):
    """Content without the compressed arrays, whose bytes depend on the version of zlib."""
    if isinstance(content, dict):
        return {key: unpacked(item) for key, item in content.items() if key != "packed"}
    return [unpacked(item) for item in content] if isinstance(content, list) else content


@pytest.mark.parametrize("path", MODELS, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
def test_a_stored_model_opens_whole(path, kinds, tmp_path):
    stored = json.loads(path.read_text())
    kind = kinds[stored["lithoscope_model"]]
    formats.write_model(tmp_path / "again.json", formats.read_model(path, kind))
    again = json.loads((tmp_path / "again.json").read_text())
    assert again["version"] > stored["version"] or unpacked(again["content"]) == unpacked(stored["content"])


def places(content, place=()):
    yield place
    items = (
        content.items()
        if isinstance(content, dict)
        else enumerate(content[:2])
        if type(content) is list
        else ()
    )
    for key, item in items:
        yield from places(item, (*place, key))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_a_damaged_model_opens_or_gets_a_message(path, kinds, tmp_path):
    random = np.random.default_rng(0)
    spots = [spot for spot in places(json.loads(path.read_text())) if spot]
    for spot in random.choice(len(spots), 25):
        holder = document = json.loads(path.read_text())
        kind = kinds[document["lithoscope_model"]]
        for key in spots[spot][:-1]:
            holder = holder[key]
        holder[spots[spot][-1]] = [None, -1, 0, 1e300, 10**30, "x", [], {}, "nan"][random.integers(9)]
        (tmp_path / "bad.json").write_text(json.dumps(document))
        try:
            assert isinstance(formats.read_model(tmp_path / "bad.json", kind), kind)
        except InputError as error:
            assert "bad.json" in str(error)


@pytest.mark.parametrize("version", [1, 2])
def test_stored_models_give_the_numbers_of_their_release(version):
    """The file holds five by five traces of three stacks, and what the release's own study made of them."""
    stored = np.load(HERE / f"version_{version}/traces.npz")
    axis, geometry = TimeAxis(1.7, 0.004, 151), Geometry(stored["inline"], stored["crossline"])

    def computed(operation, inputs, model, **options):
        volumes = [ArrayVolume(stored[name], axis, geometry) for name in inputs]
        parameters = {"model": HERE / f"version_{version}/models/{model}.json"}
        return engine.compute(operation, volumes, parameters=parameters, rows=[12], **options)

    inverted = computed("invert", [f"stack_{angle}" for angle in ANGLES], "inversion", angles=ANGLES)
    classified = computed("classify", ["ai", "vpvs"], "classifier")
    for name in ("ai", "vpvs"):
        assert inverted[name][0] == pytest.approx(stored[name][12], rel=1e-3)
    assert classified["probability_oil_sand"][0] == pytest.approx(
        stored["probability_oil_sand"][12], abs=1e-3
    )


def test_a_stored_study_runs(study_folder):
    shutil.copy(HERE / "version_1/study.toml", study_folder)
    written = run_study(study_folder / "study.toml").written
    asked = ["product", "coloured_ai", "template_class", "probability_sand", "porosity_mean", "api_p50"]
    assert {f"{name}.sgy" for name in asked} <= written.keys()


def test_the_keys_of_the_second_release_are_read_whole():
    path = HERE / "version_1/study_of_release_2.toml"
    read, stored = read_study(path).dumped(), tomllib.loads(path.read_text())

    def value(content, place):
        return functools.reduce(operator.getitem, place, content)

    numbers = [place for place in places(stored) if isinstance(value(stored, place), int | float)]
    assert len(numbers) > 40
    assert [value(read, place) for place in numbers] == [value(stored, place) for place in numbers]
