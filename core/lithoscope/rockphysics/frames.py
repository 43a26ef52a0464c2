"""One shape for every dry-frame model, so that any can drive a template, a fit, a trend or an inversion."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import FRACTION, PRESSURE, units
from lithoscope.errors import InputError, suggestion
from lithoscope.rockphysics import cement, granular, inclusions
from lithoscope.rockphysics.cement import Scheme
from lithoscope.rockphysics.elastic import Moduli
from lithoscope.rockphysics.minerals import MINERALS, Mineral


@dataclass(frozen=True)
class FrameModel:
    """``function`` takes the mineral's K and G and the porosity, and then ``arguments`` by name.

    ``fitted`` are the parameters that a calibration frees: those that logs can tell apart.
    """

    title: str
    function: Callable[..., Moduli]
    arguments: tuple[str, ...]
    fitted: tuple[str, ...]

    @property
    def parameters(self) -> tuple[str, ...]:
        """The numbers of a ``Frame`` that this model uses."""
        return tuple(name for name in self.arguments if name in FRAME_RANGES)


FRAME_RANGES: Mapping[str, tuple[float, float]] = MappingProxyType(
    {
        "critical_porosity": (0.2, 0.85),
        "coordination": (1.0, 25.0),
        "friction": (0.0, 1.0),
        "cement": (0.0, 0.15),
        "cemented_share": (0.0, 1.0),
        "aspect_ratio": (0.01, 1.0),
        "clay_aspect_ratio": (0.01, 1.0),
    }
)

_PACK = ("critical_porosity", "coordination", "friction")
_GLUE = ("cement_mineral", "scheme")

FRAMES: Mapping[str, FrameModel] = MappingProxyType(
    {
        "soft_sand": FrameModel("Friable sand", granular.soft_sand, (*_PACK, "pressure"), _PACK[1:]),
        "stiff_sand": FrameModel("Stiff sand", granular.stiff_sand, (*_PACK, "pressure"), _PACK[1:]),
        "hertz_mindlin": FrameModel(
            "Compacting pack", granular.compacting_pack, (*_PACK[1:], "pressure"), _PACK[1:]
        ),
        "contact_cement": FrameModel("Contact cement", cement.contact_cement, (*_PACK, *_GLUE), _PACK[1:]),
        "constant_cement": FrameModel(
            "Constant cement", cement.constant_cement, (*_PACK, *_GLUE, "cement"), ("cement", "friction")
        ),
        "increasing_cement": FrameModel(
            "Increasing cement", cement.increasing_cement, (*_PACK, *_GLUE, "cement"), ("cement", "friction")
        ),
        "patchy_cement": FrameModel(
            "Patchy cement",
            cement.patchy_cement,
            (*_PACK, *_GLUE, "pressure", "cement", "cemented_share", "connected"),
            ("cemented_share", "friction"),
        ),
        "critical_porosity": FrameModel(
            "Critical porosity", granular.critical_porosity_frame, _PACK[:1], _PACK[:1]
        ),
        "kuster_toksoz": FrameModel(
            "Kuster-Toksöz", inclusions.kuster_toksoz, ("aspect_ratio",), ("aspect_ratio",)
        ),
        "self_consistent": FrameModel(
            "Self-consistent", inclusions.self_consistent, ("aspect_ratio",), ("aspect_ratio",)
        ),
        "differential_medium": FrameModel(
            "Differential medium", inclusions.differential_medium, ("aspect_ratio",), ("aspect_ratio",)
        ),
        "xu_white": FrameModel(
            "Xu-White", inclusions.xu_white, ("clay", "aspect_ratio", "clay_aspect_ratio"), ("aspect_ratio",)
        ),
    }
)


@dataclass(frozen=True)
class Frame:
    """A model of ``FRAMES`` with its parameters. It ignores those that it has no use for.

    ``cement`` is a fraction of the bulk volume: by default 0.02, or 0.1 within the patches of patchy cement. A
    number may be an array, which broadcasts with the porosity.

    Attributes
    ----------
    model : str
        A name in ``FRAMES``.
    critical_porosity : float
        Porosity of the loose pack, as a fraction.
    coordination : float
        Coordination number: the mean number of contacts of a grain.
    friction : float
        Share of the grain contacts that do not slip, from 0 to 1.
    cement : float, optional
        Contact cement, as a fraction of the bulk volume.
    cemented_share : float
        Share of the pack that is cemented, from 0 to 1.
    aspect_ratio : float
        Short over long axis of the pores.
    clay_aspect_ratio : float
        The same of the clay's pores.
    cement_mineral : Mineral
        What the cement is made of.
    scheme : Scheme
        Whether cement lies as a ``coating`` on the grains or at their ``contacts``.
    connected : bool
        Whether the cemented patches touch.
    """

    model: str = "soft_sand"
    critical_porosity: float = 0.4
    coordination: float = 8.64
    friction: float = 1.0
    cement: float | None = None
    cemented_share: float = 0.3
    aspect_ratio: float = 0.15
    clay_aspect_ratio: float = 0.035
    cement_mineral: Mineral = MINERALS["quartz"]
    scheme: Scheme = "coating"
    connected: bool = True

    def __post_init__(self) -> None:
        if self.model not in FRAMES:
            raise InputError(f"There is no frame model '{self.model}'. {suggestion(self.model, FRAMES)}")
        for name, (low, high) in FRAME_RANGES.items():
            value = self.value(name)
            if not np.all((value >= low) & (value <= high)):
                raise InputError(f"The frame's {name} must lie from {low:g} to {high:g}.")

    @property
    def title(self) -> str:
        return FRAMES[self.model].title

    def value(self, name: str) -> float:
        """The number in use for a parameter.

        Parameters
        ----------
        name : str
            Of the parameter.

        Returns
        -------
        float
            In SI.
        """
        if name == "cement" and self.cement is None:
            return 0.1 if self.model == "patchy_cement" else 0.02
        return getattr(self, name)

    @property
    def porosity_range(self) -> tuple[float, float]:
        """Where the model is meant to be used. An inclusion model may lose its rigidity sooner."""
        if self.model == "hertz_mindlin":
            return 0.05, 0.8
        if "critical_porosity" not in FRAMES[self.model].arguments:
            return 0.0, 0.6
        if self.model == "contact_cement":
            return self.critical_porosity / 2, self.critical_porosity - 0.002
        if self.model == "critical_porosity":
            return 0.0, self.critical_porosity - 0.01
        filled = self.value("cement") if self.model in ("constant_cement", "increasing_cement") else 0.0
        return 0.0, self.critical_porosity - filled

    @units(porosity=FRACTION, pressure=PRESSURE, clay=FRACTION)
    def dry(
        self, mineral: Mineral, porosity: ArrayLike, pressure: ArrayLike = 20e6, clay: ArrayLike = 0.0
    ) -> Moduli:
        """The dry moduli in Pa, at an effective pressure in Pa. NaN where the model has no answer.

        ``mineral`` is the whole solid, with its fraction ``clay`` already mixed in.

        Parameters
        ----------
        mineral : Mineral
            The solid, in Pa and kg/m³.
        porosity : array_like
            Total porosity, as a fraction.
        pressure : array_like
            Effective pressure, in Pa.
        clay : array_like
            Clay as a fraction of the solid.

        Returns
        -------
        Moduli
            In Pa. The arguments broadcast.
        """
        model = FRAMES[self.model]
        state: dict[str, ArrayLike | Array] = {"pressure": pressure, "clay": clay}
        arguments = {name: state[name] if name in state else self.value(name) for name in model.arguments}
        return model.function(mineral.k, mineral.g, porosity, **arguments)
