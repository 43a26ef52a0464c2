"""Flaws of known size are put into clean stacks, and must be found and taken out."""

import numpy as np
import pytest

from lithoscope import InputError, engine, gathers
from lithoscope.data import ArrayVolume, Geometry, Horizon, TimeAxis
from lithoscope.synthetic import Flaws, make_field

SHAPE = (24, 30)
U, V = np.meshgrid(*(np.linspace(-1, 1, n) for n in SHAPE), indexing="ij")


@pytest.fixture(scope="module")
def earth():
    return make_field(2, shape=SHAPE, wells=1, signal_to_noise=8, flaws=Flaws(layering=0.04))


@pytest.fixture(scope="module")
def clean(earth):
    return np.array([volume.to_numpy() for volume in earth.stacks.values()])


def stacks_of(earth, cubes):
    like = next(iter(earth.stacks.values()))
    pairs = zip(earth.stacks, cubes, strict=True)
    return {angle: ArrayVolume(cube.astype(np.float32), like.axis, like.geometry) for angle, cube in pairs}


def repaired(earth, cubes, **options):
    found = gathers.repair_stacks(stacks_of(earth, cubes), earth.horizons, **options)
    return found, found.stream(np.arange(U.size)).reshape(cubes.shape)


def delayed(cubes, seconds):
    hertz = np.fft.rfftfreq(400, 0.004)
    turned = np.fft.rfft(cubes, 400) * np.exp(-2j * np.pi * hertz * seconds[..., None])
    return np.fft.irfft(turned)[..., : cubes.shape[-1]]


def misfit(cubes, clean):
    return np.sqrt(np.nanmean((cubes - clean)[..., 10:-10] ** 2)) / clean.std()


def test_clean_stacks_are_left_nearly_alone(earth, clean):
    found, cubes = repaired(earth, clean)
    assert misfit(cubes, clean) < 0.04
    assert not any(
        found.findings[flaw].repaired for flaw in ("footprint", "multiples", "moveout", "absorption")
    )


def test_shadows_that_differ_by_angle_are_taken_out(earth, clean):
    ln_gain = np.array([0.3 * U, 0.3 * U + 0.1 * V, 0.3 * U + 0.25 * V])
    flawed = clean * np.exp(ln_gain)[..., None]
    found, cubes = repaired(earth, flawed)
    assert found.findings["gain"].size == pytest.approx(ln_gain.std(), abs=0.1)  # The rocks mimic so much.
    assert misfit(cubes, clean) < 0.5 * misfit(flawed, clean)


def test_a_bright_spot_between_the_horizons_stays_bright(earth, clean):
    times = next(iter(earth.stacks.values())).axis.times
    top, base = (horizon.times[..., None] for horizon in earth.horizons)
    spot = (times > top) & (times < base) & (np.hypot(U, V) < 0.5)[..., None]
    _, cubes = repaired(earth, clean * np.where(spot, 2, 1))
    assert cubes[:, spot].std() / clean[:, spot].std() == pytest.approx(2, rel=0.08)


def test_a_footprint_is_taken_out(earth, clean):
    flawed = clean * (1 + 0.15 * np.cos(np.pi / 2 * np.arange(SHAPE[1])))[:, None]
    found, cubes = repaired(earth, flawed)
    assert found.findings["footprint"].size == pytest.approx(0.15 / np.sqrt(2), rel=0.25)
    assert misfit(cubes, clean) < 0.5 * misfit(flawed, clean)


def test_moveout_is_taken_out_unless_it_is_to_be_left(earth, clean):
    squares = np.sin(np.radians(list(earth.stacks))) ** 2
    far = 0.005 * np.sin(2 * U) * np.cos(V)
    flawed = delayed(clean, ((squares - squares[0]) / np.ptp(squares))[:, None, None] * far)
    found, cubes = repaired(earth, flawed)
    assert found.findings["moveout"].size == pytest.approx(far.std(), rel=0.25)
    assert misfit(cubes, clean) < 0.5 * misfit(flawed, clean)
    left = repaired(earth, flawed, leave=["moveout"])[0]
    assert left.repairs.moveout is None
    assert left.findings["moveout"].size == found.findings["moveout"].size
    assert not left.findings["moveout"].repaired


@pytest.fixture(scope="module")
def crossing(clean):
    """A trace of the survey, upside down and on a dipping plane, that fades with angle."""
    events = delayed(np.broadcast_to(clean[0, 0, 0, ::-1], clean.shape[1:]), 0.015 * U - 0.02 * V)
    return np.array([0.4, 0.25, 0.1])[:, None, None, None] * events * clean.std() / events.std()


def test_multiples_are_subtracted(earth, clean, crossing):
    found, cubes = repaired(earth, clean + crossing, leave=["gain"])
    assert found.findings["multiples"].repaired
    assert misfit(cubes, clean) < 0.5 * misfit(clean + crossing, clean)


def test_beds_that_stop_at_the_horizons_are_no_multiples(earth, clean, crossing):
    times = next(iter(earth.stacks.values())).axis.times
    top, base = (horizon.times[..., None] for horizon in earth.horizons)
    found, _ = repaired(earth, clean + crossing * ((times > top) & (times < base)))
    assert not found.findings["multiples"].repaired


def test_events_that_follow_no_one_surface_are_left_in(earth, clean):
    dips = [(0.015, -0.02), (-0.02, 0.01), (0.02, 0.02), (-0.01, -0.025)]
    events = [
        delayed(np.broadcast_to(np.roll(clean[0, 5 * k, 0, ::-1], 20 * k), clean.shape[1:]), a * U + b * V)
        for k, (a, b) in enumerate(dips)
    ]
    found, _ = repaired(earth, clean + sum(0.3 * clean.std() * each / each.std() for each in events))
    assert found.findings["multiples"].size > 0.15
    assert not found.findings["multiples"].repaired


def test_absorption_is_measured_on_white_reflectivity():
    axis, q, random = TimeAxis(1.5, 0.004, 300), 60, np.random.default_rng(0)
    hertz = np.fft.rfftfreq(600, axis.interval)
    lags = axis.times[:, None] - axis.start
    ricker = hertz**2 * np.exp(-((hertz / 35) ** 2))
    responses = np.fft.irfft(ricker * np.exp(-np.pi * hertz * lags / q - 2j * np.pi * hertz * lags))[:, :300]
    geometry = Geometry.grid(np.arange(1, 13), np.arange(1, 13))
    volume = ArrayVolume(
        (random.standard_normal((12, 12, 300)) @ responses).astype(np.float32), axis, geometry
    )
    horizon = Horizon("top", geometry.inlines, geometry.crosslines, np.full((12, 12), 2.2))
    found = gathers.repair_stacks({10: volume}, [horizon]).findings["absorption"]
    assert found.repaired
    assert found.size == pytest.approx(1 / q, rel=0.25)


def test_the_operation_repairs_as_the_library_does_and_checks_its_stacks(earth, clean, crossing):
    flawed = (clean + crossing) * np.exp(0.3 * U)[..., None]
    found, cubes = repaired(earth, flawed)
    volumes, parameters = list(stacks_of(earth, flawed).values()), {"model": found.repairs}
    result = engine.compute("repair", volumes, angles=list(earth.stacks), parameters=parameters, rows=[33])
    np.testing.assert_allclose(result["repaired_3"][0], cubes[2, 1, 3], atol=1e-4 * clean.std())
    with pytest.raises(InputError, match="for stacks at 10, 22, 34 degrees"):
        engine.compute("repair", volumes, angles=[10, 20, 30], parameters=parameters)
    with pytest.raises(InputError, match="no repair 'moveuot'"):
        gathers.repair_stacks(earth.stacks, leave=["moveuot"])
