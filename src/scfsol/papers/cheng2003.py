"""Tables 2 and 3 and equation 30 of Cheng, Tang and Chen (2003), made from a study's binaries."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from scfsol.data.columns import SYSTEM, counts, flags, numbers, text
from scfsol.data.compounds import cheng_compounds
from scfsol.data.records import table
from scfsol.models.batches import binary_points
from scfsol.models.cluster import EQUATION_30, reduced_entropy
from scfsol.models.mixtures.binaries import CLUSTER, LEAST_K, printed_parameters
from scfsol.models.mixtures.series import RANGES
from scfsol.thermo.cubics import R

__all__ = ["MODELS", "TABLES", "cheng_tables"]

# The columns of the paper's Table 3. An equation of state takes `+psub` where Psub is unknown.
MODELS = {
    "A": "pr+vdw+system",
    "B": "pr+vdw2+system",
    "C": "chrastil",
    "D": "mst",
    "E": "cluster3",
    "F": "cluster2",
}
# Its last row, over 1,439 points. The paper's text has 10.21 for C.
PRINTED_AARD = {"A": 20.77, "B": 12.35, "C": 10.12, "D": 14.03, "E": 8.29, "F": 9.87}
TERMS = ("x^2", "x", "1", "1/x")
MIN_SYSTEMS = 2 * len(TERMS)
_ABSENT = "not_configured"
_PRINTED = ("k", "A", "B", "aard")

TABLES = {
    "cheng_table2": SYSTEM
    | RANGES
    | text("status")
    | numbers("k", "A", "B", "aard", "k_std_error", "A_std_error", "B_std_error")
    | flags("B_fitted")
    | numbers("reduced_A", "reduced_B", *(f"printed_{name}" for name in _PRINTED)),
    "cheng_table3": SYSTEM
    | counts("n_points")
    | numbers(*(f"aard_{letter}" for letter in MODELS))
    | flags("psub_fitted", "common")
    | text(*(f"status_{letter}" for letter in MODELS)),
    "cheng_averages": text("origin", "letter", "model", "status")
    | numbers("aard", "median_aard", "printed_aard")
    | counts("n_common_systems", "n_common_points", "n_fitted_systems", "n_systems"),
    "equation30": text("origin", "scope", "term", "status")
    | numbers("estimate", "std_error", "printed")
    | counts("n_systems")
    | numbers("x_min", "x_max", "r_squared", "rms_error", "printed_rms_error"),
}


def cheng_tables(
    fits: pd.DataFrame, parameters: pd.DataFrame, points: pd.DataFrame, compounds: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """From `fit_models`'s tables. A model that was not fitted has the status `not_configured`."""
    systems = _systems(binary_points(points))
    table_2, table_3 = _table_2(systems, fits, parameters, compounds), _table_3(systems, fits, compounds)
    found = {
        "cheng_table2": table_2,
        "cheng_table3": table_3,
        "cheng_averages": _averages(table_3),
        "equation30": _equation_30(table_2),
    }
    return {name: table(columns, found[name]) for name, columns in TABLES.items()}


def _systems(points: pd.DataFrame) -> pd.DataFrame:
    systems = points.groupby(["origin", "solvent", "solute", "source", "system_id"]).agg(
        n_points=("mole_fraction", "size"),
        T_min_K=("temperature_K", "min"),
        T_max_K=("temperature_K", "max"),
        P_min_MPa=("pressure_MPa", "min"),
        P_max_MPa=("pressure_MPa", "max"),
    )
    return systems.reset_index()


def _results(systems: pd.DataFrame, fits: pd.DataFrame, model: str) -> pd.DataFrame:
    """One model's status and AARD over all the points of each system."""
    own = fits[fits["model"] == model]
    groups = own.assign(total=own["aard"] * own["n_points"]).groupby("system_id")
    found = pd.DataFrame(
        {"status": groups["status"].first(), "aard": groups["total"].sum() / groups["n_points"].sum()}
    )
    found = found.reindex(systems["system_id"]).reset_index(drop=True).fillna({"status": _ABSENT})
    return found.assign(aard=found["aard"].where(found["status"] == "ok"))


def _reduced(rows: pd.DataFrame, compounds: pd.DataFrame) -> dict[str, pd.Series]:
    """Equation 30's x = A/(R·k·Tc), and B/(R·k)."""
    solvent_Tc = compounds.set_index("name")["Tc_K"].reindex(rows["solvent"]).to_numpy()
    return {"reduced_A": rows["A"] / (R * rows["k"] * solvent_Tc), "reduced_B": rows["B"] / (R * rows["k"])}


def _table_2(
    systems: pd.DataFrame, fits: pd.DataFrame, parameters: pd.DataFrame, compounds: pd.DataFrame
) -> pd.DataFrame:
    rows = systems.join(_results(systems, fits, CLUSTER))
    fitted = parameters[(parameters["model"] == CLUSTER) & (parameters["role"] == "fitted")]
    for name in ("k", "A", "B"):
        own = fitted[fitted["name"] == name].set_index("system_id").reindex(rows["system_id"])
        rows[name], rows[f"{name}_std_error"] = own["value"].to_numpy(), own["std_error"].to_numpy()
    rows["B_fitted"] = rows["B"].notna()
    rows = rows.assign(**_reduced(rows[rows["B_fitted"] & (rows["k"] >= LEAST_K)], compounds))
    printed = printed_parameters(compounds).set_index(["solute", "solvent"])[list(_PRINTED)]
    return rows.merge(printed.add_prefix("printed_").reset_index(), how="left")


def _table_3(systems: pd.DataFrame, fits: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    known = compounds.dropna(subset=["sublimation_A", "sublimation_B_K"])["name"]
    rows = systems.assign(psub_fitted=False, common=True)
    for letter, model in MODELS.items():
        results, with_psub = _results(systems, fits, model), _results(systems, fits, f"{model}+psub")
        instead = ~systems["solute"].isin(known) & (with_psub["status"] != _ABSENT)
        results = results.mask(instead, with_psub)
        rows[f"aard_{letter}"], rows[f"status_{letter}"] = results["aard"], results["status"]
        rows["psub_fitted"] |= instead & (results["status"] == "ok")
        if (results["status"] != _ABSENT).any():
            rows["common"] &= results["status"] == "ok"
    return rows.assign(common=rows["common"] & rows.filter(like="aard_").notna().any(axis=1))


def _averages(table_3: pd.DataFrame) -> Iterator[dict[str, object]]:
    for origin, systems in table_3.groupby("origin"):
        common = systems[systems["common"]]
        for letter, model in MODELS.items():
            errors, statuses = common[f"aard_{letter}"], systems[f"status_{letter}"]
            status = _ABSENT if (statuses == _ABSENT).all() else "ok" if len(common) else "no_common_systems"
            row = {
                "origin": origin,
                "letter": letter,
                "model": model,
                "status": status,
                "printed_aard": PRINTED_AARD[letter],
                "n_common_systems": len(common),
                "n_common_points": common["n_points"].sum(),
                "n_fitted_systems": (statuses == "ok").sum(),
                "n_systems": len(systems),
            }
            if status == "ok":
                row |= {
                    "aard": np.average(errors, weights=common["n_points"]),
                    "median_aard": errors.median(),
                }
            yield row


def _equation_30(table_2: pd.DataFrame) -> Iterator[dict[str, object]]:
    """On the systems within the paper's range of x, and on all that lie on its side of the pole at x = 0.

    As k nears zero x grows without bound, and one such system can decide a regression that includes it.
    """
    constants = cheng_compounds()
    paper = _reduced(printed_parameters(constants), constants)["reduced_A"]
    for origin, systems in table_2.groupby("origin"):
        x, configured = systems["reduced_A"], (systems["status"] != _ABSENT).any()
        for scope, used in (("paper_range", x.between(paper.min(), paper.max())), ("positive_x", x > 0)):
            fit = _regress(x[used].to_numpy(), systems.loc[used, "reduced_B"].to_numpy())
            fit = fit.assign(origin=origin, scope=scope, **({} if configured else {"status": _ABSENT}))
            yield from fit.to_dict("records")


def equation_30_terms(x: np.ndarray) -> np.ndarray:
    """A column for each of `TERMS`."""
    return x[:, None] ** np.array([2.0, 1.0, 0.0, -1.0])


def _regress(x: np.ndarray, y: np.ndarray) -> pd.DataFrame:
    rows = pd.DataFrame({"term": TERMS, "printed": EQUATION_30, "n_systems": len(x)})
    if len(x) < MIN_SYSTEMS:
        return rows.assign(status="too_few_systems")
    design = equation_30_terms(x)
    size = np.linalg.norm(design, axis=0)
    if np.linalg.matrix_rank(design / size) < len(TERMS):
        return rows.assign(status="unidentifiable")
    inverse = np.linalg.pinv(design / size) / size[:, None]
    squares = np.sum((design @ inverse @ y - y) ** 2)
    return rows.assign(
        status="ok",
        estimate=inverse @ y,
        std_error=np.sqrt(squares / (len(x) - len(TERMS)) * (inverse**2).sum(axis=1)),
        x_min=x.min(),
        x_max=x.max(),
        r_squared=1 - squares / np.sum((y - y.mean()) ** 2),
        rms_error=np.sqrt(squares / len(x)),
        printed_rms_error=np.sqrt(np.mean((reduced_entropy(x) - y) ** 2)),
    )
