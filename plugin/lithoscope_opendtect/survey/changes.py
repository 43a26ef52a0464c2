"""Changes to a survey that are made all together or not at all.

``odbind`` alone deletes the old object before it writes the new, shows half a cube meanwhile, and gives the
new one another id, which breaks the attribute sets and sessions that use it. Here each new file first comes to
lie beside its place under a hidden name. Then all are renamed, and no old one is deleted until that is done.
"""

import contextlib
import glob
import itertools
import json
import re
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from lithoscope.errors import InputError
from lithoscope.formats.staging import cannot_write, sync, whole_file
from lithoscope_opendtect.host.database import GROUPS, Entry, add_entry, entries, write_index
from lithoscope_opendtect.host.text import read_bytes
from lithoscope_opendtect.survey.staging import own_folder, scratch_survey

REPLACING = "Replace with --replace (replace=True in Python)"

_STORAGE = {
    "seismic": ("CBVS", ".cbvs"),
    "seismic 2D": ("CBVS", ""),
    "wavelet": ("dGB", ".wvlt"),
    "attributes": ("dGB", ".attr"),
    "session": ("dGB", ".ses"),
}


def check_free(survey: Path, kind: str, names: Iterable[str], replace: bool) -> None:
    """Refuse names that are taken, unless by what may be replaced. A set of 2D lines can always gain a line."""
    known = entries(survey, kind)
    listed = [known[name] for name in names if name in known]
    if not replace and (taken := [entry for entry in listed if entry.file.is_file()]):
        raise InputError(
            f"The survey {survey.name} already has {', '.join(repr(entry.name) for entry in taken)}. "
            f"{REPLACING}, or write under another name, as od://{survey.name}/second."
        )
    for entry in listed:
        at_home = entry.file.parent == survey / GROUPS[kind][0] and not entry.file.is_symlink()
        if entry.format != _STORAGE[kind][0] or not at_home:
            raise InputError(
                f"od://{survey.name}/{entry.name} is a link to other data, which is never replaced. "
                "Remove it in OpendTect, or choose another name."
            )
        if not entry.in_time or "Velocity Type" in entry.facts:
            raise InputError(
                f"OpendTect takes od://{survey.name}/{entry.name} for depths or velocities, and would take what "
                "replaced it for the same. Remove it there, or choose another name."
            )


def refuse_input(address: str, inputs: Iterable[str], advice: str) -> None:
    """Refuse to write where one of the inputs is, or one of its components."""
    if any(f"{source}/".startswith(f"{address}/") for source in inputs):
        raise InputError(f"{address} is an input, and would be replaced. {advice}")


@contextlib.contextmanager
def changing(survey: Path, replace: bool) -> Iterator["Changes"]:
    """Hold a survey. What the block asks for stands if it ends without an error."""
    with scratch_survey(survey) as scratch:
        changes = Changes(survey, scratch, replace)
        changes.finish_interrupted()
        try:
            yield changes
            changes.swap()
        except BaseException:
            changes.undo()
            raise
        changes.settle()


class Changes:
    """``scratch`` is an empty survey in which to make things. ``replace`` says whether the user allows that."""

    def __init__(self, survey: Path, scratch: Path, replace: bool) -> None:
        self.survey, self.scratch, self.replace = survey, scratch, replace
        self._journal = own_folder(survey) / ".moves.json"
        self._leaving: dict[Path, None] = {}
        self._arriving: list[Path] = []
        self._made: list[tuple[Path, Path]] = []
        self._indexes: dict[Path, tuple[bytes, bytes]] = {}
        self._folders: list[Path] = []

    def entry(self, kind: str, name: str, **facts: str) -> Entry:
        """The object of this name, which is entered in its index if it is new. Its file is still to be put."""
        check_free(self.survey, kind, [name], self.replace)
        known, (storage, suffix) = entries(self.survey, kind), _STORAGE[kind]
        if name not in known:
            folder = self.survey / GROUPS[kind][0]
            index = read_bytes(folder / ".omf")
            stems = (re.sub(r"[^A-Za-z0-9]", "_", name)[:100] + "_" * more for more in itertools.count())
            stem = next(stem for stem in stems if _is_unused(folder, index, stem))
            keys = {GROUPS[kind][1]: f"{storage}`Stream", "$Name": stem + suffix}
            add_entry(folder, name, keys | {f"#{key}": value for key, value in facts.items()})
            self._indexes[folder] = self._indexes.get(folder, (index,))[0], read_bytes(folder / ".omf")
        return entries(self.survey, kind)[name]

    def put(self, content: Path | bytes | str, target: Path) -> None:
        """Have a file, or this content, take the place of ``target``."""
        self.drop(target)
        self._arriving.append(target)
        new = _hidden(target, "new")
        try:
            if not target.parent.exists():
                target.parent.mkdir()
                self._folders.append(target.parent)
            if isinstance(content, Path):
                shutil.move(content, new)
            else:
                new.write_bytes(
                    content.encode(errors="surrogateescape") if isinstance(content, str) else content
                )
            sync(new)
            if target.is_file():
                with contextlib.suppress(OSError):
                    shutil.copymode(target, new)
        except OSError as error:
            raise cannot_write(target, error) from None

    def drop(self, target: Path) -> None:
        if target.exists():
            _hidden(target, "old").unlink(missing_ok=True)
            self._leaving[target] = None

    def swap(self) -> None:
        """Rename all the files. It can still be undone."""
        moves = [(target, _hidden(target, "old")) for target in self._leaving]
        moves += [(_hidden(target, "new"), target) for target in self._arriving]
        if self._made or not moves:
            return
        with whole_file(self._journal) as staged:
            listed = [[self._relative(path) for path in move] for move in moves]
            staged.write_text(json.dumps(listed), encoding="utf-8")
        for old, new in moves:
            self._made.append((old, new))
            try:
                old.rename(new)
            except OSError as error:
                raise InputError(
                    f"Cannot replace {new if new in self._arriving else old}: {error.strerror}. The survey is as it "
                    "was. If OpendTect has that open, remove it from the scene or close OpendTect, and run again."
                ) from None

    def undo(self) -> None:
        _rename_where_free((new, old) for old, new in reversed(self._made))
        self._journal.unlink(missing_ok=True)
        with contextlib.suppress(OSError, InputError):
            for target in self._arriving:
                _hidden(target, "new").unlink(missing_ok=True)
            for folder, (before, ours) in self._indexes.items():
                if read_bytes(folder / ".omf") == ours:  # Else the host has added to it since.
                    write_index(folder, before)
            for folder in self._folders:
                folder.rmdir()

    def settle(self) -> None:
        self._journal.unlink(missing_ok=True)
        for target in self._leaving:
            with contextlib.suppress(OSError):
                _hidden(target, "old").unlink()

    def finish_interrupted(self) -> None:
        """Complete the renames of a run that was killed among them, and clear away what killed runs left."""
        with contextlib.suppress(FileNotFoundError, ValueError, TypeError):
            moves = [
                (self.survey / old, self.survey / new) for old, new in json.loads(self._journal.read_bytes())
            ]
            _rename_where_free(
                (old, new) for old, new in moves if new == _hidden(old, "old") or old == _hidden(new, "new")
            )
        self._journal.unlink(missing_ok=True)
        for folder in {folder for folder, _ in GROUPS.values()}:
            for file in (self.survey / folder).glob(".*.lithoscope-new"):
                file.unlink()
            for file in (self.survey / folder).glob(".*.lithoscope-old"):
                if file.with_name(file.name[1:].removesuffix(".lithoscope-old")).exists():
                    file.unlink()

    def _relative(self, path: Path) -> str:
        return str(path.relative_to(self.survey) if path.is_relative_to(self.survey) else path)


def _hidden(target: Path, age: str) -> Path:
    return target.with_name(f".{target.name}.lithoscope-{age}")


def _is_unused(folder: Path, index: bytes, stem: str) -> bool:
    listed = re.search(rf"(?mi)^\$Name: {stem}(\.\w+)?\s*$".encode(), index)
    return not (listed or (folder / stem).exists() or any(folder.glob(f"{glob.escape(stem)}[.^]*")))


def _rename_where_free(moves: Iterable[tuple[Path, Path]]) -> None:
    """No file is replaced, so a list that was partly worked through can be run again."""
    for old, new in moves:
        if old.exists() and not new.exists():
            old.rename(new)
