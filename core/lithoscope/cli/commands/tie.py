"""``lithoscope tie``."""

import json
from pathlib import Path
from typing import Any

import click

from lithoscope.cli.numbers import Finite
from lithoscope.cli.reading import (
    answered,
    file_options,
    log_options,
    log_settings,
    seismic_options,
    seismic_settings,
)

_METHODS = ("least-squares", "statistical")
_WELL_KEYS = ("time_depth", "deviation", "inline", "crossline", "x", "y", "datum_elevation_m", "one_way_time")


@click.command("tie")
@click.option(
    "--logs", required=True, multiple=True, metavar="FILE", help="Logs with a sonic. May be repeated."
)
@click.option(
    "--time-depth",
    metavar="FILE",
    help="Checkshots. Without them the sonic is integrated from the seismic datum.",
)
@click.option("--seismic", required=True, metavar="FILE", help="A stack, or one trace along the well.")
@click.option("--deviation", metavar="FILE", help="Deviation survey or track.")
@click.option("--inline", type=float, help="Inline of the wellhead.")
@click.option("--crossline", type=float, help="Crossline of the wellhead, or its trace number on a 2D line.")
@click.option("--x", type=float, help="Easting of the wellhead.")
@click.option("--y", type=float, help="Northing of the wellhead.")
@click.option("--datum-elevation-m", type=float, help="Height of the logs' depth reference above sea level.")
@click.option("--seismic-datum-m", type=float, help="Height of the seismic datum above sea level.")
@click.option("--well", help="The well's name, by which it is found in files of several.")
@click.option("--one-way-time", is_flag=True, default=None, help="The checkshots are one-way.")
@click.option("--angle", type=Finite(0, 70), default=0.0, help="Mean angle of the stack, in degrees.")
@click.option("--top-ms", type=float, help="Tie only below this time.")
@click.option("--base-ms", type=float, help="Tie only above this time.")
@click.option(
    "--max-shift-ms",
    type=Finite(0, 200),
    help="The largest bulk shift. By default 24, or up to 124 on strong evidence.",
)
@click.option(
    "--shift-ms", type=Finite(-1000, 1000), help="Apply this bulk shift, and seek no shift or stretch."
)
@click.option(
    "--replacement-velocity",
    type=Finite(500, 7000),
    help="With no checkshots, the mean velocity from the datum to the top of the sonic, in m/s.",
)
@click.option(
    "--full-wave", is_flag=True, help="Add transmission losses, interbed multiples and conversions."
)
@click.option("--no-log-checks", is_flag=True, help="Keep washouts, cycle skips and padding.")
@click.option(
    "--max-stretch-ms",
    type=Finite(0, 40),
    default=8.0,
    show_default=True,
    help="The largest stretch, or 0 for none. It is kept only if it raises the cross-validated correlation.",
)
@click.option(
    "--wavelet",
    default=_METHODS[0],
    show_default=True,
    metavar="METHOD|FILE",
    help="least-squares, statistical, or a wavelet to use.",
)
@click.option("--out", metavar="DIR", help="Folder for the plot, the wavelet and the tied time-depth table.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(out: str | None, as_json: bool, **options: Any) -> None:
    """Tie a well to seismic: its shift, its wavelet and how well they fit.

    The correlation is cross-validated, on parts of the trace held out while the shift, the stretch and the
    wavelet were fitted. A positive shift means that the seismic is later than the checkshots.
    """
    result = _tied(dict(options))
    summary = result.summary()
    files = [*options["logs"], *(options[key] for key in ("time_depth", "seismic", "deviation", "wavelet"))]
    written = result.write(out, [Path(f) for f in files if f and Path(f).is_file()]) if out else {}
    if as_json:
        click.echo(json.dumps(summary, indent=2))
        return
    click.echo(
        "Correlation  {correlation:.2f} cross-validated, {fitted_correlation:.2f} as fitted, "
        "from {top_ms:.0f} to {base_ms:.0f} ms\n"
        "Unstretched  {unstretched_correlation:.2f} from shift and phase alone; "
        "chance reaches {chance_correlation:.2f}\n"
        "Shift        {shift_ms:+.1f} ms, with stretch up to {stretch_ms:.1f} ms\n"
        "Verdict      {verdict}\n"
        "Wavelet      phase {phase_deg:.0f}° ({polarity} polarity), {frequency_hz:.0f} Hz, gain {gain:.4g}".format(
            **summary
        )
    )
    for line in (
        *(f"Logs         {edit}, {count:,} samples" for edit, count in result.log_checks.items()),
        *(f"Note: {note}" for note in result.notes),
        *(f"Wrote {path}" for path in written.values()),
    ):
        click.echo(line)


command.params += [
    *log_options(),
    *file_options("time-depth"),
    *file_options("deviation"),
    *seismic_options(),
]


def _tied(options: dict[str, Any]) -> Any:
    from lithoscope import formats, ties
    from lithoscope.formats.wavelets import read_wavelet
    from lithoscope.study.inputs import load_well
    from lithoscope.study.settings import WellSettings
    from lithoscope.study.single_tie import tie_one

    numbers = [value for value in options.values() if isinstance(value, float)]
    if not all(abs(number) < 1e12 for number in numbers):
        raise click.UsageError("Every number must be finite.")
    if (options["x"] is None) != (options["y"] is None) or (
        options["inline"] is not None and options["crossline"] is None
    ):
        raise click.UsageError("Give both --inline and --crossline, or both --x and --y.")
    logs = list(options["logs"])
    keys = {key: options[key] for key in _WELL_KEYS}
    keys |= {key: answered(key, options) for key in ("time_depth", "deviation")}
    notes: list[str] = []
    settings = WellSettings(
        name=options["well"] or Path(logs[0]).stem or "well", logs=logs, **keys, **log_settings(options)
    )
    well = load_well(settings, notes, options["seismic_datum_m"])
    stack = formats.open_volume(
        options["seismic"], datum=options["seismic_datum_m"], **seismic_settings(options)
    )
    top, base, shift, max_shift = (
        None if options[key] is None else options[key] / 1e3
        for key in ("top_ms", "base_ms", "shift_ms", "max_shift_ms")
    )
    control = ties.TieControl(top, base, shift, replacement_velocity=options["replacement_velocity"])
    wavelet = options["wavelet"]
    return tie_one(
        well,
        stack,
        options["angle"],
        notes,
        checks=not options["no_log_checks"],
        controls={well.name: control},
        max_shift=max_shift,
        full_wave=options["full_wave"],
        max_stretch=options["max_stretch_ms"] / 1e3,
        wavelet=wavelet if wavelet in _METHODS else [read_wavelet(wavelet, stack.axis.interval)],
    )
