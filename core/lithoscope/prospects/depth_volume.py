"""A volume in time, resampled in depth."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.prospects.depth import DepthModel

_PROBES = 2000
_STEPS = (0.5, 1.0, 2.0, 4.0, 5.0, 10.0, 20.0)


class DepthVolume(Volume):
    """A volume in depth below sea level, converted as it is read.

    Its ``axis`` holds kilometres where other volumes hold seconds, so that SEG-Y has metres in place of ms, as
    is the custom. ``depths`` are those of its samples, in m.

    Parameters
    ----------
    volume : Volume
        In two-way time.
    model : DepthModel
        From ``fit_depth``.
    step : float, optional
        The sample interval in m. By default a round number no coarser than the thinnest sample.
    codes : bool
        Whether the values are codes, such as facies, which must not be interpolated.
    undefined : float, optional
        A value that stands for undefined.
    name : str, optional
        By default the volume's.
    """

    def __init__(
        self,
        volume: Volume,
        model: DepthModel,
        *,
        step: float | None = None,
        codes: bool = False,
        undefined: float | None = None,
        name: str | None = None,
    ) -> None:
        if step is not None and not 0.1 <= step <= 30:
            raise InputError(f"The depth step must be from 0.1 to 30 m, not {step:g}.")
        self._volume, self._model, self._codes, self._undefined = volume, model, codes, undefined
        self.geometry, self.unit, self.path = volume.geometry, volume.unit, volume.path
        self.name = name or volume.name
        self.header_lines = ("Domain: depth", "Samples are in metres below sea level")
        side = round(_PROBES**0.5)
        inlines, crosslines = (
            np.linspace(n[0], n[-1], side) for n in (self.geometry.inlines, self.geometry.crosslines)
        )
        times = np.linspace(volume.axis.start, volume.axis.end, 12)
        depths = model.depth(inlines[:, None, None], crosslines[:, None], times)
        thinnest = np.percentile(np.diff(depths), 5) * volume.axis.interval / max(times[1] - times[0], 1e-9)
        step = step or max((each for each in _STEPS if each <= thinnest), default=_STEPS[0])
        first = float(np.floor(np.floor(depths.min() / step) * step))
        self.axis = TimeAxis(first / 1e3, step / 1e3, int(np.ceil((depths.max() - first) / step)) + 1)
        self.depths = first + step * np.arange(self.axis.count)

    def _read(self, rows: Array) -> Array:
        axis, traces = self._volume.axis, self._volume.read(rows)
        if self._undefined is not None:
            traces = np.where(traces == np.float32(self._undefined), np.nan, traces)
        times = self._model.time(
            self.geometry.inline[rows, None], self.geometry.crossline[rows, None], self.depths
        )
        place = (times - axis.start) / axis.interval

        def sample(index: Array) -> Array:
            return np.take_along_axis(traces, np.clip(index, 0, axis.count - 1).astype(np.intp), axis=1)

        values = sample(np.rint(place))
        if not self._codes:
            upper = np.floor(place)
            linear = sample(upper) * (1 + upper - place) + sample(upper + 1) * (place - upper)
            values = np.where(np.isnan(linear), values, linear)
        return np.where((place >= -0.5) & (place <= axis.count - 0.5), values, np.nan).astype(np.float32)
