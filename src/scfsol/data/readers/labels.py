"""What free text says of the points that it labels: `Caffeine in CO2 + 3 mol% ethanol at 308 K`.

A title, a subheading, a header's qualifier and a cell that names a mixture are all read here.
"""

import re
from functools import lru_cache

from scfsol.data.readers.units import tidy

AMOUNT = "cosolvent_mole_fraction"  # the role of a cosolvent's amount, whatever its unit
NO_COSOLVENT = "0 mol%"
UNNAMED = "unnamed cosolvent"  # of `With cosolvent`, until an option names it

# Only these are taken for a cosolvent by their name alone. Any other needs its amount, or --cosolvent.
_ABBREVIATIONS = {"etoh": "ethanol", "meoh": "methanol", "h2o": "water", "ipa": "2-propanol"}
_COSOLVENTS = (
    r"(?:[12n]-|iso-?)?(?:prop|but|pent|oct)anol|m?ethanol|(?:m?ethyl|isopropyl) alcohol|acetone|acetonitrile"
    r"|water|ethyl[ _](?:acetate|lactate)|(?:n-|cyclo)?(?:pent|hex|hept)ane|toluene|chloroform"
    r"|dichloromethane|dimethyl sulfoxide|dmso|ethylene glycol|acetic acid|" + "|".join(_ABBREVIATIONS)
)
COSOLVENT = re.compile(rf"(?<![^\W_])(?<![\w,]-)(?:{_COSOLVENTS})(?![^\W_])", re.I)
COSOLVENT_WORD = r"(?:co-?solvents?|modifier|entrainer)"
_FLUID = re.compile(
    r"(?<![^\W_])(?:(?:supercritical|sc)[ -]?)?(co2|carbon dioxide|ethane|ethylene|propane|fluoroform"
    r"|trifluoromethane|chf3|n2o|nitrous oxide|r-?134a|r-?23|xenon|sf6)(?![^\W_])",
    re.I,
)
_NUMBER = r"\d+(?:[.,]\d+)*"
TEMPERATURE = re.compile(rf"(?<![\w.,^-])(-?{_NUMBER}) ?((?:°|o|deg) ?[cf]|[kc])(?![\w/])", re.I)
PRESSURE = re.compile(
    rf"(?<![\w.,^-])({_NUMBER}) ?((?:[km]?pa|bar|atm|psi|kgf?/cm\^?2)(?:[ags]| ?\(g\)| gauge)?)(?![\w/])",
    re.I,
)
STATES = {"temperature": TEMPERATURE, "pressure": PRESSURE}
_BASIS = r"(?:mol/mol|[wvm]/[wvm]|mol(?:e|ar)?|wt|weight|mass|vol(?:ume)?)\b\.?"
_AMOUNT = re.compile(
    rf"(?<![\w.^-])(?:{_NUMBER} ?(?:{_BASIS} ?-?%|% ?\({_BASIS}\)|%(?: ?(?:by )?{_BASIS})?|g/kg|mol/mol"
    rf"|(?:mole?|mass) fraction)|(?P<symbol>[xyzw]|(?:mole|mass) fraction(?: of)?)"
    rf"[ _]?(?:3|cos[a-z]*|{_COSOLVENTS})? ?(?:[=:]|(?<= )) ?"
    rf"(?P<fraction>0(?:[.,]\d+)?)(?![\d%]| ?(?:%|mol|wt|×)))",
    re.I,
)
_PURE = re.compile(
    rf"\b(?:pure|neat)(?= (?:(?:supercritical|sc)[ -]?)?(?:co2|carbon dioxide|solvent)|\W*$)"
    rf"|\b(?:no|without(?: a| any)?) (?:{COSOLVENT_WORD}|{_COSOLVENTS})|^none$|(?<=co2 )(?:only|alone)",
    re.I,
)
_FILLERS = (
    rf"(?:table|tab\.|fig\.|figure) ?s?\d+[a-z]?|\(?continued\)?|\([a-h\d]\)|[a-h]\)|{COSOLVENT_WORD}"
    r"|modified|solubilit(?:y|ies)|mole? fractions?|experimental|measured|exp|mean|average|data|values"
    r"|results|systems?"
    r"|binary|ternary|mixtures?|isotherms?|isobars?|supercritical|solid|solute|solvent|temperature|pressure"
    r"|of|in|at|and|with|plus|as(?: a)?|for|the|[tp] ?=|[ptxy]\d?(?=$|,)"
)
_EDGES = re.compile(
    rf"^(?:(?:{_FILLERS})(?![\w-])|[\s.,:;=@#/_)-])+|(?:(?<![\w-])(?:{_FILLERS})|[\s.,:;=@/_(-])$", re.I
)
CALCULATED = re.compile(
    r"(?<![^\W_])(?:calc?d?|calculated|pred(?:icted)?|corr(?:elated)?|fit(?:ted)?|model(?:l?ed)?"
    r"|theor(?:y|etical)?|eos|chrastil|bartle|mst|pr|srk)(?![^\W_])",
    re.I,
)
_NOT_A_NAME = re.compile(
    r"\b(?:runs?|series|sets?|rep(?:licates?|eats?|eated)?|trials?|tests?|experiments?|measurements?|days?|week|batch|sample|work"
    r"|study|lit|literature|refs?|reference|al|method|static|dynamic|first|second|third|new|old|notes?|is|are"
    r"|was|were|by|from|not|ppm|(?:19|20)\d\d)\b|[/%=<>×^?!#]| \+ |^[\W\d]*\w?[\W\d]*$|^n\.?[ad]\.?$",
    re.I,
)
_FOOTNOTE = re.compile(
    r"\s*(?:[ᵃᵇᶜᵈ*†‡]|\^\w|[a-d] (?=[A-Z])|[Nn]otes?\b|.*[Uu]ncertaint(y|ies) (u|U|is|are|of|in)\b)"
)
_MAX_LENGTH = 300


def cosolvent_name(name: str) -> str:
    """One spelling for a common cosolvent."""
    if name.upper() == "DMSO" or not COSOLVENT.fullmatch(name):
        return name
    return _ABBREVIATIONS.get(name.lower(), name.lower().replace("_", " "))


def is_footnote(text: str) -> bool:
    return bool(_FOOTNOTE.match(text))


def mentions_cosolvent(text: str) -> bool:
    """Whether the text has what may be a cosolvent's amount, or a cosolvent's name beside such a word."""
    text = _PURE.sub("", tidy(text[: 10 * _MAX_LENGTH]))
    if COSOLVENT.search(text) and "purity" not in text:
        return bool(re.search(rf"(?i){COSOLVENT_WORD}|modified|[+%]|co2 (with|and)|g/kg|fraction", text))
    return bool(re.search(rf"(?i)\d ?({_BASIS} ?%|% ?\(?{_BASIS})|%.*{COSOLVENT_WORD}", text))


def take_states(text: str) -> tuple[dict[str, str], str]:
    """The one temperature and the one pressure in a text, and the text with `|` in their place."""
    said = {}
    for role, pattern in STATES.items():
        if len(found := list(pattern.finditer(text))) == 1 and not _ends_a_list(text, found[0]):
            said[role] = found[0][0]
            before = re.sub(rf"(?i)(\bat|@)? ?(\b({role}|{role[0]}) ?[=:])? ?$", "", text[: found[0].start()])
            text = f"{before}|{text[found[0].end() :]}"
    return said, text


def take_cosolvent(text: str) -> tuple[dict[str, str], str]:
    """The one cosolvent in a text and its amount, and the text with `|` in their place."""
    amounts = list(_AMOUNT.finditer(text))
    names = {name.lower(): name for name in map(cosolvent_name, COSOLVENT.findall(_PURE.sub("", text)))}
    if _PURE.search(text):
        return ({}, text) if names or amounts else ({AMOUNT: NO_COSOLVENT}, _PURE.sub("|", text))
    if len(names) > 1 or len(amounts) > 1 or (amounts and _ends_a_list(text, amounts[0])):
        return {}, text
    said = {"cosolvent": next(iter(names.values())), AMOUNT: ""} if names else {}
    if not amounts:
        if not names and re.search(rf"(?i)(\bwith( a)?|\+) {COSOLVENT_WORD}", text):
            said = {"cosolvent": UNNAMED, AMOUNT: ""}
        return said, COSOLVENT.sub("|", text)
    (amount,) = amounts
    before, after = text[: amount.start()], text[amount.end() :]
    if _FLUID.match(after.removeprefix(" of").lstrip()):
        return {}, text  # the solvent's share
    said[AMOUNT] = amount[0]
    if amount["symbol"]:
        said[AMOUNT] = (
            f"{amount['fraction']} {'w/w' if re.match('(?i)w|mass', amount['symbol']) else 'mol/mol'}"
        )
    if not names and not re.search(COSOLVENT_WORD, after, re.I):
        other = re.match(r" (?:of )?((?:\d[\d,]*-)?[^\W\d][\w -]*?)(?= at | in | as |\s*[|+(),;.]|$)", after)
        by_basis = not re.fullmatch(r"[\d., ]+%", amount[0])
        introduced = re.search(r"(\+|\b(with|plus)) ?$", before, re.I) or (by_basis and not before)
        says_so = re.search(COSOLVENT_WORD, before, re.I) or re.match("[xyzw]_?3", amount[0])
        if other and introduced and not re.match("(?i)(pur|conf|uncert|rel|err|rsd|in |at )", other[1]):
            said["cosolvent"], after = other[1], after[other.end() :]
        elif not says_so and _pieces(_FLUID.sub("|", f"{before}|{after}") if introduced else before + after):
            return {}, text  # a purity, say
    return said, COSOLVENT.sub("|", f"{before}|{after}")


def _ends_a_list(text: str, found: re.Match[str]) -> bool:
    """As in `308 and 318 K` and `up to 5 mol%`."""
    return bool(re.search(r"((?<![a-zA-Z\d])[\d.]+ ?(,|,? and|or|±)|\bto|[<>≤≥]) ?$", text[: found.start()]))


@lru_cache(maxsize=4096)
def read_label(label: str) -> dict[str, str]:
    """By role, what the text states. Other words are a `title` if they may name a solute, else a `remark`.

    `fluid` is a solvent that it mentions, and `pair` the two compounds of `A + B`. Do not change the result.
    """
    if len(label) > _MAX_LENGTH:
        return {"remark": label[:_MAX_LENGTH]}
    said, text = take_states(tidy(label))
    text = text.replace("(|)", "|")
    if len(pair := _pieces(text)) == 2 and "+" in text and all(map(is_name, pair)):
        said["pair"] = " + ".join(pair)
    cosolvent, rest = take_cosolvent(text)
    fluids = _FLUID.findall(rest)
    words = " + ".join(_pieces(_FLUID.sub("|", rest)))
    # In `washed with ethanol` and `solubility of water in CO2` it is no cosolvent.
    beside_fluid = re.search(
        rf"(?i)\+|{COSOLVENT_WORD}|modified|(co2|dioxide)\)? ?(with|and|plus|[/-])", text
    )
    if is_footnote(label) or (
        cosolvent
        and not beside_fluid
        and (words or fluids)
        and not (cosolvent[AMOUNT] and _is_about(words, text))
    ):
        cosolvent, words = {}, " + ".join(_pieces(_FLUID.sub("|", text)))
    if len(fluids) == 1:
        said["fluid"] = "CO2" if fluids[0].lower() in ("co2", "carbon dioxide") else fluids[0]
    if not (words or cosolvent) and re.search("(?i)ternary", text):
        said["remark"] = text
    if words:
        said["title" if is_name(words) and not is_footnote(label) else "remark"] = words
    return said | cosolvent


def _is_about(words: str, text: str) -> bool:
    """Whether an amount among these words is the fluid's, and not that of a trap or a wash."""
    return not re.search(
        r"(?i)collect|trap|wash|rins|dissolved|dilut|purity|moisture|water content", text
    ) and (not words or is_name(words) or "solubilit" in text.lower())


def is_name(words: str) -> bool:
    return words.count(" ") < 4 and not (_NOT_A_NAME.search(words) or CALCULATED.search(words))


def _pieces(text: str) -> list[str]:
    """The text cut at `|` and `+`, without the words that any title has."""
    text = re.sub(r"(?i)^.*\bsolubilit(y|ies)\b[^|]*?\bof ", "", text)
    pieces = []
    for piece in re.split(r"\||(?<!\()\+", text):
        while (shorter := _EDGES.sub("", piece)) != piece:
            piece = shorter
        if piece.count(")") > piece.count("("):
            piece = piece.rstrip(") ")
        if re.search(r"[^\W_]", piece):
            pieces.append(piece)
    return pieces
