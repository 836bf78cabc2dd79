"""What the catalogue notes of documents from another fondsgraph, and this one's id for others."""

import json
from collections.abc import Iterable
from hashlib import sha256

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Database, setting
from fondsgraph.store.catalogue.revisions import Renaming

_NAME = "(SELECT name FROM providers WHERE id = ?1)"


def server_id(db: Database) -> str:
    """A public name of this store, which outlasts its base IRI. The store's own id is a secret."""
    return sha256(f"server {setting(db, 'store-id')}".encode()).hexdigest()[:16]


def add(db: Database, revision: int, xml: bytes) -> None:
    """Note a relayed revision, with the XML that its source offers, which may be empty."""
    db.execute("INSERT INTO relayed_revisions VALUES (?, ?)", (revision, xml and pack(xml)))


def is_relayed(db: Database, revision: int) -> bool:
    """Whether a revision came from another fondsgraph."""
    query = "SELECT 1 FROM relayed_revisions WHERE revision = ?"
    return bool(db.execute(query, (revision,)).fetchone())


def lacks_xml(db: Database, revision: int) -> bool:
    """Whether a revision is relayed, and its source offers no XML, as when it withholds a part."""
    query = "SELECT 1 FROM relayed_revisions WHERE revision = ? AND NOT length(xml)"
    return bool(db.execute(query, (revision,)).fetchone())


def xml_of(db: Database, revision: int) -> bytes:
    """The XML that came with a relayed revision. It is empty if there is none."""
    row = db.execute("SELECT xml FROM relayed_revisions WHERE revision = ?", (revision,)).fetchone()
    return unpack(row[0]) if row else b""


def known_paths(db: Database, provider: int, sources: Iterable[ResourcePath]) -> Renaming:
    """The path in this store for each of a provider's paths that has one."""
    query = f"""SELECT source, source_paths.path FROM json_each(?2)
        CROSS JOIN source_paths ON provider = {_NAME} AND source = value"""
    return dict(db.execute(query, (provider, json.dumps([*sources]))).fetchall())


def note_paths(db: Database, provider: int, paths: Renaming) -> None:
    """Reserve a path in this store for each of these paths of a provider."""
    query = f"REPLACE INTO source_paths VALUES ({_NAME}, ?2, ?3)"
    db.executemany(query, ((provider, *pair) for pair in paths.items()))


def reserved(db: Database, paths: Iterable[ResourcePath]) -> set[ResourcePath]:
    """Those of these paths that stand for a path of some provider."""
    if not db.execute("SELECT 1 FROM source_paths").fetchone():
        return set()
    query = "SELECT value FROM json_each(?) WHERE value IN (SELECT path FROM source_paths)"
    return {row[0] for row in db.execute(query, (json.dumps([*paths]),))}
