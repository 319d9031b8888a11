"""The columns of every table that a study writes."""

from scfsol.data import records
from scfsol.data.columns import Columns
from scfsol.evaluate import grid, ranking, summary, validation
from scfsol.evaluate import tables as fits
from scfsol.evaluate.kinds import COSOLVENT
from scfsol.models.escobar_rule import a12, coefficients
from scfsol.models.mixtures import tables as mixtures
from scfsol.models.solid_routes import FUSION
from scfsol.papers import cheng2003, lopez2006
from scfsol.papers.escobar2006 import appendix_b, appendix_tables, regression, rule_test
from scfsol.vle import tables as vle

_MAKERS = (
    a12,
    appendix_b,
    appendix_tables,
    cheng2003,
    fits,
    mixtures,
    ranking,
    regression,
    coefficients,
    grid,
    rule_test,
    summary,
    validation,
)
TABLES: dict[str, Columns] = {
    "points": records.POINT_COLUMNS,
    "vle_points": records.VLE_POINT_COLUMNS,
    "compounds": records.COMPOUND_COLUMNS,
    "properties": records.PROPERTY_COLUMNS,
    "citations": records.CITATION_COLUMNS,
    **vle.VLE_TABLES,
    "vle_summary": lopez2006.VLE_SUMMARY_COLUMNS,
    **{name: columns for module in _MAKERS for name, columns in module.TABLES.items()},
    **{
        COSOLVENT.prefix + name: COSOLVENT.columns(name, columns)
        for name, columns in (fits.TABLES | validation.TABLES | ranking.TABLES).items()
    },
    "unseen_fits": fits.TABLES["fits"],
    **{FUSION.table(name): columns for name, columns in (a12.TABLES | regression.TABLES).items()},
}
