"""Finds the fields of a copy or a translation that repeat an internal text of its original."""

import json
from collections.abc import Collection, Iterable, Sequence

from fondsgraph.model.terms import Iri, ResourcePath, Term, is_iri, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.qualifiers import QUALIFIED_VALUE, qualifiers_of, unqualified
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.identity.evidence import DERIVED_FIELDS
from fondsgraph.store.privacy.copies.versions import Version
from fondsgraph.store.privacy.counterparts import Pairing


def note_repeated_fields(
    db: Database, original: Version, copy: Version, pairings: list[Pairing], revision: int
) -> None:
    """Record which fields of `copy` repeat an internal text of `original`.

    A field that has stopped doing so stays withheld until `revision` is published.
    """
    query = "SELECT path, original, field FROM repeated_fields WHERE original IN "
    rows = db.execute(f"{query}(SELECT value FROM json_each(?))", (json.dumps([*original.at]),))
    noted: dict[tuple[ResourcePath, ResourcePath], set[Iri]] = {}
    for path, was, field in rows.fetchall():
        noted.setdefault((was, path), set()).add(field)
    for each in pairings:
        ours, theirs = each[:2] if each.ours[0] in original.at else each[1::-1]
        for was in ours:
            subject = original.subject(original.at[was])
            parts = original.internal_parts(subject)
            for path in theirs if parts or noted else ():
                earlier = noted.get((was, path), set())
                fields = _repeated(original, subject, parts, earlier, copy, copy.at[path])
                db.executemany(
                    "REPLACE INTO repeated_fields VALUES (?, ?, ?, ?, NULL)",
                    ((path, name, was, original.description.revision) for name in fields),
                )
                db.executemany(
                    "UPDATE repeated_fields SET ended_by = coalesce(ended_by, ?) "
                    "WHERE path = ? AND field = ? AND original = ?",
                    ((revision, path, name, was) for name in earlier - fields),
                )


def _repeated(
    original: Version,
    subject: Iri,
    parts: Sequence[Iri],
    earlier: Collection[Iri],
    copy: Version,
    at: int,
) -> set[Iri]:
    """The fields of a copy that have an internal text, or more texts than the original shows."""
    graph, node = original.graph, unqualified(copy.graph, copy.subject(at))
    internal = {
        name: values
        for part in parts
        for name, values in unqualified(graph, part).items()
        if name not in (v.TYPE, v.WITHHELD)
    }
    shown = unqualified(graph, subject)
    texts = {plain(value) for values in internal.values() for value in values if not is_iri(value)}
    texts -= {plain(value) for values in shown.values() for value in values if not is_iri(value)}

    def paragraphs(values: Iterable[Term]) -> int:
        return sum(1 if is_iri(e) else len([*filter(None, plain(e).splitlines())]) for e in values)

    fields = {
        name
        for name in (*internal, *earlier)
        if paragraphs(node.get(name, ())) > paragraphs(shown.get(name, ()))
    }
    fields.update(
        name
        for name, values in node.items()
        for value in values
        if not is_iri(value) and _has_any(plain(value), texts)
    )
    for qualifiers in qualifiers_of(copy.graph, copy.subject(at)):
        said = (qualifiers.label, qualifiers.kind, *qualifiers.attributes.values())
        if any(_has_any(text, texts) for text in said):
            fields.update([name for name, _ in qualifiers.values] or [QUALIFIED_VALUE])
    return {each for name in fields for each in (name, *DERIVED_FIELDS.get(name, ()))}


def _has_any(text: str, secrets: Collection[str]) -> bool:
    """Whether a text repeats a secret. A short secret must match whole, to avoid chance hits."""
    return any(
        each == text or (len(each) > 20 and each in text) for each in secrets if len(each) > 4
    )
