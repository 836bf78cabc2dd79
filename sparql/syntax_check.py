"""Has Oxigraph check the syntax of a query, and says where a fault is and what it is."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from pyoxigraph import DefaultGraph, Store

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.sparql.compiler.parser import parsed
from fondsgraph.sparql.compiler.scoping import Fault, faults_in
from fondsgraph.sparql.datasets import without_graphs
from fondsgraph.sparql.errors import syntax_error, unexpected
from fondsgraph.sparql.jobs import GLUED, CheckedQuery, Token, text_of

_SERVICE = re.compile("(serv)(ice)", re.IGNORECASE)
_REASON = re.compile(r"(?<=, )(?:The|SELECT|Same|Already|A) [A-Za-z *]+")
# Oxigraph's words for the faults that `faults_in` can miss, marked here to be translated.
N_("The SELECT contains a variable that is unbound")
N_("The SELECT contains an expression with a variable that is unbound")
_MOST_OPERANDS = {"REPLACE": 4, "REGEX": 3, "SUBSTR": 3}
_NO_DATA = Store()


def check_syntax(query: CheckedQuery) -> None:
    """Raises QueryError if the query is not valid."""
    text = text_of(_with_all_operands(query.tokens))
    try:
        if _SERVICE.search(text):
            _parse(_without_service(text), query.base)
        _parse(text, query.base)
    except SyntaxError as error:
        raise _explained(query) from error


def _parse(text: str, base: str | None) -> None:
    """Raises SyntaxError.

    Oxigraph has no call that only parses, and planning a long query can take it minutes. It
    refuses two default graphs after it has parsed and before it plans.
    """
    with suppress(ValueError):
        _NO_DATA.query(
            text, base_iri=base, default_graph=DefaultGraph(), use_default_graph_as_union=True
        )


def _with_all_operands(tokens: Iterable[Token]) -> Iterator[Token]:
    """Oxigraph reads a call twice if its last operand is left out, so 30 nested ones never end."""
    lacking: dict[int, int] = {}
    for token in tokens:
        if token.text in _MOST_OPERANDS:
            lacking[token.depth] = _MOST_OPERANDS[token.text] - 1
        elif token.text == "," and token.depth - 1 in lacking:
            lacking[token.depth - 1] -= 1
        elif token.text == ")" and lacking.pop(token.depth, 0) == 1:
            yield token._replace(text=', ""')
        yield token


def _without_service(text: str) -> str:
    """Should the guard have missed the keyword, misspelling it makes a syntax error."""
    return _SERVICE.sub(r"\1qx\2", text)


def _explained(query: CheckedQuery) -> QueryError:
    # Oxigraph names no variable in its messages, so those faults are sought here.
    with suppress(QueryError, ValueError, IndexError, StopIteration):
        if fault := next(faults_in(parsed(without_graphs(query.tokens)).select), None):
            return syntax_error(query.written, next(_places(query, fault), 0), fault.cause)
    # Oxigraph reports a place up to a keyword's length too late, so each token gets a long line.
    lines = text_of(query.tokens, " " * 20 + "\n")
    firsts = [token for token in query.tokens if token.text not in GLUED]
    message = ""
    try:
        _parse(_without_service(lines), query.base)
    except SyntaxError as error:
        message = str(error)
    line = re.match(r"error at (\d+)", message)
    rest = firsts[int(line[1]) - 1 :] if line else firsts
    if reason := _REASON.search(message):
        cause = Note(reason[0])
    else:
        cause = unexpected(rest[0].text[:100]) if rest else Note(N_("the query ends too soon"))
    return syntax_error(query.written, rest[0].offset if rest else len(query.written), cause)


def _places(query: CheckedQuery, fault: Fault) -> Iterator[int]:
    return (t.offset for t in query.tokens if t.text == fault.term and t.offset >= fault.after)
