"""What the report says of one system. The page, the workbook and the figures all read this."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.phrases import counted
from scfsol.report.html.wording import Answer
from scfsol.report.series import Drawn, is_isobar
from scfsol.study.verdict import Verdict

ALL_CONCENTRATIONS = "cosolvent_system"  # the kind that joins the series of kind `cosolvent`


@dataclass
class System:
    id: str
    kind: str  # binary, cosolvent_system, cosolvent, mixed_solids or vle
    title: str
    points: pd.DataFrame  # `series` labels those that share a colour and a curve, such as `308 K`
    advice: Answer
    verdict: Verdict = field(default_factory=Verdict)  # blank for mixed solids and VLE, which have no tests
    recommended: Drawn | None = None
    quoted: Drawn | None = None  # the equation to quote
    calculated: dict[str, Array] = field(default_factory=dict)  # by each model, at the points
    enthalpies: pd.DataFrame = field(default_factory=pd.DataFrame)
    vle_fits: pd.DataFrame = field(default_factory=pd.DataFrame)  # those of the model that is drawn
    drawn: dict[str, Drawn] = field(default_factory=dict)  # every fitted model, for a cosolvent system
    by_concentration: pd.DataFrame = field(default_factory=pd.DataFrame)  # the recommended model's curves
    mst_constants: Mapping[str, float] | None = None  # A, B and C, for the test of self-consistency
    crossover_pressure_MPa: float = np.nan
    others: pd.DataFrame = field(default_factory=pd.DataFrame)  # other laboratories' points
    laboratories: pd.DataFrame = field(default_factory=pd.DataFrame)  # how far each differs

    @property
    def source(self) -> str:
        return self.points["source"].iloc[0]

    @property
    def on_the_crossover(self) -> str:
        if np.isfinite(self.crossover_pressure_MPa):
            pressure = f"{self.crossover_pressure_MPa:.3g} MPa"
            return f"The crossover pressure is {pressure}: above it, heating raises the solubility."
        if self.points["series"].nunique() < 2:
            return "Two isotherms are needed to find a crossover pressure."
        return "There is no crossover: the coldest and hottest isotherms do not cross at these pressures."

    @property
    def on_other_laboratories(self) -> str:
        points, papers = counted(len(self.others), "point"), counted(len(self.laboratories), "paper")
        factors = self.others["factor"].dropna()
        if factors.empty:
            return f"Other laboratories have {points} in {papers}, but none within your range of T and P."
        return (
            f"Other laboratories have {points} in {papers}. Within your range ({len(factors)} of them), "
            f"they differ from your curve by a median factor of {factors.median():.2f}."
        )

    @property
    def along(self) -> str:
        return "temperature_K" if is_isobar(self.points) else "pressure_MPa"


def title_of(point: pd.Series) -> str:
    """As the page's scripts name a system."""
    beside = " and ".join(filter(None, point[["second_solute", "third_solute"]]))
    fluid = point["solvent"]
    if point["cosolvent"]:
        fraction = point["cosolvent_mole_fraction"]
        fluid += f" + {'' if pd.isna(fraction) else f'{100 * fraction:.3g} mol % '}{point['cosolvent']}"
    return f"{point['solute']}{f' (with {beside})' if beside else ''} in {fluid}"
