"""``lithoscope feasibility``."""

import json
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from lithoscope import formats, modelling, ties
from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.cli.numbers import Finite
from lithoscope.cli.reading import log_options, log_settings
from lithoscope.cli.results import results_in
from lithoscope.cli.running import warn
from lithoscope.errors import InputError

if TYPE_CHECKING:
    from lithoscope.data import Wavelet, Well

_ROCK_KEYS = ("temperature_c", "pore_pressure_mpa", "salinity_ppm", "oil_api", "gas_oil_ratio", "gas_gravity")
_FRACTION = Finite(0, 1)


@click.command("feasibility")
@click.option("--logs", required=True, multiple=True, metavar="FILE", help="Logs with Vp, Vs and density.")
@click.option("--top-m", required=True, type=float, help="Measured depth of the top of the reservoir.")
@click.option("--base-m", required=True, type=float, help="Measured depth of its base.")
@click.option("--deviation", metavar="FILE", help="Deviation survey. Without one the well is vertical.")
@click.option(
    "--calibration", metavar="FILE", help="A study's calibration.json: its angles, bands and noise."
)
@click.option(
    "--angle",
    type=Finite(0, 60),
    multiple=True,
    help="Without --calibration: a stack's angle. Repeat it.  [default: 10 20 30]",
)
@click.option(
    "--frequency-hz",
    type=Finite(5, 150),
    help="Without --calibration: the peak of a Ricker wavelet.  [default: 30]",
)
@click.option(
    "--signal-to-noise",
    type=Finite(0.1),
    help="Without --calibration: the stacks' RMS signal-to-noise ratio.  [default: 4]",
)
@click.option(
    "--in-situ",
    type=click.Choice(["oil", "gas"]),
    default="oil",
    show_default=True,
    help="The hydrocarbon that the well found.",
)
@click.option(
    "--in-situ-saturation", type=_FRACTION, help="Water saturation of the reservoir, if no log gives it."
)
@click.option(
    "--pay-saturation", type=_FRACTION, default=0.2, show_default=True, help="Water saturation of pay."
)
@click.option(
    "--residual-gas",
    type=_FRACTION,
    default=0.05,
    show_default=True,
    help="Gas saturation of the residual gas case.",
)
@click.option(
    "--mixing",
    type=click.Choice(["uniform", "patchy"]),
    default="uniform",
    show_default=True,
    help="How the new fluids share the pores.",
)
@click.option(
    "--porosity-change",
    type=Finite(-0.3, 0.3),
    default=0.0,
    help="Model a reservoir with so much more porosity.",
)
@click.option(
    "--porosity-scatter",
    type=Finite(0, 0.1),
    default=0.02,
    show_default=True,
    help="Standard deviation of porosity from place to place.",
)
@click.option(
    "--shale-cutoff",
    type=_FRACTION,
    default=0.5,
    show_default=True,
    help="The clay or gamma-ray index of shale.",
)
@click.option("--temperature-c", type=Finite(0, 350), help="[default: usual for the depth]")
@click.option("--pore-pressure-mpa", type=Finite(0.1, 150), help="[default: hydrostatic]")
@click.option("--salinity-ppm", type=Finite(0, 350_000), help="[default: 50000]")
@click.option("--oil-api", type=Finite(5, 70), help="[default: 32]")
@click.option("--gas-oil-ratio", type=Finite(0, 600), help="In m³/m³.  [default: 64]")
@click.option("--gas-gravity", type=Finite(0.55, 1.8), help="[default: 0.6]")
@click.option(
    "--rock", metavar="FILE", help="A study's rock.json, for its minerals, frame and in-situ fluids."
)
@click.option(
    "--full-wave", is_flag=True, help="Add transmission losses, interbed multiples and conversions."
)
@click.option("--out", metavar="DIR", help="A folder for the figure and the numbers.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(**options: Any) -> None:
    """Show whether brine, oil, gas and residual gas can be told apart at a well, at the data's noise."""
    from lithoscope.data import Well
    from lithoscope.modelling.fluid_cases import feasibility_cautions, feasibility_summary

    logs = formats.read_logs(options["logs"], **log_settings(options))
    path = formats.read_trajectory(options["deviation"]) if options["deviation"] else None
    well = Well(logs.name, logs, trajectory=path)
    samples = _samples(well, options)
    model, scenarios = _scenarios(well, options)
    angles, wavelets, noise = _seismic(options)
    result = modelling.feasibility(
        well,
        samples,
        model,
        scenarios,
        angles,
        wavelets,
        noise=noise,
        signal_to_noise=options["signal_to_noise"] or 4.0,
        porosity_scatter=options["porosity_scatter"],
        full_wave=options["full_wave"],
    )
    summary = feasibility_summary(result, wavelets[0])
    warn([*logs.notes, *samples.notes, *feasibility_cautions(result, summary)])
    click.echo(json.dumps(summary, indent=2) if options["as_json"] else _text(summary))
    if options["out"]:
        from lithoscope.plots.modelling import feasibility_panels

        inputs = (*options["logs"], options["deviation"], options["calibration"], options["rock"])
        with results_in(options["out"], *inputs, quiet=options["as_json"]) as results:
            results.figure("feasibility", feasibility_panels(result))
            results.destination.file("feasibility.json").write_text(json.dumps(summary, indent=2) + "\n")


command.params += log_options()


def _samples(well: "Well", options: dict[str, Any]) -> "rp.RockSamples":
    from lithoscope.modelling.fluid_cases import with_saturation

    logs, saturation = well.logs, options["in_situ_saturation"]
    if saturation is not None:
        logs = with_saturation(logs, options["top_m"], options["base_m"], saturation, options["shale_cutoff"])
    return rp.RockSamples.from_logs(logs, shale_cutoff=options["shale_cutoff"])


def _scenarios(well: "Well", options: dict[str, Any]) -> tuple["rp.RockModel", dict[str, "rp.Scenario"]]:
    from lithoscope.modelling.fluid_cases import fluid_scenarios
    from lithoscope.study.tables.rocks import RockSettings

    given = {key: options[key] for key in _ROCK_KEYS if options[key] is not None}
    if not np.isfinite([*given.values(), options["top_m"], options["base_m"]]).all():
        raise InputError("Depths and reservoir conditions must be numbers.")
    settings, depth = (
        RockSettings(hydrocarbon=options["in_situ"], **given),
        float(well.vertical_depth(options["top_m"])),
    )
    model = formats.read_model(options["rock"], rp.RockModel) if options["rock"] else settings.model(depth)
    return model, fluid_scenarios(
        settings.fluid("oil", depth),
        settings.fluid("gas", depth),
        options["pay_saturation"],
        options["residual_gas"],
        options["mixing"],
        porosity_change=options["porosity_change"],
        top=options["top_m"],
        base=options["base_m"],
    )


def _seismic(options: dict[str, Any]) -> tuple[tuple[float, ...], list["Wavelet"], Array | None]:
    """Angles, zero-phase wavelets with a peak of 1, and the covariance of the noise if it was measured."""
    from lithoscope.ties.balance import zero_phase_equivalent

    if not options["calibration"]:
        angles = options["angle"] or (10.0, 20.0, 30.0)
        return angles, [modelling.ricker(options["frequency_hz"] or 30.0, 0.001, 0.3)] * len(angles), None
    if options["angle"] or options["frequency_hz"] or options["signal_to_noise"]:
        raise InputError(
            "--calibration gives the angles, wavelets and noise. Leave out the options for those."
        )
    calibration = formats.read_model(options["calibration"], ties.Calibration)
    return calibration.angles, *zero_phase_equivalent(calibration)


def _text(summary: dict[str, Any]) -> str:
    lines = ["The mean sand, and the reflection of its top as the stacks would show it, tuning included:"]
    lines += [
        f"{'':14}{'AI':>7}{'Vp/Vs':>7}{'Intercept':>11}{'Gradient':>10}  Class  Flat spot, near and far"
    ]
    lines += [
        f"{name:14}{case['ai']:7.0f}{case['vpvs']:7.2f}{case['intercept']:+11.3f}{case['gradient']:+10.3f}  "
        f"{case['avo_class']:7}{case['flat_spot'][0]:+.3f} {case['flat_spot'][-1]:+.3f}"
        for name, case in summary["cases"].items()
    ]
    noise = ", ".join(f"{n:.3f} at {a:g}°" for a, n in zip(summary["angles"], summary["noise"], strict=True))
    lines += ["", f"Noise: {noise}. How often one trace is misread, where 50% is a guess:"]
    lines.append(f"{'':24}{'From noise':>11}{'With rock variation':>21}")
    lines += [
        f"{' or '.join(pair['fluids']):24}{pair['error_from_noise']:11.0%}{pair['error']:21.0%}  {pair['verdict']}"
        for pair in summary["pairs"]
    ]
    return "\n".join(lines)
