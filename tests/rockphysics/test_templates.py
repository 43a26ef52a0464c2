"""Templates, their look-up, and the operations that read volumes off them."""

import json
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path as Shape
from pytest import approx
from scipy.spatial import KDTree

from lithoscope import avo, formats
from lithoscope import rockphysics as rp
from lithoscope.data import TimeAxis
from lithoscope.data.outlines import in_polygon
from lithoscope.errors import InputError
from lithoscope.operations import Block
from lithoscope.operations.registry import find
from lithoscope.plots.style import png
from lithoscope.plots.template import template_crossplot

RUSSELL = rp.RockModel(brine=rp.Fluid(2.92e9, 1090.0), hydrocarbon=rp.Fluid(0.021e9, 1.0), pressure=20e6)
GAS = rp.Template(RUSSELL, tuple(np.linspace(0.05, 0.4, 8)))
OIL = rp.Reservoir(rp.RockModel(), rp.shale_beside(rp.RockModel())).template()


def position(rock):
    return np.log([rock.ai.ravel(), rock.vpvs.ravel()]).T


def operate(name, ai, vpvs, outputs=None, **parameters):
    traces = tuple(np.array([values], dtype=np.float32) for values in (ai, vpvs))
    block = Block(traces, TimeAxis(0, 0.004, len(ai)), np.ones(1), np.ones(1))
    return {
        key: values[0]
        for key, values in find(name).bind(0.004, parameters, outputs=outputs).compute(block).items()
    }


def test_russells_gas_sand_template():
    mesh = GAS.mesh([0.1, 0.3], [1, 0.9, 0]).select(([0, 1, 1, 1], [0, 0, 1, 2]))
    assert mesh.ai / 1e3 == approx([9828, 5912, 4556, 4127], abs=1)
    assert mesh.vpvs == approx([1.715, 1.937, 1.504, 1.467], abs=1e-3)


@pytest.mark.parametrize("template", [GAS, replace(OIL, trends=())], ids=["gas", "oil"])
def test_the_lookup_keeps_its_bound_against_a_search(template):
    lookup = rp.TemplateLookup(template)
    dense = position(template.mesh(np.linspace(0.05, 0.4, 1200), 1 - np.linspace(0, 1, 400) ** 4))
    points = np.random.default_rng(0).uniform(np.log([2.5e6, 1.3]), np.log([15e6, 2.8]), (1500, 2))
    nearest = KDTree(dense, leafsize=200, compact_nodes=False, balanced_tree=False).query(points)[0]
    reading = lookup.read(*np.exp(points.T))
    close = np.isfinite(reading.porosity)
    assert lookup.error < 0.0045
    assert np.abs(reading.distance - nearest)[close].max() <= lookup.error
    assert np.abs(reading.distance - nearest).max() <= 10 * lookup.error
    assert close[nearest < template.tolerance - lookup.error].all()
    assert not close[nearest > template.tolerance + lookup.error].any()
    found = position(template.sand.rock(reading.porosity[close], None, reading.saturation[close]))
    assert np.all(np.hypot(*(found - points[close]).T) <= nearest[close] + lookup.error)


def test_porosity_and_saturation_are_read_back():
    porosity, water = np.random.default_rng(1).uniform([[0.2], [0]], [[0.4], [1]], (2, 2000))
    rock = OIL.sand.rock(porosity, None, water)
    reading = rp.TemplateLookup(OIL).read(rock.ai, rock.vpvs)
    assert reading.porosity == approx(porosity, abs=0.002)
    assert reading.saturation == approx(water, abs=0.06)
    assert not reading.distance.any()


def test_the_operation_leaves_shale_without_porosity_and_far_samples_without_class():
    sand, shale = OIL.sand.rock(0.3, None, np.array([1, 0.2])), OIL.trends[0].model.rock(0.25)
    ai = [*sand.ai / 1e3, shale.ai / 1e3, 16000, np.nan, 6000, np.inf]
    found = operate("template", ai, [*sand.vpvs, shale.vpvs, 3, 2, 1.1, 2], model=OIL)
    assert [OIL.class_names.get(code) for code in found["class"]] == [
        "brine_sand",
        "hydrocarbon_sand",
        "shale",
    ] + [None] * 4
    assert found["porosity"] == approx([0.3, 0.3] + [np.nan] * 5, abs=0.002, nan_ok=True)
    assert found["hydrocarbon_saturation"][:2] == approx([0, 0.8], abs=0.02)
    assert found["distance"][3] > 0.3 and np.isnan(found["distance"][4:]).all()


def test_the_first_class_wins_and_a_shared_name_shares_a_code():
    box = ((10, 2), (17, 2), (17, 30), (10, 30))
    classes = (
        rp.TemplateClass("best", cells=(rp.Cell((0.28, 0.4), (0, 0.5)),)),
        rp.TemplateClass("soft", box, ("lambda_rho", "mu_rho")),
        rp.TemplateClass("best", ((15000, 2.9), (17000, 2.9), (16000, 3.2))),
    )
    template = replace(OIL, classes=classes)
    sand = OIL.sand.rock([0.3, 0.3, 0.1], None, [0.45, 1, 1])
    assert np.all(np.abs(template.attribute("lambda_rho", sand)[:2] - 13.5) < 6)
    found = operate("template", [*sand.ai / 1e3, 16000], [*sand.vpvs, 3], model=template)
    assert template.class_names == {1: "best", 2: "soft"}
    assert found["class"] == approx([1, 2, np.nan, 1], nan_ok=True)


def test_polygons_agree_with_matplotlib_and_share_no_point():
    random = np.random.default_rng(2)
    corners, points = random.random((9, 2)), random.random((5000, 2))
    assert (in_polygon(corners, *points.T) == Shape(corners).contains_points(points)).all()
    along = np.linspace(0.01, 0.99, 99)
    upper, lower = (in_polygon([(0, 0), (1, 1), corner], along, along) for corner in ((0, 1), (1, 0)))
    assert (upper ^ lower).all()


def test_reflectivity_axes_agree_with_zoeppritz_for_a_weak_contrast():
    cap = OIL.cap
    rock = rp.Rock(1.01 * cap.vp, 1.03 * cap.vs, 0.985 * cap.density)
    normal, near, far = avo.zoeppritz(*vars(cap).values(), *vars(rock).values(), angles=[0, 3, 30]).real
    assert OIL.attribute("intercept", rock) == approx(normal)
    assert OIL.attribute("gradient", rock) == approx((near - normal) / np.sin(np.radians(3)) ** 2, rel=0.03)
    assert np.log(OIL.attribute("ei", rock) / (cap.ai / 1e3)) / 2 == approx(far, abs=2e-4)


def test_elastic_transforms_of_a_poisson_solid():
    names = ["si", "poisson", "lambda_rho", "mu_rho", "lambda_mu", "k_rho", "e_rho"]
    found = operate("elastic", [5000 * np.sqrt(3), 6000, np.nan], [np.sqrt(3), 1.15, 2], names)
    assert [found[name][0] for name in names] == approx([5000, 0.25, 25, 25, 1, 125 / 3, 62.5], rel=1e-5)
    assert np.isnan([found[name][1:] for name in names]).all()
    assert [output.unit for output in find("elastic").outputs] == [rp.ATTRIBUTES[name].unit for name in names]


@pytest.mark.parametrize("axes", [("lambda_rho", "mu_rho"), ("ai", "ei"), ("intercept", "gradient")])
def test_a_template_is_drawn_with_its_labels_on_any_axes(axes):
    template = replace(OIL, classes=(rp.TemplateClass("pay $x^", cells=(rp.Cell((0.25, 0.35), (0, 0.4)),)),))
    figure = template_crossplot(template, axes, seismic=template.rock_at([5e6, 6e6], [1.8, 2.2]))
    assert png(figure).startswith(b"\x89PNG")
    texts = {text.get_text() for text in figure.axes[0].texts}
    assert {"Sw 100%", "shale, φ 40%"} <= texts and any(text.startswith("φ") for text in texts)
    assert figure.axes[0].get_xlabel() == rp.ATTRIBUTES[axes[0]].label


@pytest.mark.parametrize("name", rp.FRAMES)
def test_any_frame_makes_a_template_that_can_be_read(name):
    model = rp.RockModel(rp.Frame(name))
    template = rp.Reservoir(model, rp.shale_beside(model)).template()
    rock = model.rock(template.porosity[1])
    reading = rp.TemplateLookup(template, 0.004).read(rock.ai, rock.vpvs)
    assert reading.porosity == approx(template.porosity[1], abs=0.015)


def test_a_saved_template_is_the_same_and_a_damaged_one_is_refused(tmp_path):
    path = tmp_path / "template.json"
    template = replace(
        OIL, classes=(rp.TemplateClass("pay", ((1.0, 2.0), (3.0, 2.0), (2.0, 1.0)), cells=(rp.Cell(),)),)
    )
    formats.write_model(path, template)
    assert formats.read_model(path, rp.Template) == template
    document = json.loads(path.read_text())
    document["content"]["porosity"][-1] = 0.7
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"damaged.*no answer"):
        formats.read_model(path, rp.Template)
