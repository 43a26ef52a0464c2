"""Where the results of a run go: all of them when it succeeds, and none when it fails."""

import math
import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import TracebackType
from typing import Any, Protocol, Self

from lithoscope.arrays import Array
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.formats.folder.checkpoint import Checkpoint
from lithoscope.formats.folder.lock import locked
from lithoscope.formats.folder.swap import finish_swap, is_swapping, swap_in
from lithoscope.formats.segy.reader import SegyVolume
from lithoscope.formats.segy.writer import SegyWriter, Storage, file_size
from lithoscope.formats.staging import NO_ROOM, cannot_write, file_name, refuse_input

_WORTH_RESUMING = 32_000_000
"""A run with fewer bytes of results leaves nothing behind when it is stopped."""


@dataclass(frozen=True)
class Label:
    """What a volume to be written is. ``history`` is lines of text on how it was made.

    ``steps`` are the engine's steps that make it, in order, and ``sources`` names the volumes that they read.
    Fewer than 32 ``bits`` suit only probabilities. A ``copy_of`` another result is for the run itself to read back:
    it keeps its NaN, and is not delivered.
    """

    name: str
    unit: str = ""
    colours: str = ""
    history: tuple[str, ...] = ()
    sources: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    steps: tuple[Any, ...] = field(default=(), compare=False, repr=False)
    bits: int = 32
    copy_of: str = ""


class Sink(Protocol):
    """Takes blocks of traces in any order, from any thread."""

    def write(self, rows: Array, traces: Mapping[str, Array]) -> Mapping[str, int] | None:
        """It may give the count of undefined samples by name, which spares the engine counting them."""


class Destination(ABC):
    """A context in which results are staged. They appear when it ends without an error."""

    written: dict[str, str]
    """Where each result will be, by the name that it was staged under."""
    notes: Sequence[str] = ()
    """What the user should know. It is complete when the context has ended."""
    maker = ""
    """The operation that writes here, or ``study``. Running it again supersedes all that it wrote before."""

    @abstractmethod
    def volumes(self, labels: Sequence[Label], like: Volume) -> Sink:
        """Stage volumes with the traces and the time axis of ``like``."""

    def expect(self, study: Any) -> None:  # noqa: B027 (a folder needs nothing of it)
        """Hear of a calibrated study before its volumes are written, so as to keep more of it than files."""

    def gathering(self, labels: Sequence[Label], like: Volume) -> "Folder | None":
        """The folder in which the engine is to stage these volumes, if any. Such runs can resume and use a cluster."""
        return None

    @abstractmethod
    def staged_volume(self, name: str) -> Volume:
        """Read back a volume that has been written. Undefined samples may come as zero."""

    @abstractmethod
    def file(self, name: str) -> Path:
        """A path at which to stage a file, such as ``models/inversion.json``."""

    @abstractmethod
    def __enter__(self) -> Self: ...

    @abstractmethod
    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None: ...


class Folder(Destination):
    """A folder of SEG-Y and other files, staged in a hidden folder within it. One run holds it at a time."""

    def __init__(self, path: Path, inputs: Iterable[Path] = (), undefined: float = 0.0) -> None:
        self.path, self.undefined = path, undefined
        self.written = {}
        self.notes: list[str] = []
        self._inputs = list(inputs)
        self._stage = path / ".lithoscope-partial"
        self._files = self._stage / f"files-{os.urandom(6).hex()}"
        self._staged: dict[str, Path] = {}
        self._volumes: dict[str, tuple[Path, Volume]] = {}
        self._opened: dict[str, Volume] = {}
        self._checkpoint: Checkpoint | None = None
        self._worth_resuming = False

    def __enter__(self) -> Self:
        with ExitStack() as holding:
            try:
                made = [folder for folder in (self.path, *self.path.parents) if not folder.exists()]
                holding.callback(_remove_if_empty, made)
                self.path.mkdir(parents=True, exist_ok=True)
                if not holding.enter_context(locked(self.path)):
                    self.notes.append(
                        f"{self.path} cannot be locked. Start no other run on it until one ends."
                    )
                if self._stage.is_symlink():
                    self._stage.unlink()
                finish_swap(self.path, self._stage)
                self._clear_stage()
                self._files.mkdir(parents=True)
            except OSError as error:
                raise cannot_write(self.path, error) from None
            self._holding = holding.pop_all()
        return self

    def file(self, name: str) -> Path:
        return self._staged.get(name) or self._stage_as(name, self._files / f"{len(self._staged)}.partial")

    def volumes(self, labels: Sequence[Label], like: Volume) -> SegyWriter:
        self._check_names([_segy_name(label.name) for label in labels if not label.copy_of])
        writer = self._writer(labels, like, self._files, len(self._staged))
        self._create(writer, labels)
        return writer

    def gathering(self, labels: Sequence[Label], like: Volume) -> "Folder":
        return self

    def place_of(self, name: str) -> Path:
        """Where a volume of this name is delivered."""
        return self.path / _segy_name(name)

    def keep(self, name: str, like: Volume) -> bool:
        """Stage the volume that an earlier run left under this name, if the file system can link to it."""
        link = self._files / f"kept-{len(self._staged)}.partial"
        try:
            os.link(self.place_of(name), link)
        except OSError:
            return False
        self._volumes[name] = self._stage_as(_segy_name(name), link), like
        return True

    def interrupted(self) -> Checkpoint | None:
        """What an earlier run that did not finish left here."""
        return Checkpoint.left_in(self._stage)

    def resumable_volumes(
        self,
        labels: Sequence[Label],
        like: Volume,
        recipe: Mapping[str, str],
        block_traces: int,
        *,
        resume: bool,
    ) -> tuple[SegyWriter, Checkpoint]:
        """As ``volumes``, with a record of the finished blocks. With ``resume``, those of the interrupted run."""
        self._check_names([_segy_name(label.name) for label in labels if not label.copy_of])
        checkpoint = self.interrupted() if resume else None
        if checkpoint:
            paths = _numbered(labels, checkpoint.folder, 0).values()
            sizes = [path.stat().st_size if path.is_file() else 0 for path in paths]
            checkpoint = checkpoint if sizes == [file_size(like, label.bits) for label in labels] else None
        self._checkpoint = checkpoint = checkpoint or Checkpoint.begin(self._stage, recipe, block_traces)
        writer = self._writer(labels, like, checkpoint.folder, 0)
        self._worth_resuming = sum(writer.sizes.values()) >= _WORTH_RESUMING
        if not checkpoint.done:
            self._create(writer, labels)
        return writer, checkpoint

    def staged_volume(self, name: str) -> Volume:
        if name not in self._opened:
            path, like = self._volumes[name]
            self._opened[name] = volume = SegyVolume(path)
            volume.geometry, volume.name = like.geometry, name
        return self._opened[name]

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        with self._holding:
            try:
                if error is None and self._staged:
                    self.notes += swap_in(self.path, self._stage, self._staged, self.maker, self._inputs)
            except BaseException as failure:
                self._give_up(failure)
                raise
            if error is not None:
                self._give_up(error)
            else:
                self._clear_stage(keep_volumes=self._checkpoint is None)

    def _give_up(self, error: BaseException) -> None:
        """Clear away all but the finished blocks of a long run, and explain a full disk."""
        if is_swapping(self._stage):
            return
        failure = error
        if isinstance(error, OSError) and error.errno in NO_ROOM:
            failure = cannot_write(self.path, error)
        if self._checkpoint and self._checkpoint.done and self._worth_resuming:
            failure.add_note(
                f"The finished blocks are kept in {self._stage}. Run the same again to go on from them, or delete it."
            )
        elif self._checkpoint:
            self._checkpoint.discard()
        self._clear_stage()
        if failure is not error:
            raise failure from None

    def _clear_stage(self, *, keep_volumes: bool = True) -> None:
        earlier = self.interrupted() if keep_volumes else None
        for path in self._stage.glob("*"):
            if path.is_symlink() or path.is_file():
                path.unlink()
            elif not earlier or path != earlier.folder:
                shutil.rmtree(path, ignore_errors=True)
        _remove_if_empty([self._stage])

    def _check_names(self, names: Sequence[str]) -> None:
        """Refuse now what would go wrong when the results are moved into place."""
        taken = {name.casefold() for name in self._staged}
        for name in names:
            target = self.path / name
            if len(os.fsencode(target.name)) > 255:
                raise InputError(f"The name {target.name[:60]}... is too long for a file. Shorten it.")
            if name.casefold() in taken:
                raise InputError(f"Two results would both be written to {target}. Give them different names.")
            taken.add(name.casefold())
            refuse_input(target, self._inputs)
            if target.is_dir() or (target.parent.exists() and not target.parent.is_dir()):
                raise InputError(f"Cannot write {target}: something else is in its way. Move that.")

    def _stage_as(self, name: str, path: Path) -> Path:
        self._check_names([name])
        self.written[name], self._staged[name] = str(self.path / name), path
        return path

    def _writer(self, labels: Sequence[Label], like: Volume, folder: Path, first: int) -> SegyWriter:
        paths = _numbered(labels, folder, first)
        for label in labels:
            if not label.copy_of:
                self._stage_as(_segy_name(label.name), paths[label.name])
            self._volumes[label.name] = paths[label.name], like
        storage = {
            each.name: Storage(math.nan if each.copy_of else self.undefined, each.bits) for each in labels
        }
        copies = {label.name: label.copy_of for label in labels if label.copy_of}
        return SegyWriter(paths, like, self.undefined, storage, copies)

    def _create(self, writer: SegyWriter, labels: Sequence[Label]) -> None:
        needed, disk = sum(writer.sizes.values()), shutil.disk_usage(self.path)
        if disk.total and needed > disk.free:
            raise InputError(
                f"Cannot write to {self.path}: no space left. The results need {needed / 1e6:,.1f} MB, and "
                f"{disk.free / 1e6:,.1f} MB are free. Make room there, or choose another place."
            )
        writer.create({label.name: (f"{label.name} {label.unit}", *label.history) for label in labels})


def _segy_name(name: str) -> str:
    return f"{file_name(name)}.sgy"


def _numbered(labels: Sequence[Label], folder: Path, first: int) -> dict[str, Path]:
    """Names that no program, and no search for ``*.sgy``, takes for a result."""
    return {label.name: folder / f"{number}.partial" for number, label in enumerate(labels, first)}


def _remove_if_empty(folders: Iterable[Path]) -> None:
    with suppress(OSError):
        for folder in folders:
            folder.rmdir()
