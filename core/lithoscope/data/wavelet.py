"""A sampled wavelet that knows where its time zero is."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import INTERVAL
from lithoscope.errors import InputError
from lithoscope.records import Plottable, record


@record
class Wavelet(Plottable):
    """Amplitudes every ``interval`` seconds, the first at ``start``, which is negative as a rule.

    Any length and any centre will do: ``spectrum`` refers the phase to time zero.

    Attributes
    ----------
    amplitudes : ndarray
        ``[sample]``.
    interval : float
        Sample interval, in s.
    start : float
        In s.
    """

    amplitudes: Array
    interval: float
    start: float

    def __post_init__(self) -> None:
        defined = (
            np.isfinite(self.amplitudes).all() and np.isfinite(self.start) and 0 < self.interval < np.inf
        )
        if self.amplitudes.ndim != 1 or not len(self.amplitudes) or not defined:
            raise InputError("A wavelet needs one row of defined amplitudes, and a positive sample interval.")
        INTERVAL.check("The sample interval of a wavelet", self.interval)

    @property
    def times(self) -> Array:
        return self.start + self.interval * np.arange(len(self.amplitudes))

    def spectrum(self, frequencies: ArrayLike) -> Array:
        """The complex response at frequencies in Hz, zero past the wavelet's own Nyquist frequency.

        Parameters
        ----------
        frequencies : array_like
            In Hz, ``[frequency]``.

        Returns
        -------
        ndarray
            Complex, ``[frequency]``.
        """
        hertz = np.asarray(frequencies, dtype=float)
        response = np.exp(-2j * np.pi * hertz[..., None] * self.times) @ self.amplitudes
        return np.where(np.abs(hertz) <= 0.5001 / self.interval, response, 0)

    def _band(self) -> tuple[Array, Array]:
        frequencies = np.linspace(0, 0.5 / self.interval, 257)
        return frequencies, self.spectrum(frequencies)

    @property
    def gain(self) -> float:
        """The peak of the envelope: the amplitude of a reflection coefficient of 1, whatever the phase."""
        frequencies, response = self._band()
        times = np.linspace(self.times[0], self.times[-1], 4 * len(self.amplitudes) - 3)
        analytic = np.trapezoid(np.exp(2j * np.pi * times[:, None] * frequencies) * response, frequencies)
        return float(2 * self.interval * np.abs(analytic).max())

    @property
    def phase(self) -> float:
        """The mean phase at time zero, in degrees within ±180, weighted by power."""
        response = self._band()[1]
        return float(np.degrees(np.angle(np.sum(response * np.abs(response)))))

    @property
    def polarity(self) -> str:
        """``normal`` if an impedance increase is nearer a peak than a trough, else ``reversed``."""
        return "normal" if abs(self.phase) <= 90 else "reversed"

    @property
    def frequency(self) -> float:
        """The mean frequency in Hz, weighted by power."""
        frequencies, response = self._band()
        return float(np.average(frequencies, weights=np.abs(response) ** 2 + 1e-300))
