"""Names the fields that a record keeps from the public."""

from collections.abc import Iterator

from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.borrowed_terms import labels_of_term
from fondsgraph.ontology.labels import in_language
from fondsgraph.schemas.qualifiers import QUALIFIED_VALUE
from fondsgraph.store.privacy import counterparts, restrictions
from fondsgraph.store.privacy.explanations.sources import Revision, Sources

_NEVER_PUBLIC = N_("The field “%(field)s” is never public.")
_MARKED = N_(
    "The file %(file)s (%(document)s, revision %(number)s) withholds the field “%(field)s”, "
    "or a part of it: %(reason)s."
)
_LINK = N_("The field “%(field)s” leaves out its link to a record that is not public.")
_COPIED = N_(
    "The field “%(field)s” is withheld, as it is in a copy or a translation: “%(title)s”, %(iri)s."
)
_FOREIGN = N_("A document of another institution withholds the field “%(field)s”.")

_NO_FIELDS = {
    QUALIFIED_VALUE,
    v.TYPE,
    v.WITHHELD,
    v.POSITION,
    v.VALUE_ORDER,
    v.DATE_SPELL,
    v.YEAR_SPELL,
}


def withheld_fields(sources: Sources, path: ResourcePath) -> list[Note]:
    """A note on each field. Its `predicate` value lets a page translate the field's name."""
    revision = sources.shown(path) or sources.latest(path)
    if revision is None or sources.rights.is_foreign(path):
        return []
    notes = [*_by_own_file(sources, revision, path)]
    told = {note.values.get("predicate") for note in notes}
    for each in restrictions.on(sources.db, [path]):
        if each.field and each.field not in told and _has(sources, revision, path, each.field):
            values = sources.revision(each.revision).values | {"reason": each.reason}
            is_own = sources.rights.owns(each.source)
            notes.append(_on(each.field, _MARKED, values) if is_own else _on(each.field, _FOREIGN))
    for copied in counterparts.inherited(sources.db, [path]):
        if copied.field and _has(sources, revision, path, copied.field):
            if sources.rights.is_foreign(copied.original):
                notes.append(_on(copied.field, _FOREIGN))
            else:
                notes.append(_on(copied.field, _COPIED, {**sources.named(copied.original)}))
    return [*{str(note): note for note in notes}.values()]


def with_marked_fields(sources: Sources, revision: Revision) -> set[str]:
    """The records of a revision of which a file marks a field."""
    dependencies, renaming = revision.dependencies, revision.records.renaming
    wholes = (ResourcePath(path.partition("#")[0]) for path in dependencies.withheld if "#" in path)
    return {
        *(renaming.get(path, path) for path in wholes),
        *(each.path for each in restrictions.on(sources.db, revision.records.paths) if each.field),
        *(e.path for e in counterparts.inherited(sources.db, revision.records.paths) if e.field),
    }


def _by_own_file(sources: Sources, revision: Revision, path: ResourcePath) -> Iterator[Note]:
    privacy, private = revision.privacy, revision.format.private_fields
    hidden = sources.linked(revision.format.name).hidden if revision.format.linked else {}
    for subject in revision.parts.get(sources.minter.at(path), ()):
        mark = privacy.withheld.get(subject) if "#" in subject else None
        for predicate, values in revision.graph.nodes[subject].items():
            if predicate in _NO_FIELDS:
                continue
            if predicate in private:
                yield Note(_NEVER_PUBLIC, {"field": private[predicate]})
            elif reason := mark or privacy.private_statements.get((subject, predicate)):
                yield _on(predicate, _MARKED, revision.values | {"reason": reason})
            elif any(sources.minter.path_of(Iri(value)) in hidden for value in values):
                yield _on(predicate, _LINK)


def _has(sources: Sources, revision: Revision, path: ResourcePath, predicate: str) -> bool:
    return predicate in revision.graph.nodes.get(sources.minter.at(path), ())


def _on(predicate: str, template: str, values: dict[str, str | int] | None = None) -> Note:
    name = in_language(labels_of_term(Iri(predicate)), "en") or predicate
    return Note(template, {**(values or {}), "field": name, "predicate": predicate})
