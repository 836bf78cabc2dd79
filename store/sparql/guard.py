"""Lets only read-only, standard SPARQL through to an engine.

No engine sees the client's own text. It gets the tokens that were checked here, set apart and
each in one plain form, so that it cannot read them otherwise than the guard did.
"""

import re
from collections.abc import Iterator

import pyoxigraph

from fondsgraph.model import limits
from fondsgraph.model.errors import QueryError
from fondsgraph.model.terms import XSD
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.store.sparql.errors import QueryTooLongError, place_of, syntax_error
from fondsgraph.store.sparql.jobs import CheckedQuery, Token
from fondsgraph.store.sparql.tokens import tokenise

PREDECLARED = PREFIXES | {
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "prov": "http://www.w3.org/ns/prov#",
    "sh": "http://www.w3.org/ns/shacl#",
    "void": "http://rdfs.org/ns/void#",
}
READ_ONLY = "updates are refused: this endpoint is read-only"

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
    "SERVICE": "SERVICE is refused: this endpoint asks no other",
    **dict.fromkeys(("DEFINE", "OPTION"), "a vendor's pragma is refused"),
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


def checked(query: str) -> CheckedQuery:
    """The query as an engine may be given it. Raises QueryError."""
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
            raise QueryTooLongError("the query is too long once its prefixes are spelt out")
        tokens.append(token)
    if not tokens or tokens[0].text not in _FORMS:
        offset = tokens[0].offset if tokens else len(query)
        raise syntax_error(query, offset, f"expected one of {', '.join(_FORMS)}")
    words = {token.text for token in tokens}
    return CheckedQuery(
        query, tuple(tokens), reader.base, not words.isdisjoint(_VOLATILE), "FROM" in words
    )


def too_long() -> QueryTooLongError:
    """The error for a query past the limit."""
    return QueryTooLongError(f"a query may have at most {limits.QUERY_CHARACTERS:,} characters")


class _Reader:
    """Reads one query, keeping track of its prologue."""

    def __init__(self, query: str) -> None:
        self._query = query
        self._tokens = tokenise(query)
        self._prefixes = dict(PREDECLARED)
        self.base: str | None = None

    def plain_tokens(self) -> Iterator[Token]:
        """The tokens after the prologue, with whole IRIs and one spelling of each string."""
        in_prologue = True
        for token in self._tokens:
            in_prologue = in_prologue and token.text in ("BASE", "PREFIX")
            if in_prologue and token.text == "BASE":
                self.base = self._iri(self._next("iri", "an IRI"))
            elif in_prologue:
                name = self._next("name", "a prefix")
                prefix, _, local = name.text.partition(":")
                if local:
                    raise self._error(name, "expected a prefix")
                self._prefixes[prefix] = self._resolved(self._next("iri", "an IRI"))
            else:
                yield self._plain(token)

    def check_call(self, function: Token) -> None:
        """Refuse a function that is named by an IRI, unless it is a cast."""
        if not _CAST.fullmatch(function.text):
            cause = f"{function.text} is refused: it is no standard function or cast"
            if _SIZED_INTEGER.fullmatch(function.text):
                cause += ". Use xsd:integer"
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
            raise self._error(token, f"{written} is no word of SPARQL 1.1")
        return token

    def _iri(self, token: Token) -> str:
        if token.kind == "iri":
            iri = self._resolved(token)
        else:
            prefix, _, local = token.text.partition(":")
            if prefix not in self._prefixes:
                raise self._error(token, f"the prefix {prefix}: is not declared")
            iri = self._prefixes[prefix] + local.replace("\\", "")
        if _VENDOR.match(iri):
            raise self._refusal(token, f"<{iri}> is refused: it is a vendor's extension")
        try:
            return pyoxigraph.NamedNode(iri).value
        except ValueError as error:
            raise self._error(token, f"this is no IRI: {error}") from error

    def _resolved(self, token: Token) -> str:
        iri = self._unescaped(token, token.text[1:-1])
        if _SCHEME.match(iri):
            return iri
        if self.base is None:
            raise self._error(token, "a relative IRI needs a BASE")
        try:
            statement = f"{token.text} a <> ."
            (triple,) = pyoxigraph.parse(statement, pyoxigraph.RdfFormat.TURTLE, base_iri=self.base)
        except SyntaxError as error:
            raise self._error(token, "this is no IRI") from error
        return str(triple.subject)[1:-1]

    def _unescaped(self, token: Token, text: str) -> str:
        def character(escape: re.Match[str]) -> str:
            return _ESCAPED[escape[3]] if escape[3] else chr(int(escape[1] or escape[2], 16))

        try:
            # By way of UTF-16, as clients that escape like JSON write surrogate pairs.
            return _ESCAPE.sub(character, text).encode("utf-16", "surrogatepass").decode("utf-16")
        except (KeyError, ValueError, OverflowError) as error:
            raise self._error(token, "a backslash here starts no valid escape") from error

    def _next(self, kind: str, expected: str) -> Token:
        token = next(self._tokens, None)
        if token is None or token.kind != kind:
            offset = token.offset if token else len(self._query)
            raise syntax_error(self._query, offset, f"expected {expected}")
        return token

    def _error(self, token: Token, cause: str) -> QueryError:
        return syntax_error(self._query, token.offset, cause)

    def _refusal(self, token: Token, cause: str) -> QueryError:
        return QueryError(f"{cause} ({place_of(self._query, token.offset)})")
