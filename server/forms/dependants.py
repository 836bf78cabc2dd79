"""Keeps references whole, here and in other documents, when an entity is renamed or deleted."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from flask import flash
from flask_babel import gettext as _

from fondsgraph.model.errors import ConflictError, FondsgraphError
from fondsgraph.model.notes import some_of
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.schemas.mapping import Field
from fondsgraph.schemas.privacy import shared_with_withheld
from fondsgraph.schemas.values import Reference
from fondsgraph.server.context import site
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.addresses import address
from fondsgraph.server.forms.documents import Opened, mapping_of, open_revision, save
from fondsgraph.server.forms.labels import label_of, name_of
from fondsgraph.server.forms.references import (
    Key,
    described_in,
    key_of,
    redirected,
    references_in,
    with_identifier,
    without_references,
)
from fondsgraph.server.forms.stamps import stamped
from fondsgraph.server.forms.units import Part, Position, Unit
from fondsgraph.server.workbench.access import note_opening
from fondsgraph.server.workbench.confirmation import UnconfirmedError
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import Dependencies, dependencies_of
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.identity import register

_OUTCOMES = {
    "published": N_("Published with the new identifier too: %(names)s."),
    "draft": N_("Saved as a draft with the new identifier too: %(names)s."),
    "failed": N_("These could not be saved, and have the old identifier: %(names)s."),
}


@dataclass(frozen=True, slots=True)
class Referrer:
    """An entity that refers to another in one of its fields."""

    opened: Opened
    index: int
    field: Field

    @property
    def name(self) -> str:
        """The entity's mark and title."""
        return name_of(self.opened.content.tree.members[self.index])

    @property
    def label(self) -> str:
        """What the form calls the field."""
        return label_of(self.field)

    @property
    def address(self) -> str:
        """The address of the entity's form."""
        return address(self.opened.info.name, self.opened.number, (self.index,))


@dataclass(slots=True)
class Deletion:
    """What deleting a unit comes to, and the `tree` after it.

    The entities `below` go with it, and those `unlinked` lose a reference. It cannot be done while
    any are `depending` on it, while the account may not see some that do, or while it is all
    that keeps the `exposed` withheld.
    """

    tree: Unit
    below: list[Unit]
    unlinked: list[Referrer] = field(default_factory=list)
    depending: list[Referrer] = field(default_factory=list)
    has_unseen: bool = False
    exposed: list[str] = field(default_factory=list)

    @property
    def is_possible(self) -> bool:
        """Whether nothing would be left dangling, or be opened."""
        return not (self.depending or self.has_unseen or self.exposed)


def deletion_of(opened: Opened, position: Position) -> Deletion:
    """What it would come to if a unit were deleted."""
    tree = opened.content.tree
    if not opened.content.format.linked:
        return Deletion(
            tree.without(position), [unit for at, unit in tree.at(position).walk() if at]
        )
    gone = _going_with(tree, position[0])
    staying = {index: unit for index, unit in enumerate(tree.members) if index not in gone}
    lost = _keys_in(tree.members) - _keys_in(staying.values())
    deletion = Deletion(tree, [tree.members[index] for index in sorted(gone - {position[0]})])
    others, deletion.has_unseen = _concerned(opened, lost, with_public=True)
    for other in others:
        if other.number == other.info.revision:  # what another document restates is not lost
            restated = _keys_in(other.content.tree.members)
            lost -= {key for key in lost & restated if _path(other, key) == _path(opened, key)}
    entities = {key_of(tree.members[index].part) for index in gone}
    for index, unit in staying.items():
        if fields := [mapped for mapped, key in references_in(unit.part) if key in lost]:
            part = _unlinked(unit.part, lost, entities, opened.content.format.holder_links)
            referrers = deletion.unlinked if part else deletion.depending
            referrers.append(Referrer(opened, index, fields[0]))
            staying[index] = replace(unit, part=part or unit.part)
    deletion.depending += _referrers(others, {_path(opened, key) for key in lost})
    deletion.exposed = _exposed(opened, [tree.members[index] for index in gone])
    deletion.tree = tree.with_members((), [*staying.values()])
    return deletion


def _going_with(tree: Unit, index: int) -> set[int]:
    """An entity goes with its parent, or with the last that it belongs to.

    Those are the links by which it is withheld, so cutting one instead would open it.
    """
    keys = [key_of(unit.part) for unit in tree.members]
    left, naming = Counter(keys), dict[Key | None, list[int]]()
    for at, unit in enumerate(tree.members):
        for _field, key in references_in(unit.part, (*hints.ABOVE, *hints.BELONGING)):
            naming.setdefault(key, []).append(at)
    gone, pending, lost = {index}, [index], set[Key | None]()
    while pending:
        lost_key = keys[pending.pop()]
        left[lost_key] -= 1
        if left[lost_key]:
            continue
        lost.add(lost_key)
        for at in naming.get(lost_key, ()):
            above, owners = (
                {key for _field, key in references_in(tree.members[at].part, relations)}
                for relations in (hints.ABOVE, hints.BELONGING)
            )
            if at not in gone and (above & lost or (owners and owners <= lost)):
                gone.add(at)
                pending.append(at)
    return gone


def _exposed(opened: Opened, gone: Collection[Unit]) -> list[str]:
    """What others use too, and is withheld only for the sake of these: a master's location."""
    leaving, links = {*map(opened.path_of, gone)}, Dependencies()
    with site().repository.catalogue.reading() as db:
        for info in _linked_with(db, opened):
            revision = revisions.find_revision(db, revisions.find_document(db, info.name))
            own = dependencies_of(db, revision).renamed(revisions.renaming_of(db, revision))
            links.owners += own.owners
            links.exclusive += own.exclusive
    left = [link for link in links.owners if link[2] not in leaving]
    freed = shared_with_withheld(links.exclusive, links.owners).keys() - leaving
    freed -= shared_with_withheld(links.exclusive, left).keys()
    freed &= {owned for owned, _owner, _by in left}
    referred = {key for unit in gone for _field, key in references_in(unit.part)}
    return sorted(key.identifier for key in referred if _path(opened, key) in freed)


def _linked_with(db: Database, opened: Opened) -> list[DocumentInfo]:
    """The documents whose entities can refer to those of one, with that one."""
    stored = revisions.all_documents(db)
    return [info for info in stored if info.format == opened.info.format and not info.held]


def _unlinked(
    part: Part,
    lost: Collection[Key],
    entities: Collection[Key | None],
    holder_links: Collection[str],
) -> Part | None:
    """An entity without its references to what is lost, unless it cannot do without them."""
    is_top = not any(references_in(part, hints.ABOVE))
    holders = {key for _field, key in references_in(part, holder_links)}
    if is_top and holders and holders.issubset(lost):
        return None
    # An author is described within a unit, and stays responsible for the others when that goes.
    if any(key in lost and key not in entities for _f, key in references_in(part)):
        return None
    return without_references(part, lambda _field, key: key in lost)


@dataclass(frozen=True, slots=True)
class Renaming:
    """New identifiers, by the path of what has them, and the `others` that must follow."""

    identifiers: Mapping[ResourcePath, str] = field(default_factory=dict)
    others: Collection[str] = ()

    def carry_out_elsewhere(self, publish: bool) -> None:
        """Save the other documents. The store binds their references, so none dangles meanwhile.

        Only a document that has no draft is published.
        """
        states: dict[str, list[str]] = {}
        for name in self.others:
            try:
                state = "published" if self._carry_out_in(open_revision(name), publish) else "draft"
            except FondsgraphError:
                state = "failed"
            states.setdefault(state, []).append(name)
        for state, names in states.items():
            flash(
                _(_OUTCOMES[state], names=some_of(names)),
                "warning" if state == "failed" else "info",
            )

    def _carry_out_in(self, other: Opened, publish: bool) -> bool:
        tree = other.content.tree
        paths = _paths_in(other)
        new = {key: self.identifiers[p] for key, p in paths.items() if p in self.identifiers}
        restating = [
            replace(unit, part=with_identifier(unit.part, new[key]))
            if (key := key_of(unit.part)) and key in new
            else unit
            for unit in tree.members
        ]
        tree = _redirected(tree.with_members((), restating), new)
        content = stamped(replace(other.content, tree=tree), other)
        try:
            info = save(content, other, publish and other.info.state == "published")
        except UnconfirmedError:
            info = save(content, other)
        return info.state == "published"


def renamed_in(tree: Unit, opened: Opened, position: Position) -> tuple[Unit, Renaming]:
    """A tree in which one unit has changed, with the references following its identifiers.

    Raises ConflictError if one would be left dangling.
    """
    old = opened.content.tree
    was, now = old.at(position).part, tree.at(position).part
    if not (lost := _keys_in(old.members) - _keys_in(tree.members)):
        return tree, Renaming()
    new = {key: identifier for key, identifier in _renamed(was, now) if key in lost}
    others, has_unseen = _concerned(opened, lost)
    for other in others:  # an author whom another document describes stays as they are
        restated = _keys_in(other.content.tree.members)
        lost -= {key for key in restated if key not in new or key != key_of(was)}
    new = {key: identifier for key, identifier in new.items() if key in lost}
    dropped = lost - new.keys()
    left = [u for u in tree.members if any(key in dropped for _f, key in references_in(u.part))]
    names = [*map(name_of, left)]
    names += [each.name for each in _referrers(others, {_path(opened, key) for key in dropped})]
    if names:
        raise ConflictError(
            _(
                "Nothing was saved: the identifier %(identifier)s would be gone, and these refer "
                "to it: %(names)s.",
                identifier=some_of(sorted(key.identifier for key in dropped), quoted=True),
                names=some_of(names, quoted=True),
            )
        )
    if has_unseen and lost:
        raise ConflictError(
            _(
                "Nothing was saved: records of another institution refer to this identifier. "
                "Ask a steward who is not bound to holders."
            )
        )
    identifiers = {_path(opened, key): identifier for key, identifier in new.items()}
    following = [o.info.name for o in others if identifiers.keys() & _paths_in(o).values()]
    return _redirected(tree, new), Renaming(identifiers, following)


def _renamed(was: Part, now: Part) -> Iterator[tuple[Key, str]]:
    """The unit itself, and each part of which only the identifier has changed."""
    for key, old in described_in(was):
        for new_key, new in described_in(now):
            is_same = (
                new is now if old is was else with_identifier(old, "") == with_identifier(new, "")
            )
            if is_same and new_key != key:
                yield key, new_key.identifier


def _redirected(tree: Unit, identifiers: Mapping[Key, str]) -> Unit:
    members = [replace(unit, part=redirected(unit.part, identifiers)) for unit in tree.members]
    return tree.with_members((), members)


def _keys_in(units: Collection[Unit]) -> set[Key]:
    return {key for unit in units for key, _part in described_in(unit.part)}


@cache
def _reference_types(format_name: str) -> dict[str, Reference]:
    types = (mapped.type for group in mapping_of(format_name).groups for mapped in group.fields)
    return {each.target: each for each in types if isinstance(each, Reference)}


def _path(opened: Opened, key: Key) -> ResourcePath:
    """The path in the register of what an identifier means in one revision."""
    minter = opened.minter
    read = minter.path_of(
        _reference_types(opened.info.format)[key.kind].mint(minter, key.identifier)
    )
    return opened.renaming.get(read, read)


def _concerned(
    opened: Opened, keys: Collection[Key], with_public: bool = False
) -> tuple[list[Opened], bool]:
    """The other documents that name any of the keys, and whether there are some of other holders.

    Each comes at its latest revision, and `with_public` at its public one too.
    """
    paths, found, has_unseen = {_path(opened, key) for key in keys}, [], False
    with site().repository.catalogue.reading() as db:
        rights = site().repository.rights(db)
        for info in _linked_with(db, opened):
            if info.name == opened.info.name:
                continue
            document = revisions.find_document(db, info.name)
            public = info.public_revision if with_public else None
            for number in dict.fromkeys((info.revision, public or info.revision)):
                revision = revisions.find_revision(db, document, number)
                records = register.record_list(db, revision)
                links = dependencies_of(db, revision).renamed(records.renaming)
                if not paths.isdisjoint((*links.targets, *links.agents, *records.paths)):
                    if rights.owns(document):
                        found.append((info.name, number))
                    elif not paths.isdisjoint(links.targets):
                        has_unseen = True
    return [open_revision(name, number) for name, number in found], has_unseen


def _referrers(others: Collection[Opened], paths: Collection[ResourcePath]) -> list[Referrer]:
    """Each entity that refers to one of the paths. Naming it is logged."""
    found: dict[ResourcePath | None, Referrer] = {}
    for other in others:
        before = len(found)
        for index, unit in enumerate(other.content.tree.members):
            for mapped, key in references_in(unit.part):
                if _path(other, key) in paths:
                    found.setdefault(other.path_of(unit), Referrer(other, index, mapped))
        if len(found) > before:
            note_opening(other.info, "form", other.number)
    return [*found.values()]


def _paths_in(opened: Opened) -> dict[Key, ResourcePath]:
    """All that a revision describes or refers to."""
    units = opened.content.tree.members
    referred = {key for unit in units for _field, key in references_in(unit.part)}
    return {key: _path(opened, key) for key in referred | _keys_in(units)}
