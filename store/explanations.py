"""Tells a steward why a record is not public."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from sqlite3 import Row
from urllib.parse import unquote

from fondsgraph.model.errors import NotFoundError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, ResourcePath, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology import iris
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas.formats import format_named, reason_phrase
from fondsgraph.schemas.privacy import BELOW_WITHHELD, OWNED_BY_WITHHELD, WAITING
from fondsgraph.store import register, restrictions, revisions
from fondsgraph.store.catalogue import Database
from fondsgraph.store.identity.descriptions import Batch, Holdings
from fondsgraph.store.identity.evidence import digest, folded_title
from fondsgraph.store.publication.withholding import LinkedRecords
from fondsgraph.store.restrictions import Restriction
from fondsgraph.store.rights import Rights

_HELD = N_("It is in %(document)s, which is held.")
_REMOVED = N_("It was in %(document)s, which was removed. Import that again to bring it back.")
_GONE = N_("It was in %(document)s, and a later description no longer has it.")
_MERGED = N_("It was merged into “%(title)s”, %(iri)s.")
_DRAFT = N_("It is only in a draft of %(document)s. Publish that to open it.")
_STATED = N_(
    "The file %(file)s (%(document)s, revision %(number)s) withholds it: %(reason)s. "
    "A correction of that file can open it."
)
_PRIVATE = N_("A steward keeps it private, with %(document)s. Publish its document to open it.")
_RESEMBLES = N_(
    "It resembles the withheld record “%(title)s”, %(iri)s. Publish %(document)s to open it."
)
_BELOW = N_("It is below “%(title)s”, %(iri)s, which is not public.")
_OWNED = N_("It is shown only for the sake of “%(title)s”, %(iri)s, which does not show it.")
_UNOWNED = N_("It is shown only for the sake of a public record, and none leads to it.")
_WAITING = N_(
    "It waits for %(iri)s, which it belongs to and the store does not have. "
    "Import that, or publish %(document)s by name."
)
_SHARED = N_("It is shown only while a public record names it, and none does.")
_FOREIGN = N_("It hangs on, or resembles, a record of another institution that is not public.")

_Cause = tuple[Note, ResourcePath | None]
"""With the other record that it leads on to."""


@dataclass(frozen=True, slots=True)
class Explanation:
    """A record with what keeps it from the public, nearest cause first. A public one has none."""

    iri: str
    title: str
    causes: list[Note]


def explain(
    db: Database, rights: Rights, wanted: str, span: slice = slice(None)
) -> list[Explanation]:
    """The records with an IRI, a title or an identifier, or those that a document withholds.

    Raises NotFoundError if the text names nothing.
    """
    explainer = _Explainer(db, rights)
    return [explainer.explanation(path) for path in explainer.find(wanted.strip())[span]]


def sentence(note: Note) -> str:
    """A cause in English, with its reason as the command line says it."""
    reason = reason_phrase(str(note.values.get("reason", "")))
    return str(Note(note.template, {**note.values, "reason": reason}))


class _Explainer:
    def __init__(self, db: Database, rights: Rights) -> None:
        self._db = db
        self._rights = rights
        self._holdings = Holdings(db, Batch())
        self._linked = cache(lambda format_name: LinkedRecords(db, format_name))

    def find(self, wanted: str) -> list[ResourcePath]:
        db = self._db
        path = ResourcePath(unquote(wanted.strip("<>")).split("/id/", 1)[-1].partition("#")[0])
        query = "SELECT 1 FROM resources WHERE path = ? AND path NOT GLOB 'document/*'"
        is_known = register.find(db, path) or (
            not self._rights.is_bound and db.execute(query, (path,)).fetchone()
        )
        if self._is_public(path) and not path.startswith("document/"):
            return [path]
        if is_known and not self._rights.is_foreign(path):
            return [path]
        try:
            document = self._rights.find_document(wanted.split("/id/document/")[-1])
        except NotFoundError:
            title, last = folded_title(wanted), f"/{iris.segment(wanted)}"
            rows = db.execute(
                "SELECT path FROM records WHERE title = ?1 OR substr(path, ?2) = ?3 "
                "OR substr(key, ?2) = ?3 ORDER BY dropped, id",
                (digest(title) if title else None, -len(last), last),
            ).fetchall()
            rows = [row for row in rows if not self._rights.is_foreign(row[0])]
            if not rows and self._is_shared(path):
                return [path]
            if not rows:
                raise NotFoundError(f"the store has no record or document {wanted!r}") from None
            return [row[0] for row in rows]
        paths = self._holdings.current(document).listed.paths
        withheld = (path for path in paths if not self._is_public(path))
        return [path for path in withheld if not self._rights.is_foreign(path)]

    def _is_shared(self, path: ResourcePath) -> bool:
        """Whether a stored document names this agent, term or the like. It reads them all."""
        iri = self._holdings.minter.at(path)
        query = "SELECT current_revision FROM documents WHERE NOT removed"
        return iri.startswith(self._holdings.minter.shared_prefixes()) and any(
            f"\n{iri} " in revisions.turtle_of(self._db, revision)
            for (revision,) in self._db.execute(query).fetchall()
            if self._rights.owns_revision(revision)
        )

    def explanation(self, path: ResourcePath) -> Explanation:
        causes: list[Note] = []
        pending, seen = [path], {path}
        for each in () if self._is_public(path) else pending:
            for note, other in map(self._within_rights, self._causes(each)):
                causes += [note] * (note not in causes)
                if other and other not in seen and not self._is_public(other):
                    seen.add(other)
                    pending.append(other)
        named = self._named(path)
        return Explanation(named["iri"], named["title"], causes)

    def _within_rights(self, cause: _Cause) -> _Cause:
        values = cause[0].values
        names = [str(values["document"])] if "document" in values else []
        other = "iri" in values and self._holdings.minter.path_of(Iri(f"<{values['iri']}>"))
        if self._rights.owns_all(names) and not (other and self._rights.is_foreign(other)):
            return cause
        return Note(_FOREIGN), None

    def _is_public(self, path: ResourcePath) -> bool:
        query = "SELECT 1 FROM resources WHERE path = ? AND status = 'public'"
        return bool(self._db.execute(query, (path,)).fetchone())

    def _named(self, path: ResourcePath) -> dict[str, str]:
        iri, row = self._holdings.minter.at(path), register.find(self._db, path)
        latest = self._holdings.latest(path)
        title: str | None
        if self._rights.is_foreign(path):  # a draft may have another title than the public sees
            query = "SELECT max(label) FROM resources WHERE path = ?"
            (title,) = self._db.execute(query, (path,)).fetchone()
        elif latest and path in latest.by_path:
            title = latest.by_path[path].label
        else:
            title = (
                label_of(revisions.graph_of_revision(self._db, row["revision"]), iri)
                if row
                else None
            )
        return {"iri": plain(iri), "title": title or iris.identifier_in(iri)}

    def _causes(self, path: ResourcePath) -> Iterator[_Cause]:
        db, row = self._db, register.find(self._db, path)
        if row is None:
            yield Note(_SHARED), None
            return
        latest = revisions.revision_row(db, row["revision"])
        values = {"document": latest["name"]}
        own = [e for e in restrictions.on(db, [path]) if not e.field]
        if hold := revisions.hold_of(db, latest["document"]):
            yield from ((Note(_HELD, values), None), (hold.note, None))
        elif row["merged_into"]:
            yield Note(_MERGED, self._named(row["merged_into"])), None
        elif latest["removed"] and not row["shown_by"]:
            yield Note(_REMOVED, values), None
        elif row["dropped"]:
            yield Note(_GONE, values), None
        elif not row["shown_by"] or not self._is_in_public_revision(row):
            has_cause = latest["private"] and own
            yield from () if has_cause else [(Note(_DRAFT, values), None)]
        direct = [each for each in own if each.reason != BELOW_WITHHELD.code]
        yield from ((self._restriction(each), None) for each in direct)
        if not direct:
            inherited = [*self._inherited(row, values)]
            yield from inherited or ((self._restriction(each), None) for each in own)

    def _is_in_public_revision(self, row: Row) -> bool:
        query = "SELECT public_revision FROM documents WHERE id = ?"
        (revision,) = self._db.execute(query, (row["shown_by"],)).fetchone()
        return bool(revision) and row["path"] in self._holdings.at(revision).by_path

    def _restriction(self, restriction: Restriction) -> Note:
        source = revisions.revision_row(self._db, restriction.revision)
        values = {"document": source["name"]}
        if restriction.resembles:
            return Note(_RESEMBLES, values | self._named(restriction.resembles))
        if not restriction.stated:
            return Note(_PRIVATE, values)
        file, number = revisions.file_name(source["file"]), source["number"]
        return Note(
            _STATED, {**values, "file": file, "number": number, "reason": restriction.reason}
        )

    def _inherited(self, row: Row, values: dict[str, str]) -> Iterator[_Cause]:
        path = row["path"]
        if not format_named(row["format"]).linked:
            latest = self._holdings.latest(path)
            parent = latest.by_path[path].parent if latest and path in latest.by_path else None
            if parent and not self._is_public(parent.path):
                yield Note(_BELOW, self._named(parent.path)), parent.path
            return
        state = self._linked(row["format"])
        reason = state.hidden.get(path)
        for upper in state.awaited.get(path, ()) if reason == WAITING.code else ():
            yield Note(_WAITING, values | self._named(upper)), None
        for lower, upper in state.in_force.parents:
            if lower == path and upper in state.hidden:
                yield Note(_BELOW, self._named(upper)), upper
        if reason == OWNED_BY_WITHHELD.code:
            links = (link for link in state.in_force.owners if link[0] == path)
            owners = {owner or by for _, owner, by in links} - {path}
            yield from ((Note(_OWNED, self._named(owner)), owner) for owner in sorted(owners))
            yield from () if owners else [(Note(_UNOWNED), None)]
