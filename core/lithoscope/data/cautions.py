"""Warnings that know how much they matter, and what to do about them."""

from enum import IntEnum
from typing import Self


class Gravity(IntEnum):
    """``CRITICAL`` voids a result, ``SERIOUS`` may change a decision, and ``MINOR`` is an assumption to confirm."""

    MINOR = 1
    MODERATE = 2
    SERIOUS = 3
    CRITICAL = 4


class Caution(str):
    """The text of a warning. ``advice`` says what to do, if the text does not."""

    gravity: Gravity
    advice: str

    def __new__(cls, text: str, gravity: Gravity = Gravity.MODERATE, advice: str = "") -> Self:
        caution = super().__new__(cls, text)
        caution.gravity, caution.advice = gravity, advice
        return caution
