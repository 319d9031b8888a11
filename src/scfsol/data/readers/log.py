"""Collect everything that is wrong with one file, so that the user can correct it all at once."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from scfsol.data.readers.frames import Frame
from scfsol.data.readers.options import ReadOptions
from scfsol.data.records import Finding, Severity
from scfsol.errors import InputError
from scfsol.phrases import sentence


@dataclass
class Log:
    """Findings, which leave the file usable, and refusals, which do not. Each is made a sentence."""

    file: str
    source: str
    options: ReadOptions
    frame: Frame | None = None
    findings: dict[Finding, None] = field(default_factory=dict)  # dicts as ordered sets
    refusals: dict[str, None] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Path | Frame, options: ReadOptions) -> Self:
        if isinstance(table, Frame):
            return cls(table.name, options.source or "data", options, table)
        return cls(table.name, options.source or table.stem, options)

    def note(self, row: int | None, severity: Severity, check: str, message: str) -> None:
        finding = Finding(
            self.file, self.source, row, severity, check, sentence(message), severity == "error"
        )
        self.findings[finding] = None

    def refuse(self, row: int | None, message: str) -> None:
        refusal = f"{self.file}{f', row {row}' if row else ''}: {sentence(message)}"
        self.refusals[self.frame.reworded(refusal) if self.frame else refusal] = None

    def raise_refusals(self) -> None:
        if self.refusals:
            raise self._error()

    def fatal(self, message: str, row: int | None = None) -> InputError:
        """The error to raise when reading cannot go on."""
        self.refuse(row, message)
        return self._error()

    def _error(self) -> InputError:
        # A wrong guess at the encoding garbles headers, and so may be behind the other causes.
        for finding in self.findings:
            if finding.check == "encoding":
                self.refuse(finding.row, finding.message)
        return InputError("\n".join(self.refusals))


def quoted(text: str) -> str:
    """A cell for a message: on one line, and short."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
