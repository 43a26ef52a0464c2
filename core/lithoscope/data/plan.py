"""How a survey lies on a map."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry
from lithoscope.records import record


@record
class Plan:
    """X and Y in the survey's map unit, or crosslines and inlines where it has no coordinates.

    ``matrix`` takes (inline, crossline, 1) to the map, and ``bends`` are a crooked line's crossline, X and Y.
    """

    matrix: Array
    unit: str | None = None
    bends: Array | None = None

    @classmethod
    def of(cls, geometry: Geometry | None) -> "Plan":
        if geometry is None or geometry.transform is None:
            return cls(np.array([[0.0, 1.0], [1.0, 0.0], [0.0, 0.0]]))
        scale = 1 / geometry.unit_length
        bends = None if geometry.bends is None else geometry.bends * [1, scale, scale]
        return cls(geometry.transform * scale, geometry.map_unit, bends)

    @property
    def labels(self) -> tuple[str, str]:
        return (f"X ({self.unit})", f"Y ({self.unit})") if self.unit else ("Crossline", "Inline")

    def place(self, inline: ArrayLike, crossline: ArrayLike) -> tuple[Array, Array]:
        """Positions across and up the map."""
        lines = np.stack(np.broadcast_arrays(inline, crossline), axis=-1)
        if self.bends is None:
            x, y = np.moveaxis(lines @ self.matrix[:2] + self.matrix[2], -1, 0)
        else:
            x, y = (np.interp(lines[..., 1], self.bends[:, 0], self.bends[:, k]) for k in (1, 2))
        return x, y

    def scale_bar(self, width: float) -> tuple[float, str]:
        """A round length for a map so wide, and that in words."""
        power = 10 ** np.floor(np.log10(max(width, 4e-3) / 4))
        length = float(power * max(step for step in (1, 2, 5) if step == 1 or step * power <= width / 4))
        return (
            length,
            f"{length / 1e3:g} km" if self.unit == "m" and length >= 1e3 else f"{length:,g} {self.unit}",
        )
