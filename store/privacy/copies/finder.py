"""Finds a document's copies in other formats and its translations, and pairs their records."""

import json
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import reference_code
from fondsgraph.schemas.formats import all_formats
from fondsgraph.store.catalogue.compression import graph_of
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.identity.descriptions import CANDIDATES, Batch, Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import digest, folded_title
from fondsgraph.store.identity.register import RecordList
from fondsgraph.store.privacy import counterparts
from fondsgraph.store.privacy.copies.comparison import Comparison, may_be_same
from fondsgraph.store.privacy.copies.fields import note_repeated_fields
from fondsgraph.store.privacy.copies.versions import Version
from fondsgraph.store.privacy.counterparts import Pairing

Codes = Mapping[int, Collection[str]]
"""The folded reference codes of each top record, by its index in the record list."""

_LANGUAGE_ENDING = re.compile(r"( [a-z]{2,3})?( xml)?$")
_NO_TITLE = digest("")
# This limit keeps an import linear when thousands of records have one title.
_NAMESAKES = 50

_FOUND = "SELECT path, revision FROM ({} LIMIT {}) WHERE format != :format AND NOT dropped"
_WITH_CLUE = _FOUND.format("SELECT * FROM records WHERE clue = :clue", _NAMESAKES)
_TOPS_WITH_TITLE = _FOUND.format(
    "SELECT * FROM records WHERE key NOT NULL AND title = :title", _NAMESAKES
)
_TITLES_OF_TOPS = """
    SELECT value FROM json_each(?)
    WHERE EXISTS (SELECT 1 FROM records WHERE key NOT NULL AND title = value)
"""
_WITH_CODE = f"""
    SELECT path, revision FROM reference_codes c JOIN records USING (path)
    WHERE code = :code AND c.format = :format AND {{}} AND NOT dropped LIMIT {CANDIDATES}
"""


def codes_in(graph: Graph, listed: RecordList, minter: Minter) -> Codes:
    """The reference codes and file keys of each top record.

    A key also counts without its language suffix, so that "F12-de" finds "F12".
    """
    found = {}
    for top in listed.tops:
        code = folded_title(reference_code(graph, minter.at(listed.entries[top.at].path)) or "")
        key = folded_title(top.key.replace("_", " ")) if top.language or top.holder_name else ""
        found[top.at] = sorted({code, key, _LANGUAGE_ENDING.sub("", key, count=1)} - {""})
    return found


class Copies:
    """Pairs the records of the revisions that come in with those that the store has."""

    def __init__(self, holdings: Holdings) -> None:
        self._db = holdings.db
        self._version = lru_cache(maxsize=CANDIDATES)(lambda id_: Version(holdings.at(id_)))

    def pair(self, new: RevisionRecords, codes: Codes) -> set[int]:
        """Pair the records of a stored revision. Returns the documents newly found to be copies."""
        ours, first_met = Version(new), set[int]()
        earlier = counterparts.pairings_of(self._db, new.listed.paths)
        candidates = self._candidates(ours, codes, earlier.values())
        for revision, anchors in sorted(candidates.items()):
            theirs = self._version(revision)
            if theirs.description.document != new.document and not theirs.description.is_held:
                pairs = sorted((at, theirs.at[path]) for at, path in anchors if path in theirs.at)
                if self._pair_with(ours, theirs, pairs, earlier):
                    first_met.add(theirs.description.document)
        self._note_codes(ours, codes)
        return first_met

    def _note_codes(self, ours: Version, codes: Codes) -> None:
        listed, name = ours.listed, ours.description.format.name
        self._db.executemany(
            "REPLACE INTO reference_codes VALUES (?, ?, ?, ?, ?)",
            (
                (
                    code,
                    name,
                    top.holder or top.holder_name,
                    listed.entries[at].title,
                    listed.paths[at],
                )
                for at, top in ours.tops.items()
                for code in codes.get(at, ())
            ),
        )

    def _candidates(
        self, ours: Version, codes: Codes, earlier: Iterable[Pairing]
    ) -> dict[int, set[tuple[int, ResourcePath]]]:
        """The stored records that may be copies, as {revision: {(our index, their path)}}."""
        db, format_, entries = self._db, ours.description.format, ours.listed.entries
        found: dict[int, set[tuple[int, ResourcePath]]] = {}

        def ask(at: int, query: str, **values: object) -> None:
            for path, revision in db.execute(query, {"format": format_.name} | values).fetchall():
                found.setdefault(revision, set()).add((at, path))

        for each in earlier:
            for one, other in (each[:2], each[1::-1]) if not each.is_guess else ():
                if one[0] in ours.at:
                    query = "SELECT path, revision FROM records WHERE path = :path AND NOT dropped"
                    ask(ours.at[one[0]], query, path=other[0])
        others = _other_formats(db, format_.name)
        for at, top in ours.tops.items():
            if others and entries[at].title != _NO_TITLE:
                ask(at, _WITH_CLUE, clue=entries[at].clue)
            # Only the international formats come in several languages.
            names = [*others, format_.name] if format_.guest else others
            values = {"holder": top.holder or top.holder_name, "title": entries[at].title}
            for code, name in product(codes.get(at, ()), names if entries[at].parent < 0 else ()):
                for condition in ("c.holder = :holder", "c.title = :title", "1"):
                    ask(at, _WITH_CODE.format(condition), code=code, format=name, **values)
        titles = json.dumps([*ours.with_title.keys() - {_NO_TITLE}] if others else [])
        for (title,) in db.execute(_TITLES_OF_TOPS, (titles,)).fetchall():
            for at in ours.with_title[title][:CANDIDATES]:
                ask(at, _TOPS_WITH_TITLE, title=title)
        return found

    def _pair_with(
        self,
        ours: Version,
        theirs: Version,
        candidates: Sequence[tuple[int, int]],
        earlier: Mapping[int, Pairing],
    ) -> bool:
        """Store the pairings of two revisions. Returns whether they newly share restrictions."""
        before = {
            id_: each
            for id_, stored in earlier.items()
            for each in (stored, stored._replace(ours=stored.theirs, theirs=stored.ours))
            if ours.at.keys() >= {*each.ours} and theirs.at.keys() >= {*each.theirs}
        }
        known, guessed = (
            {
                e.ours[0]: e.theirs[0]
                for e in before.values()
                if e.is_guess == is_guess and _is_pair(e)
            }
            for is_guess in (False, True)
        )
        pairings, taken = list[Pairing](), set[ResourcePath]()
        for at, its_at in candidates:
            paths = ours.listed.paths[at], theirs.listed.paths[its_at]
            is_known = known.get(paths[0]) == paths[1]
            if taken.isdisjoint(paths) and (is_known or may_be_same(ours, at, theirs, its_at)):
                made = Comparison(ours, at, theirs, its_at, known, guessed).pairings(is_known)
                taken.update(path for each in made for path in (*each.ours, *each.theirs))
                pairings += made
        if not pairings:
            return False
        # Keep an old sure pair: it may still hold between the two public revisions.
        fresh = {each[:2] for each in pairings}
        outdated = [id_ for id_, each in before.items() if each.is_guess or each[:2] in fresh]
        counterparts.replace(self._db, outdated, pairings)
        for one, other in ((ours, theirs), (theirs, ours)):
            note_repeated_fields(self._db, one, other, pairings, ours.description.revision)
        closes, closed = (any(not e.holders for e in some) for some in (pairings, before.values()))
        return closes and not closed


def pair_all(db: Database) -> None:
    """Pair the records of a store that an earlier release made. Public revisions come first."""
    holdings = Holdings(db, Batch())
    copies = Copies(holdings)
    query = """SELECT r.id FROM revisions r JOIN documents d ON d.id = document
        WHERE r.id IN (public_revision, current_revision) ORDER BY r.id IS NOT public_revision, 1"""
    for (revision,) in db.execute(query).fetchall():
        if (stored := holdings.at(revision)).listed.entries and not stored.is_held:
            copies.pair(stored, codes_in(graph_of(stored.turtle()), stored.listed, holdings.minter))


def _other_formats(db: Database, name: str) -> list[str]:
    query = "SELECT 1 FROM documents WHERE format = ?"
    names = (each.name for each in all_formats() if each.name != name)
    return [each for each in names if db.execute(query, (each,)).fetchone()]


def _is_pair(pairing: Pairing) -> bool:
    return len(pairing.ours) == len(pairing.theirs) == 1
