"""RDF terms as their N-Triples text, which is far cheaper in bulk than one object a term."""

import re
from functools import lru_cache
from typing import NewType, TypeGuard

Iri = NewType("Iri", str)
"""An IRI within its brackets. In a shapes file, also a blank node."""
LiteralTerm = NewType("LiteralTerm", str)
"""A literal with its quotation marks, and any datatype or language."""
Term = Iri | LiteralTerm
ResourcePath = NewType("ResourcePath", str)
"""What follows `id/` in one of our IRIs. A store names resources so, whatever its base IRI."""

_SHORT_ESCAPES = {
    "\\": "\\\\",
    '"': '\\"',
    "\n": "\\n",
    "\r": "\\r",
    "\t": "\\t",
    "\b": "\\b",
    "\f": "\\f",
}
_SHORT_UNESCAPES = {escape: character for character, escape in _SHORT_ESCAPES.items()}
_NEEDS_ESCAPE = re.compile('[\x00-\x1f"\\\\\x7f\ufffe\uffff]')
_ESCAPE = re.compile(r"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)")

XSD = "http://www.w3.org/2001/XMLSchema#"


def _escape(match: re.Match[str]) -> str:
    return _SHORT_ESCAPES.get(match[0]) or f"\\u{ord(match[0]):04X}"


def _unescape(match: re.Match[str]) -> str:
    return _SHORT_UNESCAPES.get(match[0]) or chr(int(match[0][2:], 16))


# These run once for each triple, so they leave out the call that would only name the type.
def literal(text: str) -> LiteralTerm:
    """A plain string literal, escaped just as Oxigraph does, so that equal terms compare equal."""
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'  # type: ignore[return-value]
    return f'"{_NEEDS_ESCAPE.sub(_escape, text)}"'  # type: ignore[return-value]


def typed(text: str, datatype: str) -> LiteralTerm:
    """A literal of an XSD datatype, given by its local name. `text` must need no escape."""
    return f'"{text}"^^<{XSD}{datatype}>'  # type: ignore[return-value]


@lru_cache(maxsize=4096)
def integer(number: int) -> LiteralTerm:
    """An xsd:integer literal."""
    return f'"{number}"^^<{XSD}integer>'  # type: ignore[return-value]


def is_iri(term: Term) -> TypeGuard[Iri]:
    """Whether the term is an IRI."""
    return term[0] == "<"


def plain(term: Term) -> str:
    """The text of a literal, or an IRI without its brackets."""
    if term[0] == "<":
        return term[1:-1]
    if term[0] != '"':
        return term
    text = term[1 : term.rindex('"')]
    return _ESCAPE.sub(_unescape, text) if "\\" in text else text


def datatype_of(term: Term) -> str | None:
    """The local name of a literal's XSD datatype: `string` if plain, None for any other term."""
    if term[-1] == '"':
        return "string"
    _, found, name = term.rpartition(f'"^^<{XSD}')
    return name[:-1] if found and '"' not in name else None


def language_of(term: Term) -> str | None:
    """The language tag of a literal, if it has one."""
    if term[0] != '"' or term[-1] in '">':
        return None
    return term[term.rindex('"') + 2 :]


@lru_cache(maxsize=4096)
def integer_of(term: Term | None) -> int | None:
    """The value of an xsd:integer literal of at most 18 digits, or None for anything else."""
    if term is None or datatype_of(term) != "integer":
        return None
    text = plain(term)
    return int(text) if re.fullmatch(r"[+-]?[0-9]{1,18}", text) else None


def local_name(term: Term) -> str:
    """What follows the namespace of a term."""
    return re.split("[#/]", plain(term))[-1]
