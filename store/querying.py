"""Answers SPARQL queries over the public triples."""

import re
from typing import NamedTuple

import pyoxigraph
from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat

from fondsgraph.model.errors import QueryError
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.store.repository import Repository

_NOT_CODE = re.compile(r'<[^<>\s]*>|"(?:[^"\\]|\\.)*"|#.*')


class Answer(NamedTuple):
    """A whole result."""

    body: bytes
    media_type: str


def answer(repository: Repository, query: str) -> tuple[bytes, str]:
    """The result as SPARQL JSON or Turtle, and its media type. Raises QueryError."""
    if "service" in _NOT_CODE.sub("", query).lower():
        raise QueryError("SERVICE is refused: this endpoint asks no other")
    index = pyoxigraph.Store.read_only(str(repository.indexing.snapshot()))
    try:
        result = index.query(query, prefixes=PREFIXES)
    except SyntaxError as error:
        raise QueryError(f"not a valid SPARQL query: {error}") from error
    if isinstance(result, QueryTriples):
        return result.serialize(format=RdfFormat.TURTLE) or b"", "text/turtle"
    return result.serialize(
        format=QueryResultsFormat.JSON
    ) or b"", "application/sparql-results+json"
