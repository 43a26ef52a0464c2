"""One well tied to one stack, outside any study."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope import formats, ties
from lithoscope.data import Volume, Well
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.traces import without_mutes
from lithoscope.engine.alignment import Aligned
from lithoscope.errors import InputError
from lithoscope.formats.sources import open_destination
from lithoscope.formats.spreadsheet import write_csv
from lithoscope.rockphysics.preparation import PreparedLogs, check_logs
from lithoscope.ties.path import inferred_path, lacks_survey


@dataclass(frozen=True)
class SingleTie:
    """The tie, its wavelet and noise, and what the user should know."""

    tie: ties.WellTie
    calibration: ties.Calibration
    notes: tuple[str, ...]
    polarity: str
    log_checks: dict[str, int]

    def summary(self) -> dict[str, Any]:
        """The figures, in the units that their keys name."""
        tie, wavelet = self.tie, self.calibration.wavelets[0]
        top, base = tie.traces.axis.times[tie.traces.window][[0, -1]]
        figures = {
            "correlation": tie.correlation[0],
            "fitted_correlation": tie.fitted_correlation[0],
            "unstretched_correlation": tie.match,
            "chance_correlation": tie.chance,
            "shift_ms": tie.shift * 1e3,
            "stretch_ms": tie.stretch * 1e3,
            "phase_deg": wavelet.phase,
            "frequency_hz": wavelet.frequency,
            "top_ms": top * 1e3,
            "base_ms": base * 1e3,
        }
        rounded = {key: round(float(value), 3) for key, value in figures.items()}
        return rounded | {
            "gain": wavelet.gain,
            "polarity": self.polarity,
            "verdict": tie.verdict,
            "log_checks": self.log_checks,
            "notes": list(self.notes),
        }

    def write(self, out: str, inputs: Iterable[Path]) -> dict[str, str]:
        """Write the plot, the wavelet, the tied time-depth table and the calibration, and say where."""
        from lithoscope.plots.style import png
        from lithoscope.plots.ties import well_tie

        wavelet, logs = self.calibration.wavelets[0], self.tie.traces.logs
        tables: dict[str, tuple[list[str], Any]] = {
            "wavelet.csv": (
                ["Time (ms)", "Amplitude"],
                [np.round(wavelet.times * 1e3, 4), wavelet.amplitudes],
            ),
            "time_depth.csv": (["MD (m)", "TWT (ms)"], np.round([logs.md, logs.axis.times * 1e3], 3)),
        }
        with open_destination(out, inputs=inputs) as destination:
            destination.file("tie.png").write_bytes(png(well_tie(self.tie, self.calibration)))
            for name, (headings, columns) in tables.items():
                write_csv(destination.file(name), headings, np.transpose(columns).tolist())
            formats.write_model(destination.file("calibration.json"), self.calibration)
        return destination.written


def tie_one(
    well: Well,
    stack: Volume,
    angle: float,
    notes: list[str],
    *,
    checks: bool = True,
    **options: Any,
) -> SingleTie:
    """Tie a well, adding to ``notes``. ``options`` are those of ``ties.tie_to_stacks``."""
    source = Aligned(stack, stack, without_mutes)
    notes += [note for note in source.notes if len(stack.geometry) > 1 or "line numbers" not in note]
    if len(stack.geometry) > 1 and not (
        well.lines or well.head or (well.trajectory and well.trajectory.head)
    ):
        raise InputError(
            f"{stack.name} has {len(stack.geometry):,} traces ({stack.geometry}). Say where the well is, "
            "with --inline and --crossline, or --x and --y."
        )
    checked, path_notes = check_logs(well.logs) if checks else PreparedLogs(well.logs), list[str]()
    well = _surveyed(replace(well, logs=checked.logs), path_notes)
    tied = ties.tie_to_stacks([well], AngleStacks({angle: source}), checks=False, **options)
    notes += [*checked.notes, *tied.notes, *path_notes]
    (tie,) = tied.ties.wells
    if tie.is_poor:
        notes.append(
            "This is a poor tie: do not rely on its shift or phase. Check the well's position and checkshots, "
            "or leave out bad logs with --top-ms and --base-ms."
        )
    return SingleTie(tie, tied.calibration, tuple(notes), tied.ties.polarity[0], checked.counts)


def _surveyed(well: Well, notes: list[str]) -> Well:
    """The well, with a path inferred if its checkshots cannot otherwise reach its logs."""
    if not lacks_survey(well):
        if well.trajectory is None and well.time_depth is not None and well.time_depth.reference != "md":
            notes.append("The checkshots are in vertical depth, and the well was taken to be vertical.")
        return well
    if (found := inferred_path(well)) is None:
        raise InputError(
            f"The checkshots of well '{well.name}' are in vertical depth, and end above its sonic log. If the "
            "well is deviated, give its survey with --deviation. If not, check the depth units."
        )
    path, match = found
    notes.append(
        f"The well must be deviated, but has no survey. Its sonic was put at {path.tvd[1]:.0f} to "
        f"{path.tvd[-1]:.0f} m vertical depth, where it follows the checkshots' velocities (correlation "
        f"{match:.2f}). The shift is measured from that guess: give --deviation for the true one."
    )
    return replace(well, trajectory=path, datum_elevation=path.datum_elevation)
