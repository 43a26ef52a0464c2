"""Makes logs fit for rock physics: checked, completed, and brought to the scale of the seismic."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.logs import Curve, Logs, log_or_gap
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics import checks
from lithoscope.rockphysics.backus import upscale
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.empirical import gardner
from lithoscope.rockphysics.model import RockModel
from lithoscope.rockphysics.petrophysics import ClayLaw, clay_from_gamma_ray
from lithoscope.rockphysics.samples import PREDICTED_SHEAR, RockSamples
from lithoscope.rockphysics.shear import predict_shear, sand_and_shale
from lithoscope.rockphysics.substitution import Invasion, Scenario, what_if

_UNITS = {"vp": "m/s", "vs": "m/s", "density": "kg/m3"}
_FEWEST_FOR_GARDNER = 100


@dataclass(frozen=True)
class Preparation:
    """What to do to logs. A step that is None is left out.

    Attributes
    ----------
    washout : float, optional
        A hole this much over gauge loses its density, in m.
    bit_size : float, optional
        The gauge, in m. By default what the caliper shows.
    despike : float, optional
        Spikes under half this long are removed, in m.
    fill_density : bool
        Whether missing density comes from Vp.
    clean_gamma_ray, shale_gamma_ray : float, optional
        Of clean sand and of shale, in API units.
    clay_law : ClayLaw
        From the gamma-ray index to clay.
    shear : callable, optional
        Gives brine-filled Vs from Vp (m/s) and clay, where none was logged.
    invasion : Invasion
        Which logs read the flushed zone: ``none``, ``density`` or ``all``.
    backus : float, optional
        Length of a Backus average, in m.
    """

    washout: float | None = 0.04
    bit_size: float | None = None
    despike: float | None = None
    fill_density: bool = True
    clean_gamma_ray: float | None = None
    shale_gamma_ray: float | None = None
    clay_law: ClayLaw = "linear"
    shear: Callable[[Array, Array], Array] | None = sand_and_shale
    invasion: Invasion = "none"
    backus: float | None = None


@record
class PreparedLogs:
    """Logs after preparation.

    Attributes
    ----------
    logs : Logs
        A well's logs, in SI.
    edits : dict[str, ndarray]
        The samples that each edit touched, ``[sample]``.
    notes : tuple[str, ...]
        What had to be assumed, in words.
    shear_error : float, optional
        Relative RMS error of the shear prediction, where a log can test it.
    """

    logs: Logs
    edits: dict[str, Array] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    shear_error: float | None = None

    @property
    def counts(self) -> dict[str, int]:
        return {edit: int(touched.sum()) for edit, touched in self.edits.items() if touched.any()}

    def edited(self, edit: str, touched: Array, **values: Array) -> "PreparedLogs":
        """With these logs taking new values at the touched samples.

        Parameters
        ----------
        edit : str
            Its name.
        touched : ndarray
            Booleans, ``[sample]``.
        **values : ndarray
            The new logs by kind, in SI.

        Returns
        -------
        PreparedLogs
            A copy.
        """
        if not touched.any():
            return self
        curves = {
            role: Curve(
                np.where(touched, new, log_or_gap(self.logs, role)), _UNITS.get(role, "v/v"), role.upper()
            )
            for role, new in values.items()
        }
        return replace(self, logs=self.logs.with_curves(**curves), edits=self.edits | {edit: touched})


def prepare_logs(
    logs: Logs, model: RockModel, steps: Preparation | None = None, facies: Array | None = None
) -> PreparedLogs:
    """Check the logs, fill in density, clay, porosity and Vs, undo invasion, and upscale, in that order.

    ``model`` gives the minerals and fluids, and ``facies`` a name for each sample, which can show pay. What was
    logged and is believable is kept, unless invasion or upscaling is asked for.

    Parameters
    ----------
    logs : Logs
        A well's logs, in SI.
    model : RockModel
        The rock model, which gives the minerals and fluids.
    steps : Preparation, optional
        What to do.
    facies : ndarray, optional
        The name of the facies at each depth, such as ``oil_sand``.

    Returns
    -------
    PreparedLogs
        The new logs, and what was edited.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    steps = steps or Preparation()
    if "vp" not in logs.curves:
        raise InputError(
            f"{logs.name} has no sonic log that Lithoscope recognises. Name it with --curve vp MNEMONIC, or "
            f"under curves in the study. Its logs are: {', '.join(logs.curves)}."
        )
    done = _checked(PreparedLogs(logs), steps)
    if steps.fill_density:
        done = _with_density(done)
    if "gamma_ray" in logs.curves and "clay" not in logs.curves:
        clay = clay_from_gamma_ray(
            logs["gamma_ray"], steps.clean_gamma_ray, steps.shale_gamma_ray, steps.clay_law
        )
        done = done.edited("clay from gamma ray", np.isfinite(clay), clay=clay)
    samples = RockSamples.from_logs(done.logs, facies)
    flushed = np.where(np.isnan(samples.flushed), 1.0, samples.flushed)
    seen = samples.saturation if steps.invasion == "none" else flushed
    porosity = replace(samples, saturation=seen).porosity_in(model)
    done = done.edited(
        "porosity from density", np.isnan(samples.porosity) & (porosity >= 0), porosity=porosity
    )
    samples = replace(samples, porosity=porosity)
    if steps.shear:
        in_sonic = flushed if steps.invasion == "all" else samples.saturation
        done = _with_shear(done, replace(samples, saturation=in_sonic), model, steps.shear)
    if steps.invasion != "none":
        done = _uninvaded(done, replace(samples, rock=_rock(done.logs)), model, steps.invasion)
    if steps.backus:
        rock = upscale(logs.depth, _rock(done.logs), steps.backus).vertical
        done = done.edited("upscaled", np.isfinite(done.logs["vp"]), **vars(rock))
    return done


def _checked(done: PreparedLogs, steps: Preparation) -> PreparedLogs:
    logs = done.logs
    blank, rock = np.full(len(logs.depth), np.nan), _rock(logs)
    done = done.edited("Vs removed: too high for Vp", rock.vs * np.sqrt(4 / 3) >= rock.vp, vs=blank)
    done = done.edited("density removed: that of mud", rock.density < checks.LIGHTEST_ROCK, density=blank)
    if steps.washout and "caliper" in logs.curves:
        washed = checks.washouts(logs.depth, logs["caliper"], steps.washout, steps.bit_size)
        done = done.edited("density removed: washout", washed & np.isfinite(rock.density), density=blank)
    for role in _UNITS if steps.despike else ():
        spiky = checks.spikes(logs.depth, log_or_gap(done.logs, role), steps.despike or 0)
        done = done.edited(f"{role} removed: spike", spiky, **{role: blank})
    if shift := checks.depth_mismatch(logs.depth, rock.vp, rock.vs):
        note = (
            f"Vs seems to lie {abs(shift):.1f} m {'below' if shift > 0 else 'above'} Vp. Match their depths."
        )
        done = replace(done, notes=(*done.notes, note))
    return done


def _with_density(done: PreparedLogs) -> PreparedLogs:
    """Gardner's power law, scaled to the well's own density where there is enough of it."""
    rock = _rock(done.logs)
    estimate, known = gardner(rock.vp), np.isfinite(rock.ai)
    missing = np.isfinite(rock.vp) & ~known
    if known.sum() >= _FEWEST_FOR_GARDNER:
        estimate *= np.median(rock.density[known] / estimate[known])
    if missing.sum() > known.sum():
        note = "Most of the density comes from Vp by Gardner's law, and so does the porosity made from it."
        done = replace(done, notes=(*done.notes, note))
    return done.edited("density from Vp", missing, density=estimate)


def _with_shear(
    done: PreparedLogs, samples: RockSamples, model: RockModel, law: Callable[[Array, Array], Array]
) -> PreparedLogs:
    rock = samples.rock
    vs = predict_shear(
        rock.vp,
        rock.density,
        model,
        porosity=samples.porosity,
        clay=shaliness(samples),
        saturation=np.where(samples.lithology == "shale", 1.0, samples.saturation),
        law=law,
    )
    tested, missing = np.isfinite(vs + rock.vs), np.isfinite(vs) & np.isnan(rock.vs)
    error = float(np.sqrt(np.mean((vs / rock.vs - 1)[tested] ** 2))) if tested.any() else None
    done = replace(done.edited("Vs predicted", missing, vs=vs), shear_error=error)
    if not missing.any():
        return done
    flag = Curve(np.where(missing | samples.predicted, 1.0, 0.0))
    return replace(done, logs=done.logs.with_curves(**{PREDICTED_SHEAR: flag}))


def shaliness(samples: RockSamples) -> Array:
    """The clay log, or else 1 in shale, 0 in sand and a half in what is neither."""
    by_name = np.select(
        [samples.lithology == "shale", np.isin(samples.lithology, ("sand", "cemented_sand"))], [1, 0], 0.5
    )
    return np.where(np.isnan(samples.clay), by_name, samples.clay)


def _uninvaded(
    done: PreparedLogs, samples: RockSamples, model: RockModel, invasion: Invasion
) -> PreparedLogs:
    result = what_if(samples, model, Scenario(invasion=invasion))
    invaded = (samples.saturation != np.nan_to_num(samples.flushed, nan=1.0)) & (result.flag != 1)
    # The flushed zone now holds what the formation does, so that a second correction changes nothing.
    values = vars(result.after) | {"flushed_saturation": samples.saturation}
    done = done.edited("corrected for invasion", invaded & (result.flag == 0), **values)
    return done.edited("removed: no frame explains the invaded rock", invaded & (result.flag > 2), **values)


def _rock(logs: Logs) -> Rock:
    return Rock(*(log_or_gap(logs, role) for role in _UNITS))
