"""CPU time of PR + vdW fits, against a loop of teqp and scipy on the same isotherms, in one run.

    python benchmarks/fit_speed.py [THERMOML_ARCHIVE] [--isotherms N]

With an archive, its measured isotherms come first. The made-up ones go through the `scfsol fit` command.

The peer is helped. It has a closed-form density, starts each point from its last solution, and searches a
narrow range of k12 that is known to hold the optimum. It reads no file and makes no table.
"""

import argparse
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage
from timeit import repeat
from typing import NamedTuple

import numpy as np
import pandas as pd
import teqp
from made_up import isotherms
from scipy.optimize import brentq, minimize_scalar

import scfsol
from scfsol.data.ingest import ingest
from scfsol.data.records import Dataset
from scfsol.data.thermoml import read_archive
from scfsol.kernels import calling
from scfsol.models.batches import binary_points, conditions_of
from scfsol.models.registry import get_model
from scfsol.study.options import FitOptions
from scfsol.study.study import Study
from scfsol.thermo.cubics import R

OPTIONS = FitOptions.of(["pr+vdw"])
USUAL_K12 = (-0.1, 0.3)
PEER_ISOTHERMS = 960  # forty of each made-up solute and temperature


class Isotherm(NamedTuple):
    temperatures: np.ndarray
    pressures: np.ndarray
    measured: np.ndarray
    ideal: np.ndarray
    constants: list[list[float]]  # Tc, Pc and ω of both components
    bounds: tuple[float, float]


def compressibility(A: float, B: float) -> float:
    """Peng-Robinson's largest root, in closed form: numpy.roots would only slow the peer down."""
    c2, c1, c0 = B - 1, A - 3 * B * B - 2 * B, B**3 + B * B - A * B
    q, r = (3 * c1 - c2 * c2) / 9, (9 * c2 * c1 - 27 * c0 - 2 * c2**3) / 54
    discriminant = q**3 + r * r
    if discriminant < 0:
        return 2 * math.sqrt(-q) * math.cos(math.acos(r / math.sqrt(-(q**3))) / 3) - c2 / 3
    return math.cbrt(r + math.sqrt(discriminant)) + math.cbrt(r - math.sqrt(discriminant)) - c2 / 3


def peer_fit(isotherm: Isotherm) -> float:
    """AVERR at Brent's optimum. Each point is solved by substitution."""
    temperatures, pressures, measured, ideal, constants, bounds = isotherm
    y = measured.copy()

    def averr(k12: float) -> float:
        model = teqp.canonical_PR(*constants, np.array([[0, k12], [k12, 0]]))
        for i, (temperature, pressure) in enumerate(
            zip(temperatures.tolist(), pressures.tolist(), strict=True)
        ):
            rt = R * temperature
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

    return minimize_scalar(averr, bounds=bounds, method="bounded", options={"xatol": 1e-6}).fun


def teqp_omega(Tc: float, Pc: float, omega: float, temperature: float, a: float) -> float:
    """teqp changes its alpha function above ω = 0.491, so it is given the ω that leads to the same a."""

    def excess(trial: float) -> float:
        return teqp.canonical_PR([Tc], [Pc], [trial]).get_a(temperature, np.ones(1)) / a - 1

    return omega if omega < 0.491 or excess(0.4911) > 0 else brentq(excess, 0.4911, omega + 0.1)


def peer_inputs(dataset: Dataset, k12: pd.Series) -> list[Isotherm]:
    conditions = conditions_of(dataset.points, dataset.compounds)
    equation = (model := get_model("pr+vdw")).equation(model.prepare(conditions), {})
    y, inputs = dataset.points["mole_fraction"].to_numpy(), []
    for name, best in k12.items():
        rows = np.flatnonzero(dataset.points["isotherm_id"] == name)
        temperature = conditions.temperature_K[rows[0]]
        Tc, Pc, omega = (list(values[:, rows[0]]) for values in conditions.components[:3])
        omega[1] = teqp_omega(
            Tc[1], Pc[1], omega[1], temperature, equation.pure.a[1, rows[0]] * (R * temperature) ** 2
        )
        bounds = USUAL_K12 if best > USUAL_K12[0] + 0.02 else (best - 0.15, best + 0.25)
        ideal = np.exp(equation.ln_ideal[rows])
        inputs.append(
            Isotherm(
                conditions.temperature_K[rows],
                conditions.pressure_Pa[rows],
                y[rows],
                ideal,
                [Tc, Pc, omega],
                bounds,
            )
        )
    return inputs


def seconds(run: Callable[[], object], times: int) -> float:
    return float(np.median(repeat(run, timer=time.process_time, number=1, repeat=times)))


def peer_seconds(dataset: Dataset, fits: pd.DataFrame) -> float:
    """Its time is in proportion to the isotherms, so of very many it is given a share."""
    share = fits.iloc[:PEER_ISOTHERMS]
    inputs = peer_inputs(dataset, share.set_index("isotherm_id")["k12"])
    began = time.process_time()
    excess = share["averr"].to_numpy() - [peer_fit(isotherm) for isotherm in inputs]
    spent = (time.process_time() - began) * len(fits) / len(share)
    lower, higher = (excess < -1e-3).sum(), (excess > 1e-3).sum()
    print(f"  teqp + scipy: {spent:.2f} s")
    print(f"  scfsol's AVERR is lower on {lower} and higher on {higher} of {len(share)}")
    return spent


def report(what: str, ours: float, peers: float) -> None:
    print(f"  scfsol, {what}: {ours:.3f} s, {peers / ours:.0f} times as fast")


def in_memory(dataset: Dataset) -> float:
    """Print scfsol's times beside the peer's, which is returned."""
    fits = Study(dataset, OPTIONS).fit_tables()["fits"]
    peers = peer_seconds(dataset, fits)
    report("with all tables", seconds(lambda: Study(dataset, OPTIONS).fit_tables(), 15), peers)
    calling._compiled.cache_clear()
    report("the first time, which compiles", seconds(lambda: Study(dataset, OPTIONS).fit_tables(), 1), peers)
    return peers


def measured(archive: str) -> None:
    dataset = ingest(read_archive(archive))
    fits, points = Study(dataset, OPTIONS).fit_tables()["fits"], binary_points(dataset.points)
    fitted = fits.loc[fits["status"] == "ok", "isotherm_id"]
    print(f"{len(fitted)} measured isotherms")
    in_memory(replace(dataset, points=points[points["isotherm_id"].isin(fitted)].reset_index(drop=True)))


def made_up(count: int) -> None:
    print(f"{count} made-up isotherms")
    with tempfile.TemporaryDirectory() as folder, Path(folder, "fits.csv").open("w") as output:
        isotherms(count).to_csv(file := Path(folder, "made-up.csv"), index=False)
        peers = in_memory(scfsol.read(file))
        command = [sys.executable, "-m", "scfsol", "fit", file, "--model", "pr+vdw", "--format", "csv"]
        costs = []
        for _ in range(3):
            before = sum(getrusage(RUSAGE_CHILDREN)[:2])
            subprocess.run(command, stdout=output, stderr=subprocess.DEVNULL, check=True)
            costs.append(sum(getrusage(RUSAGE_CHILDREN)[:2]) - before)
        report("the whole command, with starting, reading and writing", float(np.median(costs)), peers)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("archive", nargs="?", help="a ThermoML .tgz or folder")
    parser.add_argument("--isotherms", type=int, default=10_000, help="how many to make up; 0 for none")
    arguments = parser.parse_args()
    if arguments.archive:
        measured(arguments.archive)
    if arguments.isotherms:
        made_up(arguments.isotherms)


if __name__ == "__main__":
    main()
