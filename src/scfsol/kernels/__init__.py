"""Run a function of numpy arrays as one compiled loop over its points.

A fit solves a few points thousands of times, and numpy then spends far longer on each call than on the
arithmetic. A `kernel` is ordinary numpy code. It is run once on symbols, which record its operations, and
LLVM compiles the record in a few hundredths of a second. See docs/develop/kernels.md.
"""

from scfsol.kernels.calling import kernel
from scfsol.kernels.symbols import repeat, where_needed

__all__ = ["kernel", "repeat", "where_needed"]
