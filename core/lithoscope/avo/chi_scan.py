"""The angle at which extended elastic impedance best follows a log."""

from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.avo.impedance import Reference, extended_impedance
from lithoscope.data.logs import Logs
from lithoscope.data.plausibility import IMPEDANCE, units
from lithoscope.data.traces import smooth
from lithoscope.errors import InputError
from lithoscope.records import record

_FEWEST_SAMPLES = 20


@record
class ChiScan:
    """The correlation of a target log with ln EEI at each of ``angles``, in degrees.

    At the best, ``chi``, the target is about ``offset + slope · ln(EEI / AI0)``.

    Attributes
    ----------
    target : str
        The name of the log.
    reference : Reference
        The rock and the k that normalise the impedance.
    angles : ndarray
        χ in degrees, ``[angle]``.
    correlations : ndarray
        At each.
    offset, slope : float
        In the unit of the log.
    """

    KIND: ClassVar[str] = "chi_scan"
    VERSION: ClassVar[int] = 1

    target: str
    reference: Reference
    angles: Array
    correlations: Array
    offset: float
    slope: float

    def __post_init__(self) -> None:
        if self.angles.ndim != 1 or self.angles.shape != self.correlations.shape or not self.angles.size:
            raise InputError("A scan needs one correlation for each of its angles.")
        finite = np.isfinite(self.correlations + self.offset + self.slope).all()
        if not (finite and (np.abs(self.angles) <= 90).all()):
            raise InputError("A scan needs finite numbers, and angles from -90 to 90 degrees.")

    @property
    def chi(self) -> float:
        return float(self.angles[np.abs(self.correlations).argmax()])

    @property
    def correlation(self) -> float:
        return float(self.correlations[np.abs(self.correlations).argmax()])

    @units(eei=IMPEDANCE)
    def estimate(self, eei: ArrayLike) -> Array:
        """The target that the line gives for EEI at ``chi``, in kg/(m²·s). It is not held within bounds.

        Parameters
        ----------
        eei : array_like
            In kg/(m²·s).

        Returns
        -------
        ndarray
            In the unit of the log.
        """
        return self.offset + self.slope * np.log(
            np.asarray(eei) / (self.reference.vp * self.reference.density)
        )


def scan_chi(
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    target: ArrayLike,
    *,
    name: str = "target",
    reference: Reference | None = None,
) -> ChiScan:
    """Correlate a log with EEI at every degree of χ (Whitcombe et al., 2002), where all four logs are live.

    Parameters
    ----------
    vp, vs, density : array_like
        P and S velocity in m/s, and density in kg/m³.
    target : array_like
        The log to follow, ``[sample]``, in any unit.
    name : str
        The name that reports and messages use.
    reference : Reference, optional
        The rock and the k that normalise the impedance.

    Returns
    -------
    ChiScan
        The correlations, and the line at the best angle.

    References
    ----------
    Whitcombe et al. (2002).
    """
    logs = np.array([vp, vs, density, target], dtype=float).reshape(4, -1)
    logs = logs[:, np.isfinite(logs).all(axis=0)]
    if logs.shape[1] < _FEWEST_SAMPLES or not np.ptp(logs[3]):
        raise InputError(
            f"A scan needs {_FEWEST_SAMPLES} samples with Vp, Vs, density and a {name} that varies. "
            "Widen the interval, or choose another log."
        )
    reference = reference or Reference.of(*logs[:3])
    ends = extended_impedance(logs[0], logs[1], logs[2], [0, 90], reference)
    table = np.vstack([np.log(ends / (reference.vp * reference.density)).T, logs[3]])
    table = table[:, np.isfinite(table).all(axis=0)]
    covariance, angles = np.cov(table), np.arange(-90.0, 91.0)
    directions = np.array([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
    variance = np.maximum((directions * (covariance[:2, :2] @ directions)).sum(axis=0), 1e-20)
    shared = covariance[2, :2] @ directions
    correlations = shared / np.sqrt(variance * covariance[2, 2])
    best = np.abs(correlations).argmax()
    slope, means = shared[best] / variance[best], table.mean(axis=1)
    offset = means[2] - slope * means[:2] @ directions[:, best]
    return ChiScan(name, reference, angles, correlations, float(offset), float(slope))


def averaged_logs(logs: Logs, target: str, length: float) -> Array:
    """Vp, Vs, density and a target log, averaged over ``length`` m where all four are logged, as seismic does."""
    table = np.array([logs[name] for name in ("vp", "vs", "density", target)])
    half = round(length / 2 / np.median(np.diff(logs.depth)))
    return smooth(np.where(np.isfinite(table).all(axis=0), table, np.nan), np.ones(2 * half + 1))
