"""Models of a binary's vapour-liquid equilibrium: any cubic, with Wong-Sandler's or van der Waals's rule."""

from dataclasses import dataclass

import numpy as np

from scfsol.arrays import Array
from scfsol.equilibrium.bubble import DIFFERENCE, Binary
from scfsol.thermo.cubics import CUBICS, Components, Pure
from scfsol.thermo.mixing import NRTL_ALPHA, van_der_waals, wong_sandler

_BOUNDS = {
    "ws": {"k12": (-3.0, 3.0), "tau12": (-8.0, 20.0), "tau21": (-8.0, 20.0)},
    "vdw": {"k12": (-2.0, 2.0)},
}
_NUDGES = {"k12": 0.06, "tau12": 0.9, "tau21": 0.9}
_STEEP = 2.0  # α·τ21, twice that of the peak
VLE_MODELS = tuple(f"{cubic}+{rule}" for cubic in CUBICS for rule in _BOUNDS)

# Component 1 is the lighter. Wong-Sandler's k12 is counted from `_geometric_k12`. NRTL's τ·exp(−α·τ)
# takes most values twice, so τ12 has starts on both sides of the peak. τ21 has none far beyond it, where the
# minima are spikes.
STARTS = {
    "ws": (
        (0, 2, 0), (0, 13, 1), (0, -2, 5), (-0.4, 8, 0), (0, 0, 0), (0, 5, 1), (0.25, 4, -1), (-0.4, -2, 5),
    ),
    "vdw": ((0.0,), (0.15,), (-0.2,)),
}  # fmt: skip


@dataclass(frozen=True)
class VleModel:
    """Parameters are arrays of shape (parameters, points), in the order of `parameter_names`."""

    name: str
    nrtl_alpha: float = NRTL_ALPHA

    @property
    def rule(self) -> str:
        return self.name.partition("+")[2]

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(_BOUNDS[self.rule])

    @property
    def bounds(self) -> Array:
        """The lower and the upper bounds, (2, parameters, 1)."""
        return np.array(list(_BOUNDS[self.rule].values())).T[..., None]

    @property
    def nudges(self) -> Array:
        """Small moves of each parameter, up and down, (parameters, moves)."""
        sizes = np.diag([_NUDGES[name] for name in self.parameter_names])
        return np.hstack([sizes, -sizes])

    def pure(self, components: Components, temperature_K: Array) -> Pure:
        return CUBICS[self.name.partition("+")[0]].pure(components, temperature_K)

    def binary(self, pure: Pure, parameters: Array) -> Binary:
        named = dict(zip(self.parameter_names, parameters[:, None], strict=True))
        if self.rule == "ws":
            return Binary(wong_sandler, pure, {**named, "alpha": float(self.nrtl_alpha)})
        return Binary(van_der_waals, pure, named)

    def varied(self, pure: Pure, parameters: Array) -> list[Binary]:
        """The binary at these parameters, and with each of them raised in turn."""
        shifts = DIFFERENCE * np.eye(len(parameters) + 1, len(parameters), -1)
        return [self.binary(pure, parameters + shift[:, None]) for shift in shifts]

    def is_steep(self, parameters: Array) -> Array:
        """Whether NRTL's τ21 term is so far past its peak that it acts on dilute liquids alone."""
        if self.rule != "ws":
            return np.zeros(parameters.shape[1], dtype=bool)
        return self.nrtl_alpha * parameters[2] > _STEEP

    def starts(self, pure: Pure) -> Array:
        """Where to search from, (parameters, points, starts). They depend on the pure components alone."""
        starts = np.array(STARTS[self.rule], dtype=float).T[:, None] + np.zeros((pure.a.shape[1], 1))
        if self.rule == "ws":
            starts[0] += _geometric_k12(pure)[:, None]
        return starts


def _geometric_k12(pure: Pure) -> Array:
    """The k12 that gives the cross second virial coefficient of van der Waals's rule with no correction."""
    cross = pure.b.mean(axis=0) - np.sqrt(pure.a[0] * pure.a[1])
    return np.clip(1 - cross / (pure.b - pure.a).mean(axis=0), -1, 1.5)
