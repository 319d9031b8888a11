"""Several pure solids in one fluid, from their binaries alone."""

from collections.abc import Sequence
from math import comb
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.equilibrium.solid import MAX_MOLE_FRACTION, SolidInFluid, solve_ln_solubility
from scfsol.kernels import kernel
from scfsol.thermo.cubics import Pure
from scfsol.thermo.fugacity import fugacity, mixture

_TOLERANCE = 1e-10
_MAX_SWEEPS = 100


def with_solutes_of(pure: Pure, binaries: Sequence[Pure]) -> Pure:
    """These components, then the second component of each binary."""
    rows: dict[str, Any] = {
        name: np.vstack([values, *(getattr(binary, name)[1] for binary in binaries)])
        for name, values in pure._asdict().items()
        if np.ndim(values)
    }
    return pure._replace(**rows)


class SolidAmongSolids(NamedTuple):
    """A binary of the one-parameter van der Waals rule, with other solids dissolved too."""

    binary: SolidInFluid
    other_y: tuple[Array, ...] = ()

    def beside(self, others: Sequence["SolidAmongSolids"], y: Sequence[Array]) -> "SolidAmongSolids":
        """Each solid keeps its k12 with the solvent. Nothing gives one between two solids, so it is zero."""
        with_solvent = [solid.binary.parameters["k12"][0] for solid in (self, *others)]
        k12 = (*with_solvent, *(0.0,) * comb(len(with_solvent), 2))
        pure = with_solutes_of(self.binary.pure, [other.binary.pure for other in others])
        return SolidAmongSolids(self.binary._replace(pure=pure, parameters={"k12": k12}), tuple(y))

    @kernel
    def ln_solubility_at(self, y: Array) -> Array:
        binary, fractions = self.binary, (1 - sum(self.other_y, y), y, *self.other_y)
        fluid = mixture(binary.mix, binary.pure, fractions, binary.parameters)
        return binary.ln_ideal - fugacity(fluid, binary.pressure_Pa).ln_phi[1]

    def ln_solubility(self) -> Array:
        return solve_ln_solubility(self, MAX_MOLE_FRACTION - sum(self.other_y, 0 * self.binary.ln_ideal))


def solve_together(binaries: Sequence[Any]) -> Array:
    """ln y of each solid, (solids, points); NaN at a point that has no dilute solution.

    `binaries` are all `ClusterInFluid` or all `SolidAmongSolids`. Starting from the pure solvent, each solid
    in turn takes its smallest root with the others held, so the sweeps stay on the dilute branch.
    """
    solids = tuple(binaries)
    with np.errstate(all="ignore"):
        alone = solids[0].ln_solubility()
        ln_y = np.array([alone, *(np.full_like(alone, -np.inf) for _ in solids[1:])])
        solved, index = np.full_like(ln_y, np.nan), np.arange(ln_y.shape[1])
        for _ in range(_MAX_SWEEPS):
            before = ln_y.copy()
            for i in (*range(1, len(solids)), 0):
                others = solids[:i] + solids[i + 1 :]
                ln_y[i] = solids[i].beside(others, np.exp(np.delete(ln_y, i, axis=0))).ln_solubility()
            change = np.abs(ln_y - before).max(axis=0)
            done = change < _TOLERANCE
            solved[:, index[done]] = ln_y[:, done]
            going = np.flatnonzero(change >= _TOLERANCE)
            if not going.size:
                break
            solids, ln_y, index = take((solids, ln_y, index), going)
    return solved
