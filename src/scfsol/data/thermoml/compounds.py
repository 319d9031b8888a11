"""The compounds of a ThermoML file: which are gases, what they weigh, and one name for each."""

import csv
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from typing import NamedTuple

_ROOM_K = 298.15


class Fluid(NamedTuple):
    triple_K: float  # or the lowest temperature of its equation of state, which is higher
    boiling_K: float  # the triple point, for a gas that sublimes at 1 atm


@dataclass(frozen=True, order=True)
class Compound:
    name: str
    cas: str = ""
    inchi: str = ""
    inchikey: str = ""
    formula: str = ""
    synonyms: str = field(default="", compare=False)  # joined by |

    @property
    def fluid(self) -> Fluid | None:
        """Set for the pure fluids that CoolProp knows."""
        return _fluids().get(self.inchikey or self.cas or _squeezed(self.name))

    @property
    def gas(self) -> Fluid | None:
        """Set for a fluid that boils below 25 °C at 1 atm, so that only pressure makes it a solvent."""
        return self.fluid if self.fluid and self.fluid.boiling_K < _ROOM_K else None

    @property
    def molar_mass_g_mol(self) -> float:
        """From the formula; NaN without a usable one."""
        return _molar_mass(self.formula)


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


@cache
def _fluids() -> dict[str, Fluid]:
    """A copy of CoolProp's figures, because importing it takes seconds. A test keeps the two in step."""
    rows = csv.DictReader(files(__package__).joinpath("fluids.csv").read_text("utf-8").splitlines())
    return {
        key: Fluid(float(row["triple_K"]), float(row["boiling_K"]))
        for row in rows
        for key in (row["inchikey"], row["cas"], *map(_squeezed, row["names"].split("|")))
        if key
    }


@cache
def _molar_mass(formula: str) -> float:
    from chemicals.elements import molecular_weight, nested_formula_parser

    try:
        return molecular_weight(nested_formula_parser(formula)) or math.nan
    except (ValueError, KeyError, IndexError):
        return math.nan


def canonical(mentions: Iterable[Compound]) -> dict[Compound, Compound]:
    """Map each mention to one record per substance, with a name that no other substance has.

    Mentions are one substance if they share an InChIKey. One without a key joins the only keyed
    substance of its name and formula, if there is one. The commonest name wins.
    """
    counts: Counter[Compound] = Counter()
    synonyms: dict[Compound, set[str]] = defaultdict(set)
    for mention in mentions:
        counts[mention] += 1
        synonyms[mention].update(filter(None, mention.synonyms.split("|")))
    keys = defaultdict(set)
    for mention in counts:
        if mention.inchikey:
            keys[mention.name.casefold(), mention.formula].add(mention.inchikey)

    substances = defaultdict(list)
    for mention in sorted(counts, key=lambda m: (not m.inchikey, -counts[m], m)):
        label = (mention.name.casefold(), mention.formula)
        key = mention.inchikey or (min(keys[label]) if len(keys[label]) == 1 else (*label, mention.cas))
        substances[key].append(mention)

    namesakes = Counter(group[0].name.casefold() for group in substances.values())
    result = {}
    for group in substances.values():
        best = group[0]
        name = best.name
        if namesakes[name.casefold()] > 1:
            name += f" [{best.inchikey or f'{best.formula} {best.cas}'.strip() or 'unidentified'}]"
        cas = max(mention.cas for mention in group)
        others = "|".join(sorted({text for mention in group for text in synonyms[mention]}))
        result.update(dict.fromkeys(group, replace(best, name=name, cas=cas, synonyms=others)))
    return result
