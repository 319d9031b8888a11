"""The explicit correlations, ranked under `log` and under `aard`, for docs/methods/evidence.md.

Run it in a folder with a finished study.
"""

import argparse

import pandas as pd
from accuracy import groups_of_systems, left_out_errors, measured_binaries, ratio_interval

from scfsol.evaluate.enthalpies import enthalpies
from scfsol.models.empirical.correlations import CORRELATIONS
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

OBJECTIVES = ("log", "aard")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", default="thermoml")
    dataset = measured_binaries(parser.parse_args().study)
    in_co2 = groups_of_systems(dataset.points)["CO2"].index
    dataset.points = dataset.points[dataset.points["system_id"].isin(in_co2)].reset_index(drop=True)

    studies = {objective: Study(dataset, FitOptions.of(CORRELATIONS, objective)) for objective in OBJECTIVES}
    figures = pd.concat(study.statistics for study in studies.values())
    validation = figures.assign(status=figures["cv_status"])
    errors = {
        "isotherm": left_out_errors(validation, "isotherm"),
        "pressure": left_out_errors(validation, "pressure"),
        "fitted": figures.pivot(index="system_id", columns=["model", "objective"], values="aard"),
    }
    common = pd.concat(errors, axis=1).dropna()
    table = common.median().unstack([0, 2]).round(1).sort_values(("isotherm", "aard"))
    for objective in OBJECTIVES:
        left_out = common["isotherm"].xs(objective, axis=1, level=1)
        table["over chrastil", objective] = left_out.apply(ratio_interval, rival=left_out["chrastil"])
    print(f"Median AARD, %, on the {len(common)} of {len(in_co2)} CO2 systems where all can be tried")
    print(table.to_string())

    heats = enthalpies(studies["log"].systems, studies["log"].fitter).groupby("enthalpy")["value"]
    print(f"\nEnthalpies, kJ/mol\n{heats.describe(percentiles=[0.1, 0.5, 0.9]).round(1).to_string()}")


if __name__ == "__main__":
    main()
