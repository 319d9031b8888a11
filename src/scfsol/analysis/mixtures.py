"""The released path of `model_mixtures`."""

from scfsol.models.mixtures.tables import model_mixtures

__all__ = ["model_mixtures"]
