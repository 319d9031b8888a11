"""docs/reference/statuses.md has every status and finding in the source, each with a remedy."""

import ast
import re
from pathlib import Path

import pytest

from scfsol.data.screening.checks import SEVERITY

ROOT = Path(__file__).parents[1]
# kernels/ gives out no status, and names numpy's functions, of which `not_equal` reads like one.
FILES = [path for path in sorted((ROOT / "src/scfsol").rglob("*.py")) if path.parent.name != "kernels"]
SOURCES = [path.read_text(encoding="utf-8") for path in FILES]
SEVERITIES = {"error", "warning", "info"}
# Calls that make a finding, with the place of the first argument that may be its check.
REPORTERS = {
    "Finding": 4,
    "Note": 2,
    "_OutOfScopeError": 0,
    "_Rule": 1,
    "_exclude": 1,
    "hits": 0,
    "note": 1,
    "report": 1,
}
# Calls that choose among values, with the place of the first such argument.
CHOOSERS = {"where": 1, "select": 1, "mask": 1, "full": 1, "fillna": 0}
STATUS_WORDING = re.compile(r"(no|not|too|missing)_\w+")


def values_of(node):
    """The names that an expression can stand for, leaving out those in its conditions and subscripts."""
    match node:
        case ast.Constant(value=str(text)) if re.fullmatch(r"[a-z][a-z0-9_]*[a-z0-9]", text):
            return {text}
        case ast.IfExp():
            parts = [node.body, node.orelse]
        case ast.List() | ast.Tuple():
            parts = node.elts
        case ast.Call(func=ast.Attribute(attr=method)) if method in CHOOSERS:
            parts = node.args[CHOOSERS[method] :]
        case _:
            parts = []
    return set().union(*map(values_of, parts))


def names_at(node):
    """The statuses and checks that one node of the syntax tree gives out."""
    own = values_of(node)
    if isinstance(node, ast.Constant):
        return set(filter(STATUS_WORDING.fullmatch, own))
    if "ok" in own and not isinstance(node, ast.Tuple):  # pandas names a column and a function in a tuple
        return own
    match node:
        case ast.Assign(targets=[ast.Name(id="reasons" | "notes")], value=ast.Dict(keys=keys)):
            return set().union(*map(values_of, keys))
        case ast.Assign(targets=[target]) if re.search(r"status\b", ast.unparse(target)):
            return values_of(node.value)
        case ast.keyword(arg="status" | "check"):
            return values_of(node.value)
        case ast.Call() if (called := ast.unparse(node.func).split(".")[-1]) in REPORTERS:
            return set().union(*map(values_of, node.args[REPORTERS[called] :])) - SEVERITIES
    return set()


def names_in(source):
    return set().union(*map(names_at, ast.walk(ast.parse(source))))


def documented():
    """The last cell of each name's row, which is its remedy."""
    page = (ROOT / "docs/reference/statuses.md").read_text(encoding="utf-8")
    rows = [line.strip("|").split("|") for line in page.splitlines() if line.startswith("| `")]
    return {name: cells[-1].strip() for cells in rows for name in re.findall(r"`(\w+)`", cells[0])}


@pytest.mark.parametrize(
    "source",
    [
        'Finding(file, source, None, "warning", "brand_new", message)',
        'log.note(row, "info", "brand_new", "some words")',
        'hits("brand_new", rows, "some words")',
        'status[rows["size"] < 3] = "brand_new"',
        'rows.assign(status="brand_new")',
        'np.select([rows["size"] < 3], ["brand_new"], "ok")',
        'reasons = {"brand_new": rows["size"] < 3}',
    ],
)
def test_a_new_name_in_the_source_is_noticed(source):
    assert names_in(source) - {"ok"} == {"brand_new"}


def test_every_status_and_finding_has_a_remedy():
    remedies = documented()
    names = set(SEVERITY).union(*map(names_in, SOURCES))
    # A mixture passes on its binary's status with this prefix.
    assert sorted(name for name in names if not (remedies.get(name) or remedies.get(f"binary_{name}"))) == []


def test_the_page_has_no_name_that_the_source_has_lost():
    source = "".join(SOURCES)
    # These parts are joined to a name when the program runs.
    joined = re.compile(r"^(missing|binary)_|^(temperature|pressure)(?=_columns)|STATUS$")
    assert [name for name in documented() if joined.sub("", name) not in source] == []
