"""The priors of `auto` that come with scfsol, and what a solute's structure adds to them.

The papers are divided into ten folds, by a hash of their names. Each fold has a prior that was learnt from
the other nine. So no paper has informed the prior that it is fitted or validated with.
"""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from scfsol.data.compounds.identity import from_chemicals
from scfsol.data.grouping import stable_hash
from scfsol.fitting.pool import Pool, SystemKey
from scfsol.models.auto.process import Prior
from scfsol.models.estimate.coefficients import Slopes, shipped
from scfsol.models.estimate.descriptors import describe
from scfsol.models.estimate.solute import SOLVENT, Structure, from_inchi

FOLDS = 10
SHIPPED = Path(__file__).with_name("priors.json")


class Priors(NamedTuple):
    """One fold's two priors."""

    binary: Prior
    cosolvent: Prior

    def to_dict(self) -> dict[str, Any]:
        return self.binary.to_dict() | {"cosolvent": self.cosolvent.to_dict()}


class ShippedPriors(Pool):
    def without(self, key: SystemKey) -> Priors:
        return _shipped()[fold_of(key.source)]


def fold_of(source: str) -> int:
    return int(stable_hash(source.strip().casefold()), 16) % FOLDS


@cache
def _shipped() -> list[Priors]:
    folds = json.loads(SHIPPED.read_text(encoding="utf-8"))
    return [Priors(Prior.from_dict(saved), Prior.from_dict(saved["cosolvent"], True)) for saved in folds]


def with_structure(prior: Prior, key: SystemKey, slopes: Slopes | None = None) -> Prior:
    """Give the prior the slopes that the solute's structure suggests. One or two points cannot fix them.

    The prior stays as it is if the structure is unknown. The slopes were learnt without this solute and
    without any paper on it, so nothing leaks into a validation.
    """
    structure = _structure(key.solute_inchikey) if key.solvent == SOLVENT else None
    if structure is None:
        return prior
    slopes = slopes or shipped().solubility.slopes
    density_slope, temperature_slope = slopes.shift(describe(structure.molecule), structure.skeleton)
    change = np.zeros_like(prior.trend_mean)
    # The estimate's term in density is half ln(density) and half density.
    change[1:4] = density_slope / 2, density_slope / 2, temperature_slope
    return replace(prior, trend_mean=prior.trend_mean + change)


@cache
def _structure(inchikey: str) -> Structure | None:
    identity = from_chemicals(inchikey) if inchikey else None
    return from_inchi(identity.inchi) if identity else None
