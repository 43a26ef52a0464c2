"""Inverse rock physics modelling: every rock that fits the data (Johansen et al., 2013; Bredesen, 2016)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import DENSITY, IMPEDANCE, RATIO
from lithoscope.errors import InputError
from lithoscope.properties.constraints import PROPERTIES, Constraints, transformed
from lithoscope.properties.zone import EVERYWHERE, Zone
from lithoscope.records import record

if TYPE_CHECKING:
    from lithoscope.properties.lookup import Table

# The squared distances that hold 99% of a normal in one, two and three dimensions.
_FIT_LIMITS = (6.635, 9.210, 11.345)


@dataclass(frozen=True)
class RockClass:
    """A facies, as the ranges of porosity, clay and water saturation that it takes in.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    porosity, clay, saturation : tuple[float, float]
        The least and the most, as fractions.

    References
    ----------
    Johansen et al. (2013); Bredesen (2016).
    """

    name: str
    porosity: tuple[float, float] = (0.0, 1.0)
    clay: tuple[float, float] = (0.0, 1.0)
    saturation: tuple[float, float] = (0.0, 1.0)

    def holds(self, nodes: Array) -> Array:
        """Which of the nodes ``[3, node]`` belong.

        Parameters
        ----------
        nodes : ndarray
            Porosity, clay and saturation, ``[3, node]``.

        Returns
        -------
        ndarray
            Booleans, ``[node]``.
        """
        low, high = np.transpose([self.porosity, self.clay, self.saturation])[..., None]
        return ((nodes >= low - 1e-9) & (nodes <= high + 1e-9)).all(axis=0)


@record
class Solutions:
    """Every node that fits one sample, the most probable first. All are empty if none does.

    Attributes
    ----------
    porosity : ndarray
        Total porosity, as a fraction.
    clay : ndarray
        Clay as a fraction of the solid.
    saturation : ndarray
        Water saturation, as a fraction.
    likelihood : ndarray
        1 for an exact fit.
    probability : ndarray
        With the prior. They add to 1.

    References
    ----------
    Johansen et al. (2013); Bredesen (2016).
    """

    porosity: Array
    clay: Array
    saturation: Array
    likelihood: Array
    probability: Array

    def __len__(self) -> int:
        return len(self.probability)


@record
class Estimate:
    """Posterior means, spreads and indicators, in the shape of the samples and NaN where those are undefined.

    Attributes
    ----------
    mean, spread : dict[str, ndarray]
        Mean and standard deviation by property, as fractions. NaN where there is no solution. If a rival's
        ``kerogen`` is unknown, it is here too, wherever that rival is more likely than not.
    indicator : dict[str, ndarray]
        By facies: its best likelihood × its share of the posterior, rivals included. It is near 1 only if the
        facies fits well and nothing else does.
    support : dict[str, ndarray]
        Each rock model's posterior probability.
    no_solution : ndarray
        1 where nothing fits.

    References
    ----------
    Johansen et al. (2013); Bredesen (2016).
    """

    mean: dict[str, Array]
    spread: dict[str, Array]
    indicator: dict[str, Array]
    support: dict[str, Array]
    no_solution: Array


@record
class Nodes:
    """A model's live nodes: ``properties`` ``[3, node]``, and each one's normal distribution of the data.

    ``weights`` is the prior × that normal's peak density.
    """

    properties: Array
    values: Array
    precisions: Array
    weights: Array
    kerogen: Array | None = None


@record
class InverseModel:
    """Inverse rock physics: rock models to compare with data whose errors have the covariance ``error``.

    Errors of AI, Vp/Vs and density are relative. Properties are those of the first of ``rocks``; the others are
    rivals, with prior ``odds`` that are even by default. A node's likelihood is exp(-d²/2), where d is the
    data's Mahalanobis distance under the error plus the model's scatter. It is a solution if 99% of its own
    data would lie further inside. Means weigh all nodes by likelihood × prior. ``scales`` multiply the data
    first, to make reflectivities of amplitudes. Operations apply the model within ``zone``.

    Attributes
    ----------
    rocks : tuple[Constraints, ...]
        Constraint cubes.
    error : ndarray
        ``[observable, observable]``.
    facies : tuple[RockClass, ...]
        Those to give indicators of.
    odds : tuple[float, ...]
        One for each of the rocks.
    scales : tuple[float, ...]
        One for each observable.
    zone : Zone
        The interval to work in.

    References
    ----------
    Johansen et al. (2013); Bredesen (2016).
    """

    KIND: ClassVar[str] = "inverse_rock_physics"
    VERSION: ClassVar[int] = 2

    rocks: tuple[Constraints, ...]
    error: Array
    facies: tuple[RockClass, ...] = ()
    odds: tuple[float, ...] = ()
    scales: tuple[float, ...] = ()
    zone: Zone = EVERYWHERE

    def __post_init__(self) -> None:
        if any(rock.kerogen for rock in self.rocks[:1]) or sum(bool(rock.kerogen) for rock in self.rocks) > 1:
            raise InputError("Kerogen can be estimated in only one of the rivals. Keep one kerogen_range.")
        if len({rock.observables for rock in self.rocks}) != 1 or not 1 <= len(self.observables) <= 3:
            raise InputError("An inverse model needs rock models that share one to three observables.")
        size = len(self.observables)
        if self.error.shape != (size, size) or not (np.linalg.eigvalsh(self.error) > 1e-12).all():
            raise InputError(
                f"The error must be a positive definite covariance of {', '.join(self.observables)}."
            )
        if len(self.odds) not in (0, len(self.rocks)) or not all(odds > 0 for odds in self.odds):
            raise InputError("Give positive odds for each rock model, or for none.")
        if len(self.scales) not in (0, size):
            raise InputError("Give a scale for each observable, or for none.")
        names = [rock.name for rock in self.rocks] + [facies.name for facies in self.facies]
        if len({name.lower() for name in names}) < len(names):
            raise InputError(f"Two of the rock models and facies have the same name: {', '.join(names)}.")
        for facies in self.facies:
            if not facies.holds(self._nodes[0].properties).any():
                raise InputError(f"The facies '{facies.name}' holds no node of the grid. Widen its ranges.")

    @property
    def observables(self) -> tuple[str, ...]:
        return self.rocks[0].observables

    def solutions(self, *observed: float, rock: int = 0) -> Solutions:
        """Every solution for one sample, given in SI in the order of ``observables``. ``rock`` numbers the model.

        Parameters
        ----------
        *observed : float
            One number for each observable.
        rock : int
            From 0.

        Returns
        -------
        Solutions
            The most probable first.
        """
        nodes = self._nodes[rock]
        misfit = _misfit(nodes, np.array(self._transformed(observed)))
        fitting = np.flatnonzero(misfit <= self._limit)
        likelihood = np.exp(-misfit[fitting] / 2)
        posterior = likelihood * nodes.weights[fitting]
        order = np.argsort(-posterior, kind="stable")
        porosity, clay, saturation = nodes.properties[:, fitting[order]]
        return Solutions(porosity, clay, saturation, likelihood[order], posterior[order] / posterior.sum())

    def estimate(self, *observed: ArrayLike, exhaustive: bool = False) -> Estimate:
        """Summarise the solutions of samples of any shape, given in SI in the order of ``observables``.

        Two observables are read from a table, which is built at the first call. ``exhaustive`` tries every node
        for every sample instead, as one or three observables always do, at about a millisecond a sample.

        Parameters
        ----------
        *observed : array_like
            One array for each observable. They broadcast.
        exhaustive : bool
            Whether to try every node.

        Returns
        -------
        Estimate
            Means, spreads and indicators.
        """
        data = np.broadcast_arrays(*self._transformed(observed))
        if exhaustive or len(data) != 2:
            samples = np.reshape(data, (len(data), -1)).T
            columns = self._summary([self._searched(nodes, samples) for nodes in self._nodes])
            columns[:, ~np.isfinite(samples).all(axis=1)] = np.nan
        else:
            columns = self._table.read(data[0].ravel(), data[1].ravel())
        return self._estimate(columns.reshape(len(columns), *data[0].shape))

    @property
    def _limit(self) -> float:
        return _FIT_LIMITS[len(self.observables) - 1]

    def _transformed(self, observed: Sequence[ArrayLike]) -> list[Array]:
        if len(observed) != len(self.observables):
            raise InputError(f"This inverse model takes {', '.join(self.observables)}.")
        for name, values in zip(self.observables, observed, strict=True):
            if quantity := {"ai": IMPEDANCE, "vpvs": RATIO, "density": DENSITY}.get(name):
                quantity.check(name, values)
        if self.scales:
            observed = [
                np.multiply(values, scale) for values, scale in zip(observed, self.scales, strict=True)
            ]
        return [transformed(name, values) for name, values in zip(self.observables, observed, strict=True)]

    @cached_property
    def _nodes(self) -> list[Nodes]:
        every = []
        for rock, odds in zip(self.rocks, self.odds or [1.0] * len(self.rocks), strict=True):
            live, prior = rock.live, rock.prior
            covariance = self.error + (np.zeros((1, 1, 1)) if rock.scatter is None else rock.scatter[live])
            peaks = np.sqrt(np.linalg.det(self.error) / np.linalg.det(covariance))
            precisions = np.broadcast_to(np.linalg.inv(covariance), (live.sum(), *self.error.shape))
            weights = odds * peaks * prior[live] / prior[live].sum()
            repeat, node = np.divmod(np.flatnonzero(live), np.prod(rock.grid.shape))
            kerogen = np.array(rock.kerogen)[repeat] if rock.kerogen else None
            values = rock.values[live].astype(float)
            every.append(Nodes(rock.grid.nodes[:, node], values, precisions, weights, kerogen))
        return every

    def _terms(self, nodes: Nodes) -> tuple[Array, Array]:
        """What to add up over the nodes ``[term, node]``, and the sets of nodes whose best fit is wanted."""
        if nodes is not self._nodes[0]:
            powers = np.ones((1, 1)) if nodes.kerogen is None else nodes.kerogen ** np.arange(3)[:, None]
            return powers * nodes.weights, np.ones((1, len(nodes.weights)), dtype=bool)
        sets = np.array(
            [np.ones(len(nodes.weights), dtype=bool)] + [f.holds(nodes.properties) for f in self.facies]
        )
        return np.vstack([sets, nodes.properties, nodes.properties**2]) * nodes.weights, sets

    def _searched(self, nodes: Nodes, samples: Array) -> tuple[Array, Array]:
        terms, sets = self._terms(nodes)
        sums, best = np.zeros((len(terms), len(samples))), np.zeros((len(sets), len(samples)))
        for k in np.flatnonzero(np.isfinite(samples).all(axis=1)):
            likelihood = np.exp(-_misfit(nodes, samples[k]) / 2)
            sums[:, k], best[:, k] = terms @ likelihood, (sets * likelihood).max(axis=1)
        return sums, best

    @cached_property
    def _table(self) -> "Table":
        from lithoscope.properties.lookup import Lattice, Table

        lattice = Lattice.around([(nodes.values, nodes.precisions) for nodes in self._nodes], self._limit)
        sums = [lattice.spread(nodes.values, nodes.precisions, *self._terms(nodes)) for nodes in self._nodes]
        return Table(lattice, self._summary(sums))

    def _summary(self, parts: list[tuple[Array, Array]]) -> Array:
        """Rows of the means, spreads, indicators, supports, each model's distance from its nearest node,
        and the mean and spread of any kerogen."""
        (sums, best), count = parts[0], len(self.facies)
        evidence = np.array([each[0] for each, _ in parts]) + 1e-300
        mean, square = np.split(sums[1 + count :] / evidence[0], 2)
        indicators = best[1:] * sums[1 : 1 + count] / evidence.sum(axis=0)
        distances = np.sqrt(np.maximum(-2 * np.log([each[0] + 1e-30 for _, each in parts]), 0))
        spread = np.sqrt(np.maximum(square - mean**2, 0))
        rows = [mean, spread, indicators, evidence / evidence.sum(axis=0), distances]
        for moments in (each[1:] / (each[0] + 1e-300) for each, _ in parts[1:] if len(each) > 1):
            rows += [moments[0], np.sqrt(np.maximum(moments[1] - moments[0] ** 2, 0))]
        return np.vstack(rows)

    def _estimate(self, columns: Array) -> Estimate:
        mean, spread, indicators, support, distances, kerogen = np.split(
            columns, np.cumsum([3, 3, len(self.facies), len(self.rocks), len(self.rocks)])
        )
        beyond = distances > np.sqrt(self._limit)
        np.copyto(columns[:6], np.nan, where=beyond[0])
        np.copyto(support, np.nan, where=beyond.all(axis=0))
        means, spreads = (dict(zip(PROPERTIES, each, strict=True)) for each in (mean, spread))
        for k in (k for k, rock in enumerate(self.rocks) if rock.kerogen):
            means["kerogen"], spreads["kerogen"] = np.where((support[k] > 0.5) & ~beyond[k], kerogen, np.nan)
        return Estimate(
            means,
            spreads,
            {facies.name: values for facies, values in zip(self.facies, indicators, strict=True)},
            {rock.name: values for rock, values in zip(self.rocks, support, strict=True)},
            beyond[0] + 0 * distances[0],
        )


def _misfit(nodes: Nodes, sample: Array) -> Array:
    """The squared Mahalanobis distance of a sample from each node."""
    gap = nodes.values - sample
    return np.einsum("na,nab,nb->n", gap, nodes.precisions, gap)
