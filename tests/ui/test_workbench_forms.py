"""Lists and tables of the study file in their forms, and the questions of the readers."""

import pytest

pytest.importorskip("pytestqt", reason="pytest-qt is not installed")
pytest.importorskip("pyqtgraph", reason="the ui extra is not installed")

from PySide6.QtTest import QTest

from lithoscope.study.registry import study_tables
from lithoscope.study.study_file import parse_study
from lithoscope_ui import session
from lithoscope_ui.widgets.editors import Compound
from lithoscope_ui.widgets.settings import SettingsForm
from ui.driver import LEFT


@pytest.fixture
def form_of(bench, calibrated, monkeypatch):
    """Shows the form of a table. An edit is checked, and nothing is fitted."""
    live = calibrated[2]
    monkeypatch.setattr(session, "calibrate", lambda content, path, *_: parse_study(content, path) and live)
    bench.open(calibrated[1])

    def show(table):
        form = SettingsForm(bench.session, study_tables()[table], (table,))
        bench.window.data.tabs.setCurrentIndex(bench.window.data.tabs.addTab(form, table))
        return form

    return show


def filled(bench, editor, *rows):
    """Type rows into the dialog of a list, and press OK."""
    QTest.mouseClick(editor, LEFT)
    form = editor.dialog.form
    form = getattr(form, "mixture", form)
    for number, cells in enumerate(rows):
        if number == len(form.cells):
            bench.press(form.add)
        for name, text in cells.items():
            cell = form.cells[number][name]
            if isinstance(text, list):
                for option in text:
                    cell.options[option].trigger()
            else:
                edit = cell.lineEdit() if hasattr(cell, "lineEdit") else cell
                edit.selectAll()
                QTest.keyClicks(edit, text)
    bench.press(editor.dialog.ok)


def test_groups_intervals_undrilled_facies_and_minerals_need_no_toml(bench, form_of):
    document, editors = bench.session.document, form_of("facies").editors
    filled(bench, editors["groups"], {"key": "sand", "value": ["brine_sand", "oil_sand"]})
    filled(bench, editors["undrilled"], {"key": "heavy", "source": "brine_sand", "api": "15"})
    filled(bench, editors["intervals"], {"well": "W1", "facies": "shale", "top_m": "2100"})
    assert editors["intervals"].dialog.complaint.text() == "Intervals, row 1, Base [m] is needed."
    bench.type(editors["intervals"].dialog.form.cells[0]["base_m"], "2110")
    assert {key: document.get(("facies", key)) for key in ("groups", "undrilled", "intervals")} == {
        "groups": {"sand": ["brine_sand", "oil_sand"]},
        "undrilled": {"heavy": {"source": "brine_sand", "fluid": "oil", "api": 15}},
        "intervals": [{"well": "W1", "facies": "shale", "top_m": 2100, "base_m": 2110}],
    }
    filled(bench, form_of("rock").editors["grain"], {"value": "0.8"}, {"key": "feldspar", "value": "0.2"})
    assert document.get(("rock", "grain")) == {"quartz": 0.8, "feldspar": 0.2}
    assert not bench.window.banner.isVisible()


def test_every_list_of_every_table_opens_and_is_left_as_it_was(bench, form_of):
    text = bench.session.document.text
    for table in study_tables():
        for key, editor in form_of(table).editors.items():
            if isinstance(editor, Compound):
                editor.click()
                usual = editor._key.default if isinstance(editor._key.default, str) else None
                assert editor.dialog.form.entered() == (editor.entered() or usual), (table, key)
                editor.dialog.reject()
    assert bench.session.document.text == text


def test_a_readers_question_is_answered_in_a_dialog_and_wellheads_find_their_wells(bench, study_folder):
    shots = (study_folder / "W1_checkshots.csv").read_text().splitlines()[1:]
    rows = [f"{line},{float(line.split(',')[1]) + 40}" for line in shots]
    (study_folder / "shots.csv").write_text("\n".join(["MD (m),TWT A (ms),TWT B (ms)", *rows]))
    (study_folder / "heads.csv").write_text("Well,X,Y,KB (m)\nw-1,500100,6000200,25\nOther,1,2,3\n")
    (study_folder / "one.toml").write_text(
        '[[wells]]\nname = "W1"\nlogs = "W1.las"\ntime_depth = "shots.csv"\n'
    )
    window = bench.window
    bench.open(study_folder / "one.toml")
    assert "which column" in window.message.text() and "--column" not in window.message.text()
    bench.press(window.answer)
    bench.choose(window.question_dialog.choice, 3)
    bench.press(window.question_dialog.ok)
    bench.pick_files(window.data.heads, study_folder / "heads.csv")
    (well,) = bench.session.live.wells
    assert well.time_depth.time[0] * 1e3 == pytest.approx(float(shots[0].split(",")[1]) + 40)
    assert (well.head, well.datum_elevation) == ((500100, 6000200), 25)
    assert not window.banner.isVisible()
