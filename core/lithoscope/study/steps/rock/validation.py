"""How well the rock models of the other wells predict each well."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.rockphysics.calibration import misfits_at
from lithoscope.study.report import Chapter
from lithoscope.study.steps.rock.settings import CalibrationSettings

Misfits = dict[str, dict[str, dict[str, float]]]


def blind_misfits(
    settings: CalibrationSettings, wells: Mapping[str, rp.RockSamples], depth: float | None
) -> Misfits:
    """Relative RMS errors by well and rock. A well is left out of the fit, and of the choice of frame and mineral."""
    plain, found = settings.model_copy(update={"diagnostics": False}), {}
    for name, own in wells.items():
        fitted = plain.calibrate(
            rp.RockSamples.join([wells[other] for other in wells if other != name]), depth
        )
        blind, rocks = replace(fitted, samples=own), {}
        if fitted.fits and (sands := blind.sands):
            if "clay" in fitted.fits[0].errors:  # The fit found the clay log to be only an index.
                sands = replace(sands, clay=np.full(len(sands), np.nan))
            rocks["reservoir"] = misfits_at(fitted.sand, sands)
        if fitted.shale_fit and (shales := blind.shales):
            rocks["shale"] = misfits_at(fitted.shale, shales)
        found[name] = {rock: {"ai": ai, "vpvs": vpvs} for rock, (ai, vpvs) in rocks.items()}
    return found


def report_blind(chapter: Chapter, misfits: Misfits) -> None:
    chapter.text("Each well, predicted from its porosity by models that were fitted to the other wells.")
    chapter.table(
        ["Well", "Rock", "AI misfit", "Vp/Vs misfit"],
        [
            [well, rock, *("no shear log" if np.isnan(value) else f"{value:.1%}" for value in each.values())]
            for well, rocks in misfits.items()
            for rock, each in rocks.items()
        ],
    )
