"""``lithoscope depth``."""

from pathlib import Path
from typing import Any

import click

from lithoscope import formats, prospects
from lithoscope.cli.numbers import Finite
from lithoscope.cli.reading import seismic_options, seismic_settings
from lithoscope.cli.results import results_in
from lithoscope.cli.running import warn
from lithoscope.errors import InputError


@click.command("depth", params=seismic_options())
@click.argument("study", metavar="STUDY.toml|RESULTS", type=click.Path(path_type=Path))
@click.option(
    "--horizon", "horizons", metavar="FILE", multiple=True, help="A horizon or a map of two-way time."
)
@click.option("--volume", "volumes", metavar="FILE", multiple=True, help="A volume in two-way time.")
@click.option("--codes", "coded", metavar="FILE", multiple=True, help="A volume of facies or other codes.")
@click.option("--step-m", type=Finite(0.1, 30), help="Sample interval. By default one that loses no detail.")
@click.option("--out", required=True, metavar="DIR", help="The folder for the results.")
def command(
    study: Path,
    horizons: tuple[str, ...],
    volumes: tuple[str, ...],
    coded: tuple[str, ...],
    step_m: float | None,
    out: str,
    **options: Any,
) -> None:
    """Convert horizons and volumes to depth below sea level, with the depth model of a study.

    They must have the line numbers of the study's seismic. A horizon is written with its standard deviation.
    A volume is written as SEG-Y that has metres in place of ms. Codes are never interpolated.
    """
    from lithoscope.formats.staging import file_name
    from lithoscope.study.finished import saved
    from lithoscope.study.maps import write_depth_map

    if not (sources := (*horizons, *volumes, *coded)):
        raise click.UsageError("Give a --horizon, a --volume or --codes to convert.")
    notes: list[str] = []
    model, opened = saved(study, "depth", prospects.DepthModel, "stacks, and a well that ties to them", notes)
    survey, reading = opened("ai").geometry, seismic_settings(options)
    names = [f"depth_{file_name(Path(source).stem)}" for source in sources]
    if len(set(names)) < len(names):
        raise InputError("Two of the inputs have the same name, so their results would too. Rename one.")
    with results_in(out, *sources) as results:
        for source, name in zip(sources, names, strict=True):
            if source in horizons:
                picks = formats.read_horizon(source)
                notes += picks.notes
                write_depth_map(results.destination.file(f"{name}.csv"), survey, picks.on(survey), model)
                continue
            volume = formats.open_volume(source, **reading)
            notes += volume.notes
            if (survey.nearest_rows(volume.geometry.inline, volume.geometry.crossline) < 0).all():
                raise InputError(f"{source} ({volume.geometry}) lies outside the study's seismic ({survey}).")
            converted = prospects.DepthVolume(
                volume, model, step=step_m, codes=source in coded, undefined=0.0
            )
            formats.write_segy(results.destination.file(f"{name}.sgy"), converted)
        warn(notes)
