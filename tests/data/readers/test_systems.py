"""Layouts in which a title, a header or a block says which T, P, solute or cosolvent a point has."""

import pytest

from scfsol.errors import InputError

HEAD = "T (K),P (bar),y × 10^5"
LOW = "308,120,6 // 308,160,8 // 318,120,4 // 318,160,9"
HIGH = "308,120,16 // 308,160,18 // 318,120,14 // 318,160,19"
BOTH = "308,120,6,16 // 308,160,8,18 // 318,120,4,14 // 318,160,9,19"
SIDE = f"{HEAD},{HEAD} // " + " // ".join(
    map(",".join, zip(LOW.split(" // "), HIGH.split(" // "), strict=True))
)
MATRIX = "120,6,4 // 160,8,9"
Y_LOW, Y_HIGH = [6, 8, 4, 9], [16, 18, 14, 19]
STATES = [(308, 12), (308, 16), (318, 12), (318, 16)]


@pytest.mark.parametrize(
    "text",
    [
        f"y × 10^5 // P (bar) / T (K),308,318 // {MATRIX}",
        f"Table 1. Mole fraction (y × 10^5) of caffeine // T (K)\\P (bar),308,318 // {MATRIX}",
        f"y × 10^5 // P (bar),T (K), // ,308,318 // {MATRIX}",
        f"T (K),308,318 // P (bar),y × 10^5,y × 10^5 // {MATRIX}",
        f",y × 10^5, // ,T (K), // P (bar),308,318 // {MATRIX}",
        f"y × 10^5 // P (bar),308 K,318 K // {MATRIX}",
        "y × 10^5 // ,P (MPa), // T (K),12,16 // 308,6,8 // 318,4,9",
        "T (K),308,308,318,318 // P (bar),120,160,120,160 // y × 10^5,6,8,4,9",
        "T (K),308,,318, // P (bar),120,160,120,160 // y × 10^5,6,8,4,9 // SD,.1,.2,.1,.3",
        "P (bar),120,160 // y × 10^5 (308 K),6,8 // y × 10^5 (318 K),4,9",
        "y × 10^5 // P (bar),120,160 // 308 K,6,8 // 318 K,4,9",
        "T = 308 K // P (bar),120,160 // y × 10^5,6,8 // T = 318 K // P (bar),120,160 // y × 10^5,4,9",
        "P (bar),T (K),y × 10^5 // 120,308,6 // ,318,4 // 160,308,8 // ,318,9",
        "T (K),y × 10^5 // P = 120 bar // 308,6 // 318,4 // P = 160 bar // 308,8 // 318,9",
        "P = 120 bar,,P = 160 bar, // T (K),y × 10^5,T (K),y × 10^5 // 308,6,308,8 // 318,4,318,9",
        f"{HEAD} // ,120,6 // 308,160,8 // ,120,4 // 318,160,9",
        f"{HEAD} // ,120,6 // 308,, // ,160,8 // ,120,4 // 318,, // ,160,9",
        f"T (K),P (bar),y × 10^5, // ,,Exp.,Calc. // {BOTH}",
        f"T (K),P (bar),10^5 y (exp),10^5 y (calc) // {BOTH}",
        f"T (K),P (bar),10^5 y (caffeine),10^5 y (theophylline) // {BOTH}",
        f"T (K),P (bar),Solubility of caffeine (y × 10^5) // {LOW}",
        f"Operator,Ann,Bob // P (bar),10^5 y (308 K),10^5 y (318 K) // {MATRIX}",
        f"Collection solvent,methanol // Caffeine (99%), CO2 (99.99%) // {HEAD} // {LOW}",
        f"Samples were collected in ethanol // {HEAD} // {LOW}",
        f"Table 2 // {HEAD} // 308,120,6 // 308,160,8 // "
        f"Table 2 (continued) // {HEAD} // 318,120,4 // 318,160,9",
    ],
)
def test_one_system(load, text):
    data = load(text)
    assert (data.systems(), data.states(), data.checks) == ({"caffeine": Y_LOW}, STATES, [])


@pytest.mark.parametrize(
    "text",
    [
        f"Caffeine,,,Theophylline,, // {SIDE}",
        f"Caffeine,,,Theophylline,, // Pilot plant // {SIDE}",
        f",Caffeine + CO2,,,Theophylline + CO2, // {SIDE}",
        f"{HEAD} // Caffeine // {LOW} // Theophylline // {HIGH}",
        f"Table 1. Solubility of caffeine in CO2 // {HEAD} // {LOW} // "
        f"Table 2. Solubility of theophylline in CO2 // {HEAD} // {HIGH}",
        f"T (K),P (bar),10^5 y (caffeine),10^5 y (theophylline) // {BOTH}",
        f"T (K),P (bar),Caffeine y × 10^5,Theophylline y × 10^5 // {BOTH}",
        f"T (K),P (bar),y × 10^5, // ,,Caffeine,Theophylline // {BOTH}",
        f"Mole fraction solubility (y × 10^5) // T (K),P (bar),Caffeine,Theophylline // {BOTH}",
        f"Solute,{HEAD} // ,,120,6 // caffeine,308,160,8 // ,,120,4 // ,318,160,9 // "
        ",,120,16 // ,308,160,18 // theophylline,,120,14 // ,318,160,19",
    ],
)
def test_two_solutes(load, text):
    data = load(text, solute=None)
    assert (data.systems(), data.checks) == ({"caffeine": Y_LOW, "theophylline": Y_HIGH}, [])
    assert load(text, solute="theophylline").systems() == {"theophylline": Y_HIGH}


def with_column(header, pure, mixed):
    rows = [f"{pure},{row}" for row in LOW.split(" // ")] + [f"{mixed},{row}" for row in HIGH.split(" // ")]
    return " // ".join([f"{header},{HEAD}", *rows])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (with_column("Methanol (wt %)", 0, 4), {}),
        (with_column("MeOH (g/kg)", 0, 41.667), {}),
        (with_column("w_methanol", 0, 0.04), {}),
        (with_column("y_methanol", 0, 0.0541), {}),
        (with_column("Mole fraction of methanol", "-", 0.0541), {}),
        (with_column("Cosolvent", "none", "5.41 mol% methanol"), {}),
        (with_column("Cosolvent", "", "methanol (4 wt%)"), {}),
        (with_column("Cosolvent,mol %", ",", "methanol,5.41"), {}),
        (with_column("Solvent", "pure CO2", "CO2 + 4 wt% methanol"), {}),
        (with_column("System", "CO2", "CO2 + 4% (w/w) methanol"), {}),
        (with_column("y3", 0, 0.0541), {"cosolvent": "methanol"}),
        (with_column("Modifier (wt%)", 0, 4), {"cosolvent": "methanol"}),
        (with_column("% methanol", 0, 4), {"cosolvent_unit": "wt%"}),
        (with_column("Cosolvent", "", "methanol"), {"cosolvent_amount": "4wt%"}),
        (with_column("Cosolvent,wt%", "none,", "methanol,").replace("methanol,", "methanol,4", 1), {}),
        (f"{HEAD} // {LOW} // CO2 (1) + caffeine (2) + methanol (3), x3 = 0.0541 // {HIGH}", {}),
        (f"Pure CO2,,,CO2 + 4 wt% methanol,, // {SIDE}", {}),
        (f"{HEAD} // 4 wt% methanol // {HIGH} // Supercritical CO2 // {LOW}", {}),
        (f"{HEAD} // {LOW} // CO2 + methanol (mass fraction 0.04) // {HIGH}", {}),
        (
            f"{HEAD} // {LOW} // With cosolvent // {HIGH}",
            {"cosolvent": "methanol", "cosolvent_amount": "4wt%"},
        ),
        (f",,,with 4 wt% methanol,, // {SIDE}", {}),
        (f"{HEAD} // Pure CO2 // {LOW} // CO2 + 4% methanol // {HIGH}", {"cosolvent_unit": "wt%"}),
        (f"Cosolvent: methanol // {HEAD} // 0 wt% // {LOW} // 4 wt% // {HIGH}", {}),
        (f"{HEAD} // {LOW} // Table 3. Solubility in CO2 with 4 wt% methanol as cosolvent // {HIGH}", {}),
        (f"{HEAD},y × 10^5 (with 4 wt% methanol) // {BOTH}", {}),
        (f"T (K),P (bar),y × 10^5, // ,,Pure CO2,4 wt% methanol // {BOTH}", {}),
        (f"y × 10^5 // ,,Methanol (wt %), // T (K),P (bar),0,4 // {BOTH}", {}),
        (
            f"Cosolvent,Cosolvent (wt%),{HEAD} // ,,,120,6 // none,0,308,160,8 // ,,,120,4 // ,,318,160,9 // "
            ",,,120,16 // methanol,,308,160,18 // ,4,,120,14 // ,,318,160,19",
            {},
        ),
        (  # a blank between written rows is no cosolvent
            f"Cosolvent,Cosolvent (wt%),{HEAD} // methanol,4,308,120,16 // "
            ",,308,120,6 // methanol,4,308,160,18 // "
            ",,308,160,8 // methanol,4,318,120,14 // ,,318,120,4 // methanol,4,318,160,19 // ,,318,160,9",
            {},
        ),
    ],
)
def test_a_cosolvent_beside_the_pure_solvent(load, text, options):
    data = load(text, **options)
    assert (data.systems(), data.checks) == ({"caffeine": Y_LOW, "caffeine methanol 0.0541": Y_HIGH}, [])


def test_a_cosolvent_without_an_amount_is_still_another_system(load):
    data = load(f"Pure CO2,,,CO2 + acetone,, // {SIDE}", screened=True)
    assert data.systems() == {"caffeine": Y_LOW, "caffeine acetone": Y_HIGH}
    assert data.checks == ["unknown_cosolvent_amount"]


def test_a_name_beside_the_pure_solvent_is_a_cosolvents(load):
    data = load(f"{HEAD} // Pure CO2 // {LOW} // CO2 + menthol // {HIGH}")
    assert data.systems() == {"caffeine": Y_LOW, "caffeine menthol": Y_HIGH}


@pytest.mark.parametrize(
    "name", ["Repaglinide", "Prednisolone", "Calcitriol", "(+)-Catechin", "Disperse Blue 79"]
)
def test_a_title_may_be_any_solutes_name(load, name):
    text = f"P (bar),10^5 y // Caffeine (308 K) // 120,6 // {name} at 308 K // 120,16"
    assert load(text, solute=None).systems() == {"caffeine": [6], name.lower(): [16]}


def test_a_cosolvent_ends_with_its_solute(load):
    text = f"{HEAD} // Caffeine // {LOW} // with 3 mol% ethanol // {HIGH} // Theophylline // {LOW}"
    assert list(load(text, solute=None).systems()) == ["caffeine", "caffeine ethanol 0.03", "theophylline"]


def test_the_cosolvent_option_gives_no_amount_to_the_pure_solvent(load):
    assert load(f"{HEAD} // {LOW}", cosolvent="ethanol").systems() == {"caffeine": Y_LOW}


def test_an_amount_by_mass_needs_a_molar_mass(load):
    data = load(with_column("Cosolvent", "", "4 wt% zzqol"), screened=True)
    assert (
        list(load(with_column("Cosolvent", "", "4 wt% methanol"), screened=True).systems())[1]
        == "caffeine methanol 0.0541"
    )
    assert data.systems() == {"caffeine": Y_LOW} and data.checks == ["not_convertible"]


def test_titles_name_the_solvents_and_the_pairs_of_vle(load):
    assert set(load(f"CO2,,,Ethane,, // {SIDE}", solvent=None).points.solvent.str.lower()) == {
        "co2",
        "ethane",
    }
    text = "T/K,P/bar,x1,y1 // CO2 + decane // 344,10,.1,.99 // CO2 + ethanol // 344,10,.05,.95"
    assert load(text, component_1="CO2", component_2="ethanol").vle.x1.tolist() == [0.05]


@pytest.mark.parametrize(
    "other",
    [
        "Model,a,b,AARD // Chrastil,3.1,-4000,5.2",
        "T (K),P (bar),Density (kg/m3) // 308,120,768",
        "T (K),Psub (Pa) // 308,0.1 // 318,0.3",
        "Enhancement // P (bar),E // 120,0.1",
    ],
)
def test_a_second_table_is_not_read_as_points(load, other):
    data = load(f"{HEAD} // {LOW} // {other}")
    assert (data.systems(), data.checks) == ({"caffeine": Y_LOW}, ["other_table"])


@pytest.mark.parametrize(
    ("text", "check"),
    [
        (f"Solubility in pure CO2 and with 3 mol% ethanol // {HEAD} // {LOW}", "subheading"),
        (f"Solubility of theophylline in CO2 // {HEAD} // {LOW}", "option"),
        (f"Solubility of caffeine in ethane // {HEAD} // {LOW}", "option"),
        (f"Purity,99.5 wt% // {HEAD} // {LOW}", "subheading"),
        (f"{HEAD},ρ (kg/m3),SD // 308,120,6,768,0.1", "unused_column"),
        (f"Pressures are gauge // {HEAD} // {LOW}", "unit"),
        (f"Static,,,Dynamic,, // {SIDE}", "subheading"),
        (f"Theobromine,,,Theophylline,, // {SIDE}", "subheading"),
        (f"T (K),P (bar),S (mg/L at 25 °C) // {LOW}", "layout"),
        (with_column("Notes", "", "with 3% ethanol"), "unused_column"),
        (f"Ethanol (mol%),{HEAD} // 3,308,120,16 // ,,160,18 // ,308,120,6 // ,,160,8", "layout"),
        ("y × 10^5 // P (bar) / T (K),308,318 // 300,6,4 // 350,8,9", "layout"),
        (f"{HEAD} // 308,120,6 // ,160,8 // ,,, // ,120,4 // 318,160,9", "layout"),
    ],
)
def test_what_is_dropped_or_guessed_gets_a_warning(load, text, check):
    assert check in load(text).checks


def test_labels_whose_blocks_cannot_be_told_are_refused(load):
    with pytest.raises(InputError, match="not in each block's first row"):
        load(f"{HEAD} // ,120,6 // 308,140,8 // ,160,9 // ,180,10 // 318,200,11 // ,220,12")


@pytest.mark.parametrize(("header", "amount"), [("x (mol %)", 2), ("Mole fraction", 0.02)])
def test_a_fraction_next_to_the_cosolvents_name_is_its_amount(load, header, amount):
    rows = " // ".join(f"acetone,{amount},{row}" for row in HIGH.split(" // "))
    assert load(f"Cosolvent,{header},{HEAD} // {rows}").systems() == {"caffeine acetone 0.02": Y_HIGH}
