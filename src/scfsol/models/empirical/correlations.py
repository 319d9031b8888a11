"""The built-in correlations, one row for each. docs/reference/models.md says how each form was checked.

T is in K, the solvent's density rho is in kg/m³ (g/L), and S is in g per litre of solvent. P is in bar,
except in the six forms from the Tehran paper, where it is in MPa. z is a cosolvent's mole fraction, and m is
its concentration in g/L.
"""

from functools import partial
from typing import Any

from scfsol.models.empirical.expressions import is_linear
from scfsol.models.empirical.model import Correlation
from scfsol.models.empirical.nonlinear import NonlinearCorrelation
from scfsol.models.empirical.variables import WITH_M, WITH_P_IN_MPA


def correlation(name: str, text: str, **details: Any) -> Correlation:
    """The model for an equation, whether built in or a user's own. `Correlation` lists the details."""
    model = Correlation(name, text, **details)
    # The usual search for a single constant scans a range, and an equation gives none.
    if len(model.constants) > 1 and is_linear(model.ln_solved, model.constants):
        return model
    return NonlinearCorrelation(name, text, **details)


_in_MPa = partial(correlation, quantities=WITH_P_IN_MPA)
_CHRASTIL = "Chrastil, J. Phys. Chem. 86 (1982) 3016"
_MST = "Méndez-Santiago and Teja, Fluid Phase Equilib. 158–160 (1999) 501"
_MODIFIED = "as modified in a paper from the University of Tehran, whose reference we lack"

CHRASTIL = _in_MPa(
    "chrastil",
    "ln(S) = k*ln(rho) + alpha/T + beta",
    order="beta k alpha",
    temperatures={"alpha": 2},
    heat={"heat_of_solution": "alpha"},
    association="k",
    citation=_CHRASTIL,
)
BARTLE = correlation(
    "bartle",
    "ln(y*P) = a + b*(rho - 700) + c/T",
    temperatures={"c": 2},
    heat={"heat_of_vaporisation": "c"},
    citation="Bartle and others, J. Phys. Chem. Ref. Data 20 (1991) 713",
)
MST = _in_MPa("mst", "T*ln(y*P) = A + B*rho + C*T", order="C B A", temperatures={"A": 2}, citation=_MST)

CORRELATIONS = (
    CHRASTIL,
    _in_MPa(
        "chrastil-modified",
        "ln(S) = (n1*T + m1)*ln(rho) + alpha/T + beta",
        order="beta m1 alpha n1",
        temperatures={"alpha": 2, "n1": 2},
        association="n1*T + m1",
        contains=[CHRASTIL],
        citation=f"{_CHRASTIL}, {_MODIFIED}",
    ),
    _in_MPa(
        "del-valle",
        "ln(S) = k*ln(rho) + alpha1/T + alpha11/T^2 + beta",
        order="beta k alpha1 alpha11",
        temperatures={"alpha1": 2, "alpha11": 3},
        association="k",
        contains=[CHRASTIL],
        citation="del Valle and Aguilera, Ind. Eng. Chem. Res. 27 (1988) 1551",
    ),
    _in_MPa(
        "gordillo",
        "ln(y) = D0 + D1*P + D2*P^2 + D3*P*T + D4*T + D5*T^2",
        order="D0 D1 D2 D4 D3 D5",
        temperatures={"D3": 2, "D4": 2, "D5": 3},
        pressures={"D1": 2, "D2": 3, "D3": 2},
        citation="Gordillo and others, J. Supercrit. Fluids 15 (1999) 183",
    ),
    MST,
    _in_MPa(
        "mst-modified",
        "T*ln(y*P) = A + (n2*T + m2)*rho + C*T",
        order="C m2 A n2",
        temperatures={"A": 2, "n2": 2},
        contains=[MST],
        citation=f"{_MST}, {_MODIFIED}",
    ),
    correlation(
        "kumar-johnston",
        "ln(y) = a + b*rho + c/T",
        temperatures={"c": 2},
        citation="Kumar and Johnston, J. Supercrit. Fluids 1 (1988) 15",
    ),
    BARTLE,
    correlation(
        "sung-shim",
        "ln(y) = (a + b/T)*ln(rho) + c/T + d",
        temperatures={"b": 2, "c": 2},
        citation="Sung and Shim (1999)",
    ),
    correlation(
        "bian",
        "ln(y) = a + b/T + c*rho/T + (d + e*rho)*ln(rho)",
        temperatures={"b": 2},
        citation="Bian and others (2016)",
    ),
    correlation(
        "sodeifian",
        "ln(y) = a + b*P^2/T + c*ln(rho*T) + d*rho*ln(rho) + e*P*ln(T) + f*ln(rho)/T",
        temperatures={"f": 2},
        pressures={"b": 3, "e": 2},
        citation="Sodeifian and others (2019)",
    ),
    correlation(
        "garlapati-madras",
        "ln(y) = a + b/T + c*ln(rho*T)",
        temperatures={"b": 2},
        citation="Garlapati and Madras, Fluid Phase Equilib. 283 (2009) 97",
    ),
    correlation(
        "jafari-nejad",
        "ln(y) = a + b*P^2 + c*T^2 + d*ln(rho)",
        temperatures={"c": 2},
        pressures={"b": 2},
        citation="Jafari Nejad and others, Chem. Eng. Res. Des. 88 (2010) 893",
    ),
    correlation(
        "jouyban",
        "ln(y) = a + b*P + c*P^2 + d*P*T + e*T/P + f*ln(rho)",
        temperatures={"d": 2},
        pressures={"b": 2, "c": 3, "d": 2},
        citation="Jouyban, Chan and Foster (2002)",
    ),
    correlation(
        "adachi-lu",
        "ln(S) = (a + b*rho + c*rho^2)*ln(rho) + d/T + e",
        temperatures={"d": 2},
        contains=[CHRASTIL],
        citation="Adachi and Lu (1983)",
    ),
    correlation(
        "gonzalez",
        "ln(S) = k*ln(rho) + gamma*ln(m) + a/T + b",
        order="b k a gamma",
        association="k + gamma",  # m holds the density too
        quantities=WITH_M,
        temperatures={"a": 2},
        citation="González and others (2001)",
    ),
    correlation(
        "mst-cosolvent",
        "T*ln(y*P) = a + b*rho + c*T + d*z",
        order="c b a d",
        temperatures={"a": 2},
        citation="Sauceau and others (2003)",
    ),
    correlation(
        "jouyban-cosolvent",
        "ln(y) = a + b*z + c*P + d*P^2 + e*P*T + f*T/P + g*ln(rho)",
        temperatures={"e": 2},
        pressures={"c": 2, "d": 3, "e": 2},
        citation="Jouyban and others (2005)",
    ),
)
