"""A store, as programs use it."""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from fondsgraph.api.agents import Agents
from fondsgraph.api.inputs import (
    Data,
    FilePath,
    check_options,
    checked_language,
    inputs_of,
    one_source,
    rdflib_graph,
)
from fondsgraph.api.providers import Providers
from fondsgraph.export.conversion import Written, portal_delivery
from fondsgraph.ingest.tables.term_files import read_terms
from fondsgraph.ingest.text.open_lists import TermList, open_lists
from fondsgraph.model.parallel import Progress, unreported
from fondsgraph.shapes.engines import EngineName
from fondsgraph.shapes.reports import Report
from fondsgraph.sparql.remote.address import masked
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.catalogue import events, revisions
from fondsgraph.store.catalogue.backup import back_up
from fondsgraph.store.catalogue.database import base_iri, setting
from fondsgraph.store.catalogue.events import Event
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.catalogue.settings import SETTINGS
from fondsgraph.store.discovery.dumps import public_dump, steward_dump
from fondsgraph.store.documents.export import export_public, export_revision
from fondsgraph.store.documents.intake.results import ImportOptions, ImportResult
from fondsgraph.store.findings.term_lists import term_list
from fondsgraph.store.findings.validation import check_store
from fondsgraph.store.privacy.explanations import explain
from fondsgraph.store.providers.reports import SyncReport
from fondsgraph.store.providers.sync import Ask, SyncOptions, sync_all
from fondsgraph.store.repository import Repository, Review

if TYPE_CHECKING:
    import rdflib
    import rdflib.query


class Store:
    """The documents in a folder, with their history and their public graph.

    The folder is made on first use, and nothing needs closing. Each change is whole or not at
    all, is on disk when the call returns, and waits for any other process's change. A document
    goes by its name in `documents()`, or by the name of its file. Any call may raise StoreError,
    and one that names a document NotFoundError.

    A `review` is called with the Effects of a change before that is stored, and may raise to stop
    it. A `dry_run` stores nothing.
    """

    def __init__(self, folder: FilePath) -> None:
        self._repository = Repository(Path(folder))
        self._reading = self._repository.catalogue.reading
        self.agents = Agents(self._repository)
        self.providers = Providers(self._repository)

    def import_(
        self,
        *sources: Data,
        private: bool = False,
        publish_anyway: bool = False,
        replace: str | None = None,
        new: bool = False,
        review: Review | None = None,
        dry_run: bool = False,
        lang: str = "en",
        encoding: str | None = None,
        workers: int = 1,
        progress: Progress = unreported,
    ) -> ImportResult:
        """Store the sources, and publish those without violations.

        A source is held where the store cannot tell whether it corrects a document. `replace` then
        names the document that it corrects, and `new` says that it corrects none. A `dry_run` tells
        what would happen, and stores nothing. With several `workers`, the calling script needs an
        `if __name__ == "__main__"` guard.
        """
        options = ImportOptions(
            publishing="private" if private else "anyway" if publish_anyway else "if-valid",
            encoding=encoding,
            lang=checked_language(lang),
            replaces=replace,
            new=new,
            dry_run=dry_run,
        )
        inputs, errors = inputs_of(sources)
        look = (lambda _db, _stored, effects: review(effects)) if review else None
        result = self._repository.import_inputs(inputs, options, workers, progress, look)
        unread = tuple(error.translated(lang) for error in (*errors, *result.errors))
        return ImportResult(result.imported, unread, result.effects)

    def sync(
        self,
        name: str | None = None,
        *,
        dry_run: bool = False,
        publish_anyway: bool = False,
        remove_absent: bool = False,
        adopt: bool | None = None,
        full: bool = False,
        timeout: float | None = None,
        ask: Ask | None = None,
        workers: int = 1,
        progress: Progress = unreported,
    ) -> list[SyncReport]:
        """Bring one provider's documents, or every provider's, up to date. Gives a report for each.

        A provider that fails has the `error` in its report, and does not stop the others. A sync
        stops if over half of the documents would go by absence, unless `remove_absent`. A first
        sync stops if most of its files are the store's own documents, unless `adopt` says whether
        the provider takes those over. `ask` is called with such a Question, and answers it.

        With `full`, a server is asked for every record. It has `timeout` seconds to begin a reply.
        """
        options = SyncOptions(
            dry_run=dry_run,
            publish_anyway=publish_anyway,
            remove_absent=remove_absent,
            adopt=adopt,
            full=full,
            timeout=timeout,
            workers=workers,
        )
        return [*sync_all(self._repository, name, options, progress, ask)]

    def documents(self, *, removed: bool = False) -> list[DocumentInfo]:
        """The documents in the order they came, with the `removed` ones on request."""
        with self._reading() as db:
            return revisions.all_documents(db, removed)

    def history(self, name: str | None = None) -> list[Event]:
        """What happened to one document, or to the whole store, oldest first."""
        with self._reading() as db:
            return events.history(db, None if name is None else revisions.find_document(db, name))

    def export(
        self,
        name: str,
        to: str | None = None,
        *,
        revision: int | None = None,
        public: bool = False,
        isil: str | None = None,
        country: str | None = None,
    ) -> Written:
        """A document written from its triples, by default in its own format.

        `to` is as in `convert`. Withheld records are left out if it cannot mark them. With
        `public`, this gives what the public sees, of the revision that is public. A format for a
        portal always gives that, and an `isil` goes before the holder's.
        """
        delivery = portal_delivery(to, isil, country)
        with self._reading() as db:
            document = revisions.find_document(db, name)
            if public or delivery:
                return export_public(db, document, to, revision, delivery)
            return export_revision(db, revisions.find_revision(db, document, revision), to)

    def original(self, name: str, *, revision: int | None = None) -> bytes:
        """The very bytes that a document came in as."""
        with self._reading() as db:
            found = revisions.find_revision(db, revisions.find_document(db, name), revision)
            return revisions.original(db, found).data

    def graph(self, name: str, *, revision: int | None = None) -> "rdflib.Graph":
        """A document as an rdflib graph, withheld data included."""
        return rdflib_graph(self.export(name, "turtle", revision=revision).data)

    def validate(
        self, *, lang: str = "en", engine: EngineName = "native", shapes: Iterable[FilePath] = ()
    ) -> Report:
        """Check the latest revision of every document, with the rules that span documents."""
        options, own = check_options(lang, engine, shapes)
        with self._reading() as db:
            return check_store(db, options, own)

    def publish(
        self,
        name: str,
        *,
        anyway: bool = False,
        review: Review | None = None,
        dry_run: bool = False,
    ) -> DocumentInfo:
        """Publish the latest revision. Violations raise ConflictError, unless `anyway`."""
        return self._repository.publish(name, anyway, review=review, dry_run=dry_run)

    def unpublish(
        self, name: str, *, review: Review | None = None, dry_run: bool = False
    ) -> DocumentInfo:
        """Take a document out of sight. It stays so through corrections, until it is published."""
        return self._repository.unpublish(name, review=review, dry_run=dry_run)

    def remove(
        self, name: str, *, review: Review | None = None, dry_run: bool = False
    ) -> DocumentInfo:
        """Take a document out of the store. Its history stays, and can still be exported."""
        return self._repository.remove(name, review=review, dry_run=dry_run)

    def why(self, record: str, *, fields: bool = False) -> dict[str, list[str]]:
        """Why records are not public, in sentences by IRI. A public record has none.

        Give an address, a reference code, a title or an agent's name; or a document, for all of
        it that is not public. With `fields`, a public record has a sentence for each withheld one.
        """
        with self._reading() as db:
            explanations = explain(db, Rights(db), record, fields=fields)
        return {each.iri: each.sentences() for each in explanations}

    def same_agent(self, one: str, other: str, *, undo: bool = False) -> None:
        """State that two published agents, given by IRI, are the same; or take that back."""
        self._repository.link_agents(one, other, same=not undo)

    def query(self, sparql: str) -> "rdflib.query.Result":
        """Run a SPARQL query over the public graph. Raises QueryError."""
        from rdflib.query import Result

        from fondsgraph.store.discovery.sparql.queries import answer

        body, media_type = answer(self._repository.index, sparql)
        if media_type != "text/turtle":
            return Result.parse(io.BytesIO(body), format="json")
        result = Result("CONSTRUCT")
        result.graph = rdflib_graph(body)
        return result

    def dump(self, out: BinaryIO, *, everything: bool = False) -> None:
        """Write the public graph as Turtle; or `everything`, drafts and withheld data included."""
        with self._reading() as db:
            out.writelines(steward_dump(db) if everything else public_dump(db))

    def settings(self) -> dict[str, str | None]:
        """Each setting with its value. A password is masked."""
        with self._reading() as db:
            found = {name: setting(db, name) for name in SETTINGS} | {"base-iri": base_iri(db)}
        return found | {"sparql-store": found["sparql-store"] and masked(found["sparql-store"])}

    def configure(self, name: str, value: str | None) -> None:
        """Change a setting, or drop it with None. A new `base-iri` moves every IRI."""
        self._repository.configure(name, value)

    def term_lists(self) -> dict[str, TermList]:
        """Each open list by name, with your own `terms` for it and whether it is `closed`."""
        with self._reading() as db:
            return {name: term_list(db, name) for name in open_lists()}

    def load_terms(
        self,
        name: str,
        source: FilePath | bytes | None,
        *,
        closed: bool = False,
        encoding: str | None = None,
    ) -> TermList:
        """Replace your own terms for an open list with the lines of a file, or drop them with None.

        In a `closed` list, any other term is a violation. Raises InputError for the file, and
        FondsgraphError for an unknown list.
        """
        own = TermList()
        if source is not None:
            own = TermList(read_terms(one_source(source), encoding), closed)
        self._repository.load_terms(name, own)
        return own

    def rebuild(self) -> None:
        """Make the public graph and its indexes again from the stored revisions."""
        self._repository.rebuild()

    def backup(self, folder: FilePath) -> None:
        """Copy the store into a new folder, which is then a store itself. Imports may go on."""
        back_up(self._repository.catalogue.folder, Path(folder))
