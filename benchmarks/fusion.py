"""The two routes to the solid's fugacity on a ThermoML study, for docs/methods/evidence.md.

Usage: python benchmarks/fusion.py data/processed/thermoml
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.data.parquet import read_table
from scfsol.data.records import Dataset
from scfsol.equilibrium.solid import Melting
from scfsol.fitting.conditions import Conditions
from scfsol.models.eos import EosModel
from scfsol.models.solid_routes import Fusion
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

KNOWN, FUSION, PLAIN = "pr+vdw", "pr+vdw+fusion", "pr+vdw+plain"


class PlainFusion(Fusion):
    """With ΔCp = ΔV = 0."""

    suffix = "+plain"

    def melting(self, conditions: Conditions) -> Melting:
        unknown = np.full_like(conditions.temperature_K, np.nan)
        return super().melting(conditions)._replace(heat_capacity_J_mol_K=0.0, solid_volume_m3_mol=unknown)


def compare_routes(dataset: Dataset) -> None:
    options = FitOptions.of([KNOWN, FUSION, EosModel("pr", "vdw", solid=PlainFusion())])
    fits = Study(dataset, options).fit_tables()["fits"]
    print(pd.crosstab(fits["status"], fits["model"]), "\n")
    ok = fits[fits["status"] == "ok"].pivot(index="isotherm_id", columns="model", values=["averr", "k12"])
    both = ok.dropna(subset=[("averr", KNOWN), ("averr", FUSION)])
    only_fusion = ok["averr"][ok["averr", KNOWN].isna()].drop(columns=KNOWN).dropna()
    print(f"Median AVERR on the {len(both)} isotherms with both routes:\n{both['averr'].median().round(2)}")
    print(f"+fusion is closer on {(both['averr', FUSION] < both['averr', KNOWN]).mean():.0%} of them\n")
    print(f"On the {len(only_fusion)} with no sublimation pressure:\n{only_fusion.median().round(2)}\n")
    gap = both["k12", FUSION] - both["k12", KNOWN]
    print(f"k12 with +fusion less k12 without: median {gap.median():+.3f}")
    print(f"Its size: median {gap.abs().median():.3f}, ninth decile {gap.abs().quantile(0.9):.3f}")
    print(f"Largest: {gap.abs().max():.3f}")


def main(processed: Path) -> None:
    points, compounds = (read_table(processed / f"{name}.parquet") for name in ("points", "compounds"))
    compare_routes(Dataset(points=points, compounds=compounds))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
