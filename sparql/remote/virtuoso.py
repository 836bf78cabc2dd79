"""Where Virtuoso 7 departs from the standard, and what makes up for it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from pyoxigraph import Literal, NamedNode

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import XSD
from fondsgraph.model.terms import literal as written
from fondsgraph.model.translations import N_
from fondsgraph.sparql.errors import TimeLimitError, TooLargeError
from fondsgraph.sparql.jobs import Token
from fondsgraph.sparql.literals import by_value
from fondsgraph.sparql.remote.virtuoso_paths import MOST_ROWS, FewIris, with_exact_paths
from fondsgraph.sparql.remote.virtuoso_values import with_exact_values

# Commit row by row: a large change would not fit into its transaction log.
UPDATE_PROLOGUE = "DEFINE sql:log-enable 3 "
DEADLOCK = b"Virtuoso 40001"

_AS_WRITTEN = "urn:fondsgraph:as-written:"
_WHOLE_NUMBER = r"[+-]?[0-9]{1,18}"
_DECIMAL = r"[+-]?([0-9]{1,20}(\.[0-9]{0,15})?|\.[0-9]{1,15})"
_STORABLE = {
    f"{XSD}{name}": re.compile(form)
    for names, form in {
        "integer long int short byte nonNegativeInteger positiveInteger": _WHOLE_NUMBER,
        "nonPositiveInteger negativeInteger unsignedLong unsignedInt": _WHOLE_NUMBER,
        "unsignedShort unsignedByte": _WHOLE_NUMBER,
        "decimal": _DECIMAL,
        "double float": f"{_DECIMAL}([eE][+-]?[0-9]{{1,2}})?",
        "boolean": "true|false|1|0",
        "duration yearMonthDuration dayTimeDuration": "(?!)",
    }.items()
    for name in names.split()
}
# These misread a constant beyond ASCII, but not the same text as the result of a call.
_GARBLES_CONSTANTS = ("CONCAT", "STR", "UCASE", "LCASE", "REGEX", "IN")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]|\\(u|U0000)(?!00[0-7])|\\U(?!0000)")
_ROUNDED = (f"{XSD}double", f"{XSD}float")
_PLAIN = f"<{XSD}string>"
# Its default for MaxSortedTopRows.
_SORTED_ROWS = 10_000
_YIELDS_BOOLEAN = re.compile(
    r"[<>!]=?|=|&&|\|\||IN|EXISTS|BOUND|IS[A-Z]+|SAMETERM|LANGMATCHES|REGEX|CONTAINS|STRSTARTS"
    "|STRENDS|true|false"
)


def has_answered(headers: Mapping[str, str]) -> bool:
    """Whether a reply is Virtuoso's. A proxy may have replaced the Server header."""
    return headers.get("Server", "").startswith("Virtuoso") or "X-SPARQL-default-graph" in headers


def time_limit(seconds: float) -> dict[str, str]:
    """The parameter that makes it give up. It ignores less than a second."""
    return {"timeout": str(max(1000, round(seconds * 1000)))}


def refuse_partial(headers: Mapping[str, str]) -> None:
    """When it gives up, it sends what it has so far with status 200."""
    state = headers.get("X-SQL-State")
    if state == "S1TAT":
        raise TimeLimitError(Note(N_("the query was stopped at the SPARQL store's time limit")))
    if state and "incomplete" in headers.get("X-SQL-Message", "").lower():
        raise TooLargeError(Note(N_("the SPARQL store could give only a part of the result")))


def storable(literal: Literal) -> Literal:
    """It refuses a whole update for one "0,3"^^xsd:decimal, so such a value gets another type."""
    form = _STORABLE.get(literal.datatype.value)
    if form is None or form.fullmatch(literal.value):
        return literal
    return Literal(literal.value, datatype=NamedNode(_AS_WRITTEN + literal.datatype.value))


def mended_query(tokens: Sequence[Token], few_iris: FewIris) -> list[Token]:
    """The same query, spelt so that it gets it right. Raises QueryError if there is no way."""
    tokens = with_exact_paths(with_exact_values(_without_string_type(tokens)), few_iris)
    mended = list(tokens)
    # What stands before each open bracket, which for a call is the function's name.
    within: list[str] = []
    for index, token in enumerate(tokens):
        text = token.text
        if text in ("(", "{", "["):
            within.append(tokens[index - 1].text)
        elif text in (")", "}", "]"):
            if within.pop() == "GROUP_CONCAT" and tokens[index - 3].text != "SEPARATOR":
                text = '; SEPARATOR = " " )'  # it has no default
        elif text == "SEPARATOR" and _BEYOND_ASCII.search(tokens[index + 2].text):
            raise QueryError(
                Note(N_("the SPARQL store, Virtuoso, garbles a SEPARATOR that is not ASCII"))
            )
        elif text == "/" and token.in_expression:
            text = "* 1.0 /"  # it takes 1/2 for 0
        elif token.kind == "string" and not text.isascii() and within[-1] in _GARBLES_CONSTANTS:
            is_plain = tokens[index + 1].text in (",", ")")
            text = f"SUBSTR ( {text} , 1 )" if is_plain else text
        mended[index] = token._replace(text=text)
    _widen_searched_text(tokens, mended)
    return mended


def without_deep_slice(tokens: Sequence[Token]) -> tuple[list[Token], str]:
    """The query less a LIMIT and OFFSET that it refuses to sort for, and those as text.

    It takes them round a sorted subquery. An OFFSET without a LIMIT it never takes.
    """
    places = {t.text: i for i, t in enumerate(tokens) if t.kind == "word" and not t.depth}
    cut = {
        word: int(tokens[places[word] + 1].text) for word in ("LIMIT", "OFFSET") if word in places
    }
    offset = cut.get("OFFSET", 0)
    is_deep = "ORDER" in places and sum(cut.values()) > _SORTED_ROWS
    if not is_deep and set(cut) != {"OFFSET"}:
        return list(tokens), ""
    dropped = {places[word] + step for word in cut for step in (0, 1)}
    kept = [token for index, token in enumerate(tokens) if index not in dropped]
    return kept, f"LIMIT {cut.get('LIMIT', max(MOST_ROWS - offset, 0))} OFFSET {offset}"


def _without_string_type(tokens: Sequence[Token]) -> list[Token]:
    """It tells "a" from "a"^^xsd:string, and holds only the first."""
    kept: list[Token] = []
    for index, token in enumerate(tokens):
        if token.text == _PLAIN and kept[-1].text == "^^":
            kept.pop()
        elif token.text == _PLAIN and kept[-1].text == "," and tokens[index + 1].text == ")":
            call = next(i for i in reversed(range(len(kept))) if kept[i].depth < token.depth) - 1
            if kept[call].text == "STRDT":
                kept[call] = kept[call]._replace(text="STR")
                kept.pop()
            else:
                kept.append(token)
        else:
            kept.append(token)
    return kept


def rounded_variables(rows: Iterable[Mapping[str, Mapping[str, str]]]) -> list[str]:
    """The variables that have a double or a float, of which its results give only six digits."""
    return sorted(
        {n for row in rows for n, term in row.items() if term.get("datatype") in _ROUNDED}
    )


def _widen_searched_text(tokens: Sequence[Token], mended: list[Token]) -> None:
    """REGEX reads a computed string as bytes, unless that has been through SUBSTR."""
    computed = {after.text for token, after in pairwise(tokens) if token.text == "AS"}
    for index, token in enumerate(tokens):
        if token.text != "REGEX":
            continue
        start = index + 2
        commas = (i for i in range(start, len(tokens)) if tokens[i].text == ",")
        end = next(i for i in commas if tokens[i].depth == token.depth + 1)
        if end > start + 1 or tokens[start].text in computed:
            mended[index + 1] = mended[index + 1]._replace(text="( SUBSTR ( STR (")
            mended[end] = mended[end]._replace(text=") , 1 ) ,")


def boolean_variables(tokens: Sequence[Token]) -> set[str]:
    """The variables that `AS` gives a truth value, for which it returns an integer."""
    names = set()
    for index, token in enumerate(tokens):
        if token.text != "AS":
            continue
        start = index
        while tokens[start].depth >= token.depth:
            start -= 1
        expression = tokens[start + 1 : index]
        outermost = min(each.depth for each in expression if each.text not in ("(", ")"))
        if any(t.depth == outermost and _YIELDS_BOOLEAN.fullmatch(t.text) for t in expression):
            names.add(tokens[index + 1].text[1:])
    return names


def respell_values(terms: Iterable[dict[str, str]]) -> None:
    """Give typed literals in SPARQL JSON the spelling of the embedded index: 2, not 2.0."""
    spellings = defaultdict(list)
    for term in terms:
        if datatype := term.get("datatype"):
            spellings[f"{written(term['value'])}^^<{datatype}>"].append(term)
    for alike, (usual, _) in zip(spellings.values(), by_value([*spellings]), strict=True):
        for term in alike:
            term.update(value=usual.value, datatype=usual.datatype.value)


def mend_term(term: dict[str, str], is_boolean: bool) -> None:
    """Make a term of its SPARQL JSON what the embedded index would give."""
    if term["type"] == "bnode":
        term["value"] = term["value"].removeprefix("nodeID://")
    elif datatype := term.get("datatype"):
        term["type"] = "literal"
        if term["value"] in ("0", "1") and (is_boolean or datatype == f"{XSD}boolean"):
            term["value"] = "true" if term["value"] == "1" else "false"
            datatype = f"{XSD}boolean"
        term["datatype"] = datatype.removeprefix(_AS_WRITTEN)
