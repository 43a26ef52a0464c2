"""Fits the depth model, checks it at wells left out, and writes horizons and volumes in depth."""

from functools import partial

from lithoscope import formats, prospects
from lithoscope.data.cautions import Gravity
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.staging import file_name
from lithoscope.gathers import VelocityField
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.prospects import DepthModel, DepthVolume, FittedDepth
from lithoscope.statistics.facies.validation import FittedFacies
from lithoscope.study.context import Study
from lithoscope.study.maps import write_depth_map
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.depth.report import report_depth
from lithoscope.study.steps.depth.settings import DepthSettings
from lithoscope.ties.survey import TiedWells


@study_step(
    "depth",
    DepthSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Sites, TiedWells, VelocityField, FittedInversion, FittedFacies),
    gives=(FittedDepth,),
    optional=True,
    unasked=True,
)
def depth(study: Study, settings: DepthSettings | None) -> None:
    tied = study.get(TiedWells)
    if not tied or not tied.sites:
        if settings:
            raise InputError(f"{study.path}: [depth] needs stacks, and a well that ties to them.")
        return
    velocity = study.get(VelocityField) if not settings or settings.seismic_velocity else None
    fitted = prospects.fit_depth(tied, study.structure, velocity)
    study.publish(fitted)
    study.save("depth", fitted.model)
    report_depth(study, fitted, prospects.fit_depth(tied, study.structure) if velocity else None)
    if not settings:
        return
    study.report.warn(
        *fitted.notes, gravity=Gravity.MINOR, advice="Check the depths at the wells under 'Depth conversion'."
    )
    horizons = study.get(Horizons)
    for name, horizon in horizons.picked.items() if horizons else ():
        writer = partial(write_depth_map, geometry=study.like.geometry, horizon=horizon, model=fitted.model)
        study.write(f"depth_{file_name(name)}.csv", writer)
    for name in dict.fromkeys(settings.volumes):
        if name not in study.pipeline.outputs:
            raise InputError(
                f"{study.path}: [depth] names '{name}', which is not a result of the inversion or of the facies. "
                f"{suggestion(name, study.pipeline.outputs)} The command lithoscope depth converts any volume."
            )
        study.afterwards(
            partial(_write_volume, study, name, fitted.model, settings.step_m), reads_whole=[name]
        )


def _write_volume(study: Study, name: str, model: DepthModel, step: float | None) -> None:
    source = study.volume(name)
    codes = study.pipeline.outputs[name].colours == "facies"
    volume = DepthVolume(source, model, step=step, codes=codes, undefined=study.undefined, name=name)
    formats.write_segy(
        study.written.destination.file(f"depth_{file_name(name)}.sgy"), volume, undefined=study.undefined
    )
