"""Zones learned from the seismic itself, and maps of AVO that were made elsewhere."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import ndimage

from lithoscope.errors import InputError
from lithoscope.properties import CrossplotZones
from lithoscope.study.machine import run_steps
from lithoscope.study.runner import run_file
from lithoscope.study.study_file import parse_study

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_a_mixture_finds_the_gaussians_that_made_its_samples():
    random, centres = np.random.default_rng(0), np.array([[5.6e6, 2.3], [4.6e6, 1.6], [7.0e6, 1.8]])
    labels = random.choice(3, 3000, p=[0.6, 0.1, 0.3])
    samples = centres[labels] + random.standard_normal((3000, 2)) @ [[2e5, -0.04], [0, 0.05]]
    model = CrossplotZones.from_mixture(samples)
    assert model.centres == approx(centres[[1, 0, 2]], rel=0.01)
    assert model.classifier.priors == approx([0.1, 0.6, 0.3], abs=0.02)
    assert model.classify([4.6e6, 12e6, np.nan], 1.6)[0] == approx([1, -1, np.nan], nan_ok=True)


def test_a_box_on_the_oil_finds_the_oil_elsewhere_and_a_cluster_finds_it_unaided(field, tmp_path):
    given = {"output": tmp_path, "stacks": field.stacks, "wells": field.wells, "horizons": field.horizons}
    stack, oil = next(iter(field.stacks.values())), field.facies == 3
    i, j, k = np.argwhere(ndimage.binary_erosion(oil, np.ones((1, 5, 3))))[0]
    box = {
        "inlines": stack.geometry.inlines[[i, i]].tolist(),
        "crosslines": stack.geometry.crosslines[[j - 2, j + 2]].tolist(),
        "times_ms": (1e3 * stack.axis.times[[k - 1, k + 1]]).tolist(),
    }
    shale = {"name": "shale", "polygon": [[3000, 2.2], [9000, 2.2], [9000, 4], [3000, 4]]}
    file = parse_study(given | {"zones": {"picks": [{"name": "anomaly", **box}, shale]}}, Path("study"))
    result, state = run_file(file, figures=False)
    zones = result.volumes["zone"].to_numpy()
    assert oil[zones == 1].mean() > 0.7 and np.mean(zones[oil] == 1) > 0.3
    assert np.mean(field.facies[zones == 2] == 1) > 0.8

    clusters = run_steps(parse_study(given | {"zones": {"clusters": 4}}, Path("study")), state).report.results
    lowest = min(clusters["zones"].values(), key=lambda each: each["vpvs"] * each["ai"])
    assert next(iter(lowest["logged"])) == "hydrocarbon_sand"
    with pytest.raises(InputError, match="'far' holds 0"):
        run_steps(
            parse_study(given | {"zones": {"picks": [{"name": "far", "inlines": [1, 2]}]}}, Path("s")), state
        )


def test_glitnes_real_maps_beside_the_published_probabilities(shared):
    document = tomllib.loads((EXAMPLES / "glitne/avo-maps.toml").read_text("utf-8"))
    state = run_steps(parse_study(document, shared / "data/qsi-glitne/study.toml"))
    found = state.report.results["avo_classification"]["at_wells"]
    assert found["Well 3"] == approx({"oil": 0.1, "brine": 0.31, "shale": 0.59}, abs=0.15)
    assert found["Well 2"] == approx({"oil": 0.25, "brine": 0.44, "shale": 0.31}, abs=0.3)
    assert found["Well 2"]["shale"] < found["Well 3"]["shale"]


def test_maps_are_classified_with_no_stacks_and_no_wells(tmp_path):
    rows = np.array([[1, 1, 0.0, 0.0], [1, 2, -0.2, -0.3], [2, 1, -999.25, 0.0], [2, 2, 0.0, 0.0]])
    np.savetxt(tmp_path / "r0.txt", rows[:, :3], "%g")
    np.savetxt(tmp_path / "g.csv", rows[::-1, [3, 1, 0]], "%g", ",", header="G,crossline,inline", comments="")
    table = {"source": "trends", "depth_m": 1500, "maps": {"intercept": "r0.txt", "gradient": "g.csv"}}
    result, _ = run_file(
        parse_study({"trends": {}, "avo_classification": table}, tmp_path / "s.toml"), figures=False
    )
    found = np.genfromtxt(result.written["interfaces.csv"], delimiter=",", names=True, encoding="utf-8-sig")
    assert found["interface_probability_shale"][0] > 0.3 > found["interface_probability_shale"][1]
    assert found["interface_probability_gas_sand"][1] > 0.5 and np.isnan(found["interface_class"][2])
    table["maps"]["gradient"] = "r0.txt"
    with pytest.raises(InputError, match="same values"):
        run_steps(parse_study({"trends": {}, "avo_classification": table}, tmp_path / "s.toml"))
