"""Parse a ThermoML document into compounds and series of numbers.

This uses lxml directly: thermoml-io's parser builds objects for every value of every series, which
takes over ten times as long, while most series here are dismissed on their phases alone.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from lxml import etree

from scfsol.data.thermoml.compounds import Compound
from scfsol.data.thermoml.elements import (
    Element,
    MalformedError,
    any_namespace,
    child_number,
    child_text,
    coverage_factors,
    local_name,
    standard_uncertainty,
)

_TEMPERATURES = {
    "Temperature, K",
    "Boiling temperature at pressure P, K",
    "Solid-liquid equilibrium temperature, K",
    "Liquid-liquid equilibrium temperature, K",
}
_PRESSURES = {"Pressure, kPa", "Vapor or sublimation pressure, kPa", "Phase boundary pressure, kPa"}


class Phase(NamedTuple):
    name: str
    compound: Compound | None  # set for a pure phase

    @property
    def is_crystal(self) -> bool:
        return self.name.startswith(("Crystal", "Metastable crystal"))

    @property
    def is_liquid(self) -> bool:
        return self.name.startswith(("Liquid", "Solution")) and "crystal" not in self.name

    @property
    def is_vapour(self) -> bool:
        return self.name.startswith(("Gas", "Fluid"))


@dataclass(eq=False)
class Quantity:
    """A property, a variable or a constraint: here all three are one value per point, NaN where absent."""

    name: str
    is_property: bool
    is_composition: bool
    compound: Compound | None
    phase: Phase
    solvents: tuple[Compound, ...]
    values: np.ndarray
    uncertainties: np.ndarray  # standard

    @property
    def is_state(self) -> bool:
        return self.is_composition or self.name in _TEMPERATURES or self.name in _PRESSURES


class Series:
    """One <PureOrMixtureData> block. Its numbers are read only if they are asked for."""

    def __init__(self, element: Element, number: int, first_row: int, compounds: dict[str, Compound]) -> None:
        self._element, self._compounds = element, compounds
        self._points = list(element.iterchildren("{*}NumValues"))
        self.number = number
        self.rows = np.arange(first_row, first_row + len(self._points))
        named = [c for e in element.iterchildren("{*}Component") for c in self._named_in(e)]
        self.components = list(dict.fromkeys(named))
        self.phases = [
            Phase(child_text(e, "ePhase"), next(iter(self._named_in(e)), None))
            for e in element.iterchildren("{*}PhaseID")
        ]

    @property
    def temperature(self) -> Quantity | None:
        return next((q for q in self.quantities if q.name in _TEMPERATURES), None)

    @property
    def pressure(self) -> Quantity | None:
        """In kPa, the only unit that ThermoML has for it."""
        return next((q for q in self.quantities if q.name in _PRESSURES), None)

    @property
    def compositions(self) -> list[Quantity]:
        return [q for q in self.quantities if q.is_composition]

    @property
    def measures_equilibrium(self) -> bool:
        """False for a density, say, along a phase boundary: its T, P and x repeat another series."""
        return bool(self._points) and any(q.is_property and q.is_state for q in self.quantities)

    @cached_property
    def quantities(self) -> list[Quantity]:
        quantities = []
        for element in self._element.iterchildren("{*}Constraint"):
            quantity = self._declare(element, "ConstraintID", "ConstraintType/*", "ConstraintPhaseID/*")
            quantity.values[:] = child_number(element, "nConstraintValue")
            quantity.uncertainties[:] = standard_uncertainty(element, coverage_factors(element))
            quantities.append(quantity)
        declared = {}
        for element in self._element.iterchildren("{*}Variable"):
            quantity = self._declare(element, "VariableID", "VariableType/*", "VarPhaseID/*")
            declared["Var", child_text(element, "nVarNumber")] = quantity, coverage_factors(element)
            quantities.append(quantity)
        for element in self._element.iterchildren("{*}Property"):
            quantity = self._declare(
                element, "Property-MethodID", "PropertyGroup/*/ePropName", "PropPhaseID/*"
            )
            declared["Prop", child_text(element, "nPropNumber")] = quantity, coverage_factors(element)
            if child_text(element, "ePresentation").startswith("Direct") or not child_text(
                element, "ePresentation"
            ):
                quantities.append(quantity)
        self._fill(declared)
        return quantities

    def _declare(self, element: Element, identity_tag: str, name_path: str, phase_path: str) -> Quantity:
        identity = element.find(any_namespace(identity_tag))
        name = None if identity is None else identity.find(any_namespace(name_path))
        if identity is None or name is None:
            raise MalformedError(f"series {self.number} has a <{local_name(element)}> without a name")
        phases = [e for e in element.iterfind(any_namespace(phase_path)) if local_name(e).endswith("Phase")]
        return Quantity(
            name=" ".join((name.text or "").split()),
            is_property=local_name(element) == "Property",
            is_composition=local_name(name).endswith("Composition")
            or (
                local_name(name.getparent()) == "CompositionAtPhaseEquilibrium" and _is_plain(name.text or "")
            ),
            compound=next(iter(self._named_in(identity)), None),
            phase=Phase((phases[0].text or "").strip() if phases else "", None),
            solvents=tuple(c for e in element.iterchildren("{*}Solvent") for c in self._named_in(e)),
            values=np.full(len(self._points), np.nan),
            uncertainties=np.full(len(self._points), np.nan),
        )

    def _fill(self, declared: dict[tuple[str, str], tuple[Quantity, dict[str, float]]]) -> None:
        for index, point in enumerate(self._points):
            for kind, tag in (("Var", "{*}VariableValue"), ("Prop", "{*}PropertyValue")):
                for entry in point.iterchildren(tag):
                    number = child_text(entry, f"n{kind}Number")
                    if (kind, number) not in declared:
                        raise MalformedError(
                            f"row {self.rows[index]}: n{kind}Number {number!r} is not declared"
                        )
                    quantity, factors = declared[kind, number]
                    try:
                        quantity.values[index] = child_number(entry, f"n{kind}Value")
                        quantity.uncertainties[index] = standard_uncertainty(entry, factors)
                    except MalformedError as error:
                        raise MalformedError(f"row {self.rows[index]}: {error}") from None

    def _named_in(self, element: Element) -> list[Compound]:
        compounds = []
        for references in _references(element):
            known = [self._compounds[r] for r in references if r in self._compounds]
            if not known:
                raise MalformedError(f"series {self.number} names an undeclared compound {references}")
            compounds.append(known[0])
        return list(dict.fromkeys(compounds))


class Document(NamedTuple):
    doi: str
    citation: str
    series: list[Series]


def parse_xml(data: bytes) -> Document:
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise MalformedError(f"not well-formed XML: {error.msg}") from None
    if root.getroottree().docinfo.doctype and next(root.iter(etree.Entity), None) is not None:
        raise MalformedError("it uses XML entities, which are not expanded")
    return _document(root)


def parse_json(data: bytes) -> Document:
    """NIST's JSON twin of an XML file has the same element names."""
    root = etree.Element("DataReport")
    try:
        _append_json(root, json.loads(data))
    except (ValueError, RecursionError) as error:
        raise MalformedError(f"not ThermoML in JSON: {error}") from None
    return _document(root)


def _append_json(parent: Element, content: Any) -> None:
    if not isinstance(content, dict):
        parent.text = None if content is None else str(content)
        return
    for tag, value in content.items():
        if tag != "tml_elements":
            for item in value if isinstance(value, list) else [value]:
                _append_json(etree.SubElement(parent, tag), item)


def _document(root: Element) -> Document:
    if local_name(root) != "DataReport":
        raise MalformedError(f"not ThermoML: its root element is <{local_name(root)}>, not <DataReport>")
    compounds = {
        reference: _compound(element)
        for element in root.iterchildren("{*}Compound")
        for references in _references(element)
        for reference in references
    }
    series: list[Series] = []
    next_row = 1
    for element in root.iterchildren("{*}PureOrMixtureData", "{*}ReactionData"):
        if local_name(element) == "PureOrMixtureData":
            series.append(Series(element, len(series) + 1, next_row, compounds))
        next_row += sum(1 for _ in element.iterchildren("{*}NumValues"))
    citation = root.find("{*}Citation")
    if citation is None:
        return Document("", "", series)
    return Document(child_text(citation, "sDOI"), _citation(citation), series)


def _compound(element: Element) -> Compound:
    digits = (element.findtext(any_namespace("RegNum/nCASRNum")) or "").strip().replace("-", "")
    cas = f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}" if digits else ""
    inchikey, formula = child_text(element, "sStandardInChIKey"), child_text(element, "sFormulaMolec")
    names = [
        " ".join((child.text or "").split())
        for tag in ("sCommonName", "sIUPACName", "sCASName")
        for child in element.iterchildren(f"{{*}}{tag}")
    ]
    name = next(filter(None, [*names, inchikey, cas, formula]), None)
    if name is None:
        raise MalformedError(f"the <Compound> on line {element.sourceline} has no name or identifier")
    return Compound(name, cas, child_text(element, "sStandardInChI"), inchikey, formula, "|".join(names))


def _citation(element: Element) -> str:
    names = [" ".join((e.text or "").split()) for e in element.iterchildren("{*}sAuthor")]
    authors = "; ".join(name.partition("[")[0] for name in names)  # NIST writes "Doe, J.[Jane]"
    place = ", ".join(filter(None, [child_text(element, "sVol"), child_text(element, "sPage")]))
    year = child_text(element, "yrPubYr")
    journal = " ".join(filter(None, [child_text(element, "sPubName"), place, year and f"({year})"]))
    return " ".join(
        f"{part.rstrip('.')}." for part in (authors, child_text(element, "sTitle"), journal) if part
    )


def _references(element: Element) -> Iterator[list[str]]:
    """For each compound that the element points to, the labels that it does so by."""
    for child in element.iterchildren("{*}RegNum", "{*}nCompIndex"):
        yield [f"{local_name(e)} {(e.text or '').strip()}" for e in (child if len(child) else [child])]


def _is_plain(composition_name: str) -> bool:
    """ThermoML files azeotropes, eutectics and Henry's constants in the same group as compositions."""
    special = ("azeotropic", "tectic", "henry", "bunsen", "ostwald", "critical", "consolute")
    return not any(word in composition_name.lower() for word in special)
