"""The ways to regress C0 and C1: the thesis's least squares, and one that a few isotherms cannot pull."""

import numpy as np

from scfsol.arrays import Array

# Huber's usual constant, which keeps 95 % of least squares' efficiency on normal errors. It is not tuned.
_HUBER_THRESHOLD = 1.345
_NORMAL_MEDIAN_DEVIATION = 0.6744897501960817
_MAX_ITERATIONS = 200
_TOLERANCE = 1e-8


def least_squares(design: Array, response: Array) -> Array:
    return np.linalg.lstsq(design, response)[0]


def huber(design: Array, response: Array) -> Array:
    """Huber's M-estimate: past 1.345 robust standard deviations, a residual pulls no harder.

    statsmodels' RLM gives the same, but is too slow to run once for each solute left out.
    """
    estimates = least_squares(design, response)
    for _ in range(_MAX_ITERATIONS):
        distance = np.abs(response - design @ estimates)
        threshold = _HUBER_THRESHOLD * np.median(distance) / _NORMAL_MEDIAN_DEVIATION
        if threshold == 0:  # most isotherms lie on the surface exactly
            break
        root_weight = np.sqrt(threshold / np.maximum(distance, threshold))
        earlier, estimates = estimates, least_squares(design * root_weight[:, None], response * root_weight)
        if np.abs(design @ (estimates - earlier)).max() < _TOLERANCE * threshold:
            break
    return estimates


LEAST_SQUARES, ROBUST = "least-squares", "robust"
REGRESSIONS = {LEAST_SQUARES: least_squares, ROBUST: huber}
