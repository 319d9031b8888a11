"""What a line such as `T = 308 K`, `Solute: caffeine` or `CO2 + 3 mol% ethanol` says of the rows below."""

import re

from scfsol.data.readers.headers import parse_header, read_equation
from scfsol.data.readers.labels import AMOUNT, NO_COSOLVENT, STATES, read_label, take_states
from scfsol.data.readers.numbers import ABSENT, is_number
from scfsol.data.readers.terms import COMPOUND_TERMS
from scfsol.data.readers.units import find_unit, plain, tidy

# For a role, what each cell of the line says, with the cell's column.
Stated = dict[str, list[tuple[int, str]]]

# Free text. It is taken to name a system only if such text elsewhere in the file names another.
WORDS = ("title", "remark", "fluid", "pair")
_NAMES = ("solute", "solvent", "cosolvent", "component_1", "component_2")
_KEYS = (*STATES, *_NAMES, AMOUNT, "label")


def statements(cells: list[str], in_table: bool = False) -> Stated:
    """What the line says about the rows below it. The result is empty if the line is a point."""
    filled = [(index, cell) for index, cell in enumerate(cells) if cell]
    if joined := _key_and_value([cell for _, cell in filled]):
        filled = [(filled[0][0], joined)]
    said = {index: read_statement(cell, in_table) for index, cell in filled if not is_number(cell)}
    if len(said) < len(filled):
        return {}
    if len(filled) > 1:  # a point's cells may carry their units
        if any(cell[0].isdigit() and "remark" in said[index] for index, cell in filled):
            return {}
        bare = {role for role, form in STATES.items() for _, cell in filled if form.fullmatch(tidy(cell))}
        if in_table and (len(bare) > 1 or any(plain(cell) in ABSENT for _, cell in filled)):
            return {}
    worded = {index for index, own in said.items() if "title" in own or "remark" in own}
    for index, own in said.items():
        is_value = index - 1 in worded and "cosolvent" not in said[index - 1]
        if is_value and not (own.get("cosolvent") and own.get(AMOUNT)):
            # `Trap | methanol` and `Purity | 99 wt%` are a key and its value.
            said[index] = {role: text for role, text in own.items() if role not in ("cosolvent", AMOUNT)}
    roles = dict.fromkeys(role for own in said.values() for role in own)
    if any(index + 1 in worded for index in worded):  # `Operator | Ann`; titles have gaps between them
        roles = {role: None for role in roles if role not in WORDS}
    return {role: [(index, own.get(role, "")) for index, own in said.items()] for role in roles}


def states_facts(stated: Stated) -> bool:
    return any(role not in WORDS for role in stated)


def states_key_and_value(cells: list[str]) -> bool:
    return bool(_key_and_value([cell for cell in cells if cell]))


def _key_and_value(cells: list[str]) -> str:
    """`T/K | 308` and `Solute: | caffeine` as one cell."""
    key, *rest = cells
    key = key.rstrip(":= ")
    if not 0 < len(rest) < 3 or any("=" in cell or ":" in cell for cell in rest):
        return ""
    role = parse_header(key).role
    if role in (AMOUNT, *STATES) and not re.match(r"[\d(+.-]", rest[0]):
        return ""
    if len(rest) > 1 and role in STATES and not find_unit(rest[1], role):
        return ""
    if role in _KEYS and any(map(_names_a_column, rest[: 1 if role in STATES else 2])):
        return ""
    return f"{key} = {' '.join(rest)}" if role in _KEYS else ""


def _names_a_column(cell: str) -> bool:
    heading = parse_header(cell)
    measured = heading.quantity == "solubility" and heading.unit
    return (
        bool(measured) or heading.role in (*STATES, *_NAMES) or bool(parse_header(cell, COMPOUND_TERMS).unit)
    )


def read_statement(cell: str, in_table: bool = False) -> dict[str, str]:
    cell = re.sub(r"(?<=[^\W\d_])([ᵃᵇᶜᵈ*†]|\^[a-d])$", "", cell)  # a footnote's mark
    key, value = [*re.split("[=:]", cell, maxsplit=1), ""][:2]
    heading, value = parse_header(key.strip("# ")), value.strip()
    if said := read_equation(cell):
        return said
    if heading.role in STATES and "±" in value:
        return {heading.role: value}
    if heading.role in _NAMES and value:
        return {heading.role: value, **({AMOUNT: ""} if heading.role == "cosolvent" else {})}
    said = dict(read_label(value if heading.role == "label" and value else cell))
    text = tidy(cell)
    clear = take_states(text)[0]
    for role, form in STATES.items():
        found = form.search(text)
        opening = rf"(^|\bat|\b(isotherm|isobar)|[^\d],|[kcar] and|\b({role}|{role[0]}) ?[=:])[ #(]*$"
        closes = found and text.endswith(f"({found[0]})")
        if found and role in clear and (closes or re.search(opening, text[: found.start()], re.I)):
            continue
        said.pop(role, None)
        if (found or (heading.role == role and value)) and in_table and not cell.startswith("#"):
            # Perhaps a new isotherm: better that the rows below fail than take the old temperature.
            said[role] = cell
    return {role: text for role, text in said.items() if role not in WORDS or not cell.startswith("#")}


def restated(before: Stated, new: Stated, lines: dict[str, int], line: int, last_point: int) -> Stated:
    """What holds below this line. `lines` keeps where each role was last stated."""
    if lines.get("title", 0) > last_point and len(before["title"]) > len(new.get("title", ())):
        new = {role: own for role, own in new.items() if role != "title"}  # a subtitle of all the groups
    mixed = max(lines.get("cosolvent", 0), lines.get(AMOUNT, 0))
    # A cosolvent that came with or after the last solute or solvent ends at the next, once it has had points.
    ends = any(role in new and role in before and mixed >= lines[role] for role in ("title", "fluid"))
    was_pure = [text for _, text in before.get(AMOUNT, ())] == [NO_COSOLVENT]
    ends = ends or (mixed and set(new) == {"fluid"}) or (was_pure and "pair" in new)
    kept = before | ({"cosolvent": [(0, "")], AMOUNT: [(0, "")]} if ends and 0 < mixed < last_point else {})
    lines |= dict.fromkeys(new, line)
    return kept | new
