"""A survey has all of a run's changes or none, whatever fails."""

import subprocess
import sys
from pathlib import Path

import pytest

from lithoscope.errors import InputError
from lithoscope_opendtect.host.database import add_entry, entries
from lithoscope_opendtect.host.text import document
from lithoscope_opendtect.survey.changes import changing
from lithoscope_opendtect.survey.cubes import deliver_cube

OLD = {"ai.cbvs": b"old", "ai^01.cbvs": b"its continuation", "ai.par": b"its colours"}


@pytest.fixture
def survey(tmp_path):
    (tmp_path / "Seismics").mkdir()
    (tmp_path / ".survey").touch()
    (tmp_path / "Seismics" / ".omf").write_text(document("Object Management file", {"ID": 100010}))
    add_entry(tmp_path / "Seismics", "ai", {"Seismic Data": "CBVS`Stream", "$Name": "ai.cbvs"})
    for name, content in OLD.items():
        (tmp_path / "Seismics" / name).write_bytes(content)
    return tmp_path


def held(survey):
    return {file.name: file.read_bytes() for file in (survey / "Seismics").iterdir()}


def write_two(survey):
    with changing(survey, replace=True) as changes:
        for name in ("vpvs", "ai"):
            (made := changes.scratch / "cube.cbvs").write_text(f"new {name}")
            deliver_cube(changes, name, made)


def test_a_replaced_cube_keeps_its_id_and_loses_what_belonged_to_the_old(survey):
    before, noticed = entries(survey, "seismic")["ai"], int((survey / "Seismics/.omf").stat().st_mtime)
    write_two(survey)
    assert entries(survey, "seismic")["ai"] == before
    assert held(survey) | {".omf": b""} == {".omf": b"", "ai.cbvs": b"new ai", "vpvs.cbvs": b"new vpvs"}
    assert int((survey / "Seismics/.omf").stat().st_mtime) > noticed


@pytest.mark.parametrize("failing", range(5))
def test_whichever_rename_is_refused_the_survey_is_as_it_was(survey, monkeypatch, failing):
    def rename(old, new):
        calls.append(old)
        if len(calls) == failing + 1:
            raise PermissionError(13, "The file is in use")
        return allowed(old, new)

    before, calls, allowed = held(survey), [], Path.rename
    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(InputError, match=r"in use\. The survey is as it was"):
        write_two(survey)
    assert held(survey) == before


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere an open file can be replaced")
@pytest.mark.parametrize("name", OLD)
def test_a_cube_that_the_host_has_open_is_left_whole(survey, name):
    before = held(survey)
    with (
        (survey / "Seismics" / name).open("rb"),
        pytest.raises(InputError, match="If OpendTect has that open"),
    ):
        write_two(survey)
    assert held(survey) == before


def test_the_renames_of_a_killed_run_are_finished_by_the_next(survey):
    killed = f"""
import os, pathlib
from lithoscope_opendtect.survey.changes import changing
rename = pathlib.Path.rename
pathlib.Path.rename = lambda old, new: os._exit(9) if new.name == "ai.cbvs" else rename(old, new)
with changing(pathlib.Path({str(survey)!r}), True) as changes:
    changes.put(b"new", changes.entry("seismic", "ai").file)
"""
    assert subprocess.call([sys.executable, "-c", killed]) == 9
    with changing(survey, replace=False):
        assert held(survey)["ai.cbvs"] == b"new"
    assert held(survey).keys() == {".omf", *OLD}


def test_a_name_that_the_host_has_marked_as_velocity_is_not_taken_over(survey):
    add_entry(
        survey / "Seismics",
        "vpvs",
        {"Seismic Data": "CBVS`Stream", "$Name": "v.cbvs", "#Velocity Type": "Vint"},
    )
    with pytest.raises(InputError, match="for depths or velocities"):
        write_two(survey)
