"""A report: one page, one workbook and one set of figures, made from a study's tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from scfsol.data.lookup import other_laboratories
from scfsol.data.records import Dataset
from scfsol.evaluate.grid import pressure_grid
from scfsol.fitting.model import Model
from scfsol.models.empirical.correlations import BARTLE, CHRASTIL, MST
from scfsol.models.mixtures.systems import is_in_a_cosolvent_system
from scfsol.report.folder import FIGURES, PAGE, WORKBOOK, save
from scfsol.report.html.described import described_context, plotted_tables
from scfsol.report.html.page import page_pieces, rendered
from scfsol.report.html.systems import Slices
from scfsol.report.html.whole_study import Provenance, whole_study_context
from scfsol.report.sources import sources_to_cite
from scfsol.report.systems.correlated import mixture_systems, vle_systems
from scfsol.report.systems.predicted import predicted_systems
from scfsol.report.systems.system import System
from scfsol.study.selection import check_cosolvent_is_measured
from scfsol.study.study import Study, Tables
from scfsol.vle.options import VleOptions

if TYPE_CHECKING:
    from scfsol.report.figures.journal.files import Picture


@dataclass
class Report:
    """The report of one file describes each of its `systems` in full.

    That of a workflow, which may hold thousands of systems, ranks the models over all of them instead, and
    records its `provenance`.
    """

    name: str
    tables: Tables
    systems: Sequence[System] = ()
    provenance: Provenance | None = None
    long_tables: Slices = field(default_factory=dict)  # those that are too long to hold whole

    @classmethod
    def of_study(cls, name: str, study: Study, vle_options: VleOptions) -> Self:
        """Make all of the study's tables, and describe each of its systems."""
        check_cosolvent_is_measured(study)
        dataset = study.dataset
        tables = {
            **{name: getattr(dataset, name) for name in ("points", "vle_points", "compounds", "properties")},
            **study.binaries.fit_tables(pressure_grid(dataset)),
            **study.binaries.validation_tables(),
            **study.cosolvents.stored_tables(),
            **study.mixture_tables(),
            **study.vle_tables(vle_options),
            "names": _matched_names(dataset),
        }
        tables["findings"] = pd.concat([dataset.findings, tables["findings"]], ignore_index=True)
        systems = _described_systems(study, tables, vle_options)
        compared = [doi for system in systems for doi in system.laboratories.get("source", [])]
        tables["sources"] = sources_to_cite(dataset, _fitted_models(study, tables, systems), compared)
        return cls(name, tables, systems)

    def page(self, pictures: Sequence["Picture"] = ()) -> Iterator[bytes]:
        """The page in pieces. Equal reports give equal bytes."""
        tables, context = self.tables, self._context
        if self.systems:
            context = context | described_context(self.name, tables, self.systems, pictures)
            tables = dict(plotted_tables(tables, self.systems))
        # A file's name may hold bytes that are not UTF-8.
        return (
            piece.encode(errors="backslashreplace")
            for piece in page_pieces(tables, self.long_tables, context)
        )

    def index(self) -> str:
        """The README of a workflow's results, which names the three files to open first."""
        return "".join(rendered("index.md", study=self.tables, **self._context))

    def write(self, folder: Path) -> None:
        """Everything is made before anything is written, so that a failure leaves an earlier report whole."""
        from scfsol.report.figures.journal.files import draw_figures
        from scfsol.report.sheets import sheets_of
        from scfsol.report.workbook import as_workbook

        pictures = draw_figures(self.systems)
        files = {
            PAGE: b"".join(self.page(pictures)),
            WORKBOOK: as_workbook(sheets_of(self.tables, self.systems)),
        }
        for picture in pictures:
            files |= {
                f"{FIGURES}/{picture.name}.{suffix}": content for suffix, content in picture.files.items()
            }
        save(files, folder)

    @cached_property
    def _context(self) -> dict[str, Any]:
        context = {"name": self.name, "systems": self.systems, "whole_study": self.provenance is not None}
        return context | (whole_study_context(self.tables, self.provenance) if self.provenance else {})


def _described_systems(study: Study, tables: Tables, vle_options: VleOptions) -> list[System]:
    dataset, others = study.dataset, other_laboratories(study.dataset)
    systems = predicted_systems(study.binaries, others)
    rest = dataset.points[~dataset.points["system_id"].isin([system.id for system in systems])]
    if with_cosolvent := predicted_systems(study.cosolvents, others):
        systems += with_cosolvent
        rest = rest[~is_in_a_cosolvent_system(rest) & (rest["kind"] != "binary")]
    systems += mixture_systems(rest, dataset.compounds, tables) + vle_systems(dataset, tables, vle_options)
    return sorted(
        systems, key=lambda system: (system.kind != "binary", system.title.casefold(), system.source)
    )


def _fitted_models(study: Study, tables: Tables, systems: list[System]) -> list[str | Model]:
    """A model of VLE or of mixed solids is known by its name alone."""
    fits = pd.concat(
        tables[name][["model", "status"]]
        for name in ("fits", "cosolvent_fits", "mixture_predictions", "vle_fits", "vle_baseline_fits")
    )
    by_name = {model.name: model for model in study.options.models}
    models = [by_name.get(name, name) for name in fits.loc[fits["status"] == "ok", "model"].unique()]
    # The test of self-consistency and the enthalpies use these, whichever models were chosen.
    if any(system.mst_constants for system in systems):
        models.append(MST)
    if any(len(system.enthalpies) for system in systems):
        models += [CHRASTIL, BARTLE]
    return models


def _matched_names(dataset: Dataset) -> pd.DataFrame:
    """What each name in the file was matched to."""
    compounds = dataset.compounds[["name", "formula", "molar_mass_g_mol", "inchikey"]]
    names = dataset.names.merge(compounds, on="name")
    identified = (names["formula"] != "") | (names["inchikey"] != "")
    matched = names["known_as"].mask(names["known_as"] == "", names["name"]).where(identified, "")
    return names.assign(in_the_file=names["given"], matched_to=matched)[
        ["in_the_file", "matched_to", "formula", "molar_mass_g_mol", "inchikey"]
    ]
