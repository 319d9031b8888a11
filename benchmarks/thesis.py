"""The tables of "Escobar's thesis" in docs/methods/evidence.md, as Markdown.

    python benchmarks/thesis.py results/thermoml

It reads the tables of a finished study, and fits nothing.
"""

import argparse
from pathlib import Path

import pandas as pd

import scfsol

PRINTED_ERRORS = Path(__file__).parents[1] / "data/raw/published/escobar2006_isotherms.csv"
PRINTED_COLUMNS = {
    "pr+vdw": "averr_pr_vdw",
    "pr+cubic": "averr_pr_cubic",
    "pr+rao": "averr_pr_rao",
    "pr+nmr-published": "averr_pr_nmr_table_b3",
    "pt+vdw": "averr_pt_vdw",
    "pt+nmr-published": "averr_pt_nmr",
}
MODELS = (*PRINTED_COLUMNS, "pr+nmr", "pt+nmr")
K12_CASES = ("fitted", "zero", "carried from other isotherms")


def print_row(model: str, *cells: object) -> None:
    print(f"| `{model}` | {' | '.join(map(str, cells))} |")


def print_fitted_errors(fits: pd.DataFrame) -> None:
    ok = fits[(fits["origin"] == "measured") & (fits["status"] == "ok") & fits["model"].isin(MODELS)]
    common = ok[ok.groupby("isotherm_id")["model"].transform("size") == len(MODELS)]
    print(
        f"AVERR on the {common['isotherm_id'].nunique()} isotherms, of {common['solute'].nunique()} solutes, "
        "that all eight models fit:\nmedian, mean, mean in each half, and the thesis's mean"
    )
    errors = common.groupby("model")["averr"].agg(["median", "mean"])
    errors = errors.join(common.pivot_table("averr", "model", "half")[["correlation", "validation"]])
    printed = pd.read_csv(PRINTED_ERRORS)
    errors["thesis"] = pd.Series({model: printed[column].mean() for model, column in PRINTED_COLUMNS.items()})
    for model, row in errors.sort_values("median").iterrows():
        print_row(str(model), *("" if pd.isna(error) else f"{error:.1f}" for error in row))


def print_rule_test(rule_test: pd.DataFrame) -> None:
    measured = rule_test[rule_test["origin"] == "measured"]
    for solid, panel in measured.groupby("solid", sort=False):
        print(f"\nThe rule against van der Waals's, with the solid from {solid}:")
        print(f"solutes, median AVERR of both, and wins with k12 {', '.join(K12_CASES)}")
        for model, rows in panel.groupby("model", sort=False):
            cases = rows.set_index("k12").loc[list(K12_CASES)]
            fitted = cases.loc["fitted"]
            errors = f"{fitted['median_rule']:.1f} against {fitted['median_baseline']:.1f}"
            wins = [f"{c.rule_wins:.0f} ({c.wins_low:.0f}–{c.wins_high:.0f})" for c in cases.itertuples()]
            print_row(str(model), fitted["n_solutes"], errors, *wins)

    unfitted = measured.loc[measured["k12"] == "zero", ["median_rule", "median_baseline"]]
    print(f"\nWith k12 = 0, the lowest median AVERR is {unfitted.min(axis=None):.0f} %.")
    won = measured[(measured["k12"] != "zero") & (measured["wins_low"] > 50)]
    print(f"With a fitted or carried k12, the rule clearly wins for: {', '.join(won['model']) or 'no model'}")


def print_c1(regressions: pd.DataFrame, coefficients: pd.DataFrame) -> None:
    """Why least squares makes `pr+nmr` the worst."""
    used = regressions[(regressions["eos"] == "pr") & (regressions["response"] == "C1")]
    c1 = coefficients.query("eos == 'pr' and half == 'correlation' and status == 'ok'")["C1"]
    print(f"\nPeng-Robinson's C1 on the {len(c1)} isotherms of the correlation half:")
    print(f"mean {c1.mean():.3f}, median {c1.median():.3f}", end=", ")
    print(f"R² of its regression {used.loc[used['selected'], 'r2_percent'].item():.1f} %")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("results", type=Path, nargs="?", default=Path("results/thermoml"))
    folder = parser.parse_args().results
    names = ("fits", "rule_test", "regressions", "isotherm_coefficients")
    tables = {name: scfsol.read_table(folder / f"{name}.parquet") for name in names}
    print_fitted_errors(tables["fits"])
    print_rule_test(tables["rule_test"])
    print_c1(tables["regressions"], tables["isotherm_coefficients"])


if __name__ == "__main__":
    main()
