"""The case studies of the examples on small fields, scored against the truth. They run every study step here."""

import csv
import json
import runpy
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import segyio

EXAMPLES = Path(__file__).parents[2] / "examples/case-studies"
SHALE, BRINE, OIL, CEMENTED, GAS, LIMESTONE = 1, 2, 3, 4, 5, 8


class Case:
    def __init__(self, folder, field):
        self.folder, self.out, self.field = folder, folder / "out", field
        self.report = json.loads((self.out / "report.json").read_text(encoding="utf-8"))
        self.times = next(iter(field.stacks.values())).axis.times
        self.top, base = (horizon.times[..., None] for horizon in field.horizons)
        self.inside = (self.times > self.top + 1e-4) & (self.times < base - 1e-4)

    def cube(self, name, folder=None):
        return segyio.tools.cube(str((folder or self.out) / f"{name}.sgy"))

    def map(self, name, column, folder=None):
        with ((folder or self.out) / f"{name}.csv").open(encoding="utf-8-sig") as file:
            return np.reshape(
                [float(row[column] or "nan") for row in csv.DictReader(file)], self.top.shape[:2]
            )

    def under_the_top(self, truth):
        return np.take_along_axis(truth, np.searchsorted(self.times, self.top + 0.004), axis=-1)[..., 0]

    def tops_of(self, code):
        """The samples on each side of where shale lies on this facies."""
        facies = self.field.facies
        below = (facies == code) & (np.roll(facies, 1, axis=-1) == SHALE)
        return (below | np.roll(below, -1, axis=-1)) & self.inside

    def again(self, cli, operation, model, inputs, out):
        options = [word for name in inputs for word in (f"--{name}", self.out / f"{inputs[name]}.sgy")]
        result = cli(operation, *options, "--model", self.out / f"models/{model}.json", "--out", out)
        assert result.exit_code == 0, result.output


@pytest.fixture(scope="module")
def case(tmp_path_factory, run_quickly):
    script = runpy.run_path(str(EXAMPLES / "make_fields.py"))
    assert sorted(path.stem for path in EXAMPLES.glob("*.toml")) == list(script["FIELDS"])

    @cache
    def run(number):
        folder = tmp_path_factory.mktemp("case")
        field = script["make_case"](list(script["FIELDS"])[number - 1], folder, small=True)
        run_quickly(folder / "study.toml")
        return Case(folder, field)

    return run


def test_avo_on_a_horizon_finds_the_oil(case, cli, tmp_path):
    study = case(1)
    oil = study.under_the_top(study.field.facies) == OIL
    assert 0.2 < oil.mean() < 0.6
    assert np.mean((study.map("interfaces", "interface_probability_oil") > 0.5) == oil) > 0.88
    water = study.map("inverse_rock_physics", "saturation_mean")
    assert np.nanmean(water[oil]) < 0.55 < 0.9 < np.nanmean(water[~oil])

    terms = {"intercept": "intercept", "gradient": "gradient"}
    study.again(cli, "classify-avo", "interfaces", terms, tmp_path)
    study.again(cli, "inverse-rock-physics-avo", "inverse_rock_physics", terms, tmp_path)
    for name in ("interface_probability_oil", "porosity_mean", "indicator_pay"):
        assert study.cube(name, tmp_path) == pytest.approx(study.cube(name), abs=1e-4)
    model, volume = study.out / "models/inverse_rock_physics.json", study.out / "ai.sgy"
    wrong = cli("inverse-rock-physics", "--ai", volume, "--vpvs", volume, "--model", model, "--out", tmp_path)
    assert "takes intercept and gradient" in wrong.output


@pytest.mark.parametrize(("name", "codes"), [("sand", [BRINE, OIL, CEMENTED]), ("pay", [OIL])])
def test_thickness_maps_cover_the_truth_and_bodies_hold_it(case, name, codes):
    study = case(2)
    group, there = study.report["products"]["groups"][name], np.isin(study.field.facies, codes)
    assert group["velocity_m_s"] == pytest.approx(study.field.rock.vp[there].mean(), rel=0.05)
    sample = group["velocity_m_s"] * 0.002
    truth = there.sum(axis=-1) * sample
    low, mean, high = (study.map(f"thickness_{name}", key) for key in ("p90_low_m", "mean_m", "p10_high_m"))
    assert np.corrcoef(mean.ravel(), truth.ravel())[0, 1] > (0.8 if name == "pay" else 0.4)
    # Among channels the ranges of sand are known to be narrow, as docs/properties.md says.
    held = np.mean((truth > low - sample / 2) & (truth < high + sample / 2))
    assert held > (0.65 if name == "pay" else 0.55)
    assert mean.mean() == pytest.approx(truth.mean(), rel=0.2)
    assert np.mean(high - low) < 2.56 * truth.std()
    found = study.cube(f"bodies_{name}")
    assert there[found > 0].mean() > 0.6
    assert group["bodies"][0]["gross_volume"] == pytest.approx((found == 1).sum() * sample * 100**2, rel=0.01)


def test_the_commands_make_the_studys_products(case, cli, tmp_path):
    study = case(2)
    group = study.report["products"]["groups"]["pay"]
    shared = [
        study.out / "probability_oil_sand.sgy",
        "--name",
        "pay",
        "--velocity-m-s",
        group["velocity_m_s"],
    ]
    shared += ["--top", study.folder / "top.txt", "--base", study.folder / "base.txt", "--out", tmp_path]
    made = cli(
        "products",
        "thickness",
        *shared,
        "--correlation-ms",
        group["correlation_ms"],
        "--shared",
        group["shared"],
    )
    assert "P90 is the low case" in made.output
    assert cli("products", "bodies", *shared).exit_code == 0
    high = study.map("thickness_pay", "p10_high_m", tmp_path)
    assert high == pytest.approx(study.map("thickness_pay", "p10_high_m"), abs=0.01)
    assert np.array_equal(study.cube("bodies_pay", tmp_path), study.cube("bodies_pay"))
    for words, message in [
        ([study.out / "ai.sgy"], "Give probabilities from 0 to 1"),
        ([shared[0], "--top", 2100, "--base", 1900], "top lies above the base"),
    ]:
        refused = cli("products", "thickness", *words, "--velocity-m-s", 2500, "--out", tmp_path / "no")
        assert refused.exit_code == 1
        assert message in refused.output
        assert not (tmp_path / "no").exists()


def test_avo_tells_carbonate_and_oil_among_tuff(case):
    study = case(3)
    carbonate, oil = (study.cube(f"interface_probability_{name}") for name in ("carbonate", "oil_sand"))
    assert carbonate[study.tops_of(LIMESTONE)].mean() > 0.7 > 0.1 > carbonate[study.tops_of(OIL)].mean()
    assert oil[study.tops_of(OIL)].mean() > 2.5 * oil[study.inside].mean()
    assert not study.cube("interface_class")[study.times < study.top - 0.001].any()


def test_depth_trends_alone_find_the_hydrocarbons(case):
    study = case(4)
    assert not study.field.wells
    pay = study.cube("interface_probability_oil_sand") + study.cube("interface_probability_gas_sand")
    assert pay[study.tops_of(OIL) | study.tops_of(GAS)].mean() > 0.7
    assert pay[study.inside & (study.times > study.top.min() + 0.14)].mean() < 0.05
    assert any("No well checks them" in warning for warning in study.report["warnings"])


def test_template_polygons_sort_the_inverted_rocks(case):
    study = case(5)
    classes, facies = study.cube("template_class")[study.inside], study.field.facies[study.inside]
    for code, number in {SHALE: 1, OIL: 3, CEMENTED: 4, LIMESTONE: 5}.items():
        assert np.bincount(classes[(facies == code) & (classes > 0)].astype(int)).argmax() == number


def test_porosity_and_fluid_density_are_predicted_and_gravity_is_not(case, cli, tmp_path):
    study = case(6)
    for name, truth in {
        "porosity": study.field.porosity,
        "fluid_density": study.field.fluid_density / 1e3,
    }.items():
        error = np.sqrt(np.mean((study.cube(f"predicted_{name}") - truth)[study.inside] ** 2))
        assert error < 0.7 * truth[study.inside].std()
        scores = study.report["prediction"][name]["validation"]
        assert max(scores["value"]["error"], scores["linear"]["error"]) < 0.6 * scores["mean"]["error"]
    gravity = study.report["oil_gravity"]
    assert 11 < gravity["range_api"] < gravity["range_without_seismic_api"]
    assert np.mean([well["p90"] <= well["api"] <= well["p10"] for well in gravity["wells"].values()]) > 0.7

    volumes = {name: name for name in ("ai", "vpvs", "intercept", "gradient")}
    study.again(cli, "predict", "predictor_porosity", volumes, tmp_path)
    study.again(cli, "oil-gravity", "oil_gravity", {"fluid-density": "predicted_fluid_density"}, tmp_path)
    for name in ("predicted_porosity", "linear_porosity", "api_p10"):
        assert study.cube(name, tmp_path) == pytest.approx(study.cube(name), rel=1e-3)
