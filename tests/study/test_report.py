"""The first page of a report, its warnings, and the scales of its figures."""

import html
import json
import re

import numpy as np
import pytest

from lithoscope.data import Geometry
from lithoscope.data.cautions import Caution, Gravity
from lithoscope.data.plan import Plan
from lithoscope.plots.sections import Panel, maps
from lithoscope.study.doubts import says_what_to_do
from lithoscope.study.front_page import answers
from lithoscope.study.report import Report


def test_the_first_page_answers_with_the_numbers_of_the_study(finished_study):
    page = (finished_study / "out/report.html").read_text(encoding="utf-8")
    report = json.loads((finished_study / "out/report.json").read_text())
    first = page[: page.index("<h2>")]
    said = {q: html.unescape(a) for q, a in re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", first)}
    assert list(said) == ["What is there", "Where", "How much", "How sure"] and first.count("<img") == 2
    volume = float(re.search(r"Net rock is ([\d.]+) million", said["How much"])[1])
    assert volume * 1e6 == pytest.approx(
        report["products"]["groups"]["pay"]["net_rock_volume_m3"]["p50"], rel=0.01
    )
    assert f"right for {report['facies']['validation']['accuracy']:.0%}" in said["How sure"]
    assert "W1_checkshots.csv" in page
    assert all(doubt["advice"] or says_what_to_do(doubt["text"]) for doubt in report["doubts"])
    without_pay = answers({key: report[key] for key in ("tie", "inversion")})
    assert list(without_pay) == ["What is there", "How sure"] and not answers({})


def test_warnings_are_ranked_and_merged_across_wells_and_files():
    report = Report()
    report.warn(
        "A-1.las: GR has 40 impossible values.", "B 2.las: GR has 9 impossible values.", gravity=Gravity.MINOR
    )
    report.warn(
        "Well 'A-1' ties poorly (0.37; chance is 0.3). Check its position.",
        "Well 'B 2' lost 22% of its sonic.",
        "Well '3' ties poorly (0.11; chance is 0.3). Check its position.",
        Caution("The angles look swapped.", Gravity.CRITICAL),
        advice="Look at it.",
    )
    assert [(doubt.text, doubt.advice) for doubt in Report.joined([report]).doubts] == [
        ("The angles look swapped.", "Look at it."),
        ("Each of the wells A-1 and 3 ties poorly (0.11–0.37; chance is 0.3). Check its position.", ""),
        ("Well 'B 2' lost 22% of its sonic.", "Look at it."),
        ("Each of A-1.las and B 2.las: GR has 9–40 impossible values.", ""),
    ]
    assert len(report.warnings) == 6


def test_a_map_of_probability_runs_from_0_to_1_and_stands_at_its_coordinates():
    turned = Geometry.grid(range(10, 20), range(1, 31), np.array([[-15.0, 20], [20, 15], [5e5, 6e6]]))
    panel = Panel("probability_sand", np.full((10, 30), 0.15), "", "probability", {})
    plot = maps([panel], turned.inlines, turned.crosslines, {}, Plan.of(turned)).axes[0]
    assert plot.images[0].get_clim() == (0, 1)
    corner = (plot.images[0].get_transform() - plot.transData).transform((30, 10))
    assert corner == pytest.approx([5e5 - 150 + 600, 6e6 + 200 + 450])


def test_a_readers_option_is_explained_as_a_study_key():
    report = Report()
    report.warn("CAL was taken as the caliper log. If it is not, give --curve caliper none.")
    assert "under curves" in report.doubts[0].advice
