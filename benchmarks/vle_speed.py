"""PR + Wong-Sandler fits per CPU-second under f3, against phasepy with scipy on the same isotherms.

    python benchmarks/vle_speed.py [THERMOML_ARCHIVE] [--isotherms N] [--all-starts]

With an archive, the isotherms are an even selection of its asymmetric ones. Without, they are the two
bundled ones and made-up copies of them, with noise on the pressures.

The peer has the same constants, bounds and penalty, and starts each bubble point from the measured P and y.
It searches from scfsol's first start alone, unless --all-starts is given. scfsol's time is that of the whole
of `fit_vle`: every start, the f1 and f2 fits that give two of them, the predictions and the tables.
"""

import argparse
import time
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import phasepy
from phasepy.equilibrium import bubblePy
from scipy.optimize import least_squares

from scfsol.arrays import Array, take
from scfsol.data.ingest import ingest
from scfsol.data.readers import read_file
from scfsol.data.records import Dataset
from scfsol.data.thermoml import read_archive
from scfsol.resources import bundled_data
from scfsol.vle.isotherms import Isotherms, select_isotherms
from scfsol.vle.model import VleModel
from scfsol.vle.objectives import PENALTY, bubble_points
from scfsol.vle.search import has_spike
from scfsol.vle.tables import VleOptions, fit_vle

MODEL = VleModel("pr+ws")
OPTIONS = VleOptions(models=(MODEL.name,), objectives=("f3",))
OFF_DIAGONAL = 1 - np.eye(2)
SAME_OPTIMUM = {"rtol": 1e-3, "atol": 1e-8}


def made_up(count: int) -> Dataset:
    dataset, random = ingest(read_file(bundled_data("vle/besserer1975.csv"))), np.random.default_rng(0)
    points = dataset.vle_points
    copies = [
        points.assign(
            isotherm_id=points["isotherm_id"] + f"-{copy}",
            pressure_MPa=points["pressure_MPa"] * random.normal(1, 0.01, len(points)),
        )
        for copy in range(1, count // 2)
    ]
    return replace(dataset, vle_points=pd.concat([points, *copies], ignore_index=True))


def from_archive(path: str, count: int) -> Dataset:
    dataset = ingest(read_archive(path))
    summary = select_isotherms(dataset, OPTIONS).summary
    # Five liquids or more, since three parameters can pass through fewer in many ways.
    usable = summary.loc[summary["known"] & (summary["n_liquids"] >= 5), "isotherm_id"]
    chosen = usable.iloc[np.linspace(0, len(usable) - 1, count).astype(int)]
    return replace(dataset, vle_points=dataset.vle_points[dataset.vle_points["isotherm_id"].isin(chosen)])


def peer_fit(isotherms: Isotherms, number: int, starts: Array) -> Array:
    """The least f3 that phasepy and scipy reach on one isotherm, and its parameters."""
    constants = take(isotherms.components, np.array(number))
    light, heavy = (
        phasepy.component(Tc=Tc, Pc=Pc / 1e5, w=omega) for Tc, Pc, omega in zip(*constants[:3], strict=True)
    )
    mixture = phasepy.mixture(light, heavy)
    rows = isotherms.rows[(isotherms.groups.index == number) & ~isotherms.rows["end_point"]]
    guess = rows["y_light"].fillna(0.99).clip(rows["x_light"] + 0.1 * (1 - rows["x_light"]), 1 - 1e-8)
    points = np.c_[rows["temperature_K"], 10 * rows["pressure_MPa"], rows["x_light"], guess]

    def residuals(parameters: Array) -> Array:
        k12, tau12, tau21 = parameters
        mixture.NRTL(MODEL.nrtl_alpha * OFF_DIAGONAL, np.zeros((2, 2)), np.array([[0, tau12], [tau21, 0]]))
        mixture.kij_ws(k12 * OFF_DIAGONAL)
        eos, values = phasepy.preos(mixture, "ws_nrtl"), np.full(len(points), PENALTY)
        for i, (temperature, bar, x, y) in enumerate(points):
            try:
                found = bubblePy(
                    np.array([y, 1 - y]), bar, np.array([x, 1 - x]), temperature, eos, full_output=True
                )
            except (ValueError, IndexError, np.linalg.LinAlgError):
                continue
            # phasepy also returns the trivial solution, and vapours whose covolume is negative.
            RT, _, a, rule = eos.temperature_aux(temperature)
            real = found.Y[0] > x + 1e-4 and eos.mixrule(found.Y, RT, a, eos.b, 0, *rule)[1] > 0
            if real and found.error < 1e-6 and abs(1 - found.P / bar) < PENALTY:
                values[i] = 1 - found.P / bar
        return values

    # scipy's difference step is relative. The shift keeps it above the noise where a parameter is near zero.
    shift = 10.0
    options = {
        "bounds": tuple(MODEL.bounds[..., 0] + shift),
        "ftol": 1e-7,
        "diff_step": 1e-7,
        "max_nfev": 100,
    }
    with warnings.catch_warnings(action="ignore"):
        fits = [least_squares(lambda p: residuals(p - shift), start + shift, **options) for start in starts]
    best = min(fits, key=lambda fit: fit.cost)
    return np.r_[2 * best.cost, best.x - shift]


def remark(isotherms: Isotherms, number: int, parameters: Array) -> str:
    """Why scfsol would refuse the peer's optimum, if it would."""
    rows = np.flatnonzero((isotherms.groups.index == number) & ~isotherms.rows["end_point"])
    points, parameters = take(isotherms.points(MODEL), rows), parameters[:, None]
    if has_spike(MODEL, take(points, np.array([0])), parameters).item():
        return " (the peer's has a spike)"
    past = (bubble_points(MODEL, points, parameters.repeat(len(rows), axis=1)).separation <= 0).sum()
    return f" (the peer's puts {past} point(s) beyond the critical point)" if past else ""


def compare(dataset: Dataset, starts: slice) -> None:
    began = time.process_time()
    fits = fit_vle(dataset, OPTIONS)["vle_fits"]
    our_seconds = time.process_time() - began

    isotherms = select_isotherms(dataset, OPTIONS)
    candidates = MODEL.starts(take(isotherms.points(MODEL).pure, isotherms.groups.starts))
    began = time.process_time()
    peer = np.array([peer_fit(isotherms, i, candidates[:, i, starts].T) for i in range(len(fits))])
    their_seconds = time.process_time() - began

    print(f"{len(fits)} isotherms, {fits['n_points'].sum()} points")
    print(f"scfsol           {len(fits) / our_seconds:6.2f} fits/s")
    print(f"phasepy + scipy  {len(fits) / their_seconds:6.2f} fits/s")
    print(f"ratio            {their_seconds / our_seconds:6.0f}")
    theirs = peer[:, 0]
    ratio = fits["objective_value"] / theirs
    same = np.isclose(fits["objective_value"], theirs, **SAME_OPTIMUM)
    better, worse = ~same & (ratio < 1), ~same & (ratio > 1)
    print(f"scfsol's f3 is lower on {better.sum()}, the same on {same.sum()} and higher on {worse.sum()}")
    for i in np.flatnonzero(worse):
        print(
            f"  {ratio[i]:.3f} times the peer's: {fits['isotherm_id'][i]}{remark(isotherms, i, peer[i, 1:])}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("archive", nargs="?", help="a ThermoML .tgz or folder")
    parser.add_argument("--isotherms", type=int, default=30)
    parser.add_argument("--all-starts", action="store_true", help="eight times as long")
    arguments = parser.parse_args()
    count = arguments.isotherms
    dataset = from_archive(arguments.archive, count) if arguments.archive else made_up(count)
    compare(dataset, slice(None if arguments.all_starts else 1))


if __name__ == "__main__":
    main()
