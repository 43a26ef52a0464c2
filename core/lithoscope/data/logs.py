"""Well logs on one depth index."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.records import record


@record
class Curve:
    """One log. ``unit`` is that of ``values``; ``source_unit`` is the one that the file was read in."""

    values: Array
    unit: str = ""
    mnemonic: str = ""
    source_unit: str = ""


@record
class Logs:
    """Curves against increasing measured depth, in metres.

    ``curves`` holds each recognised log in SI under its role (``vp``, ``vs``, ``density``, ``gamma_ray``,
    ``porosity``, ``neutron``, ``clay``, ``saturation``, ``flushed_saturation``, ``caliper``), and every log
    of the file under its mnemonic, in the file's own unit. ``logs[name]`` gives the values of either.
    """

    name: str
    depth: Array
    curves: Mapping[str, Curve]
    notes: tuple[str, ...] = ()
    datum_elevation: float | None = None
    """Height of the depth reference above sea level, where the file gives it."""

    def _key(self, name: str) -> str | None:
        if name in self.curves:
            return name
        matches = [key for key in self.curves if key.lower() == name.lower()]
        return matches[-1] if matches else None

    def __contains__(self, name: str) -> bool:
        return self._key(name) is not None

    def curve(self, name: str) -> Curve:
        """The curve with this role or mnemonic, in any letter case."""
        key = self._key(name)
        if key is None:
            raise InputError(f"{self.name} has no log '{name}'. Its logs are: {', '.join(self.curves)}.")
        return self.curves[key]

    def __getitem__(self, name: str) -> Array:
        return self.curve(name).values

    def with_curves(self, **curves: Curve) -> "Logs":
        """A copy with curves added or replaced."""
        return replace(self, curves={**self.curves, **curves})

    def between(self, top: float, base: float) -> "Logs":
        """The samples from ``top`` to ``base``."""
        keep = (self.depth >= top) & (self.depth <= base)
        curves = {name: replace(curve, values=curve.values[keep]) for name, curve in self.curves.items()}
        return replace(self, depth=self.depth[keep], curves=curves)

    def merged(self, other: "Logs") -> "Logs":
        """These logs with another file's. Where both have a value, this one's stands.

        The depths are these, continued by the other's above and below. No value is interpolated: the other
        file's samples move to the nearest depth, and a note says how far.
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
                    f"{other.name} has other depths than {self.name}. Each depth took its nearest sample, "
                    f"at most {moved:.2f} m away."
                )
            for name, curve in logs.curves.items():
                values = np.where(found, curve.values[index], np.nan)
                first = curves.get(name)
                if first is None:
                    curves[name] = replace(curve, values=values)
                elif first.unit == curve.unit:
                    curves[name] = replace(
                        first, values=np.where(np.isnan(first.values), values, first.values)
                    )
        return replace(self, depth=depth, curves=curves, notes=tuple(notes))


def log_or_gap(logs: Logs, role: str) -> Array:
    """The log of this role, or NaN throughout if the well lacks it."""
    return logs.curves[role].values if role in logs.curves else np.full(len(logs.depth), np.nan)


def nearest_samples(index: Array, wanted: Array) -> tuple[Array, Array]:
    """The nearest sample of an increasing index, and whether it is near enough not to bridge a gap."""
    nearest = np.rint(np.interp(wanted, index, np.arange(len(index)))).astype(np.intp)
    step = np.median(np.diff(index)) if len(index) > 1 else 0.0
    inside = (wanted >= index[0] - 1e-3 * step) & (wanted <= index[-1] + 1e-3 * step)
    return nearest, inside & (np.abs(index[nearest] - wanted) <= 1.001 * step)
