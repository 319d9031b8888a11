"""What a paper should cite for the data, the models, the densities and the compounds' constants."""

import re
import unicodedata
from collections.abc import Iterable
from importlib import metadata

import pandas as pd

from scfsol.data.density import bibtex_entries
from scfsol.data.records import Dataset
from scfsol.fitting.model import Model
from scfsol.models.cluster import CHENG
from scfsol.models.eos import THESIS
from scfsol.models.registry import get_model, model_names
from scfsol.resources import bundled_data

_LOPEZ = (
    "López, Trejos and Cardona, Objective functions analysis in the minimization of binary VLE data for "
    "asymmetric mixtures at high pressures (2006)"
)
# By how a property's source begins. The packages' citations are those that their own metadata ask for.
_PROPERTIES = {
    "chemicals": "Bell, Cortes-Pena and contributors, Chemicals: Chemical properties component of Chemical "
    "Engineering Design Library (ChEDL), https://github.com/CalebBell/chemicals",
    "Abdulelah-Gani": "The Abdulelah-Gani groups in ugropy: Brandolín, Benelli, Magario and Scilipoti, "
    "Ind. Eng. Chem. Res. 64 (2025) 17217, doi:10.1021/acs.iecr.5c02552",
    "Wilson-Jasperson": "The Wilson-Jasperson method in thermo: Bell and contributors, Thermo: Chemical "
    "properties component of Chemical Engineering Design Library (ChEDL), https://github.com/CalebBell/thermo",
    "Hofmann": "Hofmann, Acta Cryst. B 58 (2002)",
    "escobar2006": THESIS,
    "cheng2003": CHENG,
}
_COOLPROP = "Bell-IECR-2014"
_ACCENTS = {'"': "\u0308", "'": "\u0301", "`": "\u0300", "^": "\u0302", "~": "\u0303"}


def sources_to_cite(
    dataset: Dataset, models: Iterable[str | Model], others: Iterable[str] = ()
) -> pd.DataFrame:
    """A row for each work to cite. `others` are the DOIs of the other laboratories' data that are shown.

    `models` are those that were fitted. One that scfsol knows by name may be given as that name.
    """
    rows = [
        *_of_data(dataset),
        *(("Other laboratories", doi, f"doi:{doi}, by way of NIST's ThermoML Archive") for doi in others),
        *_of_models(models),
        *([("Models", "the objectives f1 to f5", _LOPEZ)] if len(dataset.vle_points) else []),
        *_of_densities(dataset),
        *_of_properties(dataset.properties),
        ("Software", "this report", f"scfsol {metadata.version('scfsol')}"),
    ]
    cited = pd.DataFrame(rows, columns=["kind", "used_for", "citation"]).drop_duplicates()
    cited = cited.groupby(["kind", "citation"], sort=False, as_index=False)["used_for"].agg(", ".join)
    return cited[["kind", "used_for", "citation"]]


def _of_data(dataset: Dataset) -> list[tuple[str, str, str]]:
    bundled = pd.read_csv(bundled_data("sources.csv")).query("origin == 'measured'")
    known = dict(pd.concat([bundled, dataset.citations])[["source", "citation"]].to_numpy())
    rows = []
    for source in dict.fromkeys([*dataset.points["source"], *dataset.vle_points["source"]]):
        is_doi = re.search(r"\b10\.\d{4,9}/\S", source)
        unknown = source if is_doi else "Your file. If the points are not your own, cite their paper."
        rows.append(("Data", source, known.get(source) or unknown))
    return rows


def _of_models(models: Iterable[str | Model]) -> list[tuple[str, str, str]]:
    rows, known = [], model_names()
    for model in models:
        if isinstance(model, Model):
            rows += [("Models", model.name, citation) for citation in model.citations]
        # The mixtures' tables name variants such as `cluster3-refit`, which are cited as `cluster3` is.
        elif (name := model if model in known else model.partition("-")[0]) in known:
            rows += [("Models", model, citation) for citation in get_model(name).citations]
    return rows


def _of_densities(dataset: Dataset) -> list[tuple[str, str, str]]:
    solvents = dataset.compounds[dataset.compounds["name"].isin(dataset.points["solvent"])]
    rows = []
    for name, fluid in solvents.loc[solvents["coolprop_name"] != "", ["name", "coolprop_name"]].to_numpy():
        entries = bibtex_entries(fluid, also=_COOLPROP)
        rows += [("Densities", name, _from_bibtex(entry)) for entry in entries]
    return rows


def _of_properties(properties: pd.DataFrame) -> list[tuple[str, str, str]]:
    rows = []
    for source, names in properties.groupby("source")["name"].unique().items():
        if source != "formula":
            citations = [citation for key, citation in _PROPERTIES.items() if key in source] or [source]
            rows += [("Constants", name, citation) for citation in citations for name in names]
    return rows


def _from_bibtex(entry: str) -> str:
    fields = {
        name.lower(): _without_latex(value)
        for name, value in re.findall(r"^\s*(\w+)\s*=\s*(.*?),?\s*$", entry, flags=re.MULTILINE)
    }
    place = [fields.get("journal"), fields.get("volume"), fields.get("year") and f"({fields['year']})"]
    parts = [fields.get("author"), fields.get("title"), " ".join(filter(None, [*place, fields.get("pages")]))]
    return ", ".join(filter(None, [*parts, fields.get("doi") and f"doi:{fields['doi']}"]))


def _without_latex(text: str) -> str:
    text = re.sub(r"""\\(["'`^~])\{?(\w)""", lambda found: found[2] + _ACCENTS[found[1]], text)
    return unicodedata.normalize("NFC", re.sub(r"[{}\\$]", "", text)).replace("--", "–")
