"""The calibrated study, and reading only what is shown. These need no Qt."""

import numpy as np
import pytest

from lithoscope import formats
from lithoscope.data import Geometry, TimeAxis, Volume
from lithoscope.engine.pipeline import Pipeline
from lithoscope_ui.model.live import calibrate
from lithoscope_ui.model.slices import Reader, grid_positions, section_positions


@pytest.mark.parametrize("name", ["gradient", "ai", "probability_oil_sand"])
def test_a_live_section_is_that_of_the_written_volume(calibrated, results, name):
    pipeline = calibrated[2].seismic.pipeline
    positions = section_positions(pipeline.like.geometry, "crossline", 305)
    written = formats.open_volume(results / f"out/{name}.sgy")
    live = Reader().read(pipeline, [name], positions).values[name]
    np.testing.assert_allclose(
        np.nan_to_num(live), written.read(written.geometry.rows(*positions)), 1e-4, 1e-5
    )


def test_a_step_that_fails_stops_only_those_that_read_it(calibrated):
    content, path, first = calibrated
    planned = first.state.to_write
    second = calibrate(content | {"facies": content["facies"] | {"curve": "NO_SUCH_LOG"}}, path, first)
    assert "NO_SUCH_LOG" in second.errors["facies"]
    assert "ai" in second.state.to_write and "facies" not in second.state.to_write
    assert first.state.to_write == planned


class Huge(Volume):
    """Sixteen gigabytes that count what is read of them."""

    def __init__(self):
        lines = np.indices((1000, 2000), dtype=np.int32).reshape(2, -1)
        self.name, self.axis, self.geometry = "huge", TimeAxis(0, 0.004, 2000), Geometry(*lines)
        self.traces_read = 0

    def _read(self, rows):
        self.traces_read += len(rows)
        return np.repeat(rows.astype(np.float32)[:, None], self.axis.count, axis=1)


def test_of_a_huge_cube_only_what_is_shown_is_read_and_only_once():
    volume, reader = Huge(), Reader()
    pipeline = Pipeline({"stack": volume})
    for _ in range(2):
        section = reader.read(pipeline, ["stack"], section_positions(volume.geometry, "crossline", 7))
    assert volume.traces_read == 1000
    np.testing.assert_array_equal(section.values["stack"][:, 0], 7 + 2000 * np.arange(1000))
    grid = reader.read(pipeline, ["stack"], grid_positions(pipeline, ["stack"]))
    assert volume.traces_read < 6000
    assert grid.inline.max() > 950 and grid.crossline.max() > 1900
