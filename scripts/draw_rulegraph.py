"""Draw docs/rulegraph.svg from `snakemake --rulegraph`. Needs Graphviz's `dot`.

    python scripts/draw_rulegraph.py

An arrow is left out where a longer path already joins its two rules.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PICTURE = ROOT / "docs/rulegraph.svg"
# The colour of each file's rules.
FILLS = {"ingest": "#dbeafe", "correlate": "#fde7c7", "fit": "#d9f0dc", "summaries": "#eae2f6"}
PRESENTATION_FILL = "#eeeeee"


def arrows() -> set[tuple[str, str]]:
    """From each rule of the bundled study to those that read its output, without the target `all`."""
    with tempfile.TemporaryDirectory() as empty:
        command = [sys.executable, "-m", "snakemake", "--rulegraph", "--snakefile", ROOT / "Snakefile"]
        graph = subprocess.run(command, cwd=empty, capture_output=True, text=True, check=True).stdout
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    every = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph) if rules[b] != "all"}

    def after(rule: str) -> set[str]:
        return {later for first, second in every if first == rule for later in {second, *after(second)}}

    return {(a, b) for a, b in every if not any(b in after(between) for between in after(a))}


def main() -> None:
    fills = {
        rule: fill
        for name, fill in FILLS.items()
        for rule in re.findall(r"^rule (\w+):", (ROOT / f"rules/{name}.smk").read_text("utf-8"), re.MULTILINE)
    }
    drawn = sorted(arrows())
    lines = [
        "digraph rules {",
        'graph [bgcolor=white, pad=0.15, ranksep=0.3, nodesep=0.25]; edge [color="#666666", arrowsize=0.7]',
        'node [shape=box, style="rounded,filled", color="#666666", fontname=Helvetica, height=0.35]',
        *(f'{rule} [fillcolor="{fills.get(rule, PRESENTATION_FILL)}"]' for rule in sorted({*sum(drawn, ())})),
        *(f"{a} -> {b}" for a, b in drawn),
        "}",
    ]
    subprocess.run(["dot", "-Tsvg", "-o", PICTURE], input="\n".join(lines), text=True, check=True)


if __name__ == "__main__":
    main()
