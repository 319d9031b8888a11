"""The example of docs/develop/extending.md, added to the library as the page says."""

import json
import re
import subprocess
import sys
from pathlib import Path

from systems import MCHUGH

# In a process of its own, since the list of models is made on import.
SCRIPT = """
import sys
from scfsol.thermo import mixing
exec(sys.argv[1], vars(mixing))
from scfsol.cli import main
sys.exit(main(sys.argv[2:]))
"""


def test_the_documented_rule_can_be_fitted():
    page = (Path(__file__).parents[2] / "docs/develop/extending.md").read_text(encoding="utf-8")
    (example,) = [code for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if "RULES" in code]
    models = [f"--model={name}" for name in ("pr+harmonic", "pr+vdw", "pt+harmonic+psub")]
    command = [sys.executable, "-c", SCRIPT, example, "fit", str(MCHUGH), *models, "--format=json"]
    rows = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    harmonic, geometric, with_psub = (row for row in rows if row["temperature_K"] < 310)
    assert harmonic["status"] == with_psub["status"] == "ok"
    # On one isotherm, another k12 gives the same a12.
    assert abs(harmonic["averr"] - geometric["averr"]) < 1e-3 and harmonic["k12"] < geometric["k12"] - 0.5
