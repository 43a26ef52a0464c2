"""Maps of a volume along a horizon, or between two."""

from collections.abc import Callable

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.horizon import Horizon
from lithoscope.data.plausibility import TIME, units
from lithoscope.data.traces import sample_at
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError, suggestion
from lithoscope.records import record

_BLOCK_SAMPLES = 1_000_000
_AT_A_TIME = ("value", "nearest")
STATISTICS = (*_AT_A_TIME, "mean", "rms", "minimum", "maximum", "extreme", "integral", "mode")


@record
class Map:
    """A value for each trace of a volume.

    Attributes
    ----------
    values : ndarray
        ``[trace]``, in the unit of the volume.
    top, base : ndarray
        The two-way times that each was taken between, in s.
    statistic : str
        How.
    undefined : dict[str, int]
        The number of traces without a value, by cause.
    """

    values: Array
    top: Array
    base: Array
    statistic: str
    undefined: dict[str, int]

    @property
    def notes(self) -> list[str]:
        traces = f"of {len(self.values):,} traces"
        return [f"There is no value at {n:,} {traces}, where {cause}." for cause, n in self.undefined.items()]


def extract_map(
    volume: Volume,
    horizon: Horizon,
    base: Horizon | None = None,
    *,
    statistic: str | None = None,
    above: float = 0.0,
    below: float = 0.0,
    clean: Callable[[Array], Array] | None = None,
) -> Map:
    """Extract from ``above`` seconds over a horizon to ``below`` seconds under it, or under ``base``.

    The ``statistic`` is one of ``window_statistic``'s: by default ``value`` at one time and ``mean`` in a
    window. ``clean`` marks undefined samples in the traces that are read, a block at a time.

    Parameters
    ----------
    volume : Volume
        The volume.
    horizon : Horizon
        The top.
    base : Horizon, optional
        The base, if it is another horizon.
    statistic : str, optional
        Its name.
    above, below : float
        In s.
    clean : callable, optional
        Gives traces with NaN for undefined samples.

    Returns
    -------
    Map
        In the order of the volume's traces.
    """
    is_window = base is not None or above + below != 0
    statistic = statistic or ("mean" if is_window else "value")
    if base is None and above + below < 0:
        raise InputError("The window ends before it starts. Check its lengths above and below the horizon.")
    if statistic in STATISTICS and is_window == (statistic in _AT_A_TIME):
        need = "one time, not a window" if is_window else "a window: give a base, or a length above or below"
        raise InputError(f"The statistic '{statistic}' needs {need}.")
    geometry, axis = volume.geometry, volume.axis
    if geometry.has_gathers:
        raise InputError(f"{volume.name} has several traces at one position. Stack its gathers first.")
    first = horizon.at(geometry.inline, geometry.crossline) - above
    last = (base or horizon).at(geometry.inline, geometry.crossline) + below
    values = np.full(len(geometry), np.nan)
    picked, ordered = np.isfinite(first + last), last >= first - 1e-9
    inside = (first >= axis.start - 1e-6) & (last <= axis.end + 1e-6)
    rows, step = np.flatnonzero(ordered & inside), max(1, _BLOCK_SAMPLES // axis.count)
    for block in np.split(rows, range(step, len(rows), step)) if len(rows) else ():
        traces = volume.read(block)
        values[block] = window_statistic(
            clean(traces) if clean else traces, axis, first[block], last[block], statistic
        )
    causes = {
        "a horizon has no pick": ~picked,
        "the base lies above the top": picked & ~ordered,
        "the window passes the end of the traces": ordered & ~inside,
        "the volume is dead, muted or undefined in the window": ordered & inside & np.isnan(values),
    }
    counts = {cause: int(where.sum()) for cause, where in causes.items() if where.any()}
    if np.isnan(values).all():
        raise InputError(f"{volume.name} ({axis}) has no value at any trace: {', or '.join(counts)}.")
    return Map(values, first, last, statistic, counts)


@units(top=TIME, base=TIME)
def window_statistic(traces: Array, axis: TimeAxis, top: ArrayLike, base: ArrayLike, statistic: str) -> Array:
    """One number for each of ``traces`` ``[trace, sample]``, NaN if its window holds an undefined sample.

    At ``top``: ``value`` by sinc interpolation, or the ``nearest`` sample, for codes. From ``top`` to ``base``:
    ``mean``, ``rms``, ``integral`` over seconds and ``mode``, in which a sample counts by how much of it lies
    in the window; and ``minimum``, ``maximum`` and the signed ``extreme`` of the samples.

    Parameters
    ----------
    traces : ndarray
        ``[trace, sample]``.
    axis : TimeAxis
        The two-way times of the samples.
    top, base : array_like
        Two-way times in s, ``[trace]``.
    statistic : str
        Its name.

    Returns
    -------
    ndarray
        ``[trace]``.
    """
    if statistic not in STATISTICS:
        raise InputError(f"There is no statistic '{statistic}'. {suggestion(statistic, STATISTICS)}")
    first, last = ((np.reshape(time, (-1, 1)) - axis.start) / axis.interval for time in (top, base))
    if statistic in _AT_A_TIME:
        return sample_at(traces, first if statistic == "value" else np.rint(first))[:, 0]
    sample = np.arange(axis.count)
    length = np.maximum(last - first, 1e-5)
    share = np.minimum(first + length, sample + 0.5) - np.maximum(first, sample - 0.5)
    within = np.broadcast_to(share > 1e-7, traces.shape)
    share, values = np.where(within, share, 0.0), np.where(within, traces, 0.0)
    if statistic in ("mean", "integral"):
        result = (share * values).sum(axis=1) * (1 / length[:, 0] if statistic == "mean" else axis.interval)
    elif statistic == "rms":
        result = np.sqrt((share * values**2).sum(axis=1) / length[:, 0])
    elif statistic == "mode":
        result = _mode(values, share)
    else:
        least, most = (
            np.where(within, traces, np.inf).min(axis=1),
            np.where(within, traces, -np.inf).max(axis=1),
        )
        result = {"minimum": least, "maximum": most, "extreme": np.where(most >= -least, most, least)}[
            statistic
        ]
    whole = (first[:, 0] > -1e-3) & (last[:, 0] < axis.count - 1 + 1e-3) & (last[:, 0] >= first[:, 0] - 1e-3)
    return np.where(whole & np.isfinite(values).all(axis=1), result, np.nan)


def _mode(values: Array, share: Array) -> Array:
    codes = np.unique(values[np.isfinite(values)])
    if len(codes) > 256:
        raise InputError("The mode is for a volume of codes, such as facies. Use the mean for this one.")
    if not len(codes):
        return np.full(len(values), np.nan)
    return codes[np.argmax([(share * (values == code)).sum(axis=1) for code in codes], axis=0)]
