"""The HTML report of small made-up studies, which go through the workflow's own steps."""

import hashlib
import re

import numpy as np
import pandas as pd
import pytest
import yaml
from made_up_measurements import series
from pipeline import studies

from scfsol.data.records import table
from scfsol.evaluate.ranking import rank_models
from scfsol.papers.escobar2006.appendix_b import compare_with_appendix_b
from scfsol.report.html.whole_study import TABLES_READ, Provenance
from scfsol.report.report import Report
from scfsol.resources import bundled_data, project_root
from scfsol.results.schemas import TABLES

MARKUP = "<b>$x_1$</b> =A1; ../y"
SCRIPT = "</script><!--<img src=x onerror=alert(1)>\"'{{ 7*7 }}"
DEFAULTS = yaml.safe_load((project_root() / "config/config.yaml").read_text())
MODELS = ["pr+vdw", "chrastil", "mst", "cluster3", "auto"]
REGRESSED = ["pr+nmr"]


class Study:
    def __init__(self, folder, rows, models=MODELS, regressed=REGRESSED, vle=False, **settings):
        files = {"sources.csv": pd.DataFrame({"source": ["lab"], "citation": [f"A. Author {SCRIPT}"]})}
        if vle:
            files[f"{SCRIPT}.csv"] = bundled_data("vle/besserer1975.csv").read_text(encoding="utf-8")
        if rows is not None:
            made_up = rows.rename(columns={"solubility": "mole_fraction"}).drop(columns=["file", "basis"])
            files["made up.csv"] = made_up
        own = {
            "models": models + regressed,
            "vle": DEFAULTS["vle"] | {"models": ["pr+vdw"], "objectives": ["f2"]},
        }
        own |= {"correlation": DEFAULTS["correlation"] | {"origins": ["measured"]}} | settings
        own |= {"reproduce_papers": True, "use_reconstructed": False} if regressed else {}
        self.config = DEFAULTS | own
        self.workflow = studies.Study.new(folder, files, **own)
        self.workflow.run("write_report")
        self.page = folder / "results/test/report.html"
        self.tables = self.workflow.tables()
        self.tables["appendix_b_summary"] = table(TABLES["appendix_b_summary"])

    def __getitem__(self, name):
        return self.tables[name].copy()

    def rows(self, name, solute, **equal):
        """Of a binary system."""
        frame = self[name]
        frame = frame[frame["system_id"] == self.system(solute)]
        return frame[(frame[list(equal)] == pd.Series(equal)).all(axis=1)]

    def system(self, solute):
        points = self["points"]
        return points["system_id"][(points["solute"] == solute) & (points["kind"] == "binary")].iloc[0]


def report_of(tables, config):
    return Report(config["study"], tables, provenance=Provenance(config, {}, {}, []))


def noisy(**columns):
    rows = series(**columns)
    return rows.assign(solubility=rows["solubility"] * np.exp(0.05 * np.sin(7.0 * np.arange(len(rows)))))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    rows = pd.concat(
        [
            noisy(solute=MARKUP),
            noisy(solute=MARKUP)[:1].assign(solubility=-1.0),
            noisy(solute=MARKUP)[:1],
            noisy(solute=SCRIPT, temperatures=(310.0, 320.0, 330.0, 340.0)),
            noisy(solute="anthracene", temperatures=(309.0, 319.0, 329.0)),
            noisy(
                solute="anthracene", temperatures=(319.0,), cosolvent="methanol", cosolvent_mole_fraction=0.03
            ),
            noisy(solute="anthracene", temperatures=(329.0,), second_solute="phenanthrene"),
            noisy(solute="phenanthrene", source="stand-in", origin="reconstructed"),
        ]
    )
    return Study(tmp_path_factory.mktemp("study"), rows, vle=True, files={SCRIPT: {"solute": MARKUP}})


def cells(page, label):
    rows = page.locator(f'[role=region][aria-label="{label}"] tbody tr')
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))")


def open_system(visit, study, solute):
    page = visit(study.page, f"#system={study.system(solute)}")
    page.wait_for_selector("#detail .plot")
    return page


def as_number(text):
    return float(text.replace("−", "-"))


@pytest.mark.parametrize("name", [MARKUP, SCRIPT])
def test_a_name_stays_text(visit, study, name):
    page = visit(study.page)
    page.get_by_role("searchbox").fill(name)
    page.get_by_role("link", name=name).click()
    page.wait_for_selector("#detail .plot")
    assert page.inner_text("#detail h1") == f"{name} in carbon dioxide"
    assert page.title().startswith(name)
    assert SCRIPT in page.inner_text("#citation")
    assert any(name in row[3] for row in cells(page, "Findings"))
    for place in ("#problems", "#config", "#checksums"):
        assert re.search(r"<b>\$x_1\$</b>|</script>", page.text_content(place))
    assert page.locator("img, b:not(.bar b)").count() == 0


def test_the_page_opens_with_an_honest_answer(visit, study):
    page = visit(study.page)
    ranks = study["ranking"].query("origin == 'measured' and scheme == 'isotherm' and panel == 'broad'")
    assert page.is_visible("#measured .curve >> nth=0") and not page.is_visible("#recommendation")
    assert not re.search("Too few|Not tested|–", page.inner_text("#answer") + page.inner_text("#ranking"))
    page.click("#unanswered summary")
    assert "Too few systems" in page.inner_text("#recommendation h2")
    assert "3 measured systems" in page.inner_text("#recommendation")
    assert "1 error" in page.inner_text("#problem-answer h2")
    shown = cells(page, f"Predicting a left-out isotherm: {len(ranks)} models on 3 systems")
    assert [row[1] for row in shown] == list(ranks["model"])
    assert [as_number(row[2]) for row in shown] == pytest.approx(list(ranks["median_aard"]), abs=0.051)


def test_a_study_with_the_thesis_in_it_opens_with_that(visit, study, tmp_path):
    tables = {name: study[name] for name in TABLES_READ} | compare_with_appendix_b()
    fits = tables["fits"].query("model == 'pr+vdw' and status == 'ok'")
    tables["fits"] = pd.concat([fits, fits.assign(model="pt+vdw", averr=2 * fits["averr"])])
    path = tmp_path / "report.html"
    path.write_bytes(b"".join(report_of(tables, study.config).page()))
    page = visit(path)
    for part in ("#measured .plot", "#thesis-models table", "#appendix-b table", "#full-study"):
        assert page.locator(part).bounding_box()["y"] < 500
    means = fits.groupby("origin")["averr"].mean()
    shown = cells(page, "The thesis's models")[1]
    assert shown[0] == "pt+vdw"
    assert list(map(float, shown[1:])) == pytest.approx([*(2 * means), 16.4], abs=0.06)
    assert cells(page, "Appendix B")[0] == ["pr+vdw", "0.030", "0.085"]
    assert all("model output" in page.inner_text(card) for card in ("#thesis-models", "#appendix-b"))
    assert "figure_5_1.png" in report_of(tables, study.config).index()


def test_a_study_that_can_rank_opens_with_the_ranking(visit, study, tmp_path):
    tables = {name: study[name] for name in TABLES_READ}
    tables["fits"] = tables["fits"].query("origin == 'measured'")
    assert "findings.csv" in report_of(tables, study.config).index()
    again = tables["validation"].assign(system_id=lambda rows: rows["system_id"] + "-again")
    tables["ranking"] = rank_models(pd.concat([tables["validation"], again]))
    path = tmp_path / "report.html"
    path.write_bytes(b"".join(report_of(tables, study.config).page()))
    page = visit(path)
    assert page.inner_text("#recommendation h2").startswith("Use ") and page.is_visible(
        "#ranking .best >> nth=0"
    )
    assert page.locator("#measured").count() == 0
    assert "ranking.csv" in report_of(tables, study.config).index()


def test_search_sort_and_back_by_keyboard(visit, study):
    page = visit(study.page, "#systems")
    page.get_by_role("button", name="Points").press("Enter")
    counts = [int(row[2]) for row in cells(page, "Systems")]
    assert counts == sorted(counts) and len(counts) == 7
    page.get_by_role("button", name="Points").press("Enter")
    assert [int(row[2]) for row in cells(page, "Systems")] == counts[::-1]
    page.get_by_role("searchbox").fill("ANTHRACENE methanol")
    link = page.locator("#system-list a")
    assert link.all_inner_texts() == ["anthracene in carbon dioxide + 3 mol % methanol"]
    link.focus()
    top = page.evaluate("scrollY")
    page.keyboard.press("Enter")
    page.wait_for_selector("#detail h1:focus")
    assert not page.is_visible("#answer")
    page.go_back()
    page.wait_for_selector("#system-list a:focus")
    assert page.evaluate("scrollY") == pytest.approx(top, abs=1)
    assert link.count() == 1


def test_a_system_shows_the_tables_numbers(visit, study):
    page = open_system(visit, study, "anthracene")
    page.get_by_role("button", name="chrastil", exact=True).click()
    parameters = study.rows("parameters", "anthracene", model="chrastil")
    shown = cells(page, "Parameters")
    assert [row[0] for row in shown] == list(parameters["name"])
    assert [as_number(row[2]) for row in shown] == pytest.approx(list(parameters["value"]), rel=1e-6)
    assert as_number(shown[0][3]) == pytest.approx(parameters["std_error"].iloc[0], rel=0.05)
    models = {row[0]: row for row in cells(page, "Models") if len(row) > 2}
    assert set(models) == {*MODELS, *REGRESSED}
    left_out = study.rows("validation", "anthracene", model="chrastil")["cv_aard"].item()
    assert as_number(models["chrastil"][2]) == pytest.approx(left_out, abs=0.06)
    assert models["pr+nmr"][1] == "missing_correlation"
    assert ["anthracene", "Critical temperature, K"] in [row[:2] for row in cells(page, "Properties")]
    points = study.rows("points", "anthracene")
    assert [int(row[-1]) for row in cells(page, "Points")] == list(points["row"])


def test_the_plots_draw_the_points_where_they_belong(visit, study):
    page = open_system(visit, study, "anthracene")
    page.get_by_label("Model", exact=True).select_option("mst")
    predictions = study.rows("predictions", "anthracene", model="mst")

    def assert_drawn(figure, values):
        markers = page.locator("#detail .plot").nth(figure).locator(".marker")
        heights = markers.evaluate_all("all => all.map(one => one.transform.baseVal[0].matrix.f)")
        assert np.corrcoef(heights, values)[0, 1] < -0.9999

    assert page.locator("#detail .curve").count() == 3
    assert_drawn(0, np.log(predictions["mole_fraction"]))
    assert_drawn(1, predictions["calculated"] / predictions["mole_fraction"])
    page.get_by_label("Log axis").uncheck()
    assert_drawn(0, predictions["mole_fraction"])
    page.get_by_label("Pressure in").select_option("bar")
    assert {"Pressure, bar", "200"} <= set(page.locator("#detail .plot text").all_text_contents())


def test_a_problem_leads_to_its_file_row_and_system(visit, study):
    page = visit(study.page)
    page.locator("#problems").get_by_role("link", name="out_of_range").click()
    page.wait_for_selector("#detail h1")
    ((file, row, *_),) = cells(page, "Findings")
    assert file.startswith("made up.csv") and row == "20"
    page.goto(f"{study.page.as_uri()}#check=duplicate")
    page.locator("#detail").get_by_role("link", name=MARKUP).click()
    page.wait_for_selector("#detail .plot")
    assert "duplicate" in page.inner_text("#detail")


def test_reconstructed_curves_are_labelled_and_kept_apart(visit, study):
    page = visit(study.page)
    titles = page.locator("details[data-origin=reconstructed] summary").all_inner_texts()
    assert titles and all("model output" in title for title in titles)
    assert [row[1] for row in cells(page, "Systems") if "model output" in row[0]] == ["stand-in"]
    page = open_system(visit, study, "phenanthrene")
    assert "model output" in page.inner_text("#detail figcaption >> nth=0")
    assert not re.search("Measured|are measurements", page.inner_text("#detail"))


def test_every_system_and_model_fits_a_phone(visit, study):
    page = visit(study.page)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for link in page.locator("#system-list a").all():
        link.press("Enter")
        page.wait_for_selector("#detail .plot .marker")
        texts = page.get_by_label("Model", exact=True).evaluate(
            """select => [...select.options].map(option => {
                option.selected = true;
                select.dispatchEvent(new Event("change"));
                return document.getElementById("detail").innerHTML;
            })"""
        )
        assert texts and not re.search("NaN|undefined(?! here)|null|Infinity", " ".join(texts))
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.go_back()
        page.wait_for_selector("#overview")


def test_an_unknown_address_says_so(visit, study):
    assert "no such system" in visit(study.page, "#system=%zz<b>").inner_text("#detail h1")


def test_the_record(study):
    assert "1. [report.html](report.html)" in study.page.with_name("README.md").read_text(encoding="utf-8")
    text = study.page.read_text(encoding="utf-8")
    assert hashlib.sha256(bundled_data("vle/besserer1975.csv").read_bytes()).hexdigest() in text
    assert f"<td>pandas</td><td>{pd.__version__}</td>" in text
    assert "isotherm_tolerance_K: 0.9" in text
    assert 'href="fits.csv"' in text and 'href="figures/thesis/"' in text


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"rows": None, "vle": True}, "no measured solubility"),
        ({"origin": "reconstructed"}, "support no claim"),
        ({"cross_validate": False}, "switched off"),
        ({}, "Only chrastil was ranked"),
    ],
    ids=["vle only", "nothing measured", "not cross-validated", "one model"],
)
def test_a_study_with_little_in_it(visit, tmp_path, settings, said):
    settings = {"rows": noisy(origin=settings.pop("origin", "measured")), **settings}
    page = visit(Study(tmp_path, models=["chrastil"], regressed=[], **settings).page)
    assert page.locator("#thesis-models, #appendix-b, #full-study").count() == 0
    page.click("#unanswered summary")
    assert said in page.inner_text("#recommendation")
    assert not re.search(r"\b(nan|inf|None)\b", page.inner_text("#overview"))
    page.click("#system-list a")
    page.wait_for_selector("#detail .curve")


def test_infinite_and_missing_values(visit, study, tmp_path):
    tables = {name: study[name] for name in TABLES_READ}
    for name, column in [
        ("curves", "calculated"),
        ("predictions", "calculated"),
        ("parameters", "std_error"),
    ]:
        tables[name][column] = np.resize([np.inf, np.nan, 0, 1e300, 1e-320, 1e-4], len(tables[name]))
    tables["validation"] = tables["validation"].assign(status="ok", cv_aard=np.inf, aicc=np.nan)
    tables["ranking"] = rank_models(tables["validation"])
    path = tmp_path / "report.html"
    path.write_bytes(b"".join(report_of(tables, study.config).page()))
    page = visit(path, f"#system={study.system('anthracene')}")
    page.wait_for_selector("#detail .plot")
    assert page.text_content("#recommendation h2") == "No model predicts these data"
    assert {row[2] for row in cells(page, "Models") if len(row) > 2} == {"∞"}


def test_a_study_with_nothing_in_it(visit, study, tmp_path):
    path = tmp_path / "report.html"
    tables = {name: study[name][:0] for name in TABLES_READ}
    path.write_bytes(b"".join(report_of(tables, study.config).page()))
    assert "No data passed the checks" in visit(path).inner_text("#answer")
