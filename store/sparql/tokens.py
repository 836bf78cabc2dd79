"""Splits a query into the terminals of the SPARQL 1.1 grammar (section 19.8)."""

import re
from collections.abc import Iterator

from fondsgraph.model import limits
from fondsgraph.store.sparql.errors import syntax_error
from fondsgraph.store.sparql.jobs import Token

_LETTER = (
    r"A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d"
    r"\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_FIRST = rf"{_LETTER}_0-9"
_LATER = rf"{_FIRST}\u00b7\u0300-\u036f\u203f\u2040"
_PLX = r"%[0-9A-Fa-f]{2}|\\[_~.!$&'()*+,;=/?#@%-]"
# The bound on a prefix keeps "a.a.a..." from being scanned again at each of its tokens.
_PREFIX = rf"[{_LETTER}][{_LATER}.-]{{0,100}}+(?<!\.)"
_LOCAL = rf"(?:[{_FIRST}:]|{_PLX})(?:\.*+(?:[{_LATER}:-]|{_PLX}))*+"
_TERMINALS = {
    "space": r"(?:[ \t\r\n]|#[^\r\n]*+)++",
    "iri": r"<(?:[^<>\"{}|^`\\\x00-\x20]|\\[uU])*+>",
    "string": "|".join(
        rf"{q}{{3}}(?:{q}{{0,2}}(?:[^{q}\\]|\\.))*+{q}{{3}}|{q}(?:[^{q}\\\r\n]|\\.)*+{q}"
        for q in "\"'"
    ),
    "variable": rf"[?$][{_FIRST}][{_LATER}]*+",
    "blank": rf"_:[{_FIRST}](?:\.*+[{_LATER}-])*+",
    "name": rf"(?:{_PREFIX})?:(?:{_LOCAL})?",
    "word": r"[A-Za-z][A-Za-z0-9_]*+",
    "language": r"@[A-Za-z]++(?:-[A-Za-z0-9]++)*+",
    "number": r"[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)[eE][+-]?[0-9]++|[0-9]*+\.[0-9]++|[0-9]++)",
    "mark": r"\^\^|&&|\|\||[<>!]=|[{}()\[\];,.*+?/|^!=<>-]",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{form})" for kind, form in _TERMINALS.items()))
_OPERATOR = re.compile(r"(?P<mark><=?|[+-])")
_OPERANDS = frozenset({"iri", "string", "variable", "name", "language", "number"})
_CLOSING = {"{": "}", "(": ")", "[": "]"}


def tokenise(query: str) -> Iterator[Token]:
    """The tokens without comments, and with keywords in one case. Raises QueryError.

    What `<` means, and whether `iri (` is a call, depends on being in an expression. So this
    follows the brackets, each of which holds an expression, patterns, or a query's clauses.
    """
    holds, opened = ["clauses"], list[Token]()
    last = before_last = Token("mark", "", 0, 0, False)
    offset = 0
    while offset < len(query):
        after_operand = holds[-1] == "expression" and (
            last.kind in _OPERANDS or last.text in (")", "}", "true", "false")
        )
        found = (after_operand and _OPERATOR.match(query, offset)) or _TOKEN.match(query, offset)
        if not found:
            character = query[offset]
            cause = "this string is not closed" if character in "\"'" else None
            raise syntax_error(query, offset, cause or f"unexpected {character!r}")
        kind, text, start, offset = str(found.lastgroup), found[0], offset, found.end()
        if kind == "space":
            continue
        if kind == "word" and text != "a":
            text = text.lower() if text.lower() in ("true", "false") else text.upper()
            if text in ("SELECT", "VALUES"):
                holds[-1] = "clauses" if text == "SELECT" else "patterns"
        depth = len(opened)
        if text in _CLOSING:
            if depth == limits.NESTING_DEPTH:
                raise syntax_error(query, start, f"brackets may nest only {depth} deep")
            constraint = last.text in ("FILTER", "BIND") or before_last.text == "FILTER"
            is_expression = text == "(" and (constraint or holds[-1] != "patterns")
            holds.append("expression" if is_expression else "patterns")
        closes = text in _CLOSING.values()
        before_last, last = (
            last,
            Token(kind, text, start, depth - closes, holds[-1] == "expression"),
        )
        if text in _CLOSING:
            opened.append(last)
        elif closes:
            if not opened or _CLOSING[opened.pop().text] != text:
                raise syntax_error(query, start, f"unexpected {text}")
            holds.pop()
        yield last
    if opened:
        raise syntax_error(query, opened[-1].offset, f"this {opened[-1].text} is not closed")
