"""Brings the ways to phrase and punctuate a date to one form, in which a comma parts two dates.

The patterns match the kinds of the tokens, which `tokens` lists.
"""

import re

from fondsgraph.model.archival_dates.tokens import Token, kinds_of

_LONGEST_STEP = 100


def _rules(*rules: tuple[str, str]) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), kind) for pattern, kind in rules]


# The groups of each pattern are signs, with the kind that they become.
_JOINTS = _rules(
    # mid-1950s, pre-1900, 19th-century
    (r"[abz<>](-)(?=[nYDM])|(-)(?=C(?!n))", ""),
    # 1918 (Oct.-Dec.)
    (r"Y(\()[n,&-]*[MS][MSn,&-]*(\))", ""),
    # 27-Sep-1979
    (r"(?:^|(?<=[-,;&]))n(-)M(-)(?=Y)", ""),
    (r"([;()])", ","),
    # between 1900 and 1905; after 1900, before 1905; 1900, circa
    (r"W[^,&-]*(&)|>[^,&-]*([,&])(?=<)", "-"),
    (r"[YDI](,)(?=[~?AB](?:,|$))", ""),
    # April, 24 1974; 1590, junio, 12
    (r"^M(,)(?=n)|M(,)(?=nY)|Y,M(,)(?=n(?!M))", ""),
)
_AFTER_YEAR = re.compile(r"Y(,)(?=n?M)")
_BEFORE_YEAR = re.compile(r"(?:[MS]n?|M[^Y]*[-,&]n)(,)(?=[YX])")
# The first month follows a year, and no month leads to a year of its own.
_YEAR_THEN_COMMA = re.compile(r"(?!.*Mn?Y)(?!.*M(?:n(?:[-,&]n)*)?,Y[^M]*$)[^M]*Y,n?M")
_YEAR_THEN_MONTH = re.compile(r"(?:^|(?<=[,&|]))[FW]?~?Y(,)(?=Mn?(?:$|-[Mn]+$))")
_YEAR_FIRST = re.compile(r"[^nMY]*(?:Y[-,&])*Yn?[MS]")
# "Undated" beside the date that an archivist has supplied.
_SUPPLIED = re.compile(r"^U(?=[^-,&|U]*[YDC])|[YD]\??(?=U(?:,|$))")
_SIDE_BY_SIDE = re.compile(r"Y(?=(Y))|Mn?Y(?=Mn?(Y))")
_CENTURY_FIRST = re.compile(r"(?<![YDd])(C)n(?:[-&,]n(?![HTQ]))*(?![YMC]|n(?![HTQ]))")
_PART_LAST = re.compile(r"(?<!n)(nC),?(n?[HTQ]|[abz])(?=$|[-,&])")
_TO_IN_ROMANCE = re.compile(r"\W*(?:de|del|desde|da|dal)\b", re.IGNORECASE)
_COMMA = Token(",", ",")


def in_one_form(tokens: list[Token], text: str, language: str) -> tuple[list[Token], bool]:
    """The tokens of a text, and whether its dates give their year first."""
    if " a " in text and (language in ("it", "es") or _TO_IN_ROMANCE.match(text)):
        tokens = [t._replace(kind="-") if t.text == "a" else t for t in tokens]  # in Czech, "and"
    kinds = kinds_of(tokens)
    if "IM" in kinds:
        kinds = kinds_of(tokens := _with_days_apart(tokens))
    if "M-n" in kinds:
        kinds = kinds_of(tokens := _with_whole_years(tokens))
    for pattern, kind in _JOINTS:
        if pattern.search(kinds):
            kinds = kinds_of(tokens := _changed(pattern, tokens, kind))
    if "C" in kinds:
        tokens = _with_centuries_last(tokens)
    if "Y,M" in kinds or "Y,nM" in kinds:
        joint = _AFTER_YEAR if _YEAR_THEN_COMMA.match(kinds) else _YEAR_THEN_MONTH
        kinds = kinds_of(tokens := _changed(joint, tokens))
    year_first = bool(_YEAR_FIRST.match(kinds))
    if "," in kinds and not year_first:
        tokens = _changed(_BEFORE_YEAR, tokens)
    return _with_commas(tokens), year_first


def _changed(pattern: re.Pattern[str], tokens: list[Token], kind: str = "") -> list[Token]:
    matches = pattern.finditer(kinds_of(tokens))
    places = {found.start(n + 1) for found in matches for n in range(pattern.groups)}
    changed = (t._replace(kind=kind) if at in places else t for at, t in enumerate(tokens))
    return [token for token in changed if token.kind] if places else tokens


def _with_days_apart(tokens: list[Token]) -> list[Token]:
    """In `2 May 1950-10 June 1951`, 1950-10 is no month."""
    apart = []
    for token, following in zip(tokens, [*tokens[1:], _COMMA], strict=True):
        if token.kind + following.kind == "IM" and re.fullmatch(r"[0-9]{4}.[0-9]{2}", token.text):
            year, day = token.text[:4], token.text[5:]
            apart += [Token("Y", year, int(year)), Token("-", "-"), Token("n", day, int(day))]
        else:
            apart.append(token)
    return apart


def _with_whole_years(tokens: list[Token]) -> list[Token]:
    """A spreadsheet's `Sep-79` has the century of the one whole year in the text."""
    years = [token.value for token in tokens if token.kind == "Y"]
    found = re.search(r"(?:^|(?<=Y-))(?:n-)?M-n(?=$|-)", kinds_of(tokens))
    if not found or len(years) != 1 or (short := tokens[found.end() - 1].value) <= 31:
        return tokens
    year = years[0] // 100 * 100 + short
    date = [token for token in tokens[found.start() : found.end() - 1] if token.kind != "-"]
    return [*tokens[: found.start()], *date, Token("Y", str(year), year), *tokens[found.end() :]]


def _with_centuries_last(tokens: list[Token]) -> list[Token]:
    """`sec. XIX, seconda metà` in the order of `second half of the 19th century`."""
    tokens = list(tokens)
    for found in _CENTURY_FIRST.finditer(kinds_of(tokens)):
        start, end = found.span()
        numbers = [token for token in tokens[start:end] if token.kind == "n"]
        # "s. 19" may be a page.
        if len(tokens[start].text) > 2 or not any(token.text.isdigit() for token in numbers):
            tokens[start:end] = [*tokens[start + 1 : end], tokens[start]]
    for found in reversed([*_PART_LAST.finditer(kinds_of(tokens))]):
        century, part = (tokens[slice(*found.span(group))] for group in (1, 2))
        tokens[found.start() : found.end()] = part + century
    return tokens


def _with_commas(tokens: list[Token]) -> list[Token]:
    """Dates in order with nothing between them are a list."""
    kinds = kinds_of(tokens)
    places = [found.end() for found in _SUPPLIED.finditer(kinds)]
    for found in _SIDE_BY_SIDE.finditer(kinds):
        earlier, later = tokens[found.end() - 1], tokens[found.start(found.lastindex or 0)]
        if 0 <= later.value - earlier.value <= _LONGEST_STEP:
            places.append(found.end())
    for at in sorted(places, reverse=True):
        tokens = [*tokens[:at], _COMMA, *tokens[at:]]
    return tokens
