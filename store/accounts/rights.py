"""What a steward who is bound to holders may see and change. docs/accounts.md has the rules."""

from collections.abc import Callable, Iterable
from functools import cached_property

from fondsgraph.model.errors import ForbiddenError, NotFoundError
from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.store.agents.aliases import Aliases
from fondsgraph.store.agents.holders import Holders, documents_of
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.identity import register

_OTHER_HOLDER = N_(
    "Nothing was changed, because it would be a document of %(holders)s too. "
    "An administrator can bind you to that holder."
)
_OTHER_RECORDS = N_(
    "Nothing was changed, because it touches, or may correct, records of another institution. "
    "Ask a steward who is not bound to holders."
)
_RESEMBLES = N_("It resembles records of another institution, which are not named here.")

_OWNER = """(SELECT coalesce(r.shown_by, v.document) FROM records r
    JOIN revisions v ON v.id = r.revision WHERE r.path = {}.path)"""
_FORMER_OWNER = "coalesce(old.shown_by, (SELECT document FROM revisions WHERE id = old.revision))"
_STATE = "({0}.current_revision, {0}.public_revision, {0}.private, {0}.removed, {0}.held)"
_STANDING = "({0}.revision, {0}.shown_by, {0}.dropped, {0}.merged_into)"
# The tables themselves tell what a change touches, so that no new kind of change can slip past.
_WATCHES = (
    (f"UPDATE ON documents WHEN {_STATE.format('old')} IS NOT {_STATE.format('new')}", "old.id"),
    (
        f"UPDATE ON records WHEN {_STANDING.format('old')} IS NOT {_STANDING.format('new')}",
        _FORMER_OWNER,
    ),
    ("INSERT ON restrictions", _OWNER.format("new")),
    ("DELETE ON restrictions", _OWNER.format("old")),
    ("INSERT ON overruled", "new.document"),
)
# These may follow, in a copy or a translation, from a change to one's own records.
_SHOWING = ("INSERT ON resources", "UPDATE OF status ON resources WHEN old.status != new.status")


class Rights:
    """The rights of those who are bound to some holders, in one state of a store.

    With None for the holders, all is allowed.
    """

    def __init__(self, db: Database, holders: Holders | None = None) -> None:
        self._db = db
        self.is_bound = holders is not None
        self._holders = holders or frozenset()

    @cached_property
    def holders(self) -> set[ResourcePath]:
        """The holders under their lasting paths."""
        return {*map(Aliases(self._db).lasting, self._holders)}

    @cached_property
    def _own(self) -> dict[int, str]:
        """The name of each document that has holders, and only these, by its id."""
        db, stated = self._db, documents_of(self._db, self._holders)
        rows = db.execute("SELECT id, name, held NOT NULL FROM documents").fetchall()
        own = {row[0]: row[1] for row in rows if row[0] in stated}
        names = {*own.values()}
        # The reason for a hold tells of the other document.
        holds = ((row[0], revisions.hold_of(db, row[0])) for row in rows if row[2])
        disputed = {document for document, hold in holds if hold and hold.other not in names}
        return {document: name for document, name in own.items() if document not in disputed}

    @cached_property
    def _own_names(self) -> set[str]:
        return {*self._own.values()}

    def owns(self, document: int) -> bool:
        """Whether the document with this id may be seen whole, and changed."""
        return not self.is_bound or document in self._own

    def owns_all(self, names: Iterable[str]) -> bool:
        """The same for some documents by their names."""
        return not self.is_bound or self._own_names.issuperset(names)

    def owns_revision(self, revision: int) -> bool:
        """The same for the document of a revision."""
        return not self.is_bound or self.owns(
            revisions.revision_row(self._db, revision)["document"]
        )

    def is_foreign(self, path: ResourcePath) -> bool:
        """Whether another institution has described the record, or shows it."""
        row = register.find(self._db, path) if self.is_bound else None
        return row is not None and not (
            self.owns_revision(row["revision"])
            and (not row["shown_by"] or self.owns(row["shown_by"]))
        )

    def find_document(self, name: str) -> int:
        """As `revisions.find_document`, but another's document is as unknown as one that is not."""
        if not self.owns_all([name]):
            raise NotFoundError(f"the store has no document {name!r}")
        return revisions.find_document(self._db, name)

    def told(self, notes: Iterable[Note]) -> list[Note]:
        """The notes of an import, with one that names nothing for any on another's documents."""
        notes = [*notes]
        own = [
            note
            for note in notes
            if "other" not in note.values or self.owns_all(str(note.values["other"]).split(", "))
        ]
        return own if len(own) == len(notes) else [*own, Note(_RESEMBLES, {"other": ""})]


class Watch:
    """Watches a change from its start, to refuse it if it goes beyond the rights of its maker.

    `with_copies` gives the documents that a restriction in some others reaches.
    """

    def __init__(
        self,
        db: Database,
        holders: Holders | None,
        with_copies: Callable[[Database, set[int]], set[int]],
    ) -> None:
        self._db = db
        self._with_copies = with_copies
        self._holders = holders
        if holders is not None:
            rights, ids = Rights(db, holders), db.execute("SELECT id FROM documents").fetchall()
            self._foreign = {document for (document,) in ids if not rights.owns(document)}
            db.execute("CREATE TEMP TABLE touched (document, is_shown)")
            showing = ((event, "new.document") for event in _SHOWING)
            for number, (event, document) in enumerate((*_WATCHES, *showing)):
                db.execute(
                    f"CREATE TEMP TRIGGER watch_{number} AFTER {event} "
                    f"BEGIN INSERT INTO touched VALUES ({document}, {event in _SHOWING}); END"
                )

    def check(self, also: Iterable[int] = (), named: Iterable[ResourcePath] = ()) -> None:
        """Raise ForbiddenError unless each touched document was the maker's own, and still is.

        `named` are the holders that the maker's files name. No other is given away.
        """
        if self._holders is None:
            return
        query = "SELECT DISTINCT document FROM touched WHERE document AND is_shown = ?"
        touched, shown = ({row[0] for row in self._db.execute(query, (n,))} for n in (False, True))
        touched.update(also)
        touched |= shown - self._with_copies(self._db, touched)
        after = Rights(self._db, self._holders)
        if touched & self._foreign or not all(map(after.owns, touched)):
            if others := sorted({*map(Aliases(self._db).lasting, named)} - after.holders):
                raise ForbiddenError(Note(_OTHER_HOLDER, {"holders": some_of(others)}))
            raise ForbiddenError(Note(_OTHER_RECORDS))
