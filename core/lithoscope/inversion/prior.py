"""How the logs depart from the low-frequency model: what the seismic is asked to find."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.spectra import FREQUENCIES, band_mean, cross_spectra
from lithoscope.data.traces import low_pass
from lithoscope.inversion.low_frequency import LowFrequencyModel
from lithoscope.records import record
from lithoscope.ties.well_traces import WellTraces, log_properties

_LAGS = 0.08
_CORNER = 4.0
"""Hz. Above this, the spectrum of a log falls about as the square of frequency."""

_TRUSTED = 0.06
"""Seconds of log in a zone at which its own statistics count as much as those of all zones."""

_UNLOGGED_SHEAR = 0.06
"""The spread of ln Vp/Vs about a prediction from Vp, where no log tells it."""


@record
class Prior:
    """Spectra ``[zone, frequency, 3, 3]`` of the departures in ln AI, ln Vp/Vs and ln ρ.

    Zones lie between the horizons, and ``target`` weighs them. ``unresolved`` is the variance ``[zone, 3]``
    of beds too thin for the sample interval.
    """

    spectra: Array
    target: Array
    unresolved: Array
    vp_vs: float

    def __post_init__(self) -> None:
        zones = len(self.target)
        if self.spectra.shape != (zones, FREQUENCIES, 3, 3) or self.unresolved.shape != (zones, 3):
            raise ValueError("the prior needs spectra for each zone")
        if not (
            np.isfinite(self.spectra.sum() + self.unresolved.sum() + self.target.sum()) and self.vp_vs > 1
        ):
            raise ValueError("the prior is undefined")

    @classmethod
    def fit(cls, wells: Sequence[WellTraces], background: LowFrequencyModel) -> "Prior":
        """Learn from how each well departs from the model that the other wells make."""
        structure, interval = background.structure, wells[0].axis.interval
        departures = [_departure(well, background) for well in wells]
        thin = [
            well.logs.at(log_properties(well.logs.rock), well.axis.times) - well.properties for well in wells
        ]
        zones = [structure.zone(structure.flatten(w.inline, w.crossline, w.axis.times)) for w in wells]

        def statistics(masks: Sequence[Array]) -> tuple[Array, Array, float]:
            series = [np.where(mask, each, np.nan) for each, mask in zip(departures, masks, strict=True)]
            beds = np.hstack([each[:, mask] for each, mask in zip(thin, masks, strict=True)])
            count = np.isfinite(beds[0]).sum()
            spectra = _spectra(series, interval)
            return spectra, np.nansum(beds**2, axis=1) / max(count, 1), count * interval

        spectra, unresolved, _ = statistics([well.window for well in wells])
        by_zone = [statistics([zone == k for zone in zones]) for k in range(len(structure.horizons) + 1)]
        own_spectra, own_unresolved, logged = (np.array(each) for each in zip(*by_zone, strict=True))
        trust = logged / (logged + _TRUSTED)
        spectra = spectra + trust[:, None, None, None] * (own_spectra - spectra)
        unresolved = unresolved + trust[:, None] * (own_unresolved - unresolved)

        # Shear predicted from Vp follows AI too closely. Give it the scatter that it lacks.
        predicted = 1 - sum(w.has_shear.sum() for w in wells) / sum(
            np.isfinite(w.properties[0]).sum() for w in wells
        )
        colour = spectra[..., 0, 0] / (band_mean(spectra[..., 0, 0].T)[:, None] + 1e-12)
        spectra[..., 1, 1] += max(predicted, 0) * _UNLOGGED_SHEAR**2 * colour

        target = logged.copy()
        if logged[1:-1].sum() > _TRUSTED:
            # Chalk or salt beyond the horizons varies so much that even a small weight would set the tuning.
            variance = band_mean(spectra[..., 0, 0].T) + 1e-12
            inner = np.average(variance[1:-1], weights=logged[1:-1])
            target[[0, -1]] *= 0.1 * np.minimum(inner / variance[[0, -1]], 1) ** 2
        vp_vs = float(np.exp(np.nanmean(np.hstack([well.properties[1] for well in wells]))))
        return cls(spectra + 1e-8 * np.eye(3), target / target.sum(), unresolved, vp_vs)

    @property
    def spectrum(self) -> Array:
        """The spectra ``[frequency, 3, 3]`` that the inversion is tuned to: mostly those between the horizons."""
        return np.tensordot(self.target, self.spectra, 1)


def _spectra(series: Sequence[Array], interval: float) -> Array:
    """Spectra of series ``[3, sample]`` that are whitened first, and coloured again after (Blackman and Tukey, 1958).

    A well's slow misfit to the model would otherwise leak into the seismic's band, and amplify its noise.
    """
    memory = np.exp(-2 * np.pi * _CORNER * interval)
    whitened = [each[:, 1:] - memory * each[:, :-1] for each in series]
    colour = np.abs(1 - memory * np.exp(-1j * np.linspace(0, np.pi, FREQUENCIES))) ** -2
    spectra = cross_spectra(whitened, round(_LAGS / interval)).real * colour[:, None, None]
    # That leaves the power near 0 Hz unknown. It is what the series' own variance has to spare.
    power, slow = np.einsum("fpp->fp", spectra), (colour / colour[0])[:, None]
    values = np.hstack(series)
    variance = np.nansum(values**2, axis=1) / np.maximum(np.isfinite(values).sum(axis=1), 1)
    excess = (band_mean(power) - variance) / (band_mean(power * slow**2) + 1e-30)
    scale = np.sqrt(1 - np.minimum(excess, 0.95) * slow**2)
    return spectra * scale[:, :, None] * scale[:, None, :]


def _departure(well: WellTraces, background: LowFrequencyModel) -> Array:
    if background.names == (well.name,):
        # With no other well to differ from, the layers a little thicker than the model's stand in.
        return well.properties - low_pass(well.properties, well.axis.interval, background.cutoff / 3)
    return well.properties - background.without(well.name).along(well)
