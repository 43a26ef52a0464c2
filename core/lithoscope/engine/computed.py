"""The results of a pipeline as volumes."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.volume import Volume
from lithoscope.data.windows import ALL_SAMPLES
from lithoscope.engine.blocks import block_traces
from lithoscope.engine.pipeline import Pipeline
from lithoscope.engine.threads import default_threads

_MOST_KEPT = 20_000_000


class Computed(Volume):
    """Traces that are computed as they are read: the numbers of the written volume, with NaN for undefined."""

    def __init__(self, pipeline: Pipeline, name: str, batch: "Batch | None" = None) -> None:
        self._batch, self.name = batch or Batch(pipeline, ()), name
        self.axis, self.geometry = pipeline.like.axis, pipeline.like.geometry
        self.unit = pipeline.outputs[name].unit

    def _read(self, rows: Array) -> Array:
        return self._read_window(rows, ALL_SAMPLES)

    def _read_window(self, rows: Array, window: slice) -> Array:
        distinct, place = np.unique(rows, return_inverse=True)
        return self._batch.read(self.name, distinct, window)[place]


class Batch:
    """Results that are likely to be read at the same traces, one after another.

    Whichever of ``names`` come free with the one that is read are kept until other traces are.
    """

    def __init__(self, pipeline: Pipeline, names: Sequence[str]) -> None:
        self._pipeline, self._names = pipeline, names
        self._last: tuple[object, dict[str, Array]] = None, {}

    def read(self, name: str, rows: Array, window: slice) -> Array:
        pipeline, key, (earlier, kept) = (
            self._pipeline,
            (rows.tobytes(), window.start, window.stop),
            self._last,
        )
        if earlier == key and name in kept:
            return kept[name]
        made = {
            step.prefix + output.name
            for step, bound in pipeline.steps
            if any(step is each for each in pipeline.ingredients(name)[1])
            for output in bound.outputs
        }
        names = [name, *(each for each in self._names if each in made - {name})]
        names = names if len(names) * len(rows) * pipeline.like.axis.count <= _MOST_KEPT else [name]
        blocks = np.array_split(rows, -(-len(rows) // block_traces(pipeline)))
        with ThreadPoolExecutor(default_threads()) as pool:
            parts = list(pool.map(lambda block: pipeline.compute(block, names, window), blocks))
        results = {each: np.concatenate([part[each] for part in parts]) for each in names}
        if self._names:
            self._last = key, results
        return results[name]
