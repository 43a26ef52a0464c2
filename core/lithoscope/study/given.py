"""The user's own volumes in a study, and which impedances its steps read."""

from collections.abc import Mapping

import numpy as np

from lithoscope.data import Volume
from lithoscope.engine.alignment import Aligned
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.steps.volumes.reading import Reading

NOT_BLIND = "though the wells may not be blind to the inversion that made your volumes"


@record
class GivenVolumes:
    """By their keys in ``[volumes]``: how each was read, and its name in the pipeline, where it has field units.

    ``as_given`` are those of ``ai`` and ``vpvs`` that later steps take in place of the study's own inversion.
    """

    readings: Mapping[str, Reading]
    names: Mapping[str, str]
    as_given: tuple[str, ...]


def impedances(study: Study) -> list[str]:
    """The names in the pipeline of AI and Vp/Vs, or none unless both are known. The step reads ``GivenVolumes``."""
    if not study.has_seismic:
        return []
    if (given := study.get(GivenVolumes)) and len(given.as_given) == 2:
        return [given.names[kind] for kind in given.as_given]
    return ["ai", "vpvs"] if "vpvs" in study.pipeline.outputs and len(study.angles) > 1 else []


def source(study: Study, name: str) -> Volume:
    """A volume that the pipeline reads, on the traces and times of the results."""
    return Aligned(study.pipeline.sources[name], study.like, np.asarray)


def caveat(study: Study) -> str:
    """What must follow any claim that a well was left out."""
    given = study.get(GivenVolumes)
    inverted = given and {"ai", "density"} & given.readings.keys()
    return f", {NOT_BLIND}" if inverted else ""
