"""Offset to angle, against rays shot forward by Snell's law."""

import numpy as np
import pytest

from lithoscope import gathers
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.errors import InputError

VELOCITY, THICKNESS = np.array([1500.0, 2100, 4800, 2700]), np.array([100.0, 1500, 600, 400])
TIMES = np.cumsum(2 * THICKNESS / VELOCITY)
ANGLES = np.array([0.0, 5, 15, 25, 30, 33])
OFFSETS = 2 * np.tan(np.arcsin(np.sin(np.radians(ANGLES))[:, None] * VELOCITY / VELOCITY[-1])) @ THICKNESS


def test_rays_beneath_chalk():
    found = gathers.ray_angles([*-OFFSETS, np.nan], TIMES, VELOCITY)
    assert found[:-1, -1] == pytest.approx(ANGLES, abs=0.1)
    assert found[:-1, 0] == pytest.approx(np.degrees(np.arctan(OFFSETS / 200)), abs=1e-6)
    assert np.isnan(found[-1]).all()
    with pytest.raises(InputError, match="increase"):
        gathers.ray_angles(OFFSETS, TIMES[::-1], VELOCITY)


def test_a_velocity_field_traces_from_time_zero_whatever_the_window():
    rms = np.sqrt(np.cumsum(2 * THICKNESS * VELOCITY) / TIMES)
    field = gathers.VelocityField.from_picks(TIMES, rms)
    assert gathers.incidence_angles(OFFSETS[4], TIMES[-1], rms[-1], VELOCITY[-1]) > 35
    for count in (3, 560):
        axis = TimeAxis(TIMES[-1] - 0.004 * (count - 1), 0.004, count)
        found = field.angles([1], [1], OFFSETS[None], axis)[0]
        assert found[:-1, -1] == pytest.approx(ANGLES[:-1], abs=0.6)
        assert np.isnan(found[:, axis.times <= 0]).all()


def test_rays_pass_a_velocity_that_dix_cannot_explain():
    axis = TimeAxis(0.0, 0.004, 500)
    rms = np.where((axis.times > 0.8) & (axis.times < 1.0), 1700.0, 2000.0)
    field = gathers.VelocityField(ArrayVolume(rms, axis, Geometry([1], [1])))
    found = field.angles([1], [1], [[1000.0]], axis)[0, 0]
    assert np.isnan(found[200])
    assert found[-1] == pytest.approx(np.degrees(np.arctan(1000 / 2000 / axis.end)), rel=0.15)
