"""Fits per second of PR + vdW, against a loop of teqp and scipy, on one core and the same isotherms."""

import argparse
import math
import time
from timeit import repeat

import numpy as np
import teqp
from made_up import isotherms
from scipy.optimize import minimize_scalar

import scfsol
from scfsol.evaluate.model_set import FitOptions
from scfsol.fitting.fitter import Fitter
from scfsol.models.batches import batch_of
from scfsol.study.route import Study
from scfsol.thermo.cubics import R


def compressibility(A: float, B: float) -> float:
    """Peng-Robinson's largest root, in closed form: numpy.roots would only slow the peer down."""
    c2, c1, c0 = B - 1, A - 3 * B * B - 2 * B, B**3 + B * B - A * B
    q, r = (3 * c1 - c2 * c2) / 9, (9 * c2 * c1 - 27 * c0 - 2 * c2**3) / 54
    discriminant = q**3 + r * r
    if discriminant < 0:
        return 2 * math.sqrt(-q) * math.cos(math.acos(r / math.sqrt(-(q**3))) / 3) - c2 / 3
    return math.cbrt(r + math.sqrt(discriminant)) + math.cbrt(r - math.sqrt(discriminant)) - c2 / 3


def peer_fit(
    temperature: float, pressures: np.ndarray, measured: np.ndarray, solvent: dict, solute: dict
) -> float:
    """AVERR at Brent's optimum. Each point is solved by substitution, from its last solution."""
    constants = [
        [c[key] * scale for c in (solvent, solute)]
        for key, scale in (("Tc_K", 1), ("Pc_MPa", 1e6), ("omega", 1))
    ]
    sublimation = 10 ** (solute["sublimation_A"] - solute["sublimation_B_K"] / temperature)
    rt = R * temperature
    ideal = sublimation / pressures * np.exp(solute["solid_volume_cm3_mol"] * 1e-6 * pressures / rt)
    y = measured.copy()

    def averr(k12: float) -> float:
        model = teqp.canonical_PR(*constants, np.array([[0, k12], [k12, 0]]))
        for i, pressure in enumerate(pressures):
            for _ in range(200):
                fractions = np.array([1 - y[i], y[i]])
                a, b = model.get_a(temperature, fractions), model.get_b(temperature, fractions)
                density = pressure / rt / compressibility(a * pressure / rt**2, b * pressure / rt)
                before, y[i] = (
                    y[i],
                    ideal[i] / model.get_fugacity_coefficients(temperature, density * fractions)[1],
                )
                if y[i] > 0.5:
                    y[i] = measured[i]
                    return 1e6 * (1 - k12)  # no dilute root: lead the search to a higher k12
                if abs(y[i] / before - 1) < 1e-8:
                    break
        return 100 * math.sqrt(np.mean((y - measured) ** 2)) / measured.mean()

    return minimize_scalar(averr, bounds=(-0.1, 0.3), method="bounded", options={"xatol": 1e-6}).fun


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--isotherms", type=int, default=1000)
    count = parser.parse_args().isotherms
    dataset = scfsol.read(isotherms(count))

    options, batch = FitOptions.of(("pr+vdw",)), batch_of(dataset.points, dataset.compounds)
    fits = Study(dataset, options).fit_tables()["fits"]
    ours = {
        "the fits and their standard errors": lambda: Fitter(batch).fit(options.models[0]),
        "with the errors at k12 = 0 and all tables": lambda: Study(dataset, options).fit_tables(),
    }
    seconds = {
        name: np.median(repeat(run, timer=time.process_time, number=1, repeat=15))
        for name, run in ours.items()
    }

    compounds = dataset.compounds.set_index("name").to_dict("index")
    cases = [
        (
            rows["temperature_K"].iloc[0],
            rows["pressure_MPa"].to_numpy() * 1e6,
            rows["mole_fraction"].to_numpy(),
            compounds[rows["solvent"].iloc[0]],
            compounds[rows["solute"].iloc[0]],
        )
        for _, rows in dataset.points.groupby("isotherm_id", sort=False)
    ]
    start = time.process_time()
    peer = np.array([peer_fit(*case) for case in cases])
    peer_s = time.process_time() - start

    excess = fits["averr"].to_numpy() - peer
    print(f"{count} isotherms, {(fits['status'] == 'ok').sum()} ok")
    print(f"teqp + scipy: {1000 * peer_s / count:.2f} ms a fit")
    for name, ours_s in seconds.items():
        print(f"scfsol, {name}: {1000 * ours_s / count:.3f} ms a fit, {peer_s / ours_s:.0f} times as fast")
    print(f"AVERR, ours less theirs: {excess.min():+.1e} to {excess.max():+.1e} percentage points")


if __name__ == "__main__":
    main()
