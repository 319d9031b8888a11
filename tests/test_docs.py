"""The docs say what the product does."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd

from scfsol.cli import main
from scfsol.models.registry import OTHER_MODELS, RULE_MODELS
from scfsol.results.schemas import TABLES

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def assert_prints_what_it_shows(console_block, capsys):
    """The lines must come in the order shown. `...` stands for any text."""
    command, *shown = console_block.splitlines()
    assert main(shlex.split(command)[2:]) == 0
    printed = iter(capsys.readouterr().out.splitlines())
    for line in shown:
        if line.strip("."):
            pattern = ".*".join(map(re.escape, line.split("...")))
            assert any(re.search(pattern, candidate) for candidate in printed), (command, line)


def anchors_of(path):
    prose = re.sub(r"```.*?```", "", page(path), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, flags=re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_shows_a_real_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "data/raw", "data/raw")
    (block,) = re.findall(r"```console\n(.*?)```", page("README.md"), flags=re.DOTALL)
    assert_prints_what_it_shows(block, capsys)


def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(\w+)\n(.*?)```", page("docs/tutorial.md"), flags=re.DOTALL)
    assert [kind for kind, _ in blocks] == ["csv", *["console"] * 4, "python"]
    for kind, text in blocks:
        if kind == "csv":
            Path("naphthalene.csv").write_text(text, encoding="utf-8")
        elif kind == "python":
            exec(text, {})
        else:
            assert_prints_what_it_shows(text, capsys)
    ranked = list(pd.read_excel("naphthalene-report/tables.xlsx", "Statistics")["model"])
    assert ranked[0] == "cluster3" and ranked[12] == "auto"  # the page says where they come
    assert all(Path(name).stat().st_size for name in ("prediction.png", "prediction.pdf", "model.json"))


def test_the_readme_lists_every_page():
    assert [path for path in PAGES if f"({path.relative_to(ROOT).as_posix()})" not in page("README.md")] == []


def test_every_link_leads_somewhere():
    for path in [ROOT / "README.md", ROOT / "docs/reference/configuration.md", *PAGES]:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page(path)):
            linked = path.parent / target if target else path
            assert linked.exists(), (path.name, target)
            if anchor:
                assert anchor in anchors_of(linked), (path.name, target, anchor)


def test_every_page_that_the_code_names_exists():
    folders = ("src", "rules", "workflow", "config", "benchmarks")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    text = "".join(page(path) for path in files if path.suffix in (".py", ".smk", ".yaml"))
    named = set(re.findall(r"docs/[\w/-]+\.md", text))
    assert named and [name for name in named if not (ROOT / name).exists()] == []


def test_every_model_and_table_is_described():
    assert [
        name for name in [*RULE_MODELS, *OTHER_MODELS] if f"`{name}`" not in page("docs/reference/models.md")
    ] == []
    assert [name for name in TABLES if f"`{name}`" not in page("docs/reference/outputs.md")] == []


def test_the_guide_without_measurements_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(\w+)\n(.*?)```", page("docs/guide/no-measurements.md"), flags=re.DOTALL)
    Path("one.csv").write_text(dict(blocks)["csv"], encoding="utf-8")
    estimate, prediction = (text for kind, text in blocks if kind == "console")
    assert_prints_what_it_shows(estimate, capsys)
    assert_prints_what_it_shows(prediction, capsys)
