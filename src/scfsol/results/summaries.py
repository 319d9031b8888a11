"""The tables that compare models across all of a study's systems."""

import pandas as pd

from scfsol.evaluate.ranking import rank_models
from scfsol.evaluate.summary import summarise
from scfsol.papers.cheng2003 import cheng_tables
from scfsol.papers.escobar2006.appendix_tables import appendix_tables
from scfsol.papers.escobar2006.rule_test import compare_rule
from scfsol.papers.lopez2006 import summarise_vle
from scfsol.study.study import Tables

# What `summaries` reads, beside the points, the compounds and the cluster model's parameters.
SUMMARISED = (
    *("fits", "unseen_fits", "companion_fits", "vle_fits", "vle_baseline_fits"),
    *("validation", "companion_validation", "cosolvent_validation"),
)


def summaries(tables: Tables) -> Tables:
    fits = tables["fits"]
    tested_fits, tested_validation = (
        pd.concat([tables[name], tables.get(f"companion_{name}")]) for name in ("fits", "validation")
    )
    return {
        **appendix_tables(fits),
        **cheng_tables(fits, tables["parameters"], tables["points"], tables["compounds"]),
        "summary": summarise(fits),
        "ranking": rank_models(tables["validation"]),
        "cosolvent_ranking": rank_models(tables["cosolvent_validation"]),
        "rule_test": compare_rule(tested_fits, tables["unseen_fits"], tested_validation),
        "vle_summary": summarise_vle(pd.concat([tables["vle_fits"], tables["vle_baseline_fits"]])),
    }
