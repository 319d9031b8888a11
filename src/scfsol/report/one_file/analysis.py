"""Everything that the report of one file says, before any of it is drawn or written."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from scfsol.data.lookup import other_laboratories
from scfsol.data.records import Dataset
from scfsol.errors import InputError
from scfsol.evaluate.grid import pressure_grid
from scfsol.fitting.model import Model
from scfsol.models.empirical.correlations import BARTLE, CHRASTIL, MST
from scfsol.models.mixtures.systems import is_in_a_cosolvent_system
from scfsol.models.registry import get_model
from scfsol.report.one_file.correlated import mixture_systems, vle_systems
from scfsol.report.one_file.predicted import predicted_systems
from scfsol.report.one_file.sources import sources_to_cite
from scfsol.report.one_file.system import System
from scfsol.study.options import one_objective
from scfsol.study.selection import check_cosolvent_is_measured
from scfsol.study.study import Study, Tables
from scfsol.vle.model import VLE_MODELS
from scfsol.vle.objectives import OBJECTIVES
from scfsol.vle.options import VleOptions


@dataclass
class Analysis:
    name: str  # of the file
    dataset: Dataset
    tables: Tables  # as a study names them
    systems: list[System]
    sources: pd.DataFrame


def split_choices(
    dataset: Dataset,
    models: Sequence[str | Model],
    equations: Sequence[str],
    objective: str | Sequence[str] | None,
) -> tuple[str | None, VleOptions]:
    """The objective for the solubilities, and the options for the VLE."""
    if dataset.vle_points.empty:
        return one_objective(objective), VleOptions(select="all")
    if equations and dataset.points.empty:
        raise InputError("An equation is for the solubility of a solid, and these data are VLE.")
    names = [get_model(model).name for model in models]
    given = [objective] if isinstance(objective, str) else list(objective or ())
    of_vle = [name for name in given if dataset.points.empty or name in OBJECTIVES]
    if len(dataset.points):  # a file may hold both kinds, and each takes what suits it
        names = [name for name in names if name in VLE_MODELS]
    settings = {"select": "all", "models": names or None, "objectives": of_vle or None}
    return one_objective([name for name in given if name not in of_vle]), VleOptions.from_config(settings)


def analyse(name: str, study: Study, vle_options: VleOptions) -> Analysis:
    dataset = study.dataset
    check_cosolvent_is_measured(study)
    tables = {
        **{name: getattr(dataset, name) for name in ("points", "vle_points", "properties")},
        **study.binaries.fit_tables(pressure_grid(dataset)),
        **study.binaries.validation_tables(),
        **study.mixture_tables(),
        **study.cosolvents.stored_tables(),
        **study.vle_tables(vle_options),
    }
    tables["findings"] = pd.concat([dataset.findings, tables["findings"]], ignore_index=True)
    others = other_laboratories(dataset)
    systems = predicted_systems(study.binaries, others)
    rest = dataset.points[~dataset.points["system_id"].isin([system.id for system in systems])]
    if joined := predicted_systems(study.cosolvents, others):
        systems, rest = systems + joined, rest[~is_in_a_cosolvent_system(rest) & (rest["kind"] != "binary")]
    systems += mixture_systems(rest, dataset.compounds, tables) + vle_systems(dataset, tables, vle_options)
    systems.sort(key=lambda system: (system.kind != "binary", system.title.casefold(), system.source))
    dataset = replace(dataset, findings=tables["findings"])
    compared = [doi for system in systems for doi in system.laboratories.get("source", [])]
    sources = sources_to_cite(dataset, _fitted_models(study, tables, systems), compared)
    return Analysis(name, dataset, tables, systems, sources)


def _fitted_models(study: Study, tables: Tables, systems: list[System]) -> dict[str, str]:
    """Each with its own source, or ""."""
    fits = pd.concat(
        tables[name][["model", "status"]]
        for name in ("fits", "cosolvent_fits", "mixture_predictions", "vle_fits", "vle_baseline_fits")
    )
    # The enthalpies and the test of self-consistency use these, whichever models were chosen.
    behind = [MST] * any(system.mst for system in systems)
    behind += [CHRASTIL, BARTLE] * any(len(system.enthalpies) for system in systems)
    own = {model.name: getattr(model, "source", "") for model in (*study.options.models, *behind)}
    names = [*fits.loc[fits["status"] == "ok", "model"].unique(), *(model.name for model in behind)]
    return {name: own.get(name, "") for name in names}
