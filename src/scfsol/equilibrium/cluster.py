"""Cluster solvation (Cheng, Tang and Chen 2003): solid + k solvent ⇌ cluster, in a Peng-Robinson fluid."""

from collections.abc import Sequence
from math import comb
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.equilibrium.solid import solve_ln_solubility, with_solutes_of
from scfsol.kernels import kernel
from scfsol.thermo.cubics import Pure
from scfsol.thermo.fugacity import fugacity, mixture
from scfsol.thermo.mixing import linear, van_der_waals


class ClusterInFluid(NamedTuple):
    """The paper's equations 12 and 13 for one solid, 25 and 26 for several, 27 and 28 with a cosolvent."""

    species: Pure  # the solvent, the cluster, the other solids' clusters, then any cosolvent
    pressure_Pa: Array
    k: Array
    ln_constant: Array  # the terms of equation 12 that do not depend on composition
    other_k: tuple[Array, ...] = ()
    other_y: tuple[Array, ...] = ()
    cosolvent_fraction: Array | None = None

    @kernel
    def ln_solubility_at(self, y: Array) -> Array:
        with np.errstate(all="ignore"):
            solids = (y, *self.other_y)
            unbound = 1 - linear(solids, (self.k, *self.other_k))  # y/z, by equation 26
            z = [solid / unbound for solid in solids]
            ln_constant, free = self.ln_constant, unbound
            if self.cosolvent_fraction is not None:
                z.append(self.cosolvent_fraction)
                ln_constant = ln_constant + (self.k - 1) * np.log1p(-self.cosolvent_fraction)
                free = unbound * (1 - self.cosolvent_fraction)
            no_interaction = {"k12": (0.0,) * comb(len(z) + 1, 2)}
            fluid = mixture(van_der_waals, self.species, (1 - sum(z[1:], z[0]), *z), no_interaction)
            solvent, cluster, *_ = fugacity(fluid, self.pressure_Pa).ln_phi
            # For one solid, z / (1 − k·z) is y / (1 − 2k·y).
            return ln_constant + self.k * solvent - cluster + np.log(free - self.k * sum(self.other_y, y))

    def beside(self, others: Sequence["ClusterInFluid"], y: Sequence[Array]) -> "ClusterInFluid":
        """This binary in a fluid that also holds the other binaries' solids, at mole fractions `y`."""
        species = with_solutes_of(self.species, [other.species for other in others])
        return self._replace(species=species, other_k=tuple(other.k for other in others), other_y=tuple(y))

    def with_cosolvent(self, solvent_and_cosolvent: Pure, fraction: Array) -> "ClusterInFluid":
        species = with_solutes_of(self.species, [solvent_and_cosolvent])
        return self._replace(species=species, cosolvent_fraction=fraction)

    def ln_solubility(self) -> Array:
        # Equation 12 is a series in k·z, with a spurious root at k·z = 1. Keep z and k·z below one half.
        return solve_ln_solubility(self, 1 / np.maximum(2 + self.k, 3 * self.k))


def cluster_in_fluid(
    pure: Pure,
    pressure_Pa: Array,
    reference_Pa: Array,
    solid_volume_over_RT: Array,
    k: Array,
    gibbs_over_RT: Array,
) -> ClusterInFluid:
    """Set up a solvent and a solid. The standard states are the pure species at `reference_Pa`, its Pc."""
    with np.errstate(all="ignore"):
        b = k * pure.b[0] + pure.b[1]
        a = (k * np.sqrt(pure.a[0] * pure.b[0]) + np.sqrt(pure.a[1] * pure.b[1])) ** 2 / b
        covolumes = np.array([pure.b[0], b])
        species = pure._replace(a=np.array([pure.a[0], a]), b=covolumes, c=covolumes)
        ln_constant = (
            _ln_phi_pure(_alone(species, 1), reference_Pa)
            - k * _ln_phi_pure(_alone(species, 0), reference_Pa)
            + (k - 1) * np.log(pressure_Pa / reference_Pa)
            + solid_volume_over_RT * (pressure_Pa - reference_Pa)
            - gibbs_over_RT
        )
    return ClusterInFluid(species, pressure_Pa, k, ln_constant)


def _alone(species: Pure, i: int) -> Pure:
    return species._replace(a=species.a[i : i + 1], b=species.b[i : i + 1], c=species.c[i : i + 1])


@kernel
def _ln_phi_pure(pure: Pure, pressure_Pa: Array) -> Array:
    return fugacity(mixture(van_der_waals, pure, (np.ones_like(pressure_Pa),), {}), pressure_Pa).ln_phi[0]
