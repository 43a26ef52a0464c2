"""Compartments from surfaces whose faults and saddles are known by construction."""

import numpy as np
import pytest
from scipy import ndimage

from lithoscope import formats
from lithoscope.data import Geometry, Horizon, Structure
from lithoscope.data.compartments import Compartments
from lithoscope.data.outlines import Outline
from lithoscope.data.partition import find_compartments
from lithoscope.errors import InputError

TRANSFORM = np.array([[0.0, 12.5], [25.0, 0.0], [400_000.0, 6_000_000.0]])
GRID = Geometry.grid(1000 + 2 * np.arange(40), 2000 + np.arange(60), TRANSFORM)
U, V = np.meshgrid(np.arange(40.0), np.arange(60.0), indexing="ij")
BEYOND = V > 30 + 0.4 * U


def dome(u=20, v=24, height=50, width=13):
    return -height * np.exp(-((U - u) ** 2 + (V - v) ** 2) / (2 * width**2))


def noise(size):
    return np.random.default_rng(0).normal(0, size, U.shape)


def found(*surfaces_ms, geometry=GRID, **options):
    horizons = (
        Horizon(f"h{k}", geometry.inlines, geometry.crosslines, 2 + 0.2 * k + ms / 1e3)
        for k, ms in enumerate(surfaces_ms)
    )
    return find_compartments(Structure(tuple(horizons)), geometry, **options)


@pytest.mark.parametrize(("smear", "rough", "least"), [(0, 0, 1), (1.3, 0, 0.98), (0, 2, 0.99), (1, 1, 0.98)])
def test_a_fault_parts_two_blocks(smear, rough, least):
    blocks = found(dome() + ndimage.gaussian_filter(24.0 * BEYOND, smear, mode="nearest") + noise(rough))
    assert blocks.origins == ("fault", "fault")
    assert (blocks.labels == BEYOND).mean() >= least
    assert np.isinf(blocks.saddles).all()


@pytest.mark.parametrize(
    "surface",
    [
        dome(),
        dome(height=90, width=4),
        9 * V - 6 * U,
        dome() + noise(4),
        0 * U,
        dome() + 40 * (noise(1) > 2.3),
    ],
    ids=["dome", "steep dome", "steep dip", "noisy", "flat", "mispicks"],
)
def test_an_unfaulted_surface_is_one_compartment(surface):
    assert found(surface).names == ("survey",)


def test_a_fault_that_ends_inside_parts_only_highs_of_their_own():
    throw = 25 * np.clip((28 - U) / 20, 0, 1) * (V > 30)
    assert len(found(throw - U)) == 1  # Both sides rise to the unfaulted edge.
    blocks = found(throw + 3 * U)
    assert blocks.at([1004, 1004], [2028, 2033]).tolist() == [0, 1]
    assert 2.06 < blocks.saddles[0, 1] < 2.09  # They meet beyond the tip, from 60 to 90 ms down the dip.


def test_a_small_fault_on_a_steep_flank():
    assert (found(dome(v=32, height=90, width=6) + 10 * BEYOND).labels == BEYOND).all()


def test_a_dipping_fault_leaves_no_sliver():
    assert len(found(dome() + 20 * (V > 30), dome() + 20 * (V > 40))) == 2


def test_separate_highs_have_their_crests_and_saddle():
    surface = dome(v=14, width=8) + dome(v=45, height=35, width=8)
    highs = found(surface)
    assert highs.origins == ("closure", "closure")
    assert highs.crests[:, :2].tolist() == [[1040, 2014], [1040, 2045]]
    assert highs.saddles[0, 1] == pytest.approx(2 + surface[20, 14:45].max() / 1e3, abs=5e-4)
    assert highs.spills == pytest.approx([highs.saddles[0, 1]] * 2, abs=2e-3)
    assert len(found(surface, least_closure=0.03)) == 1


def test_a_2d_line():
    line = Geometry.grid([1], np.arange(60))
    blocks = found((dome() + 20 * (V > 37))[20:21], geometry=line)
    assert blocks.at(1, np.arange(60)).tolist() == [0] * 38 + [1] * 22


def test_the_users_fault_replaces_those_of_the_horizons():
    blocks = found(
        dome() + 24 * BEYOND, faults=[Outline("f", [[1000, 2010.5], [1076, 2010.5]])], least_closure=1
    )
    assert (blocks.labels == (V <= 10)).all()


def test_regions_and_the_rest(tmp_path):
    north = Outline("north", [[1039, 1990], [1039, 2100], [1100, 2100], [1100, 1990]])
    regions = found(regions=[north])
    assert regions.names == ("north", "elsewhere")
    formats.write_model(tmp_path / "c.json", regions)
    assert (formats.read_model(tmp_path / "c.json", Compartments).labels == (U < 20)).all()
    with pytest.raises(InputError, match="overlap"):
        found(regions=[north, Outline("again", north.points)])


@pytest.mark.parametrize(
    "text",
    [
        "1000 2010\n1070 2020\n\n1000 2040\n1070 2050\n",
        "1000 2010 1\n1070 2020 1\n1000 2040 2\n1070 2050 2\n",
        "Fault,Crossline,Inline\nF1,2010,1000\nF1,2020,1070\nF2,2040,1000\nF2,2050,1070\n",
        "450250 6012500 2000\n450500 6013375 2004\n999 999 999\n451000 6012500 2010\n451250 6013375 1990\n",
        "1000 2010\r1070 2020\r\r1000 2040\r1070 2050\r",
        "Remark,Fault,Inline,Xline\n,F1,1000,2010\npoor,F1,1070,2020\n,F2,1000,2040\n,F2,1070,2050\n",
    ],
    ids=["blank lines", "numbered", "named", "x and y", "old Mac line ends", "remarks"],
)
def test_files_of_outlines(tmp_path, text):
    (tmp_path / "faults.txt").write_text(text)
    points = [outline.points for outline in formats.read_outlines(tmp_path / "faults.txt", GRID)]
    np.testing.assert_allclose(points, [[[1000, 2010], [1070, 2020]], [[1000, 2040], [1070, 2050]]])
