"""Kennett's method, against Zoeppritz, energy, limits and a propagator that shares no algebra with it."""

import numpy as np
import pytest
from scipy.linalg import expm

from lithoscope import avo, formats, modelling
from lithoscope.data import TimeAxis
from lithoscope.errors import InputError
from lithoscope.modelling import layered_reflectivity
from lithoscope.rockphysics import Rock

SHALE, SAND, LIME, WATER = (2400, 1000, 2250), (2440, 1500, 2020), (4800, 2600, 2600), (1500, 0, 1000)
ANGLES = np.array([0.0, 10, 25, 40, 55, 80])
SINES = np.sin(np.radians(ANGLES))


def stack(*rocks):
    return np.transpose(np.array(rocks, dtype=float))


def random_layers(count, seed=0):
    rng = np.random.default_rng(seed)
    vp = rng.uniform(2200, 4800, count)
    return (
        vp,
        vp / rng.uniform(1.5, 2.4, count),
        rng.uniform(2000, 2650, count),
        rng.uniform(1, 12, count - 2),
    )


def propagated(vp, vs, density, thickness, p, hertz):
    """Integrates the equations of motion for displacement and traction (Aki and Richards, 1980, chapter 7)."""

    def system(k):
        rho = density[k] / 1e7
        mu, m = rho * vs[k] ** 2, rho * vp[k] ** 2
        c = 1 - 2 * mu / m
        zeta = 4 * mu * (1 - mu / m)
        return np.array(
            [[0, -p, 1 / mu, 0], [-p * c, 0, 0, 1 / m], [rho - p * p * zeta, 0, 0, -p * c], [0, rho, -p, 0]]
        )

    def waves(k):
        values, vectors = np.linalg.eig(system(k).astype(complex))
        down = np.sqrt(np.array([vp[k], vs[k]], dtype=complex) ** -2 - p * p)
        down = down.real - 1j * np.abs(down.imag)
        found = vectors[:, [np.abs(values - q).argmin() for q in (*down, *-down)]]
        return found / found[3] if k == 0 else found  # P waves up and down have the same normal stress.

    field = waves(-1)[:, :2]
    for k in range(len(vp) - 2, 0, -1):
        field = expm(2j * np.pi * hertz * thickness[k - 1] * system(k)) @ field
    parts = np.linalg.solve(waves(0), field)
    return (parts[2:] @ np.linalg.inv(parts[:2]))[0, 0]


@pytest.mark.parametrize(
    "pair", [(SHALE, SAND), (SHALE, LIME), (WATER, SHALE), (SHALE, WATER), (WATER, (1700, 0, 1200))]
)
def test_one_interface_is_zoeppritz(pair):
    exact = avo.scattering(*pair[0], *pair[1], ANGLES)
    for wave, expected in (("pp", exact.rpp), ("ps", exact.rps)):
        found = layered_reflectivity(*stack(*pair), [], SINES / pair[0][0], [30], wave=wave)
        assert found[:, 0] == pytest.approx(expected.conj(), abs=1e-8)


@pytest.mark.parametrize("q", [None, 20.0])
def test_many_layers_agree_with_the_propagator(q):
    vp, vs, density, thickness = random_layers(12)
    slowness, hertz = SINES[1:] / vp[0], np.linspace(7, 61, 7)
    found = layered_reflectivity(vp, vs, density, thickness, slowness, hertz, qp=q)
    for column, f in zip(found.T, hertz, strict=True):
        power = np.arctan(1 / q) / np.pi if q else 0.0
        scale = (1j * f / 30) ** power * np.cos(np.pi * power / 2)  # Kjartansson (1979).
        expected = [propagated(vp * scale, vs * scale, density, thickness, p, f) for p in slowness]
        assert column == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("fluid_bed", [False, True])
def test_all_energy_returns_from_above_a_floor_that_no_wave_enters(fluid_bed):
    vp, vs, density, thickness = random_layers(300)
    vp[0], vs[0], vp[-1], vs[-1], thickness[40] = 2000, 900, 9000, 5000, 900
    vs[3] *= not fluid_bed
    p = np.linspace(2.05e-4, 4.8e-4, 9)
    layers = (vp, vs, density, thickness, p, np.linspace(0, 120, 25))
    flux = 900 * np.sqrt(1 - (900 * p) ** 2) / (2000 * np.sqrt(1 - (2000 * p) ** 2))

    def energy(**keywords):
        pp, ps = (np.abs(layered_reflectivity(*layers, wave=wave, **keywords)) ** 2 for wave in ("pp", "ps"))
        return pp + flux[:, None] * ps

    assert energy() == pytest.approx(1, abs=1e-4 if fluid_bed else 1e-8)
    assert (energy(qp=np.r_[np.inf, np.full(299, 50)])[:, 1:] < 1).all()


def test_a_vanishing_bed_leaves_its_neighbours_interface():
    expected = avo.zoeppritz(*SHALE, *SAND, ANGLES).conj()
    grazing = layered_reflectivity(*stack(SHALE, LIME, SAND), [5], np.array([1 - 1e-6, 1]) / LIME[0], [30])
    assert grazing[1] == pytest.approx(grazing[0], abs=1e-5)
    for thickness, hertz in ((1e-8, 30), (50, 0)):
        found = layered_reflectivity(*stack(SHALE, LIME, SAND), [thickness], SINES / SHALE[0], [hertz])
        assert found[:, 0] == pytest.approx(expected, abs=1e-7)


def test_a_bed_rings_with_the_amplitudes_of_its_multiples():
    response = layered_reflectivity(*stack(SHALE, LIME, SHALE), [48], [0], np.fft.fftfreq(500, 0.002))
    r, trace = avo.zoeppritz(*SHALE, *LIME, [0])[0].real, np.fft.ifft(response[0])
    assert trace[[0, 10, 20, 490]] == pytest.approx([r, -r * (1 - r * r), -(r**3) * (1 - r * r), 0], abs=1e-9)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"thickness": [10, 10, 10]}, "two fewer"),
        ({"thickness": [-1]}, "negative"),
        ({"vs": [1000, 4700, 1000]}, "Layer 1"),
        ({"density": [2.2, 2.6, 2.2]}, "kg/m³"),
        ({"slowness": [30]}, "s/m"),
        ({"frequencies": [np.nan]}, "defined"),
        ({"qp": [50, 0, 50]}, "Q must"),
    ],
)
def test_bad_layers_are_refused(change, words):
    given = dict(zip(("vp", "vs", "density"), stack(SHALE, LIME, SHALE), strict=True))
    with pytest.raises(InputError, match=words):
        layered_reflectivity(**given | {"thickness": [10], "slowness": [0], "frequencies": [30]} | change)


def gathers_of(vp, vs, density, angles, **keywords):
    axis = TimeAxis(2.0005, 0.001, len(vp))
    logs = modelling.TimeLogs(axis, Rock(vp, vs, density), axis.times)
    given = (logs, angles, modelling.ricker(30, 0.002), TimeAxis(2.0, 0.002, len(vp) // 2))
    primaries = modelling.synthetic(*given, wave=keywords.get("wave", "pp"))
    return primaries, modelling.synthetic(*given, full_wave=True, **keywords)


@pytest.mark.parametrize("wave", ["pp", "ps"])
def test_weak_beds_give_the_convolutional_gather_although_velocity_grows_with_depth(wave):
    beds = 1 + 0.01 * np.repeat(np.random.default_rng(0).standard_normal((3, 60)), 10, axis=1)
    layers = beds * stack(SHALE) * np.linspace(1, 1.25, 600)
    layers[:, 300:303] = np.nan
    primaries, full = gathers_of(*layers, [5, 20, 35], wave=wave)
    away = np.abs(np.arange(300) - 150) > 20
    assert ((full - primaries)[:, away].std(axis=1) < 0.12 * primaries.std(axis=1)).all()


def test_a_thick_bed_reflects_as_zoeppritz_says_and_absorption_dims_it():
    layers = np.repeat(stack(SHALE, (3100, 1600, 2150)), 200, axis=1)
    primaries, full = gathers_of(*layers, [0, 20, 40])
    assert full[:, 100] == pytest.approx([0.10485, 0.07789, 0.06599], abs=0.002)
    hertz = np.fft.rfftfreq(200, 0.002)
    loss = modelling.absorption_response(hertz, 0.2, 60, modelling.ricker(30, 0.002).frequency)
    expected = np.fft.irfft(np.fft.rfft(primaries[0]) * loss)
    assert gathers_of(*layers, [0], q=60)[1][0] == pytest.approx(expected, abs=0.001)


def test_the_command_writes_a_full_wave_gather(cli, study_folder, tmp_path):
    words = ("model", "gather", "--logs", study_folder / "W1.las", "--max-angle", 20, "--interval-ms", 4)
    assert "full-wave" in cli(*words, "--q", 80, "--out", tmp_path / "refused").output
    assert "20°: primaries alone miss" in cli(*words, "--full-wave", "--out", tmp_path / "full").output
    cli(*words, "--out", tmp_path / "plain")
    full, plain = (
        formats.open_volume(tmp_path / name / "synthetic_gather.sgy").read([0])[0]
        for name in ("full", "plain")
    )
    assert 0.9 < np.corrcoef(full, plain)[0, 1] < 0.99999


def test_a_full_wave_wedge_is_the_reverberation_of_one_bed():
    cap, bed = (Rock(*np.array(rock, dtype=float)) for rock in (SHALE, LIME))
    wavelet, r = modelling.ricker(30, 0.001), (4800 * 2600 - 2400 * 2250) / (4800 * 2600 + 2400 * 2250)
    wedge = modelling.wedge(cap, bed, cap, [0, 24, 240], [0, 20], wavelet, full_wave=True)

    def ricker(delay):
        phase = (np.pi * 30 * (wedge.axis.times - delay)) ** 2
        return (1 - 2 * phase) * np.exp(-phase)

    series = r * ricker(0) - (1 - r**2) * sum(r ** (2 * n - 1) * ricker(0.01 * n) for n in range(1, 9))
    np.testing.assert_allclose(wedge.traces[1, 0], series, atol=2e-3)
    np.testing.assert_allclose(wedge.amplitude[[0, 2]], [[0, 0], wedge.reflection], atol=2e-3)
