"""Lets only read-only, standard SPARQL through to an engine.

An engine never sees the client's own text. It gets the checked tokens, separated by spaces and
spelt in one way, so that it cannot read the query differently from the guard.
"""

import re
from collections.abc import Iterator

import pyoxigraph

from fondsgraph.model import limits
from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import XSD
from fondsgraph.model.translations import N_
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.sparql.errors import QueryTooLongError, refusal, syntax_error, unexpected
from fondsgraph.sparql.jobs import CheckedQuery, Token

PREDECLARED = PREFIXES | {
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "prov": "http://www.w3.org/ns/prov#",
    "sh": "http://www.w3.org/ns/shacl#",
    "void": "http://rdfs.org/ns/void#",
}
READ_ONLY = Note(N_("updates are refused: this endpoint is read-only"))

_NO_IRI = Note(N_("expected an IRI"))
_NO_PREFIX = Note(N_("expected a prefix"))
_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_KEYWORD = re.compile(
    """SELECT|ASK|CONSTRUCT|DESCRIBE|BASE|PREFIX|DISTINCT|REDUCED|AS|FROM|NAMED|WHERE|GROUP|BY
    |HAVING|ORDER|ASC|DESC|LIMIT|OFFSET|VALUES|UNDEF|OPTIONAL|GRAPH|BIND|MINUS|UNION|LATERAL
    |FILTER|IN|NOT|EXISTS|a|true|false|STR|LANG|LANGMATCHES|DATATYPE|BOUND|IRI|URI|BNODE|RAND|ABS
    |CEIL|FLOOR|ROUND|CONCAT|SUBSTR|STRLEN|REPLACE|UCASE|LCASE|ENCODE_FOR_URI|CONTAINS|STRSTARTS
    |STRENDS|STRBEFORE|STRAFTER|YEAR|MONTH|DAY|HOURS|MINUTES|SECONDS|TIMEZONE|TZ|NOW|UUID|STRUUID
    |MD5|SHA1|SHA256|SHA384|SHA512|COALESCE|IF|STRLANG|STRDT|SAMETERM|ISIRI|ISURI|ISBLANK
    |ISLITERAL|ISNUMERIC|REGEX|COUNT|SUM|MIN|MAX|AVG|SAMPLE|GROUP_CONCAT|SEPARATOR""",
    re.VERBOSE,
)
_REFUSED = {
    "SERVICE": Note(N_("SERVICE is refused: this endpoint asks no other")),
    **dict.fromkeys(("DEFINE", "OPTION"), Note(N_("a vendor's pragma is refused"))),
    **dict.fromkeys(("INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "CREATE", "DROP"), READ_ONLY),
    **dict.fromkeys(("ADD", "MOVE", "COPY"), READ_ONLY),
}
_VOLATILE = frozenset({"RAND", "NOW", "UUID", "STRUUID", "BNODE"})
_CAST = re.compile(
    f"<{re.escape(XSD)}(string|boolean|integer|decimal|float|double|dateTime|date|time|duration"
    "|dayTimeDuration|yearMonthDuration|gYear|gYearMonth|gMonth|gMonthDay|gDay)>"
)
_SIZED_INTEGER = re.compile(f"<{re.escape(XSD)}(int|long|short|byte|unsigned.+|.+Integer)>")
# Stores run code for predicates in these namespaces, which the grammar cannot tell from others.
_VENDOR = re.compile(
    r"(bif|sql|java|nodeid|tag:stardog):|https?://([^/]*\.)?(openlinksw\.com|jena\.apache\.org"
    r"|jena\.hpl\.hp\.com|bigdata\.com|ontotext\.com|openrdf\.org|rdf4j\.org|franz\.com"
    r"|spinrdf\.org|marklogic\.com|qlever\.cs\.uni-freiburg\.de|aws\.amazon\.com/neptune)/",
    re.IGNORECASE,
)
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")
_ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_SPELT_OUT_CHARACTERS = 20 * limits.QUERY_CHARACTERS

# The terminals of the SPARQL 1.1 grammar (section 19.8).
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


def checked(query: str) -> CheckedQuery:
    """Split a query into tokens, and refuse what an engine must not see. Raises QueryError."""
    if len(query) > limits.QUERY_CHARACTERS:
        raise too_long()
    reader = _Reader(query)
    tokens: list[Token] = []
    size = 0
    for token in reader.plain_tokens():
        if token.text == "(" and token.in_expression and tokens and tokens[-1].kind == "iri":
            reader.check_call(tokens[-1])
        size += len(token.text)
        if size > _SPELT_OUT_CHARACTERS:
            raise QueryTooLongError(
                Note(N_("the query is too long once its prefixes are spelt out"))
            )
        tokens.append(token)
    if not tokens or tokens[0].text not in _FORMS:
        offset = tokens[0].offset if tokens else len(query)
        raise syntax_error(
            query, offset, Note(N_("expected one of %(words)s"), {"words": ", ".join(_FORMS)})
        )
    words = {token.text for token in tokens}
    return CheckedQuery(query, tuple(tokens), reader.base, not words.isdisjoint(_VOLATILE))


def too_long() -> QueryTooLongError:
    """The error for a query past the limit."""
    most = f"{limits.QUERY_CHARACTERS:,}"
    return QueryTooLongError(
        Note(N_("a query may have at most %(most)s characters"), {"most": most})
    )


class _Reader:
    """Reads one query, keeping track of its prologue."""

    def __init__(self, query: str) -> None:
        self._query = query
        self._tokens = _tokenise(query)
        self._prefixes = dict(PREDECLARED)
        self.base: str | None = None

    def plain_tokens(self) -> Iterator[Token]:
        """The tokens after the prologue, with whole IRIs and one spelling of each string."""
        in_prologue = True
        for token in self._tokens:
            in_prologue = in_prologue and token.text in ("BASE", "PREFIX")
            if in_prologue and token.text == "BASE":
                self.base = self._iri(self._next("iri", _NO_IRI))
            elif in_prologue:
                name = self._next("name", _NO_PREFIX)
                prefix, _, local = name.text.partition(":")
                if local:
                    raise self._error(name, _NO_PREFIX)
                self._prefixes[prefix] = self._resolved(self._next("iri", _NO_IRI))
            else:
                yield self._plain(token)

    def check_call(self, function: Token) -> None:
        """Refuse a function that is named by an IRI, unless it is a cast."""
        if not _CAST.fullmatch(function.text):
            cause = Note(
                N_("%(iri)s is refused: it is no standard function or cast"), {"iri": function.text}
            )
            if _SIZED_INTEGER.fullmatch(function.text):
                cause = Note(N_("%(cause)s. Use xsd:integer"), {"cause": cause})
            raise self._refusal(function, cause)

    def _plain(self, token: Token) -> Token:
        kind, text = token.kind, token.text
        if kind in ("iri", "name"):
            return token._replace(kind="iri", text=f"<{self._iri(token)}>")
        if kind == "string":
            quotes = 3 if text.startswith(text[0] * 3) else 1
            value = self._unescaped(token, text[quotes:-quotes])
            return token._replace(text=str(pyoxigraph.Literal(value)))
        if kind == "variable" and text[0] == "$":
            return token._replace(text=f"?{text[1:]}")
        if text in _REFUSED:
            raise self._refusal(token, _REFUSED[text])
        if kind == "word" and not _KEYWORD.fullmatch(text):
            written = self._query[token.offset :][: min(len(text), 40)]
            raise self._error(
                token, Note(N_("%(word)s is no word of SPARQL 1.1"), {"word": written})
            )
        return token

    def _iri(self, token: Token) -> str:
        if token.kind == "iri":
            iri = self._resolved(token)
        else:
            prefix, _, local = token.text.partition(":")
            if prefix not in self._prefixes:
                raise self._error(
                    token, Note(N_("the prefix %(prefix)s: is not declared"), {"prefix": prefix})
                )
            iri = self._prefixes[prefix] + local.replace("\\", "")
        if _VENDOR.match(iri):
            raise self._refusal(
                token, Note(N_("<%(iri)s> is refused: it is a vendor's extension"), {"iri": iri})
            )
        try:
            return pyoxigraph.NamedNode(iri).value
        except ValueError as error:
            raise self._error(
                token, Note(N_("this is no IRI: %(cause)s"), {"cause": str(error)})
            ) from error

    def _resolved(self, token: Token) -> str:
        iri = self._unescaped(token, token.text[1:-1])
        if _SCHEME.match(iri):
            return iri
        if self.base is None:
            raise self._error(token, Note(N_("a relative IRI needs a BASE")))
        try:
            statement = f"{token.text} a <> ."
            (triple,) = pyoxigraph.parse(statement, pyoxigraph.RdfFormat.TURTLE, base_iri=self.base)
        except SyntaxError as error:
            raise self._error(token, Note(N_("this is no IRI"))) from error
        return str(triple.subject)[1:-1]

    def _unescaped(self, token: Token, text: str) -> str:
        def character(escape: re.Match[str]) -> str:
            return _ESCAPED[escape[3]] if escape[3] else chr(int(escape[1] or escape[2], 16))

        try:
            # By way of UTF-16, as clients that escape like JSON write surrogate pairs.
            return _ESCAPE.sub(character, text).encode("utf-16", "surrogatepass").decode("utf-16")
        except (KeyError, ValueError, OverflowError) as error:
            raise self._error(token, Note(N_("a backslash here starts no valid escape"))) from error

    def _next(self, kind: str, otherwise: Note) -> Token:
        token = next(self._tokens, None)
        if token is None or token.kind != kind:
            offset = token.offset if token else len(self._query)
            raise syntax_error(self._query, offset, otherwise)
        return token

    def _error(self, token: Token, cause: Note) -> QueryError:
        return syntax_error(self._query, token.offset, cause)

    def _refusal(self, token: Token, cause: Note) -> QueryError:
        return refusal(self._query, token.offset, cause)


def _tokenise(query: str) -> Iterator[Token]:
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
            cause = Note(N_("this string is not closed")) if character in "\"'" else None
            raise syntax_error(query, offset, cause or unexpected(repr(character)))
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
                raise syntax_error(
                    query,
                    start,
                    Note(N_("brackets may nest only %(depth)s deep"), {"depth": depth}),
                )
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
                raise syntax_error(query, start, unexpected(text))
            holds.pop()
        yield last
    if opened:
        raise syntax_error(
            query,
            opened[-1].offset,
            Note(N_("this %(bracket)s is not closed"), {"bracket": opened[-1].text}),
        )
