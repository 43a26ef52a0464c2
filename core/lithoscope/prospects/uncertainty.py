"""Uncertain inputs to a volume, and the range of a result."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import expit, logit

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import VELOCITY
from lithoscope.errors import InputError
from lithoscope.properties.correlation import ErrorCorrelation


@dataclass(frozen=True)
class Range:
    """A P90, P50, P10 and mean. P90 is the low case and P10 the high, as for reserves.

    Attributes
    ----------
    p90, p50, p10 : float
        There is a 90%, 50% and 10% chance of at least so much.
    mean : float
        The expected value. Means add up, and the others do not.
    """

    p90: float
    p50: float
    p10: float
    mean: float

    @classmethod
    def of(cls, draws: ArrayLike) -> "Range":
        """The range of equally likely values.

        Parameters
        ----------
        draws : array_like
            ``[draw]``.

        Returns
        -------
        Range
            In their unit.
        """
        values = np.asarray(draws, dtype=float)
        low, middle, high = np.percentile(values, [10, 50, 90]).tolist()
        return cls(low, middle, high, float(values.mean()))


@dataclass(frozen=True)
class Uncertain:
    """A property's average over a whole volume. Its error is far less than its spread from sample to sample.

    Attributes
    ----------
    value : float
        The median.
    std : float
        The standard deviation, in the same unit.
    """

    value: float
    std: float = 0.0

    def __post_init__(self) -> None:
        if not (0 <= self.value < np.inf and 0 <= self.std < np.inf):
            raise InputError(
                f"A value and its std must be finite and 0 or more, not {self.value:g} and {self.std:g}."
            )


def positive(quantity: Uncertain, normal: Array) -> Array:
    """Lognormal values from standard normal ones."""
    return quantity.value * np.exp(normal * quantity.std / quantity.value)


def unbiased_factor(ln_std: float | Array, normal: Array) -> Array:
    """Lognormal factors whose mean is 1."""
    return np.exp(ln_std * normal - np.square(ln_std) / 2)


def fraction(quantity: Uncertain, normal: Array) -> Array:
    """Values between 0 and 1 from standard normal ones."""
    value = float(np.clip(quantity.value, 1e-9, 1 - 1e-9))
    return expit(logit(value) + normal * min(quantity.std / (value * (1 - value)), 1.5))


@dataclass(frozen=True)
class ReservoirProperties:
    """Velocity, porosity, saturation and Bo or Bg for volumetrics. A volume that lacks its input is left out.

    Attributes
    ----------
    velocity : Uncertain
        Of the net rock, in m/s.
    porosity, water_saturation : Uncertain, optional
        Of the net rock, as fractions.
    formation_volume_factor : Uncertain, optional
        Bo or Bg: reservoir m³ for each standard m³.
    gross_velocity : float, optional
        Of the whole interval, in m/s. By default that of the net rock.
    """

    velocity: Uncertain
    porosity: Uncertain | None = None
    water_saturation: Uncertain | None = None
    formation_volume_factor: Uncertain | None = None
    gross_velocity: float | None = None

    def __post_init__(self) -> None:
        VELOCITY.check("velocity", self.velocity.value)
        if any(each and each.value > 1 for each in (self.porosity, self.water_saturation)):
            raise InputError("Porosity and water saturation must be fractions. Divide a percentage by 100.")
        if any(each and each.value == 0 for each in (self.velocity, self.formation_volume_factor)):
            raise InputError("The velocity and the formation volume factor must be above 0.")


@dataclass(frozen=True)
class VolumeErrors:
    """The spatial correlation of errors in facies probabilities over a survey.

    This extends ``ErrorCorrelation`` sideways. The variance of its hidden normal variable is divided between
    what every trace shares, what a compartment's traces share, and the rest, which dies away with distance.
    Every sample keeps its own probability, so none of these moves the mean. The defaults suit a study's own
    facies model. Probabilities that take the wells' proportions for the survey's need a ``scale`` of 0.25 or more.

    Attributes
    ----------
    bias : float
        The share of the variance that is common to the survey, as from a wrong wavelet or rock model.
    undrilled : float
        The further share that is common to a compartment with no well.
    range : float
        The distance in m over which the rest decays to 1/e.
    vertical : ErrorCorrelation
        The vertical correlation of the rest.
    scale, undrilled_scale : float
        Standard deviations of the ln of two factors on the net rock, one common to the survey and one to a
        compartment with no well. They stand for what the facies model is sure of and wrong about.
    """

    bias: float = 0.01
    undrilled: float = 0.02
    range: float = 75.0
    vertical: ErrorCorrelation = field(default_factory=ErrorCorrelation)
    scale: float = 0.03
    undrilled_scale: float = 0.1

    def __post_init__(self) -> None:
        if not (
            self.bias >= 0
            and self.undrilled >= 0
            and self.bias + self.undrilled <= 1
            and min(self.range, self.scale, self.undrilled_scale) >= 0
        ):
            raise InputError(
                "bias and undrilled are shares of the variance, and must add up to 1 at most. No error may be negative."
            )
