"""The page of `scfsol report`, in a browser."""

import re

import pandas as pd
import pytest
from one_file_reports import FEW, figures, measured

import scfsol
from scfsol.report.figures.journal import files
from scfsol.resources import bundled_data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SCRIPT = "</template></script><img src=x onerror=alert(1)>{{ 7*7 }}"


def assert_reads_well(page):
    assert not re.search(r"\b(nan|NaN|inf|None|undefined|null)\b", page.inner_text("main"))
    assert page.locator("img").count() == 0


def test_the_first_screen_has_the_band_the_error_the_problem_and_the_names(visit, tmp_path, monkeypatch):
    rows = measured(solute="120-12-7")
    dataset = scfsol.read(pd.concat([rows, rows[:1].assign(mole_fraction=-1.0)]))
    theirs = scfsol.read(measured(2.0, source="10.1/twice", temperatures=(318.0,))).points
    monkeypatch.setattr("scfsol.report.report.other_laboratories", lambda _: theirs)
    page = visit(scfsol.write_report(dataset, tmp_path, models=[*FEW, "pr+nmr"]))
    for part in ("#featured .plot", "#recommendation", "#problem-answer", "#matches"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= page.viewport_size["height"]
    drawn = [page.locator(f"#featured .plot .{kind}").count() for kind in ("marker", "band", "foreign")]
    assert drawn == [18, 3, 6]
    left_out = scfsol.compare(dataset, "auto")["validation"]["cv_aard"].item()
    expected = re.search(r"error of about ([\d.]+)", page.inner_text("#recommendation"))[1]
    assert float(expected) == pytest.approx(left_out, rel=0.5)
    assert "row 18" in page.inner_text("#problem-answer")
    assert "“120-12-7” is taken to be anthracene (C14H10" in page.inner_text("#matches")
    assert "ln S =" in page.inner_text("#equations") and "1 model not fitted" in page.inner_text("#models")
    links = page.locator("a:not([href^='#'])").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    assert len(links) > 10 and all((tmp_path / link).is_file() for link in links)
    assert_reads_well(page)
    page.get_by_label("Fit", exact=True).select_option("chrastil")
    assert page.locator("#featured .band").count() == 0
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize(
    ("rows", "model", "sections"),
    [
        (measured(temperatures=(308.0,)), "chrastil", {"equations", "models"}),
        (measured(pressures=(20.0,), temperatures=range(308, 348, 8)), "auto", {"models", "heat"}),
        (measured()[:1], "chrastil", {"models"}),
        (bundled_data("vle/besserer1975.csv"), "pr+vdw", {"parameters"}),
    ],
    ids=["one isotherm", "one pressure", "nothing fitted", "vle"],
)
def test_a_section_with_nothing_to_say_is_left_out(visit, tmp_path, rows, model, sections):
    page = visit(scfsol.write_report(rows, tmp_path, models=model))
    optional = page.locator("#equations, #models, #heat, #parameters, #laboratories, #ranking, #rule")
    assert set(optional.evaluate_all("all => all.map(section => section.id)")) == sections
    assert page.is_visible("#featured .plot .marker >> nth=0")
    assert_reads_well(page)


def test_each_of_many_systems_has_its_own_verdict(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MOST_SYSTEMS_APART", 2)
    mixed = measured(temperatures=(318.0,), second_solute="phenanthrene")
    rows = pd.concat([measured(solute=SCRIPT), measured(), mixed])
    page = visit(scfsol.write_report(rows, tmp_path, models=FEW))
    assert len(figures(tmp_path)) == 2 * 3
    page.get_by_label("Data").select_option(label="anthracene (with phenanthrene) in carbon dioxide")
    page.wait_for_selector("#recommendation :text('cluster3'):visible")
    assert "Predict with" not in page.inner_text("#recommendation")
    assert_reads_well(page)
    page.locator("#system-list").get_by_role("link", name=SCRIPT).click()
    page.wait_for_selector("#detail .band")
    assert page.inner_text("#detail h1") == f"{SCRIPT} in carbon dioxide"
    assert "Predict with auto" in page.inner_text("#detail") and page.is_visible("#detail #equations")
    assert_reads_well(page)
