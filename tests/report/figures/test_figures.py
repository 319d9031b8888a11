import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from scfsol.data.grouping import group_points
from scfsol.data.parquet import write_tables
from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS, Dataset, table
from scfsol.evaluate.grid import pressure_grid
from scfsol.evaluate.ranking import rank_models
from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.papers.escobar2006.reconstruction import reconstruct
from scfsol.papers.escobar2006.regression import regression_tables
from scfsol.papers.escobar2006.scan import scan_k12
from scfsol.pipeline import drawing
from scfsol.report.figures.papers.examples import examples
from scfsol.report.figures.papers.thesis import draw_thesis_figures
from scfsol.report.figures.papers.thesis_errors import draw_isotherm, draw_mean_errors
from scfsol.report.figures.ranking import draw_rankings
from scfsol.report.figures.style import figure
from scfsol.report.figures.systems import draw_systems
from scfsol.resources import bundled_data, project_root
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

AWKWARD = "<b>$x_1$</b> =A1; ../y"
MODELS = ("pr+vdw", "pt+vdw", "pr+nmr-published")
PRINTED = pd.read_csv(bundled_data("published/escobar2006_compounds.csv")).replace("fluorene", AWKWARD)
COMPOUNDS = table(COMPOUND_COLUMNS, PRINTED.assign(solid_volume_cm3_mol=1000 * PRINTED["solid_volume_L_mol"]))


def study_of(rows, compounds=COMPOUNDS, models=MODELS):
    points = table(POINT_COLUMNS, rows.assign(kind="binary", row=range(len(rows))))
    points = table(POINT_COLUMNS, group_points(points, 0.5)) if len(points) else points
    points["half"] = np.where(pd.factorize(points["isotherm_id"])[0] % 2, "validation", "correlation")
    dataset = Dataset(points=points, compounds=compounds)
    fitted = Study(dataset, FitOptions.of(models))
    tables = fitted.fit_tables(pressure_grid(dataset)) | a12_tables(dataset, ["pr"])
    tables |= regression_tables(tables["isotherm_coefficients"], ["pr"], {})
    ranking = rank_models(fitted.validation_tables()["validation"])
    return tables | {"points": points, "compounds": compounds, "ranking": ranking}


@pytest.fixture(scope="module")
def rows():
    """Model output throughout. One solute stands in for measurements, under a name that looks like markup."""
    rows = reconstruct().replace("fluorene", AWKWARD)
    rows.loc[rows["solute"] == AWKWARD, ["origin", "source"]] = "measured", "lab"
    return rows


@pytest.fixture(scope="module")
def study(rows):
    return study_of(rows)


def texts(folder):
    """The words of each SVG, by its stem."""
    return {
        p.stem: " ".join(" ".join(ElementTree.parse(p).getroot().itertext()).split())
        for p in folder.glob("*.svg")
    }


def thesis_texts(tables, folder):
    draw_thesis_figures(tables, folder, suffix="svg")
    return texts(folder)


def test_every_thesis_figure_labels_reconstructed_curves_and_has_a_caption(study, tmp_path):
    drawn = thesis_texts(study, tmp_path)
    captions = (project_root() / "workflow/report/thesis.rst").read_text(encoding="utf-8")
    assert set(drawn) == set(re.findall(r'"(figure_\w+)":', captions))
    assert all("reconstructed" in text and "measured" in text for text in drawn.values())
    assert all(AWKWARD in drawn[name] for name in ("figure_4_1", "figure_5_3", "figure_c_1"))
    assert "anthracene in carbon dioxide, 308.15 K" in drawn["figure_4_1"]


def test_bars_average_one_origin_over_the_isotherms_that_every_model_fits(study, tmp_path):
    fits = study["fits"].copy()
    measured = fits[fits["origin"] == "measured"]
    lost = measured["isotherm_id"].iloc[0]
    fits.loc[(fits["isotherm_id"] == lost) & (fits["model"] == "pt+vdw"), "status"] = "no_dilute_root"
    kept = measured[(measured["isotherm_id"] != lost) & (measured["model"] == "pr+vdw")]
    with figure(tmp_path / "bars.svg") as canvas:
        draw_mean_errors(canvas, {"fits": fits})
    ours, printed = canvas.axes[0].containers
    assert ours[0].get_width() == pytest.approx(kept["averr"].mean())
    assert printed[0].get_width() == pytest.approx(20.2, abs=0.05)  # the thesis's section 5.2
    assert f"{len(kept)} of {len(kept) + 1} isotherms" in canvas.axes[0].get_title()


def test_an_example_is_undoubted_before_it_is_the_thesis_system(study):
    isotherms, points = study["isotherm_coefficients"], study["points"]
    first = examples(isotherms, points, "anthracene", 308.15).iloc[0]
    doubted = points.assign(flags=np.where(points["isotherm_id"] == first["isotherm_id"], "molten", ""))
    second = examples(isotherms, doubted, "anthracene", 308.15).iloc[0]
    assert first["system_id"] == second["system_id"]
    assert first["temperature_K"] == 308.15 != second["temperature_K"]


def test_the_scan_has_its_least_error_at_the_fit(study):
    fit = study["fits"].iloc[0]
    isotherm = study["points"][study["points"]["isotherm_id"] == fit["isotherm_id"]]
    errors = scan_k12(fit["model"], isotherm, COMPOUNDS, fit["k12"] + np.array([-0.01, 0, 0.01]))
    assert errors[1] == pytest.approx(fit["averr"])
    assert errors.argmin() == 1


def test_a_study_without_solubility_says_so_in_every_figure(rows, tmp_path):
    empty = study_of(rows[:0])
    draw_rankings(empty["ranking"], empty["points"], tmp_path, suffix="svg")
    drawn = thesis_texts(empty, tmp_path)
    assert len(drawn) == 11
    assert all(re.search("This study has no (measured )?solubility", text) for text in drawn.values())


def test_an_unknown_sublimation_pressure_is_named(rows, tmp_path):
    tables = study_of(rows[rows["solute"] == AWKWARD], COMPOUNDS.assign(sublimation_A=np.nan))
    draw_systems(tables["points"], tables, MODELS, tmp_path, suffix="svg")
    for name, text in thesis_texts(tables, tmp_path).items():
        regressed = name in ("figure_4_4", "figure_4_5")
        assert ("too_few_isotherms" if regressed else "missing_sublimation_pressure") in text


def test_models_that_the_config_lacks_are_named(study, tmp_path):
    with figure(tmp_path / "one.svg") as canvas:
        draw_isotherm(canvas, study | {"fits": study["fits"].assign(model="chrastil")})
    assert "models include none of pr+vdw" in texts(tmp_path)["one"]


def test_rankings_keep_the_origins_apart_and_name_a_model_that_failed(study, tmp_path):
    ranking = study["ranking"].copy()
    ranking.loc[ranking["rank"] == len(MODELS), ["median_aard", "n_failed"]] = np.inf, 2
    draw_rankings(ranking, study["points"], tmp_path, suffix="svg")
    drawn = texts(tmp_path)
    assert len(drawn) == 4
    assert all(("model output" in text) == ("reconstructed" in name) for name, text in drawn.items())
    assert all("failed on 2 of" in text for text in drawn.values())
    assert "bootstrap" in drawn["ranking_reconstructed"]
    assert "too few systems to tell" in drawn["ranking"]


def test_a_system_is_filed_by_its_id_and_states_each_models_error(study, tmp_path):
    points = study["points"][study["points"]["solute"] == AWKWARD]
    draw_systems(points, study, ["auto", "pt+vdw"], tmp_path, suffix="svg")
    drawn = texts(tmp_path)
    assert set(drawn) == set(points["system_id"])
    for system, text in drawn.items():
        fits = study["fits"][(study["fits"]["system_id"] == system) & (study["fits"]["model"] == "pt+vdw")]
        assert f"pt+vdw AARD {np.average(fits['aard'], weights=fits['n_points']):.3g} %" in text
        assert AWKWARD in text and "pr+vdw" not in text


@pytest.mark.parametrize("suffix", ["png", "svg"])
def test_a_systems_figure_keeps_nothing_of_the_one_drawn_before(study, tmp_path, suffix):
    points = study["points"][study["points"]["solute"] == AWKWARD]
    first, last = points["system_id"].agg(["min", "max"])
    assert first != last
    draw_systems(points, study, ["pr+vdw"], tmp_path / "all", suffix=suffix)
    draw_systems(points[points["system_id"] == last], study, ["pr+vdw"], tmp_path / "one", suffix=suffix)
    after_others, alone = ((tmp_path / name / f"{last}.{suffix}").read_bytes() for name in ("all", "one"))
    assert after_others == alone


def test_a_system_at_one_pressure_is_drawn_against_temperature(rows, tmp_path):
    isobar = (
        rows[rows["solute"] == "anthracene"]
        .query("solvent == 'carbon dioxide'")
        .groupby("temperature_K")
        .nth(2)
    )
    tables = study_of(isobar.assign(pressure_MPa=20.0), models=("pr+vdw+system",))
    draw_systems(tables["points"], tables, ["auto"], tmp_path, suffix="svg")
    (text,) = texts(tmp_path).values()
    assert all(words in text for words in ("Temperature (K)", "20 MPa", "pr+vdw+system AARD"))


def test_characters_that_the_font_lacks_cost_one_line(study, tmp_path, capsys, recwarn):
    points = study["points"][study["points"]["solute"] == AWKWARD].assign(solute="萘和蒽")
    paths = {name: str(tmp_path / name) for name in ("points", "compounds", "fits", "predictions", "curves")}
    write_tables([study | {"points": points, "compounds": COMPOUNDS}], paths)
    drawing.draw_systems(paths, ["PR+vdW"], {}, "png", 40, tmp_path / "out")
    assert len(list((tmp_path / "out").glob("*.png"))) == points["system_id"].nunique()
    assert capsys.readouterr().err.count("font lacks") == 1
    assert not recwarn.list
