"""Volumes of shapes that can be measured by hand, and ranges against simulation of every sample."""

import numpy as np
import pytest
from scipy.special import ndtri

from lithoscope import properties
from lithoscope.data import ArrayVolume, Geometry, Outline, Structure, TimeAxis, find_compartments
from lithoscope.errors import InputError
from lithoscope.properties import ErrorCorrelation, Zone
from lithoscope.prospects import Fill, ReservoirProperties, Uncertain, VolumeErrors, volumetrics

GRID = Geometry.grid(np.arange(10), np.arange(20), np.array([[0.0, 25.0], [20.0, 0.0], [0.0, 0.0]]))
AXIS = TimeAxis(2.0, 0.004, 25)
CELL = 500 * 2500 * 0.004 / 2
EXACT = ReservoirProperties(Uncertain(2500))
WEST = Outline("west", [[-1, -1], [-1, 9.5], [11, 9.5], [11, -1]])
HALVES = find_compartments(Structure(), GRID, regions=[WEST])
NO_SCALE = {"scale": 0, "undrilled_scale": 0}
NONE = VolumeErrors(0, 0, 0, ErrorCorrelation(0, 0), **NO_SCALE)


def slab(west=1.0, east=1.0):
    """Samples 5 to 14."""
    cube = np.zeros((10, 20, 25))
    cube[:, :10, 5:15], cube[:, 10:, 5:15] = west, east
    return ArrayVolume(cube, AXIS, GRID)


def test_the_volumetric_equation():
    rock = ReservoirProperties(Uncertain(2500), Uncertain(0.25), Uncertain(0.2), Uncertain(1.25))
    found = volumetrics(slab(), rock, zone=Zone.between(2.008, 2.088), polygons=[WEST], errors=NONE)
    net = 2000 * CELL
    assert found.survey.gross_rock.p50 == pytest.approx(2 * net)
    assert found.survey.net_rock.p90 == pytest.approx(net)
    assert found.survey.pore.p10 == pytest.approx(net * 0.25)
    assert found.survey.in_place.p50 == pytest.approx(net * 0.25 * 0.8 / 1.25)
    assert found.polygons["west"].net_rock.mean == pytest.approx(net / 2)


def test_a_compartment_is_charged_or_dry_as_a_whole():
    fill = Fill(HALVES, np.array([1, 0.3]), np.array([True, False]))
    found = volumetrics(slab(east=0.3), EXACT, fill=fill, errors=NONE)
    half, east = 1000 * CELL, found.compartments["elsewhere"]
    assert list(vars(east.net_rock).values()) == pytest.approx([0, 0, half, 0.3 * half], rel=1e-3)
    assert east.net_rock_if_charged.p90 == pytest.approx(half, rel=1e-3)
    assert (found.survey.net_rock.p50, found.survey.net_rock.p10) == pytest.approx((half, 2 * half), rel=1e-3)
    assert list(found.survey.tornado) == ["charge"]

    maps = properties.thickness_maps(
        slab(east=0.3), velocity=2500, charge=fill.charge_at(GRID.inline, GRID.crossline)
    )
    assert [maps.p50[-1], maps.p10[-1], maps.chance[-1], maps.mean[-1]] == pytest.approx([0, 50, 0.3, 15])


def test_a_contact_that_may_lie_anywhere_gives_a_uniform_volume():
    above = np.clip((15 - np.arange(25)) / 10, 0, 1)
    fill = Fill(HALVES, np.ones(2), np.ones(2, dtype=bool), AXIS, np.array([above, above]))
    west = volumetrics(slab(above[5:15], 0), EXACT, fill=fill, errors=NONE).compartments["west"]
    layers = [each / (100 * CELL) for each in (west.net_rock.p90, west.net_rock.p10, west.net_rock.mean)]
    assert layers == pytest.approx([1.5, 9.5, 5.5], abs=0.51)  # One to ten samples, all as likely.
    assert west.gross_rock.mean == pytest.approx(10.5 * 100 * CELL, rel=0.01)


@pytest.mark.parametrize(("bias", "reach"), [(0.0, 60.0), (0.1, 150.0), (0.3, 0.001)])
def test_the_range_is_that_of_simulating_every_sample(bias, reach):
    random, vertical = np.random.default_rng(0), ErrorCorrelation(0.012, 0.1)
    chances = random.beta(0.8, 1.5, (10, 20, 25))
    hidden = random.standard_normal((1500, 10, 20, 25), dtype=np.float32)
    for axis, steps in enumerate((25 * np.arange(10), 20 * np.arange(20), AXIS.times), 1):
        lags = np.abs(steps[:, None] - steps)
        root = np.linalg.cholesky(vertical.at(lags) if axis == 3 else np.exp(-lags / reach))
        hidden = np.moveaxis(np.tensordot(hidden, root.astype(np.float32), (axis, 1)), -1, axis)
    hidden = (1 - bias) ** 0.5 * hidden + bias**0.5 * random.standard_normal((1500, 1, 1, 1))
    low, high = np.percentile((hidden < ndtri(chances)).sum(axis=(1, 2, 3)) * CELL, [10, 90])

    errors = VolumeErrors(bias, 0, reach, vertical, **NO_SCALE)
    found = volumetrics(ArrayVolume(chances, AXIS, GRID), EXACT, errors=errors).survey.net_rock
    assert found.mean == pytest.approx(chances.sum() * CELL, rel=2e-3)
    assert (found.p90, found.p10) == pytest.approx((low, high), abs=0.07 * (high - low))


def test_the_tornado_ranks_the_sources():
    rock = ReservoirProperties(Uncertain(2500, 50), Uncertain(0.25, 0.05), Uncertain(0.3, 0.05))
    survey = volumetrics(slab(), rock, errors=NONE).survey
    assert list(survey.tornado) == ["porosity", "water saturation", "velocity"]
    low, high = survey.tornado["velocity"]
    assert high / low == pytest.approx(np.exp(2 * 1.2816 * 0.02), rel=1e-3)


def test_bodies_and_the_order_of_traces():
    cube = slab(0.9, 0.0).to_numpy()
    cube[2:4, 15:18, 20:22] = 0.7
    volume, order = ArrayVolume(cube, AXIS, GRID), np.random.default_rng(0).permutation(200)
    shuffled = ArrayVolume(
        volume.read(order), AXIS, GRID.with_traces(GRID.inline[order], GRID.crossline[order])
    )
    found = volumetrics(volume, EXACT, bodies=properties.ConnectedBodies(volume, velocity=2500))
    assert [body.net_rock.mean for body in found.bodies.values()] == pytest.approx(
        [900 * CELL, 8.4 * CELL], rel=0.01
    )
    assert volumetrics(shuffled, EXACT).survey == volumetrics(volume, EXACT).survey


def test_what_is_left_out_is_counted():
    cube = slab().to_numpy()
    cube[:2] = np.nan
    found = volumetrics(ArrayVolume(cube, AXIS, GRID), EXACT, zone=Zone.between(2.038, 2.078))
    assert (found.undefined, found.outside) == pytest.approx((0.2, 0.5))


def test_bad_input():
    with pytest.raises(InputError, match="area of a bin"):
        volumetrics(ArrayVolume(slab().to_numpy(), AXIS, Geometry.grid(np.arange(10), np.arange(20))), EXACT)
    with pytest.raises(InputError, match="holds no trace"):
        volumetrics(slab(), EXACT, polygons=[Outline("far", WEST.points + 100)])
    with pytest.raises(InputError, match="percentage"):
        ReservoirProperties(Uncertain(2500), Uncertain(25))
