"""The study file under edit. These need no Qt."""

import tomllib

import pytest

from lithoscope.errors import InputError
from lithoscope_ui.model.document import Document
from lithoscope_ui.model.importing import Cube, Found, additions, from_survey

TEXT = """# The northern block
title = "near.sgy"  # as the partners call it

[[Stacks]]
path = "near.sgy"
angle = 10  # from the processing report

[[wells]]
name = "A"
logs = ["a.las", "od://Survey/A"]

[horizons]
top = "top.txt"
"""


@pytest.fixture
def document(tmp_path):
    (tmp_path / "data").mkdir()
    for name in ("near.sgy", "a.las", "top.txt"):
        (tmp_path / "data" / name).touch()
    (tmp_path / "data/study.toml").write_text(TEXT)
    return Document(tmp_path / "data/study.toml")


def test_an_edit_changes_one_value_and_keeps_every_comment(document):
    document.set("Angle", {("stacks", 0, "angle"): 12})
    assert document.text == TEXT.replace("angle = 10", "angle = 12")


def test_new_tables_land_where_they_belong(document):
    document.set(
        "Add",
        {
            ("output",): "results",
            ("stacks", 1): {"path": "far.sgy", "angle": 30.0},
            ("wells", 0, "units", "vp"): "us/m",
            ("wells", 1): {"name": 'B "north"', "logs": "b.las", "curves": {"vs": "DTS"}},
            ("template", "classes", 0): {"name": "pay", "polygon": [[1, 2], [3, 4], [5, 7]]},
        },
    )
    expected = tomllib.loads(TEXT) | {"output": "results"}
    expected["Stacks"].append({"path": "far.sgy", "angle": 30.0})
    expected["wells"][0]["units"] = {"vp": "us/m"}
    expected["wells"].append({"name": 'B "north"', "logs": "b.las", "curves": {"vs": "DTS"}})
    expected["template"] = {"classes": [{"name": "pay", "polygon": [[1, 2], [3, 4], [5, 7]]}]}
    assert tomllib.loads(document.text) == expected


def test_undo_and_redo_walk_the_edits(document):
    document.set("Remove", {("wells", 0): None, ("tie", "max_shift_ms"): None})
    edited = document.text
    assert (document.tables("wells"), document.modified, document.next_undo) == ([], True, "Remove")
    assert "tie" not in edited
    document.undo()
    assert (document.text, document.modified, document.next_undo) == (TEXT, False, None)
    document.redo()
    assert document.text == edited


def test_saving_elsewhere_names_the_same_inputs_even_after_undo(document, tmp_path):
    document.set("Angle", {("stacks", 0, "angle"): 12})
    document.save(tmp_path / "trial/study.toml")
    saved = tomllib.loads((tmp_path / "trial/study.toml").read_text())
    assert saved["wells"][0]["logs"] == ["../data/a.las", "od://Survey/A"]
    assert (saved["title"], saved["horizons"]) == ("near.sgy", {"top": "../data/top.txt"})
    document.undo()
    assert document.tables("stacks") == [{"path": "../data/near.sgy", "angle": 10}]


def test_saving_elsewhere_keeps_the_name_of_a_well_within_a_file(document, tmp_path):
    document.set("", {("wells", 0, "wellhead"): "top.txt#A/1"})
    document.save(tmp_path / "trial/study.toml")
    assert document.get(("wells", 0, "wellhead")) == "../data/top.txt#A/1"


def test_a_second_velocity_does_not_replace_the_first(document):
    with pytest.raises(InputError, match=r"two\.sgy would be a second"):
        additions(document, Found([Cube("one.sgy", "interval"), Cube("two.sgy", "rms")]))


def test_gathers_and_polygons_of_a_survey_find_their_tables(document):
    document.set("", additions(document, from_survey({"od://S/CDP": "gathers", "od://S/Licence": "polygon"})))
    assert document.table("gathers") == {"path": "od://S/CDP"}
    assert document.table("products", "polygons") == {"Licence": "od://S/Licence"}


def test_text_that_is_not_toml_is_refused_and_changes_nothing(document):
    with pytest.raises(InputError, match="not valid TOML"):
        document.replace_text("title = ")
    assert (document.text, document.next_undo) == (TEXT, None)


def test_a_change_by_another_program_is_noticed(document):
    assert not document.changed_on_disk
    document.path.write_text(TEXT + "# checked\n")
    assert document.changed_on_disk
