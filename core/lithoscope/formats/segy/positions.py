"""Where a SEG-Y file keeps its line numbers and coordinates."""

from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError

CDP, OFFSET = 21, 37
_STANDARD = (189, 193)
_CUSTOMARY = ((9, 21), (5, 21), (221, 21), (17, 13), (9, 13), (17, 25), (41, 21), (1, 21), (189, 21))
_LARGEST_LINE = 1e5
_FREE = (17, 21, 25, *range(41, 69, 4), *range(197, 238, 4), 5, 9)


def field(headers: Array, order: str, byte: int, kind: str = "i4") -> Array:
    """One field of trace headers ``[trace, 240]``. Bytes count from 1, as in the standard."""
    size = np.dtype(kind).itemsize
    return np.ascontiguousarray(headers[:, byte - 1 : byte - 1 + size]).view(order + kind)[:, 0].astype(kind)


@dataclass(frozen=True)
class LineBytes:
    """The bytes of the line numbers. Without an inline it is a 2D line; without a crossline, traces count.

    The header holds each inline number times ``inline_scale``.
    """

    inline: int | None
    crossline: int | None
    note: str = ""
    inline_scale: int = 1


def check_bytes(*bytes_: int | None) -> None:
    for byte in bytes_:
        if byte is not None and not 1 <= byte <= 237:
            raise InputError(f"A header byte must lie from 1 to 237, not {byte}.")


def find_line_bytes(
    headers: Array, order: str, name: str, inline_byte: int | None, crossline_byte: int | None
) -> LineBytes:
    """Choose from sample headers: the bytes given, else the standard's, else a customary pair on a grid."""
    check_bytes(inline_byte, crossline_byte)
    before_stack = np.ptp(field(headers, order, OFFSET).astype(float)) > 0
    if inline_byte or crossline_byte:
        pair, note = (inline_byte or _STANDARD[0], crossline_byte or _STANDARD[1]), ""
    elif standard := _at_standard_bytes(headers, order, name, before_stack):
        return standard
    else:
        found = _find_grid(headers, order, before_stack)
        if found is None:
            by_cdp = before_stack or len(np.unique(field(headers, order, CDP))) > 1
            return LineBytes(
                None,
                CDP if by_cdp else None,
                f"{name} has no line numbers, and was read as a 2D line by {'CDP' if by_cdp else 'trace'} number. "
                "If it is 3D, give their bytes with --inline-byte and --crossline-byte.",
            )
        pair, note = (
            found,
            f"{name}: inlines were found at byte {found[0]}, and crosslines at byte {found[1]}.",
        )
    inline = field(headers, order, pair[0])
    if inline.min() >= 10_000 and not (inline % 1000).any():
        return LineBytes(*pair, f"{note or name + ':'} The inline numbers there are scaled by 1000.", 1000)
    return LineBytes(*pair, note)


def _at_standard_bytes(headers: Array, order: str, name: str, before_stack: bool) -> LineBytes | None:
    """What bytes 189 and 193 give, unless they are empty or hold something else."""
    inline, crossline = (field(headers, order, byte).astype(float) for byte in _STANDARD)
    if not inline.any() and not crossline.any():
        return None
    if not np.ptp(inline) and not np.ptp(crossline) and np.ptp(field(headers, order, CDP).astype(float)):
        if before_stack and crossline.any():
            return LineBytes(*_STANDARD)
        note = f"{name} has one line number throughout, and was read as a 2D line by CDP number."
        return LineBytes(_STANDARD[0] if inline.any() else None, CDP, note)
    steps = [np.median(np.abs(d[d != 0])) for d in map(np.diff, (inline, crossline)) if d.any()]
    if (
        min(np.median(np.abs(inline)), np.median(np.abs(crossline))) > _LARGEST_LINE
        and max(steps, default=0) > 5
    ):
        if _find_grid(headers, order, before_stack):
            return None
        raise InputError(
            f"{name}: bytes 189 and 193 seem to hold coordinates. Where are its line numbers? Give their bytes "
            "with --inline-byte and --crossline-byte, or inline_byte and crossline_byte in a study."
        )
    if (
        not crossline.any()
        and len(np.unique(inline)) < len(inline)
        and _find_grid(headers, order, before_stack)
    ):
        return None
    return LineBytes(*_STANDARD)


def _find_grid(headers: Array, order: str, before_stack: bool) -> tuple[int, int] | None:
    """A customary pair of bytes whose numbers make a grid, or else the only pair that does."""
    ranks = {
        byte: np.unique(field(headers, order, byte), return_inverse=True)[1] for byte in range(1, 238, 4)
    }

    def is_grid(pair: tuple[int, int]) -> bool:
        rows, columns = (ranks[byte].max() + 1 for byte in pair)
        if min(rows, columns) < 2:
            return False
        positions = len(np.unique(ranks[pair[0]] * columns + ranks[pair[1]]))
        # Shots and channels look like a grid too, but a ragged one, with one trace to a position.
        shots = positions == len(headers) and (
            before_stack or (pair == (9, 13) and positions < 0.75 * rows * columns)
        )
        return bool(positions > 1.2 * max(rows, columns) and not shots)

    # Before revision 1, many a file kept its line numbers where the coordinates now stand.
    older = (
        [(181, 185)] if all(0 < field(headers, order, b).max() < _LARGEST_LINE for b in (181, 185)) else []
    )
    moved = older if field(headers, order, _STANDARD[1]).any() else []
    if customary := next(filter(is_grid, (*moved, *_CUSTOMARY)), None):
        return customary
    changes = {byte: np.count_nonzero(np.diff(ranks[byte])) for byte in _FREE}
    pairs = ((a, b) for a in _FREE for b in _FREE if 0 < changes[a] < changes[b] and is_grid((a, b)))
    distinct = {
        field(headers, order, a).tobytes() + field(headers, order, b).tobytes(): (a, b) for a, b in pairs
    }
    return next(iter(distinct.values())) if len(distinct) == 1 else None
