"""The tie and inversion steps alone, run on synthetic fields."""

import pytest

from lithoscope import formats
from lithoscope.study.demo import write_field
from lithoscope.study.machine import run_steps
from lithoscope.study.study_file import read_study
from lithoscope.synthetic import make_field

OUTPUTS = 'outputs = ["ai_std", "vpvs_std", "residual"]'


@pytest.fixture(scope="session")
def calibrated(tmp_path_factory):
    """Gives the state of a field's study after those steps, with more text in its file. Models are in out/models."""

    def run(field, text=""):
        path = write_field(field, tmp_path_factory.mktemp("inversion"))
        path.write_text(f"{path.read_text()}\n{text}\n")
        state = run_steps(read_study(path), only=("tie", "inversion"))
        for name, model in state.models.items():
            formats.write_model(path.parent / f"out/models/{name}.json", model)
        return state

    return run


@pytest.fixture(scope="session")
def noisy_field():
    return make_field(3, shape=(18, 20), signal_to_noise=2.5)


@pytest.fixture(scope="session")
def inverted(calibrated, noisy_field):
    """That field's study with every method."""
    methods = '["integration", "coloured", "poststack", "sparse"]'
    return calibrated(noisy_field, f"[inversion]\nmethods = {methods}\nrealizations = 2\n{OUTPUTS}")
