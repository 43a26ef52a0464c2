"""Fixtures that tests of every package share."""

import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from lithoscope.cli.main import main
from lithoscope.study import run_study
from lithoscope.study.demo import write_field
from lithoscope.synthetic import make_field

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real and reference data, which is not part of the project."""
    folder = Path(os.environ.get("LITHOSCOPE_SHARED", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip(f"the shared data are not in {folder}")
    return folder


@pytest.fixture(scope="session")
def field():
    """A small synthetic field with three wells, and its truth."""
    return make_field(1, shape=(14, 18), wells=3)


@pytest.fixture(scope="session")
def finished_study(field, tmp_path_factory):
    """That field's folder, with study.toml and the results in out/. Do not write to it."""
    folder = tmp_path_factory.mktemp("finished study")
    run_study(write_field(field, folder))
    return folder


@pytest.fixture
def study_folder(field, tmp_path):
    """That field's files and study.toml in a folder of the test's own, not yet run."""
    return write_field(field, tmp_path / "field").parent


@pytest.fixture
def copy_of(tmp_path):
    """Makes a writable copy of a folder."""

    def copy(folder):
        target = shutil.copytree(folder, tmp_path / folder.name, copy_function=shutil.copyfile)
        for each in (target, *target.rglob("*")):
            each.chmod(each.stat().st_mode | 0o200)
        return target

    return copy


@pytest.fixture(scope="session")
def cli():
    """Runs the command line. An error that would reach the user as a traceback fails the test."""
    return lambda *words: CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture(scope="session", autouse=True)
def _figures_in_this_process():
    """A second process saves time on the clock, but the tests keep every core busy already."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("lithoscope.study.drawings.AHEAD", False)
        yield
