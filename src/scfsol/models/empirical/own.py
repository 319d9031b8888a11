"""A user's own equation as a model. Its text is its name."""

from functools import cache

from scfsol.errors import InputError
from scfsol.models.empirical.correlations import correlation
from scfsol.models.empirical.model import Correlation
from scfsol.models.empirical.parser import parse


def own_equation(text: str) -> Correlation:
    """The model for this text, or an InputError that points at its fault."""
    if not isinstance(text, str):
        raise InputError(f"An equation is text, such as 'ln(y) = a + b*ln(rho) + c/T', and not {text!r}.")
    parse(text)  # as it was typed, so that a message counts the characters as the user does
    return _model(" ".join(text.split()))


@cache
def _model(text: str) -> Correlation:
    # The user asked for this very form, so no term is dropped from it.
    return correlation(text, text, drops_terms=False)
