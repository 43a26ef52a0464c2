"""Kernels that spare themselves the samples at which their results are undefined."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.windows import cut, inner, widened
from lithoscope.operations.declaration import Block, Kernel

_FEWEST_SAMPLES = 2


def where_defined(block: Block) -> slice:
    """From the first sample at which the first input is defined, in any trace, to the last."""
    live = np.flatnonzero(~np.isnan(np.fmax.reduce(block.traces[0], axis=0)))
    return slice(int(live[0]), int(live[-1]) + 1) if len(live) else slice(0, 0)


def within(kernel: Kernel, defined: Callable[[Block], slice] = where_defined, margin: int = 0) -> Kernel:
    """A kernel that works only where its results are ``defined``, on inputs that reach ``margin`` samples further."""

    def compute(block: Block) -> Mapping[str, Array]:
        count, kept = block.axis.count, defined(block)
        read = widened(
            kept, margin if kept.stop - kept.start >= _FEWEST_SAMPLES else _FEWEST_SAMPLES + margin, count
        )
        if read.stop - read.start == count:
            return kernel.compute(block)
        traces = tuple(each[:, read] for each in block.traces)
        results = {}
        for name, part in kernel.compute(replace(block, traces=traces, axis=cut(block.axis, read))).items():
            results[name] = np.full((len(part), count), np.nan, np.float32)
            results[name][:, kept] = part[:, inner(kept, read)]
        return results

    return replace(kernel, compute=compute)
