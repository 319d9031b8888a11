"""The README's picture of the rules."""

import html
import re
import runpy

from scfsol.resources import project_root


def test_the_picture_is_current():
    script = runpy.run_path(str(project_root() / "scripts/draw_rulegraph.py"))
    picture = html.unescape(script["PICTURE"].read_text(encoding="utf-8"))
    drawn = set(re.findall(r"<title>(\w+)->(\w+)</title>", picture))
    assert drawn == script["arrows"](), "run scripts/draw_rulegraph.py"
    assert {("ingest", "validate"), ("split", "regress"), ("compute_a12", "regress")} <= drawn
