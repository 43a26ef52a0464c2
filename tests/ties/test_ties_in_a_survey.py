"""Ties of whole wells to stacks: wrong datums, missing checkshots, windows, and what the user fixes."""

from dataclasses import replace

import numpy as np
import pytest

from lithoscope import ties
from lithoscope.data import ArrayVolume, Curve
from lithoscope.errors import InputError
from lithoscope.inversion import fit_inversion


def late(well, seconds):
    return replace(well, time_depth=replace(well.time_depth, time=well.time_depth.time + seconds))


def time_error(tie, well):
    """The largest difference between the tied times and the true ones, in s."""
    logs = tie.traces.logs
    return np.abs(logs.axis.times - np.interp(logs.md, well.logs.depth, well.times())).max()


def tied(field, first=None, **options):
    wells = [first or field.wells[0], *field.wells[1:]]
    return ties.tie_to_stacks(wells, field.stacks, horizons=field.horizons, **options)


def test_checkshots_60_ms_off_give_the_same_volumes_and_a_warning(field):
    right, wrong = (
        ties.tie_to_stacks([late(well, off) for well in field.wells], field.stacks, horizons=field.horizons)
        for off in (0, 0.06)
    )
    assert right.notes == ()
    assert "share a shift of -60 ms" in wrong.notes[0]
    assert wrong.ties.polarity == ("normal",) * 3
    ours, theirs = (fit_inversion(each, field.horizons).volumes() for each in (right, wrong))
    for name in ours:
        np.testing.assert_allclose(theirs[name].to_numpy(), ours[name].to_numpy(), rtol=1e-3)


@pytest.mark.parametrize("source", ["markers", "datum"])
def test_a_well_with_no_checkshots_finds_its_times(field, source):
    well = field.wells[0]
    depth, times, top = well.logs.depth, well.times(), next(iter(field.horizons))
    bare, control = replace(well, time_depth=None, datum_elevation=0.0), ties.TieControl()
    if source == "markers":
        bare = replace(bare, markers={top.name.upper(): np.interp(top.at(*well.lines), times, depth) + 8})
    else:
        control = ties.TieControl(replacement_velocity=2 * depth[0] / (times[0] + 0.07))
    result = tied(field, bare, controls={well.name: control})
    assert time_error(result.ties.wells[0], well) < 0.003
    assert source in result.notes[0]
    assert abs(result.ties.shared_shift) < 0.002


def test_a_long_stretch_with_no_density_is_not_tied(field):
    well = field.wells[0]
    above = well.times() < well.times()[0] + 0.3
    wrong = well.logs["vp"] * np.where(above, 1 + 0.1 * np.sin(well.logs.depth / 9), 1)
    logs = well.logs.with_curves(
        vp=Curve(wrong), density=Curve(np.where(above, np.nan, well.logs["density"]))
    )
    (tie,) = ties.tie_to_stacks([replace(well, logs=logs)], {10: field.stacks[10]}).ties.wells
    assert tie.traces.axis.times[tie.traces.window][0] == pytest.approx(well.times()[0] + 0.3, abs=0.01)
    assert tie.correlation[0] > 0.8


def test_what_the_user_fixes_stands(field):
    first, second, third = field.wells
    md = second.logs.depth[[400, -400]]
    points = list(zip(md, second.times()[[400, -400]] + [-0.001, 0.003], strict=True))
    controls = {
        first.name: ties.TieControl(shift=0.003),
        second.name: ties.TieControl(stretch_points=points),
        third.name: ties.TieControl(top=1.85, base=2.05),
    }
    shifted, stretched, narrow = tied(field, controls=controls).ties.wells
    assert (shifted.shift, shifted.stretch) == (0.003, 0)
    logs = stretched.traces.logs
    assert np.interp(md, logs.md, logs.axis.times) == pytest.approx(np.array(points)[:, 1], abs=1e-4)
    assert narrow.traces.axis.times[narrow.traces.window][[0, -1]] == pytest.approx([1.85, 2.05], abs=0.004)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"stretch_points": [(2000, 1.9), (2100, 1.8)]}, "must increase"),
        ({"stretch_points": [(10, 1.9)]}, "outside its logs"),
        ({"stretch_points": [(2000, 1.9)], "shift": 0.0}, "either"),
        ({"shift": 12.0}, "seconds"),
        ({"markers": {"nowhere": 2000}}, "no horizon"),
    ],
)
def test_impossible_controls_are_refused(field, keys, message):
    with pytest.raises(InputError, match=message):
        tied(field, controls={"W1": ties.TieControl(**keys)})


def test_swapped_stacks_are_named_and_a_stack_given_twice_is_refused(field):
    near, mid, far = field.stacks.values()
    (note,) = ties.tie_to_stacks(field.wells, {10: far, 22: mid, 34: near}).notes
    assert "given as 10° ties better as 34°" in note
    louder = ArrayVolume(3 * near.to_numpy(), near.axis, near.geometry)
    with pytest.raises(InputError, match="10° and 34° hold the same traces"):
        ties.tie_to_stacks(field.wells, {10: near, 22: mid, 34: louder})
