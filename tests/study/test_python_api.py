"""The whole chain from a notebook: with a study of data in memory, and with none."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import lithoscope
from lithoscope import InputError, engine, formats, gathers, inversion, statistics, ties
from lithoscope.data import Curve


def fit(wells, field, **options):
    stacks = gathers.repair_stacks(field.stacks, field.horizons)
    tied = ties.tie_to_stacks(wells, stacks, facies="FACIES", horizons=field.horizons)
    return statistics.fit_facies(
        inversion.fit_inversion(tied, field.horizons), "FACIES", field.names, **options
    )


@pytest.fixture(scope="module")
def fitted(field):
    return fit(field.wells, field)


@pytest.fixture(scope="module")
def result(field, tmp_path_factory):
    settings = {
        "output": tmp_path_factory.mktemp("in memory"),
        "stacks": [{"path": volume.to_xarray(), "angle": angle} for angle, volume in field.stacks.items()],
        "wells": [
            {
                "name": w.name,
                "logs": w.logs.to_pandas(),
                "time_depth": w.time_depth,
                "inline": w.lines[0],
                "crossline": w.lines[1],
            }
            for w in field.wells
        ],
        "horizons": field.horizons,
        "facies": {"curve": "FACIES", "names": field.names},
    }
    return lithoscope.run_study(settings, figures=False)


def test_one_import_reaches_every_subpackage_and_loads_none():
    code = (
        "import sys, lithoscope as ls; assert 'numpy' not in sys.modules; ls.rockphysics.brine, ls.run_study"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_result_holds_its_volumes_with_nan_where_the_files_have_zero(result):
    assert "report.html" not in result.written
    for name in ("ai", "probability_oil_sand"):
        written = formats.open_volume(result.written[f"{name}.sgy"]).to_numpy()
        np.testing.assert_allclose(np.nan_to_num(result.volumes[name].to_xarray()), written, 1e-4, 1e-4)
    assert isinstance(result.models["classifier"], statistics.FaciesModel)


def test_the_chain_without_a_study_gives_what_the_study_gives(fitted, result):
    volumes = fitted.volumes()
    np.testing.assert_allclose(volumes["ai"].to_numpy(), 1e3 * result.volumes["ai"].to_numpy(), rtol=1e-4)
    ours, theirs = (each["probability_oil_sand"].to_numpy() for each in (volumes, result.volumes))
    np.testing.assert_allclose(ours, theirs, atol=0.01)


def test_the_model_that_judges_a_well_knows_nothing_of_it(field, fitted, tmp_path):
    well = field.wells[1]
    logs, wobble = well.logs, 1 + 0.04 * np.sin(well.logs.depth / 23)
    altered = logs.with_curves(
        vs=Curve(0.9 * logs["vs"] * wobble),
        density=Curve(1.05 * logs["density"] / wobble),
        FACIES=Curve(np.roll(logs["FACIES"], 150)),
    )
    late = replace(well.time_depth, time=well.time_depth.time + 0.006)
    other = fit([field.wells[0], replace(well, logs=altered, time_depth=late), field.wells[2]], field)

    def saved(model):
        formats.write_model(tmp_path / "model.json", model)
        return (tmp_path / "model.json").read_text()

    assert saved(other.inversion.blind[well.name]) == saved(fitted.inversion.blind[well.name])
    assert saved(other.wells[well.name].model) == saved(fitted.wells[well.name].model)
    assert saved(other.wells["W1"].model) != saved(fitted.wells["W1"].model)


def test_a_wells_crossplot_has_the_values_that_the_classifier_read(field, fitted):
    well = fitted.wells["W1"]
    lines = [np.array([line]) for line in field.wells[0].lines]
    plain = replace(well.model, offset=None)
    assert np.abs(well.model.offset.values).max() > 0.02
    again = plain.probabilities(well.ai[None], well.vpvs[None], *lines, well.times)[0]
    np.testing.assert_allclose(again, well.probabilities, atol=1e-3)


def test_impedance_in_the_wrong_unit_is_refused_on_both_sides(field, fitted):
    stacks = list(field.stacks.values())
    found = engine.compute(
        "invert", stacks, angles=list(field.stacks), parameters={"model": fitted.inversion.model}
    )
    geometry, times = stacks[0].geometry, stacks[0].axis.times
    with pytest.raises(InputError, match=r"ai must be in kg/\(m²·s\).*multiply it by 1000"):
        fitted.model.probabilities(found["ai"], found["vpvs"], geometry.inline, geometry.crossline, times)
    with pytest.raises(InputError, match=r"'ai' must be in \(m/s\).*divide it by 1000"):
        engine.compute(
            "classify", list(fitted.inversion.volumes().values()), parameters={"model": fitted.model}
        )


def test_results_print_briefly_and_draw_themselves(field, fitted, result):
    tied, well = fitted.inversion.tied, field.wells[0]
    drawn = [fitted, fitted.scores, fitted.inversion, tied, tied.calibration, tied.calibration.wavelets[0]]
    drawn += [result, result.volumes["ai"], result.models["template"], well, field.horizons[0]]
    for each in (*drawn, field, fitted.model, tied.ties, tied.ties.wells[0], *result.models.values()):
        assert len(repr(each)) < 700, type(each)
    for each in drawn:
        assert any(axes.has_data() for axes in each.plot().axes), type(each)
    with pytest.raises(InputError, match="time must be in seconds"):
        result.plot(time=1900)


def test_data_of_the_wrong_kind_is_named(field, tmp_path):
    with pytest.raises(InputError, match="has a Well where it needs a Volume"):
        lithoscope.run_study({"output": tmp_path, "stacks": {10: field.wells[0]}})
