"""What the views show, held against the written volumes and against what the physics requires."""

import json

import numpy as np
import pytest

pytest.importorskip("pytestqt", reason="pytest-qt is not installed")
pytest.importorskip("pyqtgraph", reason="the ui extra is not installed")

from lithoscope import formats
from lithoscope_ui import probes, session
from lithoscope_ui.model.live import calibrate


@pytest.fixture
def opened(bench, calibrated, monkeypatch):
    """The finished study in the window. Edits are never saved."""
    _, path, live = calibrated
    monkeypatch.setattr(
        session,
        "calibrate",
        lambda content, path, previous, *rest: calibrate(content, path, previous or live, *rest),
    )
    bench.open(path)
    return bench


def written(folder, name, traces):
    volume = formats.open_volume(folder / f"out/{name}.sgy")
    return volume.read(volume.geometry.rows(traces.inline, traces.crossline))


def test_the_same_samples_light_up_everywhere(opened, results):
    view = opened.view("Template")
    linked, document = view.linked, opened.session.document
    opened.choose(linked.section.choice.direction, "inline")
    opened.press(linked.buttons["Polygon"])
    opened.click(linked.crossplot, (4000, 1.55), (5200, 1.55), (5200, 1.85), (4000, 1.85), (4000, 1.55))
    before = linked.counts[1]
    assert list(view.template.class_names.values())[:3] == ["class_1", "brine_sand", "hydrocarbon_sand"]
    assert linked.counts[2:].sum() > 0 and "Thickness" in linked.map.picture.scale_axis.labelText
    opened.tick(view.defaults)
    opened.drag(linked.crossplot, (4300, 1.6), (4400, 1.65), (4500, 1.7), release=False)
    assert linked.counts[1] != before and document.next_undo == "Default classes"
    opened.release()
    assert document.next_undo == "Move a polygon"
    (left, bottom), (right, top) = np.percentile(
        document.get(("template", "classes", 0, "polygon")), [0, 100], 0
    )

    def inside(panel):
        ai, vpvs = (written(results, name, panel.traces) for name in ("ai", "vpvs"))
        return panel.within & (ai >= left) & (ai < right) & (vpvs >= bottom) & (vpvs < top)

    assert linked.counts[1] == pytest.approx(inside(linked.map).sum(), abs=2)
    assert np.sum((linked.section.picture.lit[..., 3].T > 0) != inside(linked.section)) <= 1
    assert np.sum((linked.map.picture.lit[..., 3] > 0) != inside(linked.map).any(axis=-1)) <= 1

    opened.press(linked.buttons["Zone"])
    opened.drag(linked.section.picture, (303.5, 1902), (308.5, 1902), (308.5, 1982), (303.5, 1982))
    zone = written(results, "ai", linked.section.traces)[4:9, 51:71]
    np.testing.assert_allclose(linked.crossplot.zone.points[0], zone.ravel(), rtol=1e-4)

    opened.press(view.delete)
    template = view.template
    cell = template.sand.rock(0.275, None, 0.5)
    place = template.attribute("ai", cell), template.attribute("vpvs", cell)
    opened.press(linked.buttons["Paint"])
    opened.click(linked.crossplot, place)
    assert document.tables("template", "classes") == [
        {"name": "class_1", "cells": [{"porosity": [0.25, 0.3], "saturation": [0.4, 0.6]}]}
    ]
    opened.choose(view.x_axis, "lambda_rho")
    opened.press(linked.buttons["Erase"])
    opened.click(linked.crossplot, (template.attribute("lambda_rho", cell), place[1]))
    assert document.tables("template", "classes") == []


def test_gas_softens_the_sands_and_the_curve_follows_the_mouse(opened, results):
    view = opened.view("Wells")
    wells = opened.tab(view.tabs, view.fluids)
    opened.tick(wells.shown.ticks["vp"])
    assert min(track.plot.vb.width() for track, _ in wells.overlays.values()) > 70
    opened.choose(wells.what_if.fluid, "gas")
    gas = wells.substituted
    sand = gas.logs.flag == 0
    assert sand.any() and (gas.logs.after.density < gas.logs.before.density)[sand].all()
    assert wells.overlays["ai"][0].limits[0] < np.nanpercentile(gas.logs.after.ai[sand], 1) / 1e3
    opened.choose(wells.what_if.fluid, "brine")
    assert np.abs(gas.synthetic[-1]).max() > np.abs(wells.substituted.synthetic[-1]).max()

    view = opened.view("AVO")
    section, chart = view.linked.section, view.linked.map.picture
    opened.choose(section.choice.direction, "inline")
    opened.click(chart, chart.plan.place(104, 311))
    assert set(section.traces.inline) == {104}
    opened.hover(section.picture, (305, 1920))
    slope, intercept = np.polyfit(np.sin(np.radians(view.angles)) ** 2, view.amplitudes, 1)
    expected = [written(results, name, section.traces)[5, 55] for name in ("intercept", "gradient")]
    assert [intercept, slope] == pytest.approx(expected, rel=1e-3)


def test_the_bodies_in_3d_lie_where_the_probability_is_high(opened, results):
    if problem := probes.opengl_problem():
        pytest.skip(problem)
    stage = opened.view("3D").stage
    box, volume = stage.scene.box, formats.open_volume(results / "out/probability_oil_sand.sgy")
    shown = (volume.axis.times > box.ranges[2][0] - 1e-6) & (volume.axis.times < box.ranges[2][1] + 1e-6)
    rows, samples = np.nonzero((volume.read(np.arange(len(volume.geometry))) > 0.5) & shown)
    points = box.place(
        volume.geometry.crossline[rows], volume.geometry.inline[rows], volume.axis.times[samples]
    )
    bounds = np.reshape(stage.scene.body.bounds, (3, 2)).T
    assert (np.abs(bounds - [points.min(axis=0), points.max(axis=0)]) < [0.06, 0.06, 0.01]).all()
    pixels = stage.plotter.screenshot().astype(int)
    assert np.mean(pixels[..., 1] > pixels[..., 0] + 60) > 0.01


def test_a_crash_of_opengl_costs_only_the_3d_view(opened, monkeypatch, request):
    pytest.importorskip("pyvista", reason="the ui extra is not installed")
    monkeypatch.setattr(probes, "_RENDER", "import os; os.abort()")
    probes.opengl_problem.cache_clear()
    request.addfinalizer(probes.opengl_problem.cache_clear)
    assert "needs OpenGL" in opened.view("3D").notice.text()
    assert opened.view("Data").section.traces is not None


def test_a_higher_prior_raises_the_probabilities_and_a_click_finds_rocks(opened):
    view = opened.view("Facies")
    section = view.section

    def mean_probability():
        return np.nanmean(section.traces.values["probability_oil_sand"][section.within])

    before = mean_probability()
    shown = np.nanmean(section.picture.image.image)
    opened.slide(view.priors["oil_sand"], 80, release=False)
    assert np.nanmean(section.picture.image.image) > 1.05 * shown
    opened.release()
    (zone,) = opened.session.document.tables("facies", "zones")
    assert zone["below"] == "top" and sum(zone["priors"].values()) == pytest.approx(1)
    assert mean_probability() > before and not opened.window.banner.isVisible()
    opened.press(view.reset)
    assert mean_probability() == pytest.approx(before)

    opened.tab(view.details, view.solutions)
    vpvs = np.where(
        section.traces.values["probability_oil_sand"] > 0.9, section.traces.values["vpvs"], np.nan
    )
    trace, sample = np.unravel_index(np.nanargmin(np.abs(vpvs - 1.68)), vpvs.shape)
    opened.click(section.picture, (section.along[trace], section.traces.axis.times[sample] * 1e3))
    found = view.solutions.solutions
    assert found.saturation @ found.probability < 0.6 and not opened.session.document.get(
        ["inverse_rock_physics"]
    )

    opened.press(view.labels.change)
    dialog = view.labels.dialog
    dialog.curve.choose(None)
    dialog.names.setRowCount(0)
    for row, texts in enumerate([("shale", "NPHI >= 0.3"), ("sand", "none")]):
        for column, text in enumerate(texts):
            dialog.rules.item(row, column).setText(text)
    opened.press(dialog.ok)
    assert "No well has the log 'NPHI'" in dialog.complaint.text()
    dialog.rules.item(0, 1).setText("GAMMA_RAY >= 70")
    opened.press(dialog.ok)
    assert list(view.priors) == ["shale", "sand"]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(opened.window, "_may_discard", lambda: True)
        opened.open(None)
    assert not view.scores.isVisible()


def test_the_inversion_view_shows_the_blind_wells_and_what_is_left(opened, results):
    view = opened.view("Inversion")
    scores = json.loads((results / "out/report.json").read_text())["inversion"]["wells"]
    for well in view.wells:
        log, inverted = well.curves[:2, 0]
        assert np.sqrt(np.nanmean((inverted / log - 1) ** 2)) == pytest.approx(
            scores[well.site.name]["ai"]["error"]
        )
    opened.choose(view.which, "W2")
    opened.tab(view.tabs, view.residuals)
    assert [well.name for well in view.residuals.above.wells if well.log is not None] == ["W1", "W2", "W3"]
    np.testing.assert_allclose(view.values["ai"], written(results, "ai", opened.session.line), rtol=1e-4)
    assert 0.02 < view.values["residual"].std() / view.values["conditioned"].std() < 0.8
    opened.tab(view.tabs, view.stacks)
    far = formats.open_volume(results / "stack_34.sgy")
    np.testing.assert_allclose(view.values["given"], far.read(opened.session.line.rows))


def test_the_prospect_has_the_volumes_of_a_run_and_takes_a_polygon_a_fault_and_a_line(opened, results):
    view, document = opened.view("Prospect"), opened.session.document
    run = json.loads((results / "out/report.json").read_text())["products"]["groups"]["pay"][
        "net_rock_volume_m3"
    ]
    assert view.appraisal.volumes.survey.net_rock.p50 == pytest.approx(run["p50"], rel=1e-3)

    def draw(tool, *lines):
        opened.press(view.tools.buttons[tool])
        opened.click(view.map, *(view.map.plan.place(*each) for each in (*lines, lines[-1])))

    draw("Polygon", (99.7, 299.7), (113.3, 299.7), (113.3, 308.5), (99.7, 308.5))
    found = view.appraisal.volumes
    thickness = view.appraisal.maps["mean"][1]
    share = found.polygons["area_1"].net_rock.mean / found.survey.net_rock.mean
    assert share == pytest.approx(thickness[:, :9].sum() / thickness.sum(), abs=0.03)
    view.delete.click()
    assert view.outdated.isVisible()
    opened.settle()
    assert not view.outdated.isVisible()
    draw("Fault", (99.6, 312.5), (113.4, 312.5))
    assert len(view.appraisal.volumes.compartments) == 2 and not document.table("products", "polygons")
    draw("Line", (101, 301), (112, 316))
    assert np.abs(view.section.traces.crossline[[0, -1]] - [301, 316]).max() <= 1

    opened.click(view.map, view.map.plan.place(106, 306))
    assert view.prognosis.isVisible() and "Inline 106, crossline 306" in view.prognosis.headline.text()
    assert view.prognosis.prognosis.vertical_pay.mean == pytest.approx(
        view.appraisal.maps["mean"][1][6, 6], abs=2
    )
