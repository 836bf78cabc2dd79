"""Works out all that keeps a record from the public, and what would lift each cause."""

from collections.abc import Iterator
from typing import NamedTuple

from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.ontology import iris
from fondsgraph.schemas.formats import reason_phrase
from fondsgraph.schemas.privacy import BELOW_WITHHELD
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.identity import register
from fondsgraph.store.privacy import counterparts, restrictions
from fondsgraph.store.privacy.explanations.fields import withheld_fields
from fondsgraph.store.privacy.explanations.sources import Revision, Sources
from fondsgraph.store.privacy.restrictions import Restriction

_HELD = N_("It is in %(document)s, which is held. Say whether that corrects another, or is new.")
_REMOVED = N_("It was in %(document)s, which was removed. Import that again.")
_WENT = N_("It was in %(document)s, which its provider no longer delivers.")
_BARRED = N_(
    "It was in %(document)s, which a steward removed. Import that again as a correction of it."
)
_GONE = N_("It was in %(document)s, and a later description no longer has it.")
_MERGED = N_("It was merged into “%(title)s”, %(iri)s.")
_DRAFT = N_("Its latest description is not published. Publish %(document)s.")
_PRIVATE = N_("A steward keeps it private. Publish %(document)s.")
_VIOLATIONS = N_("%(document)s has violations. Mend them first, or publish it anyway.")
_MARKED = N_(
    "The file %(file)s (%(document)s, revision %(number)s) withholds it: %(reason)s. "
    "Change that in the file, and publish the correction."
)
_MARKED_EARLIER = N_(
    "The file %(file)s (%(document)s, revision %(number)s) withheld it: %(reason)s. "
    "Publish %(own)s to overrule that."
)
_MARKED_LATER = N_(
    "The newer file %(file)s (%(document)s, revision %(number)s) withholds it: %(reason)s. "
    "Correct or remove that file, and then publish %(own)s."
)
_RESEMBLES = N_(
    "It resembles the withheld record “%(title)s”, %(iri)s. "
    "Publish %(document)s if it is something else."
)
_COPY = N_("It is a copy or a translation of “%(title)s”, %(iri)s, which is not public.")
_COPY_YIELDS = N_(
    "It is a copy or a translation of “%(title)s”, %(iri)s, which is not public. "
    "Open that, or publish %(document)s by name."
)
_ADDRESS_OF = N_("It would give away the address of “%(title)s”, %(iri)s, which is not for users.")
_WAITING = N_(
    "It waits for %(iri)s, which it belongs to and the store does not have. "
    "Import that, or publish %(document)s by name."
)
_BELOW = N_("It is below “%(title)s”, %(iri)s, which is not public.")
_BELOW_AS_PUBLISHED = N_("As published, it is below “%(title)s”, %(iri)s, which is not public.")
_OWNED = N_("It is shown only for the sake of “%(title)s”, %(iri)s, which does not show it.")
_ONE_IS_ENOUGH = N_("It is enough that one of the following records shows it.")
_UNOWNED = N_("It is shown only for the sake of a public record, and none leads to it.")
_SHARED = N_("It is shown only while a public record names it, and none does.")
_FOREIGN = N_("It hangs on, or resembles, a record of another institution that is not public.")

# These apply to a whole document, so they are reported once and not repeated for each ancestor.
_OF_DOCUMENT = (_HELD, _REMOVED, _WENT, _BARRED, _DRAFT, _PRIVATE, _VIOLATIONS)
_MOST_OWNERS = 5


class Cause(NamedTuple):
    """One cause. `about` is the title of the record concerned, if not the record asked about."""

    note: Note
    about: str = ""

    def __str__(self) -> str:
        return f"“{self.about}”: {sentence(self.note)}" if self.about else sentence(self.note)


def sentence(note: Note) -> str:
    """A note in English, with any reason as the command line says it."""
    reason = reason_phrase(str(note.values.get("reason", "")))
    return str(Note(note.template, {**note.values, "reason": reason}))


class _Owner(NamedTuple):
    """A record whose being public would show another. If `hides`, its link is a withheld field."""

    path: ResourcePath
    hides: bool = False


class Causes:
    """Explains records in one state of a store."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._db = sources.db

    def of(self, path: ResourcePath) -> list[Cause]:
        """Every cause, the record's own first. A public record has none."""
        if self._sources.is_public(path):
            return []
        return self._with_above(path, "", [], {path}) or [Cause(Note(_UNOWNED))]

    def _with_above(
        self, path: ResourcePath, title: str, told: list[Note], seen: set[ResourcePath]
    ) -> list[Cause]:
        """The causes of a record and of its ancestors, except the notes already in `told`."""
        sources, found, told = self._sources, list[Cause](), [*told]
        originals = {*seen}
        for each, revision in self._upwards(path):
            if sources.rights.is_foreign(each):
                found += [] if (cause := Cause(Note(_FOREIGN), title)) in found else [cause]
                continue
            about = title if each == path else sources.named(each)["title"]
            notes = [note for note in self._own(each, revision) if note not in told]
            told += [note for note in notes if note.template in _OF_DOCUMENT]
            causes = [Cause(note, about) for note in notes]
            causes += self._of_originals(each, revision, about, originals)
            causes += self._of_owners(each, revision, about, told, seen)
            if causes and each != path:
                found.append(Cause(Note(_BELOW, sources.named(each)), title))
            found += causes
        return found

    def _upwards(self, path: ResourcePath) -> list[tuple[ResourcePath, Revision | None]]:
        """A record and its withheld ancestors, each with the revision that decides on it."""
        sources, reached = self._sources, {path}
        found = [(path, sources.latest(path))]
        for each, revision in found:
            for upper in () if sources.rights.is_foreign(each) else self._parents(each, revision):
                if revision and upper not in reached:
                    reached.add(upper)
                    # In a nested format, only the ancestors in the record's own file count.
                    is_linked = revision.format.linked
                    found.append((upper, sources.latest(upper) if is_linked else revision))
        return found

    def _parents(self, path: ResourcePath, revision: Revision | None) -> list[ResourcePath]:
        """The record's parents that are not public."""
        if revision is None or self._end(path, revision):
            return []
        parents = revision.parents.get(path, [])
        if not revision.format.linked:
            return [upper for upper in parents if not self._sources.is_public(upper)]
        return [p for p in parents if p in self._sources.linked(revision.format.name).hidden]

    def _own(self, path: ResourcePath, revision: Revision | None) -> list[Note]:
        """The causes that lie in a record itself, or in its document."""
        if revision is None:
            return [Note(_SHARED)]
        if end := self._end(path, revision):
            return [self._within_rights(end)]
        notes = [
            *self._state(path, revision),
            *self._restrictions(path, revision),
            *self._links(path, revision),
        ]
        if not revision.is_published and not revision.row["held"] and revision.has_violations:
            notes.append(Note(_VIOLATIONS, {"document": revision.row["name"]}))
        allowed = [*map(self._within_rights, notes)]
        return [note for at, note in enumerate(allowed) if note not in allowed[:at]]

    def _end(self, path: ResourcePath, revision: Revision) -> Note | None:
        """A note that the record was merged or dropped, or None if it was neither."""
        row, values = register.find(self._db, path), {"document": revision.row["name"]}
        if row is None or revision.row["held"]:
            return None
        if row["merged_into"]:
            return Note(_MERGED, self._sources.named(row["merged_into"]))
        top = None if row["shown_by"] or revision.format.linked else self._sources.shown(row["top"])
        is_superseded = top and top.id > revision.id and not revision.row["removed"]
        return Note(_GONE, values) if row["dropped"] or is_superseded else None

    def _removal(self, document: int) -> str:
        """A plain import does not bring back a provider's document."""
        query = """SELECT went IS current_revision FROM documents d
            LEFT JOIN provided ON document = id WHERE id = ? AND d.provider NOT NULL"""
        provided = self._db.execute(query, (document,)).fetchone()
        return _REMOVED if provided is None else _WENT if provided[0] else _BARRED

    def _state(self, path: ResourcePath, revision: Revision) -> Iterator[Note]:
        row, values = revision.row, {"document": revision.row["name"]}
        shown = self._sources.shown(path)
        if hold := revisions.hold_of(self._db, row["document"]):
            yield from (Note(_HELD, values), hold.note)
        elif row["removed"]:
            yield Note(self._removal(row["document"]), values)
        elif row["private"]:
            yield Note(_PRIVATE, values)
        elif not (shown and revision.is_published):
            yield Note(_DRAFT, values)
        if shown and shown.id != revision.id:
            for upper in self._parents(path, shown):
                if upper not in revision.parents.get(path, ()):
                    yield Note(_BELOW_AS_PUBLISHED, self._sources.named(upper))

    def _restrictions(self, path: ResourcePath, revision: Revision) -> Iterator[Note]:
        if reason := revision.dependencies.withheld.get(path):
            for code in (reason, *revision.privacy.further.get(self._sources.minter.at(path), ())):
                yield Note(_MARKED, revision.values | {"reason": code})
        for each in restrictions.on(self._db, [path]):
            is_own_word = each.stated and each.revision == revision.id
            if each.field or (is_own_word and (reason or self._is_from_above(each, revision))):
                continue
            yield self._restriction(each, revision)

    def _is_from_above(self, restriction: Restriction, revision: Revision) -> bool:
        """Whether a restriction only follows from an ancestor's mark, or ends with the draft."""
        return restriction.reason == BELOW_WITHHELD.code and (
            not revision.is_published or bool(self._parents(restriction.path, revision))
        )

    def _restriction(self, restriction: Restriction, revision: Revision) -> Note:
        own = revision.row["name"]
        if restriction.resembles:
            return Note(_RESEMBLES, {"document": own, **self._sources.named(restriction.resembles)})
        if not restriction.stated:
            return Note(_PRIVATE, {"document": own})
        is_later = restrictions.outranks(self._db, restriction, revision.id)
        values = self._sources.revision(restriction.revision).values
        template = _MARKED_LATER if is_later else _MARKED_EARLIER
        return Note(template, values | {"reason": restriction.reason, "own": own})

    def _links(self, path: ResourcePath, revision: Revision) -> Iterator[Note]:
        """Notes on the missing records that it waits for, and the objects that it would expose."""
        if not revision.format.linked:
            return
        state, named = self._sources.linked(revision.format.name), self._sources.named
        for upper in state.awaited.get(path, ()):
            yield Note(_WAITING, {"document": revision.row["name"], **named(upper)})
        if path in revision.dependencies.exclusive:
            for owned, owner, by in state.in_force.owners:
                if owned == path != by and owner is None:
                    yield Note(_ADDRESS_OF, named(by))

    def _of_originals(
        self, path: ResourcePath, revision: Revision | None, title: str, told: set[ResourcePath]
    ) -> Iterator[Cause]:
        """The withheld originals that a record copies, with their causes. Adds them to `told`."""
        if revision is None or self._end(path, revision):
            return
        closing = [each for each in counterparts.inherited(self._db, [path]) if not each.field]
        for original in sorted({each.original for each in closing} - told):
            yields = all(
                counterparts.yields_to_publish(self._db, each, revision.is_published)
                for each in closing
                if each.original == original
            )
            named = self._sources.named(original)
            values = {"document": revision.row["name"], **named}
            link = self._within_rights(Note(_COPY_YIELDS if yields else _COPY, values))
            yield Cause(link, title)
            if link.template != _FOREIGN:
                yield from self._with_above(original, named["title"], [], {*told, original})
            told.update(each for each, _ in self._upwards(original))

    def _of_owners(
        self,
        path: ResourcePath,
        revision: Revision | None,
        title: str,
        told: list[Note],
        seen: set[ResourcePath],
    ) -> list[Cause]:
        """For a resource that is shown only through other records, why none of those shows it."""
        owners = self._owners(path, revision) if revision else self._namers(path)
        if owners is None:
            return []
        ways: list[list[Cause]] = []
        for owner in [each for each in owners if each.path not in seen][:_MOST_OWNERS]:
            named = self._sources.named(owner.path)
            link = self._within_rights(Note(_OWNED, named))
            if link.template == _FOREIGN:
                ways.append([Cause(link, title)])
                continue
            fields = withheld_fields(self._sources, owner.path) if owner.hides else []
            causes = [Cause(note, named["title"]) for note in fields]
            if not self._sources.is_public(owner.path):
                causes += self._with_above(owner.path, named["title"], told, {*seen, owner.path})
            if not causes and revision:
                return []  # what was told opens this owner too
            ways.append([Cause(link, title), *causes])
        if not ways:
            return [Cause(Note(_UNOWNED), title)] if revision else []
        choice = [Cause(Note(_ONE_IS_ENOUGH), title)] if len(ways) > 1 else []
        return [*choice, *(cause for way in ways for cause in way)]

    def _owners(self, path: ResourcePath, revision: Revision) -> list[_Owner] | None:
        """The records that could show this one. None if it needs no owner, or an owner shows it."""
        if not revision.format.linked or self._end(path, revision):
            return None
        state = self._sources.linked(revision.format.name)
        links = [link for link in state.in_force.owners if link[0] == path != link[2]]
        links += [link for link in revision.dependencies.owners if link[0] == path]
        if not links:
            is_sealed = (path, None, path) in state.in_force.owners
            return [] if is_sealed else None
        known = register.shown_by(self._db, (owner for _, owner, _ in links if owner))
        unknown = {owner for _, owner, _ in links if owner and owner not in known}
        if any(owner not in state.hidden for owner in known) or (unknown and not known):
            return None  # for unknown owners it waits, which is a cause of its own
        owners = {_Owner(owner or by, not owner) for _, owner, by in links if owner not in unknown}
        return sorted(each for each in owners if each.path != path)

    def _namers(self, path: ResourcePath) -> list[_Owner]:
        """The records that lead to an agent, a term or the like."""
        found: dict[_Owner, None] = {}
        for revision, name in self._sources.naming(path):
            for subject, is_hidden in _leading_to(name, revision, self._sources):
                found[_Owner(self._sources.minter.path_of(subject), is_hidden)] = None
        return [each for each in found if register.find(self._db, each.path)]

    def _within_rights(self, note: Note) -> Note:
        rights, values = self._sources.rights, note.values
        names = [str(values[key]) for key in ("document", "own") if key in values]
        other = "iri" in values and self._sources.minter.path_in(str(values["iri"]))
        is_allowed = rights.owns_all(names) and not (other and rights.is_foreign(other))
        return note if is_allowed else Note(_FOREIGN)


def _leading_to(name: Iri, revision: Revision, sources: Sources) -> Iterator[tuple[Iri, bool]]:
    """The records of a revision that link to a resource, each with whether the link is withheld."""
    links: dict[str, list[tuple[Iri, Iri]]] = {}
    for subject, predicate, value in revision.graph:
        links.setdefault(value, []).append((subject, predicate))
    privacy, shared = revision.privacy, sources.minter.shared_prefixes()
    pending = [(name, False)]
    reached = {*pending}
    for target, is_hidden in pending:
        for subject, predicate in links.get(target, ()):
            is_part = subject != iris.whole(subject)
            hides = (
                is_hidden
                or (is_part and subject in privacy.withheld)
                or (subject, predicate) in privacy.private_statements
                or predicate in revision.format.private_fields
            )
            if not (is_part or subject.startswith(shared)):
                yield subject, hides
            elif (subject, hides) not in reached:
                reached.add((subject, hides))
                pending.append((subject, hides))
