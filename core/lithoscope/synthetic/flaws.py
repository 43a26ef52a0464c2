"""What is wrong with an ordinary survey, and how much."""

from dataclasses import dataclass, fields

from lithoscope.errors import InputError


@dataclass(frozen=True)
class Flaws:
    """The flaws of a synthetic field. By default it has none, and ``Flaws.ordinary()`` has them all.

    Attributes
    ----------
    washouts, cycle_skips : int
        How many each well has. A washout shows on the caliper, and lowers density and Vp.
    log_noise : float
        Further noise on the elastic logs, as a fraction.
    sonic_drift : float
        Standard deviation of a slow error in each sonic log, as a fraction.
    missing_shear : float
        The share of the wells that have no shear log. The others lack it near their top.
    checkshot_shift : float
        Standard deviation of each well's bulk error, in s. Its checkshots are then sparse and noisy too.
    moveout : float
        RMS residual moveout at 35°, in s. It varies with time and place.
    shadows : float
        Standard deviation of a slow lateral gain, as a fraction. Half of its variance differs by angle.
    footprint : float
        Amplitude of stripes of gain along the lines, as a fraction.
    multiples : float
        RMS of multiples that cross the layers, over that of the primaries at zero offset.
    absorption : float
        1/Q.
    layering : float
        Standard deviation of velocity between shale beds that span the field, as a fraction.
    velocity_trend : float
        The change in velocity from one side of the field to the other, as a fraction.
    fault_throw : float
        Two-way throw of a fault that parts the field, in s. No well is drilled beyond it.
    charged_block : bool
        Whether the block beyond the fault holds oil, down to a contact of its own.
    best_spots : bool
        Whether the wells stand on the thickest pay.
    """

    washouts: int = 0
    cycle_skips: int = 0
    log_noise: float = 0.0
    sonic_drift: float = 0.0
    missing_shear: float = 0.0
    checkshot_shift: float = 0.0
    moveout: float = 0.0
    shadows: float = 0.0
    footprint: float = 0.0
    multiples: float = 0.0
    absorption: float = 0.0
    layering: float = 0.0
    velocity_trend: float = 0.0
    fault_throw: float = 0.0
    charged_block: bool = False
    best_spots: bool = False

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            most: float = {"washouts": 50, "cycle_skips": 50}.get(name, 1)
            most = 0.05 if name in ("checkshot_shift", "moveout", "fault_throw") else most
            if not 0 <= getattr(self, name) <= most:
                raise InputError(
                    f"{name} must be from 0 to {most}. Times are in seconds, and shares are fractions."
                )

    @classmethod
    def ordinary(cls) -> "Flaws":
        """Every flaw, at a size that a real survey often has.

        Returns
        -------
        Flaws
            Change any of it with ``dataclasses.replace``.
        """
        return cls(6, 6, 0.01, 0.02, 0.4, 0.004, 0.004, 0.2, 0.06, 0.35, 0.01, 0.025, 0.08, 0.02, False, True)
