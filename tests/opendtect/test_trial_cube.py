"""The doctor's trial cube and a survey's map, with a stand-in for the host's library."""

import sys

import numpy as np
import pytest

from lithoscope.errors import InputError
from lithoscope_opendtect.host.database import add_entry, survey_map
from lithoscope_opendtect.survey.bridge import Bridge
from lithoscope_opendtect.survey.trial import try_writing

SETUP = "dTect V8.0\nSurvey Info\n-\n!\nIn-line range: 10`20`2\nCross-line range: 5`9`1\nZ range: 1`2`0.004`T\n{}!\n"


@pytest.fixture
def survey(tmp_path):
    (tmp_path / "Land" / "Misc").mkdir(parents=True)
    (tmp_path / "Land" / ".survey").write_text(
        SETUP.format("XY in feet: Yes\nSeismic Reference Datum: 350\n")
    )
    return tmp_path / "Land"


@pytest.fixture
def stored(monkeypatch):
    """The traces that the stand-in was given."""
    traces = []

    def call(self, what, request, survey, **given):
        if request == "begin_cube":
            add_entry(survey / "Seismics", "cube0", {"Seismic Data": "CBVS`Stream", "$Name": "cube0.cbvs"})
            (survey / "Seismics" / "cube0.cbvs").write_bytes(bytes(1000))
        traces.extend(given["traces"] if request == "put_traces" else ())
        cube = {"steps": [2, 1], "times": [1000, 1028, 4], "in_time": True, "components": ["trial"]}
        cube |= {"runs": np.array([[10, 5, 3], [12, 5, 3], [14, 5, 3]]), "transform": None}
        return cube | {"ranges": [[10, 20, 2], [5, 9, 1]], "traces": np.array(traces)}

    monkeypatch.setattr(Bridge, "call", call)
    return traces


def test_a_cube_is_written_read_and_removed(survey, stored):
    before = sorted(survey.rglob("*"))
    assert "read back and removed" in try_writing(survey)
    assert np.shape(stored) == (3, 3, 8)
    assert sorted(survey.rglob("*")) == before


def test_a_missing_package_is_a_fault(survey, stored, monkeypatch):
    monkeypatch.setitem(sys.modules, "filelock", None)
    with pytest.raises(InputError, match=r"filelock is missing.*lithoscope\[opendtect\]"):
        try_writing(survey)


def test_the_map_unit_and_the_datum(survey):
    assert survey_map(survey) == ("ft", 350)
    (survey / ".survey").write_text(SETUP.format(""))
    assert survey_map(survey) == ("m", None)
