"""Wells that might have been drilled, and what the inversion would have made of them.

Facies come from the Markov chain and rocks from the logs' statistics. They pass through exact reflectivity,
the wavelets and the study's own inversion, and take on noise like that which the real wells show. This is the
pseudo-log method of Avseth, Mukerji and Mavko (2005) and of Connolly and Hughes (2016).
"""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.filters import apply_filters
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.spectra import FREQUENCIES, adjoint, cross_spectra
from lithoscope.inversion.bayesian import BayesianInversion, Start
from lithoscope.modelling.full_wave import full_wave_reflectivity
from lithoscope.modelling.synthetics import reflectivity
from lithoscope.modelling.wavelets import centred_taps
from lithoscope.records import record
from lithoscope.statistics.classifiers.bayes import entropy
from lithoscope.statistics.facies.contacts import Families
from lithoscope.statistics.facies.markov import MarkovChain
from lithoscope.statistics.facies.priors import Priors, same_rock
from lithoscope.statistics.facies.rocks import FaciesRocks
from lithoscope.statistics.facies.wells import LabelledWell

_LENGTH, _MARGIN = 112, 16
"""Samples that are kept of each pseudo-well, and those simulated beyond each end."""
_NOISE_LAGS = 0.12
_PROPORTION_SPREADS = np.array([0.7, 0.5], np.float32)[:, None, None, None]
"""The standard deviation of ln of a rock's proportion from place to place: what the priors know, and what not."""
_GAIN_SPREAD = 0.07
_NOISE_LEVEL, _NOISE_SPREAD = -0.25, 0.4
"""ln of the noise over the misfit at the wells, which also holds the errors of their logs: its mean and spread."""


@record
class PseudoWells:
    """All ``[..., well, sample]``. ``inverted`` is ln AI and ln Vp/Vs, to which any well's ``noise`` may be added."""

    labels: Array
    flattened: Array
    priors: Array
    inverted: Array
    noise: Array


def inversion_noise(
    wells: Sequence[LabelledWell], inverted: Sequence[Array], inversions: Sequence[BayesianInversion]
) -> Array:
    """Spectra ``[frequency, 2, 2]`` of the inverted ln AI and ln Vp/Vs less what each well's own logs would give.

    That holds the seismic's noise, and all that the simulation lacks: mis-ties, multiples, lateral blurring.
    """
    errors = []
    for well, real, inversion in zip(wells, inverted, inversions, strict=True):
        traces = well.traces
        half = inversion.half_length
        background = np.pad(inversion.background.along(traces), [(0, 0), (half, half)], mode="edge")
        simulated = _invert(inversion, traces.reflectivity[:, None], background[:, None])[:, 0]
        errors.append(np.where(traces.window, real - simulated, np.nan))
    # A well with bad logs misfits by more than the seismic's noise, so none counts for more than the median one.
    sizes = np.sqrt([np.nanmean(each**2, axis=1) for each in errors])
    errors = [
        each * np.minimum(np.median(sizes, axis=0) / (size + 1e-12), 1)[:, None]
        for each, size in zip(errors, sizes, strict=True)
    ]
    return cross_spectra(errors, round(_NOISE_LAGS / inversions[0].calibration.interval), fade=3)


def simulate(
    count: int, priors: Priors, chain: MarkovChain, rocks: FaciesRocks, inversion: BayesianInversion,
    noise: Array, places: Array, stride: int, random: np.random.Generator, *, full_wave: bool = False,
) -> PseudoWells:  # fmt: skip
    """Pseudo-wells at some of ``places`` ``[place, 2]``, at every ``stride``-th sample.

    Most lie across the layers whose facies are least sure.
    """
    interval, structure = inversion.calibration.interval, priors.structure
    samples = TimeAxis(0.0, interval, stride * (_LENGTH + 2 * _MARGIN))
    thin = TimeAxis(0.0, stride * interval / 4, 4 * (_LENGTH + 2 * _MARGIN))
    inline, crossline = places[random.integers(len(places), size=count)].T
    logged = (priors.axis.times >= inversion.background.axis.start) & (
        priors.axis.times <= inversion.background.axis.end
    )
    interest = np.cumsum((entropy(priors.proportions, axis=0) + 0.02) * logged)
    centres = np.interp(random.random(count), interest / interest[-1], priors.axis.times)
    tops = structure.unflatten(inline, crossline, centres)[:, None] - samples.end / 2
    times = tops + thin.times
    flattened = structure.flatten(inline[:, None], crossline[:, None], times)
    expected = priors.at(flattened, times)

    same = same_rock(chain.families, len(expected))
    known, unknown = np.exp(
        _PROPORTION_SPREADS * random.standard_normal((2, len(same), count, 1), np.float32)
    )[:, same.argmax(axis=1)]
    expected = _with_any_charge(expected * known / (expected * known).sum(axis=0), chain.families, random)
    local = expected * unknown
    beds = chain.simulate(local / local.sum(axis=0), thin.interval, random)
    reflect = full_wave_reflectivity if full_wave else reflectivity
    series = reflect(rocks.draw(beds, flattened, random), thin, inversion.calibration.angles, samples)
    series *= np.exp(_GAIN_SPREAD * random.standard_normal((count, 1, 1)))
    half = inversion.half_length
    background = inversion.background.at(
        inline, crossline, tops + interval * np.arange(-half, samples.count + half)
    )
    inverted = _invert(inversion, series.swapaxes(0, 1), background)

    kept, thin_kept = slice(stride * _MARGIN, -stride * _MARGIN, stride), slice(4 * _MARGIN, -4 * _MARGIN, 4)
    return PseudoWells(
        beds[:, thin_kept],
        flattened[:, thin_kept],
        expected[..., thin_kept],
        inverted[..., kept],
        _noise(noise, count, samples.count, random)[..., kept],
    )


def _with_any_charge(priors: Array, families: Families, random: np.random.Generator) -> Array:
    """Priors ``[facies, well, layer]`` of which some keep the wells' fluids. The others stand for undrilled
    compartments: with every fluid as likely, or with a contact at any depth."""
    _, wells, layers = priors.shape
    kind, contact = random.random((2, wells, 1))
    above = np.clip(
        (0.2 + 0.6 * contact - np.arange(layers) / layers) / (0.01 + 0.2 * random.random((wells, 1))) + 0.5,
        0,
        1,
    )
    lighter = np.where(kind < 0.3, 0.5, 0.02 + 0.96 * above * np.minimum(1.5 * random.random((wells, 1)), 1))
    for family in families:
        total, hydrocarbons = (
            priors[list(family)].sum(axis=0),
            [k for k in family[:-1] if priors[k].max() > 0],
        )
        for k in family:
            share = (
                1 - lighter if k == family[-1] else lighter / max(len(hydrocarbons), 1) * (k in hydrocarbons)
            )
            priors[k] = np.where(kind < 0.6, total * share, priors[k])
    return priors


def _invert(inversion: BayesianInversion, series: Array, background: Array) -> Array:
    """ln AI and ln Vp/Vs from reflectivity without noise. ``background`` has the filters' margins."""
    half, level = inversion.half_length, inversion.background.level[:, None, None]
    explained = apply_filters(inversion.forward_taps, (background - level).astype(np.float32), trim=True)
    residual = (inversion.calibration.synthetic(series) - explained).astype(np.float32)
    excess = None
    if inversion.continuity:
        # The share of a trace's signal that its neighbours lack.
        low, high, _ = inversion.continuity.covariance
        kept = np.minimum(low + high * np.linspace(0, 1, FREQUENCIES) ** 2, 1)
        excess = apply_filters(centred_taps(kept, half)[None, None], residual[None])[0]
    unused = np.empty(0)
    return background[:2, :, half:-half] + inversion.update(
        Start(unused, residual, unused, unused), excess, 2
    )


def _noise(spectra: Array, count: int, samples: int, random: np.random.Generator) -> Array:
    """Series ``[2, count, samples]`` with these spectra, each with a level of its own."""
    power, axes = np.linalg.eigh(spectra)
    root = axes * np.sqrt(np.maximum(power, 0))[:, None] @ adjoint(axes)
    white = random.standard_normal((2, count, samples), np.float32)
    series = apply_filters(centred_taps(root.transpose(1, 2, 0), 64), white)
    return series * np.exp(_NOISE_LEVEL + _NOISE_SPREAD * random.standard_normal((count, 1), np.float32))
