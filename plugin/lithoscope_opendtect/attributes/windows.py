"""Computes an operation on the window of a trace that the host sends, as the engine would on the whole cube."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.traces import MUTE_LENGTH
from lithoscope.errors import InputError
from lithoscope.operations.declaration import Block
from lithoscope_opendtect.attributes.forms import WIDEST_MARGIN, Attribute
from lithoscope_opendtect.attributes.grids import input_grid

_MOST_KNOWN = 256


@dataclass(frozen=True)
class Layout:
    """What the host says before the first trace. ``interval`` is the survey's, which a cube need not share."""

    inputs: int
    outputs: int
    inlines: int
    crosslines: int
    interval: float


@dataclass(frozen=True)
class _Cut:
    """The samples of a window to compute on, their times, and where in it and in the result the answer lies."""

    given: slice
    axis: TimeAxis
    answered: slice
    taken: slice


class Windows:
    def __init__(self, attribute: Attribute, filled: Mapping[str, Any], layout: Layout) -> None:
        if (layout.inputs, layout.outputs) != (attribute.count, len(attribute.output_names)):
            raise InputError(
                "OpendTect expects other inputs or outputs. Reload the script in the attribute editor."
            )
        self._inputs, self._layout = attribute.inputs, layout
        self._above, self._below = _margins(filled)
        grid = input_grid(filled, layout.interval, attribute.uses_time(filled))
        self._cube, self._interval, self._steps = grid.cube, grid.interval, grid.steps
        self._bound, self._names = attribute.bind(filled, self._interval)
        self._margin = attribute.margin(self._bound.reach)
        self._around = self._neighbourhood()
        self._by_zeros = all(kind.zero != "undefined" for kind in self._inputs)
        self._known: dict[tuple[int, bytes], tuple[_Cut, Array]] = {}

    def answer(self, traces: Array, z0: int, inline: int, crossline: int, out: Array) -> None:
        """Fill ``out[output, sample]``, which holds NaN, from ``traces[input, trace, sample]``."""
        if self._around is None:
            centre = traces if traces.shape[1] == 1 else traces[:, traces.shape[1] // 2, None]
            cut, given = self._single(centre, z0)
            block = Block(given, cut.axis, np.array([inline]), np.array([crossline]))
        else:
            cut = self._cut(traces, z0)
            block = self._with_neighbours(traces, cut, inline, crossline)
        if cut.axis.count:
            results = self._bound.compute(block)
            for row, name in enumerate(self._names):
                if name is not None:
                    out[row, cut.answered] = results[name][0, cut.taken]

    def _single(self, traces: Array, z0: int) -> tuple[_Cut, tuple[Array, ...]]:
        """The cut and the mutes follow from where the zeros are, which seldom changes from trace to trace."""
        key = z0, (traces == 0).tobytes()
        known = self._known.get(key)
        if known is None:
            if len(self._known) >= _MOST_KNOWN:
                self._known.clear()
            cut = self._cut(traces, z0)
            marks = zip(self._inputs, (traces[..., cut.given] != 0).astype(np.float32), strict=True)
            muted = np.isnan([dataclasses.replace(kind, unit="").cleaned(each) for kind, each in marks])
            known = self._known[key] = cut, np.where(muted, np.nan, 1).astype(np.float32)
        cut, live = known
        given = traces[..., cut.given]
        if not self._by_zeros:
            return cut, self._cleaned(given)
        given = given * live
        return cut, tuple([given[number] for number in range(len(given))])

    def _cleaned(self, traces: Array) -> tuple[Array, ...]:
        return tuple(kind.cleaned(each) for kind, each in zip(self._inputs, traces, strict=True))

    def _neighbourhood(self) -> tuple[Array, Array, Array] | None:
        """Which of the host's traces are within reach, and how their line numbers differ from the centre's."""
        reach, layout = self._bound.reach.traces, self._layout
        if not reach:
            return None
        if min(layout.inlines, layout.crosslines) < 2 * reach + 1:
            raise InputError(f"This needs a stepout of {reach}. Set that in the attribute editor.")
        steps = self._steps
        i, j = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
        return (
            (layout.inlines // 2 + i) * layout.crosslines + layout.crosslines // 2 + j,
            i * steps[0],
            j * steps[1],
        )

    def _with_neighbours(self, traces: Array, cut: _Cut, inline: int, crossline: int) -> Block:
        """The host repeats the centre trace where a neighbour is missing, so an exact repeat is taken as none."""
        assert self._around is not None
        numbers, inlines, crosslines = self._around
        near, centre = traces[:, numbers], len(numbers) // 2
        repeated = (near == near[:, centre, None]).all(axis=-1)
        repeated[:, centre] = False
        present = ~repeated.all(axis=0)
        cleaned = self._cleaned(near[:, present, cut.given])
        for kind, each, lacking in zip(self._inputs, cleaned, repeated[:, present], strict=True):
            if kind.zero == "mute":  # Seismic never repeats by chance, but a model may.
                each[lacking] = np.nan
        side = 2 * self._bound.reach.traces + 1
        neighbours = np.where(present, np.cumsum(present) - 1, -1).reshape(1, side, side)
        return Block(
            cleaned, cut.axis, inline + inlines[present], crossline + crosslines[present], neighbours
        )

    def _extent(self, traces: Array, first: int) -> tuple[int, int]:
        """Where the data start and stop, in samples from time zero. The host sends zeros beyond them."""
        if self._cube:
            start = round(self._cube.start / self._interval)
            return start, start + self._cube.count
        # The input is another attribute: take a margin that fades to zeros as the end of the data.
        count, far = traces.shape[-1], 1 << 40
        above, below = min(self._above, MUTE_LENGTH), min(self._below, MUTE_LENGTH)
        opens, closes = above and not traces[..., :above].any(), below and not traces[..., -below:].any()
        if not (opens or closes):
            return -far, far
        live = np.flatnonzero(traces.any(axis=(0, 1)))
        start, stop = min([self._above, *live[:1]]), max([count - self._below, *(live[-1:] + 1)])
        return first + int(start) if opens else -far, first + int(stop) if closes else far

    def _cut(self, traces: Array, z0: int) -> _Cut:
        """Samples are counted from time zero: the host sent ``first`` to ``last``, and wants ``z0`` to ``end``."""
        first, last = z0 - self._above, z0 - self._above + traces.shape[-1]
        start, stop = self._extent(traces, first)
        end, reach = last - self._below, self._bound.reach.samples
        if end <= z0:
            raise InputError("OpendTect sent fewer samples than its margins.")

        def within(margin: int | None) -> tuple[int, int]:
            return (start, stop) if margin is None else (max(z0 - margin, start), min(end + margin, stop))

        needed, wished = within(reach), within(None if reach is None else max(reach, self._margin))
        if needed[0] < first or needed[1] > last:
            raise self._too_small()
        # Where the margin is short of that, a zero at its edge cannot be told from a mute.
        blind = [needed[0] - first] * (wished[0] < first) + [needed[1] - 1 - first] * (wished[1] > last)
        if needed[0] < needed[1] and not traces[..., blind].all():
            raise self._too_small()
        low, high = max(wished[0], first), min(wished[1], last)
        top = min(max(z0, low), high)
        base = max(min(end, high), top)
        shift = self._cube.start - start * self._interval if self._cube else 0.0
        return _Cut(
            given=slice(low - first, high - first),
            axis=TimeAxis(low * self._interval + shift, self._interval, high - low if base > top else 0),
            answered=slice(top - first, base - first),
            taken=slice(top - low, base - low),
        )

    def _too_small(self) -> InputError:
        reach = self._bound.reach.samples
        if reach is None or reach > WIDEST_MARGIN:
            return InputError(
                f"This needs the whole trace, and OpendTect sent only part. Set the Z window to {WIDEST_MARGIN} "
                "samples each way. If it is that already, compute a volume over the full Z range."
            )
        return InputError(
            f"This needs a Z window of {self._margin} samples each way. Set that in the editor."
        )


def _margins(filled: Mapping[str, Any]) -> tuple[int, int]:
    match filled.get("ZSampMargin", {"Value": [0, 0]}):
        case {"Value": [int(top), int(base)]} if top <= 0 <= base:
            return -top, base
    raise InputError("The Z window must hold its own sample. Set it in the attribute editor.")
