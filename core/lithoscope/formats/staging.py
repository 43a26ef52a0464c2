"""Files that appear whole or not at all."""

import errno
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from lithoscope.errors import InputError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def whole_file(path: str | Path) -> Iterator[Path]:
    """A hidden path to write to, which takes the place of ``path`` if the block ends without an error."""
    target = Path(path)
    if target.exists() and not target.is_file():
        raise InputError(f"{target} is a folder or a device. Name a file to write.")
    staged = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        staged.touch(exist_ok=False)
    except OSError as error:
        raise cannot_write(target, error) from None
    try:
        yield staged
        sync(staged)
        staged.replace(target)
    except OSError as error:
        if error.errno in NO_ROOM or str(error.filename) == str(staged):
            raise cannot_write(target, error) from None
        raise
    finally:
        staged.unlink(missing_ok=True)


def cannot_write(place: Path, error: OSError) -> InputError:
    fix = "Make room there, or choose" if error.errno in NO_ROOM else "Choose"
    return InputError(f"Cannot write to {place}: {error.strerror}. {fix} another place.")


def is_input(target: Path, inputs: Iterable[Path]) -> bool:
    """Whether a path leads to one of ``inputs``, by whatever name or link."""
    return target.exists() and any(source.exists() and target.samefile(source) for source in inputs)


def refuse_input(target: Path, inputs: Iterable[Path]) -> None:
    if is_input(target, inputs):
        raise InputError(f"{target} is an input, and would be replaced. Choose another place for the output.")


def sync(path: Path) -> None:
    """Wait until a file is on the disk. Renamed before that, it could hold zeros after a power cut."""
    descriptor = os.open(path, os.O_WRONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(descriptor)


def reserve(file: BinaryIO, size: int) -> None:
    """Give a file its final size. Where the file system can, claim the space, so that a full disk shows now."""
    file.flush()
    if sys.platform == "linux":
        import ctypes

        # Not os.posix_fallocate, which writes to every block where the file system has no quicker way.
        with suppress(AttributeError):
            claim = ctypes.CDLL(None, use_errno=True).fallocate64
            failed = claim(file.fileno(), 0, ctypes.c_int64(0), ctypes.c_int64(size))
            if failed and (code := ctypes.get_errno()) in NO_ROOM:
                raise OSError(code, os.strerror(code))
    file.truncate(size)


def file_name(text: str) -> str:
    """Text as part of a file's name, with _ for each character that some system forbids there."""
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", text)
