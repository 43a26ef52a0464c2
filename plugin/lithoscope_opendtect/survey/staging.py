"""A scratch survey, in which the host makes new objects out of the user's sight."""

import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from lithoscope.errors import InputError
from lithoscope_opendtect.host.text import document


def own_folder(survey: Path) -> Path:
    """Where Lithoscope keeps its files in a survey."""
    return survey / "Misc" / "Lithoscope"


@contextlib.contextmanager
def scratch_survey(survey: Path) -> Iterator[Path]:
    """An empty survey with the same grid, on the same disk. One writer holds it at a time."""
    import filelock

    root = own_folder(survey) / ".scratch"
    lock = filelock.FileLock(own_folder(survey) / ".lock", timeout=0)
    try:
        root.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"Another run is writing to the survey {survey.name}. Wait for it to end.") from None
    except OSError as error:
        raise InputError(f"Cannot write to the survey {survey}: {error.strerror}.") from None
    try:
        shutil.rmtree(root, ignore_errors=True)
        yield _empty_copy(survey, root / "Scratch")
    finally:
        shutil.rmtree(root, ignore_errors=True)
        lock.release()


def _empty_copy(survey: Path, scratch: Path) -> Path:
    folders = {"100010": "Seismics", "100020": "Surfaces", "100100": "Geometry"}
    indexes: dict[Path, list[dict[str, object]]] = {
        scratch.parent: [{"ID": -1}, {"Appl dir": 1, "Appl": "dGB`Stream", "$Name": "appl"}],
        scratch: [{"ID": 0}, {"Survey root": 1, "Survey Info": "dGB`Stream", "$Name": ".survey"}],
    }
    for key, name in folders.items():
        indexes[scratch].insert(-1, {f"@{key}": name})
        indexes[scratch / name] = [{"ID": key}, {name: 1, "Directory": "dGB`Stream", "$Name": name}]
    for folder, paragraphs in indexes.items():
        folder.mkdir()
        (folder / ".omf").write_text(document("Object Management file", *paragraphs), encoding="utf-8")
    shutil.copyfile(survey / ".survey", scratch / ".survey")
    return scratch
