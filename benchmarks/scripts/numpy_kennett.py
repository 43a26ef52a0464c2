"""Kennett's recursion as one would write it in NumPy: a loop over layers, on arrays ``[slowness, frequency]``."""

import numpy as np


def _waves(vp: float, vs: float, density: float, p: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Motion and stress ``[slowness, 4, wave]`` of P and S going down and then up, and their vertical slownesses."""
    qa, qb = (np.conj(np.sqrt(v**-2 - p**2 + 0j)) for v in (vp, vs))
    mu, bent = density * vs**2, density * (1 - 2 * (vs * p) ** 2)
    columns = []
    for sign in (1, -1):
        columns.append(vp * np.array([p, sign * qa, sign * 2 * mu * p * qa, bent]))
        columns.append(vs * np.array([qb, -sign * p, sign * bent, -2 * mu * p * qb]))
    return np.transpose(columns, (2, 1, 0)), qa[:, None], qb[:, None]


def reflectivity(
    vp: np.ndarray,
    vs: np.ndarray,
    density: np.ndarray,
    thickness: np.ndarray,
    p: np.ndarray,
    hertz: np.ndarray,
) -> np.ndarray:
    """The PP response. Each 2 × 2 product is written out, which is several times quicker than ``matmul``."""

    def times(a: tuple, b: tuple) -> tuple:
        return (
            a[0] * b[0] + a[1] * b[2],
            a[0] * b[1] + a[1] * b[3],
            a[2] * b[0] + a[3] * b[2],
            a[2] * b[1] + a[3] * b[3],
        )

    below = (np.zeros((len(p), len(hertz)), complex),) * 4
    lower, qa, qb = _waves(vp[-1], vs[-1], density[-1], p)
    for k, h in reversed(list(enumerate([*thickness, 0.0]))):
        upper, above_a, above_b = _waves(vp[k], vs[k], density[k], p)
        leaving = np.concatenate([upper[..., 2:], -lower[..., :2]], axis=-1)
        scattering = np.linalg.solve(leaving, np.concatenate([-upper[..., :2], lower[..., 2:]], axis=-1))
        r_down, t_up, t_down, r_up = (
            tuple(scattering[:, i : i + 2, j : j + 2].reshape(-1, 4).T[..., None])
            for i in (0, 2)
            for j in (0, 2)
        )
        ea, eb = (np.exp(-2j * np.pi * hertz * q * h) for q in (qa, qb))
        both = ea * eb
        carried = (below[0] * ea * ea, below[1] * both, below[2] * both, below[3] * eb * eb)
        a, b, c, d = times(r_up, carried)
        scale = 1 / ((1 - a) * (1 - d) - b * c)
        echoes = ((1 - d) * scale, b * scale, c * scale, (1 - a) * scale)
        through = times(t_up, times(times(carried, echoes), t_down))
        below = tuple(first + second for first, second in zip(r_down, through, strict=True))
        lower, qa, qb = upper, above_a, above_b
    return below[0]
