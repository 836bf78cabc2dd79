"""Decides the veil of each public document from all that the catalogue holds."""

from collections.abc import Collection, Mapping

from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.privacy import NOT_PUBLISHED, spread
from fondsgraph.store.catalogue import Database
from fondsgraph.store.compression import unpack_json
from fondsgraph.store.publication.visibility import Ties, Veil, veil_of

_NEIGHBOURS = """
    SELECT DISTINCT theirs.document FROM revisions mine
    JOIN claims own ON own.revision = mine.id
    JOIN claims other ON other.stem = own.stem
    JOIN revisions theirs ON theirs.id = other.revision
    WHERE mine.document = ?
"""
_LOST = """
    SELECT own.path FROM claims own
    JOIN claims other ON other.stem = own.stem AND other.path = own.path
    JOIN revisions r ON r.id = other.revision
    JOIN documents d ON d.id = r.document AND d.public_revision = r.id
    WHERE own.revision = ?1 AND other.revision > ?1
"""


def veils(db: Database, touched: Collection[int]) -> dict[int, tuple[int, Veil] | None]:
    """The public revision and veil of each document that a change to the `touched` may affect.

    None stands for a document that is not public. Where two describe one resource, the one that
    was imported last is shown.
    """
    formats = {
        document: db.execute("SELECT format FROM documents WHERE id = ?", (document,)).fetchone()[0]
        for document in touched
    }
    found: dict[int, tuple[int, Veil] | None] = {}
    for name in set(formats.values()):
        if format_named(name).linked:
            found |= _linked_veils(db, name)
    for document, name in formats.items():
        if not format_named(name).linked:
            for other in (document, *(row[0] for row in db.execute(_NEIGHBOURS, (document,)))):
                if other not in found:
                    found[other] = _own_veil(db, other)
    return found


def _ties(db: Database, revision: int) -> Ties:
    row = db.execute("SELECT ties FROM contents WHERE revision = ?", (revision,)).fetchone()
    return Ties(**unpack_json(row[0]))


def _claims(db: Database, revision: int) -> list[str]:
    return [row[0] for row in db.execute("SELECT path FROM claims WHERE revision = ?", (revision,))]


def _own_veil(db: Database, document: int) -> tuple[int, Veil] | None:
    (revision,) = db.execute(
        "SELECT public_revision FROM documents WHERE id = ?", (document,)
    ).fetchone()
    if revision is None:
        return None
    ties = _ties(db, revision)
    lost = [row[0] for row in db.execute(_LOST, (revision,))]
    return revision, veil_of(
        ties, spread(ties.withheld, ties.parents, ties.owners), _claims(db, revision), lost
    )


def _linked_veils(db: Database, format_name: str) -> dict[int, tuple[int, Veil] | None]:
    documents = db.execute(
        "SELECT id, current_revision, public_revision, removed FROM documents WHERE format = ? "
        "ORDER BY public_revision",
        (format_name,),
    ).fetchall()
    public = {
        document: (revision, _claims(db, revision), _ties(db, revision))
        for document, _, revision, _ in documents
        if revision is not None
    }
    shown_by = {path: document for document, (_, claims, _) in public.items() for path in claims}
    seals = db.execute("SELECT path, owned FROM sealed WHERE format = ?", (format_name,)).fetchall()
    unpublished = [path for path, _ in seals]
    in_force = Ties(owners=[(path, None, "") for path, owned in seals if owned])
    for _, current, revision, removed in documents:
        if current != revision and not removed:
            unpublished += _claims(db, current)
            # A draft can only withhold more, as all that it alone describes is withheld.
            in_force.owners += [tie for tie in _ties(db, current).owners if tie[2] not in shown_by]
    withheld = {path: NOT_PUBLISHED.text for path in unpublished if path not in shown_by}
    for document, (_, _, ties) in public.items():
        withheld |= {
            path: why
            for path, why in ties.withheld.items()
            if shown_by.get(path) in (None, document)
        }
        in_force.parents += [
            tie for tie in ties.parents if shown_by.get(tie[0]) in (None, document)
        ]
        in_force.owners += [tie for tie in ties.owners if shown_by.get(tie[2]) in (None, document)]
    hidden = spread(withheld, in_force.parents, in_force.owners)
    _seal(db, format_name, hidden, in_force)

    found: dict[int, tuple[int, Veil] | None] = dict.fromkeys(row[0] for row in documents)
    for document, (revision, claims, ties) in public.items():
        lost = [path for path in claims if shown_by[path] != document]
        found[document] = revision, veil_of(ties, hidden, claims, lost)
    return found


def _seal(db: Database, format_name: str, hidden: Mapping[str, str], in_force: Ties) -> None:
    """Remember what is withheld, so that dropping the record that says so exposes nothing."""
    owned_by_others = {path for path, _, stated_by in in_force.owners if stated_by != path}
    db.execute("DELETE FROM sealed WHERE format = ?", (format_name,))
    db.executemany(
        "INSERT INTO sealed VALUES (?, ?, ?)",
        ((format_name, path, path in owned_by_others) for path in hidden),
    )
