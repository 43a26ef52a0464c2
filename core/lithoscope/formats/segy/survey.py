"""Where the traces of a SEG-Y file stand on the map: its coordinates, their unit, and its datum."""

from collections.abc import Callable

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, fit_bends, fit_transform
from lithoscope.data.units import FOOT
from lithoscope.formats.segy.layout import Layout
from lithoscope.formats.segy.positions import LineBytes, check_bytes, field
from lithoscope.formats.segy.remarks import Remarks
from lithoscope.formats.statements import is_elevation

_CUSTOMARY = ((181, 185), (73, 77), (81, 85))
_OTHERS = tuple((byte, byte + 4) for byte in range(185, 234, 4))
_GEOGRAPHIC = (2, 3, 4)
_FULL_TURN = 360 * 3600
_BIN_SIZES = (1.0, 1000.0)
_BINS_IN_FEET = (27.5, 41.25, 55.0, 82.5, 110.0, 165.0, 220.0, 330.0, 82.02, 41.01)
_MOST_IN_A_LINE = 200_000


class SurveyFinder:
    """``notes`` and ``reading`` say what ``find`` decided."""

    def __init__(self, name: str, layout: Layout, remarks: Remarks, lines: LineBytes) -> None:
        self._taken = {lines.inline, lines.crossline}
        self._name, self._layout, self._remarks = name, layout, remarks
        self.notes: list[str] = []
        self.reading: list[str] = []

    def find(
        self,
        headers: Array,
        lines: Array,
        every: Callable[[], tuple[Array, Array]],
        bytes_: tuple[int | None, int | None],
        map_unit: str | None,
        datum: float | None,
    ) -> Geometry:
        """From sample headers and their line numbers. ``every`` gives those of all traces, for a 2D line."""
        check_bytes(*bytes_)
        survey = Geometry(lines[0], lines[1])
        x, y = bytes_
        given = [(x or (y or 0) - 4, y or (x or 0) + 4)] if x or y else []
        check_bytes(*(given[0] if given else ()))
        angular = np.isin(field(headers, self._layout.order, 89, "i2"), _GEOGRAPHIC).all()
        if (
            angular
            and not given
            and all(np.abs(self._plan(headers, p)).max() < _FULL_TURN for p in _CUSTOMARY)
        ):
            self.notes.append(f"{self._name} has latitudes and longitudes, which cannot serve as X and Y.")
            return survey.restated(None, self._datum(headers, datum, "m"))
        for pair in given or [pair for pair in (*_CUSTOMARY, *_OTHERS) if not self._taken & set(pair)]:
            if placed := self._placed(headers, lines, every, pair, guess=not given and pair in _OTHERS):
                survey = placed
                self.reading.append(
                    f"X and Y are at bytes {pair[0]} and {pair[1]}{', as stated' * bool(given)}."
                )
                if not given and pair in _OTHERS:
                    self.notes.append(
                        f"{self._name}: X and Y were found at bytes {pair[0]} and {pair[1]}, where they make bins of "
                        f"{max(survey.line_spacing):.4g}. If they are at other bytes, give --x-byte and --y-byte."
                    )
                break
        else:
            if given:
                self.notes.append(
                    f"{self._name}: bytes {given[0][0]} and {given[0][1]} hold no usable coordinates."
                )
        unit = self._map_unit(map_unit, survey.transform is not None)
        bins = np.multiply(survey.line_spacing, survey.steps)
        unstated = not (map_unit or self._remarks.map_unit or self._layout.length_unit)
        if unstated and (np.abs(bins[:, None] - _BINS_IN_FEET) < 0.1).any(axis=1).all():
            self.notes.append(
                f"{self._name}: are X and Y in feet? No header says, so they were taken as metres, but bins of "
                f"{bins.max():.4g} are customary in feet. State it with --map-unit, or map_unit in a study."
            )
        return survey.restated("ft" if unit == "ft" else "m", self._datum(headers, datum, unit))

    def _plan(self, headers: Array, pair: tuple[int, int]) -> Array:
        scalar = field(headers, self._layout.order, 71, "i2").astype(float)
        factor = np.where(scalar > 0, scalar, 1 / np.maximum(-scalar, 1))
        return np.array([field(headers, self._layout.order, byte) * factor for byte in pair])

    def _placed(
        self,
        headers: Array,
        lines: Array,
        every: Callable[[], tuple[Array, Array]],
        pair: tuple[int, int],
        *,
        guess: bool,
    ) -> Geometry | None:
        plan = self._plan(headers, pair)
        known = plan.any(axis=0)
        if known.sum() < 2 or (guess and np.abs(plan[:, known]).min() < 1e4):
            return None
        transform = fit_transform(*lines[:, known], *plan[:, known])
        survey = None if transform is None else Geometry(lines[0], lines[1], transform)
        off = (
            np.inf
            if survey is None
            else np.abs(np.array(survey.coordinates_at(*lines)) - plan)[:, known].max()
        )
        if survey is not None and guess:
            sizes = np.hypot(*survey.line_spacing) * max(survey.steps)
            return survey if _BIN_SIZES[0] < sizes < _BIN_SIZES[1] and off < sizes else None
        is_line = np.ptp(lines[0]) == 0 and self._layout.traces < _MOST_IN_A_LINE and not guess
        if is_line and (survey is None or off > survey.line_spacing[1] * survey.steps[1]):
            headers, numbers = every()
            plan = self._plan(headers, pair)
            if crooked := fit_bends(numbers[1][plan.any(axis=0)], *plan[:, plan.any(axis=0)]):
                self.reading.append("The line is crooked, so positions go to its nearest trace.")
                return Geometry(lines[0], lines[1], crooked[0], bends=crooked[1])
        return survey

    def _map_unit(self, given: str | None, placed: bool) -> str:
        binary, text = self._layout.length_unit, self._remarks.map_unit
        unit = given or text or binary or "m"
        why = (
            "as stated"
            if given
            else "by the text header"
            if text
            else "by byte 3255"
            if binary
            else "by assumption"
        )
        if placed:
            self.reading.append(f"X and Y are in {unit}, {why}.")
            if not given and text and binary and text != binary:
                self.notes.append(
                    f"{self._name}: its text header gives X and Y in {text}, and byte 3255 gives lengths in {binary}. "
                    f"They were taken as {text}. State which with --map-unit, or map_unit in a study."
                )
        return unit

    def _datum(self, headers: Array, given: float | None, unit: str) -> float | None:
        order = self._layout.order
        heights, scalar = field(headers, order, 53), int(field(headers, order, 69, "i2")[0])
        height = heights[0] * (scalar if scalar > 0 else 1 / max(-scalar, 1))
        height *= FOOT if (self._layout.length_unit or unit) == "ft" else 1.0
        flat = not np.ptp(heights.astype(float)) and np.array_equal(heights, field(headers, order, 57))
        sources = {
            "as stated": given,
            "by the text header": self._remarks.datum,
            "by bytes 53 and 57": float(height) if flat and height and is_elevation(height) else None,
        }
        for why, datum in sources.items():
            if datum is not None:
                self.reading.append(f"The seismic datum is {datum:g} m above sea level, {why}.")
                return datum
        return None
