"""Decide which parameters each system's data can determine, and give the optimiser good coordinates."""

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.batch import Batch
from scfsol.fitting.terms import Term, Variables

_DEPENDENT = 1e-14  # a term is dropped if earlier terms explain all but this share of its squared norm


class Design:
    """The design matrix. It has a column for each term, or for each term and isotherm.

    Columns of one variable, such as 1 and 1/T, are nearly parallel, so the optimiser works on their
    Gram-Schmidt combinations. A variable's first column is unchanged, and so are the bounds on it.
    """

    def __init__(self, terms: tuple[Term, ...], batch: Batch) -> None:
        self.batch, self.terms = batch, terms
        points, isotherms = batch.system_points, batch.systems.sizes
        self.ordinal = np.arange(len(batch.isotherms)) - batch.systems.spread(batch.systems.starts)
        widths = [isotherms.max() if term.per_isotherm else 1 for term in terms]
        self.first_column = np.cumsum(widths) - widths
        owners = [term for term, width in zip(terms, widths, strict=True) for _ in range(width)]
        self.variable = np.array([term.variable for term in owners])
        self.low = np.array([[term.low] for term in owners])
        self.natural_limit = np.array([[term.natural_limit] for term in owners])
        self.high = np.array([[term.high] for term in owners])

        self.columns = np.zeros((len(owners), len(batch.mole_fraction)))
        self.free = np.zeros((len(owners), len(points)), dtype=bool)
        self.held = np.zeros(self.free.shape)
        self.to_parameters = np.tile(np.eye(len(owners)), (len(points), 1, 1))
        self.offset = {term.variable: np.zeros_like(batch.mole_fraction) for term in terms}
        self._rows = {name: np.flatnonzero(self.variable == name) for name in self.offset}
        self._places = np.array([list(self.offset).index(name) for name in self.variable])
        for term, j, width in zip(terms, self.first_column, widths, strict=True):
            basis = term.basis(batch.conditions)
            if term.per_isotherm:
                slots = np.arange(width)[:, None]
                self.columns[j : j + width] = basis * (batch.isotherms.spread(self.ordinal) == slots)
                self.free[j : j + width] = slots < isotherms
                continue
            column = self._orthogonalised(j, basis)
            independent = points.sum(column * column) > _DEPENDENT * points.sum(basis * basis)
            self.free[j] = independent & (isotherms >= term.temperatures)
            if term.pressures > 1:
                self.free[j] &= batch.distinct_pressures(points) >= term.pressures
            if term.concentrations > 1:
                self.free[j] &= batch.distinct_concentrations >= term.concentrations
            self.columns[j] = column * points.spread(self.free[j])
            if term.held_at:
                self.held[j] = term.held_at(batch.conditions)[points.starts] * ~self.free[j]
                self.offset[term.variable] += points.spread(self.held[j]) * basis

    def _orthogonalised(self, j: int, column: Array) -> Array:
        for i in np.flatnonzero(self.variable[:j] == self.variable[j]).tolist():
            share = self._share(i, column)
            column = column - self.batch.system_points.spread(share) * self.columns[i]
            self.to_parameters[:, :, j] -= share[:, None] * self.to_parameters[:, :, i]
        return column

    def _share(self, i: int, values: Array) -> Array:
        points, column = self.batch.system_points, self.columns[i]
        return points.sum(column * values) / np.where(self.free[i], points.sum(column * column), np.inf)

    def variables(self, coordinates: Array, points: Array) -> Variables:
        """Convert the optimiser's coordinates at these points to the model's variables."""
        parts = coordinates * self.columns.take(points, axis=1)
        return {
            name: self.offset[name].take(points) + parts[rows].sum(axis=0)
            for name, rows in self._rows.items()
        }

    def jacobian(self, slopes: Array, points: Array) -> Array:
        """Convert slopes in the variables, in the order of `variables`, to slopes in the coordinates."""
        return self.columns.take(points, axis=1) * slopes[self._places]

    def coordinates(self, variables: Variables) -> Array:
        """Find the coordinates that reproduce these variables best, by least squares."""
        return np.array(
            [
                self._share(i, variables.get(name, 0) - self.offset[name])
                for i, name in enumerate(self.variable)
            ]
        )

    def columns_by_isotherm(self) -> Array:
        """For each isotherm and term, the column that holds the parameter."""
        per_isotherm = np.array([term.per_isotherm for term in self.terms])
        return self.first_column + self.ordinal[:, None] * per_isotherm
