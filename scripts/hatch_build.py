"""Put the workflow into the wheel, where `scfsol.resources` looks for it."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PROJECT = ("Snakefile", "rules", "workflow", "profiles", "config", "docs", "environment.yml", "data/raw")


class CarryTheWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install uses the checkout's files. Copies would go stale.
        if version != "editable":
            build_data["force_include"] |= {name: f"scfsol/_project/{name}" for name in PROJECT}
