"""Cubic equations of state, all of the form P = RT/(V − b) − a(T) / [V(V + d) + c(V − d)].

d = b for all but van der Waals's, where d = c = 0. Redlich-Kwong and Soave have c = 0, Peng-Robinson and
Stryjek-Vera c = b, and Patel-Teja a c of its own. The constants are from Escobar (2006), Table 2-2 and
equations 3-10 to 3-14, with the corrections listed in docs/methods/thesis.md.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from scfsol.arrays import Array
from scfsol.kernels import where_needed

R = 8.314462618  # J/(mol K)


class Components(NamedTuple):
    """Pure-component constants, each of shape (components, points)."""

    Tc_K: Array
    Pc_Pa: Array
    omega: Array
    molar_mass_g_mol: Array
    kappa1: Array


class Pure(NamedTuple):
    """A cubic's parameters at T, each of shape (components, points).

    `a` is a/(RT)², `b` is b/RT and `c` is c/RT, all in 1/Pa: times P they are the usual A, B and C.
    """

    a: Array
    b: Array
    c: Array
    molar_mass_g_mol: Array
    infinite_pressure_factor: Array  # Λ in G^E = −Λ·Δ(a/b): ln 2 for Soave, 0.6232 for Peng-Robinson
    d_over_b: float


@dataclass(frozen=True)
class Cubic:
    title: str
    omegas: Callable[[Array], tuple[Array | float, Array | float, Array | float]]  # ω → Ωa, Ωb, Ωc
    alpha: Callable[[Array, Components], Array]
    d_over_b: float = 1.0

    def pure(self, components: Components, temperature_K: Array) -> Pure:
        omega_a, omega_b, omega_c = self.omegas(components.omega)
        reduced = temperature_K / components.Tc_K
        scale = 1 / (reduced * components.Pc_Pa)
        a = omega_a * self.alpha(reduced, components) * scale / reduced
        c_over_b = np.atleast_1d(omega_c / omega_b)
        factor, _, _ = attraction_integral(np.ones(1), self.d_over_b + c_over_b, -self.d_over_b * c_over_b)
        return Pure(
            a,
            omega_b * scale,
            omega_c * scale,
            components.molar_mass_g_mol,
            factor + np.zeros_like(a),
            self.d_over_b,
        )


def attraction_integral(z: Array, u: Array, w: Array) -> tuple[Array, Array, Array]:
    """I = ∫ dz / (z² + u·z + w) from z to infinity, with ∂I/∂u and ∂I/∂w.

    With s = 2z + u and t = (u² − 4w)/s², I = 2·F(t)/s. F is artanh(√t)/√t for a positive discriminant,
    arctan(√−t)/√−t for a negative one, and a series through zero.
    """
    inverse_s = 1 / (2 * z + u)
    t = (u * u - 4 * w) * inverse_s * inverse_s
    root = np.sqrt(np.abs(t))
    with np.errstate(all="ignore"):
        artanh = 0.5 * np.log1p(2 * root / (1 - root))
        f = where_needed(t < 0, lambda: np.arctan(root), artanh) / root
        slope = (1 / (1 - t) - f) / (2 * t)
    f = np.where(root < 0.01, 1 + t * (1 / 3 + t * (1 / 5 + t / 7)), f)
    slope = np.where(root < 0.01, 1 / 3 + t * (2 / 5 + t * (3 / 7 + t * 4 / 9)), slope)
    by_w = -8 * slope * inverse_s * inverse_s * inverse_s
    by_u = -0.5 * (1 / (z * (z + u) + w) + u * by_w)
    return 2 * f * inverse_s, by_u, by_w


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


def _omegas_at(zeta_c: Array) -> tuple[Array, Array, Array]:
    """Ωa, Ωb and Ωc that put the critical point at a compressibility of ζc."""
    roots = np.array(cubic_roots(2 - 3 * zeta_c, 3 * zeta_c**2, -(zeta_c**3)))
    omega_b = np.fmin.reduce(np.where(roots > 0, roots, np.nan))
    omega_a = 3 * zeta_c**2 + 3 * (1 - 2 * zeta_c) * omega_b + omega_b**2 + 1 - 3 * zeta_c
    return omega_a, omega_b, 1 - 3 * zeta_c


def _fixed_omegas(zeta_c: float) -> Callable[[Array], tuple[float, float, float]]:
    omega_a, omega_b, omega_c = (value.item() for value in _omegas_at(np.array([zeta_c])))
    return lambda _: (omega_a, omega_b, omega_c)


def _patel_teja_omegas(omega: Array) -> tuple[Array, Array, Array]:
    return _omegas_at(polyval(omega, (0.329032, -0.076799, 0.0211947)))


def _soave_alpha(*slope: float) -> Callable[[Array, Components], Array]:
    return lambda reduced, components: (1 + polyval(components.omega, slope) * (1 - np.sqrt(reduced))) ** 2


def _stryjek_vera_alpha(reduced: Array, components: Components) -> Array:
    kappa0 = polyval(components.omega, (0.378893, 1.4897153, -0.17131848, 0.0196554))
    return (1 + kappa0 * (1 - np.sqrt(reduced)) + components.kappa1 * (1 - reduced) * (0.7 - reduced)) ** 2


# Setting Ωc = Ωb in the critical conditions leaves 64Ωb³ + 6Ωb² + 12Ωb − 1 = 0.
_PR_OMEGA_B = cubic_roots(np.array([6 / 64]), np.array([12 / 64]), np.array([-1 / 64]))[0].item()
_PENG_ROBINSON = _fixed_omegas((1 - _PR_OMEGA_B) / 3)
_REDLICH_KWONG = _fixed_omegas(1 / 3)

CUBICS = {
    "vdw": Cubic("van der Waals", lambda _: (27 / 64, 1 / 8, 0.0), lambda tr, _: np.ones_like(tr), 0.0),
    "rk": Cubic("Redlich-Kwong", _REDLICH_KWONG, lambda tr, _: 1 / np.sqrt(tr)),
    "srk": Cubic("Soave", _REDLICH_KWONG, _soave_alpha(0.48, 1.574, -0.176)),
    "pr": Cubic("Peng-Robinson", _PENG_ROBINSON, _soave_alpha(0.37464, 1.54226, -0.26992)),
    "prsv": Cubic("Stryjek-Vera", _PENG_ROBINSON, _stryjek_vera_alpha),
    "pt": Cubic("Patel-Teja", _patel_teja_omegas, _soave_alpha(0.452413, 1.30982, -0.295937)),
}
