"""Name the system of each point, from its cells, the titles over it and the options."""

from collections.abc import Iterable

from scfsol.data.readers.labels import AMOUNT, COSOLVENT, NO_COSOLVENT, UNNAMED, read_label
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import StoredNumber, is_some_amount, rough_number
from scfsol.data.readers.points.cells import NAMES, Cells
from scfsol.data.readers.quantities import parse_quantities
from scfsol.data.readers.units import plain


def name_systems(series: list[Cells], log: Log) -> set[str]:
    """Complete the series of one file in place. Returns the words of titles that were taken as names."""
    names: set[str] = set()
    for cells in series:
        _fill_isotherm(cells, log)
    for kind, roles in NAMES.items():
        if not (own := [cells for cells in series if cells.kind == kind]):
            continue
        if kind == "solubility":
            for cells in own:
                _split_mixtures(cells)
            names |= _cosolvents_from_titles(own, log)
            names |= _names_from_titles(own, "title", "solute", log)
            names |= _names_from_titles(own, "fluid", "solvent", log)
        else:
            names |= _components_from_titles(own, log)
        for role in roles:
            _apply_name(own, role, log)
        if kind == "solubility":
            _apply_cosolvent(own, log)
    return names


def _distinct(series: list[Cells], role: str) -> dict[str, str]:
    """The role's values, by their plain spelling. A blank counts."""
    return {plain(cell): cell for cells in series for cell in dict.fromkeys(cells.get(role))}


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(quoted, list(filter(None, names))[:20]))


def _fill_isotherm(cells: Cells, log: Log) -> None:
    if isotherm := log.options.isotherm:
        if all(cells.get("temperature")):
            message = f"{log.options.hint('isotherm')} is not used, since the file states its temperatures"
            log.note(None, "warning", "option", message)
        (kelvin,) = parse_quantities(isotherm, "temperature")
        cells.fill("temperature", [StoredNumber(f"{kelvin} K")] * len(cells.rows))


def _split_mixtures(cells: Cells) -> None:
    """Part `CO2 + 3 mol% ethanol` and `ethanol (3 mol%)` into names and an amount."""
    for role, named in (("solvent", "fluid"), ("solute", "title"), ("cosolvent", "cosolvent")):
        parts = {cell: _mixture(cell, role, named) for cell in set(cells.text.get(role, ()))}
        if any(parts.values()):
            said = [parts[cell] for cell in cells.text[role]]
            cells.text[role] = [
                own.get(named, "") if own else cell for own, cell in zip(said, cells.text[role], strict=True)
            ]
            for other in ("cosolvent", AMOUNT):
                cells.fill(other, [own.get(other, "") for own in said])


def _mixture(cell: str, role: str, named: str) -> dict[str, str]:
    said = read_label(cell)
    if role != "cosolvent":
        return said if named in said and AMOUNT in said and "remark" not in said else {}
    if said.get("fluid") == "CO2" and len(said) == 1:
        return {AMOUNT: NO_COSOLVENT}
    if "title" in said or "remark" in said or COSOLVENT.fullmatch(cell):
        return {}
    return said if AMOUNT in said else {AMOUNT: cell} if rough_number(cell) is not None else {}


def _cosolvents_from_titles(series: list[Cells], log: Log) -> set[str]:
    """`CO2 + menthol` names a cosolvent where an option says so, or beside the title `Pure CO2`."""
    options = log.options
    labels = {own for cells in series for own in zip(*map(cells.get, ("title", "pair", AMOUNT)), strict=True)}
    has_pure = any(not title and amount == NO_COSOLVENT for title, _, amount in labels)
    names = {title for title, pair, amount in labels if has_pure and pair and not amount}
    names = {title for title in names if title and plain(title) != plain(options.solute or "")}
    names |= {title for title, *_ in labels if title and plain(title) == plain(options.cosolvent or "")}
    for cells in series:
        if names:
            titles = cells.get("title")
            cells.fill("cosolvent", [title * (title in names) for title in titles])
            cells.text["title"] = [title * (title not in names) for title in titles]
        # In `Water + CO2` with --solute water, it is no cosolvent.
        if "cosolvent" in cells.columns and cells.columns["cosolvent"].position < 0:
            others = {plain(name or "") for name in (options.solute, options.solvent)}
            rows = zip(cells.text["cosolvent"], cells.get(AMOUNT), strict=True)
            cells.text["cosolvent"] = [
                name * bool(amount or plain(name) not in others) for name, amount in rows
            ]
    return names


def _names_from_titles(series: list[Cells], words: str, role: str, log: Log) -> set[str]:
    """Titles name the solutes or solvents if they differ, every point has one, and the option agrees."""
    titles, wanted = _distinct(series, words), getattr(log.options, role)
    if "" in titles or not titles or any(role in cells.columns for cells in series):
        return set()
    spellings = {plain(wanted or ""), plain(read_label(wanted or "").get(words, ""))}
    if len(titles) == 1:
        # A lone title is surely a name only beside the solvent's: `Solubility of caffeine in CO2`.
        if wanted and spellings.isdisjoint(titles) and "" not in _distinct(series, "fluid"):
            message = (
                f"a title has {_listed(titles.values())}, but {log.options.hint(role)} gives {quoted(wanted)}"
            )
            log.note(None, "warning", "option", f"{message}. The option is used")
        return set()
    if wanted is not None and spellings.isdisjoint(titles):
        message = (
            f"the points under {_listed(titles.values())} are pooled as {quoted(wanted)}, which "
            f"{log.options.hint(role)} gives. If those titles are {role}s, drop the option or name one"
        )
        log.note(None, "warning", "subheading", message)
    else:
        for cells in series:
            cells.put(role, [wanted if plain(cell) in spellings else cell for cell in cells.get(words)])
        log.note(None, "info", "layout", f"the titles {_listed(titles.values())} each name a separate {role}")
    return {title for cells in series for title in cells.get(words)}


def _components_from_titles(series: list[Cells], log: Log) -> set[str]:
    pairs = _distinct(series, "pair")
    if (
        len(pairs) < 2
        or "" in pairs
        or any(role in cells.columns for cells in series for role in NAMES["vle"])
    ):
        return set()
    for cells in series:
        for index, role in enumerate(NAMES["vle"]):
            cells.put(role, [pair.split(" + ")[index] for pair in cells.text["pair"]])
    message = f"the titles {_listed(pairs.values())} are taken to name components 1 and 2, in that order"
    log.note(None, "info", "layout", message)
    return set(pairs.values())


def _select(series: list[Cells], role: str, wanted: set[str], log: Log) -> str:
    """Keep the rows with these names, and say what that leaves out."""
    total = sum(len(cells.rows) for cells in series)
    others = [name for key, name in _distinct(series, role).items() if key not in wanted]
    for cells in series:
        cells.keep([plain(cell) in wanted for cell in cells.get(role)])
    kept = sum(len(cells.rows) for cells in series)
    return f"{log.options.hint(role)} selects {kept} of the {total} rows, and leaves out {_listed(others)}"


def _apply_name(series: list[Cells], role: str, log: Log) -> None:
    if (name := getattr(log.options, role)) is None:
        return
    name, hint = name.strip(), log.options.hint(role)
    written = {key: cell for key, cell in _distinct(series, role).items() if key}
    if len(written) > 1:
        if plain(name) not in written:
            log.refuse(None, f"No row has {quoted(name)}. Give {hint} one of {_listed(written.values())}")
        log.note(None, "info", "option", _select(series, role, {plain(name)}, log))
        return
    if written and plain(name) not in written:
        message = f"{hint} replaces the file's {quoted(*written.values())} with {quoted(name)}"
        log.note(None, "warning", "option", message)
    for cells in series:
        cells.put(role, [name] * len(cells.rows))


def _apply_cosolvent(series: list[Cells], log: Log) -> None:
    """The option names the amounts that have no name. `data.cosolvent` chooses among named ones."""
    options, name = log.options, (log.options.cosolvent or "").strip()
    for cells in series if name else ():
        cells.put("cosolvent", [name if cell == UNNAMED else cell for cell in cells.get("cosolvent")])
    named = any(map(is_some_amount, _distinct(series, "cosolvent")))
    amounts = [cell for key, cell in _distinct(series, AMOUNT).items() if is_some_amount(key)]
    if options.cosolvent_amount:
        _apply_amount(series, amounts, named, log)
    elif name and not (named or amounts):
        message = f"the file states no cosolvent, so its rows are read without {quoted(name)}"
        log.note(
            None, "info", "option", f"{message}. If they have it, give {options.hint('cosolvent_amount')}"
        )
    for cells in series:
        cells.fill("cosolvent", [name * is_some_amount(amount) for amount in cells.get(AMOUNT)])


def _apply_amount(series: list[Cells], stated: list[str], named: bool, log: Log) -> None:
    amount, hint = log.options.cosolvent_amount or "", log.options.hint("cosolvent_amount")
    if len(stated) > 1:
        log.refuse(None, f"The file already has the amounts {_listed(stated)}. Leave out {hint}")
    elif stated:
        log.note(
            None, "warning", "option", f"{hint} replaces the file's {quoted(stated[0])} with {quoted(amount)}"
        )
    for cells in series:
        rows = zip(cells.get("cosolvent"), cells.get(AMOUNT), strict=True)
        holds = [is_some_amount(cell or name) or not (named or stated or cell) for name, cell in rows]
        cells.columns.pop(AMOUNT, None)
        cells.put(AMOUNT, [StoredNumber(amount.replace(",", ".")) if own else "" for own in holds])
