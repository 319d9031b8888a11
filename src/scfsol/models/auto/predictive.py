"""The distribution of a new measurement: Student's t with four degrees of freedom, in logit y.

The errors of left-out points have tails about that heavy. Its quantiles also have a closed form.
"""

from dataclasses import dataclass

import numpy as np

from scfsol.arrays import Array

_TINY = 1e-12
_BISECTIONS = 22


@dataclass(frozen=True, eq=False)
class Predictive:
    """One distribution per point. Everything is NaN at a point without a density."""

    logit_y: Array
    standard_deviation: Array

    @property
    def ln_y(self) -> Array:
        return _ln_y(self.logit_y)

    def interval(self, level: float) -> tuple[Array, Array]:
        """The ln y between which a new measurement falls with this probability, such as 0.9."""
        if not 0 < level < 1:
            raise ValueError(f"The level of an interval lies between 0 and 1, not at {level}.")
        bounded = 2 * np.sin(np.arcsin(level) / 3)  # inverts `_probability_from_centre`
        half_width = self.standard_deviation * bounded * np.sqrt(2 / (1 - bounded**2))
        return _ln_y(self.logit_y - half_width), _ln_y(self.logit_y + half_width)

    def interval_around(self, ln_y: Array, level: float) -> tuple[Array, Array]:
        """The interval with this probability that is symmetric about another prediction, cut off at y = 1."""
        low, high = self.interval(level)
        # This half-width takes in the whole central interval, so it is enough.
        enough = np.maximum(ln_y - low, high - ln_y)
        step, sides = enough / 2, np.array([[-1.0], [1.0]])
        with np.errstate(invalid="ignore"):
            for _ in range(_BISECTIONS):
                below, above = self._probability_from_centre(ln_y + sides * (enough - step))
                enough = enough - step * (above - below >= level)
                step = step / 2
            return ln_y - enough, np.minimum(ln_y + enough, -_TINY)

    def _probability_from_centre(self, ln_y: Array) -> Array:
        """The cumulative probability less one half."""
        ln_y = np.minimum(ln_y, -_TINY)
        t = (ln_y - np.log(-np.expm1(ln_y)) - self.logit_y) / self.standard_deviation
        bounded = t / np.sqrt(2 + t * t)
        return bounded * (0.75 - 0.25 * bounded * bounded)


def logit(y: Array) -> Array:
    return np.log(y) - np.log1p(-y)


def _ln_y(logit_y: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.minimum(-np.logaddexp(0, -logit_y), -_TINY)
