"""Notes which revisions came from another fondsgraph, and which server this one is to others."""

from hashlib import sha256

from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Database, setting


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
