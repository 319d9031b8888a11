"""Groups of consecutive points, so that one array operation serves many small problems at once."""

from functools import cache, cached_property

import numpy as np

from scfsol.arrays import Array

_WIDE = 40  # with more columns than this, a matrix product for each group is faster than sums over all
_SMALL = 1000  # with so few numbers, one call for the whole matrix is faster than several for half of it


class Groups:
    """Groups of `sizes[0]`, `sizes[1]`, ... points, none empty, laid end to end on the last axis."""

    def __init__(self, sizes: Array) -> None:
        self.sizes = np.asarray(sizes, dtype=np.intp)
        self.starts = self.sizes.cumsum() - self.sizes

    @classmethod
    def of(cls, labels: Array) -> "Groups":
        """Make a group of each run of equal labels."""
        starts = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1]][: len(labels)])
        return cls(np.diff(np.r_[starts, len(labels)]))

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def index(self) -> Array:
        """Each point's group."""
        return self.spread(np.arange(len(self)))

    def spread(self, per_group: Array) -> Array:
        return np.asarray(per_group).repeat(self.sizes, axis=-1)

    def sum(self, values: Array) -> Array:
        return np.add.reduceat(values, self.starts, axis=-1)

    def mean(self, values: Array) -> Array:
        return self.sum(values) / self.sizes

    def min(self, values: Array) -> Array:
        return np.fmin.reduceat(values, self.starts, axis=-1)

    def max(self, values: Array) -> Array:
        return np.fmax.reduceat(values, self.starts, axis=-1)

    def select(self, chosen: Array) -> tuple["Groups", Array]:
        """Return the groups with these indices, which may repeat, and the indices of their points."""
        part = Groups(self.sizes[chosen])
        return part, np.arange(part.sizes.sum()) + part.spread(self.starts[chosen] - part.starts)

    def chunks(self, points: int) -> list[Array]:
        """Split the groups' indices into chunks that hold about this many points each."""
        return np.split(np.arange(len(self)), np.flatnonzero(np.diff(self.starts // points)) + 1)

    def gram(self, columns: Array) -> Array:
        """XᵀX of each group, (groups, p, p), from columns of shape (p, points) or (p, terms, points)."""
        if columns.ndim == 3:
            if columns.shape[1] > 1:
                return sum((self.gram(term) for term in columns.swapaxes(0, 1)), np.zeros(()))
            columns = columns[:, 0]
        if len(columns) > _WIDE:
            return np.array([part @ part.T for part in np.split(columns, self.starts[1:], axis=1)])
        if columns.size <= _SMALL:
            return self.sum(columns[:, None] * columns).transpose(2, 0, 1).copy()
        sums = np.concatenate([self.sum(column * columns[: i + 1]) for i, column in enumerate(columns)])
        return sums.T.take(_triangle(len(columns)), axis=1)


@cache
def _triangle(size: int) -> Array:
    """Where each entry of a symmetric matrix lies, when its lower triangle is listed row by row."""
    row, column = np.sort(np.indices((size, size)), axis=0)[::-1]
    return row * (row + 1) // 2 + column
