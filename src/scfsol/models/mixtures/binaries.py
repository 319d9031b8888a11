"""Mixed solids and cosolvents build on a binary's parameters. This module fits and chooses that binary."""

from dataclasses import dataclass
from typing import Self, cast

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import SYSTEM, counts, flags, numbers, text
from scfsol.data.compounds import cheng_compounds
from scfsol.data.compounds.identity import from_bundled
from scfsol.data.records import table
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.model import Fitter
from scfsol.fitting.term_model import TermFit, TermModel
from scfsol.models.batches import batch_of, conditions_of
from scfsol.models.cluster import Cluster3
from scfsol.models.eos import EosModel
from scfsol.models.solid_routes import PSUB
from scfsol.resources import bundled_data

CLUSTER_MODEL, EOS_MODEL = Cluster3(), EosModel("pr", "vdw", system=True)
_EOS_WITH_PSUB = EosModel("pr", "vdw", system=True, solid=PSUB)
CLUSTER, EOS = CLUSTER_MODEL.name, EOS_MODEL.name
PRINTED_SOURCE = "cheng2003"
SAME_TEMPERATURE_K = 1.0
LEAST_K = 1e-3  # a fit that heads for k = 0 may stop just short of it, and a ratio to that k means nothing
# The columns that say which binary a row builds on.
BINARY_COLUMNS = text("binary_from", "binary_source", "binary_system_id", "binary_model") | numbers(
    "binary_aard", "extrapolated_K"
)
_PARAMETERS = numbers("k", "A", "B", "k12", "sublimation_A", "sublimation_B_K")
_CANDIDATE = (
    SYSTEM
    | text("model", "status", "solute_constants", "solvent_constants")
    | counts("n_points")
    | numbers("T_min_K", "T_max_K", "aard")
    | flags("printed", "one_temperature")
    | _PARAMETERS
)
_PRINTED = (
    "\x1fcheng2003 "  # a prefix that keeps Cheng's constants apart from the study's for the same compound
)
_PAIR = ["solute", "solvent"]


def printed_parameters(compounds: pd.DataFrame) -> pd.DataFrame:
    """Cheng's Table 2, with the study's names for the compounds. `printed_solute` has the paper's name."""
    printed = pd.read_csv(bundled_data("published/cheng2003_cluster_parameters.csv"))
    named = list(zip(compounds["name"], compounds["inchikey"], strict=True))
    ours = pd.DataFrame([(_identity(*row), row[0]) for row in named], columns=["key", "name"], dtype="str")
    for role in _PAIR:
        printed = printed.rename(columns={role: f"printed_{role}"})
        printed["key"] = printed[f"printed_{role}"].map(_identity).astype("str")
        printed = printed.merge(ours.rename(columns={"name": role}), on="key").drop(columns="key")
    return printed.rename(columns={"A_J_mol": "A", "B_J_mol_K": "B", "aard_percent": "aard"})


def _identity(name: str, inchikey: str = "") -> str:
    known = from_bundled(name)
    return inchikey or (known.inchikey if known else "") or name


@dataclass(frozen=True)
class Binaries:
    """Every binary that could serve: fits of the measured ones, and Cheng's printed parameters."""

    candidates: pd.DataFrame
    constants: pd.DataFrame

    @classmethod
    def of_cluster(cls, points: pd.DataFrame, compounds: pd.DataFrame, wanted: pd.DataFrame) -> Self:
        measured, printed = _measured(points, wanted), printed_parameters(compounds)
        printed = printed.assign(
            source=PRINTED_SOURCE,
            model=CLUSTER,
            status="ok",
            n_points=printed["points"],
            printed=True,
            one_temperature=printed["T_min_K"] == printed["T_max_K"],
            **{f"{role}_constants": _PRINTED + printed[f"printed_{role}"] for role in _PAIR},
        )
        parts = [printed]
        if len(measured):
            parts.append(_candidates(CLUSTER_MODEL, measured, compounds))
        table_1 = cheng_compounds()
        constants = pd.concat([compounds, table_1.assign(name=_PRINTED + table_1["name"])])
        return cls(table(_CANDIDATE, pd.concat(parts)), constants)

    @classmethod
    def of_eos(cls, points: pd.DataFrame, compounds: pd.DataFrame, wanted: pd.DataFrame) -> Self:
        measured = _measured(points, wanted)
        known = compounds.dropna(subset=["sublimation_A", "sublimation_B_K"])["name"]
        has_psub = measured["solute"].isin(known)
        parts = [
            _candidates(model, part, compounds)
            for model, part in ((EOS_MODEL, measured[has_psub]), (_EOS_WITH_PSUB, measured[~has_psub]))
            if len(part)
        ]
        return cls(table(_CANDIDATE, pd.concat(parts) if parts else ()), compounds)

    def choose(
        self, points: pd.DataFrame, solute: pd.Series, group: pd.Series, needs_positive_k: bool
    ) -> pd.DataFrame:
        """For each point, the parameters of the binary that its whole group builds on, and a `status`.

        `needs_positive_k` is for a model that scales k. docs/methods/mixtures.md gives the order of
        preference, which does not depend on the order of the rows.
        """
        groups = points.assign(solute=solute).groupby(group.rename("group"))
        spans = groups[["source", *_PAIR]].first().join(groups["temperature_K"].agg(["min", "max"]))
        matches = spans.reset_index().merge(self.candidates, on=_PAIR, suffixes=("_wanted", ""))
        if needs_positive_k:
            matches["status"] = matches["status"].mask(
                (matches["status"] == "ok") & (matches["k"] < LEAST_K), "k_is_zero"
            )
        outside = _outside_K(matches, matches["min"], matches["max"])
        own = (matches["source"] == matches["source_wanted"]) & ~matches["printed"]
        order = {
            "failed": matches["status"] != "ok",
            "only_at_another_temperature": matches["one_temperature"] & (outside > SAME_TEMPERATURE_K),
            "rank": np.select([own, ~matches["printed"]], [0, 1], 2),
            "outside": outside.where(outside > SAME_TEMPERATURE_K, 0).round(),
            "fewer_points": -matches["n_points"],
        }
        best = matches.assign(**order).sort_values([*order, "source", "system_id"]).drop_duplicates("group")
        chosen = best.set_index("group").reindex(group).set_axis(points.index)
        outside = _outside_K(chosen, points["temperature_K"], points["temperature_K"])
        elsewhere = chosen["one_temperature"].eq(True) & (outside > SAME_TEMPERATURE_K)
        failed = chosen["status"].mask(
            ~chosen["status"].str.startswith("missing_"), "binary_" + chosen["status"]
        )
        return chosen[[*_PARAMETERS, "solute_constants", "solvent_constants"]].assign(
            status=np.select(
                [chosen["status"].isna(), chosen["status"] != "ok", elsewhere],
                ["no_binary", failed, "binary_at_one_other_temperature"],
                "ok",
            ),
            binary_from=chosen["rank"].map({0: "same_source", 1: "other_source", 2: "printed"}),
            binary_source=chosen["source"],
            binary_system_id=chosen["system_id"],
            binary_model=chosen["model"],
            binary_aard=chosen["aard"],
            extrapolated_K=outside.round(6),
        )

    def conditions(self, points: pd.DataFrame, chosen: pd.DataFrame) -> Conditions:
        """The conditions at these points, with the constants that the chosen parameters were fitted with."""
        names = {role: chosen[f"{role}_constants"].to_numpy() for role in _PAIR}
        conditions = conditions_of(points.assign(**names), self.constants)
        fitted = {
            name: np.where(chosen[name].isna(), getattr(conditions, name), chosen[name])
            for name in ("sublimation_A", "sublimation_B_K")
        }
        return conditions._replace(**fitted)


def _outside_K(binaries: pd.DataFrame, low: pd.Series, high: pd.Series) -> pd.Series:
    """How far these temperatures reach beyond those at which each binary was measured."""
    return (binaries["T_min_K"] - low).combine(high - binaries["T_max_K"], max).astype(float).clip(lower=0)


def _measured(points: pd.DataFrame, wanted: pd.DataFrame) -> pd.DataFrame:
    binary = points[(points["kind"] == "binary") & (points["origin"] == "measured")]
    return in_order(binary.merge(wanted[_PAIR].drop_duplicates()))


def in_order(points: pd.DataFrame, *first: str) -> pd.DataFrame:
    columns = [*first, "system_id", "isotherm_id", "pressure_MPa", "temperature_K", "mole_fraction"]
    return points.sort_values(columns, ignore_index=True)


def _candidates(model: TermModel, points: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    batch = batch_of(points, compounds)
    fit = cast(TermFit, Fitter(batch).fit(model))
    groups, first, temperature = batch.system_points, batch.systems.starts, batch.conditions.temperature_K
    labels = points[list(SYSTEM)].iloc[groups.starts]
    values: dict[str, Array] = {
        t.name: row[first] for t, row in zip(fit.model.terms, fit.values, strict=True)
    }
    return labels.assign(
        model=fit.model.name,
        status=fit.status[first],
        n_points=groups.sizes,
        T_min_K=groups.min(temperature),
        T_max_K=groups.max(temperature),
        aard=fit.objective_value[first],
        printed=False,
        one_temperature=~fit.free[:, first].all(axis=0),
        solute_constants=labels["solute"],
        solvent_constants=labels["solvent"],
        **values,
    )
