"""Seismic exported as text: a row of inline, crossline and samples for each trace."""

import re
from pathlib import Path

import numpy as np

from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.data.volume import ArrayVolume
from lithoscope.errors import InputError
from lithoscope.formats.tables import parse_table
from lithoscope.formats.text import read_lines

FEWEST_SAMPLES = 16

_TIMING = re.compile(r"\s*(-?\d{1,5}(?:\.\d*)?)\s+(\d{1,3}(?:\.\d*)?|\.\d+)\s+(\d+)\s*")


def read_text_seismic(path: str | Path, start: float | None, interval: float | None) -> ArrayVolume:
    """The times come from the arguments, or from a first row of start (ms), interval (ms) and count."""
    lines = [line for line in read_lines(path) if line.strip()]
    timing = _TIMING.fullmatch(lines[0][:100]) if len(lines) > 1 else None
    if timing and int(timing[3]) == len(lines[1].split()) - 2:
        first, step, lines = float(timing[1]), float(timing[2]), lines[1:]
        scale = 1.0 if step < 0.1 else 1e-3
        start, interval = first * scale if start is None else start, interval or step * scale
    values = parse_table(lines, str(path)).values
    positions, samples = values[:, :2], values[:, 2:]
    if samples.shape[1] < FEWEST_SAMPLES or not (np.abs(positions) < 2**31).all() or (positions % 1).any():
        raise InputError(
            f"{path} is neither SEG-Y nor text with an inline, a crossline and samples in each row."
        )
    if interval is None or not interval > 0:
        raise InputError(
            f"{path} holds {len(samples)} traces of {samples.shape[1]} samples as text, and does not give their "
            "sample interval. State it with --interval-ms, or interval_ms in a study; and --start-ms if not 0."
        )
    inline, crossline = positions.T.astype(np.int32)
    traces = np.where(np.abs(samples) < 1e29, samples, np.nan)
    volume = ArrayVolume(
        traces, TimeAxis(start or 0.0, interval, samples.shape[1]), Geometry(inline, crossline)
    )
    volume.name, volume.path = Path(path).name, Path(path)
    return volume
