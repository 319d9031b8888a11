"""The solubility of pure solids in a fluid: the smallest y at which y·φ(y) equals the ideal solubility."""

from collections.abc import Sequence
from math import comb
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.kernels import kernel, repeat
from scfsol.thermo.cubics import Pure, R
from scfsol.thermo.fugacity import Mixture, fugacity, mixture
from scfsol.thermo.mixing import MixingFunction

# Past this the solute is the main component: the phase is a melt, not a solution in the fluid.
MAX_MOLE_FRACTION = 0.5
_LARGEST_LIQUID_VOLUME_OVER_B = 4  # a cubic's critical volume is 3 to 4 times its b
_BAR = 1e5
_TOLERANCE = 1e-10
_MAX_ITERATIONS = 100


class SolidInFluid(NamedTuple):
    """A solvent and a solid, in that order, at the T and P of each point."""

    mix: MixingFunction
    pure: Pure
    pressure_Pa: Array
    ln_ideal: Array
    parameters: dict[str, Any]
    other_y: tuple[Array, ...] = ()  # of any other solids that are dissolved too

    @kernel
    def ln_solubility_at(self, y: Array) -> Array:
        """ln(ideal solubility / φ), with φ taken at the solute fraction y."""
        fluid = mixture(self.mix, self.pure, (1 - sum(self.other_y, y), y, *self.other_y), self.parameters)
        return self.ln_ideal - fugacity(fluid, self.pressure_Pa).ln_phi[1]

    def ln_solubility(self) -> Array:
        return solve_ln_solubility(self, MAX_MOLE_FRACTION - sum(self.other_y, np.zeros_like(self.ln_ideal)))

    def beside(self, others: Sequence["SolidInFluid"], y: Sequence[Array]) -> "SolidInFluid":
        """Add the other binaries' solids at mole fractions `y`. The mixing rule must take k12 alone.

        Each solid keeps its k12 with the solvent. No binary gives a k12 between two solids, so that is zero.
        """
        with_solvent = [solid.parameters["k12"][0] for solid in (self, *others)]
        k12 = (*with_solvent, *(0.0,) * comb(len(with_solvent), 2))
        pure = with_solutes_of(self.pure, [other.pure for other in others])
        return self._replace(pure=pure, parameters={"k12": k12}, other_y=tuple(y))


def with_solutes_of(pure: Pure, binaries: Sequence[Pure]) -> Pure:
    """Append each binary's second component to these components."""
    rows: dict[str, Any] = {
        name: np.vstack([values, *(getattr(binary, name)[1] for binary in binaries)])
        for name, values in pure._asdict().items()
        if np.ndim(values)
    }
    return pure._replace(**rows)


def ln_ideal_solubility(
    ln_sublimation_Pa: Array, solid_volume_m3_mol: Array, temperature_K: Array, pressure_Pa: Array
) -> Array:
    """ln[Psub/P · exp(Vs·P/RT)] (Escobar 2006, equation 2-16)."""
    return ln_sublimation_Pa - np.log(pressure_Pa) + solid_volume_m3_mol * pressure_Pa / (R * temperature_K)


class Melting(NamedTuple):
    """How a solid melts at 1 bar. The enthalpy and the heat capacity are those of liquid minus solid."""

    temperature_K: Array
    enthalpy_J_mol: Array
    heat_capacity_J_mol_K: Array
    solid_volume_m3_mol: Array


def ln_liquid_fugacity(pure: Pure, pressure_Pa: Array) -> Array:
    """ln(f / Pa) of the pure solute on the cubic's liquid root, stable or not; NaN where it has none."""
    alone = Mixture((np.ones_like(pressure_Pa),), (pure.a[1], pure.b[1], pure.c[1]), (), pure.d_over_b)
    z, (ln_phi,) = fugacity(alone, pressure_Pa, "liquid")
    is_liquid = z < _LARGEST_LIQUID_VOLUME_OVER_B * pure.b[1] * pressure_Pa
    return np.where(is_liquid, ln_phi + np.log(pressure_Pa), np.nan)


def ln_solid_fugacity(pure: Pure, solid: Melting, temperature_K: Array, pressure_Pa: Array) -> Array:
    """ln(f / Pa) of the pure solid, from the cubic's liquid. NaN above the melting point.

    ln(f_S / f_L) = −(ΔH/R)(1/T − 1/Tm) + (ΔCp/R)[Tm/T − 1 − ln(Tm/T)] − ΔV·(P − 1 bar)/RT, where each Δ is
    liquid minus solid. The liquid's volume is the cubic's, so f_L at P and the last term together are f_L at
    1 bar with the solid's Poynting factor. An unknown volume of the solid makes ΔV zero.
    """
    ratio = np.where(temperature_K <= solid.temperature_K, solid.temperature_K / temperature_K, np.nan)
    cooling = solid.heat_capacity_J_mol_K * (ratio - 1 - np.log(ratio))
    melting = solid.enthalpy_J_mol / solid.temperature_K * (ratio - 1)
    liquid_at_Pa = np.where(np.isnan(solid.solid_volume_m3_mol), pressure_Pa, _BAR)
    compression = np.nan_to_num(solid.solid_volume_m3_mol) * (pressure_Pa - liquid_at_Pa) / temperature_K
    return ln_liquid_fugacity(pure, liquid_at_Pa) + (cooling - melting + compression) / R


class _Search(NamedTuple):
    going: Array
    trial: Array  # the next ln y to try
    u: Any = np.nan  # the last ln y that was tried; `gap` is the gap there
    gap: Any = np.nan
    low: Any = -np.inf
    high: Any = np.inf
    iteration: Any = 0
    odd: Any = np.False_
    solved: Any = np.nan


def solve_ln_solubility(points: Any, ceiling: Array) -> Array:
    """The smallest ln y below ln(ceiling) with ln y = points.ln_solubility_at(y); NaN where there is none.

    The gap ln y − ln_solubility_at(y) rises from −∞ and is concave up to its first maximum, so a secant
    that starts from infinite dilution climbs to the first root without passing it. That root is stable,
    since the solute's fugacity rises through it. Once the gap turns down, only the ceiling can bracket one.
    """
    return _climb(points, points.ln_solubility_at(np.zeros_like(ceiling)), ceiling)


@kernel
def _climb(points: Any, dilute: Array, ceiling: Array) -> Array:
    top = np.log(ceiling)

    def advance(last: _Search) -> _Search:
        u, first = last.trial, last.iteration == 0
        gap = u - points.ln_solubility_at(np.exp(u))
        # While ln φ is linear in y, the gap's slope in ln y is 1 plus the change in ln φ from y = 0.
        change = gap - (u - dilute)
        tangent = np.where(np.abs(change) < 0.05, 1 + change, np.maximum(1 + change, 1))
        slope = np.where(first, tangent, (gap - last.gap) / (u - last.u))
        slope_error = np.where(first, change, np.fmin(np.abs(last.gap) + np.abs(u - last.u), 1))
        step = -gap / slope
        # Away from a fold, this step leaves an error of about the gap times the slope's own error.
        done = np.abs(gap * np.where(slope > 0.3, slope_error, 1)) < _TOLERANCE
        solved = np.where(done, u + np.where(slope > 0.01, step, 0), np.nan)
        # No fluid at this y (a NaN gap) bounds the search from above.
        low, high = np.where(gap < 0, u, last.low), np.where(gap < 0, last.high, u)
        # A gap that stays wide across a narrow bracket is a jump from gas to liquid, and no root.
        narrowest = np.fmin(1e-3 * np.abs(gap), 1e-4)
        going = ~done & (low < top) & (high - low > narrowest) & (last.iteration < _MAX_ITERATIONS - 1)
        # Where the gap jumps, a secant can creep along one side of a bracket, so bisect now and then.
        inside = (u + step > low) & (u + step < high) & ((last.iteration < 8) | ~last.odd | np.isinf(high))
        fallback = np.where(np.isinf(low), high - 2, 0.5 * (low + high))
        trial = np.minimum(np.where(inside, u + step, fallback), top)
        return _Search(going, trial, u, gap, low, high, last.iteration + 1, ~last.odd, solved)

    start = np.minimum(dilute, top)
    return repeat(advance, _Search(~np.isnan(start), start)).solved


def solve_together(binaries: Sequence[Any]) -> Array:
    """Return ln y, (solids, points), for several solids in one fluid. It is NaN without a dilute solution.

    `binaries` are all `ClusterInFluid` or all `SolidInFluid`. Starting from the pure solvent, each solid
    in turn takes its smallest root with the others held, so the sweeps stay on the dilute branch.
    """
    solids = tuple(binaries)
    with np.errstate(all="ignore"):
        alone = solids[0].ln_solubility()
        ln_y = np.array([alone, *(np.full_like(alone, -np.inf) for _ in solids[1:])])
        solved, index = np.full_like(ln_y, np.nan), np.arange(ln_y.shape[1])
        for _ in range(_MAX_ITERATIONS):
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
