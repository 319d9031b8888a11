"""What a model learns from other systems."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple


class SystemKey(NamedTuple):
    """Names a system, so that a pool can leave its measurements out."""

    source: str
    solute: str
    solvent: str
    solute_inchikey: str = ""


class Pool(ABC):
    """Gives each system its *prior*: what other systems tell about it, such as regressed coefficients.

    Validation only ever calls `without`, so a system's own measurements cannot reach its validation.
    """

    @abstractmethod
    def without(self, key: SystemKey) -> Any:
        """A prior that was learnt without any measurement of this system."""

    def for_fitting(self, key: SystemKey) -> Any:
        """The prior for a plain fit, which may have been learnt from this system too."""
        return self.without(key)


@dataclass(frozen=True)
class FixedPrior(Pool):
    """Gives every system the same prior: a saved model's, or None for a model that learns nothing."""

    prior: Any = None

    def without(self, key: SystemKey) -> Any:
        return self.prior
