"""What a model learns from other systems."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple


class Subject(NamedTuple):
    """Whose measurements a system holds."""

    source: str
    solute: str
    solvent: str
    solute_inchikey: str = ""


class Pool(ABC):
    """Gives each system a *lesson*, such as a prior or regressed coefficients.

    Validation calls `without` alone, so a pool that keeps its promise there cannot leak.
    """

    @abstractmethod
    def without(self, subject: Subject) -> Any:
        """A lesson that none of this subject's measurements has shaped."""

    def for_fitting(self, subject: Subject) -> Any:
        """The lesson for a plain fit, which may have seen the subject."""
        return self.without(subject)


@dataclass(frozen=True)
class OneLesson(Pool):
    """The same lesson for everyone: that of a saved model, or None where nothing was learnt."""

    lesson: Any = None

    def without(self, subject: Subject) -> Any:
        return self.lesson
