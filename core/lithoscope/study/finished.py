"""The saved models and the volumes of a study that has been run."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from lithoscope import formats
from lithoscope.data import Volume
from lithoscope.engine.computed import Computed
from lithoscope.errors import InputError
from lithoscope.formats.sources import is_address
from lithoscope.formats.staging import file_name

if TYPE_CHECKING:
    from lithoscope.study.study_file import StudyFile

Model = TypeVar("Model")
Opener = Callable[[str], Volume]


def saved(place: Path, name: str, kind: type[Model], needs: str, notes: list[str]) -> tuple[Model, Opener]:
    """A model of a study, and what opens its volumes by name. ``place`` is the study file or its results' folder.

    A study that has no folder of results, or was edited since it ran, is calibrated afresh, and nothing is written.
    So is one that did not write a volume that is asked for.
    """
    folder, file = place, None
    if not place.is_dir():
        from lithoscope.study.study_file import read_study

        file = read_study(place)
        folder = Path(file.settings.output)
    path, afresh = folder / "models" / f"{name}.json", cache(lambda: _calibrated(file))
    if file and (is_address(file.settings.output) or not _is_newer(path, file.input_paths())):
        notes.append(f"{place} has no results that are up to date, so it was calibrated afresh.")
        models, computed = afresh()
        if name not in models:
            raise InputError(f"{place} makes no {name} model. That needs {needs}.")
        return models[name], computed
    if not path.is_file():
        raise InputError(f"{folder} has no models/{name}.json. Run a study that has {needs}.")

    def opened(volume: str) -> Volume:
        if (written := folder / f"{file_name(volume)}.sgy").is_file():
            return formats.open_volume(written)
        if file is None:
            raise InputError(
                f"{folder} has no {written.name}. Give the study file in place of the folder, and it is computed."
            )
        return afresh()[1](volume)

    return formats.read_model(path, kind), opened


def _is_newer(path: Path, inputs: list[Path]) -> bool:
    return path.is_file() and all(each.stat().st_mtime <= path.stat().st_mtime for each in inputs)


def _calibrated(file: "StudyFile | None") -> tuple[dict[str, Any], Opener]:
    """A study's models, and its volumes within its extent."""
    from lithoscope.engine.extent import Limited
    from lithoscope.study.machine import run_steps
    from lithoscope.study.memory import Memory
    from lithoscope.study.steps.extent.work import Target

    assert file is not None
    state: Any = run_steps(file, memory=Memory.of(file.settings.output, afresh=False))
    target = state.get(Target)
    pipeline = Limited(state.pipeline, target.part) if target else state.pipeline
    return state.models, lambda volume: Computed(pipeline, volume)
