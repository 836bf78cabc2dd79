"""Decides whether an incoming document corrects a stored one, or is new."""

from collections import Counter
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from sqlite3 import Row

from fondsgraph.model.graph import Graph
from fondsgraph.schemas.formats import format_named
from fondsgraph.store import revisions
from fondsgraph.store.catalogue import Database
from fondsgraph.store.compression import graph_of, unpack
from fondsgraph.store.intake.namesakes import unit_titles
from fondsgraph.store.intake.preparation import Prepared, PreparedFile

_SIMILAR_TITLES = 0.6
_SIMILAR_CONTENT = 0.8
# With fewer lower units than this, the content says little about which fonds it is.
_TELLING_UNITS = 3

_CLAIMED = """
    SELECT d.id, c.path, c.stem, c.label FROM claims c
    JOIN revisions r ON r.id = c.revision
    JOIN documents d ON d.id = r.document AND r.id IN (d.current_revision, d.public_revision)
    WHERE c.stem = ? AND NOT d.removed
"""
_STORED = """
    SELECT d.id, d.name, d.public_revision, r.id AS revision, r.file, r.location, r.title,
        r.violations
    FROM documents d JOIN revisions r ON r.id = d.current_revision
"""


@dataclass(slots=True)
class Identity:
    """`document` is the one that is corrected, if any.

    `taken` are the paths of other documents' top units that have the same identifiers, and
    `neighbours` names those documents.
    """

    document: int | None = None
    taken: set[str] = field(default_factory=set)
    neighbours: list[str] = field(default_factory=list)


def identify(db: Database, file: PreparedFile, new: Prepared, replaces: int | None) -> Identity:
    """Find the document that `new` corrects. `replaces` is the user's own word on it."""
    claimed: dict[int, set[tuple[str, str, str]]] = {}
    for stem in {claim.stem for claim in new.claims}:
        for document, *claim in db.execute(_CLAIMED, (stem,)):
            claimed.setdefault(document, set()).add(tuple(claim))
    stored = [db.execute(f"{_STORED} WHERE d.id = ?", (d,)).fetchone() for d in sorted(claimed)]
    if file.location and len(file.documents) == 1:
        query = f"{_STORED} WHERE r.location = ? AND d.format = ? AND NOT d.removed"
        stored += [
            r for r in db.execute(query, (file.location, new.format)) if r["id"] not in claimed
        ]
    identity = Identity(replaces)
    if replaces is None:
        scores = {row["id"]: _likeness(db, file, new, row) for row in stored}
        best = max(scores, key=scores.__getitem__, default=None)
        identity.document = best if best is not None and scores[best] > 0 else None
    titles = {(claim.stem, claim.label) for claim in new.claims}
    for row in stored:
        if row["id"] != identity.document and row["id"] in claimed:
            identity.neighbours.append(row["name"])
            if not format_named(new.format).unique_keys:
                # One with the same title too is the same fonds, which this file now describes.
                identity.taken |= {
                    p for p, stem, label in claimed[row["id"]] if (stem, label) not in titles
                }
    return identity


def _likeness(db: Database, file: PreparedFile, new: Prepared, old: Row) -> float:
    """Above 0 if `new` is a correction of `old`. Of several such, the highest is taken."""
    unique_keys = format_named(new.format).unique_keys
    same_place = file.location is not None and old["location"] == file.location
    nameless = file.name.startswith("<")  # bytes or a graph, passed to the API
    same_name = not nameless and revisions.file_name(old["file"]) == revisions.file_name(file.name)
    rows = db.execute(
        "SELECT stem, label, is_unit FROM claims WHERE revision = ?", (old["revision"],)
    ).fetchall()
    # Many files restate the same institution, so units decide wherever there are any.
    rows = [row for row in rows if row["is_unit"]] or rows
    old_keys = Counter((row["stem"], "" if unique_keys else row["label"]) for row in rows)
    new_keys = Counter((claim.stem, "" if unique_keys else claim.label) for claim in new.claims)
    share = (old_keys & new_keys).total() / len(rows) if rows else float(same_place)
    if share > 0.5 or (share > 0 and same_name):
        return 2 + share + same_place
    if same_place and old["violations"] and old["public_revision"] is None:
        return 1.5  # the mend may well be to the identifiers
    if unique_keys:
        return 0
    same_numbers = {row["stem"] for row in rows} & {claim.stem for claim in new.claims}
    if not same_numbers and not (same_place and old["title"] == new.title):
        return 0
    before = _lower_titles(revisions.graph_of_revision(db, old["revision"]))
    after = _lower_titles(graph_of(unpack(new.turtle)))
    common, telling = (before & after).total(), before.total() >= _TELLING_UNITS
    other_content = not common and (telling or bool(before and after))
    if not same_numbers:  # corrected numbers, or a namesake saved over the same file
        return float(not other_content)
    # The same numbers under another title: a corrected title, or a different fonds.
    similar_title = SequenceMatcher(None, old["title"], new.title).ratio() >= _SIMILAR_TITLES
    if same_place:
        return float(similar_title or not other_content)
    if not telling:
        return float(same_name and similar_title)
    stayed = common / max(before.total(), after.total())
    return stayed if stayed >= _SIMILAR_CONTENT and (similar_title or same_name) else 0


def _lower_titles(graph: Graph) -> Counter[str]:
    return Counter(list(unit_titles(graph).values())[1:])
