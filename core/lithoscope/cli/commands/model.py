"""``lithoscope model``."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from lithoscope import avo, formats, modelling
from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.cli.numbers import Finite
from lithoscope.cli.overburden import overburden
from lithoscope.cli.reading import log_options, log_settings, seismic_options, seismic_settings
from lithoscope.cli.results import Results, results_in
from lithoscope.cli.running import warn
from lithoscope.errors import InputError
from lithoscope.modelling.wavelets import sampled_ricker

if TYPE_CHECKING:
    from lithoscope.data import TimeAxis, Well

_OUT = click.option("--out", required=True, metavar="DIR", help="A folder for the results.")
_LOGS = click.option(
    "--logs", required=True, multiple=True, metavar="FILE", help="Logs with Vp, Vs and density."
)
_ANGLES = click.option(
    "--angle",
    "angles",
    type=Finite(0, 60),
    multiple=True,
    default=(10.0, 30.0),
    show_default=True,
    help="An angle of incidence, in degrees. Repeat it.",
)
_FREQUENCY = click.option(
    "--frequency-hz",
    type=Finite(5, 150),
    default=30.0,
    show_default=True,
    help="Peak of the Ricker wavelet.",
)
_PHASE = click.option("--phase-deg", type=Finite(-180, 180), default=0.0, help="Phase of the wavelet.")
_INTERVAL = click.option(
    "--interval-ms", type=Finite(0.25, 8), default=2.0, show_default=True, help="Sample interval."
)
_FULL_WAVE = click.option(
    "--full-wave", is_flag=True, help="Add transmission losses, interbed multiples and conversions."
)
_Q = click.option("--q", type=Finite(5), help="Quality factor of the logged interval, with --full-wave.")


@click.group("model")
def command() -> None:
    """Model interfaces, wedges, gathers, sections and losses; scan for an EEI angle; map net pay."""


command.add_command(overburden)


def _layer(name: str, words: str, required: bool = True) -> Callable[[Any], Any]:
    def rock(
        context: click.Context, option: click.Parameter, given: tuple[float, ...] | None
    ) -> "rp.Rock | None":
        if given is None:
            return None
        vp, vs, density = given
        if not (300 <= vp <= 9000 and 0 <= vs < vp * 0.75**0.5 and 0.5 <= density <= 6):
            raise click.BadParameter("give Vp and Vs in m/s, with Vs below 0.86 Vp, and density in g/cm³.")
        return rp.Rock(*np.array([vp, vs, 1e3 * density]))

    text = f"{words}: m/s, m/s and g/cm³."
    return click.option(
        name, type=float, nargs=3, required=required, callback=rock, metavar="VP VS RHO", help=text
    )


def _well(sources: Any, reading: dict[str, Any], deviation: str | None = None) -> "Well":
    from lithoscope.data import Well

    logs = formats.read_logs(sources, **reading)
    warn(logs.notes)
    return Well(logs.name, logs, trajectory=formats.read_trajectory(deviation) if deviation else None)


def _write_traces(
    results: Results, name: str, traces: Array, axis: "TimeAxis", history: str, angles: Array | None = None
) -> None:
    """Write a line of traces, or with ``angles`` one gather."""
    from lithoscope.data import ArrayVolume, Geometry
    from lithoscope.formats.array_gathers import ArrayGathers
    from lithoscope.formats.destination import Label

    ones = np.ones(len(traces), dtype=np.int32)
    line = ArrayVolume(traces, axis, Geometry(ones, ones.cumsum()))
    volume = line if angles is None else ArrayGathers(traces, axis, Geometry(ones, ones), angles)
    sink = results.destination.volumes([Label(name, history=(history,))], volume)
    sink.write(np.arange(len(traces)), {name: traces.astype(np.float32)})


@command.command()
@_layer("--upper", "The upper layer")
@_layer("--lower", "The lower layer")
@click.option("--max-angle", type=click.IntRange(1, 89), default=50, show_default=True, help="In degrees.")
@click.option("--upper-anisotropy", type=float, nargs=3, metavar="ε δ γ", help="Thomsen's parameters above.")
@click.option("--lower-anisotropy", type=float, nargs=3, metavar="ε δ γ", help="Thomsen's parameters below.")
@click.option(
    "--azimuth", type=float, help="Degrees from a horizontal symmetry axis.  [default: a vertical axis]"
)
@click.option("--out", metavar="DIR", help="A folder for the curves and their figure.")
def interface(upper: "rp.Rock", lower: "rp.Rock", max_angle: int, out: str | None, **options: Any) -> None:
    """Give the exact and the linear PP and PS coefficients of one interface."""
    from lithoscope.avo.comparison import compared_coefficients

    pair = (upper.vp, upper.vs, upper.density, lower.vp, lower.vs, lower.density)
    angles, terms = np.arange(max_angle + 1.0), avo.shuey_terms(*pair)
    critical, given = (
        float(avo.critical_angle(upper.vp, lower.vp)),
        (options["upper_anisotropy"], options["lower_anisotropy"]),
    )
    above, below = (avo.Anisotropy(*each or ()) for each in given)
    curves = compared_coefficients(
        upper, lower, angles, (above, below) if any(given) else None, options["azimuth"]
    )
    click.echo(
        f"Intercept {terms.intercept:+.4f}, gradient {terms.gradient:+.4f}, curvature {terms.curvature:+.4f}"
    )
    event = avo.EVENTS[
        int(
            avo.event_type(
                terms.intercept, terms.gradient, float((upper.vp + lower.vp) / max(upper.vs + lower.vs, 1))
            )
        )
    ]
    click.echo(f"Class {avo.CLASSES[int(avo.avo_class(terms.intercept, terms.gradient))]}: {event}")
    click.echo(f"Critical angle {critical:.1f}°" if critical < 90 else "No critical angle")
    click.echo("angle" + "".join(f"{name:>16}" for name in curves))
    for k in range(0, len(angles), 10):
        click.echo(f"{k:5}" + "".join(f"{values[k]:+z16.4f}" for values in curves.values()))
    if out:
        from lithoscope.plots.modelling import reflection_curves

        with results_in(out) as results:
            results.columns(
                "interface",
                {"angle": angles, **curves, "exact_PP_magnitude": np.abs(avo.zoeppritz(*pair, angles))},
            )
            results.figure("interface", reflection_curves(angles, curves, critical))


@command.command()
@_layer("--cap", "The rock above")
@_layer("--bed", "The wedge")
@_layer("--floor", "The rock below, if not as above", required=False)
@click.option(
    "--thickest-m",
    type=Finite(1, 500),
    default=60.0,
    show_default=True,
    help="Greatest thickness of the wedge.",
)
@_ANGLES
@_FREQUENCY
@_FULL_WAVE
@_OUT
def wedge(cap: "rp.Rock", bed: "rp.Rock", floor: "rp.Rock | None", out: str, **options: Any) -> None:
    """Model a wedge, and find where it tunes at each angle."""
    from lithoscope.plots.modelling import wedge_panels

    thickness, wavelet = (
        np.linspace(0, options["thickest_m"], 121),
        sampled_ricker(options["frequency_hz"], 0.001),
    )
    model = modelling.wedge(
        cap, bed, floor or cap, thickness, options["angles"], wavelet, full_wave=options["full_wave"]
    )
    tuning = modelling.tuning_curve(wavelet).tuning_thickness
    click.echo(
        f"The wavelet tunes at {tuning * 1e3:.1f} ms, which is {tuning * bed.vp / 2:.1f} m of this bed."
    )
    for angle, amplitude, thick in zip(model.angles, model.amplitude.T, model.reflection, strict=True):
        peak = np.abs(amplitude).argmax()
        click.echo(
            f"{angle:g}°: {thick:+.4f} when thick, and at most {amplitude[peak]:+.4f} at {thickness[peak]:.1f} m"
        )
    with results_in(out) as results:
        amplitudes = {f"amplitude_{angle:g}": model.amplitude[:, k] for k, angle in enumerate(model.angles)}
        results.columns("wedge", {"thickness_m": thickness, "thickness_ms": model.base * 1e3, **amplitudes})
        results.figure("wedge", wedge_panels(model))


@command.command(params=log_options())
@_LOGS
@click.option("--time-depth", metavar="FILE", help="Checkshots. Without them the logs start at 100 ms.")
@click.option("--deviation", metavar="FILE", help="Deviation survey. Without one the well is vertical.")
@click.option("--max-angle", type=click.IntRange(1, 60), default=40, show_default=True, help="In degrees.")
@click.option(
    "--wave", type=click.Choice(["pp", "ps"]), default="pp", show_default=True, help="Both are in PP time."
)
@_FREQUENCY
@_PHASE
@_INTERVAL
@_FULL_WAVE
@_Q
@_OUT
def gather(out: str, time_depth: str | None, deviation: str | None, **options: Any) -> None:
    """Make a synthetic angle gather from logs: exact primaries, or the full wave by Kennett's method."""
    from dataclasses import replace

    from lithoscope.modelling.from_logs import gather_of
    from lithoscope.plots.modelling import synthetic_gather

    well, interval = _well(options["logs"], log_settings(options), deviation), options["interval_ms"] / 1e3
    well = modelling.hung_from(well, None, 0.1)
    if time_depth:
        well = replace(well, time_depth=(table := formats.read_time_depth(time_depth)))
        warn(table.notes)
    angles = np.arange(options["max_angle"] + 1)
    wavelet = sampled_ricker(options["frequency_hz"], interval, options["phase_deg"])
    logs, axis, traces = gather_of(well, angles, wavelet, options["wave"])
    critical = np.fmin.reduce(avo.critical_angle(logs.rock.vp[:-1], logs.rock.vp[1:]))
    gathers = {"Primaries": traces}
    if options["full_wave"] or options["q"]:
        physics = {key: options[key] for key in ("wave", "full_wave", "q")}
        gathers["Full wave"] = traces = modelling.synthetic(logs, angles, wavelet, axis, **physics)
        gathers["Difference"] = traces - gathers["Primaries"]
        for k in angles[::10][options["wave"] == "ps" :]:
            share = gathers["Difference"][k].std() / (traces[k].std() or 1.0)
            click.echo(f"{k}°: primaries alone miss the full wave by {share:.0%} of its RMS.")
    elif critical <= angles[-1]:
        warn([f"An interface is critical at {critical:.0f}°. Only --full-wave is right beyond that."])
    with results_in(out, *options["logs"], time_depth, deviation) as results:
        how = "{wave}, Ricker of {frequency_hz:g} Hz and {phase_deg:g} degrees".format(**options)
        how += ", full wave" * options["full_wave"] + (f", Q {options['q']:g}" if options["q"] else "")
        history = f"Synthetic of {well.name}: {how}"
        _write_traces(results, "synthetic_gather", traces, axis, history, angles)
        results.figure("synthetic_gather", synthetic_gather(logs, angles, axis.times, gathers))


@command.command(params=log_options())
@click.option(
    "--well",
    "wells",
    type=(str, float, float),
    multiple=True,
    required=True,
    metavar="LOGS TOP_M BASE_M",
    help="A vertical well's logs, and the depths of two surfaces in it. Repeat it along the section.",
)
@click.option(
    "--traces", type=click.IntRange(1, 500), default=40, show_default=True, help="From well to well."
)
@_ANGLES
@_FREQUENCY
@_PHASE
@_INTERVAL
@_FULL_WAVE
@_Q
@_OUT
def section(
    wells: tuple[tuple[str, float, float], ...], angles: tuple[float, ...], out: str, **options: Any
) -> None:
    """Make synthetic sections from well to well, flattened on the top, with logs blended along the layers."""
    from lithoscope.modelling.from_logs import section_through
    from lithoscope.plots.modelling import synthetic_section

    reading, interval = log_settings(options), options["interval_ms"] / 1e3
    opened = [(_well(source, reading), top, base) for source, top, base in wells]
    wavelet = sampled_ricker(options["frequency_hz"], interval, options["phase_deg"])
    axis, traces = section_through(
        opened, angles, wavelet, options["traces"], full_wave=options["full_wave"], q=options["q"]
    )
    names = [well.name for well, *_ in opened]
    with results_in(out, *(source for source, *_ in wells)) as results:
        for angle, stack in dict(zip(angles, np.swapaxes(traces, 0, 1), strict=True)).items():
            _write_traces(
                results, f"synthetic_{angle:g}", stack, axis, f"Synthetic through {', '.join(names)}"
            )
        results.figure("synthetic_section", synthetic_section(traces, angles, axis.times, names))


@command.command(params=log_options())
@_LOGS
@click.option(
    "--target",
    required=True,
    metavar="LOG",
    help="The target log: a kind of log, such as porosity, or a mnemonic.",
)
@click.option("--top-m", default=-np.inf, help="Measured depth from which to correlate.")
@click.option("--base-m", default=np.inf, help="Measured depth down to which to correlate.")
@click.option(
    "--smoothing-m",
    type=Finite(0, 100),
    default=10.0,
    show_default=True,
    help="The length over which logs are averaged first, as seismic does.",
)
@_OUT
def chi(target: str, top_m: float, base_m: float, smoothing_m: float, out: str, **options: Any) -> None:
    """Find the angle at which extended elastic impedance best follows a log. Then run `lithoscope eei`."""
    from lithoscope.avo.chi_scan import averaged_logs
    from lithoscope.plots.modelling import chi_correlations

    logs = _well(options["logs"], log_settings(options)).logs.between(top_m, base_m)
    if len(logs.depth) < 2:
        raise InputError(f"{logs.name} has no samples from {top_m:g} to {base_m:g} m.")
    vp, vs, density, values = averaged_logs(logs, target, smoothing_m)
    scan = avo.scan_chi(vp, vs, density, values, name=target)
    click.echo(
        f"EEI at χ = {scan.chi:g}° correlates {scan.correlation:+.2f} with {target}; "
        f"AI does {scan.correlations[90]:+.2f}."
    )
    estimate = scan.estimate(avo.extended_impedance(vp, vs, density, scan.chi, scan.reference)[:, 0])
    with results_in(out, *options["logs"]) as results:
        formats.write_model(results.destination.file("chi_scan.json"), scan)
        results.columns("chi_scan", {"chi": scan.angles, "correlation": scan.correlations})
        results.figure("chi_scan", chi_correlations(scan, logs.depth, values, estimate))


@command.command("net-pay", params=seismic_options())
@click.argument("source", metavar="VOLUME")
@click.option("--top", required=True, metavar="FILE", help="The horizon on the top's peak or trough.")
@click.option("--base", required=True, metavar="FILE", help="The horizon on the base's.")
@click.option(
    "--thick-amplitude",
    required=True,
    type=Finite(0, min_open=True),
    help="The size of the reflection of thick clean pay, in the unit of this zero-phase volume.",
)
@click.option("--velocity-m-s", required=True, type=Finite(1000, 8000), help="Velocity of the pay.")
@_FREQUENCY
@_OUT
def net_pay(source: str, top: str, base: str, out: str, **options: Any) -> None:
    """Map the net pay of one sand in shale, from its detuned amplitude."""
    from lithoscope.data.traces import without_mutes
    from lithoscope.modelling.pay import net_pay_between
    from lithoscope.plots.avo import horizon_map

    volume = formats.open_volume(source, **seismic_settings(options))
    upper, lower = (
        avo.extract_map(volume, formats.read_horizon(h).on(volume.geometry), clean=without_mutes)
        for h in (top, base)
    )
    amplitude, apparent, net = net_pay_between(
        upper,
        lower,
        options["thick_amplitude"],
        options["velocity_m_s"],
        sampled_ricker(options["frequency_hz"], 0.001),
    )
    warn([*volume.notes, *upper.notes, *lower.notes])
    if too_bright := int((np.isnan(net) & np.isfinite(amplitude)).sum()):
        warn(
            [
                f"At {too_bright:,} traces the horizons cross, or no thickness is so bright. Check --thick-amplitude."
            ]
        )
    with results_in(out, source, top, base) as results:
        results.map(
            "net_pay",
            volume.geometry,
            {"amplitude": amplitude, "apparent_ms": apparent * 1e3, "net_pay_m": net},
        )
        results.figure("net_pay", horizon_map(volume.geometry, net, "Net pay (m)"))
