from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from vle_mixtures import CO2, COMPOUNDS, ISOPENTANE, dataset_of

from scfsol.data.records import Dataset
from scfsol.papers.lopez2006 import summarise_vle
from scfsol.report.figures.papers.lopez import draw_vle_summary
from scfsol.report.figures.vle import draw_vle_systems
from scfsol.vle.envelopes import vle_envelopes
from scfsol.vle.tables import VleOptions, fit_vle

AWKWARD = "<b>$x_1$</b> =A1; ../y"


def text_of(svg):
    return " ".join(ElementTree.parse(svg).getroot().itertext())


def test_envelopes_pass_through_the_predictions_with_the_heavy_component_first(besserer):
    points = besserer.assign(
        component_1=ISOPENTANE, component_2=CO2, x1=1 - besserer["x1"], y1=1 - besserer["y1"]
    )
    dataset, options = dataset_of(points), VleOptions(models="pr+ws", objectives="f2", nrtl_alpha=0.2)
    tables = fit_vle(dataset, options)
    envelopes = vle_envelopes(dataset, tables["vle_fits"], options)
    assert [envelope.critical.sum() for envelope in envelopes.values()] == [0, 1]
    for key, own in tables["vle_predictions"].groupby(["model", "objective", "isotherm_id"]):
        drawn = np.interp(own["x1"], envelopes[key].x1[::-1], envelopes[key].pressure_Pa[::-1])
        assert drawn == pytest.approx(1e6 * own["calculated_pressure_MPa"].to_numpy(), rel=1e-5)


def test_an_envelope_stops_short_of_a_spike(besserer, fitted_vle):
    spiked = fitted_vle["vle_fits"].iloc[[7]].assign(k12=0.5376, tau12=0.876, tau21=20.0)
    points = besserer.drop(index=13)
    (envelope,) = vle_envelopes(dataset_of(points), spiked, VleOptions()).values()
    assert 0.005 < envelope.x1[0] < 0.04
    assert np.diff(envelope.pressure_Pa).min() > -100


def test_a_name_stays_text_in_the_figure_and_its_file_name(besserer, tmp_path):
    dataset = dataset_of(besserer.replace(ISOPENTANE, AWKWARD), COMPOUNDS.replace(ISOPENTANE, AWKWARD))
    options = VleOptions(objectives=("f2",))
    draw_vle_systems(dataset, fit_vle(dataset, options), tmp_path, suffix="svg", options=options)
    (path,) = tmp_path.iterdir()
    assert path.name.startswith("carbon_dioxide-b_x_1_b_a1_y-") and AWKWARD in text_of(path)


def test_a_failed_fit_is_drawn_and_says_so(besserer, tmp_path):
    dataset = dataset_of(besserer.iloc[13:].assign(temperature_K=600.0))
    options = VleOptions(models="pr+vdw", objectives="f2")
    draw_vle_systems(dataset, fit_vle(dataset, options), tmp_path, suffix="svg", options=options)
    assert "Failed fits: f2 at 600 K" in text_of(*tmp_path.iterdir())


def test_the_summary_figure_shows_both_models_and_the_paper(fitted_vle, tmp_path):
    draw_vle_summary(
        summarise_vle(pd.concat([fitted_vle["vle_fits"], fitted_vle["vle_baseline_fits"]])),
        tmp_path / "s.svg",
    )
    assert all(label in text_of(tmp_path / "s.svg") for label in ("pr+ws, mean", "pr+vdw, median", "López"))


def test_no_data_gives_no_system_figure_and_a_summary_that_says_so(tmp_path):
    tables = fit_vle(Dataset())
    draw_vle_systems(Dataset(), tables, tmp_path)
    assert not list(tmp_path.iterdir())
    draw_vle_summary(summarise_vle(tables["vle_fits"]), tmp_path / "s.svg")
    assert "no VLE isotherms" in text_of(tmp_path / "s.svg")
