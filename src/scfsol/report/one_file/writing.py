"""From a study of one file to the report's folder."""

from pathlib import Path

from scfsol.report.figures.journal.files import draw_figures
from scfsol.report.figures.journal.panels import SystemTables
from scfsol.report.one_file.analysis import Analysis
from scfsol.report.one_file.folder import FIGURES, PAGE, WORKBOOK, save
from scfsol.report.one_file.page import render_file_report
from scfsol.report.one_file.sheets import sheets_of
from scfsol.report.one_file.system import System
from scfsol.report.one_file.workbook import as_workbook


def write_files(analysis: Analysis, folder: Path) -> None:
    """All is made before anything is written, so a failure leaves an earlier report whole."""
    pictures = draw_figures([_tables_of(system) for system in analysis.systems])
    files = {
        # A file's name may hold bytes that are not UTF-8.
        PAGE: render_file_report(analysis, pictures).encode(errors="backslashreplace"),
        WORKBOOK: as_workbook(sheets_of(analysis)),
    }
    for picture in pictures:
        files |= {f"{FIGURES}/{picture.name}.{suffix}": content for suffix, content in picture.files.items()}
    save(files, folder)


def _tables_of(system: System) -> SystemTables:
    return SystemTables(
        system.id,
        system.title,
        system.points,
        system.recommended,
        system.quoted,
        system.by_concentration,
        system.mst.constants if system.mst else None,
        system.others,
    )
