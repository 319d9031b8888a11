"""Fill the page's templates, with the style, the scripts and the data inlined."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from scfsol.evaluate.enthalpies import CAVEAT
from scfsol.evaluate.statuses import explain
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.phrases import counted
from scfsol.report.html import answer, wording
from scfsol.report.html.systems import Slices, Tables, packed_data
from scfsol.vle.objectives import OBJECTIVES

_FOLDER = Path(__file__).parent
_SCRIPTS = ("dom", "data", "table", "plot", "charts", "findings", "results", "system", "featured", "main")


def page_pieces(tables: Tables, long_tables: Slices, context: Mapping[str, Any]) -> Iterator[str]:
    """A piece at a time, since a large study's page should not be held whole."""
    models = {name for table in tables.values() if "model" in table for name in table["model"].unique()}
    recommendation = context.get("recommendation")
    return rendered(
        "report.html",
        **context,
        study=tables,
        problems=answer.problems(tables["findings"]),
        severities=tables["findings"]["severity"].value_counts().to_dict(),
        settings={
            "titles": {name: wording.model_title(name) for name in sorted(models)},
            "objectives": OBJECTIVES,
            "statuses": wording.STATUSES,
            "level": INTERVAL_LEVEL,
            "recommended": recommendation and recommendation.model,
            "described": bool(context["systems"]),
        },
        data=packed_data(tables, long_tables),
        style=_asset("style.css"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )


def rendered(template: str, **context: Any) -> Iterator[str]:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER / "templates"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"number": wording.number, "counted": counted, "prose": wording.prose}
    environment.globals |= {"wording": wording, "span": wording.span, "isna": pd.isna}
    environment.globals |= {"explain": explain, "objectives": OBJECTIVES, "enthalpy_caveat": CAVEAT}
    return environment.get_template(template).generate(**context)


def _asset(name: str) -> str:
    return (_FOLDER / "assets" / name).read_text(encoding="utf-8")
