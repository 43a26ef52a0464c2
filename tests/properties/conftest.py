"""Runs studies without the cost of laying out their figures."""

import pytest

from lithoscope.study import run_study
from lithoscope.study.report import Chapter


@pytest.fixture(scope="session")
def run_quickly():
    """``run_study``, drawing only the chapters after the facies'. The earlier ones have tests of their own."""
    draw = Chapter.figure

    def roughly(chapter, make, caption):
        def unarranged():
            figure = make()
            figure.set_layout_engine("none")
            return figure

        if chapter.rank > 60:
            draw(chapter, unarranged, caption)

    def run(path):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Chapter, "figure", roughly)
            return run_study(path)

    return run
