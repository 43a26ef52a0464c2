"""A study's wells as samples of rock."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoscope import formats
from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Logs, Well
from lithoscope.data.well import stated_elevation
from lithoscope.formats.mnemonics import ROLES
from lithoscope.formats.staging import file_name
from lithoscope.study.context import Study
from lithoscope.study.tables.labels import LabelSettings, label_wells
from lithoscope.study.tables.rocks import SampleSettings


def samples_of(study: Study, settings: SampleSettings) -> dict[str, rp.RockSamples]:
    """Each well that has Vp and density, with the names of its facies if the study gives any."""
    wells = [well for well in study.wells if {"vp", "density"} <= well.logs.curves.keys()]
    names = facies_names(study, study.wells) if wells else {}
    return {well.name: settings.samples(well, names.get(well.name)) for well in wells}


def facies_names(study: Study, wells: Sequence[Well]) -> dict[str, Array]:
    """The name of the facies at each depth of each well, empty where there is none."""
    labels = study.table("facies")
    if not isinstance(labels, LabelSettings):
        return {}
    legend = label_wells(list(wells), labels, [])
    names = np.array(["", *legend.names.values()], dtype=object)
    return {
        well: names[np.select([codes == code for code in legend.names], range(1, len(names)), 0)]
        for well, codes in legend.codes.items()
    }


def save_logs(study: Study, name: str, logs: Logs) -> str:
    """Write ``wells/<name>.las``, and give that path. Lithoscope's own curves lead, so that they are read first."""
    path = f"wells/{file_name(name)}.las"
    curves = dict(sorted(logs.curves.items(), key=lambda item: item[0] not in ROLES))
    study.write(path, lambda file: formats.write_las(file, replace(logs, curves=curves)))
    return path


def vertical_depth(well: Well) -> Array:
    """That of each log sample, in m."""
    return well.vertical_depth(well.logs.depth)


def below_sea_level(study: Study, well: Well) -> Array:
    """The vertical depth of each log sample, in m."""
    datum = stated_elevation(well)
    if datum is None:
        study.report.warn(
            f"Well '{well.name}' has no datum elevation, so its depths were taken as below sea level."
        )
    return vertical_depth(well) - (datum or 0.0)
