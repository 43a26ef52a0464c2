"""A result of a pipeline as a volume."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.volume import Volume
from lithoscope.engine.blocks import block_traces
from lithoscope.engine.pipeline import Pipeline
from lithoscope.engine.threads import default_threads


class Computed(Volume):
    """Traces that are computed as they are read: the numbers of the written volume, with NaN for undefined."""

    def __init__(self, pipeline: Pipeline, name: str) -> None:
        self._pipeline, self.name = pipeline, name
        self.axis, self.geometry = pipeline.like.axis, pipeline.like.geometry
        self.unit = pipeline.outputs[name].unit

    def _read(self, rows: Array) -> Array:
        distinct, place = np.unique(rows, return_inverse=True)
        blocks = np.array_split(distinct, -(-len(distinct) // block_traces(self._pipeline)))
        with ThreadPoolExecutor(default_threads()) as pool:
            traces = pool.map(lambda block: self._pipeline.compute(block, [self.name])[self.name], blocks)
            return np.concatenate(list(traces))[place]
