"""Kennett's recursion, compiled.

Amplitudes are scaled to carry unit energy flux. Reflection matrices are then symmetric, and transmission up is the
transpose of transmission down, so three numbers (PP, PS, SS) hold the response of all that lies below.
"""

import cmath
import math
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel

_GRAZING = 1e-12
"""The least squared cosine. At zero the waves up and down are one wave, and cannot describe a layer."""

Symmetric = tuple[complex, complex, complex]
Medium = tuple[complex, complex, complex, complex, complex, float]


@kernel
def respond(
    p_slowness: Array,
    s_slowness: Array,
    density: Array,
    thickness: Array,
    slowness: Array,
    frequencies: Array,
    converted: bool,
    result: Array,
) -> None:
    """Fill ``result`` ``[band, slowness, frequency]``, with complex 1/Vp and 1/Vs ``[band, layer]`` that hold for
    all of that band's ``frequencies`` ``[band, frequency]``."""
    count = frequencies.shape[1]
    below, p_phase, s_phase = np.empty((6, count)), np.empty((2, count)), np.empty((2, count))
    for band in range(len(frequencies)):
        a, b, hertz = p_slowness[band], s_slowness[band], frequencies[band]
        step = _even_step(hertz)
        for ray, p in enumerate(slowness):
            below[:] = 0.0
            lower = _medium(a[-1], b[-1], density[-1], p)
            for k in range(len(density) - 2, -1, -1):
                upper = _medium(a[k], b[k], density[k], p)
                h = thickness[k] if k < len(thickness) else 0.0
                _delay(lower[0] * h, hertz, step, p_phase)
                _delay(lower[1] * h, hertz, step, s_phase)
                down, up, (t11, t12, t21), t22 = _interface(upper, lower, p)
                if upper[0].imag or upper[1].imag or lower[0].imag or lower[1].imag:
                    _add_layer(down, up, (t11, t12, t21), t22, p_phase, s_phase, below)
                else:  # Every wave travels freely, and real coefficients halve the work.
                    through = _real((t11, t12, t21))
                    _add_layer(_real(down), _real(up), through, t22.real, p_phase, s_phase, below)
                lower = upper
            row = 2 if converted else 0
            to_displacement = b[0] / a[0] * lower[3] / lower[2] if converted else 1.0 + 0j
            for j in range(count):
                result[band, ray, j] = complex(below[row, j], below[row + 1, j]) * to_displacement


@kernel
def _medium(a: complex, b: complex, density: float, p: float) -> Medium:
    """Vertical P and S slowness, the scale of each wave to unit flux, the shear modulus and the density."""
    qa, qb = _vertical(a, p), _vertical(b, p)
    return (
        qa,
        qb,
        _over(cmath.sqrt(density * qa)),
        _over(cmath.sqrt(density * qb)),
        density * _over(b * b),
        density,
    )


@kernel
def _vertical(total: complex, p: float) -> complex:
    """The root that decays with depth."""
    square, least = total * total - p * p, _GRAZING * total.real**2
    root = cmath.sqrt(square if abs(square.real) + abs(square.imag) > least else least + 0j)
    return complex(root.real, -abs(root.imag))


@kernel
def _over(z: complex) -> complex:
    """1/z without the branch that would stop a loop from running in vectors."""
    scale = 1 / (z.real * z.real + z.imag * z.imag)
    return complex(z.real * scale, -z.imag * scale)


@kernel
def _interface(upper: Medium, lower: Medium, p: float) -> tuple[Symmetric, Symmetric, Symmetric, complex]:
    """Reflection from above and from below, and transmission down as (PP, SP, PS) and SS."""
    qa1, qb1, a1, b1, mu1, density1 = upper
    qa2, qb2, a2, b2, mu2, density2 = lower
    d = 2 * p * (mu2 - mu1)
    first, second, both = density2 - d * p, density1 + d * p, p * (density2 - density1 - d * p)
    # Continuity ties down + up across the interface by F, and down − up by G.
    f11, f12, f21, f22 = qa1 * first, -qa1 * qb2 * d, -both, qb2 * second
    g11, g12, g21, g22 = qa2 * second, both, qb1 * qa2 * d, qb1 * first
    n11, n12, n21, n22 = 0.5 * a1 * a2, 0.5 * a1 * b2, 0.5 * b1 * a2, 0.5 * b1 * b2
    s11, s12, s21, s22 = (f11 + g11) * n11, (f12 + g12) * n12, (f21 + g21) * n21, (f22 + g22) * n22
    d11, d12, d21, d22 = (f11 - g11) * n11, (f12 - g12) * n12, (f21 - g21) * n21, (f22 - g22) * n22
    inverse = _over(s11 * s22 - s12 * s21)
    t11, t12, t21, t22 = s22 * inverse, -s12 * inverse, -s21 * inverse, s11 * inverse
    down = (d11 * t11 + d12 * t21, d11 * t12 + d12 * t22, d21 * t12 + d22 * t22)
    up = (-t11 * d11 - t12 * d21, -t11 * d12 - t12 * d22, -t21 * d12 - t22 * d22)
    return down, up, (t11, t12, t21), t22


@kernel
def _real(values: Symmetric) -> tuple[float, float, float]:
    return values[0].real, values[1].real, values[2].real


@kernel
def _times(a: Any, z: complex) -> complex:
    """a·z, without first making a real ``a`` complex."""
    if isinstance(a, float):
        return complex(a * z.real, a * z.imag)
    return a * z


@kernel
def _add_layer(
    down: Any, up: Any, through: Any, t22: Any, p_phase: Array, s_phase: Array, below: Array
) -> None:
    """R ← R_D + Tᵀ R̃ (I − R_U R̃)⁻¹ T, where R̃ is R carried up through the lower layer."""
    (d11, d12, d22), (u11, u12, u22), (t11, t12, t21) = down, up, through
    det_u, twice_u12 = u11 * u22 - u12 * u12, u12 + u12
    for j in range(below.shape[1]):
        ea, eb = complex(p_phase[0, j], p_phase[1, j]), complex(s_phase[0, j], s_phase[1, j])
        r11 = complex(below[0, j], below[1, j]) * (ea * ea)
        r12 = complex(below[2, j], below[3, j]) * (ea * eb)
        r22 = complex(below[4, j], below[5, j]) * (eb * eb)
        det = r11 * r22 - r12 * r12
        echoes = _over(1 - _times(u11, r11) - _times(twice_u12, r12) - _times(u22, r22) + _times(det_u, det))
        x11, x12, x22 = r11 - _times(u22, det), r12 + _times(u12, det), r22 - _times(u11, det)
        y11, y12 = _times(t11, x11) + _times(t21, x12), _times(t12, x11) + _times(t22, x12)
        y21, y22 = _times(t11, x12) + _times(t21, x22), _times(t12, x12) + _times(t22, x22)
        pp = d11 + echoes * (_times(t11, y11) + _times(t21, y21))
        ps = d12 + echoes * (_times(t11, y12) + _times(t21, y22))
        ss = d22 + echoes * (_times(t12, y12) + _times(t22, y22))
        below[0, j], below[1, j], below[2, j], below[3, j] = pp.real, pp.imag, ps.real, ps.imag
        below[4, j], below[5, j] = ss.real, ss.imag


@kernel
def _even_step(hertz: Array) -> float:
    """The step of frequencies that rise evenly, or else zero."""
    step = (hertz[-1] - hertz[0]) / max(len(hertz) - 1, 1)
    for j in range(len(hertz)):
        if abs(hertz[0] + j * step - hertz[j]) > 1e-14 * hertz[-1]:
            return 0.0
    return max(step, 0.0)


@kernel
def _delay(time: complex, hertz: Array, step: float, phase: Array) -> None:
    """exp(−2πi f t) as two rows. Along even steps, each product with what is known doubles what is known."""
    known = 1 if step else len(hertz)
    for j in range(known):
        value = cmath.exp(-2j * math.pi * hertz[j] * time)
        phase[0, j], phase[1, j] = value.real, value.imag
    factor = cmath.exp(-2j * math.pi * step * time) if step else 1 + 0j
    while known < len(hertz):
        real, imaginary = phase[0, known:], phase[1, known:]
        for j in range(min(known, len(real))):
            value = complex(phase[0, j], phase[1, j]) * factor
            real[j], imaginary[j] = value.real, value.imag
        known, factor = 2 * known, factor * factor
