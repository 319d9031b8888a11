"""The older spelling of `Fitted.written_equation`."""

from scfsol.fitting.model import Fitted, WrittenEquation

__all__ = ["WrittenEquation", "written_out"]

written_out = Fitted.written_equation
