"""``lithoscope tie``, on a synthetic field and on real wells."""

import json

import numpy as np
import pytest

from lithoscope.errors import InputError
from lithoscope.formats.wavelets import read_wavelet

VOLVE = ("volve-15_9-19A", "15_9-19.csv", "volve_checkshot_15_9_19A.txt", "volve_5_9_19A_Seismic_0_0.sgy")
BOREAS = ("poseidon-boreas1", "Boreas1Decim.las", "Boreas1_vel.txt", "Boreas1_seismic_alongwell_0_0.sgy")
F3 = ("f3-inline362", "F02-1_logs.las", "F02-1_checkshot_TD.txt", "export_inline362.ascii")


def files(folder, logs, table, seismic):
    return ["tie", "--logs", folder / logs, "--time-depth", folder / table, "--seismic", folder / seismic]


def figures(cli, *words):
    result = cli(*words, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.fixture
def first_well(study_folder, field):
    inline, crossline = field.wells[0].lines
    words = files(study_folder, "W1.las", "W1_checkshots.csv", "stack_10.sgy")
    return [*words, "--angle", 10, "--inline", inline, "--crossline", crossline]


def test_what_a_tie_writes_can_be_used_again(cli, first_well, tmp_path):
    out = tmp_path / "tie"
    first = figures(cli, *first_well, "--out", out)
    assert first["correlation"] > 0.9
    assert abs(first["shift_ms"]) <= 2
    assert (out / "tie.png").read_bytes().startswith(b"\x89PNG")
    again = figures(
        cli, *first_well, "--time-depth", out / "time_depth.csv", "--wavelet", out / "wavelet.csv"
    )
    assert again["shift_ms"] == pytest.approx(0, abs=0.6)
    assert (again["phase_deg"], again["gain"]) == pytest.approx((first["phase_deg"], first["gain"]), rel=0.03)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--crossline", 9999], "outside the seismic"),
        (["--top-ms", 5000], "Widen the window"),
        (["--wavelet", "nowhere.txt"], "nowhere.txt"),
        (["--x", 5], "both --x and --y"),
        (["--max-shift-ms", "nan"], "finite"),
    ],
)
def test_bad_options_get_a_message(cli, first_well, words, message):
    result = cli(*first_well, *words)
    assert result.exit_code
    assert message in result.output


def test_a_cube_needs_the_wells_position(cli, first_well):
    assert "Say where the well is" in cli(*first_well[:7]).output


@pytest.mark.parametrize(
    "text", ["-4 0.5\n0 1\n4 0.2\n", "t,a\n-0.004,0.5\n0,1\n0.004,0.2\n", "0.5\n1\n0.2\n"]
)
def test_wavelet_files(tmp_path, text):
    (tmp_path / "w.txt").write_text(text)
    wavelet = read_wavelet(tmp_path / "w.txt", 0.004)
    assert np.array([wavelet.times, wavelet.amplitudes]) == pytest.approx(
        np.array([[-0.004, 0, 0.004], [0.5, 1, 0.2]])
    )


@pytest.mark.parametrize("text", ["-4 0\n0 0\n4 0\n", "-4 1\n0 1\n9 1\n", "1 2 3\n4 5 6\n7 8 9\n"])
def test_what_is_no_wavelet_is_refused(tmp_path, text):
    (tmp_path / "w.txt").write_text(text)
    with pytest.raises(InputError, match=r"w\.txt"):
        read_wavelet(tmp_path / "w.txt", 0.004)


def test_volve_beats_its_unedited_synthetic(cli, shared):
    folder = shared / "data" / VOLVE[0]
    surveyed = figures(cli, *files(folder, *VOLVE[1:]), "--deviation", folder / "volve_path_15_9-19_A.txt")
    assert surveyed["correlation"] > 0.8
    assert surveyed["shift_ms"] == pytest.approx(8, abs=2)
    guessed = figures(cli, *files(folder, *VOLVE[1:]))
    assert guessed["correlation"] > 0.8
    assert "--deviation" in guessed["notes"][-1]


def test_boreas_beats_its_unedited_synthetic(cli, shared):
    assert figures(cli, *files(shared / "data" / BOREAS[0], *BOREAS[1:]))["correlation"] > 0.61


def test_f3_is_called_a_poor_tie(cli, shared):
    found = figures(cli, *files(shared / "data" / F3[0], *F3[1:]), "--interval-ms", 4, "--crossline", 336)
    assert found["polarity"] == "reversed"
    assert "poor tie" in found["notes"][-1]


def test_another_fields_seismic_does_not_tie(cli, shared):
    elsewhere = shared / "data" / BOREAS[0] / BOREAS[3]
    assert figures(cli, *files(shared / "data" / VOLVE[0], *VOLVE[1:3], elsewhere))["correlation"] < 0.3


def test_the_checkshots_have_options_of_their_own(cli, first_well, study_folder):
    shots = np.loadtxt(study_folder / "W1_checkshots.csv", delimiter=",", skiprows=1)
    np.savetxt(study_folder / "odd.txt", shots / [0.3048, 2], "%.3f", header="MD T1")
    answers = ["--time-depth-unit", "depth", "ft", "--time-depth-column", "owt", "T1"]
    tie = figures(cli, *first_well, "--time-depth", study_folder / "odd.txt", *answers, "--max-stretch-ms", 0)
    assert tie["correlation"] > 0.9 and abs(tie["shift_ms"]) <= 2
