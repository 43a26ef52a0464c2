"""What shows whether an inversion can be trusted: the stacks that went in, what it leaves, and its blind wells."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.traverse import Traverse
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.gathers.repair.fitting import RepairedStacks
from lithoscope.inversion.fitting import FittedInversion, well_curves
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.study.results import Stacks, along
from lithoscope.ties.sites import Site
from lithoscope_ui.model.live import LiveStudy
from lithoscope_ui.model.slices import Reader


@dataclass(frozen=True, eq=False)
class BlindWell:
    """``curves`` are those of ``well_curves`` in field units, and ``residuals`` is ``[stack, sample]``."""

    site: Site
    curves: Array
    residuals: Array


class Checks:
    """Reads them for one state of a study. Its methods are slow the first time, and belong in a job."""

    def __init__(self, live: LiveStudy, reader: Reader) -> None:
        stacks = live.get(Stacks)
        assert live.seismic and stacks
        self.live, self._reader, self._seismic, self._stacks = live, reader, live.seismic, stacks
        self._pipeline: Pipeline | None = None
        self._wells: list[BlindWell] = []

    def section(
        self, line: Traverse, stack: int, names: list[str], check: Callable[[], None]
    ) -> dict[str, Array]:
        """Of one stack, ``given``, ``conditioned`` or ``residual``, or any output of the inversion."""
        repaired = self.live.get(RepairedStacks)
        known = {
            "given": f"stack_{stack + 1}",
            "conditioned": f"repaired_{stack + 1}" if repaired else self._stacks.names[stack],
            "residual": f"residual_{stack + 1}",
        }
        own = [known.get(name, name) for name in names]
        values = self._reader.read(self._extended(), own, (line.inline, line.crossline), check).values
        return {name: values[each] for name, each in zip(names, own, strict=True)}

    def wells(self, check: Callable[[], None]) -> list[BlindWell]:
        fitted, residuals = (
            self.live.get(FittedInversion),
            [f"residual_{k + 1}" for k in range(len(self._stacks.names))],
        )
        for site in fitted.tied.sites[len(self._wells) :] if fitted else ():
            assert fitted
            check()
            curves = well_curves(fitted, site)
            curves[:3, 0] /= IMPEDANCE_TO_SI
            self._wells.append(BlindWell(site, curves, np.array(along(site, self._extended(), *residuals))))
        return self._wells

    def _extended(self) -> Pipeline:
        """The study's pipeline, with the outputs that a run need not write."""
        if self._pipeline is None:
            names, angles, steps = self._stacks.names, self._seismic.angles, []
            if repaired := self.live.get(RepairedStacks):
                steps.append(OperationCall("repair", names, {"model": repaired.repairs}, angles))
            if fitted := self.live.get(FittedInversion):
                outputs = ["ai", "vpvs", "ai_low", "vpvs_low", "residual"]
                steps.append(OperationCall("invert", names, {"model": fitted.model}, angles, outputs))
            self._pipeline = self._seismic.pipeline.branch(*steps, without=["invert", "repair"])
        return self._pipeline
