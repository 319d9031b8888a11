"""The docs say what the product does."""

import re
import shlex
from pathlib import Path

from scfsol.analysis.tables import TABLES
from scfsol.cli import main
from scfsol.models.registry import OTHER_MODELS, RULE_MODELS

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(\w+)\n(.*?)```", page("docs/tutorial.md"), flags=re.DOTALL)
    assert [kind for kind, _ in blocks] == ["csv", *["console"] * 5, "python"]
    for kind, text in blocks:
        if kind == "csv":
            Path("naphthalene.csv").write_text(text, encoding="utf-8")
        elif kind == "python":
            exec(text, {})
        else:
            command, *shown = text.splitlines()
            assert main(shlex.split(command)[2:]) == 0
            printed = capsys.readouterr().out
            for line in shown:
                assert re.search(".*".join(map(re.escape, line.split("..."))), printed), (command, line)
    assert all(Path(name).stat().st_size for name in ("prediction.png", "prediction.pdf", "model.json"))


def test_the_readme_lists_every_page():
    assert [path for path in PAGES if f"({path.relative_to(ROOT).as_posix()})" not in page("README.md")] == []


def test_every_link_leads_somewhere():
    for path in [ROOT / "README.md", ROOT / "docs/reference/configuration.md", *PAGES]:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page(path)):
            linked = path.parent / target if target else path
            assert linked.exists(), (path.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", page(linked), flags=re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_model_and_table_is_described():
    assert [
        name for name in [*RULE_MODELS, *OTHER_MODELS] if f"`{name}`" not in page("docs/reference/models.md")
    ] == []
    assert [name for name in TABLES if f"`{name}`" not in page("docs/reference/outputs.md")] == []
