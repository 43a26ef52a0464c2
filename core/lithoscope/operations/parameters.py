"""The typed parameters of an operation. Values are in the field units that they name."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from lithoscope.errors import InputError, suggestion


@dataclass(frozen=True)
class Number:
    """A parameter that is a real number.

    Attributes
    ----------
    name : str
        As the command line and the forms show it.
    help : str
        One sentence for the command line, the forms and the reference.
    default : float
        Its value if none is given.
    minimum, maximum : float
        Its limits.
    unit : str
        The field unit.
    """

    name: str
    help: str
    default: float
    minimum: float = -math.inf
    maximum: float = math.inf
    unit: str = ""

    def check(self, value: Any) -> float:
        """The value, if it is a number within the limits.

        Parameters
        ----------
        value : object
            As the user gave it.

        Returns
        -------
        float
            In the field unit.
        """
        try:
            number = float(value)
        except (TypeError, ValueError):
            raise InputError(f"{self.name} must be a number, not {value!r}.") from None
        if not (self.minimum <= number <= self.maximum and math.isfinite(number)):
            limits = f"{self.minimum:g} to {self.maximum:g} {self.unit}".strip()
            raise InputError(f"{self.name} must lie from {limits}, not at {number:g}.")
        return number


@dataclass(frozen=True)
class Integer(Number):
    """A parameter that is a whole number.

    Attributes
    ----------
    name : str
        As the command line and the forms show it.
    help : str
        One sentence for the command line, the forms and the reference.
    default : float
        Its value if none is given.
    minimum, maximum : float
        Its limits.
    unit : str
        The field unit.
    """

    def check(self, value: Any) -> int:
        """The value, if it is a whole number within the limits.

        Parameters
        ----------
        value : object
            As the user gave it.

        Returns
        -------
        int
            That number.
        """
        number = super().check(value)
        if not number.is_integer():
            raise InputError(f"{self.name} must be a whole number, not {number:g}.")
        return int(number)


@dataclass(frozen=True)
class Flag:
    """A parameter that is on or off.

    Attributes
    ----------
    name : str
        As the command line and the forms show it.
    help : str
        One sentence for the command line, the forms and the reference.
    default : bool
        Its value if none is given.
    """

    name: str
    help: str
    default: bool = False

    def check(self, value: Any) -> bool:
        """The value, if it is true or false.

        Parameters
        ----------
        value : object
            As the user gave it.

        Returns
        -------
        bool
            That truth.
        """
        if value not in (True, False):
            raise InputError(f"{self.name} must be true or false, not {value!r}.")
        return bool(value)


@dataclass(frozen=True)
class Choice:
    """One of ``options``, of which the first is the default.

    Attributes
    ----------
    name : str
        As the command line and the forms show it.
    help : str
        One sentence for the command line, the forms and the reference.
    options : tuple[str, ...]
        The words allowed.
    """

    name: str
    help: str
    options: tuple[str, ...]

    @property
    def default(self) -> str:
        return self.options[0]

    def check(self, value: Any) -> str:
        """The value, if it is one of the options.

        Parameters
        ----------
        value : object
            As the user gave it.

        Returns
        -------
        str
            That word.
        """
        if value not in self.options:
            raise InputError(f"{self.name} cannot be {value!r}. {suggestion(str(value), self.options)}")
        return str(value)


@dataclass(frozen=True)
class ModelFile:
    """A saved model, or the model itself. ``kind`` gives its class, and is called only when one is loaded.

    Attributes
    ----------
    name : str
        As the command line and the forms show it.
    help : str
        One sentence for the command line, the forms and the reference.
    kind : callable
        Gives the class.
    required : bool
        Whether it must be given.
    """

    name: str
    help: str
    kind: Callable[[], type]
    required: bool = True
    default = None

    def check(self, value: Any) -> Any:
        """The model, read from its file if need be.

        Parameters
        ----------
        value : object
            As the user gave it.

        Returns
        -------
        object
            An instance of its class.
        """
        if value is None:
            if self.required:
                raise InputError(f"{self.name} is needed: {self.help}")
            return None
        if isinstance(value, str | Path):
            from lithoscope.formats.models import read_model

            return read_model(value, self.kind())
        if not isinstance(value, self.kind()):
            raise InputError(f"{self.name} must be a {self.kind().__name__} or the path of one.")
        return value


Parameter: TypeAlias = Number | Flag | Choice | ModelFile
