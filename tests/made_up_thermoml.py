"""Small made-up ThermoML files and archives."""

import io
import tarfile

# Number to name, formula and InChIKey. The solids are fictitious.
CO2, ETHANOL, SOLID, OTHER, THIRD, METHANE = range(1, 7)
COMPOUNDS = {
    CO2: ("carbon dioxide", "CO2", "CURLTUGMZLYLDI-UHFFFAOYSA-N"),
    ETHANOL: ("ethanol", "C2H6O", "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"),
    SOLID: ("solid A", "C10H8", "AAAAAAAAAAAAAA-UHFFFAOYSA-N"),
    OTHER: ("solid B", "C14H10", "BBBBBBBBBBBBBB-UHFFFAOYSA-N"),
    THIRD: ("solid C", "C16H10", "CCCCCCCCCCCCCC-UHFFFAOYSA-N"),
    METHANE: ("methane", "CH4", "VNWKTOKETHGBQD-UHFFFAOYSA-N"),
}
M_CO2, M_ETHANOL, M_SOLID = 44.0095, 46.0684, 128.1705
FLUID = "Fluid (supercritical or subcritical phases)"
T, P, X = "Temperature, K", "Pressure, kPa", "Mole fraction"
PSAT = "Vapor or sublimation pressure, kPa"


def reference(number):
    return f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" if number else ""


def quantity(name, values, of=None, phase=FLUID, solvents=()):
    solvent = f"<Solvent>{''.join(map(reference, solvents))}</Solvent>" if solvents else ""
    return {"name": name, "values": values, "of": reference(of), "phase": phase, "solvent": solvent}


def series(components, phases, measured, *given, declared="", uncertainty=""):
    """`measured` is the property. Of the rest, a list of values is a variable and a number a constraint."""
    xml = "".join(f"<Component>{reference(c)}</Component>" for c in components)
    group = (
        "PhaseTransition" if measured["name"].endswith((", K", ", kPa")) else "CompositionAtPhaseEquilibrium"
    )
    group = {PSAT: "VaporPBoilingTAzeotropTandP", "Mass density, kg/m3": "VolumetricProp"}.get(
        measured["name"], group
    )
    xml += (
        f"<Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup><{group}>"
        f"<ePropName>{measured['name']}</ePropName></{group}></PropertyGroup>{measured['of']}"
        f"</Property-MethodID><PropPhaseID><ePropPhase>{measured['phase']}</ePropPhase></PropPhaseID>"
        f"<ePresentation>Direct value, X</ePresentation>{measured['solvent']}{declared}</Property>"
    )
    for phase in phases:
        name, pure = ("Crystal", phase) if isinstance(phase, int) else (phase, None)
        xml += f"<PhaseID><ePhase>{name}</ePhase>{reference(pure)}</PhaseID>"
    points = [""] * len(measured["values"])
    for number, q in enumerate(given, 1):
        tag = "eSolventComposition" if q["name"].startswith("Solvent") else "eComponentComposition"
        tag = {T: "eTemperature", P: "ePressure"}.get(q["name"], tag)
        kind = f"<{tag}>{q['name']}</{tag}>"
        if isinstance(q["values"], list):
            xml += (
                f"<Variable><nVarNumber>{number}</nVarNumber><VariableID><VariableType>{kind}</VariableType>"
                f"{q['of']}</VariableID><VarPhaseID><eVarPhase>{q['phase']}</eVarPhase></VarPhaseID></Variable>"
            )
            entry = "<VariableValue><nVarNumber>{}</nVarNumber><nVarValue>{}</nVarValue></VariableValue>"
            points = [p + entry.format(number, v) for p, v in zip(points, q["values"], strict=True)]
        else:
            xml += (
                f"<Constraint><ConstraintID><ConstraintType>{kind}</ConstraintType>{q['of']}</ConstraintID>"
                f"<ConstraintPhaseID><eConstraintPhase>{q['phase']}</eConstraintPhase></ConstraintPhaseID>"
                f"<nConstraintValue>{q['values']}</nConstraintValue></Constraint>"
            )
    for point, value in zip(points, measured["values"], strict=True):
        xml += (
            f"\n<NumValues>{point}<PropertyValue><nPropNumber>1</nPropNumber>"
            f"<nPropValue>{value}</nPropValue>{uncertainty}</PropertyValue></NumValues>"
        )
    return f"<PureOrMixtureData>{xml}</PureOrMixtureData>\n"


def document(*blocks, doi="10.0000/a", compounds=COMPOUNDS):
    declared = "".join(
        f"<Compound>{reference(number)}<sStandardInChIKey>{key}</sStandardInChIKey>"
        f"<sCommonName>{name}</sCommonName><sFormulaMolec>{formula}</sFormulaMolec></Compound>\n"
        for number, (name, formula, key) in compounds.items()
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">\n'
        "<Citation><sAuthor>Exémple, A.[Ann]</sAuthor><sPubName>J. Tests</sPubName><yrPubYr>2001</yrPubYr>"
        f"<sTitle>Made up</sTitle><sDOI>{doi}</sDOI></Citation>\n{declared}{''.join(blocks)}</DataReport>\n"
    )


STATE = (quantity(T, 308), quantity(P, [10000, 20000]))
Y = quantity(X, [0.01, 0.02], SOLID)


def binary(measured=Y, *given, phases=(FLUID, SOLID), components=(CO2, SOLID), **options):
    return series(components, phases, measured, *(given or STATE), **options)


def ternary(measured, *given, phases=(FLUID, SOLID)):
    return series((ETHANOL, CO2, SOLID), phases, measured, *STATE, *given)


def vle(measured, *given):
    return series((ETHANOL, CO2), ("Liquid", "Gas"), measured, *given)


def liquid(values, of=CO2):
    return quantity(X, values, of, "Liquid")


def vapour(values, of=CO2):
    return quantity(X, values, of, "Gas")


ISOTHERM, PRESSURES = quantity(T, 313), [500, 4000]
BUBBLE = vle(quantity(PSAT, PRESSURES), ISOTHERM, liquid([0.1, 0.3]))
GOOD = document(binary())


def pack(path, members, prefix="", mode="w:gz"):
    with tarfile.open(path, mode) as tar:
        for name, data in members:
            info = tarfile.TarInfo(prefix + name)
            info.size = len(data)
            tar.addfile(info, io.BytesIO(data))
    return path
