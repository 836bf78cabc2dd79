"""What a steward who is bound to holders may see and change. docs/accounts.md has the rules."""

from collections.abc import Callable, Iterable
from functools import cached_property

from fondsgraph.model.errors import ForbiddenError, NotFoundError
from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.store.agents.holders import Holders, documents_of
from fondsgraph.store.agents.who_is_who import Agents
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
# Triggers record which documents a change touches, so that a new kind of change is checked too.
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
# A change to a steward's own records may also show or hide their copies in other documents.
_SHOWING = ("INSERT ON resources", "UPDATE OF status ON resources WHEN old.status != new.status")


class Rights:
    """The rights of an account that is bound to `holders`, in one state of the store.

    If `holders` is None, everything is allowed.
    """

    def __init__(self, db: Database, holders: Holders | None = None) -> None:
        self._db = db
        self.is_bound = holders is not None
        self._holders = holders or frozenset()

    @cached_property
    def holders(self) -> set[ResourcePath]:
        """The account's holders, each under its permanent path."""
        return {*map(Agents(self._db).lasting, self._holders)}

    @cached_property
    def _own(self) -> dict[int, str]:
        """The names, by id, of the documents whose holders all belong to the account."""
        db, stated = self._db, documents_of(self._db, self._holders)
        rows = db.execute("SELECT id, name, held NOT NULL FROM documents").fetchall()
        own = {row[0]: row[1] for row in rows if row[0] in stated}
        names = {*own.values()}
        # A hold's reason names the document that it may correct, so the account must own that
        # document too.
        holds = ((row[0], revisions.hold_of(db, row[0])) for row in rows if row[2])
        disputed = {document for document, hold in holds if hold and hold.other not in names}
        return {document: name for document, name in own.items() if document not in disputed}

    @cached_property
    def _own_names(self) -> set[str]:
        return {*self._own.values()}

    def owns(self, document: int) -> bool:
        """Whether the account may see all of the document with this id, and change it."""
        return not self.is_bound or document in self._own

    def owns_all(self, names: Iterable[str]) -> bool:
        """Whether the account owns every document with one of these names."""
        return not self.is_bound or self._own_names.issuperset(names)

    def owns_revision(self, revision: int) -> bool:
        """Whether the account owns the document that a revision belongs to."""
        return not self.is_bound or self.owns(
            revisions.revision_row(self._db, revision)["document"]
        )

    def is_foreign(self, path: ResourcePath) -> bool:
        """Whether the record's latest or shown description is in another institution's document."""
        row = register.find(self._db, path) if self.is_bound else None
        return row is not None and not (
            self.owns_revision(row["revision"])
            and (not row["shown_by"] or self.owns(row["shown_by"]))
        )

    def find_document(self, name: str) -> int:
        """Like `revisions.find_document`, but another institution's document is not found."""
        if not self.owns_all([name]):
            raise NotFoundError(f"the store has no document {name!r}")
        return revisions.find_document(self._db, name)

    def redact_notes(self, notes: Iterable[Note]) -> list[Note]:
        """Replace the notes that name another institution's documents with one anonymous note."""
        notes = [*notes]
        own = [
            note
            for note in notes
            if "other" not in note.values or self.owns_all(str(note.values["other"]).split(", "))
        ]
        return own if len(own) == len(notes) else [*own, Note(_RESEMBLES, {"other": ""})]


class Watch:
    """Records which documents a transaction touches, so that `check` can refuse the change.

    `with_copies` maps a set of documents to those that hold copies or translations of their
    records.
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
        """Raise ForbiddenError unless the account owns every touched document, before and after.

        `also` are further documents to check. `named` are the holders in the account's own files:
        the error may mention only these.
        """
        if self._holders is None:
            return
        query = "SELECT DISTINCT document FROM touched WHERE document AND is_shown = ?"
        touched, shown = ({row[0] for row in self._db.execute(query, (n,))} for n in (False, True))
        touched.update(also)
        touched |= shown - self._with_copies(self._db, touched)
        after = Rights(self._db, self._holders)
        if touched & self._foreign or not all(map(after.owns, touched)):
            if others := sorted({*map(Agents(self._db).lasting, named)} - after.holders):
                raise ForbiddenError(Note(_OTHER_HOLDER, {"holders": some_of(others)}))
            raise ForbiddenError(Note(_OTHER_RECORDS))
