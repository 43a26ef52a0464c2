"""Constraint cubes: what a rock model predicts at each porosity, clay and saturation (Johansen et al., 2013)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.errors import InputError, suggestion
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.model import RockModel

PROPERTIES = ("porosity", "clay", "saturation")
LAYER_OBSERVABLES = ("ai", "vpvs", "density")
INTERFACE_OBSERVABLES = ("intercept", "gradient")

RockFunction: TypeAlias = Callable[[Array, Array, Array], Rock]
"""Any rock model: from porosity, clay share of the solid and water saturation, which broadcast, to a rock."""

_MOST_NODES = 1_000_000
_AVO_ANGLES = (0.0, 10.0, 20.0, 30.0)


@record
class Grid:
    """The increasing values of each property to try, as fractions. ``saturation`` is that of water.

    ``weights`` holds the prior weight of each value of each property. Without it the prior is uniform.

    Attributes
    ----------
    porosity, clay, saturation : ndarray
        Increasing fractions.
    weights : tuple[ndarray, ndarray, ndarray], optional
        One for each value of each.

    References
    ----------
    Johansen et al. (2013).
    """

    porosity: Array
    clay: Array
    saturation: Array
    weights: tuple[Array, Array, Array] | None = None

    def __post_init__(self) -> None:
        for name, values, weights in zip(PROPERTIES, self.axes, self.weights or self.axes, strict=True):
            if values.ndim != 1 or not len(values) or not ((values >= 0) & (values <= 1)).all():
                raise InputError(f"The grid's {name} must be a list of fractions from 0 to 1.")
            if (np.diff(values) <= 0).any():
                raise InputError(f"The grid's values of {name} must increase.")
            if self.weights and (
                weights.shape != values.shape or not (weights >= 0).all() or not weights.any()
            ):
                raise InputError(
                    f"The prior of {name} must give each value a weight, and some of them above 0."
                )
        if np.prod(self.shape) > _MOST_NODES:
            raise InputError(f"The grid has {np.prod(self.shape):,} nodes, and the most is {_MOST_NODES:,}.")

    @classmethod
    @units(porosity=FRACTION)
    def spanning(
        cls, shape: tuple[int, int, int] = (40, 30, 21), porosity: tuple[float, float] = (0.01, 0.39)
    ) -> "Grid":
        """Porosities within a range, and all clay contents and saturations.

        The saturations close up towards 1, where the first few percent of gas do most of the softening.

        Parameters
        ----------
        shape : tuple[int, int, int]
            The number of porosities, clay contents and saturations.
        porosity : tuple[float, float]
            The least and the most, as fractions.

        Returns
        -------
        Grid
            With a uniform prior.
        """
        saturation = 1 - np.linspace(1, 0, shape[2]) ** 2
        return cls(np.linspace(*porosity, shape[0]), np.linspace(0, 1, shape[1]), saturation)

    @property
    def axes(self) -> tuple[Array, Array, Array]:
        return self.porosity, self.clay, self.saturation

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @cached_property
    def nodes(self) -> Array:
        """Porosity, clay and saturation, ``[3, node]``."""
        return np.array(np.meshgrid(*self.axes, indexing="ij")).reshape(3, -1)

    @property
    def prior(self) -> Array:
        """The prior probability of each node."""
        weights = np.einsum("i,j,k->ijk", *self._weights).ravel()
        return weights / weights.sum()

    def with_prior(self, name: str, mean: float, deviation: float) -> "Grid":
        """The grid with a normal prior on one property, cut to its range.

        Parameters
        ----------
        name : str
            Of the property.
        mean, deviation : float
            Its mean and standard deviation, as fractions.

        Returns
        -------
        Grid
            A copy.
        """
        if name not in PROPERTIES or not deviation > 0:
            raise InputError(
                f"A prior needs a positive standard deviation, and one of: {', '.join(PROPERTIES)}."
            )
        values = getattr(self, name)
        misfit = ((values - mean) / deviation) ** 2
        return self._weighted(PROPERTIES.index(name), _widths(values) * np.exp((misfit.min() - misfit) / 2))

    def with_brine(self, probability: float) -> "Grid":
        """The grid with this prior probability of pure brine. The other saturations share the rest as before.

        Parameters
        ----------
        probability : float
            From 0 to 1.

        Returns
        -------
        Grid
            A copy.
        """
        wet = self.saturation == 1
        weights = np.where(wet, 0.0, self._weights[2])
        if not (0 <= probability <= 1 and wet.sum() == 1 and weights.any()):
            raise InputError(
                "The prior probability of brine must be from 0 to 1, and the grid needs saturations of 1 and below."
            )
        return self._weighted(2, np.where(wet, probability, (1 - probability) * weights / weights.sum()))

    @property
    def _weights(self) -> tuple[Array, ...]:
        return self.weights or tuple(map(_widths, self.axes))

    def _weighted(self, axis: int, weights: Array) -> "Grid":
        each = list(self._weights)
        each[axis] = weights
        return replace(self, weights=(each[0], each[1], each[2]))


@record
class Constraints:
    """One rock model's observables ``[node, observable]`` on a grid, NaN where it has no rock.

    AI, Vp/Vs and density are held as logarithms, so that their errors are relative. ``scatter`` is the
    covariance ``[node, observable, observable]`` that the model's own uncertainty gives, if any.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    grid : Grid
        The values to try.
    observables : tuple[str, ...]
        The names of the data.
    values : ndarray
        ``[node, observable]``.
    scatter : ndarray, optional
        ``[node, observable, observable]``.
    kerogen : tuple[float, ...]
        Equally likely fractions of kerogen. The grid's nodes are repeated for each.

    References
    ----------
    Johansen et al. (2013).
    """

    name: str
    grid: Grid
    observables: tuple[str, ...]
    values: Array
    scatter: Array | None = None
    kerogen: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        shape = (len(self.prior), len(self.observables))
        if self.values.shape != shape or (
            self.scatter is not None and self.scatter.shape != (*shape, shape[1])
        ):
            raise InputError(f"The constraints of '{self.name}' do not have one value for each node.")
        if not self.live.any():
            raise InputError(
                f"The rock model '{self.name}' gives no rock on the grid. Check the porosity range."
            )

    @classmethod
    def build(
        cls,
        name: str,
        model: RockFunction | Sequence[RockFunction],
        grid: Grid | None = None,
        *,
        observables: Sequence[str] = ("ai", "vpvs"),
        cap: Rock | None = None,
        angles: Sequence[float] = _AVO_ANGLES,
    ) -> "Constraints":
        """Run a model on a grid.

        Several, such as Monte Carlo draws of its parameters, give a normal at each node.

        The ``observables`` are among ai, vpvs and density, or are the intercept and gradient of the rock's top
        under a ``cap``. Those are fitted to exact reflectivity at the ``angles`` of the stacks, as the data
        are.

        Parameters
        ----------
        name : str
            The name that reports and messages use.
        model : RockFunction or Sequence[RockFunction]
            Gives the rock from porosity, clay and saturation, as ``RockModel.rock`` does.
        grid : Grid, optional
            The values to try.
        observables : Sequence[str]
            The names of the data.
        cap : Rock, optional
            The rock above.
        angles : Sequence[float]
            Angles of incidence in degrees, ``[angle]``.

        Returns
        -------
        Constraints
            The constraint cube.
        """
        grid = grid or Grid.spanning()
        known = INTERFACE_OBSERVABLES if cap else LAYER_OBSERVABLES
        for unknown in set(observables) - set(known):
            raise InputError(
                f"'{unknown}' is not observable {'with' if cap else 'without'} a cap rock. {suggestion(unknown, known)}"
            )
        porosity, clay, saturation = np.ix_(*grid.axes)
        cubes = []
        for each in model if isinstance(model, Sequence) else [model]:
            seen = _observed(each(porosity, clay, saturation), cap, angles)
            cubes.append([np.broadcast_to(seen[key], grid.shape).ravel() for key in observables])
        mean, scatter = np.mean(cubes, axis=0), None
        if len(cubes) > 1:
            scatter = (np.einsum("dan,dbn->nab", cubes - mean, cubes - mean) / (len(cubes) - 1)).astype(
                np.float32
            )
        return cls(name, grid, tuple(observables), mean.T.astype(np.float32), scatter)

    @classmethod
    def over_kerogen(cls, cubes: Mapping[float, "Constraints"]) -> "Constraints":
        """One source rock whose kerogen is unknown, from its cubes on one grid.

        Parameters
        ----------
        cubes : Mapping[float, Constraints]
            By the bulk fraction of kerogen.

        Returns
        -------
        Constraints
            With the name of the first.
        """
        first, scatters = (
            next(iter(cubes.values())),
            [c.scatter for c in cubes.values() if c.scatter is not None],
        )
        return replace(
            first,
            values=np.concatenate([cube.values for cube in cubes.values()]),
            scatter=np.concatenate(scatters) if scatters else None,
            kerogen=tuple(map(float, cubes)),
        )

    @property
    def prior(self) -> Array:
        """The prior probability of each node."""
        repeats = len(self.kerogen) or 1
        return np.tile(self.grid.prior, repeats) / repeats

    @cached_property
    def live(self) -> Array:
        """The nodes that are a rock and that the prior allows."""
        return np.isfinite(self.values).all(axis=1) & (self.prior > 0)


def sand_to_shale(sand: RockModel, shale: RockModel) -> RockFunction:
    """One model from two that were calibrated apart: each up to its usual clay content, and a blend between.

    The blend is of the logarithms of Vp, Vs and density, at the same porosity, clay and saturation.
    """

    def rock(porosity: Array, clay: Array, saturation: Array) -> Rock:
        share = np.clip((clay - sand.clay) / max(shale.clay - sand.clay, 1e-6), 0, 1)
        clean, shaly = sand.rock(porosity, clay, saturation), shale.rock(porosity, clay, saturation)
        pairs = ((clean.vp, shaly.vp), (clean.vs, shaly.vs), (clean.density, shaly.density))
        return Rock(*(one ** (1 - share) * other**share for one, other in pairs))

    return rock


def transformed(observable: str, values: ArrayLike) -> Array:
    """Observed values in SI as the cubes hold them."""
    if observable in INTERFACE_OBSERVABLES:
        return np.asarray(values)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(values)


def interface_response(upper: Rock, lower: Rock, angles: Sequence[float]) -> tuple[Array, Array]:
    """The intercept and gradient that stacks at ``angles`` would give, NaN past a critical angle."""
    exact = avo.zoeppritz(upper.vp, upper.vs, upper.density, lower.vp, lower.vs, lower.density, angles=angles)
    fit = avo.fit_two_term(exact.real, angles)
    usable = (np.abs(exact.imag) < 1e-9).all(axis=-1)
    return np.where(usable, fit.intercept, np.nan), np.where(usable, fit.gradient, np.nan)


def _widths(values: Array) -> Array:
    return np.gradient(values) if len(values) > 1 else np.ones(1)


def _observed(rock: Rock, cap: Rock | None, angles: Sequence[float]) -> dict[str, Array]:
    if cap:
        return dict(zip(INTERFACE_OBSERVABLES, interface_response(cap, rock, angles), strict=True))
    return {name: transformed(name, getattr(rock, name)) for name in LAYER_OBSERVABLES}
