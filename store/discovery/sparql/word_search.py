"""The property `fg:matchesWords`, which asks the catalogue's search index.

Each use becomes VALUES with the resources that were found, so it works on every engine.
"""

import json
from collections.abc import Sequence

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import LiteralTerm, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import term
from fondsgraph.sparql.errors import refusal
from fondsgraph.sparql.jobs import CheckedQuery, Token
from fondsgraph.store.catalogue.database import Database, base_iri

_PROPERTY = term("fg:matchesWords")
_MOST_SEARCHES = 16
_BEFORE_A_SUBJECT = ("{", "}", ".", ")")
_PATHS = "SELECT resources.path FROM json_each(?) JOIN resources ON resources.id = value"


def searches_words(query: CheckedQuery) -> bool:
    """Whether a query uses the property."""
    return bool(_places(query.tokens))


def with_hits(db: Database, query: CheckedQuery) -> CheckedQuery:
    """The query with the hits in place of each search. Raises QueryError."""
    tokens = list(query.tokens)
    places = _places(tokens)
    if len(places) > _MOST_SEARCHES:
        raise QueryError(
            Note(
                N_("a query may use fg:matchesWords at most %(most)s times"),
                {"most": _MOST_SEARCHES},
            )
        )
    for index in reversed(places):
        verb, *after = tokens[index : index + 4]
        subject = _subject(tokens, index)
        is_plain = after[1:] and after[0].kind == "string" and after[1].kind != "language"
        if not subject or not is_plain or after[1].text in (",", "^^"):
            cause = Note(N_('a word search is written ?variable fg:matchesWords "words"'))
            raise refusal(query.written, verb.offset, cause)
        hits = " ".join(_hits(db, plain(LiteralTerm(after[0].text))))
        table = [("word", "VALUES"), subject[:2], ("mark", "{"), ("hits", hits), ("mark", "}")]
        end = index + 2
        while tokens[end].text == ";":
            end += 1
        goes_on = tokens[end].kind in ("iri", "variable") or tokens[end].text in (
            "a",
            "^",
            "!",
            "(",
        )
        spelt = [verb._replace(kind=kind, text=text) for kind, text in table]
        tokens[index - 1 : end] = spelt + [subject] * goes_on
    return query._replace(tokens=tuple(tokens))


def _places(tokens: Sequence[Token]) -> list[int]:
    """Where the property is a verb. Elsewhere it is a term of the ontology like any other."""
    return [
        index
        for index, token in enumerate(tokens)
        if token.text == _PROPERTY
        and token.depth
        and not token.in_expression
        and tokens[index - 1].text not in _BEFORE_A_SUBJECT
        and tokens[index + 1].text not in ("}", ".", ";", ",")
        and tokens[index + 1].kind != "word"
    ]


def _subject(tokens: Sequence[Token], verb: int) -> Token | None:
    """The variable that starts the statement of which a token is a verb, if there is one."""
    start = verb - 1
    if tokens[start].text == ";":
        while not _starts_statement(tokens, start, tokens[verb].depth):
            start -= 1
            if tokens[start].depth < tokens[verb].depth:
                return None
    is_subject = _starts_statement(tokens, start, tokens[verb].depth)
    return tokens[start] if is_subject and tokens[start].kind == "variable" else None


def _starts_statement(tokens: Sequence[Token], index: int, depth: int) -> bool:
    before = tokens[index - 1]
    # A round bracket may close a path as well as a FILTER or a BIND.
    closes_path = before.text == ")" and not before.in_expression
    return tokens[index].depth == depth and before.text in _BEFORE_A_SUBJECT and not closes_path


def _hits(db: Database, typed: str) -> list[str]:
    from fondsgraph.store.discovery.matching import Matcher  # most queries need no numpy

    (ids,) = Matcher(db, typed, from_above=False).hits().nonzero()
    minter = Minter(base_iri(db))
    return [minter.at(path) for (path,) in db.execute(_PATHS, (json.dumps(ids.tolist()),))]
