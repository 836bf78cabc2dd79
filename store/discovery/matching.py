"""Finds the public resources that match a typed search."""

from collections.abc import Iterable
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from fondsgraph.model.search_text import code_parts_token, code_tokens
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import Mask, columns
from fondsgraph.store.discovery.navigation import registers
from fondsgraph.store.discovery.search_syntax import AnyOf, InField, Query, parsed, wanted_words
from fondsgraph.store.discovery.search_words import Word
from fondsgraph.store.discovery.sorting import codes_of

_LONGEST_CODE = 200
# One concatenated string is fetched several times faster than a row for each hit.
_MATCHING = "SELECT group_concat(rowid) FROM search WHERE search MATCH ?"
_NAMING = """
    SELECT group_concat(resource) FROM json_each(?) JOIN resources ON resources.id = value
    JOIN mentions ON target = resources.path WHERE predicate != 'rico:hasOrHadHolder'
"""


class _Match(NamedTuple):
    """`own` are the hits. `reach` adds the units that match only through a unit above them."""

    own: Mask
    reach: Mask


class Matcher:
    """A word may stand in a title above a hit, if another is in the hit's own text.

    Without `from_above`, only a resource's own text counts.
    """

    def __init__(self, db: Database, typed: str, from_above: bool = True) -> None:
        self._db, self._table, self._from_above = db, columns(db), from_above
        self._typed = typed
        self._asked: dict[tuple[str, str], Mask] = {}
        self._coded: dict[str, Mask] = {}
        self.query = parsed(db, typed)
        self.words = [*wanted_words(self.query)]

    def hits(self) -> Mask:
        """All that the search finds."""
        return self._match(self.query, "text").own | self.with_code

    @cached_property
    def with_code(self) -> Mask:
        """The units whose reference code is all that was typed."""
        return self._any_token(code_tokens(self._typed[:_LONGEST_CODE]) if self.words else ())

    def by_label(self) -> Mask:
        """The resources whose own title or name matches."""
        return self._match(self.query, "label").own

    def by_titles(self) -> Mask:
        """The resources that match by their title together with the titles above."""
        return self._match(self.query, "titles").own

    def in_label(self, word: Word) -> Mask:
        """The resources with a word in their title or name."""
        return self.matching(f"title : {word.expression}")

    def matching(self, expression: str) -> Mask:
        """The resources that match an expression in the syntax of FTS5."""
        return self._listed(_MATCHING, expression)

    def _match(self, query: Query, scope: str) -> _Match:
        if isinstance(query, Word):
            return self._word(query, scope)
        if isinstance(query, InField):
            return self._in_field(query)
        if isinstance(query, AnyOf):
            owns, reaches = zip(*(self._match(each, scope) for each in query.options), strict=True)
            return _Match(reduce(np.logical_or, owns), reduce(np.logical_or, reaches))
        wanted = [self._match(each, scope) for each in query.required]
        reach = reduce(np.logical_and, (each.reach for each in wanted), self._table["public"])
        for each in query.unwanted:
            reach = reach & ~self._match(each, scope).own
        if wanted:
            return _Match(reach & reduce(np.logical_or, (each.own for each in wanted)), reach)
        return _Match(reach & self._among(scope) if query else self._table.mask_of([]), reach)

    def _among(self, scope: str) -> Mask:
        """What a minus is taken from, if it stands alone."""
        return self._table["public"] if scope in ("label", "name") else self._table.holdings

    def _word(self, word: Word, scope: str) -> _Match:
        if scope == "code":
            if word.expression not in self._coded:
                self._coded[word.expression] = self._in_code(word)
            return self._with_units_below(self._coded[word.expression])
        if scope == "name" and word.is_phrase:
            # Catalogues write "Smith, Ann", and readers "Ann Smith".
            parts = (self.in_label(Word(part)) for part in word.text.split())
            named = reduce(np.logical_and, parts) | self.in_label(word)
            return _Match(named, named)
        if scope == "titles":
            return self._with_units_below(self.in_label(word))
        if scope != "text":
            return _Match(self.in_label(word), self.in_label(word))
        own = self.matching(word.expression)
        in_label = self.in_label(word) if own.any() else own
        # A unit's text has only one name of each agent, subject or place, so also find the
        # units that link to a heading with this word.
        own = own | self._naming(in_label & self._headings)
        if word.is_code:
            in_label = in_label | self._any_token(code_tokens(word.text))
        return _Match(own, own | self._with_units_below(in_label).reach)

    def _in_field(self, query: InField) -> _Match:
        found = self._match(query.query, query.field)
        if query.field == "name":
            agents = found.own & self._table.mask_of(registers(self._db)["agents"])
            return self._with_units_below(agents | self._naming(agents))
        return _Match(found.own & ~self._headings, found.reach & ~self._headings)

    def _in_code(self, word: Word) -> Mask:
        """The units whose code is this word, adds a number to it, or has it as a part."""
        tokens = code_tokens(word.text)
        found = self._any_token(tokens) | self.matching(
            " OR ".join(f'"{code_parts_token(token)}"*' for token in tokens) or '""'
        )
        codes = codes_of(self._db, np.flatnonzero(self.matching(word.expression)))
        having = {*filter(word.finds, {*codes.values()})}
        found[[id_ for id_, code in codes.items() if code in having]] = True
        return found

    def _with_units_below(self, own: Mask) -> _Match:
        return _Match(own, arrangement(self._db).with_all_below(own) if self._from_above else own)

    @cached_property
    def _headings(self) -> Mask:
        listed = registers(self._db)
        return self._table.mask_of([*listed["agents"], *listed["subjects"], *listed["places"]])

    def _naming(self, headings: Mask) -> Mask:
        naming = self._listed(_NAMING, str(np.flatnonzero(headings).tolist()))
        units: Mask = naming & self._table["unit"]
        return units

    def _any_token(self, tokens: Iterable[str]) -> Mask:
        return self.matching(" OR ".join(f'"{token}"' for token in tokens) or '""')

    def _listed(self, query: str, parameter: str) -> Mask:
        if (query, parameter) not in self._asked:
            (ids,) = self._db.execute(query, (parameter,)).fetchone()
            found = self._table.mask_of(np.fromstring(ids or "", np.int64, sep=","))
            self._asked[query, parameter] = found
        return self._asked[query, parameter]
