"""Facies along wells from curves, cut-offs and intervals."""

import numpy as np
import pytest

from lithoscope.data import Curve, Logs, Well
from lithoscope.errors import InputError
from lithoscope.study.tables.labels import LabelSettings, label_wells

NAN = np.nan
CURVES = {
    "GR": [90, 30, 30, NAN, 75, 30],
    "RHOB": [2.4, 2.1, 2.6, 2.1, NAN, NAN],
    "LITH": [NAN, NAN, 7, 8, 9, NAN],
}
WELL = Well(
    "A", Logs("A", np.arange(6.0), {name: Curve(np.array(values)) for name, values in CURVES.items()})
)
RULES = [
    {"facies": "shale", "above": {"GR": 75}},
    {"facies": "sand", "below": {"RHOB": 2.5}},
    {"facies": "tight"},
]


def labelled(notes=None, wells=(WELL,), **keys):
    legend = label_wells(list(wells), LabelSettings(**keys), [] if notes is None else notes)
    return [legend.names.get(code) for code in legend.codes["A"]]


def test_the_first_rule_passed_wins_and_a_gap_falls_through_to_none():
    assert labelled(cutoffs=RULES) == ["shale", "sand", "tight", None, "shale", None]


def test_intervals_overrule_the_curve_which_overrules_cutoffs():
    interval = {"well": "A", "facies": "coal", "top_m": 1, "base_m": 3}
    names = labelled(curve="lith", names={7: "chalk", 8: "marl"}, cutoffs=RULES[:1], intervals=[interval])
    assert names == ["shale", "coal", "coal", "marl", "shale", None]


def test_codes_without_names_are_noted_or_named_by_number():
    notes = []
    assert labelled(notes, curve="LITH", names={7: "chalk", 8: "marl"})[4] is None
    assert "codes 9 have no name" in notes[0]
    assert labelled(curve="LITH")[2:5] == ["7", "8", "9"]


def test_a_well_without_the_logs_of_a_rule_is_unlabelled():
    notes, bare = [], Well("B", Logs("B", np.arange(3.0), {"DT": Curve(np.ones(3))}))
    assert labelled(notes, (WELL, bare), cutoffs=RULES)[0] == "shale"
    assert "'B' has no facies labels" in notes[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"curve": "RHOB"}, "does not hold facies codes"),
        ({"curve": "FACIES"}, "no log 'FACIES'"),
        ({"cutoffs": RULES[:1]}, "at least two facies"),
        ({"cutoffs": [{"facies": "shale", "above": {"GAMMA": 1}}, RULES[2]]}, "no log 'GAMMA'"),
        (
            {"cutoffs": RULES, "intervals": [{"well": "Z", "facies": "x", "top_m": 0, "base_m": 1}]},
            "well 'Z'",
        ),
    ],
)
def test_labels_that_cannot_be_made_get_a_message(keys, message):
    with pytest.raises(InputError, match=message):
        labelled(**keys)


def test_an_interval_must_run_downwards():
    with pytest.raises(ValueError, match="top_m must be above base_m"):
        labelled(intervals=[{"well": "A", "facies": "coal", "top_m": 3, "base_m": 1}])
