"""The melting point and the enthalpy of fusion, from what several papers report or from a rule."""

from collections.abc import Iterator, Mapping

import pandas as pd

from scfsol.data.compounds.identity import Identity, name_key
from scfsol.data.compounds.naming import Compound
from scfsol.data.compounds.property_candidates import FUSION, MELTING, Group, Offer

WALDEN_ENTROPY_J_MOL_K = 56.5  # of fusion, for a rigid molecule
_AGREEING_SHARE: dict[Group, float] = {MELTING: 0.02, FUSION: 0.2}


def rows_on(compound: Compound, melting: pd.DataFrame, stated: Mapping[str, Identity]) -> pd.DataFrame:
    """By InChIKey where both sides have one, since a racemate and its enantiomer melt differently."""
    if melting.empty or not compound.solid:
        return melting.iloc[:0]
    names = {name_key(text) for text in (compound.name, *compound.spellings)}
    identities = [compound.identity, *(stated[name] for name in names if name in stated)]
    inchikeys = {identity.inchikey for identity in identities} - {""}
    cas_numbers = {identity.cas for identity in identities} - {""}
    unkeyed = melting[melting["inchikey"] == ""] if inchikeys else melting
    alike = unkeyed["cas"].isin(cas_numbers) | unkeyed["compound"].map(name_key).isin(names)
    return pd.concat([melting[melting["inchikey"].isin(inchikeys)], unkeyed[alike]])


def reported_offers(rows: pd.DataFrame, group: Group) -> Iterator[Offer]:
    """The median of the papers' medians."""
    if rows.empty or (own := rows[rows["property"] == group[0]]).empty:
        return
    by_paper = own.groupby("source")["value"].median()
    value, lowest, highest = by_paper.median(), by_paper.min(), by_paper.max()
    note = ""
    if highest - lowest > _AGREEING_SHARE[group] * value:
        note = f"papers give {group[0]} from {lowest:g} to {highest:g}, and their median, {value:g}, is used"
    yield Offer({group[0]: float(value)}, f"ThermoML ({', '.join(by_paper.index)})", note=note)


def walden_offers(known: Mapping[str, float]) -> Iterator[Offer]:
    if "Tm_K" in known:
        yield Offer({FUSION[0]: WALDEN_ENTROPY_J_MOL_K * known["Tm_K"] / 1000}, "Walden's rule", FUSION)
