"""Overburden losses from the command line, and converted-wave impedance as an operation."""

import re

import numpy as np
from pytest import approx

from lithoscope import engine
from lithoscope.data import ArrayVolume, Geometry, TimeAxis


def test_absorption_makes_the_gradient_of_luhs_formula(cli, tmp_path):
    """−πfτ/2Q, at the mean frequency that is left of a 30 Hz Ricker wavelet after 2 s."""
    done = cli("model", "overburden", "--time-ms", 2000, "--q", 100, "--max-angle", 8, "--out", tmp_path)
    assert float(re.search(r"adds (\S+) times", done.output)[1]) == approx(-0.745, abs=0.02)
    assert "Give --q" in cli("model", "overburden", "--time-ms", 2000).output


def test_ps_impedance_has_the_published_exponents():
    """At Vp/Vs = 2 and 50°, they are −1.078 for density and −0.498 for Vs."""
    vs, density = np.array([1300, 1500, 1300]), np.array([2.3, 2.3, 2.1])
    volumes = [
        ArrayVolume(np.array([each]), TimeAxis(0, 0.004, 3), Geometry.grid([1], [1]))
        for each in (2 * vs * density, np.full(3, 2.0), density)
    ]
    found = engine.compute("converted-impedance", volumes, parameters={"angle": 50}, rows=[0])[
        "ps_impedance"
    ][0]
    assert found == approx(2990 * (density / 2.3) ** -1.078 * (vs / 1300) ** -0.498, rel=1e-3)
