"""Oxigraph's functions one call at a time, and each place where its answer is not the right one.

A fault cites the section of SPARQL 1.1 Query that it breaks. The last two entries are no faults:
the standard gives an error there, and the engine answers on purpose, as docs/sparql.md describes.
"""

import calendar
import re
from datetime import datetime, timedelta
from fractions import Fraction
from functools import lru_cache

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode

from fondsgraph.model.terms import XSD, typed

# Its optimiser takes the start of a path for an IRI, and passes values into a group that cannot
# see them. Within EXISTS, its MINUS also removes rows with which it shares no variable.
PATTERNS = "its plan gives other rows than the algebra (18.5)"
ZERO_LENGTH = "a path of no steps misses a constant that is not in the graph (18.4)"
DECIMALS = "a product or a quotient of decimals fails (17.3, op:numeric-multiply)"
COUNT = "COUNT of an expression fails if the expression does (18.5.1.2)"
CONCATENATION = "GROUP_CONCAT keeps a language tag (18.5.1.7)"
BOOLEANS = "booleans have no order (17.3, op:boolean-less-than)"
NOT_A_NUMBER = "a comparison with NaN is not false (17.3, op:numeric-less-than)"
ZONES = "a time with a zone is taken to differ from one without (W3C test date-2)"
WHITE_SPACE = "a cast does not trim white space (17.5, XPath casting from xs:string)"
UNBOUND = "lacks our aggregates, which pass over what is unbound and concatenate any text"
SPANS = "lacks our comparison of years, months, days and times as spans"

TRUE, FALSE = typed("true", "boolean"), typed("false", "boolean")
NAN = {typed("NaN", "double"), typed("NaN", "float")}
NUMBERS = ("integer", "decimal", "float", "double")
_INFIX = ("=", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/", "&&", "||")
_DATE = re.compile(r"(\d{4})(?:-(\d\d))?(?:-(\d\d))?(?:T(\d\d:\d\d:[\d.]+))?(Z|[+-]\d\d:\d\d)?")
_WIDEST_ZONE = timedelta(hours=14)
_NOTHING = pyoxigraph.Store()
_BLANK = NamedNode("urn:blank")


@lru_cache(100_000)
def evaluated(expression, rest="{}"):
    functions = {_BLANK: lambda label: BlankNode(label.value)}
    (row,) = _NOTHING.query(f"SELECT ({expression} AS ?result) {rest}", custom_functions=functions)
    return None if row[0] is None else str(row[0])


def spelt(term):
    return f'{_BLANK}("{term[2:]}")' if term and term[0] == "_" else term or "?unbound"


def by_value(term):
    return evaluated(f"COALESCE({term})")


def truth(term):
    return evaluated(f"IF({spelt(term)}, true, false)") == TRUE


def integer(number):
    return typed(str(number), "integer")


def unsigned(term):
    """Negative zero equals zero, and the engine keeps numbers by value."""
    is_zero = term in (typed("-0", "double"), typed("-0", "float"))
    return term.replace("-", "", 1) if is_zero else term


def parts(term):
    """The text and the XSD datatype of a literal."""
    if not term or term[0] != '"':
        return None, None
    (quad,) = pyoxigraph.parse(f"<a:> <a:> {term} .", pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    return quad.object.value, quad.object.datatype.value.removeprefix(XSD)


def called(name, terms, met):
    """The right value of a call. A fault that changes it is added to `met`."""
    result, fault = _called(name, tuple(terms))
    met.update([fault] * bool(fault))
    return result


@lru_cache(100_000)
def _called(name, terms):
    own = _by_oxigraph(name, terms)
    fault, right = (all(terms) and _corrected(name, terms)) or (None, own)
    return right, fault if right != own else None


def _by_oxigraph(name, terms):
    if name == "BOUND":
        return TRUE if terms[0] else FALSE
    # As values of variables, the operands are out of the optimiser's reach.
    binds = " ".join(f"BIND({spelt(term)} AS ?t{place})" for place, term in enumerate(terms))
    operands = [f"?t{place}" for place in range(len(terms))]
    if name == "IN":
        return evaluated(f"{operands[0]} IN ({', '.join(operands[1:])})", f"{{ {binds} }}")
    is_infix = name in _INFIX and len(terms) > 1
    call = f" {name} ".join(operands) if is_infix else f"{name}({', '.join(operands)})"
    return evaluated(call, f"{{ {binds} }}")


def _corrected(name, terms):
    texts, types = zip(*map(parts, terms), strict=True) if terms else ((), ())
    are_numbers = all(evaluated(f"isNumeric({spelt(term)})") == TRUE for term in terms)
    if name in ("*", "/") and are_numbers and {*types} <= {"integer", "decimal"}:
        return (DECIMALS, _exact(name, *map(Fraction, texts))) if "decimal" in types else None
    if name in ("<", ">", "<=", ">="):
        if are_numbers and NAN & {*terms}:
            return NOT_A_NUMBER, FALSE
        if {*terms} <= {TRUE, FALSE}:
            return BOOLEANS, _by_oxigraph(name, [integer(int(term == TRUE)) for term in terms])
    if name in ("<", ">", "<=", ">=", "=", "!=") and all(spans := [*map(_span, terms)]):
        if types[0] == types[1] and name in ("=", "!="):
            return (ZONES, None) if _by_oxigraph("<=", terms) is None else None
        if types[0] != types[1] and name not in ("=", "!="):
            return SPANS, _compared(name, *spans, {*types} == {"date", "dateTime"})
    if name.startswith("<h") and types == ("string",) and name != f"<{XSD}string>":
        return WHITE_SPACE, _by_oxigraph(name, [str(Literal(texts[0].strip(" \t\r\n")))])
    return None


def _exact(operator, one, other):
    if operator == "/" and not other:
        return None
    scaled = int((one * other if operator == "*" else one / other) * 10**18)
    whole, places = divmod(abs(scaled), 10**18)
    return by_value(typed(f"{'-' * (scaled < 0)}{whole}.{places:018}", "decimal"))


def _span(term):
    """The first and the last moment of a date."""
    text, datatype = parts(term)
    found = datatype in ("gYear", "gYearMonth", "date", "dateTime") and _DATE.fullmatch(text)
    if not found or not evaluated(f"YEAR({term})"):
        return None
    year, month, day, time, zone = found.groups()
    last_day = day or calendar.monthrange(int(year), int(month or 12))[1]
    first = f"{year}-{month or '01'}-{day or '01'}T{time or '00:00:00'}{zone or ''}"
    last = f"{year}-{month or '12'}-{last_day}T{time or '23:59:59.999999'}{zone or ''}"
    return datetime.fromisoformat(first), datetime.fromisoformat(last)


def _compared(operator, one, other, is_day_and_time):
    """`<` is wholly before, and `<=` is not wholly after. A missing zone is that of the other."""
    zone, has_one_zone = one[0].tzinfo or other[0].tzinfo, not (one[0].tzinfo and other[0].tzinfo)
    one, other = ([end.replace(tzinfo=end.tzinfo or zone) for end in s] for s in (one, other))
    gap = max(one[0] - other[1], other[0] - one[1])
    offset = one[0].utcoffset()
    if is_day_and_time and has_one_zone and offset and gap > timedelta():
        # The day may be in any zone within 14 hours of UTC.
        day, time = (one, other) if one[0] != one[1] else (other, one)
        if day[0] + offset - _WIDEST_ZONE <= time[0] <= day[1] + offset + _WIDEST_ZONE:
            return None
    early, late = (one, other) if operator in ("<", ">=") else (other, one)
    return TRUE if (early[1] < late[0]) != ("=" in operator) else FALSE


def aggregated(aggregate, terms, met):
    """The right value of an aggregate over some terms, of which None is an error."""
    name = aggregate.name
    if None in terms and name != "SAMPLE":
        met.add(COUNT if name == "COUNT" else UNBOUND)
    terms = [term for term in terms if term]
    terms = [*dict.fromkeys(map(unsigned, terms))] if aggregate.distinct else terms
    if name == "COUNT":
        return integer(len(terms))
    if name == "SAMPLE":
        return next(iter(terms), None)
    if name == "GROUP_CONCAT":
        types = {parts(term)[1] for term in terms} - {"string"}
        met.update(CONCATENATION if str(t).endswith("langString") else UNBOUND for t in types)
        texts = (parts(evaluated(f"STR({term})"))[0] for term in terms if term[0] != "_")
        return str(Literal(aggregate.separator.join(texts)))
    if name in ("MIN", "MAX"):
        places = sorted_places([[term] for term in terms], [name == "MAX"], met)
        return terms[places[0]] if terms else None
    total = integer(0)
    for term in terms:
        total = called("+", [total, term], met) if parts(term)[1] in NUMBERS else None
    return called("/", [total, integer(len(terms))], met) if name == "AVG" and terms else total


def sorted_places(keys, directions, met):
    """The order of rows with these keys, by Oxigraph. NaN, which it cannot place, comes last."""
    if any(NAN & {*row} for row in keys):
        met.add(NOT_A_NUMBER)
    names = [f"?k{place}" for place in range(len(directions))]
    rows = (
        " ".join(typed("INF", "double") if term in NAN else term or "UNDEF" for term in row)
        for row in keys
    )
    table = " ".join(f"({place} {row})" for place, row in enumerate(rows))
    order = (f"DESC({n})" if down else n for n, down in zip(names, directions, strict=True))
    query = (
        f"SELECT ?i {{ VALUES (?i {' '.join(names)}) {{ {table} }} }} ORDER BY {' '.join(order)}"
    )
    return [int(row[0].value) for row in _NOTHING.query(query)]
