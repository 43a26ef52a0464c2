"""A well as a facies model learns from it."""

from functools import cached_property

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.structure import Structure
from lithoscope.records import record
from lithoscope.ties.well_traces import WellTraces


@record
class LabelledWell:
    """``beds`` is the facies number of each thin layer of ``traces.logs``, and -1 where it has none."""

    traces: WellTraces
    beds: Array
    structure: Structure

    @property
    def times(self) -> Array:
        """The two-way time of each layer."""
        return self.traces.logs.axis.times

    @cached_property
    def layers(self) -> Array:
        """The flattened time of each layer."""
        well = self.traces
        inline, crossline = (np.interp(self.times, well.axis.times, x) for x in (well.inline, well.crossline))
        return self.structure.flatten(inline, crossline, self.times)

    @cached_property
    def labels(self) -> Array:
        """The facies number at each seismic sample."""
        return np.nan_to_num(self.traces.logs.at(self.beds, self.traces.axis.times), nan=-1).astype(np.intp)

    @cached_property
    def flattened(self) -> Array:
        """The flattened time of each seismic sample."""
        return self.structure.flatten(self.traces.inline, self.traces.crossline, self.traces.axis.times)
