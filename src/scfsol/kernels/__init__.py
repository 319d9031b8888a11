"""Run a function of numpy arrays as one compiled loop over its points.

A fit solves a few points thousands of times, and numpy's cost for each call then far exceeds the
arithmetic. A `kernel` is ordinary numpy code. It is run once on symbols, which write down its operations,
and LLVM compiles those in some hundredths of a second. See docs/develop/kernels.md.
"""

from scfsol.kernels.calling import kernel
from scfsol.kernels.loops import repeat, where_needed

__all__ = ["kernel", "repeat", "where_needed"]
