"""Makes logs fit for rock physics: checked, completed, and brought to the scale of the seismic."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.logs import Curve, Logs, log_or_gap, require_logs
from lithoscope.records import record
from lithoscope.rockphysics import checks
from lithoscope.rockphysics.backus import upscale
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.empirical import gardner
from lithoscope.rockphysics.model import RockModel
from lithoscope.rockphysics.petrophysics import ClayLaw, clay_from_gamma_ray
from lithoscope.rockphysics.samples import FILLED_DENSITY, PREDICTED_DENSITY, PREDICTED_SHEAR, RockSamples
from lithoscope.rockphysics.shear import predict_shear, sand_and_shale
from lithoscope.rockphysics.substitution import Invasion, Scenario, what_if

_UNITS = {"vp": "m/s", "vs": "m/s", "density": "kg/m3"}
_FEWEST_FOR_GARDNER = 100
_SONIC_WASHOUT = 2.5
"""A sonic tool stands in the middle of the hole, and bears a cave this many times wider than a pad does."""


@dataclass(frozen=True)
class Preparation:
    """What to do to logs. A step that is None is left out.

    Attributes
    ----------
    washout : float, optional
        A hole this much over gauge loses its density, in m. At 2.5 times as much it loses its sonic.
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
    cycle_skips : bool
        Whether to remove cycle skips, and spikes that no other log shows.
    padding : bool
        Whether to remove straight lines that stand in for a log.
    predicted_density : bool
        Whether to flag density that was computed from the sonic.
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
    cycle_skips: bool = True
    padding: bool = True
    predicted_density: bool = True

    def without_checks(self) -> "Preparation":
        """A copy that skips the log checks, for logs that have had them.

        Returns
        -------
        Preparation
            A copy.
        """
        return replace(
            self, washout=None, despike=None, cycle_skips=False, padding=False, predicted_density=False
        )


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
        """A copy in which some logs take new values at the touched samples.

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
        curves = {}
        for role, new in values.items():
            # The mnemonic stays, since it is all that marks a porosity as effective.
            name = self.logs.curves[role].mnemonic if role in self.logs.curves else ""
            merged = np.where(touched, new, log_or_gap(self.logs, role))
            curves[role] = Curve(merged, _UNITS.get(role, "v/v"), name or role.upper())
        edits = self.edits | {edit: touched | self.edits.get(edit, False)}
        return replace(self, logs=self.logs.with_curves(**curves), edits=edits)

    def restored(self, role: str, where: Array, logged: Logs) -> "PreparedLogs":
        """A copy with the edits of one log undone at some samples.

        Parameters
        ----------
        role : str
            The kind of log, such as ``density``.
        where : ndarray
            Booleans, ``[sample]``.
        logged : Logs
            The logs before the checks.

        Returns
        -------
        PreparedLogs
            A copy.
        """
        before = {role: logged[role]}
        if role == "density" and PREDICTED_DENSITY in self.logs.curves:
            before[PREDICTED_DENSITY] = np.nan_to_num(log_or_gap(logged, PREDICTED_DENSITY))
        curves = {
            name: replace(self.logs.curves[name], values=np.where(where, values, self.logs[name]))
            for name, values in before.items()
        }
        edits = {
            edit: touched & ~where if edit.lower().startswith(f"{role} ") else touched
            for edit, touched in self.edits.items()
        }
        return replace(self, logs=self.logs.with_curves(**curves), edits=edits)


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
    require_logs(logs, "vp")
    done = check_logs(logs, steps)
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


def check_logs(logs: Logs, steps: Preparation | None = None) -> PreparedLogs:
    """Edit out bad log samples, which measure the borehole or the tool and not the rock. No gap is filled.

    That is impossible values, padding, washouts, cycle skips and spikes. Density that was computed from the sonic
    stays, and the curve ``RHOB_PREDICTED`` marks it.

    Parameters
    ----------
    logs : Logs
        A well's logs, in SI.
    steps : Preparation, optional
        Which checks to make. By default all.

    Returns
    -------
    PreparedLogs
        The logs with NaN for each bad sample, and why each was removed.
    """
    steps, done = steps or Preparation(), PreparedLogs(logs)
    depth, blank, rock = logs.depth, np.full(len(logs.depth), np.nan), _rock(logs)
    done = done.edited("density removed: that of mud", rock.density < checks.LIGHTEST_ROCK, density=blank)
    for role in _UNITS if steps.padding else ():
        done = _without(done, role, "padding", checks.padding(depth, log_or_gap(logs, role)))
    if steps.washout:
        done = _without_washouts(done, steps.washout, steps.bit_size)
    for role in _UNITS if steps.despike else ():
        done = _without(
            done, role, "spike", checks.spikes(depth, log_or_gap(done.logs, role), steps.despike or 0)
        )
    if steps.cycle_skips:
        done = _without_skips(done, "vp")
    left = _rock(done.logs)
    done = done.edited("Vs removed: too high for Vp", left.vs * np.sqrt(4 / 3) >= left.vp, vs=blank)
    if steps.cycle_skips:
        done = _without_skips(_without_skips(done, "vs"), "density")
    lost = np.isfinite(rock.density) & np.isnan(log_or_gap(done.logs, "density"))
    done = _without(done, "porosity", "bad density", lost)
    if steps.predicted_density and (copied := checks.follows_sonic(depth, left.density, left.vp)).any():
        done = replace(done, logs=_flagged(done.logs, PREDICTED_DENSITY, copied))
    if shift := checks.depth_mismatch(logs.depth, rock.vp, rock.vs):
        note = (
            f"Vs seems to lie {abs(shift):.1f} m {'below' if shift > 0 else 'above'} Vp. Match their depths."
        )
        done = replace(done, notes=(*done.notes, note))
    return done


def _without(done: PreparedLogs, role: str, reason: str, bad: Array) -> PreparedLogs:
    touched = bad & np.isfinite(log_or_gap(done.logs, role))
    return done.edited(f"{role} removed: {reason}", touched, **{role: np.full(len(bad), np.nan)})


def _without_washouts(done: PreparedLogs, excess: float, bit_size: float | None) -> PreparedLogs:
    depth, rock = done.logs.depth, _rock(done.logs)
    widening = checks.over_gauge(depth, log_or_gap(done.logs, "caliper"), bit_size)
    washed = checks.washed_density(depth, rock.density, widening, excess)
    washed |= checks.too_light(depth, np.where(np.isnan(widening), rock.density, np.nan), rock.vp)
    done = _without(done, "density", "washout", washed)
    for role in ("vp", "vs"):
        done = _without(done, role, "washout", widening > _SONIC_WASHOUT * excess)
    return done


def _without_skips(done: PreparedLogs, role: str) -> PreparedLogs:
    others = {name: log_or_gap(done.logs, name) for name in (*_UNITS, "gamma_ray")}
    log = others.pop(role)
    reason, least = ("lone spike", 0.1) if role == "density" else ("cycle skip", 0.15)
    return _without(
        done, role, reason, checks.cycle_skips(done.logs.depth, log, list(others.values()), least=least)
    )


def _flagged(logs: Logs, flag: str, where: Array) -> Logs:
    return logs.with_curves(**{flag: Curve(np.where(where | (log_or_gap(logs, flag) == 1), 1.0, 0.0))})


def _with_density(done: PreparedLogs) -> PreparedLogs:
    """Gardner's power law, scaled to the well's own density where there is enough of it."""
    rock = _rock(done.logs)
    estimate, known = gardner(rock.vp), np.isfinite(rock.ai)
    missing = np.isfinite(rock.vp) & ~known
    if known.sum() >= _FEWEST_FOR_GARDNER:
        estimate *= np.median(rock.density[known] / estimate[known])
    if missing.sum() > known.sum():
        note = (
            "Most of the density comes from Vp by Gardner's relation, and so does the porosity made from it."
        )
        done = replace(done, notes=(*done.notes, note))
    done = done.edited("density from Vp", missing, density=estimate)
    for flag in (PREDICTED_DENSITY, FILLED_DENSITY) if missing.any() else ():
        done = replace(done, logs=_flagged(done.logs, flag, missing))
    return done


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
    return replace(done, logs=_flagged(done.logs, PREDICTED_SHEAR, missing)) if missing.any() else done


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
