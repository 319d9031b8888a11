"""The kinds of system that a study fits. A binary is a system with no cosolvent.

The kinds differ only in data: which points they take, how they are validated, and a few more columns.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from scfsol.data.columns import Columns, counts, flags, numbers, text
from scfsol.data.records import Dataset
from scfsol.evaluate.densities import densities
from scfsol.evaluate.schemes import CONCENTRATION, ISOTHERM, PRESSURE, Scheme
from scfsol.models.batches import binary_points
from scfsol.models.mixtures.systems import cosolvent_systems

FRACTION = "cosolvent_mole_fraction"


@dataclass(frozen=True, eq=False)
class SystemKind:
    name: str  # as in `Model.kinds`
    points_of: Callable[[Dataset], pd.DataFrame]
    schemes: tuple[Scheme, ...]  # in the order of the tables' rows
    ranked_by: tuple[Scheme, ...]  # those whose mean error orders its models, the most telling first
    unfair_if: tuple[str, ...]  # a test does not count if any model has one of these statuses in it
    prefix: str = ""  # before the names of its tables in a study's files
    more_columns: Mapping[str, Columns] = field(default_factory=dict)  # by table, after a binary's columns

    @property
    def tests(self) -> list[Scheme]:
        """Its schemes in the order that a user is told of them."""
        return list(dict.fromkeys([*self.ranked_by, *self.schemes]))

    def columns(self, table: str, of_a_binary: Columns) -> Columns:
        return of_a_binary | self.more_columns.get(table, {})


def cosolvent_points(dataset: Dataset, named: str = "") -> pd.DataFrame:
    """The points of `cosolvent_systems`, each with the density of the pure solvent.

    A density that a file states beside a cosolvent may be the mixture's, which cannot be calculated at a new
    concentration. So it is kept only where the pure solvent's is unknown.
    """
    rows = cosolvent_systems(dataset.points, named)
    mixed = rows[rows[FRACTION] > 0]
    if mixed["density_kg_m3"].notna().any():
        pure = pd.Series(densities(mixed, rows[rows[FRACTION] == 0], dataset.compounds), mixed.index)
        rows.loc[mixed.index, "density_kg_m3"] = pure.fillna(mixed["density_kg_m3"])
    return rows


_NAME, _AMOUNT = text("cosolvent"), numbers(FRACTION)
_ITS_TEST = counts("n_concentrations") | text(CONCENTRATION.status) | numbers(CONCENTRATION.error)

BINARY = SystemKind(
    "binary",
    lambda dataset: binary_points(dataset.points),
    schemes=(ISOTHERM, PRESSURE),
    ranked_by=(ISOTHERM,),
    unfair_if=(ISOTHERM.too_few,),
)
COSOLVENT = SystemKind(
    "cosolvent",
    cosolvent_points,
    schemes=(ISOTHERM, PRESSURE, CONCENTRATION),
    ranked_by=(CONCENTRATION, ISOTHERM, PRESSURE),
    unfair_if=(ISOTHERM.too_few, PRESSURE.too_few, CONCENTRATION.too_few, "unidentifiable"),
    prefix="cosolvent_",
    more_columns={
        "fits": _NAME,
        "parameters": _NAME,
        "parameter_correlations": _NAME,
        "predictions": _NAME | _AMOUNT,
        "validation": _NAME | _ITS_TEST,
        "validation_predictions": _NAME | _AMOUNT,
        "statistics": _NAME | _ITS_TEST,
        "predictor": _NAME | _AMOUNT | numbers("enhancement_factor") | flags("estimated"),
    },
)


def kind_of(rows: pd.DataFrame) -> SystemKind:
    """The kind of system that these points, or these rows of a result table, belong to."""
    return COSOLVENT if "cosolvent" in rows and (rows["cosolvent"] != "").any() else BINARY
