"""Fits a predictor at wells, and validates it by leaving out whole wells."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError, suggestion
from lithoscope.properties.attributes import ATTRIBUTES, TraceAttributes
from lithoscope.properties.networks import FeedForward, KernelNetwork
from lithoscope.properties.predictor import Feature, Predictor, check_operator, lagged, standardised
from lithoscope.properties.regression import Linear, Ranking, rank_attributes
from lithoscope.records import record

Method = Literal["pnn", "feedforward", "linear"]

_FEWEST_SAMPLES = 30
_SAMPLES_A_WEIGHT = 5
_PLAIN = ("value", "square", "reciprocal", "derivative")
_WORTH_WIDENING = 0.1


@record
class TrainingWell:
    """A log at seismic sampling, NaN where it is not to be fitted, and the traces at its well by input name.

    For a deviated well the traces are ``[trace, sample]``, and ``path`` holds the trace and the sample of each
    value of the log.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    target : ndarray
        The log, ``[sample]``.
    traces : Mapping[str, ndarray]
        By input name.
    path : tuple[ndarray, ndarray], optional
        Trace and sample numbers, each ``[sample]``.
    """

    name: str
    target: Array
    traces: Mapping[str, Array]
    path: tuple[Array, Array] | None = None

    def attributes(self, keys: Sequence[tuple[str, str]], interval: float, operator: int) -> Array:
        """``[sample, attribute, lag]`` along the well, for pairs of input and attribute names.

        Parameters
        ----------
        keys : Sequence[tuple[str, str]]
            Pairs of input and attribute names.
        interval : float
            Sample interval, in s.
        operator : int
            How many samples of each attribute are used. It is odd.

        Returns
        -------
        ndarray
            ``[sample, attribute, lag]``.
        """
        sources = {name: TraceAttributes(traces, interval) for name, traces in self.traces.items()}
        columns = (lagged(sources[name][attribute], operator)[self.path or ...] for name, attribute in keys)
        return np.stack(list(columns), axis=-2)


@record
class Training:
    """A predictor, and the stepwise search behind it: ``ranked`` features, with RMS errors after adding each.

    The number of features was chosen by these errors, so ``validate_predictor`` gives the fair one.

    Attributes
    ----------
    predictor : Predictor
        The fitted rule.
    ranked : tuple[Feature, ...]
        In the order that they were added.
    training_error, validation_error : ndarray
        In the log's unit, ``[feature]``.
    """

    predictor: Predictor
    ranked: tuple[Feature, ...]
    training_error: Array
    validation_error: Array


@record
class BlindWell:
    """A well's log, and its predictions by the chosen method, the regression and the other wells' mean.

    Attributes
    ----------
    log, value, linear, mean : ndarray
        Each ``[sample]``, in the log's unit.
    """

    log: Array
    value: Array
    linear: Array
    mean: Array


def train_predictor(
    name: str,
    wells: Sequence[TrainingWell],
    interval: float,
    *,
    method: Method = "pnn",
    operator: int = 3,
    most_attributes: int = 8,
    seed: int = 0,
) -> Training:
    """Rank attributes by stepwise regression, keep those that help at blind wells, and fit ``method`` to them.

    ``interval`` is the sampling in seconds, and ``operator`` how many samples of each attribute are used. Among
    many attributes some fit a few wells by chance, so the filtered and complex-trace ones are drawn on only if
    they lower the validation error by a tenth.

    Parameters
    ----------
    name : str
        Of the log.
    wells : Sequence[TrainingWell]
        The log and the traces at each.
    interval : float
        Sample interval, in s.
    method : Method
        ``pnn``, ``feedforward`` or ``linear``.
    operator : int
        How many samples of each attribute are used. It is odd.
    most_attributes : int
        The search stops at so many.
    seed : int
        The random seed. The same seed gives the same result.

    Returns
    -------
    Training
        The predictor, and the search behind it.

    References
    ----------
    Hampson et al. (2001).
    """
    check_operator(operator)
    if method not in get_args(Method):
        raise InputError(f"There is no method '{method}'. {suggestion(method, get_args(Method))}")
    features, tables, targets = _tables(name, wells, interval, operator)
    pooled = np.concatenate(targets)
    mean, deviation = float(pooled.mean()), float(pooled.std())
    targets = [(target - mean) / deviation for target in targets]
    most = max(1, min(most_attributes, len(pooled) // (_SAMPLES_A_WEIGHT * operator)))
    plain = [k for k, feature in enumerate(features) if feature.attribute in _PLAIN]
    ranking, wider = (rank_attributes(tables, targets, most, pool) for pool in (plain, range(len(features))))
    if wider.validation.min() < (1 - _WORTH_WIDENING) * ranking.validation.min():
        ranking = wider

    x, y = np.concatenate(tables)[:, ranking.chosen].reshape(len(pooled), -1), np.concatenate(targets)
    chosen = tuple(features[k] for k in ranking.chosen)
    predictor = Predictor(
        name, tuple(wells[0].traces), interval, chosen, operator, mean, deviation, Linear.fit(x, y)
    )
    if method == "pnn":
        predictor = replace(predictor, network=KernelNetwork.fit(x, y, _folds(targets)))
    elif method == "feedforward":
        predictor = replace(predictor, network=FeedForward.fit(x, y, seed))
    return _training(predictor, features, ranking)


def validate_predictor(
    train: Callable[[Sequence[TrainingWell]], Training],
    wells: Sequence[TrainingWell],
    folds: Mapping[str, Sequence[TrainingWell]] | None = None,
) -> dict[str, BlindWell]:
    """Cross-validate by wells: each is predicted by ``train`` on the others, attribute selection included.

    Where an input was itself made with the wells, as an inversion is, give in ``folds`` for each well's name
    all the wells with inputs that were made without it.

    Parameters
    ----------
    train : callable
        Fits a predictor to wells.
    wells : Sequence[TrainingWell]
        The log and the traces at each.
    folds : Mapping[str, Sequence[TrainingWell]], optional
        By the name of the well left out.

    Returns
    -------
    dict[str, BlindWell]
        By well.
    """
    if len(wells) < 2:
        raise InputError("Validation leaves out whole wells, so it needs at least two.")
    results = {}
    for name in (well.name for well in wells):
        fold = {well.name: well for well in (folds[name] if folds else wells)}
        blind = fold.pop(name)
        predictor = train(list(fold.values())).predictor
        keys = [(feature.volume, feature.attribute) for feature in predictor.features]
        found = predictor.from_features(blind.attributes(keys, predictor.interval, predictor.operator))
        results[name] = BlindWell(blind.target, found.value, found.linear, predictor.mean + 0 * found.value)
    return results


def _tables(
    name: str, wells: Sequence[TrainingWell], interval: float, operator: int
) -> tuple[list[Feature], list[Array], list[Array]]:
    """The usable features, and each well's standardised ``[sample, feature, lag]`` and log."""
    keys = [(volume, attribute) for volume in (wells[0].traces if wells else ()) for attribute in ATTRIBUTES]
    slopes = [k for k, (_, attribute) in enumerate(keys) if attribute == "derivative"]
    tables, targets = [], []
    for well in wells:
        table = well.attributes(keys, interval, operator)
        live = np.isfinite(well.target) & np.isfinite(table[:, slopes]).all(axis=(1, 2))
        if live.any():
            tables.append(table[live])
            targets.append(well.target[live])
    count = sum(map(len, targets))
    if count < _FEWEST_SAMPLES or not np.ptp(np.concatenate(targets)):
        raise InputError(
            f"{name} cannot be predicted from {count} samples of log with seismic: it needs {_FEWEST_SAMPLES} that "
            "vary, also when a well is left out. Widen the interval, or add a well."
        )
    centres = np.concatenate(tables)[..., operator // 2]
    usable = np.flatnonzero(centres.std(axis=0) > 1e-9 * np.abs(centres).mean(axis=0))
    if not len(usable):
        raise InputError(
            f"{name} cannot be predicted: every input is constant along the wells. Check the volumes."
        )
    features = [
        Feature(*keys[k], *(float(measure(centres[:, k])) for measure in (np.mean, np.std, np.min, np.max)))
        for k in usable
    ]
    return features, [standardised(table[:, usable], features) for table in tables], targets


def _folds(targets: list[Array]) -> Array:
    """The number of each sample's well, or of its third of an only well."""
    parts = targets if len(targets) > 1 else np.array_split(targets[0], 3)
    return np.repeat(np.arange(len(parts)), [len(part) for part in parts])


def _training(predictor: Predictor, features: list[Feature], ranking: Ranking) -> Training:
    ranked, scale = tuple(features[k] for k in ranking.order), predictor.deviation
    return Training(predictor, ranked, scale * ranking.training, scale * ranking.validation)
