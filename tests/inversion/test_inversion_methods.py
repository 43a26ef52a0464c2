"""Each inversion against a known earth, a direct solution or an invariant."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import toeplitz

from lithoscope import engine, formats, modelling
from lithoscope.data import Geometry, Horizon, Structure, TimeAxis
from lithoscope.data.filters import filter_live
from lithoscope.data.traces import low_pass
from lithoscope.errors import InputError
from lithoscope.inversion import BayesianInversion, LowFrequencyModel, Simulation, warping
from lithoscope.inversion.continuity import lateral_excess
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.inversion.prior import Prior
from lithoscope.inversion.relative import integration_taps
from lithoscope.operations import Block
from lithoscope.operations.registry import find
from lithoscope.study.results import Sites, Stacks, along
from lithoscope.ties import Calibration

COVARIANCE = np.array([[1.0, -0.4, 0.2], [-0.4, 1.0, -0.1], [0.2, -0.1, 0.2]]) * 0.06**2
LEVEL = np.log([6e6, 2.0, 2300.0])


def plain_model(angles=(10.0, 25.0, 40.0), noise=1e-4):
    """Ricker wavelets, white noise, a constant background, and logs that correlate as 0.8 to the power of lag."""
    count = len(angles)
    calibration = Calibration(
        angles, (modelling.ricker(30, 0.004),) * count, np.full((count, 257), noise), np.eye(count)
    )
    trends = np.tile(LEVEL[:, None], (1, 1, 500))
    background = LowFrequencyModel(
        Structure(), TimeAxis(0, 0.004, 500), ("A",), trends, np.zeros((1, 2)), (1, 1), 1, 6
    )
    colour = 0.36 / (1.64 - 1.6 * np.cos(np.linspace(0, np.pi, 257)))
    prior = Prior((colour[:, None, None] * COVARIANCE)[None], np.ones(1), np.zeros((1, 3)), 2.0)
    return BayesianInversion(calibration, background, prior)


def forward_matrix(angles, count):
    """Aki and Richards in Vp, Vs and density, on the derivative of a Ricker wavelet."""
    t = 0.004 * (np.arange(count)[:, None] - np.arange(count))
    a = (np.pi * 30) ** 2
    derivative = 0.004 * 2 * a * t * (2 * a * t**2 - 3) * np.exp(-a * t**2)
    s = np.sin(np.radians(angles)) ** 2
    weights = np.column_stack([0.5 / (1 - s), -s, 0.5 - 0.5 * s]) @ [[1, 0, -1], [1, -1, -1], [0, 0, 1]]
    return np.kron(weights, derivative)


def saved(study, name):
    return study.file.path.parent / "out" / "models" / f"{name}.json"


def volumes(study, *names):
    results = study.pipeline.compute(np.arange(len(study.steps["inversion"].like.geometry)), names)
    return [results[name] for name in names]


def between_horizons(field):
    times = field.stacks[10.0].axis.times
    return (
        (times > field.horizons[0].times[..., None]) & (times < field.horizons[-1].times[..., None])
    ).reshape(-1, len(times))


def error(estimate, truth, field):
    return np.sqrt(np.mean((estimate / truth.reshape(estimate.shape) - 1)[between_horizons(field)] ** 2))


def test_the_posterior_equals_buland_and_omres_matrices():
    model, count, random = plain_model(), 240, np.random.default_rng(0)
    forward, prior = (
        forward_matrix(model.calibration.angles, count),
        np.kron(COVARIANCE, toeplitz(0.8 ** np.arange(count))),
    )
    noise = np.kron(model.noise[0].real, np.eye(count))
    data = forward @ np.linalg.cholesky(prior) @ random.standard_normal(
        3 * count
    ) + 0.01 * random.standard_normal(3 * count)
    gain = np.linalg.solve(forward @ prior @ forward.T + noise, forward @ prior).T
    result = model.invert(data.reshape(3, 1, count), TimeAxis(0.4, 0.004, count), np.zeros(1), np.zeros(1))
    assert (result[:, 0] - LEVEL[:, None])[:, 70:-70] == pytest.approx(
        (gain @ data).reshape(3, -1)[:, 70:-70], abs=0.002
    )
    variance = np.diag(prior - gain @ forward @ prior).reshape(3, -1)[:, count // 2]
    assert model.deviations[0] == pytest.approx(np.sqrt(variance), rel=0.01)


def test_density_needs_wide_angles():
    assert "cannot resolve density" in plain_model((15.0, 25.0, 35.0)).density_doubt
    bound = find("invert").bind(0.004, {"model": plain_model()}, angles=(10, 25, 40), outputs=["density"])
    assert "cannot resolve density" in bound.notes[0]
    assert plain_model((10.0, 35.0, 60.0), noise=1e-6).density_doubt is None


def test_sparse_spikes_keep_a_layer_blocky_and_obey_gardner():
    model, count = plain_model(noise=1e-5), 200
    layer = np.abs(np.arange(count) - 100) <= 4
    data = forward_matrix(model.calibration.angles, count) @ np.outer([0.2, -0.1, 0], layer).ravel()
    block = Block(
        tuple(data.reshape(3, 1, count).astype("f4")), TimeAxis(0.4, 0.004, count), np.zeros(1), np.zeros(1)
    )

    def logs(name, **parameters):
        bound = find(name).bind(
            0.004, {"model": model, **parameters}, angles=(10, 25, 40), outputs=["ai", "density"]
        )
        results = bound.compute(block)
        return np.log([results["ai"][0] / 6000, results["density"][0] / 2.3])

    def sharpness(name):
        """The share of all contrast that lies at the layer's top and base."""
        contrasts = np.abs(np.diff(logs(name)[0]))
        return contrasts[[94, 95, 96, 103, 104, 105]].sum() / contrasts.sum()

    assert sharpness("invert-sparse") > 1.3 * sharpness("invert")
    ai, density = np.diff(logs("invert-sparse", gardner_exponent=0.25, gardner_tolerance=1e-4))
    assert density == pytest.approx(0.25 * (ai - density), abs=0.001)


@pytest.mark.parametrize("phase", [0, 90, 180])
def test_integration_turns_reflectivity_into_ln_ai(phase):
    angle = 2 * np.pi * 25 * 0.004 * np.arange(600)
    reflectivity = 0.5 * 0.1 * 2 * np.pi * 25 * 0.004 * np.cos(angle + np.radians(phase))
    result = filter_live(integration_taps(0.004, 6.0, phase), reflectivity)
    assert result[130:-130] == pytest.approx(0.1 * np.sin(angle)[130:-130], abs=0.001)


@pytest.fixture
def dipping():
    """Layers that dip 1.3 samples a trace and thicken, on nine traces by twelve."""
    lines, axis = (np.arange(9), np.arange(12)), TimeAxis(1.0, 0.004, 150)
    inline, crossline = np.meshgrid(*lines, indexing="ij")
    top = 1.15 + 0.0052 * crossline
    base = top + 0.2 + 0.003 * inline
    structure = Structure((Horizon("top", *lines, top), Horizon("base", *lines, base)))
    geometry = Geometry(inline.ravel(), crossline.ravel())
    layers = structure.flatten(geometry.inline[:, None], geometry.crossline[:, None], axis.times)
    stacks = np.array([np.sin(2 * np.pi * f * layers) for f in (20, 30, 40, 25)], np.float32)
    return (
        stacks,
        axis,
        geometry.inline,
        geometry.crossline,
        geometry.neighbours(np.arange(108), 2),
        structure,
    )


def test_neighbours_are_followed_along_the_layers(dipping):
    assert np.abs(lateral_excess(*dipping)[..., 8:-8]).max() < 0.05
    assert np.abs(lateral_excess(*dipping[:-1], Structure())).max() > 0.5


def test_compiled_loops_and_numpy_agree(dipping, inverted, monkeypatch):
    stacks = dipping[0] + np.random.default_rng(0).standard_normal(dipping[0].shape, np.float32)
    stacks[1, 40], stacks[3, 50, :30] = np.nan, np.nan
    background, geometry = (
        inverted.get(FittedInversion).model.background,
        inverted.steps["inversion"].like.geometry,
    )
    results = []
    for few in (0, 10**6):
        monkeypatch.setattr(warping, "FEW_TRACES", few)
        model, flattened = background.traces(
            geometry.inline, geometry.crossline, inverted.steps["inversion"].like.axis
        )
        results.append((lateral_excess(stacks, *dipping[1:]), model, flattened))
    for compiled, plain in zip(*results, strict=True):
        np.testing.assert_allclose(compiled, plain, atol=2e-5)
    expected = background.at(geometry.inline, geometry.crossline, inverted.steps["inversion"].like.axis.times)
    np.testing.assert_allclose(model + background.level[:, None, None], expected, atol=1e-5)


def test_kriging_passes_through_the_wells_and_fades_to_their_mean(inverted):
    background = inverted.get(FittedInversion).model.background
    assert background.weights(*background.positions.T) == pytest.approx(np.eye(4), abs=0.01)
    assert background.weights(np.array([1e6]), np.array([0.0]))[0] == pytest.approx(0.25, abs=0.12)
    well = inverted.get(Sites)[0].traces
    smooth = low_pass(well.properties, 0.004, 6.0)
    assert background.along(well)[:, well.window] == pytest.approx(smooth[:, well.window], abs=0.02)


def test_predicted_shear_gives_way_to_logged_shear(inverted):
    first, second = (site.traces for site in inverted.get(Sites)[:2])
    rock = replace(second.logs.rock, vs=0.6 * second.logs.rock.vs)
    guessed = replace(
        second, logs=replace(second.logs, rock=rock, predicted_shear=np.ones(len(rock.vs), bool))
    )
    trends = LowFrequencyModel.fit([first, guessed], inverted.steps["inversion"].structure, (1.0, 1.0)).trends
    assert trends[1, 1, 20:-20] == pytest.approx(trends[0, 1, 20:-20], abs=0.001)


def test_errors_match_their_intervals_and_neighbours_lower_them(inverted, noisy_field):
    model = inverted.get(FittedInversion).model
    stacks, inside = list(inverted.get(Stacks).volumes.values()), between_horizons(noisy_field)
    alone = engine.compute(
        "invert",
        stacks,
        angles=inverted.steps["inversion"].angles,
        parameters={"model": model, "lateral": False},
        outputs=["ai", "vpvs", "ai_low", "vpvs_low"],
    )
    for name, truth in (("ai", noisy_field.rock.ai / 1e3), ("vpvs", noisy_field.rock.vpvs)):
        result, deviation = volumes(inverted, name, f"{name}_std")
        errors = [error(each, truth, noisy_field) for each in (result, alone[name], alone[f"{name}_low"])]
        assert errors == sorted(errors)
        assert (
            0.84 < np.mean((np.abs(result - truth.reshape(result.shape)) < 1.645 * deviation)[inside]) < 0.97
        )


def test_neighbours_that_do_not_resemble_a_trace_do_no_harm(calibrated, noisy_field):
    order = np.random.default_rng(0).permutation(18 * 20)
    geometry = noisy_field.stacks[10.0].geometry
    for row in geometry.rows(*np.transpose([well.lines for well in noisy_field.wells])):
        order[order == row], order[row] = order[row], row
    stacks = {a: type(v)(v.traces[order], v.axis, v.geometry, v.name) for a, v in noisy_field.stacks.items()}
    study = calibrated(replace(noisy_field, stacks=stacks))
    parameters = {"model": study.get(FittedInversion).model, "lateral": False}
    alone = engine.compute(
        "invert", list(stacks.values()), angles=study.steps["inversion"].angles, parameters=parameters
    )["ai"]
    truth = noisy_field.rock.ai.reshape(len(order), -1)[order] / 1e3
    assert error(volumes(study, "ai")[0], truth, noisy_field) < 1.03 * error(alone, truth, noisy_field)


def test_residuals_are_at_the_level_of_the_noise(inverted):
    at_wells = [
        along(site, inverted.pipeline, "residual_2", inverted.get(Stacks).names[1])[:, site.traces.window]
        for site in inverted.get(Sites)
    ]
    left, whole = np.linalg.norm(np.hstack(at_wells), axis=1)
    assert inverted.report.results["inversion"]["residual_shares"][1] == pytest.approx(left / whole, rel=1e-3)
    for name in ("residual_2", "sparse_residual_2"):
        residual, stack = volumes(inverted, name, inverted.get(Stacks).names[1])
        assert 0.6 < residual.std() / (stack.std() / np.hypot(1, 2.5)) < 1.15


def test_every_method_follows_the_truth(inverted, noisy_field):
    def relative(values):
        return (values - low_pass(values, 0.004, 8.0))[between_horizons(noisy_field)]

    truth = relative(np.log(noisy_field.rock.ai).reshape(360, -1))
    for name in ("integrated_ai", "coloured_ai", "poststack_ai", "sparse_ai"):
        (result,) = volumes(inverted, name)
        result = relative(np.log(result) if result.min() > 0 else result)
        assert np.corrcoef(result, truth)[0, 1] > 0.6, name
        assert 0.4 < result.std() / truth.std() < 1.25, name


def test_realizations_honour_the_wells_and_spread_as_the_posterior(inverted):
    for site in inverted.get(Sites):
        drawn = np.log(
            along(site, inverted.pipeline, "ai_realization_2", "vpvs_realization_2") * [[1e3], [1]]
        )
        well = site.traces
        assert drawn[:, well.window] == pytest.approx(well.properties[:2, well.window], abs=0.01)
    simulation = formats.read_model(saved(inverted, "simulation"), Simulation)
    model = simulation.inversion
    far = 1e4 + 100.0 * np.arange(400)
    layers = np.tile(np.linspace(*model.background.structure.levels, 50)[1:-1], (400, 1))
    first, second = (simulation.realization(0, n).departures(far, far, layers) for n in (1, 2))
    expected = np.sqrt(model.deviations[1, :2] ** 2 - model.prior.unresolved[1, :2])
    assert first.std(axis=(1, 2)) == pytest.approx(expected, rel=0.1)
    assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.05
    near = simulation.realization(0, 1).departures(
        far, far + simulation.length / model.background.spacing[1], layers
    )
    assert np.corrcoef(first[0].ravel(), near[0].ravel())[0, 1] == pytest.approx(np.exp(-1), abs=0.15)


OPERATIONS = [
    ("invert", "inversion", 3, ["ai", "vpvs"]),
    ("invert", "inversion", 3, ["si", "density_std", "residual"]),
    ("invert-poststack", "inversion", 1, ["ai", "residual"]),
    ("invert-sparse", "inversion", 3, ["ai", "residual"]),
    ("invert-stochastic", "simulation", 3, None),
    ("invert-coloured", "coloured", 1, None),
    ("integrate", None, 1, None),
    ("balance", "calibration", 3, None),
]


@pytest.mark.parametrize(("name", "model", "stacks", "outputs"), OPERATIONS)
def test_a_window_of_one_trace_gives_what_the_volume_gives(inverted, name, model, stacks, outputs):
    operation, geometry, axis = (
        find(name),
        inverted.steps["inversion"].like.geometry,
        TimeAxis(0.0, 0.004, 1000),
    )
    parameters = {"model": saved(inverted, model)} if model else {}
    bound = operation.bind(
        0.004, parameters, angles=inverted.steps["inversion"].angles if stacks > 1 else (), outputs=outputs
    )
    assert bound.reach.samples <= operation.reach.samples
    traces = 500 * np.random.default_rng(0).standard_normal((stacks, 120, 1000), np.float32)
    part = Geometry(geometry.inline[:120], geometry.crossline[:120])
    around = part.neighbours(np.arange(120), bound.reach.traces)
    whole = bound.compute(
        Block(tuple(traces), axis, part.inline, part.crossline, around if bound.reach.traces else None)
    )
    rows, margin = around[50].ravel(), bound.reach.samples
    window = TimeAxis(0.004 * (483 - margin), 0.004, 20 + 2 * margin)
    neighbours = np.arange(len(rows)).reshape(1, *around.shape[1:]) if bound.reach.traces else None
    cut = tuple(traces[:, rows, 483 - margin : 503 + margin])
    one = bound.compute(Block(cut, window, part.inline[rows], part.crossline[rows], neighbours))
    for output in bound.outputs:
        expected = whole[output.name][50, 483:503]
        assert one[output.name][0, margin:-margin] == pytest.approx(
            expected, abs=2e-4 * float(np.abs(expected).max())
        )


def test_what_is_muted_or_far_from_the_logs_is_undefined():
    stacks = np.zeros((3, 2, 700), np.float32)
    stacks[2, 1, :40] = np.nan
    result = plain_model().invert(stacks, TimeAxis(0.0, 0.004, 700), np.zeros(2), np.zeros(2))[0]
    assert np.isnan(result[1, :40]).all()
    assert np.isnan(result[:, 540:]).all()
    assert result[0, :530] == pytest.approx(LEVEL[0])


def test_saved_models_serve_the_command_line(cli, inverted, tmp_path):
    folder = inverted.file.path.parent
    stacks = [word for angle in (10, 22, 34) for word in ("--stack", folder / f"stack_{angle}.sgy", angle)]
    result = cli("invert", *stacks, "--model", saved(inverted, "inversion"), "--out", tmp_path)
    assert result.exit_code == 0, result.output
    np.testing.assert_allclose(
        formats.open_volume(tmp_path / "ai.sgy").read(np.arange(360)), volumes(inverted, "ai")[0], rtol=1e-5
    )
    result = cli("invert", *stacks[:6], "--model", saved(inverted, "inversion"), "--out", tmp_path)
    assert "for stacks at 10, 22, 34 degrees" in result.output


@pytest.mark.parametrize(
    ("part", "key", "value"),
    [
        ("background", "length", 0.0),
        ("background", "names", ["A"]),
        ("calibration", "angles", [5.0]),
        ("prior", "vp_vs", "nan"),
        ("continuity", "reach", 900),
    ],
)
def test_a_damaged_model_gets_a_message(inverted, tmp_path, part, key, value):
    document = json.loads(saved(inverted, "inversion").read_text())
    document["content"][part][key] = value
    (tmp_path / "model.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match="damaged"):
        formats.read_model(tmp_path / "model.json", BayesianInversion)
