"""What a comparison with the logs says of a user's volume, in words."""

from collections.abc import Iterator

import numpy as np

from lithoscope.data.cautions import Caution, Gravity
from lithoscope.errors import InputError
from lithoscope.inversion.comparison import Comparison
from lithoscope.study.steps.volumes.reading import Reading

WORDS = {"ai": "AI", "vpvs": "Vp/Vs", "si": "shear impedance", "density": "density"}

_BIASED, _OTHER_UNIT = 0.03, 0.45
_POOR, _GOOD, _TOO_GOOD = 0.3, 0.9, 0.98
_BEYOND_SEISMIC = 115.0
_FLAT, _WILD = 0.25, 1.6
_WORTH_SHIFTING = 0.08
_RECALIBRATE = "as_given = false in [volumes]"


def faults(
    kind: str, reading: Reading, found: Comparison, kriged: float | None, interval: float
) -> Iterator[str]:
    """``kriged`` is the error of the low frequencies that the other wells would give each well."""
    yours, scale = f"Your {WORDS[kind]}", reading.cleaner.scale
    if not reading.relative:
        yield from _of_its_level(kind, reading, found, kriged)
    if found.correlation < -_POOR:
        fix = (
            f"Set its scale = {-scale:g}"
            if reading.relative
            else "Its inversion may have had the wrong polarity"
        )
        yield f"{yours} falls where the logs rise: they correlate {found.correlation:.2f}. {fix}."
    elif found.shifted_correlation < _POOR:
        yield f"{yours} hardly follows the beds in the logs: they correlate {found.correlation:.2f}."
    elif (
        abs(found.lag) >= 0.75 * interval and found.shifted_correlation > found.correlation + _WORTH_SHIFTING
    ):
        yield (
            f"{yours} lies {1e3 * abs(found.lag):.0f} ms {'later' if found.lag > 0 else 'earlier'} than the tied "
            f"logs. Without that it would correlate {found.shifted_correlation:.2f} with them, and not "
            f"{found.correlation:.2f}. Check the time of its first sample, or set start_ms."
        )


def _of_its_level(kind: str, reading: Reading, found: Comparison, kriged: float | None) -> Iterator[str]:
    yours, bias, wells = f"Your {WORDS[kind]}", float(found.bias.mean()), len(found.bias)
    scale = reading.cleaner.scale * np.exp(-bias)
    if abs(bias) > _OTHER_UNIT:
        raise InputError(
            f"{reading.volume.name} is {np.exp(bias):.2f} times the {WORDS[kind]} of the logs. Is it another "
            f"property, or in another unit? If it is in feet, its scale in [volumes] must include 0.3048."
        )
    doubt = found.bias.std(ddof=1) / np.sqrt(wells) if wells > 1 else 0.0
    if abs(bias) > max(_BIASED, 2 * doubt):
        yield (
            f"{yours} is {abs(np.expm1(bias)):.1%} {'higher' if bias > 0 else 'lower'} than the logs, so what is read "
            f"off a template or a rock model is biased. Set its scale = {scale:.4g}, or {_RECALIBRATE}."
        )
    elif kriged and found.slow_error > max(_BIASED, 1.5 * kriged):
        yield (
            f"The low frequencies of your {WORDS[kind]} miss the logs by {found.slow_error:.1%}, where the other wells "
            f"alone would miss by {kriged:.1%}. Consider {_RECALIBRATE}."
        )
    if kind != "density" and not _FLAT < found.contrast < _WILD:
        yield (
            f"{yours} has {found.contrast:.0%} of the contrast between beds that the logs have. Was its wavelet "
            f"scaled wrongly, or is it a low-frequency model or a logarithm? Consider {_RECALIBRATE}."
        )


def leak(found: Comparison, kriged: float | None, cutoff: float, *, relative: bool) -> str:
    """Whether the wells were in the inversion that made an AI, as far as that can be told."""
    highest = found.band[1] if found.band else 0.0
    if found.correlation > _TOO_GOOD or (found.correlation > _GOOD and highest > _BEYOND_SEISMIC):
        return Caution(
            f"Your AI repeats the logs at the wells, with a correlation of {found.correlation:.2f} and up to "
            f"{highest:.0f} Hz, which seismic seldom can. No well is blind to such an inversion, so every score in "
            "this report is optimistic, and probabilities are overconfident. Use an inversion "
            "not conditioned to the logs.",
            Gravity.SERIOUS,
        )
    if not relative and kriged and found.slow_error < 0.6 * kriged:
        return (
            f"The wells are probably not blind to your inversion: below {cutoff:g} Hz its AI is within "
            f"{found.slow_error:.1%} of their logs, where the other wells predict each within {kriged:.1%}. Expect "
            "larger errors between the wells than at them."
        )
    return (
        "The wells may not be blind to your inversion, whose wavelet or low frequencies may have come from them. "
        "Scores at wells left out may then be optimistic."
    )
