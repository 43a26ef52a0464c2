"""AVO classification: which interface an intercept and a gradient most likely come from.

After Avseth, Mukerji and Mavko (2005), sections 4.3.16 and 6.4.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lithoscope import statistics
from lithoscope.arrays import Array, ArrayLike
from lithoscope.errors import InputError, suggestion
from lithoscope.properties.constraints import interface_response
from lithoscope.properties.zone import EVERYWHERE, Zone
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Rock
from lithoscope.statistics.classifiers.classifier import Classifier, Method

_CORRELATION = np.array([[1.0, 0.8, 0.6], [0.8, 1.0, 0.5], [0.6, 0.5, 1.0]])
_FEWEST_DRAWS = 50


@dataclass(frozen=True)
class Interface:
    """One facies over another. It is reported under the name ``group``, which several may share.

    Attributes
    ----------
    upper, lower, group : str
        Names.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """

    upper: str
    lower: str
    group: str


def scattered(rock: Rock, spread: Sequence[float], count: int, seed: int = 0) -> Rock:
    """Draws around one rock, such as a depth trend's, with relative deviations of Vp, Vs and density.

    Vp correlates with Vs by 0.8 and with density by 0.6, and Vs with density by 0.5.
    """
    covariance = _CORRELATION * np.outer(spread, spread)
    factors = np.exp(statistics.with_error(np.zeros((count, 3)), covariance, seed=seed))
    return Rock(rock.vp * factors[:, 0], rock.vs * factors[:, 1], rock.density * factors[:, 2])


def interface_draws(
    rocks: Mapping[str, Rock],
    interface: Interface,
    angles: Sequence[float],
    *,
    count: int = 1500,
    seed: int = 0,
) -> Array:
    """Intercepts and gradients ``[draw, 2]`` of an interface, from the samples of each facies in ``rocks``.

    The two sides are drawn independently, each with its Vp, Vs and density correlated. The attributes are
    fitted to exact reflectivity at the stacks' ``angles``. A draw that is past critical there is left out.

    Parameters
    ----------
    rocks : Mapping[str, Rock]
        Log samples by facies, in SI.
    interface : Interface
        Which two to draw.
    angles : Sequence[float]
        Angles of incidence in degrees, ``[angle]``.
    count : int
        The number of draws.
    seed : int
        The random seed. The same seed gives the same result.

    Returns
    -------
    ndarray
        ``[draw, 2]``, as reflection coefficients.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    random = np.random.default_rng(seed)
    for name in {interface.upper, interface.lower} - rocks.keys():
        raise InputError(
            f"An interface names the facies '{name}', which has no rock. {suggestion(name, rocks)}"
        )
    upper, lower = (
        statistics.draw_rocks(rocks[n], count, seed=random) for n in (interface.upper, interface.lower)
    )
    draws = np.column_stack(interface_response(upper, lower, angles))
    draws = draws[np.isfinite(draws).all(axis=1)]
    if len(draws) < min(_FEWEST_DRAWS, count):
        raise InputError(
            f"{interface.upper} over {interface.lower} is past its critical angle at {max(angles):g}°, so it has "
            "no gradient. Leave out that facies, or the farthest stack."
        )
    return draws


@record
class InterfaceClassifier:
    """Probabilities of groups of interfaces.

    ``members`` holds the group of each of the ``classifier``'s classes.

    Seismic intercept and gradient become reflectivities by the 2 × 2 matrix ``calibration``. It classifies
    interfaces, not layers, and a wavelet's side lobes too. Operations apply it within ``zone``.

    Attributes
    ----------
    names : tuple[str, ...]
        Of the groups.
    members : tuple[int, ...]
        The group of each class.
    classifier : Classifier
        Of single interfaces.
    calibration : ndarray
        2 × 2.
    zone : Zone
        The interval to work in.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """

    KIND: ClassVar[str] = "interface_classifier"
    VERSION: ClassVar[int] = 1

    names: tuple[str, ...]
    members: tuple[int, ...]
    classifier: Classifier
    calibration: Array
    zone: Zone = EVERYWHERE

    def __post_init__(self) -> None:
        if len(self.members) != len(self.classifier.priors) or set(self.members) != set(
            range(len(self.names))
        ):
            raise InputError("Each interface needs a group, and each group an interface.")
        if self.calibration.shape != (2, 2) or not abs(np.linalg.det(self.calibration)) > 0:
            raise InputError("The calibration must be a 2 × 2 matrix that has an inverse.")

    @classmethod
    def fit(
        cls,
        draws: Mapping[Interface, Array],
        *,
        calibration: ArrayLike = ((1.0, 0.0), (0.0, 1.0)),
        noise: ArrayLike = ((0.0, 0.0), (0.0, 0.0)),
        priors: Mapping[str, float] | None = None,
        method: Method = "quadratic",
        seed: int = 0,
    ) -> "InterfaceClassifier":
        """Fit to the draws of each interface, widened by the covariance ``noise`` of calibrated data.

        ``priors`` are relative weights by group, 1 where not given, which its interfaces share equally.

        Parameters
        ----------
        draws : Mapping[Interface, ndarray]
            ``[draw, 2]`` for each interface.
        calibration : array_like
            2 × 2, from amplitudes to reflectivities.
        noise : array_like
            Covariance, 2 × 2.
        priors : Mapping[str, float], optional
            By group.
        method : Method
            One of ``statistics.METHODS``.
        seed : int
            The random seed. The same seed gives the same result.

        Returns
        -------
        InterfaceClassifier
            The fitted classifier.
        """
        names = tuple(dict.fromkeys(interface.group for interface in draws))
        for stray in set(priors or ()) - set(names):
            raise InputError(f"The priors name '{stray}', which is not a group. {suggestion(stray, names)}")
        if len(names) < 2 or not all(weight > 0 for weight in (priors or {}).values()):
            raise InputError("An AVO classification needs at least two groups, and priors above 0.")
        members = np.array([names.index(interface.group) for interface in draws])
        weights = (np.array([(priors or {}).get(name, 1.0) for name in names]) / np.bincount(members))[
            members
        ]
        labels = np.repeat(np.arange(len(draws)), [len(each) for each in draws.values()])
        samples = statistics.with_error(np.concatenate(list(draws.values())), noise, seed=seed)
        fitted = Classifier.fit(samples, labels, method, seed=seed).tabulated()
        classifier = Classifier(fitted.densities, fitted.gaussians, weights / weights.sum())
        return cls(names, tuple(members.tolist()), classifier, np.asarray(calibration, dtype=float))

    @property
    def priors(self) -> Array:
        """The prior probability of each group."""
        return np.bincount(self.members, self.classifier.priors)

    def calibrated(self, intercept: ArrayLike, gradient: ArrayLike) -> Array:
        """Seismic attributes as reflectivities, ``[..., 2]``.

        Parameters
        ----------
        intercept, gradient : array_like
            In one unit, such as reflection coefficients. Their shapes broadcast.

        Returns
        -------
        ndarray
            ``[..., 2]``.
        """
        return np.stack(np.broadcast_arrays(intercept, gradient), axis=-1) @ self.calibration.T

    def classify(self, intercept: ArrayLike, gradient: ArrayLike) -> tuple[Array, Array]:
        """The most likely group from 1, and the probabilities ``[..., group]``, of seismic attributes.

        A sample outside the 99% ellipse of every interface has the class -1: the probabilities then only say
        which is least unlike it.

        Parameters
        ----------
        intercept, gradient : array_like
            In one unit, such as reflection coefficients. Their shapes broadcast.

        Returns
        -------
        tuple[ndarray, ndarray]
            The classes, and the probabilities ``[..., group]``.
        """
        samples = self.calibrated(intercept, gradient)
        live = np.isfinite(samples).all(axis=-1)
        classes, chances = np.full(live.shape, np.nan), np.full((*live.shape, len(self.names)), np.nan)
        if live.any():
            chances[live] = (
                self.classifier.probabilities(samples[live]) @ np.eye(len(self.names))[list(self.members)]
            )
            classes[live] = np.where(
                self.classifier.unlike(samples[live]), -1, chances[live].argmax(axis=-1) + 1
            )
        return classes, chances
