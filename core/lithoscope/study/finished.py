"""The saved models and the volumes of a study that has been run."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from lithoscope import formats
from lithoscope.data import Volume
from lithoscope.engine.computed import Computed
from lithoscope.errors import InputError
from lithoscope.formats.sources import is_address
from lithoscope.formats.staging import file_name

Model = TypeVar("Model")


def saved(
    place: Path, name: str, kind: type[Model], needs: str, notes: list[str]
) -> tuple[Model, Callable[[str], Volume]]:
    """A model of a study, and what opens its volumes by name. ``place`` is the study file or its results' folder.

    A study that has no folder of results, or was edited since it ran, is calibrated afresh, and nothing is written.
    """
    folder: Path | None = place
    if not place.is_dir():
        from lithoscope.study.machine import run_steps
        from lithoscope.study.study_file import read_study

        file = read_study(place)
        folder = None if is_address(file.settings.output) else Path(file.settings.output)
        model = folder and folder / "models" / f"{name}.json"
        if not (
            model
            and model.is_file()
            and all(p.stat().st_mtime <= model.stat().st_mtime for p in file.input_paths())
        ):
            notes.append(f"{place} has no results that are up to date, so it was calibrated afresh.")
            state: Any = run_steps(file)
            if name not in state.models:
                raise InputError(f"{place} makes no {name} model. That needs {needs}.")
            return state.models[name], lambda volume: Computed(state.pipeline, volume)
    assert folder is not None
    if not (path := folder / "models" / f"{name}.json").is_file():
        raise InputError(f"{folder} has no models/{name}.json. Run a study that has {needs}.")
    return formats.read_model(path, kind), lambda volume: formats.open_volume(
        folder / f"{file_name(volume)}.sgy"
    )
