"""Real wells and a flawed field, from their files to a result, with the mouse and the keyboard alone."""

import json
import tomllib

import numpy as np
import pytest

pytest.importorskip("pytestqt", reason="pytest-qt is not installed")
pytest.importorskip("pyqtgraph", reason="the ui extra is not installed")

from PySide6.QtTest import QTest

from lithoscope import formats


def test_f3_from_raw_files_through_a_log_edit_and_a_tie_by_hand_to_a_run(bench, shared, copy_of, cli):
    folder = copy_of(shared / "data/f3-four-wells")
    (folder / "study.toml").unlink()
    dialog = bench.add_files(folder, sorted(each.name for each in folder.iterdir()))
    bench.type(dialog.angles[0], "0")
    assert [well.name for well in bench.session.live.wells] == ["F02-1", "F03-2", "F03-4", "F06-1"]
    assert not bench.session.problems and len(np.unique(bench.window.data.section.traces.inline)) > 400

    view = bench.view("Wells")
    logs = bench.tab(view.tabs, view.logs)
    assert any(found.reason == "washout" for found in logs.findings)
    bench.drag(logs.logs["vp"], (2000, 1100), (2000, 1130), (2000, 1120))
    bench.press(logs.replace)

    tie = bench.tab(view.tabs, view.tie)
    bench.choose(view.well, "F03-2")
    automatic = tie.shift.value()
    bench.drag(tie.plots.synthetic, (1, 800), (1, 830), (1, 804))
    bench.press(tie.tools.buttons["Stretch"])
    bench.click(tie.plots.synthetic, (1, 650))
    bench.drag(tie.plots.synthetic, (1, 1100), (1, 1070), (1, 1094))
    bench.press(tie.tools.buttons["Window"])
    bench.drag(tie.plots.seismic, (1, 600), (1, 900), (1, 1200))
    bench.type(tie.phase.box, "170")
    shift, drawn = tie.shift.value(), tie.correlations
    assert 0 < abs(shift - automatic) < 8

    run = bench.view("Run")
    bench.pick_files(run.start, folder / "mine.toml")
    assert run.status.text() == "Finished."
    saved = tomllib.loads((folder / "mine.toml").read_text())
    assert saved["wells"][0]["edits"][0]["action"] == "replace" and saved["tie"] == {"phase_deg": 170}
    report = json.loads((folder / "out/report.json").read_text())
    tied = report["tie"]["wells"]["F03-2"]
    assert tied["shift_ms"] == pytest.approx(shift, abs=0.1) and tied["window_ms"] == pytest.approx(
        [600, 1200], abs=8
    )
    assert tied["fitted_correlation"] == pytest.approx(drawn, abs=0.005)
    assert report["tie"]["stacks"][0]["phase_deg"] == pytest.approx(170, abs=2)
    assert not any("no picks" in warning for warning in report["warnings"])

    ours = formats.open_volume((folder / "out").rename(folder / "from the window") / "ai.sgy")
    assert cli("run", folder / "mine.toml").exit_code == 0
    rows = np.arange(len(ours.geometry))
    np.testing.assert_array_equal(ours.read(rows), formats.open_volume(folder / "out/ai.sgy").read(rows))


def test_the_rough_field_from_raw_files_to_a_prognosis(bench, shared):
    folder, data = shared / "data/rough-field", bench.window.data
    given = tomllib.loads((folder / "study.toml").read_text())
    dialog = bench.add_files(folder, sorted(each.name for each in folder.iterdir() if each.is_file()))
    assert [role.key for role in dialog.roles] == ["stack", "interval", "stack", "stack"]
    for edit, angle in zip(dialog.angles, ["34", "", "22", "10"], strict=True):
        QTest.keyClicks(edit, angle)
    bench.press(dialog.ok)
    for number, well in enumerate(given["wells"]):
        bench.select(("wells", number))
        for key in ("crossline", "inline"):
            bench.type(data.panel.form.editors[key], str(well[key]))

    facies = bench.view("Facies")
    bench.press(facies.labels.change)
    dialog = facies.labels.dialog
    bench.choose(dialog.curve, "FACIES")
    for row, name in enumerate(given["facies"]["names"].values()):
        bench.type_in_cell(dialog.names, row, 1, name)
    bench.press(dialog.ok)

    view, truth = bench.view("Prospect"), np.load(folder / "truth.npz")
    pay = (truth["facies"] == 3).sum(axis=-1)
    lines = view.appraisal.inline[:, 0], view.appraisal.crossline[0]
    for i, j, wet in ((20, 11, False), (15, 52, True)):
        bench.click(view.map, view.map.plan.place(lines[0][i], lines[1][j]))
        found = view.prognosis.prognosis
        assert (pay[i, j] == 0, found.chance_of(10) < 0.1) == (wet, wet)
        assert found.vertical_pay.mean == pytest.approx(view.appraisal.maps["mean"][1][i, j], rel=0.1, abs=1)
        assert found.tops[0].name == "top"
