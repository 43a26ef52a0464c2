"""Planned wells through a flat slab of pay, in an earth of 2,500 m/s."""

from dataclasses import replace

import numpy as np
import pytest

from lithoscope import properties
from lithoscope.data import ArrayVolume, Geometry, Horizon, Structure, TimeAxis, Trajectory
from lithoscope.errors import InputError
from lithoscope.properties import Zone
from lithoscope.prospects import Fill, PrognosisModel, Track, VolumeErrors, best_locations
from lithoscope.prospects.depth_fitting import WellDepths, fit_to_depths

GRID = Geometry.grid(np.arange(21), np.arange(41), np.array([[0.0, 25.0], [25.0, 0.0], [5e5, 6e6]]))
AXIS = TimeAxis(1.902, 0.004, 75)
TOP, BASE = (
    Horizon(n, np.zeros(1), np.zeros(1), np.full((1, 1), t)) for n, t in (("top", 2.0), ("base", 2.1))
)
TIMES = np.arange(1.8, 2.3, 0.001)
WELL = WellDepths("W", TIMES, 1250 * TIMES, 0 * TIMES, 0 * TIMES)
DEPTH = fit_to_depths([WELL], Structure((TOP, BASE)), GRID, AXIS).model
ERRORS = VolumeErrors(scale=0, undrilled_scale=0)
MODEL = PrognosisModel(
    DEPTH, ("shale", "oil"), (1,), Zone(TOP, BASE), Fill.certain(), ERRORS, 2500.0, np.zeros((1, 2))
)


def volumes(chance=1.0):
    """Pay from 2,525 to 2,555 m."""
    pay = np.broadcast_to(chance, (21, 41))[..., None] * ((AXIS.times > 2.02) & (AXIS.times < 2.044))
    return [ArrayVolume(cube, AXIS, GRID) for cube in (1 - pay, pay)]


def track(md, tvd, east):
    path = Trajectory(*np.array([md, tvd, east, np.zeros(len(md))], dtype=float))
    return Track.planned(GRID, head=(5e5 + 50, 6e6 + 250), trajectory=path)


def test_a_vertical_well():
    found = MODEL.along(Track.planned(GRID, lines=(10, 20), datum_elevation=30), volumes())
    assert {top.name: top.tvdss[1] for top in found.tops} == pytest.approx(
        {"top": 2500, "first pay": 2525, "base": 2625}, abs=1
    )
    margin = 1.2816 * DEPTH.std(10, 20, 2.0)
    assert found.tops[0].md == pytest.approx((2530 - margin, 2530, 2530 + margin), abs=0.3)
    assert [each.facies for each in found.intervals] == ["shale", "oil", "shale"]
    assert found.intervals[1].md == pytest.approx((2555, 2585), abs=1)
    assert found.pay.p50 == pytest.approx(30, abs=1)
    assert (found.chance_of(15), found.chance_of(45)) == (1, 0)


def test_a_well_at_60_degrees_drills_twice_the_thickness():
    found = MODEL.along(track([0, 2400, 3000], [0, 2400, 2700], [0, 0, 520]), volumes())
    assert (found.pay.p50, found.vertical_pay.p50) == pytest.approx((60, 30), abs=2)
    assert found.tops[0].md[1] == pytest.approx(2600, abs=1)


def test_a_horizontal_well_aimed_at_the_roof_misses_half_the_time():
    found = MODEL.along(track([0, 2524, 3024], [0, 2524, 2525], [0, 0, 500]), volumes())
    assert found.chance_of(250) == pytest.approx(0.5, abs=0.08)
    assert "ends within the interval" in found.notes[0]


def test_the_chance_is_no_more_than_that_of_charge():
    risked = replace(MODEL, fill=replace(Fill.certain(), charge=np.array([0.4])))
    found = risked.along(Track.planned(GRID, lines=(10, 20)), volumes(0.4))
    assert (found.chance_of(1), found.chance_of(15)) == pytest.approx((0.4, 0.4))


def test_a_vertical_well_agrees_with_the_map():
    found = MODEL.along(Track.planned(GRID, lines=(10, 20)), volumes(0.5))
    maps = properties.thickness_maps(volumes(0.5)[1], velocity=2500, cutoff=12.5)
    assert found.pay.mean == pytest.approx(15, abs=1)
    assert found.chance_of(12.5) == pytest.approx(maps.chance[0], abs=0.05)


def test_wells_that_miss_the_seismic_are_refused():
    with pytest.raises(InputError, match="outside the seismic"):
        MODEL.along(Track.planned(GRID, lines=(10, 90)), volumes())
    with pytest.raises(InputError, match="does not reach"):
        MODEL.along(track([0, 1000], [0, 1000], [0, 0]), volumes())


def test_ranking_keeps_its_distance_and_ignores_a_lone_trace():
    u, v = np.indices((21, 41))
    chance = sum(p * np.exp(-((u - 10) ** 2 + (v - at) ** 2) / 18) for p, at in ((0.9, 8), (0.6, 30)))
    chance[2, 20] = 1
    maps = properties.thickness_maps(volumes(chance)[1], velocity=2500)
    assert [(at.inline, at.crossline) for at in best_locations(maps, GRID, 2)] == [(10, 8), (10, 30)]
    assert best_locations(maps, GRID, 1, wells=[(10, 9)])[0].crossline == 30
    rising = properties.thickness_maps(volumes(0.02 * v + 0.005 * u)[1], velocity=2500)
    assert [(at.inline, at.crossline) for at in best_locations(rising, GRID, 1)] == [(18, 35)]
