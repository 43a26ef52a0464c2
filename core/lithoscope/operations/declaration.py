"""What an operation declares. Its command, study step, host attribute, form and reference follow from that.

A module that declares one is imported to print help and to fill the host's forms, so at its top it imports
only NumPy and Lithoscope's lazy subpackages.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.plausibility import FIELD_IMPEDANCE, RATIO
from lithoscope.data.traces import without_mutes
from lithoscope.errors import InputError, suggestion
from lithoscope.operations.parameters import Parameter
from lithoscope.records import record

IMPEDANCE_UNIT = "(m/s)·(g/cm³)"
IMPEDANCE_TO_SI = 1e3

Colours = Literal["amplitude", "property", "probability", "facies", "fluid_factor", "template"]


@dataclass(frozen=True)
class Input:
    """One input volume. Files and hosts hold zero for undefined, and ``zero`` says when to read it so.

    ``undefined``: always, as for an impedance. ``mute``: in a run, as for amplitudes. ``value``: never.

    Attributes
    ----------
    name : str
        As the command line and the forms show it.
    help : str
        One sentence for the command line, the forms and the reference.
    unit : str
        The field unit.
    zero : str
        When a zero is undefined.
    """

    name: str
    help: str
    unit: str = ""
    zero: Literal["undefined", "mute", "value"] = "mute"

    def cleaned(self, traces: Array) -> Array:
        """Traces as a file or host gave them, with NaN for undefined.

        Parameters
        ----------
        traces : ndarray
            ``[..., sample]``.

        Returns
        -------
        ndarray
            In the same shape.
        """
        if self.unit == IMPEDANCE_UNIT:
            FIELD_IMPEDANCE.check(f"The volume '{self.name}'", traces)
        elif self.name == "vpvs":
            RATIO.check("The volume 'vpvs'", traces)
        if self.zero == "undefined":
            return np.where(traces > 0, traces, np.nan)
        return without_mutes(traces) if self.zero == "mute" else traces


@dataclass(frozen=True)
class Stacks:
    """Any number of angle stacks from ``minimum`` up, each with its angle.

    Attributes
    ----------
    minimum : int
        The fewest.
    """

    minimum: int = 2


@dataclass(frozen=True)
class Output:
    """One output volume, or a family of them where the name holds ``{}``. An ``extra`` one must be asked for.

    Attributes
    ----------
    name : str
        As the command line and the forms show it.
    help : str
        One sentence for the command line, the forms and the reference.
    unit : str
        The field unit.
    colours : Colours
        The kind of colour table.
    extra : bool
        Whether it is left out unless asked for.
    """

    name: str
    help: str
    unit: str = ""
    colours: Colours = "amplitude"
    extra: bool = False

    @property
    def is_family(self) -> bool:
        return "{}" in self.name

    @property
    def key(self) -> str:
        """The name by which it is asked for: ``probability`` for ``probability_{}``."""
        return self.name.replace("{}", "").strip("_")


def is_probability(output: Output) -> bool:
    """Whether it may be stored in percent. Saturations and shares have the same colours, and stay as they are."""
    return output.colours == "probability" and "probability" in output.name.split("_")


@dataclass(frozen=True)
class Reach:
    """The most samples above and below, and traces to each side, that a result depends on.

    ``samples=None`` is the whole trace.

    Attributes
    ----------
    samples : int, optional
        The margin above and below.
    traces : int
        The stepout.
    """

    samples: int | None = 0
    traces: int = 0


@dataclass(frozen=True)
class Setup:
    """What is known before the first trace. ``wanted`` holds the keys of the outputs to compute.

    Attributes
    ----------
    interval : float
        Sample interval, in s.
    angles : tuple[float, ...]
        Angles of incidence in degrees, ``[angle]``.
    wanted : frozenset[str]
        Keys of outputs.
    """

    interval: float
    angles: tuple[float, ...] = ()
    wanted: frozenset[str] = frozenset()


@record
class Block:
    """Traces to work on: float32 ``[trace, sample]`` for each input, which a kernel must not change.

    A kernel without lateral reach answers for every trace. One with a reach of r gets ``neighbours``, the trace
    numbers ``[position, 2r + 1, 2r + 1]`` around each position to answer for, with -1 where missing.

    Attributes
    ----------
    traces : tuple[ndarray, ...]
        ``[trace, sample]`` for each input.
    axis : TimeAxis
        The two-way times of the samples.
    inline, crossline : ndarray
        Line numbers, ``[trace]``.
    neighbours : ndarray, optional
        Trace numbers ``[position, 2r + 1, 2r + 1]`` around each position, with -1 for none.
    """

    traces: tuple[Array, ...]
    axis: TimeAxis
    inline: Array
    crossline: Array
    neighbours: Array | None = None

    @property
    def centres(self) -> Array:
        """The trace number of each position to answer for."""
        if self.neighbours is None:
            return np.arange(len(self.inline))
        reach = self.neighbours.shape[1] // 2
        return self.neighbours[:, reach, reach]


@dataclass(frozen=True)
class Kernel:
    """A prepared operation. Any thread may call ``compute``, which gives ``[position, sample]`` by name.

    ``members`` fill the ``{}`` of families of outputs. ``reach`` may be less than the declared one. ``notes``
    are warnings for the user.

    Attributes
    ----------
    compute : callable
        From a block to its results.
    members : tuple[str, ...]
        Names.
    reach : Reach, optional
        How far a result depends on its neighbours.
    notes : tuple[str, ...]
        Sentences.
    """

    compute: Callable[[Block], Mapping[str, Array]]
    members: tuple[str, ...] = ()
    reach: Reach | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Bound:
    """An operation ready to run: its kernel, its actual reach, and its wanted outputs with families filled."""

    compute: Callable[[Block], Mapping[str, Array]]
    reach: Reach
    outputs: tuple[Output, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Operation:
    """One thing that a user can run on volumes. ``operation`` declares one.

    Attributes
    ----------
    name : str
        As the command line and the forms show it.
    title : str
        A few words for menus.
    help : str
        One sentence for the command line, the forms and the reference.
    inputs : Stacks or tuple[Input, ...]
        The volumes that it reads.
    parameters : tuple[Parameter, ...]
        Its settings.
    outputs : tuple[Output, ...]
        The volumes that it can make.
    reach : Reach
        How far a result depends on its neighbours.
    prepare : callable
        From a ``Setup`` and the parameters to a ``Kernel``.
    """

    name: str
    title: str
    help: str
    inputs: Stacks | tuple[Input, ...]
    parameters: tuple[Parameter, ...]
    outputs: tuple[Output, ...]
    reach: Reach
    prepare: Callable[..., Kernel]

    def inputs_for(self, count: int) -> tuple[Input, ...]:
        """The declaration of each of ``count`` inputs.

        Parameters
        ----------
        count : int
            The number of volumes given.

        Returns
        -------
        tuple[Input, ...]
            One for each.
        """
        if isinstance(self.inputs, Stacks):
            if count < self.inputs.minimum:
                raise InputError(f"{self.name} needs at least {self.inputs.minimum} stacks, but got {count}.")
            return tuple(Input(f"stack_{number}", "An angle stack.") for number in range(1, count + 1))
        if count != len(self.inputs):
            raise InputError(
                f"{self.name} needs {', '.join(i.name for i in self.inputs)}, but got {count} inputs."
            )
        return self.inputs

    def bind(
        self,
        interval: float,
        parameters: Mapping[str, Any],
        *,
        angles: Sequence[float] = (),
        outputs: Sequence[str] | None = None,
    ) -> Bound:
        """Check the parameters and prepare the kernel. Without ``outputs``, all but the extras are wanted.

        Parameters
        ----------
        interval : float
            Sample interval, in s.
        parameters : Mapping[str, object]
            Values by name, in field units.
        angles : Sequence[float]
            Angles of incidence in degrees, ``[angle]``.
        outputs : Sequence[str], optional
            Keys of the outputs wanted.

        Returns
        -------
        Bound
            The kernel, its reach and its outputs.
        """
        declared = {parameter.name: parameter for parameter in self.parameters}
        by_key = {output.key: output for output in self.outputs}
        for name in parameters.keys() - declared.keys():
            raise InputError(f"{self.name} has no parameter '{name}'. {suggestion(name, declared)}")
        for key in set(outputs or ()) - by_key.keys():
            raise InputError(f"{self.name} has no output '{key}'. {suggestion(key, by_key)}")
        if not all(0 <= angle < 90 for angle in angles):
            raise InputError("The angle of a stack must be from 0 to below 90 degrees.")
        wanted = [o for o in self.outputs if (o.key in outputs if outputs else not o.extra)]
        values = {name: kind.check(parameters.get(name, kind.default)) for name, kind in declared.items()}
        setup = Setup(interval, tuple(map(float, angles)), frozenset(output.key for output in wanted))
        kernel = self.prepare(setup, **values)
        filled = tuple(
            replace(output, name=output.name.replace("{}", member))
            for output in wanted
            for member in (kernel.members if output.is_family else ("",))
        )
        return Bound(kernel.compute, kernel.reach or self.reach, filled, kernel.notes)


def operation(
    title: str,
    *,
    inputs: Stacks | Sequence[Input],
    outputs: Sequence[Output],
    parameters: Sequence[Parameter] = (),
    reach: Reach = Reach(),
    name: str | None = None,
) -> Callable[[Callable[..., Kernel]], Operation]:
    """Declare a function from a ``Setup`` and the parameters to a ``Kernel``. Its docstring is the help.

    Parameters
    ----------
    title : str
        A few words for menus.
    inputs : Stacks or Sequence[Input]
        The volumes that it reads.
    outputs : Sequence[Output]
        The volumes that it can make.
    parameters : Sequence[Parameter]
        Its settings.
    reach : Reach
        How far a result depends on its neighbours.
    name : str, optional
        As the command line and the forms show it.

    Returns
    -------
    callable
        A decorator.
    """

    def declare(prepare: Callable[..., Kernel]) -> Operation:
        return Operation(
            name or prepare.__name__.replace("_", "-"),
            title,
            inspect.getdoc(prepare) or title,
            inputs if isinstance(inputs, Stacks) else tuple(inputs),
            tuple(parameters),
            tuple(outputs),
            reach,
            prepare,
        )

    return declare
