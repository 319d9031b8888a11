"""Select the VLE isotherms to fit, describe each of them, and sort their points for the fits."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.records import FINDING_COLUMNS, Dataset, Finding, table
from scfsol.fitting.groups import Groups
from scfsol.thermo.cubics import Components
from scfsol.vle.model import VleModel
from scfsol.vle.objectives import Points
from scfsol.vle.options import VleOptions

LIGHT_GAS_MAX_TC_K = 370.0  # up to propane, the heaviest gas that López, Trejos and Cardona use
ASYMMETRIC_TC_RATIO = 1.3
POLAR_DIPOLE_D = 1.0
GAS_MAX_TC_K = 450.0  # such a compound boils below room temperature
LEAN_VAPOUR_GAP = 0.05  # scatter or a slight azeotrope cannot explain an x that exceeds y by more

_PAIR = ["component_1", "component_2"]
_BINARY = ["file", "source", *_PAIR]
_CRITICAL = ["Tc_K", "Pc_MPa", "omega"]


@dataclass(frozen=True)
class Isotherms:
    """The selected isotherms. Fits put the lighter component first, whatever the user's order."""

    summary: pd.DataFrame  # one row per isotherm; `turned` is whether the user's component_1 is the heavier
    rows: pd.DataFrame  # their points, end to end, with `x_light` and `y_light`
    groups: Groups
    components: Components  # of each isotherm, the lighter first
    findings: pd.DataFrame

    def points(self, model: VleModel) -> Points:
        constants = Components(*(self.groups.spread(values) for values in self.components))
        with np.errstate(all="ignore"):
            pure = model.pure(constants, self.rows["temperature_K"].to_numpy())
        ln_pressure = np.log(self.rows["pressure_MPa"].to_numpy() * 1e6)
        return Points(pure, ln_pressure, self.rows["x_light"].to_numpy(), self.rows["y_light"].to_numpy())


def select_isotherms(dataset: Dataset, options: VleOptions) -> Isotherms:
    compounds = dataset.compounds.set_index("name")
    rows, findings = _selected(dataset.vle_points, compounds, options)
    Tc_1, Tc_2 = (compounds["Tc_K"].reindex(rows[role]).to_numpy() for role in _PAIR)
    by_name = (rows["component_1"] > rows["component_2"]).to_numpy(dtype=bool)
    turned = (Tc_1 > Tc_2) | (~(Tc_1 < Tc_2) & by_name)
    rows = rows.assign(
        turned=turned,
        light=rows["component_1"].mask(turned, rows["component_2"]),
        heavy=rows["component_2"].mask(turned, rows["component_1"]),
        # Rounded, so that 1 − (1 − x) is x and either order of the components gives the very same fit.
        x_light=swapped(rows["x1"].to_numpy(), turned).round(14),
        y_light=swapped(rows["y1"].to_numpy(), turned).round(14),
    )
    order = ["source", "light", "heavy", "isotherm_id", "x_light", "pressure_MPa", "y_light", "temperature_K"]
    rows = rows.sort_values([*order, "row"], ignore_index=True)
    rows["end_point"] = rows["x_light"].isin([0.0, 1.0])
    findings += _unused_values(rows) + _lean_vapours(rows, compounds["Tc_K"])
    groups = Groups.of(pd.factorize(rows["isotherm_id"])[0])

    summary = rows.loc[groups.starts, [*_BINARY, "isotherm_id", "turned", "light", "heavy"]]
    light, heavy = (compounds.reindex(summary[role]) for role in ("light", "heavy"))
    mixtures = rows["x_light"].mask(rows["end_point"])
    by_isotherm = rows.assign(x=mixtures, x_with_y=mixtures.where(rows["y1"].notna())).groupby(groups.index)
    summary = summary.reset_index(drop=True).assign(
        temperature_K=by_isotherm["temperature_K"].median(),
        n_points=by_isotherm["x"].count(),
        n_liquids=by_isotherm["x"].nunique(),
        n_liquids_with_y=by_isotherm["x_with_y"].nunique(),
        known=light[_CRITICAL].notna().all(axis=1).to_numpy()
        & heavy[_CRITICAL].notna().all(axis=1).to_numpy(),
        polar=_polar(light) | _polar(heavy),
    )

    def both(name: str) -> Array:
        return np.array([light[name], heavy[name]], dtype=float)

    components = Components(
        both("Tc_K"),
        both("Pc_MPa") * 1e6,
        both("omega"),
        both("molar_mass_g_mol"),
        np.nan_to_num(both("kappa1")),
    )
    return Isotherms(summary, rows, groups, components, table(FINDING_COLUMNS, findings))


def swapped(fraction: Array, turned: Array) -> Array:
    """The other component's mole fraction, where `turned`."""
    return np.where(turned, 1 - fraction, fraction)


def _selected(
    rows: pd.DataFrame, compounds: pd.DataFrame, options: VleOptions
) -> tuple[pd.DataFrame, list[Finding]]:
    wanted = _canonical(options.components, compounds)
    keep, findings = np.ones(len(rows), dtype=bool), []
    for (file, source, *pair), own in sorted(rows.groupby(_BINARY).indices.items()):
        name, constants = " + ".join(pair), compounds.reindex(pair)[_CRITICAL]
        reason = ""
        if options.components and wanted.isdisjoint(pair):
            reason = "neither compound is listed in vle.components"
        elif options.select == "asymmetric" and not _asymmetric(constants["Tc_K"].to_numpy()):
            reason = (
                "it is not known to be a light gas with a heavier compound. To fit it, set vle.select: all"
            )
        if reason:
            keep[own] = False
            message = f"{name} ({len(own)} points) is not fitted: {reason}"
            findings.append(Finding(file, source, None, "info", "vle_not_selected", message))
            continue
        for compound, lacks in constants.isna().iterrows():
            if lacks.any():
                missing = ", ".join(lacks.index[lacks])
                message = (
                    f"{name} is not fitted: {compound} lacks {missing}. Add them to a table of compounds"
                )
                findings.append(Finding(file, source, None, "warning", "vle_missing_constants", message))
    return rows[keep], findings


def _unused_values(rows: pd.DataFrame) -> list[Finding]:
    notes = {
        ("vle_end_point", "are of a pure component, so they are predicted but not fitted"): rows["end_point"],
        ("vle_pure_vapour", "have y1 of exactly 0 or 1, so f1, f4 and f5 omit the absent component's term"): (
            ~rows["end_point"] & rows["y_light"].isin([0.0, 1.0])
        ),
    }
    findings = []
    for (check, note), hit in notes.items():
        for (file, source, *pair), own in rows[hit].groupby(_BINARY)["row"]:
            message = f"{' + '.join(pair)}: rows {', '.join(map(str, sorted(own)))} {note}"
            findings.append(Finding(file, source, None, "info", check, message))
    return findings


def _lean_vapours(rows: pd.DataFrame, Tc_K: pd.Series) -> list[Finding]:
    """Warn where the vapour has less of a light gas than the liquid. Only similar compounds can do that."""
    light_Tc, heavy_Tc = (Tc_K.reindex(rows[role]).to_numpy() for role in ("light", "heavy"))
    gas = (light_Tc <= GAS_MAX_TC_K) & (heavy_Tc >= ASYMMETRIC_TC_RATIO * light_Tc)
    lean, findings = rows[gas & (rows["x_light"] - rows["y_light"] > LEAN_VAPOUR_GAP)], []
    for (file, source, light, heavy), own in lean.groupby(["file", "source", "light", "heavy"]):
        first = own.loc[own["row"].idxmin()]
        message = (
            f"{light} is far more volatile than {heavy}, yet its fraction is {first['y_light']:.4g} in the "
            f"vapour and {first['x_light']:.4g} in the liquid. Check whether x and y are swapped, or y is "
            f"the other compound's. These rows are fitted as given: {', '.join(map(str, sorted(own['row'])))}"
        )
        findings.append(Finding(file, source, int(first["row"]), "warning", "vle_lean_vapour", message))
    return findings


def _canonical(names: tuple[str, ...], compounds: pd.DataFrame) -> set[str]:
    """Find the dataset's compounds that these names refer to, by name, alias or InChIKey."""
    if not names or compounds.empty:
        return set()
    from scfsol.data.compounds import resolve_compounds

    resolved = resolve_compounds(names, complete=False).compounds
    spellings = {name.casefold() for name in (*names, *resolved["name"], *resolved["inchikey"])} - {""}
    return {
        name for name, key in compounds["inchikey"].items() if {name.casefold(), key.casefold()} & spellings
    }


def _asymmetric(Tc_K: Array) -> bool:
    """Whether the pair is a light gas and a heavier compound.

    A compound with no known Tc counts as the heavier, so that its missing constants are reported.
    """
    light, heavy = np.sort(Tc_K)
    return not (light > LIGHT_GAS_MAX_TC_K or heavy < ASYMMETRIC_TC_RATIO * light)


def _polar(compounds: pd.DataFrame) -> pd.arrays.BooleanArray:
    """Judge polarity by the dipole moment. Without one, a molecule with H and a heteroatom is polar."""
    verdicts = []
    for dipole, formula in zip(compounds["dipole_D"], compounds["formula"].fillna(""), strict=True):
        elements = set(re.findall("[A-Z][a-z]?", formula))
        by_formula = ("H" in elements and bool(elements - {"C", "H"})) if elements else None
        verdicts.append(by_formula if np.isnan(dipole) else dipole >= POLAR_DIPOLE_D)
    return pd.array(verdicts, dtype="boolean")
