"""Well logs on one depth index."""

import importlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.labelled import optional
from lithoscope.data.plausibility import DENSITY, FRACTION, VELOCITY
from lithoscope.errors import InputError
from lithoscope.records import Plottable, record

_QUANTITIES = {"vp": VELOCITY, "vs": VELOCITY, "density": DENSITY} | dict.fromkeys(
    ("porosity", "clay", "saturation"), FRACTION
)


@record
class Curve:
    """One log. ``unit`` is that of ``values``; ``source_unit`` is the one that the file was read in.

    Attributes
    ----------
    values : ndarray
        ``[sample]``, with NaN for gaps.
    unit, source_unit : str
        Such as ``m/s``.
    mnemonic : str
        Its name in the file.
    labels : tuple[str, ...]
        For a log of text, such as facies, the word that each value stands for, counting from 1.
    """

    values: Array
    unit: str = ""
    mnemonic: str = ""
    source_unit: str = ""
    labels: tuple[str, ...] = ()

    def coded_as(self, codes: Mapping[str, int]) -> Array:
        """Recode a text log, such as facies, with the given code for each name.

        Parameters
        ----------
        codes : Mapping[str, int]
            The code of each word.

        Returns
        -------
        ndarray
            ``[sample]``, NaN where the word has no code.
        """
        table = np.array([np.nan, *(codes.get(label, np.nan) for label in self.labels)])
        return table[np.nan_to_num(self.values).astype(np.intp)]


@record
class Logs(Plottable):
    """Curves against increasing measured depth, in metres.

    ``curves`` holds each recognised log in SI under its role (``vp``, ``vs``, ``density``, ``gamma_ray``,
    ``porosity``, ``neutron``, ``clay``, ``saturation``, ``flushed_saturation``, ``caliper``), and every log of
    the file under its mnemonic, in the file's own unit. ``logs[name]`` gives the values of either.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    depth : ndarray
        Increasing measured depths in m, ``[sample]``.
    curves : Mapping[str, Curve]
        By kind and by mnemonic.
    notes : tuple[str, ...]
        What had to be assumed, in words.
    datum_elevation : float, optional
        Height of the well's depth reference above sea level, in m.
    reading : tuple[str, ...]
        How each curve and unit of its file was found, in words.
    source_unit : str
        The unit of depth in its file.
    """

    name: str
    depth: Array
    curves: Mapping[str, Curve]
    notes: tuple[str, ...] = ()
    datum_elevation: float | None = None
    reading: tuple[str, ...] = ()
    source_unit: str = "m"

    def __post_init__(self) -> None:
        for key, curve in self.curves.items():
            if np.shape(curve.values) != np.shape(self.depth):
                raise InputError(
                    f"The log '{key}' of {self.name} has the shape {np.shape(curve.values)}, but its depths have "
                    f"{np.shape(self.depth)}. Give one value for each depth."
                )
            if key in _QUANTITIES:
                _QUANTITIES[key].check(f"The log '{key}' of {self.name}", curve.values)

    @classmethod
    def from_pandas(
        cls,
        frame: Any,
        name: str | None = None,
        *,
        curves: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> "Logs":
        """Logs from a table, whose mnemonics and units are recognised as those of a file are.

        Parameters
        ----------
        frame : object
            A ``pandas.DataFrame``, with depth as a column or as its named index.
        name : str, optional
            The name that reports and messages use.
        curves : Mapping[str, str], optional
            The mnemonic to take for a kind of log, as ``{"vp": "DT_EDIT"}``, or ``"none"``.
        units : Mapping[str, str], optional
            The unit of a kind of log, a mnemonic or ``depth``, as ``{"vp": "us/m"}``.

        Returns
        -------
        Logs
            In SI, against measured depth in m.
        """
        reader = importlib.import_module("lithoscope.formats.frames")
        return reader.logs_from_frame(
            frame, name or frame.attrs.get("name", "well"), curves or {}, units or {}
        )

    def to_pandas(self) -> Any:
        """The logs as a table with a column for each curve, indexed by measured depth.

        Returns
        -------
        object
            A ``pandas.DataFrame``. Depth is in m, and ``attrs["units"]`` has the unit of each column.
        """
        pandas = optional("pandas")
        columns = {key: curve.values for key, curve in self.curves.items()}
        frame = pandas.DataFrame(columns, index=pandas.Index(self.depth, name="depth"))
        units = {"depth": "m"} | {key: curve.unit for key, curve in self.curves.items()}
        frame.attrs = {"name": self.name, "units": units, "datum_elevation": self.datum_elevation}
        return frame

    def _key(self, name: str) -> str | None:
        if name in self.curves:
            return name
        matches = [key for key in self.curves if key.lower() == name.lower()]
        return matches[-1] if matches else None

    def __contains__(self, name: str) -> bool:
        return self._key(name) is not None

    def curve(self, name: str) -> Curve:
        """The curve with this role or mnemonic, in any letter case.

        Parameters
        ----------
        name : str
            A kind of log, or a mnemonic.

        Returns
        -------
        Curve
            The curve.
        """
        key = self._key(name)
        if key is None:
            raise InputError(f"{self.name} has no log '{name}'. Its logs are: {', '.join(self.curves)}.")
        return self.curves[key]

    def __getitem__(self, name: str) -> Array:
        return self.curve(name).values

    def with_curves(self, **curves: Curve) -> "Logs":
        """A copy with curves added or replaced.

        Parameters
        ----------
        **curves : Curve
            By kind, in SI, or by mnemonic.

        Returns
        -------
        Logs
            A copy.
        """
        return replace(self, curves={**self.curves, **curves})

    def between(self, top: float, base: float) -> "Logs":
        """The samples from ``top`` to ``base``.

        Parameters
        ----------
        top, base : float
            Measured depths, in m.

        Returns
        -------
        Logs
            A copy.
        """
        keep = (self.depth >= top) & (self.depth <= base)
        curves = {name: replace(curve, values=curve.values[keep]) for name, curve in self.curves.items()}
        return replace(self, depth=self.depth[keep], curves=curves)

    def merged(self, other: "Logs") -> "Logs":
        """Splice another file's logs onto these. Where both have a value, this one's is kept.

        The depths are these, continued by the other's above and below. No value is interpolated: the other
        file's samples move to the nearest depth, and a note says how far.

        Parameters
        ----------
        other : Logs
            The logs to add.

        Returns
        -------
        Logs
            A copy.
        """
        beyond = (other.depth < self.depth[0] - 1e-3) | (other.depth > self.depth[-1] + 1e-3)
        depth = np.union1d(self.depth, other.depth[beyond])
        curves: dict[str, Curve] = {}
        notes = [*self.notes, *other.notes]
        for logs in (self, other):
            index, found = nearest_samples(logs.depth, depth)
            moved = np.abs(logs.depth[index] - depth)[found].max(initial=0.0)
            if logs is other and moved > 1e-3:
                notes.append(
                    f"{other.name} is sampled differently from {self.name}. Each depth took its nearest sample, "
                    f"at most {moved:.2f} m away."
                )
            for name, curve in logs.curves.items():
                first = curves.get(name)
                if first is not None and first.labels and curve.labels:
                    first = replace(first, labels=tuple(dict.fromkeys(first.labels + curve.labels)))
                    curve = replace(
                        curve, values=curve.coded_as({w: k for k, w in enumerate(first.labels, 1)})
                    )
                values = np.where(found, curve.values[index], np.nan)
                if first is None:
                    curves[name] = replace(curve, values=values)
                elif first.unit == curve.unit and bool(first.labels) == bool(curve.labels):
                    curves[name] = replace(
                        first, values=np.where(np.isnan(first.values), values, first.values)
                    )
        return replace(
            self,
            depth=depth,
            curves=curves,
            notes=tuple(dict.fromkeys(notes)),
            datum_elevation=other.datum_elevation if self.datum_elevation is None else self.datum_elevation,
            reading=tuple(dict.fromkeys(self.reading + other.reading)),
        )


def require_logs(logs: Logs, *roles: str) -> None:
    """Refuse a well that lacks a log of one of these roles."""
    for role in (role for role in roles if role not in logs.curves):
        raise InputError(
            f"{logs.name} has no {'sonic' if role == 'vp' else role} log that Lithoscope recognises. Name it with "
            f"--curve {role} MNEMONIC, or under curves in a study. Its logs are: {', '.join(logs.curves)}."
        )


def log_or_gap(logs: Logs, role: str) -> Array:
    """The log of this role, or NaN throughout if the well lacks it."""
    return logs.curves[role].values if role in logs.curves else np.full(len(logs.depth), np.nan)


def nearest_samples(index: Array, wanted: Array) -> tuple[Array, Array]:
    """The nearest sample of an increasing index, and whether it is near enough not to bridge a gap."""
    nearest = np.rint(np.interp(wanted, index, np.arange(len(index)))).astype(np.intp)
    step = np.median(np.diff(index)) if len(index) > 1 else 0.0
    inside = (wanted >= index[0] - 1e-3 * step) & (wanted <= index[-1] + 1e-3 * step)
    return nearest, inside & (np.abs(index[nearest] - wanted) <= 1.001 * step)
