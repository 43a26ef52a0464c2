"""Builds the low-frequency model, and inverts the stacks for AI and Vp/Vs."""

from lithoscope.data.volume import Volume
from lithoscope.engine.alignment import Aligned
from lithoscope.errors import InputError
from lithoscope.gathers.velocity import VelocityField
from lithoscope.inversion.fitting import FittedInversion, fit_inversion
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.study.context import Study
from lithoscope.study.inputs import load_volume
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.settings import SeismicSettings
from lithoscope.study.step import study_step
from lithoscope.study.steps.inversion.settings import InversionSettings
from lithoscope.study.steps.inversion.volumes import deliver_inversion
from lithoscope.ties.survey import TiedWells


@study_step(
    "inversion",
    InversionSettings,
    reads=(Stacks, Horizons, Sites, TiedWells, VelocityField),
    gives=(FittedInversion,),
)
def inversion(study: Study, settings: InversionSettings) -> None:
    tied, sites = study.get(TiedWells), study.get(Sites)
    if not tied or not sites:
        if settings.methods or settings.realizations:
            raise InputError(f"{study.path}: [inversion] needs both stacks and wells.")
        return
    geometry = study.like.geometry
    if geometry.transform is None and (settings.kriging_range_m or settings.realization_range_m):
        raise InputError(
            f"{study.path}: [inversion] gives a range in metres, but the seismic has no coordinates. Remove it."
        )
    inverted = study.remembered(
        fit_inversion,
        tied,
        study.structure,
        cutoff=settings.low_frequency_hz,
        kriging_range=settings.kriging_range_m,
        stepout=settings.lateral_traces,
        velocity=study.get(VelocityField),
        low_frequency={
            name: _in_si(study, name, each) for name, each in settings.low_frequency_volumes.items()
        },
    )
    deliver_inversion(study, settings, inverted, inverted)


def _in_si(study: Study, name: str, settings: SeismicSettings) -> Volume:
    scale = {"ai": IMPEDANCE_TO_SI, "vpvs": 1.0, "density": 1e3}[name]
    return Aligned(load_volume(settings), study.like, lambda traces: traces * scale)
