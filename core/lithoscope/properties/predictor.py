"""A saved rule from seismic volumes to a log."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.properties.attributes import ATTRIBUTES, TraceAttributes, attribute_reach
from lithoscope.properties.networks import FeedForward, KernelNetwork
from lithoscope.properties.regression import Linear
from lithoscope.properties.zone import EVERYWHERE, Zone
from lithoscope.records import record

LONGEST_OPERATOR = 15
_SLACK = 0.1


@dataclass(frozen=True)
class Feature:
    """An attribute of an input volume, with its mean, deviation and range at the wells."""

    volume: str
    attribute: str
    mean: float
    deviation: float
    lowest: float
    highest: float

    def __post_init__(self) -> None:
        if self.attribute not in ATTRIBUTES or not self.deviation > 0:
            raise ValueError(f"the attribute '{self.attribute}' is unknown or has no spread")

    def __str__(self) -> str:
        return self.volume if self.attribute == "value" else f"{self.attribute} of {self.volume}"


@record
class Prediction:
    """A predicted log, in the shape of the traces.

    Attributes
    ----------
    value, linear : ndarray
        By the chosen method and by the regression, in the log's unit.
    extrapolated : ndarray
        1 where an attribute lies beyond its range at the wells by over a tenth of that range.
    """

    value: Array
    linear: Array
    extrapolated: Array


@record
class Predictor:
    """Predicts the log ``name`` from the ``features`` of ``inputs``, each over ``operator`` samples.

    The fits give the log less its ``mean``, over its ``deviation``. Without a ``network`` the regression is
    used. ``zone`` is where it was fitted, and where the operation ``predict`` applies it.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    inputs : tuple[str, ...]
        Names of the volumes.
    interval : float
        Sample interval, in s.
    features : tuple[Feature, ...]
        The attributes that it uses.
    operator : int
        How many samples of each attribute are used. It is odd.
    mean, deviation : float
        The log's mean and standard deviation, in its unit.
    linear, network : Linear
        The fitted regression and network.
    zone : Zone
        The interval to work in.

    References
    ----------
    Hampson et al. (2001).
    """

    KIND: ClassVar[str] = "predictor"
    VERSION: ClassVar[int] = 1

    name: str
    inputs: tuple[str, ...]
    interval: float
    features: tuple[Feature, ...]
    operator: int
    mean: float
    deviation: float
    linear: Linear
    network: KernelNetwork | FeedForward | None = None
    zone: Zone = EVERYWHERE

    def __post_init__(self) -> None:
        check_operator(self.operator)
        sizes = {fit.size for fit in (self.linear, self.network) if fit}
        if sizes != {len(self.features) * self.operator} or not self.features or not self.interval > 0:
            raise ValueError("the weights do not match the attributes")
        if not {feature.volume for feature in self.features} <= set(self.inputs):
            raise ValueError("an attribute is of no input")

    @property
    def reach(self) -> int:
        """The most samples above and below that a prediction depends on."""
        return attribute_reach(self.interval) + self.operator // 2

    def predict(self, volumes: Mapping[str, Array], where: Array | bool = True) -> Prediction:
        """Predict from traces ``[..., sample]`` by input name, in the units and sampling of its training.

        Only the samples ``where`` are predicted.

        Parameters
        ----------
        volumes : Mapping[str, ndarray]
            ``[..., sample]`` by name.
        where : ndarray or bool
            Booleans that broadcast with them.

        Returns
        -------
        Prediction
            In the log's unit.
        """
        used = {feature.volume for feature in self.features}
        for name in used - volumes.keys():
            raise InputError(f"The predictor of {self.name} needs the volume '{name}'.")
        attributes = {name: TraceAttributes(volumes[name], self.interval) for name in used}
        values = [attributes[feature.volume][feature.attribute] for feature in self.features]
        table = np.stack([lagged(each, self.operator) for each in values], axis=-2)
        table[~np.broadcast_to(where, table.shape[:-2])] = np.nan
        return self.from_features(table)

    def from_features(self, values: Array) -> Prediction:
        """Predict from the features themselves, ``[..., feature, lag]``.

        Parameters
        ----------
        values : ndarray
            ``[..., feature, lag]``.

        Returns
        -------
        Prediction
            In the log's unit.
        """
        live = np.isfinite(values).all(axis=(-2, -1))
        known = values[live]
        table = standardised(known, self.features).reshape(len(known), self.linear.size)
        lowest, highest = np.array([(each.lowest, each.highest) for each in self.features]).T
        beyond = np.abs(known[..., self.operator // 2] - (lowest + highest) / 2) > (0.5 + _SLACK) * (
            highest - lowest
        )
        results = np.full((3, *live.shape), np.nan)
        results[1, live] = self.mean + self.deviation * self.linear(table)
        results[0, live] = self.mean + self.deviation * (self.network or self.linear)(table)
        results[2, live] = beyond.any(axis=-1)
        return Prediction(*results)


def check_operator(length: int) -> None:
    if length % 2 == 0 or not 1 <= length <= LONGEST_OPERATOR:
        raise InputError(
            f"The operator must be an odd number of samples up to {LONGEST_OPERATOR}, not {length}."
        )


def lagged(values: Array, length: int) -> Array:
    """The ``length`` samples around each, ``[..., sample, lag]``. The centre stands in for any that is missing."""
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(length // 2,) * 2], constant_values=np.nan)
    around = np.lib.stride_tricks.sliding_window_view(padded, length, axis=-1)
    return np.where(np.isnan(around), values[..., None], around)


def standardised(values: Array, features: Sequence[Feature]) -> Array:
    mean, deviation = np.array([(each.mean, each.deviation) for each in features]).T[..., None]
    return (values - mean) / deviation
