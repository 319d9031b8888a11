"""Real roots of cubic polynomials, analytically and many at a time."""

import numpy as np

from scfsol.arrays import Array
from scfsol.kernels import where_needed


def cubic_roots(c2: Array, c1: Array, c0: Array) -> tuple[Array, Array, Array]:
    """Roots of z³ + c2·z² + c1·z + c0: one that is always real, then two that are NaN where complex.

    Where all three are real, the first is the one of greatest magnitude. The other two come from
    deflation, which keeps the tiny liquid root of a low-pressure state accurate to its last digits.
    """
    with np.errstate(all="ignore"):
        first = _dominant_root(c2, c1, c0)
        product = np.where(first == 0, c1, -c0 / first)
        half_sum = np.where(first == 0, -0.5 * c2, 0.5 * (c1 - product) / first)
        second = half_sum + np.copysign(np.sqrt(half_sum * half_sum - product), half_sum)
        return first, second, np.where(second == 0, 0.0, product / second)


def _dominant_root(c2: Array, c1: Array, c0: Array) -> Array:
    shift = c2 / 3
    q = c1 / 3 - shift * shift
    r = shift * (0.5 * c1 - shift * shift) - 0.5 * c0
    discriminant = q * q * q + r * r

    def only_root() -> Array:
        s = np.cbrt(r + np.copysign(np.sqrt(discriminant), r))
        return s - q / s - shift

    def greatest_of_three() -> Array:
        radius = np.sqrt(-q)
        angle = np.arccos(np.where(radius > 0, np.clip(r / radius**3, -1, 1), 0)) / 3
        high = 2 * radius * np.cos(angle) - shift
        low = 2 * radius * np.cos(angle + 2 * np.pi / 3) - shift
        return np.where(np.abs(high) >= np.abs(low), high, low)

    root = where_needed(discriminant <= 0, greatest_of_three, only_root())
    # One Newton step restores the digits lost to the shift. At a multiple root it would only add noise.
    step = (((root + c2) * root + c1) * root + c0) / ((3 * root + 2 * c2) * root + c1)
    return np.where(np.abs(step) < 1e-7, root - step, root)
