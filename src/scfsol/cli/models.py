"""`scfsol models`."""

import argparse

import pandas as pd

from scfsol.cli.output import aligned, say, show
from scfsol.models.registry import OTHER_MODELS, RULE_MODELS, get_model, model_names
from scfsol.thermo.cubics import CUBICS


def main(arguments: argparse.Namespace) -> None:
    models = pd.DataFrame([_describe(name) for name in model_names()])
    if arguments.format != "table":
        show(models, arguments.format)
        return
    with_cosolvent = [name for name, model in OTHER_MODELS.items() if "cosolvent" in model.kinds]
    by_name = models.set_index("model", drop=False)
    names = pd.DataFrame(
        {cubic.title: [f"{eos}+{rule}" for rule in RULE_MODELS] for eos, cubic in CUBICS.items()}
    )
    say(["Equations of state with mixing rules", "", *aligned(names), ""])
    say(aligned(by_name.loc[[*(f"pr+{rule}" for rule in RULE_MODELS), *OTHER_MODELS]]))
    say(
        [
            "",
            "Every cubic takes the parameters shown for pr. These suffixes go on any EOS+RULE:",
            "  +system  one set of parameters for all temperatures, as in pr+vdw+system",
            "  +psub    also fit the sublimation pressure, as in pr+vdw+psub or pr+vdw+system+psub",
            "  +fusion  in place of a sublimation pressure, use the melting point, as in pr+vdw+fusion",
            'Your own equation goes beside them, as in --equation "ln(y) = a + b*ln(rho) + c/T".',
            f"With a cosolvent: {', '.join(with_cosolvent)}, or an --equation in z.",
            "VLE files take EOS+ws and EOS+vdw.",
        ]
    )


def _describe(name: str) -> dict[str, str]:
    model = get_model(name)
    return {
        "model": name,
        "parameters": ", ".join(model.parameter_names),
        "per": "isotherm" if model.per_isotherm else "system",
        "objective": model.objective,
        "description": model.title,
    }
