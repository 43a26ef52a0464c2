"""Markov-Bayes simulation in a study."""

import numpy as np
from pytest import approx

from lithoscope import formats
from lithoscope.study import run_study


def test_realizations_honour_the_wells_and_the_probabilities_and_have_the_true_bedding(field, tmp_path):
    given = {"output": tmp_path, "stacks": field.stacks, "wells": field.wells, "horizons": field.horizons}
    given["facies"] = {"curve": "FACIES", "names": field.names, "method": "quadratic"}
    result = run_study(given | {"facies_simulation": {"realizations": 2}}, figures=False)
    first, second = (formats.open_volume(tmp_path / f"facies_realization_{k}.sgy") for k in (1, 2))
    geometry, first, second = first.geometry, first.to_numpy(), second.to_numpy()
    inside = first > 0
    for code, name in field.names.items():
        expected = np.nanmean(result.volumes[f"probability_{name}"].to_numpy()[inside])
        assert np.mean(first[inside] == code) == approx(expected, abs=0.04)
    assert np.mean((first == field.facies)[inside]) > 0.55 and np.mean((first == second)[inside]) < 0.9
    changes = [
        np.mean((np.diff(each, axis=1) != 0)[inside[:, 1:] & inside[:, :-1]])
        for each in (first, field.facies)
    ]
    assert changes[0] < 2 * changes[1]
    inline, crossline = field.wells[0].lines
    well = np.searchsorted(geometry.inlines, inline), np.searchsorted(geometry.crosslines, crossline)
    assert (first[well] == second[well]).all() and np.mean((first == field.facies)[well][inside[well]]) > 0.8
