"""What every page has: its templates, with the style, the scripts and the data inlined."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from scfsol.phrases import counted
from scfsol.report.html import answer, wording
from scfsol.report.html.systems import Slices, Tables, packed_data
from scfsol.vle.objectives import OBJECTIVES

_FOLDER = Path(__file__).parent
_SCRIPTS = ("dom", "data", "table", "plot", "charts", "findings", "results", "system", "featured", "main")


def render_text(template: str, **context: Any) -> str:
    return "".join(_pieces(template, **context))


def _pieces(template: str, **context: Any) -> Iterator[str]:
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
    return environment.get_template(template).generate(**context)


def page_pieces(
    template: str, study: Tables, settings: Mapping[str, Any], in_slices: Slices | None = None, **context: Any
) -> Iterator[str]:
    """`template` extends page.html. `settings` go to the scripts, and `context` to the templates."""
    models = {name for table in study.values() if "model" in table for name in table["model"].unique()}
    return _pieces(
        template,
        **context,
        study=study,
        problems=answer.problems(study["findings"]),
        severities=study["findings"]["severity"].value_counts().to_dict(),
        settings={
            "titles": {name: wording.model_title(name) for name in sorted(models)},
            "objectives": OBJECTIVES,
            "statuses": wording.STATUSES,
            **settings,
        },
        data=packed_data(study, in_slices or {}),
        style=_asset("style.css"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )


def _asset(name: str) -> str:
    return (_FOLDER / "assets" / name).read_text(encoding="utf-8")
