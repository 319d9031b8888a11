"""The AARDs in the abstracts of three papers of the ThermoML sample, on those papers' own points."""

import pytest

from scfsol.data.ingest import ingest
from scfsol.data.records import Measurements
from scfsol.study.options import FitOptions
from scfsol.study.study import Study


@pytest.mark.parametrize(
    ("doi", "model", "objective", "least_and_most", "tolerance"),
    [
        ("10.1016/j.jct.2012.05.014", "chrastil", "log", [7.42, 12.27], 0.01),
        ("10.1016/j.jct.2012.05.014", "bartle", "log", [6.76, 9.60], 1.0),  # the paper's objective is unknown
        ("10.1016/j.jct.2016.09.032", "chrastil", "aard", [13.7, 14.0], 0.05),
        ("10.1016/j.tca.2011.10.023", "adachi-lu", "log", [5.53, 5.53], 0.01),
    ],
)
def test_the_published_aard_is_found_again(thermoml_sample, doi, model, objective, least_and_most, tolerance):
    rows = thermoml_sample.solubility
    paper = Measurements(solubility=rows[rows["source"] == doi], identities=thermoml_sample.identities)
    errors = Study(ingest(paper), FitOptions.of([model], objective)).statistics["aard"]
    assert [errors.min(), errors.max()] == pytest.approx(least_and_most, abs=tolerance)
