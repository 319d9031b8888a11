"""What the browser needs: a list of the systems, each system's own tables, and those that they share."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import chain

import numpy as np
import pandas as pd

from scfsol.data.grouping import stable_hash
from scfsol.evaluate.ranking import scored
from scfsol.report.html.packing import Columns, columns_of, pack, split

Tables = Mapping[str, pd.DataFrame]
Slices = Mapping[str, Callable[[], Iterable[pd.DataFrame]]]  # each call reads a table afresh, in pieces

# Only the systems' own views read these, so they can come in slices, and need never be held whole.
LONG_TABLES = ("curves", "predictions", "parameters", "vle_predictions")
_SYSTEMS_PER_READING = 1500  # a larger study reads them again for each such share, to spare memory
_SYSTEMS_AT_ONCE = 100
_POINT = "file row isotherm_id temperature_K pressure_MPa"
_ORIGIN_OF_BINARY = "binary_from binary_source binary_aard extrapolated_K"
_VLE_FIT = "model objective temperature_K status k12 tau12 tau21 delta_p delta_y n_unsolved"
# The columns that a system's view shows.
_OWN = {
    "points": f"{_POINT} mole_fraction uncertainty density_kg_m3 flags cosolvent_mole_fraction",
    "fits": "model isotherm_id n_points n_parameters status averr aard note",
    "validation": "model status cv_aard extrapolation_status extrapolation_aard aicc",
    "parameters": "model temperature_K name value std_error unit role",
    "mixed_solids": f"model status aard k k_std_error binary_k k12 {_ORIGIN_OF_BINARY}",
    "cosolvents": f"status aard law_status law_aard k_eff k_eff_std_error binary_k {_ORIGIN_OF_BINARY}",
    "vle_points": f"{_POINT} x1 y1",
    "vle_fits": f"{_VLE_FIT} unphysical_k12 at_bound spike",
}
# The columns that name a series, and those that run along it.
_SERIES = {
    "curves": ("model isotherm_id", "pressure_MPa calculated"),
    "predictions": ("model isotherm_id", "pressure_MPa mole_fraction calculated"),
    # Only the report of one file has these three: bands, others' points, and a cosolvent's effect.
    "bands": ("model isotherm_id", "temperature_K pressure_MPa calculated lower upper"),
    "others": ("source isotherm_id", "temperature_K pressure_MPa mole_fraction"),
    "concentrations": (
        "model state",
        "temperature_K pressure_MPa cosolvent_mole_fraction calculated lower upper enhancement_factor",
    ),
    "vle_predictions": (
        "model objective isotherm_id",
        "pressure_MPa x1 calculated_pressure_MPa calculated_y1",
    ),
}
_POOLED = {"curves": "mixture_curves", "predictions": "mixture_predictions", "vle_fits": "vle_baseline_fits"}


def packed_data(study: Tables, in_slices: Slices) -> dict[str, str]:
    """By the id of the element that holds it. Nothing stands twice, so the size is linear in the data."""
    points = all_points(study)
    study = {**study, "vle_points": with_system_ids(study["vle_points"])}
    findings = _findings(study["findings"], points)
    index = _index(study, points, findings)
    shared = {"findings": findings, "properties": study["properties"], "citations": study["citations"]}
    packed = {
        "data-index": pack({"systems": columns_of(index)}),
        "data-shared": pack({name: columns_of(frame) for name, frame in shared.items()}),
    }
    for start in range(0, len(index), _SYSTEMS_PER_READING):
        systems = index["system_id"].iloc[start : start + _SYSTEMS_PER_READING]
        packed |= _packed_systems(study, in_slices, systems, points)
    return packed


def _packed_systems(
    study: Tables, in_slices: Slices, systems: pd.Series, points: pd.DataFrame
) -> dict[str, str]:
    """A few hundred systems at a time, since their numbers take far more memory as lists than when packed."""
    system_of = points.drop_duplicates("isotherm_id").set_index("isotherm_id")["system_id"]
    places = pd.Index(systems)

    def place_of(frame: pd.DataFrame) -> np.ndarray:
        key = "system_id" if "system_id" in frame else "isotherm_id"
        codes, ids = pd.factorize(frame[key])
        return places.get_indexer(ids if key == "system_id" else ids.map(system_of))[codes]

    layouts = {name: ("", columns) for name, columns in _OWN.items()} | _SERIES
    groups: dict[tuple[int, str], list[pd.DataFrame]] = defaultdict(list)
    for name, (series, columns) in layouts.items():
        in_memory = [study[part] for part in (name, _POOLED.get(name, "")) if part in study]
        for frame in filter(len, chain(in_slices.get(name, tuple)(), in_memory)):
            place = place_of(frame).astype(np.int32)
            shown = frame.reindex(columns=f"{series} {columns}".split()).assign(system=place)[place >= 0]
            # The tables repeat a few names, which as categories take a tenth of the memory.
            shown = shown.astype(dict.fromkeys(shown.select_dtypes("str"), "category"))
            for group, rows in shown.groupby(shown["system"] // _SYSTEMS_AT_ONCE):
                groups[group, name].append(rows.reset_index(drop=True))
    packed: dict[str, str] = {}
    for group, start in enumerate(range(0, len(places), _SYSTEMS_AT_ONCE)):
        own: dict[str, dict[str, Columns]] = {name: {} for name in places[start : start + _SYSTEMS_AT_ONCE]}
        for name, (series, _) in layouts.items():
            if frames := groups.pop((group, name), None):
                for place, table in split(pd.concat(frames), "system", tuple(series.split())).items():
                    own[places[place]][name] = table
        packed |= {f"data-{system}": pack(tables) for system, tables in own.items()}
    return packed


def with_system_ids(vle_points: pd.DataFrame) -> pd.DataFrame:
    """A VLE system is one source's isotherms of one binary."""
    names = list(zip(*(vle_points[name] for name in ("source", "component_1", "component_2")), strict=True))
    ids = {name: f"vle-{stable_hash(*name)}" for name in set(names)}
    return vle_points.assign(system_id=pd.array([ids[name] for name in names], dtype="str"))


def all_points(study: Tables) -> pd.DataFrame:
    vle = with_system_ids(study["vle_points"]).rename(
        columns={"component_1": "solvent", "component_2": "solute"}
    )
    vle = vle.assign(kind="vle", origin="measured", cosolvent="", second_solute="", third_solute="")
    return pd.concat([study["points"], vle], ignore_index=True)


def _findings(findings: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """Each with the system that its row went to. An excluded row went to none."""
    place = ["file", "source", "row"]
    rows = points[[*place, "system_id"]].astype({"row": "Int64"}).drop_duplicates(place)
    return findings.merge(rows, on=place, how="left")


def _index(study: Tables, points: pd.DataFrame, findings: pd.DataFrame) -> pd.DataFrame:
    names = "kind origin source solute solvent cosolvent cosolvent_mole_fraction second_solute third_solute"
    index = points.groupby("system_id").agg(
        **{name: (name, "first") for name in names.split()},
        n_points=("row", "size"),
        n_isotherms=("isotherm_id", "nunique"),
        T_min=("temperature_K", "min"),
        T_max=("temperature_K", "max"),
        P_min=("pressure_MPa", "min"),
        P_max=("pressure_MPa", "max"),
    )
    index.loc[index["kind"] == "cosolvent_system", "cosolvent_mole_fraction"] = np.nan
    validation = study["validation"]
    scores = validation.assign(cv_aard=scored(validation["status"], validation["cv_aard"]))
    best = scores[np.isfinite(scores["cv_aard"])].sort_values("cv_aard", kind="stable")
    index = index.join(best.drop_duplicates("system_id").set_index("system_id")[["model", "cv_aard"]])
    if "advice" in study:
        index = index.join(study["advice"].set_index("system_id"))
    index["n_findings"] = findings["system_id"].value_counts().reindex(index.index, fill_value=0)
    index["order"] = index["kind"].map({"binary": 0, "vle": 2}).fillna(1)
    order = ["origin", "order", "solute", "solvent", "source", "cosolvent", "cosolvent_mole_fraction"]
    return index.reset_index().sort_values([*order, "system_id"]).drop(columns="order")
