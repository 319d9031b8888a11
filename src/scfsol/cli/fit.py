"""`scfsol fit`."""

import argparse

import pandas as pd

from scfsol.cli import COSOLVENT_TABLES, MIXTURE_TABLES, SOLUBILITY_TABLES, VLE_TABLES
from scfsol.cli.output import aligned, heading, introduction, mention, say, show, wrapped
from scfsol.cli.study import dataset_of, study_of
from scfsol.cli.terminal_summary import show_summary, with_error
from scfsol.data.records import Dataset
from scfsol.errors import InputError
from scfsol.models.empirical.own import own_equation
from scfsol.models.registry import get_model
from scfsol.study.selection import requested_tables
from scfsol.study.study import Study

_FAMILIES = (SOLUBILITY_TABLES, MIXTURE_TABLES + COSOLVENT_TABLES, VLE_TABLES)
_TABLE_OF_KIND = {"binary": "fits", "mixed_solids": "mixed_solids", "cosolvent": "cosolvents"}
# What a person reads first. The other formats have every column.
_BRIEF = {
    "validation": "model solute solvent status cv_aard extrapolation_status extrapolation_aard aicc",
    "vle_fits": "model component_1 component_2 temperature_K objective status k12 tau12 tau21 "
    "delta_p delta_y n_unsolved unphysical_k12 at_bound spike",
}


def main(arguments: argparse.Namespace) -> None:
    models = [get_model(name) for name in arguments.model]
    named = [*models, *map(own_equation, arguments.equation)]
    dataset = dataset_of(
        arguments,
        densities=not models or any(model.needs_density for model in named),
        melting=any(model.needs_melting for model in models),
        quiet=True,
    )

    held = [table for kind, table in _TABLE_OF_KIND.items() if (dataset.points["kind"] == kind).any()]
    of_solids, remarks = bool(held), introduction(dataset)
    if len(dataset.vle_points):
        held.append("vle_fits")
    if of_solids and not arguments.table and arguments.format == "table":
        if "vle_fits" in held:
            remarks.insert(0, "The file has other data too: see --table vle_fits.")
        show_summary(study_of(dataset, models, arguments), remarks)
        return

    # A cosolvent, or a model of one, turns the tables of solubility to the cosolvent systems.
    about_cosolvent = of_solids and (arguments.cosolvent or any("binary" not in one.kinds for one in named))
    if about_cosolvent:
        held = ["fits", *(table for table in held if table != "fits")]
    name = arguments.table or held[0]
    if not arguments.table:
        remarks[:0] = [f"The file has other data too: see --table {other}." for other in held[1:]]
    say(remarks, aside=True)
    if arguments.equation and name not in SOLUBILITY_TABLES + COSOLVENT_TABLES:
        raise InputError(
            f"--equation is for the solubility of one solid, and has no part in the table {name}."
        )
    if not any(name in family for family in _FAMILIES if set(family) & set(held)):
        other = f"cosolvent_{name}" if held[0] == "cosolvents" and name in SOLUBILITY_TABLES else held[0]
        raise InputError(f"{arguments.file}: has no data for the table {name}. Try --table {other}.")

    if name in SOLUBILITY_TABLES + COSOLVENT_TABLES:
        study = study_of(dataset, models, arguments)
        if name in COSOLVENT_TABLES:
            study, name = study.cosolvents, name.removeprefix("cosolvent_")
        tables = requested_tables(
            study, Study.validation_tables if name == "validation" else Study.fit_tables
        )
    elif name in MIXTURE_TABLES:
        tables = Study(dataset).mixture_tables()
    else:
        tables = _fit_vle(dataset, [model.name for model in models], arguments)

    result = tables[name]
    if not arguments.table and arguments.format == "table":
        say(_vle_verdicts(dataset.vle_points, result))
    if arguments.format == "table" and name == "fits":
        _show_fits(result, tables["parameters"])
    elif arguments.format == "table" and name in _BRIEF:
        order = ["solute", "solvent", "source", "cv_aard"] if name == "validation" else []
        columns = _BRIEF[name].split()
        if name == "validation" and result["n_molten_left_out"].any():
            columns.append("n_molten_left_out")
        if "cosolvent" in result:
            columns += ["cosolvent", "concentration_status", "concentration_aard"]
        if result["source"].nunique() > 1:
            columns.append("source")
        show(result.sort_values(order)[columns], "table")
    else:
        show(result, arguments.format)


def _fit_vle(dataset: Dataset, names: list[str], arguments: argparse.Namespace) -> dict[str, pd.DataFrame]:
    from scfsol.vle.options import VleOptions

    options = VleOptions.from_config(
        {"select": "all", "models": names or None, "objectives": arguments.objective}
    )
    tables = Study(dataset).vle_tables(options)
    mention(tables["findings"])
    if names or arguments.format == "table":
        tables["vle_fits"] = pd.concat([tables["vle_fits"], tables["vle_baseline_fits"]], ignore_index=True)
    return tables


def _vle_verdicts(points: pd.DataFrame, fits: pd.DataFrame) -> list[str]:
    from scfsol.report.html.systems import with_system_ids
    from scfsol.report.systems.correlated import vle_advice, vle_title

    lines = []
    for _, own in with_system_ids(points).groupby("system_id", sort=False):
        advice = vle_advice(own, fits)
        text = " ".join([f"{advice.headline}.", *advice.reasons]).replace("`", "")
        lines += [f"{vle_title(own)} ({own['source'].iloc[0]})", *wrapped(text), ""]
    return lines


def _show_fits(fits: pd.DataFrame, parameters: pd.DataFrame) -> None:
    """A block for each system. A parameter of the whole system stands on its model's first line."""
    first_isotherm = fits.groupby("system_id")["isotherm_id"].first()
    parameters = parameters[parameters["role"] != "dropped"]
    place = parameters["isotherm_id"].replace("", None).fillna(parameters["system_id"].map(first_isotherm))
    stated = parameters.assign(isotherm_id=place, text=[with_error(row) for row in parameters.itertuples()])
    stated = stated.groupby(["model", "isotherm_id"])["text"].agg(", ".join)
    fits = fits.join(stated, on=["model", "isotherm_id"]).round({"averr": 3, "aard": 3})
    columns = {"model": "model", "temperature_K": "T / K", "n_points": "points", "status": "status"}
    columns |= {"averr": "AVERR / %", "aard": "AARD / %", "text": "parameters ± standard error"}
    for _, rows in fits.groupby("system_id", sort=False):
        notes = rows.loc[rows["note"] != "", ["model", "note"]].drop_duplicates()
        say([heading(rows.iloc[0]), "", *aligned(rows[list(columns)].rename(columns=columns)), ""])
        say([f"{model}: {note}" for model, note in notes.to_numpy()] + [""] * bool(len(notes)))
    say(["These errors are on the fitted points. --table validation shows how well each model predicts."])
