"""Vs where it was not logged, by facies and fluid, from the wells that have it."""

from collections.abc import Mapping, Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.rockphysics.model import RockModel
from lithoscope.rockphysics.preparation import shaliness
from lithoscope.rockphysics.samples import PAY, RockSamples
from lithoscope.rockphysics.shear import predict_shear, sand_and_shale

_MUDROCK = (0.862, -1172.0)
"""Vs against Vp in m/s (Castagna, Batzle and Eastwood, 1985)."""

_FEWEST_FOR_LINE, _FEWEST_FOR_GROUP = 100, 30
_UNTESTED_ERROR = 0.1
"""Of ln Vs, for a published line that no local log has tested."""

_USUAL_SLOPE = 1.4
"""Of ln Vs against ln Vp in clastic rocks. A group whose Vp hardly varies keeps it."""


@record
class _GroupLaw:
    """ln Vs as a line in ln Vp about their means, with the error and the range of ln Vp that it was fitted on."""

    centre: Array
    slope: float
    error: float
    limits: Array

    @classmethod
    def fit(cls, wells: Sequence[Array]) -> "_GroupLaw":
        """From ln Vp and ln Vs ``[2, sample]`` of each well. The error is that of a well left out, if one can be."""

        def line(parts: Sequence[Array]) -> tuple[Array, float]:
            pairs = np.hstack(parts)
            x, y = pairs - pairs.mean(axis=1, keepdims=True)
            return pairs.mean(axis=1), float((np.mean(x * y) + 1e-4 * _USUAL_SLOPE) / (np.mean(x * x) + 1e-4))

        misses = []
        for k, (x, y) in enumerate(wells):
            centre, slope = line([*wells[:k], *wells[k + 1 :]] or wells)
            misses.append(y - centre[1] - slope * (x - centre[0]))
        error = np.sqrt(np.mean(np.hstack(misses) ** 2)) * (1.0 if len(wells) > 1 else 1.3)
        return cls(*line(wells), float(error), np.percentile(np.hstack(wells)[0], [1, 99]))


@record
class ShearLaws:
    """A law for each group of rock that has shear logs, and one line for all other brine-filled rock."""

    groups: Mapping[str, _GroupLaw]
    line: Array | None
    limits: Array
    error: float

    @classmethod
    def fit(cls, wells: Sequence[RockSamples]) -> "ShearLaws":
        """From the samples whose Vp and Vs were both logged."""
        logged = [well.select((well.rock.vs < 0.85 * well.rock.vp) & ~well.predicted) for well in wells]
        named = [(well.groups, np.log([well.rock.vp, well.rock.vs])) for well in logged]
        groups = {}
        for name in sorted({str(name) for names, _ in named for name in np.unique(names)} - {""}):
            parts = [pairs[:, names == name] for names, pairs in named if (names == name).any()]
            if sum(part.shape[1] for part in parts) >= _FEWEST_FOR_GROUP:
                groups[name] = _GroupLaw.fit(parts)
        vp, vs = np.hstack([np.array([w.rock.vp, w.rock.vs])[:, w.saturation >= PAY] for w in logged])
        if len(vp) < _FEWEST_FOR_LINE or np.ptp(vp) < 200:
            return cls(groups, None, np.zeros(2), _UNTESTED_ERROR)
        line = np.polyfit(vp, vs, 1)
        error = float(np.sqrt(np.mean((np.polyval(line, vp) / vs - 1) ** 2)))
        return cls(groups, line, np.percentile(vp, [5, 95]), error)

    def predict(self, samples: RockSamples) -> tuple[Array, Array, str]:
        """Vs, the standard deviation of its logarithm, and in words where most of it comes from."""
        vp, names = samples.rock.vp, samples.groups
        clay = np.where(samples.lithology == "", np.nan, shaliness(samples))
        vs, error = self._in_brine(vp, clay), np.full(len(vp), self.error)
        if self.line is not None:
            error = np.hypot(error, _beyond(np.log(vp), np.log(self.limits)))
        grouped = np.isin(names, list(self.groups))
        if (pay := (samples.saturation < PAY) & ~grouped).any():
            vs[pay] = np.fmax(vs[pay], self._in_pay(samples.select(pay), clay[pay]))
            error[pay] = np.hypot(error[pay], _UNTESTED_ERROR / 2)
        for name, law in self.groups.items():
            rows = names == name
            within = np.clip(np.log(vp[rows]), *law.limits)
            inside = np.exp(law.centre[1] + law.slope * (within - law.centre[0]))
            vs[rows] = inside + _MUDROCK[0] * (vp[rows] - np.exp(within))
            error[rows] = np.hypot(law.error, _beyond(np.log(vp[rows]), law.limits))
        live = np.isfinite(vp)
        if grouped[live].mean() > 0.5:
            source = "a law for each facies and fluid, fitted to the shear logs"
        elif self.line is not None:
            source = "a line fitted to the shear logs"
        else:
            source = "Greenberg and Castagna's lines" if np.isfinite(clay[live]).any() else "the mudrock line"
        # A straight line leaves the range of real rocks at both ends.
        return np.clip(vs, vp / 6, vp / 1.45), error, source

    def _in_brine(self, vp: Array, clay: Array) -> Array:
        if self.line is None:
            known = sand_and_shale(vp, np.nan_to_num(clay))
            return np.where(np.isnan(clay + known), np.polyval(_MUDROCK, vp), known)
        # Rock softer or harder than any that was logged is of another kind: continue at the mudrock slope.
        within = np.clip(vp, *self.limits)
        return np.polyval(self.line, within) + _MUDROCK[0] * (vp - within)

    def _in_pay(self, pay: RockSamples, clay: Array) -> Array:
        """Through Gassmann's relations, with the default minerals and fluids, from the law of brine sand."""
        model, sand = RockModel(), self.groups.get("brine_sand")

        def law(vp: Array, shale: Array) -> Array:
            if sand is None:
                return self._in_brine(vp, shale)
            return np.exp(sand.centre[1] + sand.slope * (np.log(vp) - sand.centre[0]))

        porosity = np.clip(pay.porosity_in(model), 0.02, 0.45)
        known = {"porosity": porosity, "clay": np.nan_to_num(clay), "saturation": pay.saturation}
        return predict_shear(pay.rock.vp, pay.rock.density, model, law=law, **known)


def _beyond(ln_vp: Array, limits: Array) -> Array:
    """The error of carrying a law outside the velocities that it was fitted on."""
    return np.minimum(0.5 * np.abs(ln_vp - np.clip(ln_vp, *limits)), _UNTESTED_ERROR)
