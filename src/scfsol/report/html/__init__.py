"""The HTML report: one file that opens with the answer, and draws each system in the browser."""

from scfsol.report.html.page import TABLES_READ, Provenance, render_index, render_report

__all__ = ["TABLES_READ", "Provenance", "render_index", "render_report"]
