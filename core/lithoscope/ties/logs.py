"""Logs made whole for a tie: short gaps bridged, and Vs and density predicted where they were not logged."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array, runs
from lithoscope.data.cautions import Caution, Gravity
from lithoscope.data.filters import apply_filters
from lithoscope.data.logs import Curve, log_or_gap
from lithoscope.data.well import Well
from lithoscope.errors import InputError, suggestion
from lithoscope.modelling.time_logs import TimeLogs, logs_in_time
from lithoscope.records import record
from lithoscope.rockphysics.samples import FILLED_DENSITY, PREDICTED_DENSITY, PREDICTED_SHEAR, RockSamples
from lithoscope.ties.shear import ShearLaws

_MEMORY = 5.0
"""Metres over which a prediction forgets the log beside it."""

_SHORT_GAP = 25.0
"""Metres. A gap in the sonic up to this, about a quarter of a wavelength, is bridged."""

_NEARBY = 50.0
"""Metres over which a facies keeps its properties."""

_GARDNER = 310.0
_NOTABLE = 0.02


def facies_by_well(wells: Sequence[Well], facies: str | Mapping[str, Array] | None) -> dict[str, Array]:
    """A name for each depth of the wells that have labels, empty where there is none. Codes become names."""
    if isinstance(facies, str):
        if not any(facies in well.logs for well in wells):
            wells[0].logs.curve(facies)  # This raises, and lists the logs that there are.
        facies = {well.name: well.logs[facies] for well in wells if facies in well.logs}
    depths, named = {well.name: well.logs.depth for well in wells}, {}
    for name, given in (facies or {}).items():
        if name not in depths:
            raise InputError(f"The facies name no well '{name}'. {suggestion(name, depths)}")
        labels = np.asarray(given)
        if labels.shape != depths[name].shape:
            raise InputError(f"Well '{name}' needs one facies for each of its {len(depths[name])} depths.")
        if labels.dtype.kind in "fiub":
            labels = np.where(np.isfinite(labels), labels.astype(float).astype(str), "")
        named[name] = labels.astype(object)
    return named


@record
class FieldLaws:
    """What some wells teach about the logs that one of them lacks, and their facies."""

    shear: ShearLaws
    gardner: float
    facies: Mapping[str, Array]

    @classmethod
    def fit(cls, wells: Sequence[Well], facies: Mapping[str, Array] | None = None) -> "FieldLaws":
        """``gardner`` is a in ρ = a Vp^¼ (Gardner, Gardner and Gregory, 1974)."""
        facies = facies or {}
        for well in (well for well in wells if "vp" not in well.logs.curves):
            raise InputError(
                f"Well '{well.name}' has no sonic log that Lithoscope recognises. Name it, as in curves = "
                f'{{ vp = "MNEMONIC" }} or --curve vp MNEMONIC. Its logs are: {", ".join(well.logs.curves)}.'
            )
        factors = np.hstack([_measured_density(well) / well.logs["vp"] ** 0.25 for well in wells])
        gardner = float(np.nanmedian(factors)) if np.isfinite(factors).sum() >= 100 else _GARDNER
        samples = [
            _samples(w, w.logs["vp"], gardner * w.logs["vp"] ** 0.25, facies.get(w.name)) for w in wells
        ]
        return cls(ShearLaws.fit(samples), gardner, facies)


def tie_logs(
    well: Well,
    interval: float,
    notes: list[str],
    *,
    laws: FieldLaws | None = None,
    shear_matters: bool = True,
) -> TimeLogs:
    """A well's layers of ``interval`` seconds, with what is missing predicted and said in ``notes``.

    The predictions follow ``laws``, or else the well's own logs.
    """
    laws = laws or FieldLaws.fit([well])
    depth, facies = well.logs.depth, laws.facies.get(well.name)
    vp = _bridged(depth, well.logs["vp"], facies)
    density = _density(well, vp, laws.gardner, facies, notes)
    vs, error = _shear(well, _samples(well, vp, density, facies), laws.shear, notes if shear_matters else [])
    curves = {"vp": Curve(vp, "m/s"), "vs": Curve(vs, "m/s"), "density": Curve(density, "kg/m3")}
    whole = replace(well, logs=well.logs.with_curves(**curves))
    logs = logs_in_time(whole, interval, times=whole.times(smooth=True))
    error = np.interp(logs.md, depth, np.nan_to_num(error))
    predicted = np.interp(logs.md, depth, _lacks_shear(well, vp).astype(float)) > 0.5
    repaired = (
        np.interp(logs.md, depth, np.isnan(well.logs["vp"] + _measured_density(well)).astype(float)) > 0.5
    )
    return replace(
        logs, predicted_shear=predicted, repaired=repaired, shear_error=np.where(predicted, error, 0)
    )


def given_density(well: Well) -> Array:
    """The density log without what was filled into its gaps."""
    return np.where(log_or_gap(well.logs, FILLED_DENSITY) == 1, np.nan, log_or_gap(well.logs, "density"))


def _measured_density(well: Well) -> Array:
    return np.where(log_or_gap(well.logs, PREDICTED_DENSITY) == 1, np.nan, log_or_gap(well.logs, "density"))


def _lacks_shear(well: Well, vp: Array) -> Array:
    possible = log_or_gap(well.logs, "vs") * np.sqrt(4 / 3) < vp
    return ~possible | (log_or_gap(well.logs, PREDICTED_SHEAR) == 1)


def _samples(well: Well, vp: Array, density: Array, facies: Array | None) -> RockSamples:
    """The well's rock, with a lithology that owes nothing to its shear log."""
    curves = {"vp": Curve(vp), "density": Curve(density), "vs": Curve(np.full(len(vp), np.nan))}
    samples = RockSamples.from_logs(well.logs.with_curves(**curves), facies)
    return replace(samples, rock=replace(samples.rock, vs=log_or_gap(well.logs, "vs")))


def _by_facies(depth: Array, log: Array, facies: Array | None) -> Array:
    """At each depth, the mean of a log over the same facies nearby. With none, the mean over all rock nearby."""
    step = float(np.median(np.diff(depth)))
    half = min(round(4 * _NEARBY / step), len(depth))
    bell = np.exp(-0.5 * (np.arange(-half, half + 1) * step / _NEARBY) ** 2)

    def mean(rows: Array) -> Array:
        total, weight = apply_filters(bell[None, None], np.array([[np.where(rows, log, 0.0), rows]]))[0]
        return (total + log[rows].mean()) / (weight + 1)

    live = np.isfinite(log)
    means = mean(live)
    for name in () if facies is None else set(facies[live]):
        means = np.where(facies == name, mean(live & (facies == name)), means)
    return means


def _bridged(depth: Array, vp: Array, facies: Array | None) -> Array:
    short = np.zeros(len(vp), dtype=bool)
    for gap in runs(np.isnan(vp)):
        short[gap] = gap.start and gap.stop < len(vp) and depth[gap.stop] - depth[gap.start - 1] <= _SHORT_GAP
    return np.where(short, _spliced(depth, vp, _by_facies(depth, vp, facies)), vp) if short.any() else vp


def _spliced(depth: Array, logged: Array, predicted: Array) -> Array:
    """The log, and in its gaps the prediction, bent to meet it so that no splice reflects."""
    ratio = logged / predicted
    known = np.isfinite(ratio)
    if not known.any():
        return np.where(np.isnan(logged), predicted, logged)
    above = depth - np.maximum.accumulate(np.where(known, depth, -np.inf))
    below = np.minimum.accumulate(np.where(known, depth, np.inf)[::-1])[::-1] - depth
    memory = np.exp(-np.minimum(above, below) / _MEMORY)
    bent = predicted * (1 + memory * (np.interp(depth, depth[known], ratio[known]) - 1))
    return np.where(np.isnan(logged), bent, logged)


def _density(well: Well, vp: Array, gardner: float, facies: Array | None, notes: list[str]) -> Array:
    """Density with its gaps filled by Gardner's relation, scaled to the same facies nearby.

    It is carried beyond the ends of the density log only if that covers less than half of the sonic.
    """
    depth, logged, sonic = well.logs.depth, given_density(well), np.isfinite(vp)
    both = np.flatnonzero(sonic & np.isfinite(logged))
    if len(both) == sonic.sum():
        return logged
    factor = _by_facies(depth, logged / vp**0.25, facies) if len(both) >= 100 else gardner
    density = _spliced(depth, logged, factor * vp**0.25)
    if len(both) > 0.5 * sonic.sum():
        density[depth < depth[both[0]] - _SHORT_GAP] = density[depth > depth[both[-1]] + _SHORT_GAP] = np.nan
    missing = [
        run for run in runs(np.isfinite(vp + density) & np.isnan(logged)) if np.ptp(depth[run]) > _SHORT_GAP
    ]
    share = sum(run.stop - run.start for run in missing) / max(np.isfinite(vp + density).sum(), 1)
    if share > _NOTABLE:
        notes.append(
            Caution(
                f"Well '{well.name}' has no density log over {share:.0%} of its sonic. Density there comes from Vp "
                "by Gardner's relation.",
                advice="Give a density log if there is one.",
            )
        )
    return density


def _shear(well: Well, samples: RockSamples, laws: ShearLaws, notes: list[str]) -> tuple[Array, Array]:
    """Vs, and the error of its logarithm where it is predicted. A prediction that the well came with stands."""
    vp, given = samples.rock.vp, samples.rock.vs
    impossible = given * np.sqrt(4 / 3) >= vp
    if impossible.any():
        notes.append(
            Caution(
                f"Well '{well.name}' has {impossible.sum()} samples with Vs too high for Vp: left out.",
                Gravity.MINOR,
                "Check the shear log.",
            )
        )
    given, used = np.where(impossible, np.nan, given), np.isfinite(samples.rock.ai)
    if not (_lacks_shear(well, vp) & used).any():
        return given, np.zeros(len(vp))
    line, error, source = laws.predict(samples)
    missing = np.isnan(given)
    share = (missing & used).sum() / used.sum()
    if share > _NOTABLE:
        notes.append(
            Caution(
                f"Well '{well.name}' has no shear log over {share:.0%} of its sonic. Vs there comes from Vp by "
                f"{source}, with an error of about {np.median(error[missing & used]):.0%}.",
                advice="Give a shear log if there is one, and trust Vp/Vs less near such a well.",
            )
        )
    return np.where(missing, np.minimum(_spliced(samples.depth, given, line), vp / 1.3), given), error
