"""The bulk shift of each well, and how good a match chance alone would give."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.spectra import analytic_signal
from lithoscope.data.wavelet import Wavelet
from lithoscope.modelling.synthetics import convolve
from lithoscope.ties.wavelets import statistical_wavelet
from lithoscope.ties.well_traces import WellTraces

LAGS_A_SAMPLE = 8

_WRONG_DATUM = 8.0
"""The log-likelihood that a large shared shift must gain over a small one to be believed."""

_MOST_LEADERS = 4
_LEAST_OVERLAP = 0.5


class Scan:
    """Each well's synthetic against its seismic at every lag within ``reach`` seconds.

    ``matches`` is the complex correlation ``[well, stack, lag]``, whose angle is the phase. ``independent``
    ``[well, lag]`` counts the independent samples that it rests on.
    """

    def __init__(
        self, wells: Sequence[WellTraces], reach: float, given: Sequence[Wavelet] | None = None
    ) -> None:
        wavelets = given or [statistical_wavelet(wells, stack) for stack in range(len(wells[0].angles))]
        interval = wells[0].axis.interval
        steps = _steps(reach, interval)
        self.lags = steps * interval / LAGS_A_SAMPLE
        matches, overlaps = zip(*(_matches(w, w.seismic, wavelets, steps) for w in wells), strict=True)
        self.matches = np.array(matches).real if given else np.array(matches)
        self.independent = 2 * wavelets[0].frequency * interval * np.array(overlaps)


def find_shifts(
    wells: Sequence[WellTraces],
    largest: float,
    given: Sequence[Wavelet] | None = None,
    shared: float = 0.0,
    *,
    signed: bool = False,
) -> tuple[Array, Array]:
    """How many seconds later than each well's logs the seismic is, and the correlation at that shift.

    Wells with checkshots first share a shift of up to ``shared``, as from a wrong datum, and then each may differ
    from that by ``largest``. Shift and phase trade against each other, so the wells share one phase for each
    stack. It is free unless wavelets are ``given``, of which only the polarity is, and not even that if they are
    ``signed``. Between shifts that match about as well, the checkshots decide.
    """
    scan = Scan(wells, max(largest + shared if w.leeway is None else w.leeway for w in wells), given)
    lags, matches, numbers = scan.lags, scan.matches, np.arange(len(wells))
    centres = lags[np.abs(lags) <= shared + 1e-9]
    centres = centres[len(centres) // 2 % 4 :: 4]
    unusual = np.minimum(0.5 * (3 * centres / (largest or 1e-3)) ** 2, _WRONG_DATUM)
    about_centres = doubt(lags - centres[:, None], largest)
    doubts = [about_centres if w.leeway is None else doubt(lags[None], w.leeway) for w in wells]

    def settled(phasors: Array) -> tuple[float, Array, Array]:
        for _ in range(3):
            phasors = np.abs(phasors) if signed else phasors
            scores = (matches * np.exp(-1j * np.angle(phasors))[:, None]).real.mean(axis=1)
            gains = [each - d for each, d in zip(evidence(scores, scan.independent), doubts, strict=True)]
            totals = sum(each.max(axis=1) for each in gains) - unusual
            centre = int(totals.argmax())
            rows = [min(centre, len(each) - 1) for each in gains]
            best = np.array([each[row].argmax() for each, row in zip(gains, rows, strict=True)])
            found = scores[numbers, best]
            costs = np.array([d[row] for d, row in zip(doubts, rows, strict=True)])
            phasors = _pooled(scan, best, found, costs)
        return float(totals[centre]), lags[best], found

    # Start from the phases of one well at a time, so that wells which match nothing cannot set them.
    alone = evidence(np.abs(matches).mean(axis=1), scan.independent)
    starts = [
        (k, int((alone[k] - cost).argmax()))
        for k in np.argsort(-alone.max(axis=1))[:_MOST_LEADERS]
        for cost in (
            doubts[k][len(doubts[k]) // 2],
            (doubts[k] + unusual[: len(doubts[k]), None]).min(axis=0),
        )
    ]
    return max((settled(matches[k, :, lag]) for k, lag in dict.fromkeys(starts)), key=lambda x: x[0])[1:]


def _pooled(scan: Scan, best: Array, scores: Array, costs: Array) -> Array:
    """The wells' summed phasors ``[stack]``, after sliding all together to where shift and phase suit them best."""
    numbers = np.arange(len(best))[:, None]
    slid = np.clip(best[:, None] + np.arange(-LAGS_A_SAMPLE, LAGS_A_SAMPLE + 1), 0, len(scan.lags) - 1)
    matches, independent = scan.matches[numbers, :, slid], scan.independent[numbers, slid]
    scores = np.clip(scores, 1e-3, 0.95)
    phasors = np.einsum("w,wls->ls", independent[:, LAGS_A_SAMPLE] * scores / (1 - scores**2), matches)
    correlations = (matches * np.exp(-1j * np.angle(phasors))).real.mean(axis=2)
    return phasors[(evidence(correlations, independent) - costs[numbers, slid]).sum(axis=0).argmax()]


def chance_correlation(well: WellTraces, largest: float, seed: int = 0) -> float:
    """The correlation that the best shift and phase pass one time in twenty, on seismic unrelated to the well.

    That seismic is the well's own with random phases (Theiler and others, 1992).
    """
    span = np.flatnonzero(well.window)
    spectrum = np.fft.rfft(np.where(well.window, well.seismic, 0)[:, span[0] : span[-1] + 1], well.axis.count)
    turns = np.exp(2j * np.pi * np.random.default_rng(seed).random((200, 1, spectrum.shape[-1])))
    unrelated = np.fft.irfft(spectrum * turns, well.axis.count)
    wavelets = [statistical_wavelet([well], stack) for stack in range(len(well.angles))]
    steps = np.arange(-(count := round(largest / well.axis.interval)), count + 1)
    matches = _matches(well, unrelated, wavelets, steps, 1)[0]
    return float(np.percentile(np.abs(matches).mean(axis=-2).max(axis=-1), 95))


def evidence(correlation: Array, independent: Array) -> Array:
    """The log-likelihood that a correlation gains over none, on so many independent samples."""
    return -0.5 * independent * np.sign(correlation) * np.log(np.maximum(1 - correlation**2, 1e-3))


def doubt(shifts: Array, largest: float) -> Array:
    """The log-likelihood that a shift costs, if ``largest`` is three standard errors of the times and their limit."""
    return np.where(np.abs(shifts) <= largest + 1e-9, 0.5 * (3 * shifts / (largest or 1)) ** 2, np.inf)


def _steps(reach: float, interval: float) -> Array:
    count = int(LAGS_A_SAMPLE * reach / interval + 1e-6)
    return np.arange(-count, count + 1)


def _matches(
    well: WellTraces, seismic: Array, wavelets: Sequence[Wavelet], steps: Array, fine: int = LAGS_A_SAMPLE
) -> tuple[Array, Array]:
    """The complex correlation ``[..., stack, lag]`` of seismic with the synthetics, and the samples that overlap.

    Lags are ``steps`` of a sample over ``fine``. The good logs move with the lag, and the visible seismic stays.
    """
    from scipy import fft

    interval, count = well.axis.interval, well.axis.count
    size = fft.next_fast_len(count + int(steps[-1]) // fine + 16)
    synthetic = np.array([convolve(r, w, interval) for r, w in zip(well.reflectivity, wavelets, strict=True)])
    analytic = np.where(well.logged, analytic_signal(synthetic, size), 0)
    seismic = np.where(well.visible, seismic, 0.0)

    def lagged(staying: Array, moving: Array) -> Array:
        """A sum of products at each lag, linear between whole samples."""
        sums = fft.irfft(fft.rfft(staying, size) * fft.rfft(moving, size).conj(), size)
        whole, part = np.divmod(steps, fine)
        return sums[..., whole] * (1 - part / fine) + sums[..., whole + 1] * part / fine

    cross = fft.fft(seismic, size) * fft.fft(analytic, size).conj()
    padded = np.zeros((*cross.shape[:-1], fine * size), dtype=complex)
    padded[..., np.rint(fft.fftfreq(size) * size).astype(int)] = cross
    products, visible, logged = fine * fft.ifft(padded)[..., steps], 1.0 * well.visible, 1.0 * well.logged
    # A window cuts the synthetic, so its energy depends a little on the phase that it is turned to.
    squares = lagged(visible, (analytic**2).real) + 1j * lagged(visible, (analytic**2).imag)
    turned = lagged(visible, np.abs(analytic) ** 2) + (squares * np.exp(2j * np.angle(products))).real
    energy, overlap = lagged(seismic**2, logged) * turned / 2, np.maximum(lagged(visible, logged), 0)
    usable = (overlap >= _LEAST_OVERLAP * overlap.max()) & (
        energy > 1e-9 * energy.max(axis=-1, keepdims=True)
    )
    matches = products / np.sqrt(np.where(usable, energy, np.inf))
    return matches / np.maximum(np.abs(matches).max(axis=-1, keepdims=True), 1), overlap
