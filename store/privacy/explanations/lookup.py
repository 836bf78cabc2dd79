"""Finds the records that a steward asks about: by address, document, title, code or name."""

import re
from collections.abc import Iterator

from fondsgraph.model.errors import NotFoundError
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.ontology.labels import label_of, reference_code
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.identity import register
from fondsgraph.store.identity.evidence import digest, folded_title
from fondsgraph.store.privacy.explanations.fields import with_marked_fields
from fondsgraph.store.privacy.explanations.sources import Sources

_WITH_WITHHELD_RECORDS = """
    SELECT DISTINCT revision FROM records WHERE NOT EXISTS
        (SELECT 1 FROM resources WHERE path = records.path AND status = 'public')
"""
_NO_UNITS = ("document/", "agent/", "place/", "term/", "container/")


def find(sources: Sources, wanted: str, fields: bool) -> list[ResourcePath]:
    """The paths of the records that `wanted` refers to. Raises NotFoundError.

    A document's name gives its withheld records and, with `fields`, those with a withheld field.
    """
    paths = sources.minter.paths_in(wanted)
    for path in paths:
        if found := _at(sources, path):
            return found
    for name in (wanted, *(path.removeprefix("document/") for path in paths)):
        try:
            document = sources.rights.find_document(name)
        except NotFoundError:
            continue
        return _withheld_in(sources, document, fields)
    named = dict.fromkeys([*_in_register(sources, wanted), *_by_code_or_name(sources, wanted)])
    if found := [path for path in named if not sources.rights.is_foreign(path)]:
        return found
    raise NotFoundError(f"the store has no record or document {wanted!r}")


def _at(sources: Sources, path: ResourcePath) -> list[ResourcePath]:
    """The resource at a path, and the resource that the server redirects that path to."""
    db, rights = sources.db, sources.rights
    if path.startswith("document/") or "/" not in path:
        return []
    if sources.is_public(path):
        return [path]
    if register.find(db, path):
        own = [] if rights.is_foreign(path) else [path]
        return [*own, *filter(None, [register.successor(db, path)])]
    was_public = db.execute("SELECT 1 FROM resources WHERE path = ?", (path,)).fetchone()
    present = sources.agents.redirect(path) if sources.is_shared(path) else path
    if sources.is_public(present) and (was_public or not rights.is_bound):
        return [present]
    if named := [each for each in (present, path) if sources.naming(each)]:
        return named[:1]
    return [path] if was_public and not rights.is_bound else []


def _withheld_in(sources: Sources, document: int, fields: bool) -> list[ResourcePath]:
    revision = sources.revision(revisions.find_revision(sources.db, document))
    marked = with_marked_fields(sources, revision) if fields else set()
    return [
        path
        for path in revision.records.paths
        if (path in marked or not sources.is_public(path)) and not sources.rights.is_foreign(path)
    ]


def _in_register(sources: Sources, wanted: str) -> list[ResourcePath]:
    """The records with this title, or whose IRI or key ends with this identifier."""
    title, last = folded_title(wanted), f"/{iris.segment(wanted)}"
    rows = sources.db.execute(
        "SELECT path FROM records WHERE title = ?1 OR substr(path, ?2) = ?3 "
        "OR substr(key, ?2) = ?3 ORDER BY dropped, id",
        (digest(title) if title else None, -len(last), last),
    )
    return [row[0] for row in rows]


def _by_code_or_name(sources: Sources, wanted: str) -> Iterator[ResourcePath]:
    """The units with this reference code, and the agents with this name."""
    db, key = sources.db, _squeezed(wanted)
    if not key:
        return
    query = "SELECT path, identifier FROM resources WHERE status = 'public' AND identifier NOT NULL"
    yield from (path for path, code in db.execute(query) if _squeezed(code) == key)
    query = "SELECT path, label FROM resources WHERE path GLOB ? AND status = 'public'"
    for start in agent_paths():
        rows = db.execute(query, (f"{start}*",))
        yield from (path for path, name in rows if _squeezed(name) == key)

    # The public tables hold nothing that is withheld, so the rest is sought in the revisions.
    among = {*sources.not_wholly_public(), *(row[0] for row in db.execute(_WITH_WITHHELD_RECORDS))}
    longest = max(re.findall(r"[^\W\d]+|\d+", wanted), key=len, default="")
    for revision in sources.containing(sorted(among), longest):
        graph = revision.graph
        for subject in revision.parts:
            path = sources.minter.path_of(subject)
            if not subject.startswith(sources.minter.prefix):
                continue
            if path.startswith("agent/") and _squeezed(label_of(graph, subject)) == key:
                yield from _at(sources, path)
            elif (
                not path.startswith(_NO_UNITS) and _squeezed(reference_code(graph, subject)) == key
            ):
                yield path


def _squeezed(text: str | None) -> str:
    """A text without spaces or letter case, which vary when people copy a reference code."""
    return "".join((text or "").split()).casefold()
