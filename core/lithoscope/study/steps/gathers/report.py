"""The gathers' chapter of the report."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from lithoscope.errors import InputError
from lithoscope.formats.gathers import Gathers


def gather_figure(
    source: Gathers, row: int, ranges: Sequence[Sequence[float]], window: tuple[float, float] | None = None
) -> "Figure":
    """One gather as read and as conditioned, between two times in seconds or whole."""
    from lithoscope.plots.gathers import gather_panels

    times, rows = source.axis.times, np.array([row])
    shown = (times >= window[0]) & (times <= window[1]) if window else np.isfinite(times)
    if shown.sum() < 2:
        raise InputError(f"The times to show are not within those of the gathers ({source.axis}).")
    raw, angles = source.read(rows, conditioned=False)
    versions = {"As read": raw} | ({"Conditioned": source.read(rows)[0]} if str(source.conditioning) else {})
    panels = {title: traces[0][:, shown] for title, traces in versions.items()}
    return gather_panels(panels, np.broadcast_to(angles, raw.shape)[0][:, shown], times[shown], ranges)
