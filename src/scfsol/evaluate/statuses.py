"""Why a fit has no numbers, and what to do about it. docs/reference/statuses.md says more."""

from typing import NamedTuple

from scfsol.phrases import sentence


class Explanation(NamedTuple):
    cause: str  # a clause, with no capital or full stop
    remedy: str  # a sentence

    def __str__(self) -> str:
        return f"{sentence(self.cause)} {self.remedy}"


_GIVE = "Give the missing constants with --compounds."
_ANOTHER = "Choose another --model, and run `scfsol check` on the data."
_NO_CRITICAL_CONSTANTS = Explanation("the solute's critical constants are unknown", _GIVE)
# A mixture's status may be that of a fit which it rests on, behind one of these words.
_BORROWED = {"partner": "for another solid of the mixture", "binary": "in the fit of the solid alone"}

EXPLANATIONS = {
    "too_few_points": Explanation(
        "there are too few points to fit this model's parameters",
        "Add measurements at other conditions, or choose a --model with fewer parameters.",
    ),
    "too_few_isotherms": Explanation(
        "there are too few temperatures for this model to predict another one",
        "Add an isotherm, or use auto.",
    ),
    "too_few_concentrations": Explanation(
        "there are too few cosolvent concentrations for this model to predict another one",
        "Add a concentration, or use auto.",
    ),
    "needs_cosolvent": Explanation(
        "this equation has no value in the pure solvent", "Ask for a cosolvent fraction above 0, or use auto."
    ),
    "no_dilute_root": Explanation(
        "the model finds no dilute solution at one of the points, as happens when the solid melts", _ANOTHER
    ),
    "at_bound": Explanation(
        "a fitted parameter reached the end of its allowed range",
        "Check the units and the solute's constants, or add +psub to the model's name.",
    ),
    "unphysical": Explanation(
        "the best fit has a parameter that is physically impossible",
        "Check the data and the solute's constants, or use auto.",
    ),
    "unidentifiable": Explanation(
        "different values of the parameters fit these data equally well",
        "Choose a --model with fewer parameters, or measure over a wider range of T and P.",
    ),
    "not_converged": Explanation("the fit did not converge", "Look for outliers, or try --objective log."),
    "undefined_equation": Explanation(
        "the equation gives no positive solubility at one of the points",
        "Look for a division by zero, or a logarithm or root of a negative number.",
    ),
    "out_of_range": Explanation(
        "the calculated mole fraction is 1 or more", "Stay nearer the measured T and P."
    ),
    "missing_correlation": Explanation(
        "this mixing rule must first be trained on many solutes, and these data are not enough",
        "You can ignore this, unless you want that rule: then see --rule-coefficients.",
    ),
    "thin_gas": Explanation("CO2 is too thin a gas here for an estimate", "Ask for a higher pressure."),
    "missing_density": Explanation(
        "the solvent's density is unknown at this T and P",
        "Add a density column, or choose a --model that needs no density: gordillo, or an equation of state.",
    ),
    "missing_sublimation_pressure": Explanation(
        "the solid's sublimation pressure is unknown",
        "Give it with --compounds, or use a +psub or +fusion model.",
    ),
    "missing_melting_point": Explanation(
        "no measured melting point is known", "Give Tm_K with --compounds, or use a +psub model."
    ),
    "above_melting_point": Explanation(
        "the solute is a liquid at this temperature", "Check Tm_K, or use auto or an empirical correlation."
    ),
    "missing_critical_temperature": _NO_CRITICAL_CONSTANTS,
    "missing_critical_pressure": _NO_CRITICAL_CONSTANTS,
    "missing_acentric_factor": _NO_CRITICAL_CONSTANTS,
    "missing_critical_constants": Explanation("a compound's critical constants are unknown", _GIVE),
    "missing_solvent_critical_constants": Explanation("the solvent's critical constants are unknown", _GIVE),
    "no_binary": Explanation(
        "neither the data nor Cheng's paper has this solid alone in this solvent", "Add those measurements."
    ),
    "binary_at_one_other_temperature": Explanation(
        "the solid alone was measured at one temperature, and the mixture at another",
        "Add a second isotherm of the solid alone.",
    ),
    "binary_k_is_zero": Explanation(
        "the cluster fitted to the solid alone binds no solvent, so it cannot be scaled to the mixture",
        "Use the prediction without a refit.",
    ),
    "missing_cosolvent_critical_constants": Explanation(
        "the cosolvent's critical constants are unknown", _GIVE
    ),
    "missing_cosolvent_fraction": Explanation("the cosolvent's amount is blank", "Fill it in."),
    "cosolvent_in_excess": Explanation(
        "the cosolvent is half of the fluid or more", "Check that its amount is not in percent."
    ),
    "no_vapour_data": Explanation("this objective needs the vapour's composition", "Use --objective f3."),
}


def explain(status: str) -> Explanation:
    """Explain any status but `ok`. A model names its own missing inputs, so some are not in the table."""
    if status in EXPLANATIONS:
        return EXPLANATIONS[status]
    whose, _, inner = status.partition("_")
    if whose in _BORROWED:
        cause, remedy = explain(inner)
        return Explanation(f"{_BORROWED[whose]}, {cause}", remedy)
    words = status.replace("_", " ")
    if status.startswith("missing_"):
        return Explanation(f"the {words.removeprefix('missing ')} is unknown", _GIVE)
    return Explanation(words, _ANOTHER)
