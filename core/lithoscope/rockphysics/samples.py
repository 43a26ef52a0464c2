"""Log samples with what is known of their rock: lithology, porosity, clay and saturation."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.facies import CARBONATES, Facies
from lithoscope.data.facies import SANDS as SANDS
from lithoscope.data.logs import Logs, log_or_gap, require_logs
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.minerals import MINERALS, mix_minerals
from lithoscope.rockphysics.model import RockModel
from lithoscope.rockphysics.petrophysics import clay_from_gamma_ray

PAY = 0.7
"""A sample with less water than this holds hydrocarbon beyond doubt."""

PREDICTED_SHEAR = "VS_PREDICTED"
"""The curve that is 1 where Vs comes from Vp."""

PREDICTED_DENSITY = "RHOB_PREDICTED"
"""The curve that is 1 where density comes from Vp."""

FILLED_DENSITY = "RHOB_FILLED"
"""The curve that is 1 where that was done to fill a gap in the log."""

_MODELLED_AS = {None: "", "silt": "shaly_sand"}
"""The lithologies of facies that have no rock model of their own."""

_GRAINS = {
    "quartz": "VQUARTZ VQTZ VSAND",
    "calcite": "VCALCITE VCALC VCLC VLIME",
    "dolomite": "VDOLOMITE VDOLO VDOL",
}
"""The minerals that a sample can state, and the mnemonics of their volume logs."""


@record
class RockSamples:
    """Log samples with what is known of their rock, each ``[sample]`` and NaN where unknown.

    Attributes
    ----------
    depth : ndarray
        Measured depth, in m.
    rock : Rock
        Velocities and density.
    porosity : ndarray
        Total porosity, as a fraction.
    clay : ndarray
        Clay as a fraction of the solid.
    saturation : ndarray
        Water saturation, as a fraction.
    flushed : ndarray
        Water saturation next to the borehole, as a fraction.
    lithology : ndarray
        ``sand``, ``cemented_sand``, ``shaly_sand``, ``shale``, ``limestone``, ``dolomite``, ``carbonate``,
        ``other`` or empty.
    facies : ndarray
        The user's own name, or empty.
    predicted : ndarray
        True where Vs was not logged.
    notes : tuple[str, ...]
        What had to be assumed, in words.
    predicted_density : ndarray, optional
        True where density comes from Vp. None is nowhere.
    grains : ndarray, optional
        Shares of quartz, calcite and dolomite in the grains, ``[sample, 3]``. The rest is a rock model's own grain.
    """

    depth: Array
    rock: Rock
    porosity: Array
    clay: Array
    saturation: Array
    flushed: Array
    lithology: Array
    facies: Array
    predicted: Array
    notes: tuple[str, ...] = ()
    predicted_density: Array | None = None
    grains: Array | None = None

    def __post_init__(self) -> None:
        if self.predicted_density is None:
            object.__setattr__(self, "predicted_density", np.zeros(len(self.depth), dtype=bool))
        if self.grains is None:
            object.__setattr__(self, "grains", np.zeros((len(self.depth), len(_GRAINS))))

    @classmethod
    def from_logs(
        cls,
        logs: Logs,
        facies: Array | None = None,
        *,
        shale_cutoff: float = 0.5,
        pay_saturation: float = 0.2,
    ) -> "RockSamples":
        """Every sample of a well. ``facies`` holds a name for each, such as ``oil_sand``.

        Lithology comes from those names, or else from a clay log, the gamma ray or, as a last resort, Vp/Vs.
        Clay above ``shale_cutoff`` is shale, and above half of it shaly sand. Saturation comes from its log.
        Without one it is 1, or ``pay_saturation`` where the name says so.

        Parameters
        ----------
        logs : Logs
            A well's logs, in SI.
        facies : ndarray, optional
            The name of the facies at each depth, such as ``oil_sand``, or a ``Facies`` that states its meaning.
        shale_cutoff : float
            Clay above which rock is shale, as a fraction.
        pay_saturation : float
            Water saturation of pay that has no log of it.

        Returns
        -------
        RockSamples
            One for each depth.
        """
        require_logs(logs, "vp", "density")

        rock = Rock(log_or_gap(logs, "vp"), log_or_gap(logs, "vs"), log_or_gap(logs, "density"))
        names = np.full(len(logs.depth), "") if facies is None else _names(facies)
        clay, water, flushed = (
            np.clip(log_or_gap(logs, r), 0, 1) for r in ("clay", "saturation", "flushed_saturation")
        )
        notes: list[str] = []
        if "porosity" in logs.curves and logs.curves["porosity"].mnemonic.upper().startswith("PHIE"):
            notes.append(
                "An effective porosity log was used as total porosity, which is too low in shaly sand."
            )
        lithology, named_pay = _meanings(names)
        if (named_pay & np.isnan(water)).any():
            notes.append(f"Pay with no saturation log was taken to hold {pay_saturation:.0%} water.")
        elif np.isnan(water).all() and (names == "").all():
            notes.append("With no saturation log and no facies, all rock was taken to hold brine.")
        water = np.where(np.isnan(water), np.where(named_pay, pay_saturation, 1.0), water)
        unnamed = (lithology == "") & np.isfinite(rock.ai)
        if unnamed.any():
            shaliness = _shaliness(clay, log_or_gap(logs, "gamma_ray"), rock, notes)
            sandy = [
                shaliness <= shale_cutoff / 2,
                (shaliness <= shale_cutoff) | (water < PAY),
                shaliness > 0,
            ]
            lithology = np.where(unnamed, np.select(sandy, ["sand", "shaly_sand", "shale"], ""), lithology)
        known = (
            log_or_gap(logs, "porosity"),
            clay,
            water,
            flushed,
            lithology,
            names,
            log_or_gap(logs, PREDICTED_SHEAR) == 1,
        )
        grains = _grains(logs, lithology, notes)
        return cls(logs.depth, rock, *known, tuple(notes), log_or_gap(logs, PREDICTED_DENSITY) == 1, grains)

    @classmethod
    def join(cls, parts: Sequence["RockSamples"]) -> "RockSamples":
        """The samples of several wells as one set.

        Parameters
        ----------
        parts : Sequence[RockSamples]
            The sets.

        Returns
        -------
        RockSamples
            In their order.
        """
        rock = Rock(*np.hstack([[part.rock.vp, part.rock.vs, part.rock.density] for part in parts]))
        columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _COLUMNS}
        return cls(rock=rock, notes=tuple(dict.fromkeys(n for part in parts for n in part.notes)), **columns)

    def __len__(self) -> int:
        return len(self.depth)

    def select(self, index: Any) -> "RockSamples":
        """The samples that a NumPy index picks.

        Parameters
        ----------
        index : object
            Any NumPy index of the samples.

        Returns
        -------
        RockSamples
            Those samples.
        """
        columns = {name: getattr(self, name)[index] for name in _COLUMNS}
        return replace(self, rock=self.rock.select(index), **columns)

    def thinned(self, most: int) -> "RockSamples":
        """At most so many samples, evenly spread.

        Parameters
        ----------
        most : int
            The largest number to keep.

        Returns
        -------
        RockSamples
            Those samples.
        """
        return self.select(slice(None, None, max(1, -(-len(self) // most))))

    def minerals_in(self, model: RockModel) -> RockModel:
        """The model with each sample's own grains, where its lithology or mineral logs give them.

        Parameters
        ----------
        model : RockModel
            The rock model, which gives the minerals and fluids.

        Returns
        -------
        RockModel
            With moduli ``[sample]`` if any sample has its own.
        """
        if self.grains is None or not self.grains.any():
            return model
        shares = [*self.grains.T, np.maximum(1 - self.grains.sum(axis=1), 0)]
        return replace(
            model, grain=mix_minerals(shares, [*(MINERALS[name] for name in _GRAINS), model.grain])
        )

    def clay_in(self, model: RockModel) -> Array:
        """The clay log, or else the model's usual clay.

        Parameters
        ----------
        model : RockModel
            The rock model, which gives the minerals and fluids.

        Returns
        -------
        ndarray
            A fraction of the solid, ``[sample]``.
        """
        return np.where(np.isnan(self.clay), model.clay, self.clay)

    def porosity_in(self, model: RockModel) -> Array:
        """The porosity log, or else the density porosity with the model's minerals and fluids.

        Parameters
        ----------
        model : RockModel
            The rock model, which gives the minerals and fluids.

        Returns
        -------
        ndarray
            A fraction, ``[sample]``.
        """
        derived = self.minerals_in(model).density_porosity(
            self.rock.density, self.clay_in(model), self.saturation
        )
        return np.where(np.isnan(self.porosity), derived, self.porosity)

    @property
    def groups(self) -> Array:
        """A name to plot each sample under: its facies, or else its lithology and fluid."""
        sand = np.where(self.saturation < PAY, "hydrocarbon_sand", "brine_sand")
        carbonate = np.where(self.saturation < PAY, "hydrocarbon_carbonate", "brine_carbonate")
        own = np.where((self.lithology == "sand") | (self.saturation < PAY), sand, self.lithology)
        own = np.where(np.isin(self.lithology, CARBONATES), carbonate, own)
        return np.where(self.facies == "", own, self.facies)


_COLUMNS = [field.name for field in fields(RockSamples) if field.name not in ("rock", "notes")]


def _names(facies: Array) -> Array:
    """The names as an array. One of objects keeps what was stated of each ``Facies``."""
    stated = any(isinstance(name, Facies) for name in facies)
    return np.array(facies, dtype=object if stated else str)


def _meanings(names: Array) -> tuple[Array, Array]:
    """The lithology of each sample's facies, and whether that facies is pay."""
    distinct, index = np.unique(names, return_inverse=True)
    facies = [Facies(name) for name in distinct]
    kinds = np.array([_MODELLED_AS.get(each.lithology, each.lithology) for each in facies], dtype=str)
    return kinds[index], np.array([each.is_pay for each in facies], dtype=bool)[index]


def _grains(logs: Logs, lithology: Array, notes: list[str]) -> Array:
    """From volume logs of two minerals or more, or else calcite in limestone and dolomite in dolomite."""
    calcite = np.isin(lithology, ("limestone", "carbonate"))
    named = np.column_stack([np.zeros(len(lithology)), calcite, lithology == "dolomite"])
    curves = [next((name for name in names.split() if name in logs), None) for names in _GRAINS.values()]
    if sum(map(bool, curves)) < 2:
        return named
    notes.append(f"The grains were mixed in the proportions of {', '.join(filter(None, curves))}.")
    volumes = np.column_stack(
        [np.maximum(logs[name], 0) if name else np.zeros(len(named)) for name in curves]
    )
    total = volumes.sum(axis=1, keepdims=True)
    return np.divide(volumes, total, out=named, where=total > 0)


def _shaliness(clay: Array, gamma_ray: Array, rock: Rock, notes: list[str]) -> Array:
    """From 0 in clean sand to 1 in shale, and NaN where unknown."""
    if np.isfinite(clay).any():
        return clay
    live = gamma_ray[np.isfinite(gamma_ray)]
    if live.size and np.ptp(np.percentile(live, [5, 95])) > 0:
        return clay_from_gamma_ray(gamma_ray)
    ratio = np.log(rock.vpvs)
    if np.isfinite(ratio).sum() < 2:
        return clay
    notes.append("With no facies, clay or gamma ray, sand was separated from shale by its lower Vp/Vs.")
    return np.where(np.isfinite(ratio), ratio > _best_split(ratio[np.isfinite(ratio)]), np.nan)


def _best_split(values: Array) -> float:
    """The threshold that leaves the least variance within the two groups (Otsu, 1979)."""
    ordered = np.sort(values)
    below = np.arange(1, len(ordered))
    between = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / (below * below[::-1])
    return float(ordered[between.argmax()])
