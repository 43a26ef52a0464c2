"""Inverse rock physics in a study, and what the property steps say to bad settings."""

from pathlib import Path

import numpy as np
import pytest
import segyio

from lithoscope import properties
from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.study import run_study
from lithoscope.study.demo import write_field
from lithoscope.study.machine import run_steps
from lithoscope.study.study_file import parse_study
from lithoscope.synthetic import make_field

GAS_OR_SOURCE_ROCK = """
[inverse_rock_physics]
model_spread = { coordination = 0.1 }
nodes = [24, 16, 12]

[inverse_rock_physics.rivals.source_rock]
kerogen = 0.25
clay_range = [0.3, 0.8]
porosity_range = [0.03, 0.2]
brine_probability = 1
odds = 0.3
"""


def test_gas_sand_is_told_from_source_rock_within_the_stated_spreads(tmp_path, run_quickly):
    field = make_field(0, shape=(12, 14), wells=3, beds=["source_rock"], gas_column=0.06, oil_column=0)
    path = write_field(field, tmp_path)
    path.write_text(
        path.read_text().split("[facies]")[0].replace("title", "undefined = -999\ntitle") + GAS_OR_SOURCE_ROCK
    )
    report = run_quickly(path).report["inverse_rock_physics"]

    def cube(name):
        values = segyio.tools.cube(str(tmp_path / f"out/{name}.sgy"))
        return np.where(values == -999, np.nan, values)

    gas, source = (
        field.facies == code for code, name in field.names.items() if name in ("gas_sand", "source_rock")
    )
    rival, pay = cube("indicator_source_rock"), cube("indicator_pay")
    assert np.nanmean(rival[source]) > 0.5 > 1.5 * np.nanmean(rival[gas])
    assert np.nanmean(pay[gas]) > 3 * np.nanmean(pay[source])
    for name in ("porosity", "clay", "saturation"):
        misses = (np.abs(cube(f"{name}_mean") - getattr(field, name)) - 2 * cube(f"{name}_spread"))[~source]
        assert np.mean(misses[np.isfinite(misses)] < 1e-3) > 0.85, name
        assert report["validation"][name]["seismic"]["within_two_spreads"] > 0.8


def test_the_wells_expose_a_rival_that_passes_for_oil_and_avo_that_cannot_see_porosity():
    """This field's source rock has the impedances of its oil sand."""
    field = make_field(1, shape=(12, 14), wells=3, beds=["source_rock"])
    given = {"stacks": field.stacks, "wells": field.wells, "horizons": field.horizons}
    given["facies"] = {"curve": "FACIES", "names": field.names}
    rival = {"kerogen_range": [0.05, 0.4], "clay_range": [0.3, 0.8], "porosity_range": [0.03, 0.2]}

    def run(previous, **table):
        file = parse_study(given | {"inverse_rock_physics": table | {"nodes": [16, 12, 8]}}, Path("study"))
        return run_steps(file, previous, only=set(file.sections) - {"facies", "template", "products"})

    state = run(None, rivals={"source_rock": rival | {"brine_probability": 1}})
    found = state.report.results["inverse_rock_physics"]["rivals"]["source_rock"]
    assert 0.05 < found["odds"] < 0.3
    assert found["indicator"]["oil_sand"] < 0.5 and found["indicator"]["shale"] < 0.15
    assert any("in oil_sand" in each for each in state.report.warnings)
    assert "kerogen_mean" in state.to_write

    report = run(state, data="avo").report
    scores = report.results["inverse_rock_physics"]["validation"]
    assert scores["porosity"]["seismic"]["skill"] < 0 < scores["saturation"]["logs"]["skill"]
    assert any("no skill for porosity" in each for each in report.warnings)


def test_kerogen_is_found_within_its_spread():
    shale, grid = (
        rp.shale_beside(rp.RockModel()),
        properties.Grid(np.linspace(0.08, 0.12, 5), *np.array([[0.6], [1.0]])),
    )
    cubes = {
        kerogen: properties.Constraints.build("source", shale.with_values(kerogen=kerogen).rock, grid)
        for kerogen in np.linspace(0.02, 0.4, 20)
    }
    rocks = (
        properties.Constraints.build("sand", rp.RockModel().rock),
        properties.Constraints.over_kerogen(cubes),
    )
    model = properties.InverseModel(rocks, np.diag([0.02, 0.02]) ** 2, odds=(1, 5))
    truth = np.array([0.1, 0.2, 0.3])
    rock = shale.with_values(kerogen=truth).rock(0.1, 0.6)
    for exhaustive in (False, True):
        found = model.estimate([*rock.ai, 12e6], [*rock.vpvs, 1.6], exhaustive=exhaustive)
        assert (np.abs(found.mean["kerogen"][:3] - truth) < found.spread["kerogen"][:3]).all()
        assert found.spread["kerogen"][:3].max() < 0.06 and np.isnan(found.mean["kerogen"][3])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("[prediction]\noperator_samples = 4", "must be odd"),
        ("[prediction]\nlogs = []", "at least one log"),
        ('[products]\ntop = "top"\ntop_ms = 1900', "not both"),
        ("[inverse_rock_physics]\nporosity_range = [10, 35]", "rising fractions"),
        ('[avo_classification]\nsource = "trends"', "depth_m"),
        ('[avo_classification]\ngroups = { a = ["shale"], b = ["shale"] }', "two groups"),
        ('[avo_classification]\nhorizon = "tp"', "no horizon 'tp'. Did you mean 'top'"),
        ("[avo_classification]\ntop_ms = 2100\nbase_ms = 2000", "holds none of the seismic"),
        ("[avo_classification]", r"needs wells with \[facies\]"),
        ("[inverse_rock_physics]", "needs a rock model"),
        ("[prediction]", "needs wells"),
        ("[products]", r"need \[facies\]"),
    ],
)
def test_bad_settings_get_one_message_and_no_output(study_folder, table, message):
    path = study_folder / "study.toml"
    stacks = "".join(f'[[stacks]]\npath = "stack_{angle}.sgy"\nangle = {angle}\n' for angle in (10, 34))
    path.write_text(f'horizons = {{ top = "top.txt" }}\n{stacks}{table}\n')
    with pytest.raises(InputError, match=message):
        run_study(path)
    assert not (study_folder / "out").exists()
