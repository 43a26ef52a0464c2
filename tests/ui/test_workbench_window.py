"""The real window, from an empty study to volumes that the command line gives again."""

import shlex
import subprocess
import sys
import tomllib

import numpy as np
import pytest

pytest.importorskip("pytestqt", reason="pytest-qt is not installed")
pytest.importorskip("pyqtgraph", reason="the ui extra is not installed")

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from lithoscope import formats
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.errors import InputError
from lithoscope.formats.segy import reader
from lithoscope_ui.views.target import TargetOffer

BOX = [(4000, 1.55), (5200, 1.55), (5200, 1.85), (4000, 1.85)]


def traces(path):
    volume = formats.open_volume(path)
    return volume.read(np.arange(len(volume.geometry)))


def answer(monkeypatch, reply):
    asked = []
    monkeypatch.setattr(QMessageBox, "exec", lambda box: asked.append(box.text()) or reply)
    return asked


def test_load_tie_fit_draw_run_save_and_reopen(bench, study_folder, field, cli, monkeypatch):
    data, session, path = bench.window.data, bench.session, study_folder / "mine.toml"
    assert data.demo.isVisible()
    (study_folder / "LICENSE.txt").write_text("Use these data as you like.\n")
    names = [each.name for each in sorted(study_folder.iterdir(), reverse=True) if each.suffix != ".toml"]
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    bench.press(bench.add_files(study_folder, names).ok)
    assert "LICENSE.txt" in bench.window.message.text()
    assert [stack["angle"] for stack in session.document.tables("stacks")] == list(field.stacks)
    assert "has no position" in bench.window.message.text()
    for well in field.wells:
        data.select(("wells", [each["name"] for each in session.document.tables("wells")].index(well.name)))
        bench.type(data.panel.form.editors["crossline"], str(well.lines[1]))
        bench.type(data.panel.form.editors["inline"], str(well.lines[0]))
    assert not bench.window.banner.isVisible() and data.section.isVisible()

    view = bench.view("Wells")
    logs, last = bench.tab(view.tabs, view.logs), field.wells[-1].logs.depth
    bench.choose(view.well, field.wells[-1].name)
    bench.drag(logs.logs["density"], *((2.3, depth) for depth in last[[200, 260, 300]]))
    bench.press(logs.cut)
    bench.drag(logs.logs["density"], *((2.3, depth) for depth in last[[260, 300, 340]]))
    bench.press(logs.restore)
    (cut,) = (found for found in logs.findings if (found.role, found.reason) == ("density", "by hand"))
    assert cut.intervals == [pytest.approx(last[[200, 260]], abs=2)]

    wells = bench.tab(view.tabs, view.tie)
    tied, shift = wells.correlations.mean(), wells.shift.value()
    bench.drag(wells.plots.synthetic, (1, 1950), (1, 1960), (1, 1968), release=False)
    assert wells.correlations.mean() < tied - 0.5 and not session.document.table(*wells.place, "tie")
    bench.release()
    assert wells.shift.value() == pytest.approx(shift + 18, abs=2)
    bench.type(wells.shift, str(shift))
    bench.press(wells.tools.buttons["Stretch"])
    bench.click(wells.plots.synthetic, (1, 1850))
    bench.drag(wells.plots.synthetic, (1, 2100), (1, 2115), (1, 2103))
    assert len(session.document.tables(*wells.place, "tie", "stretch_points")) == 2
    bench.type(wells.form.editors["max_shift_ms"], "16")
    assert all(float(wells.ties.item(row, 2).text()) > 0.8 for row in range(len(field.wells)))

    template = bench.view("Template")
    fitted = template.template.sand.clay
    bench.slide(template.rock.sliders["clay"], 90)
    assert template.template.sand.clay > fitted + 0.1 and template.rock.status.text() == "Set by hand."
    bench.press(template.rock.fit)
    assert template.template.sand.clay == pytest.approx(fitted)
    bench.slide(template.rock.sliders["effective_pressure_mpa"], 10)
    bench.press(template.linked.buttons["Polygon"])
    bench.click(template.linked.crossplot, *BOX, BOX[0])
    bench.tick(template.defaults)
    lit = template.linked.section.picture.lit[..., 3].T > 0
    section, within = template.linked.section.traces, template.linked.section.within

    run = bench.view("Run")
    bench.press(run.start)
    assert run.status.text() == "Finished." and run.report.isEnabled()
    written = formats.open_volume(study_folder / "out/template_class.sgy")
    classes = written.read(written.geometry.rows(section.inline, section.crossline))
    assert lit.any()
    np.testing.assert_array_equal(lit, (classes == 1) & within)

    ours = (study_folder / "out").rename(study_folder / "from the window")
    assert cli(*shlex.split(run.command.toPlainText())[1:]).exit_code == 0
    volumes = list(ours.glob("*.sgy"))
    assert len(volumes) >= 9
    for volume in volumes:
        np.testing.assert_array_equal(traces(volume), traces(study_folder / "out" / volume.name))

    saved, drawn = tomllib.loads(path.read_text()), template.template
    assert (saved["stacks"][0], saved["tie"]) == ({"path": "stack_10.sgy", "angle": 10}, {"max_shift_ms": 16})
    bench.open(None)
    bench.window.recent.aboutToShow.emit()
    bench.window.recent.actions()[0].trigger()
    bench.settle()
    assert bench.view("Template").template == drawn and not session.document.modified
    np.testing.assert_allclose(template.polygons[0].corners, BOX, rtol=0.01)


def test_a_wrong_unit_is_reported_and_can_be_undone(bench, study_folder):
    (path := study_folder / "small.toml").write_text(
        "stacks = [{path = 'stack_10.sgy', angle = 10}]\n"
        "wells = [{name = 'W1', logs = 'W1.las', time_depth = 'W1_checkshots.csv', inline = 106, crossline = 308}]\n"
        "rock.frame = 'soft_sand'\n"
    )
    bench.open(path)
    data, window = bench.window.data, bench.window
    data.select(("wells", 0))
    bench.settle()
    bench.choose(data.panel.choosers["units", "density"], "kg/m3")
    assert "W1.las" in window.message.text() and window.isWindowModified()
    window.undo.trigger()
    bench.settle()
    assert not window.banner.isVisible() and not window.isWindowModified()

    data.select(("stacks", 0))
    bench.type(data.panel.form.editors["angle"], "95")
    assert window.message.text() == "Angle [°] cannot be 95: it should be less than 70."
    assert data.panel.form.editors["angle"].text() == "10" and not window.isWindowModified()


def test_edits_are_not_lost_without_asking(bench, tmp_path, monkeypatch):
    path = tmp_path / "study.toml"
    path.write_text('# Mine\ntitle = "Old"\n')
    bench.open(path)
    bench.type(bench.window.data.panel.form.editors["title"], "<b>New</b>")
    asked = answer(monkeypatch, QMessageBox.StandardButton.Cancel)
    assert not bench.window.close() and "not saved" in asked[0]
    for name in bench.window.tabs:
        view = bench.view(name)
        assert name in ("Data", "Run") or "Data view" in view.notice.text()
    answer(monkeypatch, QMessageBox.StandardButton.Save)
    assert bench.window.close()
    assert path.read_text() == '# Mine\ntitle = "<b>New</b>"\n'


def test_text_that_cannot_be_applied_yet_does_not_undo_later_edits(bench, tmp_path):
    (path := tmp_path / "study.toml").write_text('title = "Old"\n')
    bench.open(path)
    data = bench.window.data
    bench.tab(data.tabs, data.text.parent())
    QTest.keyClicks(data.text, "output = ")
    with pytest.raises(InputError, match="Correct or revert"):
        bench.session.edit("", {("title",): "New"})
    bench.press(data.revert)
    bench.session.edit("", {("title",): "New"})
    assert data.text.toPlainText() == 'title = "New"\n'


def test_an_operation_runs_as_its_command_does_and_can_be_cancelled(bench, study_folder, cli):
    path = study_folder / "stacks.toml"
    path.write_text("stacks = [{path = 'stack_10.sgy', angle = 10}, {path = 'stack_34.sgy', angle = 34}]")
    bench.open(path)
    run = bench.view("Run")
    for row in range(1, run.jobs.count()):
        run.jobs.setCurrentRow(row)
        assert run.command.toPlainText().startswith(("lithoscope ", "# "))
    run.jobs.setCurrentRow(1 + [each.name for each in run.operations].index("avo"))
    bench.type(run.form.parameters["vp_vs"], "2.3")
    run.start.click()
    run.stop.click()
    bench.settle()
    assert run.status.text().startswith("Cancelled") and not (study_folder / "out").exists()
    bench.press(run.start)
    ours = traces(study_folder / "out/avo/fluid_factor.sgy")
    assert "--vp-vs 2.3" in run.command.toPlainText()
    assert cli(*shlex.split(run.command.toPlainText())[1:-1], study_folder / "again").exit_code == 0
    np.testing.assert_array_equal(ours, traces(study_folder / "again/fluid_factor.sgy"))

    bench.view("AVO")
    for name in ("figure.png", "figure.svg"):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                QFileDialog, "getSaveFileName", lambda *_, name=name: (str(study_folder / name), "")
            )
            bench.window.export()
    assert QImage(str(study_folder / "figure.png")).width() > 1500
    assert "Intercept [amplitude]" in (study_folder / "figure.svg").read_text(encoding="utf-8")


def test_the_program_ends_when_its_window_closes(qapp):
    code = (
        "from PySide6.QtCore import QTimer; from lithoscope_ui.window import Workbench\n"
        "Workbench.showEvent = lambda window, event: QTimer.singleShot(0, window.close)\n"
        "from lithoscope.cli.main import main; main(['workbench'])"
    )
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=300, check=False
    )
    assert result.returncode == 0 and "Traceback" not in result.stderr


def test_traces_out_of_order_in_a_large_file_are_shown_where_they_belong(bench, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "_QUICKLY_SCANNED", 0)
    inline, crossline = 1 + np.indices((80, 200)).reshape(2, -1)
    row = 39 * 200 + 77
    crossline[[row, row + 1]] = crossline[[row + 1, row]]
    cube = ArrayVolume(np.repeat(crossline, 8), TimeAxis(0, 0.004, 8), Geometry(inline, crossline))
    formats.write_segy(tmp_path / "cube.sgy", cube)
    assert reader.presumed(formats.open_volume(tmp_path / "cube.sgy")).is_presumed
    (tmp_path / "study.toml").write_text("stacks = [{path = 'cube.sgy', angle = 10}]")
    bench.open(tmp_path / "study.toml")
    section = bench.window.data.section.traces
    assert section.inline[0] == 40
    np.testing.assert_array_equal(section.values["stack_1"][:, 0], section.crossline)


def test_objects_of_a_survey_are_added_by_address(bench, shared, monkeypatch):
    monkeypatch.setenv("DTECT_DATA", str(shared / "opendtect/data-root"))
    bench.press(bench.window.data.from_survey)
    dialog = bench.window.data.survey_dialog
    dialog.objects["od://Practice/Top"][1].setCheckState(0, Qt.CheckState.Checked)
    dialog.accept()
    assert bench.session.document.table("horizons") == {"Top": "od://Practice/Top"}


def test_the_times_around_the_horizons_are_offered_as_the_extent(bench, tmp_path):
    geometry = Geometry.grid(range(1, 4), range(1, 5))
    for name in ("near", "far"):
        noise = np.random.default_rng(len(name)).standard_normal((12, 751))
        formats.write_segy(tmp_path / f"{name}.sgy", ArrayVolume(noise, TimeAxis(0, 0.004, 751), geometry))
    picks = [f"{i} {j} {1510 + 10 * j}" for i, j in zip(geometry.inline, geometry.crossline, strict=True)]
    (tmp_path / "top.txt").write_text("\n".join(["Inline Crossline TWT(ms)", *picks]))
    (path := tmp_path / "study.toml").write_text(
        "stacks = [{path = 'near.sgy', angle = 10}, {path = 'far.sgy', angle = 30}]\nhorizons.top = 'top.txt'\n"
    )
    bench.open(path)
    run = bench.view("Run")
    offer = run.findChild(TargetOffer).limit
    assert offer.text() == "Limit to the target, 1350 to 1700 ms"
    bench.press(offer)
    assert not offer.isVisible()
    bench.press(run.start)
    assert str(formats.open_volume(tmp_path / "out/gradient.sgy").axis) == "1352 to 1700 ms at 4 ms"
