"""Solubility from the papers' equations as printed, in SI units, by a route that shares no code with ours.

ln φ comes from a difference quotient of the Helmholtz energy at constant volume, and y by substitution.
"""

import numpy as np
import pytest
from systems import CO2, NAPHTHALENE, components

from scfsol.fitting.conditions import Conditions
from scfsol.models.registry import get_model

R, T, REFERENCE_PA = 8.314462618, 313.0, 9e6
SOLID_VOLUME, SUBLIMATION_A, SUBLIMATION_B = 110.3e-6, 13.583, 3733.9
TC, PC, OMEGA, MASS, _ = np.array([CO2, NAPHTHALENE]).T
TR = T / TC[0]


def pure(eos):
    if eos == "pr":
        omegas = 0.457235528921382, 0.0777960739038885, 0.0777960739038885
        m = 0.37464 + 1.54226 * OMEGA - 0.26992 * OMEGA**2
    elif eos == "srk":
        omegas = 1 / (9 * (2 ** (1 / 3) - 1)), (2 ** (1 / 3) - 1) / 3, 0
        m = 0.48 + 1.574 * OMEGA - 0.176 * OMEGA**2
    else:
        zeta = 0.329032 - 0.076799 * OMEGA + 0.0211947 * OMEGA**2
        b = np.array([np.roots([1, 2 - 3 * z, 3 * z * z, -(z**3)]).real.max() for z in zeta])
        omegas = 3 * zeta**2 + 3 * (1 - 2 * zeta) * b + b * b + 1 - 3 * zeta, b, 1 - 3 * zeta
        m = 0.452413 + 1.30982 * OMEGA - 0.295937 * OMEGA**2
    alpha = (1 + m * (1 - np.sqrt(T / TC))) ** 2
    return omegas[0] * alpha * (R * TC) ** 2 / PC, omegas[1] * R * TC / PC, omegas[2] * R * TC / PC


def cubic(y, a, b, P, k12):  # Escobar's 3-5
    first = y @ (a * MASS) ** (1 / 3) / (y @ MASS ** (1 / 3))
    return (first + np.sqrt(a[0] * a[1]) ** (1 / 3) * y[0] * y[1] * (1 - k12)) ** 3


def rao(y, a, b, P, m12):  # 3-1 to 3-4
    exponents = np.array([[1, m12], [m12, 1]])
    return y @ (np.sqrt(np.outer(a, a)) * (y @ b / np.sqrt(np.outer(b, b))) ** exponents) @ y


def combination(c0, c1):  # 4-8 and 4-9
    def rule(y, a, b, P, k12):
        xi = c0(a[1] / a[0]) + c1(a[1] / a[0]) / (P / PC[0])
        a12 = (a[0] + xi * (a[1] - a[0])) * (1 - k12)
        return y[0] ** 2 * a[0] + 2 * y[0] * y[1] * a12 + y[1] ** 2 * a[1]

    return rule


def huron_vidal(y, a, b, P, a1, a2, b1, b2):
    c2 = a1 + a2 * T + (b1 + b2 * T) * np.log(P / REFERENCE_PA)
    return (y @ b) * R * T * (y[0] * a[0] / (b[0] * R * T) + y[1] * c2)


def by_the_paper(eos, rule, values, P):
    a, b, c = pure(eos)

    def mixed(y):
        return rule(y, a, b, P, **values), y @ b, y @ c

    def helmholtz(n, V):
        am, bm, cm = mixed(n / n.sum())
        v, root = V / n.sum(), np.sqrt(bm * bm + 6 * bm * cm + cm * cm)
        logarithm = np.log((2 * v + bm + cm + root) / (2 * v + bm + cm - root))
        return n.sum() * (-np.log(1 - bm / v) - am / (R * T * root) * logarithm)

    ideal = 10 ** (SUBLIMATION_A - SUBLIMATION_B / T) / P * np.exp(SOLID_VOLUME * P / (R * T))
    y2, step = 0.0, np.array([0, 1e-6])
    for _ in range(60):
        y = np.array([1 - y2, y2])
        am, bm, cm = mixed(y)
        repulsive, attractive = np.poly1d([1, -bm]), np.poly1d([1, bm + cm, -bm * cm])
        volumes = (repulsive * attractive * P - attractive * (R * T) + repulsive * am).roots
        (V,) = volumes[np.isreal(volumes) & (volumes.real > bm)].real
        ln_phi = (helmholtz(y + step, V) - helmholtz(y - step, V)) / 2e-6 - np.log(P * V / (R * T))
        y2 = ideal / np.exp(ln_phi)
    return y2


PR_PRINTED = combination(  # 4-6 and Table 4-10
    lambda psi: 1 / (7.951 + 0.15648 * psi - 5.013 * TR), lambda psi: -0.11144 + 0.7746 / np.sqrt(psi)
)
PR_ALTERNATIVE = combination(  # 4-10 and 4-11
    lambda psi: (56.4 + 2.41 * psi - 66.5 * TR) ** -0.5, lambda psi: (0.263 - 0.00534 * psi + 0.097 * TR) ** 2
)
PT_PRINTED = combination(  # 4-17 and 4-18
    lambda psi: -0.12244 + 2.099 / psi + 0.17726 * TR,
    lambda psi: 1 / (1.703 - 32.258 / psi + 4.194 / TR) - 0.2,
)
C2 = {"a1": 22.0, "a2": -0.02, "b1": -3.0, "b2": 0.01}


@pytest.mark.parametrize(
    ("name", "rule", "values"),
    [
        ("pr+cubic", cubic, {"k12": 1.3}),
        ("pt+cubic", cubic, {"k12": 1.3}),
        ("pr+rao", rao, {"m12": 0.9}),
        ("pr+nmr", combination(lambda psi: 0.165, lambda psi: 0.013), {"k12": 0.03}),
        ("pr+nmr-published", PR_PRINTED, {"k12": 0.25}),
        ("pr+nmr-published-alt", PR_ALTERNATIVE, {"k12": 0.25}),
        ("pt+nmr-published", PT_PRINTED, {"k12": 0.2}),
        ("srk+hv", huron_vidal, C2),
        ("pr+hv", huron_vidal, C2),
    ],
)
def test_a_model_is_its_papers_equations(name, rule, values):
    pressures, one, model = np.array([9e6, 15e6, 30e6]), np.ones(3), get_model(name)
    conditions = Conditions(
        temperature_K=T * one,
        pressure_Pa=pressures,
        density_kg_m3=np.nan * one,
        components=components(CO2, NAPHTHALENE, points=3),
        solid_volume_m3_mol=SOLID_VOLUME * one,
        sublimation_A=SUBLIMATION_A * one,
        sublimation_B_K=SUBLIMATION_B * one,
        reference_pressure_Pa=REFERENCE_PA * one,
        learnt={"xi_coefficients": np.outer([0.165, 0.013], one)},
    )
    found = model.solubility(conditions, np.outer([values[term.name] for term in model.terms], one))
    expected = [by_the_paper(name.split("+")[0], rule, values, P) for P in pressures]
    assert max(expected) > 1e-3  # so that the terms in y count
    assert found == pytest.approx(expected, rel=1e-7)
