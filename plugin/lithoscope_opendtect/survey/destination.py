"""Results that go into a survey: volumes become cubes or 2D lines, and files go to ``Misc/Lithoscope``."""

import contextlib
import math
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self
from urllib.parse import quote

from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.formats.destination import Destination, Folder, Label, Sink
from lithoscope.formats.staging import file_name
from lithoscope_opendtect.host.colours import display_text, table_for
from lithoscope_opendtect.host.text import object_name
from lithoscope_opendtect.survey import cubes, lines, staging
from lithoscope_opendtect.survey.access import Survey
from lithoscope_opendtect.survey.bridge import Bridge
from lithoscope_opendtect.survey.changes import changing, check_free, refuse_input

if TYPE_CHECKING:
    from lithoscope_opendtect.handover.study import Handover


class SurveyDestination(Destination):
    """Blocks come in any order and the host takes them in one, so volumes are first gathered as SEG-Y.

    An interrupted run leaves that, and the next goes on from it. ``prefix`` goes before the name of each cube,
    and names the folder of the files. No result may replace one of the ``inputs``, which are files or addresses.
    """

    def __init__(self, survey: Survey, prefix: str, replace: bool, inputs: Sequence[str | Path] = ()) -> None:
        self.survey, self.prefix, self.replace = survey, prefix, replace
        self._inputs = [str(source) for source in inputs]
        self.written = {}
        self.notes: list[str] = []
        self.staged_files: dict[str, Path] = {}
        self.labels: dict[str, Label] = {}
        """Of each volume, by its name in the survey."""
        self.line: str | None = None
        """The 2D line that the volumes are on, if they are not cubes."""
        own, name = staging.own_folder(survey.path), _folder_name(prefix)
        self._files, self._gathered = (
            Folder(own / name, map(Path, inputs)),
            Folder(own / f".{name}.gathered", undefined=math.nan),
        )
        self._likes: dict[str, Volume] = {}
        self._derived: dict[str, Volume] = {}
        self._handover: Handover | None = None

    def __enter__(self) -> Self:
        self._run = self._running()
        return self._run.__enter__()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._run.__exit__(kind, error, trace)

    @contextlib.contextmanager
    def _running(self) -> Iterator[Self]:
        """If the files cannot take their places, the survey's objects go back too: the models belong to the cubes."""
        with self._gathered, changing(self.survey.path, self.replace) as self.changes, self._files:
            yield self
            self._files.maker = self.maker
            if self._handover:
                self._handover.add_volumes()
            self._store()
            if self._handover:
                self._handover.leave()
            self.changes.swap()
        if self.labels:
            shutil.rmtree(self._gathered.path, ignore_errors=True)
        self.notes += [*self._gathered.notes, *self._files.notes]

    def expect(self, study: Any) -> None:
        from lithoscope_opendtect.handover.study import Handover

        self._handover = Handover(self, study)

    def gathering(self, labels: Sequence[Label], like: Volume) -> Folder:
        delivered = [label for label in labels if not label.copy_of]
        sources = [address for label in labels for address in label.sources.values()]
        self._inputs += sources
        self.line = self.line or lines.line_among(self.survey.path, sources)
        if not self.line:
            cubes.check_fit(self.survey.path, like)
        for label in delivered:
            self._name(label)
        self._likes |= {label.name: like for label in labels}
        self._check_free()
        return self._gathered

    def volumes(self, labels: Sequence[Label], like: Volume) -> Sink:
        return self.gathering(labels, like).volumes(labels, like)

    def derive(self, label: Label, volume: Volume) -> None:
        """Store one more volume, which is computed from those that are gathered."""
        self._name(label)
        self._derived[label.name] = volume

    def recolour(self, result: str, colours: str) -> None:
        name = self.name_of(result)
        self.labels[name] = replace(self.labels[name], colours=colours)

    def name_of(self, result: str) -> str:
        return object_name(f"{self.prefix} {result}")

    def staged_volume(self, name: str) -> Volume:
        if name in self._derived:
            return self._derived[name]
        volume = self._gathered.staged_volume(name)
        volume.axis = self._likes[name].axis  # SEG-Y's headers round it.
        return volume

    def file(self, name: str) -> Path:
        self.staged_files[name] = self._files.file(name)
        self.written[name] = self._files.written[name]
        return self.staged_files[name]

    def _name(self, label: Label) -> None:
        name = self.name_of(label.name)
        address = self.survey.address(f"{name}/{self.line}" if self.line else name)
        refuse_input(address, self._inputs, f"Write to {self.survey.address('second')}.")
        if name in self.labels:
            raise InputError(f"Two results would both be {address}. Give them different names.")
        self.labels[name], self.written[label.name] = label, address

    def _check_free(self) -> None:
        if self.line:
            lines.check_lines_free(self.survey.path, self.labels, self.line, self.replace)
        else:
            check_free(self.survey.path, "seismic", self.labels, self.replace)

    def _store(self) -> None:
        """Make every volume, and only then list them in the survey."""
        self._check_free()
        made = {}
        with contextlib.closing(Bridge()) as bridge:
            for name, label in self.labels.items():
                volume, what = self.staged_volume(label.name), self.written[label.name]
                made[name] = (
                    lines.write_line(bridge, self.changes, self.line, name, volume, what)
                    if self.line
                    else cubes.write_cube(bridge, self.changes.scratch, {name: volume}, what)
                )
        self._check_free()
        for name, file in made.items():
            display = display_text(table_for(self.labels[name].colours))
            if self.line:
                lines.deliver_line(self.changes, self.line, name, file, display)
            else:
                cubes.deliver_cube(self.changes, name, file, display)


def _folder_name(prefix: str) -> str:
    """In ASCII, since the paths of the models pass through the attributes' forms."""
    return quote(file_name(prefix).lstrip("."), safe=" ()+,") or "study"
