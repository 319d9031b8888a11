"""The interface that every solubility model has: a `Model`, and the `Fitted` that its fit returns."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.batch import Batch
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.pool import FixedPrior, Pool, SystemKey


class Model(ABC):
    """A way to calculate solubilities. A subclass gives its name, its title, its objective and `fit`."""

    name: str
    title: str
    citations: tuple[str, ...] = ()  # the works that a paper should cite for it
    objective: str  # what a fit minimises, unless the user chooses another objective
    kinds: tuple[str, ...] = ("binary",)  # the kinds of system that it fits: `binary`, `cosolvent` or both
    takes_pure_solvent = True  # False for an equation in ln z, which is fitted without the points at z = 0
    parameter_names: tuple[str, ...] = ()
    per_isotherm = False  # whether each isotherm is fitted on its own
    needs_density = True  # densities are slow to look up, so they are skipped if no model reads them
    needs_melting = False  # melting data are skipped too, if the user gives the solute's other constants
    pool: Pool = FixedPrior()  # where its prior comes from, if it learns from other systems
    pool_name = ""  # set this instead if the prior is learnt from the study's own systems

    # Whether `Fitted.predict` gives intervals. Other models borrow them: see `registry.interval_model`.
    has_intervals = False
    # The levels of the intervals whose half-widths are the standard deviation and the mean absolute error.
    # These values are those of a normal distribution.
    standard_deviation_level = 0.683
    mean_error_level = 0.575

    @abstractmethod
    def fit(self, fitter: "Fitter", objective: str) -> "Fitted":
        """Fit every system of `fitter.batch`. A system that fails gets a status, and the others go on."""

    def restore(self, fitter: "Fitter", objective: str, state: Mapping[str, Any]) -> "Fitted":
        """Rebuild a fit from its `Fitted.state`. By default, the saved points are fitted again."""
        return self.fit(fitter, objective)

    @property
    def density_used(self) -> str:
        """Which density the model reads when there is a cosolvent, in words for the user."""
        if self.needs_density:
            return "the pure solvent's at each T and P, not the mixture's"
        return "none from the data"

    def few_points_warning(self, n_states: int) -> str:
        """The warning for predictions that rest on this many distinct measured states, or "" for none."""
        return ""

    def write_equation(self, fit: "Fitted", system: int) -> "WrittenEquation | None":
        """A model that is an explicit equation overrides this. Callers use `Fitted.written_equation`."""
        return None


class WrittenEquation(Protocol):
    """An explicit equation with one system's fitted constants, ready to be quoted."""

    @property
    def model(self) -> Model: ...

    @property
    def constants(self) -> Mapping[str, float]: ...

    @property
    def text(self) -> str:
        """Such as `ln(S) = 4.1*ln(rho) - 4500/T - 10`, with as many digits as the fit needs."""

    @property
    def typeset(self) -> str:
        """Such as `ln S = 4.1 ln ρ − 4500/T − 10`."""

    @property
    def units(self) -> str:
        """Such as `S in g/L, T in K, rho in kg/m3`, with any limit on where the equation holds."""

    @property
    def columns(self) -> list[str]:
        """The columns of the table of points that the equation reads."""

    def formula(self, cells: Mapping[str, str]) -> str:
        """A spreadsheet formula for the mole fraction, at full precision and starting with `=`.

        `cells` gives the cell that holds each of `columns`, such as `{"temperature_K": "A2"}`.
        """


class Prediction(NamedTuple):
    mole_fraction: Array
    status: Array  # `ok`, or why the mole fraction is NaN
    interval: Array | None = None  # (2, points), if it was asked for and the model has one of its own


class Estimate(NamedTuple):
    """A parameter, or a quantity that follows from the parameters. Arrays run over the isotherms."""

    name: str
    unit: str
    value: Array  # NaN where there is none
    std_error: Array | float = np.nan
    role: Array | str = "fitted"  # or `dropped`, or `derived`
    per_isotherm: bool = False


class EstimateCorrelation(NamedTuple):
    name_1: str
    name_2: str
    correlation: Array  # for each isotherm; NaN where there is none
    per_isotherm: bool


class Fitted(ABC):
    """One model's fits to the systems of a batch. Arrays have a value for each isotherm, unless noted."""

    model: Model
    objective: str
    batch: Batch
    status: Array
    n_parameters: Array  # of the isotherm's own fit, or of its system's
    objective_value: Array | float = np.nan  # of the same fit, in percent

    @property
    def ok(self) -> Array:
        return self.status == "ok"

    @abstractmethod
    def predict(self, system: Array, conditions: Conditions, level: float | None = None) -> Prediction:
        """Predict at new conditions. `system` numbers each point's system, and `level` asks for intervals."""

    def interval_around(self, y: Array, system: Array, conditions: Conditions, level: float) -> Array:
        """This fit's intervals, centred on another model's predictions `y`. The shape is (2, points).

        They are NaN unless the model overrides this, as one that lends its intervals must.
        """
        return np.full((2, len(y)), np.nan)

    def refitted(self, batch: Batch) -> "Fitted":
        """Fit the same model to other points of this fit's one system, as in trying a next measurement.

        A model with a prior overrides this, so as to keep the prior that it has here.
        """
        return Fitter(batch, [SystemKey("", "", "")]).fit(self.model, self.objective)

    def written_equation(self, system: int = 0) -> WrittenEquation | None:
        """None if the model is not an explicit equation, or if it could not fit this system."""
        return self.model.write_equation(self, system) if self.ok[self.batch.systems.starts[system]] else None

    def calculated(self) -> Array:
        """The mole fraction at each fitted point."""
        return self.predict(self.batch.system_points.index, self.batch.conditions).mole_fraction

    def unfitted(self) -> Array | None:
        """The mole fraction at each point with nothing fitted, if pure properties alone give one."""
        return None

    def estimates(self) -> list[Estimate]:
        return []

    def correlations(self) -> list[EstimateCorrelation]:
        return []

    def parameters_per_system(self) -> Array:
        return self.n_parameters[self.batch.systems.starts]

    def notes(self) -> Array:
        """A note on each isotherm's fit, such as a parameter that ended at its limit."""
        return np.full(len(self.status), "", dtype=object)

    def outliers(self) -> Array:
        """The points that were given less weight, because the others contradict them."""
        return np.zeros(len(self.batch.mole_fraction), dtype=bool)

    def state(self) -> dict[str, Any]:
        """What `Model.restore` needs besides the points, as JSON values or arrays. For one system only."""
        return {}


@dataclass
class Fitter:
    """What a model is given to fit: the points, the priors, and the fits made so far.

    Each fit is kept, since a richer model starts from the fits of the simpler models that it contains.
    """

    batch: Batch
    keys: Sequence[SystemKey] = ()  # of each system; only a model with a pool needs them
    objective: str | None = None  # None lets each model use its own
    pools: Mapping[str, Pool] = field(default_factory=dict)  # by `Model.pool_name`
    unseen: bool = False  # whether each system's prior must have been learnt without that system
    _fits: dict[tuple[str, str], Fitted] = field(default_factory=dict, init=False, repr=False)

    def fit(self, model: Model, objective: str | None = None) -> Fitted:
        key = self._key(model, objective)
        if key not in self._fits:
            with np.errstate(all="ignore"):
                self._fits[key] = model.fit(self, key[1])
        return self._fits[key]

    def restore(self, model: Model, state: Mapping[str, Any]) -> None:
        """Let a saved state stand in for the model's fit."""
        key = self._key(model, None)
        self._fits[key] = model.restore(self, key[1], state)

    def priors_for(self, model: Model) -> list[Any]:
        """The prior for each system. Models get their priors only here, so that validation cannot leak."""
        pool = self.pools.get(model.pool_name, model.pool)
        ask = pool.without if self.unseen else pool.for_fitting
        return [ask(key) for key in self.keys]

    lessons = priors_for  # its released name

    def for_folds(self, points: Array, fold: Array) -> "Fitter":
        """A fitter for validation, in which each fold's points form a system of their own.

        Its priors are learnt without the system that the fold comes from.
        """
        batch = self.batch.subsets(points, fold)
        systems = self.batch.system_points.index[points[batch.system_points.starts]]
        return Fitter(batch, [self.keys[i] for i in systems], self.objective, self.pools, unseen=True)

    def _key(self, model: Model, objective: str | None) -> tuple[str, str]:
        return model.name, objective or self.objective or model.objective
