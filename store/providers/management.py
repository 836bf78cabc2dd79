"""Adds, changes and removes providers, and gives them documents."""

import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fondsgraph.ingest.oai.endpoint import Endpoint, masked
from fondsgraph.ingest.text.charsets import codec_named
from fondsgraph.model.errors import ConflictError, FondsgraphError
from fondsgraph.model.notes import Note, joined
from fondsgraph.model.translations import N_
from fondsgraph.store.agents.holders import Holders
from fondsgraph.store.catalogue import events, revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.identity import register, shared_units
from fondsgraph.store.providers import provided, registry
from fondsgraph.store.providers.outlines import Outline
from fondsgraph.store.providers.provided import Provided
from fondsgraph.store.providers.registry import Provider, find_provider
from fondsgraph.store.providers.sources import name_in
from fondsgraph.store.repository import Repository

_NAME = re.compile(r"[^\W_][\w.-]{0,63}")
_BAD_NAME = N_(
    "A provider's name has up to 64 letters, digits, dots and dashes, and begins with a letter or "
    "a digit."
)
_NAME_TAKEN = N_("There is a provider called %(name)s already.")
_NO_FOLDER = N_("%(address)s is neither a folder nor an http or https address.")
_BAD_URL = N_("%(address)s is not the address of a server.")
_ESCAPES = N_("In a password or a parameter, write the signs @ / ? # with percent-encoding.")
_MASKED = N_("Give the whole address, with the password or the key in place of ***.")
_NOT_HARVESTED = N_("Only an OAI-PMH address has a prefix and a set.")
_ALWAYS_UTF_8 = N_("Only a folder can be given an encoding, as OAI-PMH is always in UTF-8.")
_SAME_FILES = N_("The provider %(name)s reads these files already.")
_HELD = N_("%(name)s is held. Settle that first.")


class ProviderError(FondsgraphError):
    """What was entered for a provider is refused. `field` is `name`, `address` or `prefix`."""

    def __init__(self, field: str, note: Note) -> None:
        super().__init__(note)
        self.field = field
        self.note = note


def add_provider(
    repository: Repository,
    name: str,
    address: str,
    prefix: str | None = None,
    set_: str | None = None,
    holders: Holders | None = None,
    actor: str | None = None,
    encoding: str | None = None,
) -> Provider:
    """Add a provider, and fetch nothing yet. Raises ProviderError.

    It gets the documents that were imported from its folder, and those of an earlier provider of
    that name.
    """
    if not _NAME.fullmatch(name):
        raise ProviderError("name", Note(_BAD_NAME))
    added = []

    def add(db: Database) -> set[int]:
        if db.execute("SELECT 1 FROM providers WHERE name = ?", (name,)).fetchone():
            raise ProviderError("name", Note(_NAME_TAKEN, {"name": name}))
        shared_units.note_own(db)
        db.execute("INSERT INTO providers (name, address) VALUES (?, '')", (name,))
        provider = _configured(db, find_provider(db, name), address, prefix, set_, holders, actor)
        _put_encoding(db, provider, encoding)
        query = """SELECT id FROM documents d JOIN provided p ON p.document = d.id
            WHERE d.provider IS NULL AND p.provider = ?"""
        former = [row[0] for row in db.execute(query, (name,))]
        provided.give(db, provider, former, actor)
        if provider.is_folder:
            _adopt_from_folder(db, provider, actor)
        added.append(find_provider(db, name))
        return _with_addresses(provided.documents_of(db, provider.id))

    repository.change_documents(add)
    return added[0]


def change_provider(
    repository: Repository,
    name: str,
    address: str,
    prefix: str | None,
    set_: str | None,
    holders: Holders | None,
    actor: str | None = None,
    encoding: str | None = None,
) -> Provider:
    """Give a provider all these values anew. It keeps its documents. Raises ProviderError.

    With None for `encoding`, it keeps the one that it has.
    """
    with _locked(repository, name) as provider, repository.catalogue.writing() as db:
        provider = _configured(db, provider, address, prefix, set_, holders, actor)
        _put_encoding(db, provider, encoding if provider.is_folder else encoding or "")
        return find_provider(db, name)


def remove_provider(
    repository: Repository, name: str, keep_documents: bool, actor: str | None = None
) -> list[DocumentInfo]:
    """Remove a provider. Its documents become the store's own, or are removed. Returns them."""
    infos = list[DocumentInfo]()

    def remove(db: Database) -> set[int]:
        live = [each for each in provided.documents_of(db, provider.id) if not each.is_removed]
        touched = {each.document for each in live}
        for each in () if keep_documents else live:
            touched |= provided.take_out(db, each, actor, provider)
        db.execute("UPDATE documents SET provider = NULL WHERE provider = ?", (provider.id,))
        for table in ("syncs", "untaken_files"):
            db.execute(f"DELETE FROM {table} WHERE provider = ?", (provider.id,))
        db.execute("DELETE FROM providers WHERE id = ?", (provider.id,))
        events.record(db, "configure", None, actor, f"provider {provider.name}")
        infos.extend(revisions.document_info(db, each.document) for each in live)
        return touched

    with _locked(repository, name) as provider:
        repository.change_documents(remove)
        spool = registry.spool_of(repository.catalogue.folder, provider.id)
        shutil.rmtree(spool, ignore_errors=True)
    return infos


def adopt(
    repository: Repository, name: str, documents: Iterable[str], actor: str | None = None
) -> list[DocumentInfo]:
    """Give documents to a provider. Returns those of its own that they replace as their doubles.

    The next sync reads everything again, and removes a document that no file turns out to be.
    """
    doubles = list[DocumentInfo]()

    def give(db: Database) -> set[int]:
        ids = {revisions.find_document(db, each): None for each in documents}
        wanted = [each for each in ids if revisions.provider_of(db, each) != provider.id]
        own = {
            each: _outline(db, each.format, each.revision)
            for each in provided.documents_of(db, provider.id)
            if not each.is_removed
        }
        provided.give(db, provider, wanted, actor)
        touched = {*wanted}
        for document in wanted:
            info = revisions.document_info(db, document)
            revision = revisions.find_revision(db, document)
            if info.held:
                raise ConflictError(Note(_HELD, {"name": info.name}))
            outline = _outline(db, info.format, revision)
            double = next((each for each in own if outline.is_version_of(own[each])), None)
            provided.note_adoption(db, provider, document)
            if double and info.state != "removed":
                del own[double]
                touched |= provided.take_out(db, double, actor, provider)
                db.execute("DELETE FROM provided WHERE document = ?", (double.document,))
                db.execute("UPDATE documents SET provider = NULL WHERE id = ?", (double.document,))
                doubles.append(revisions.document_info(db, double.document))
        registry.put_state(db, provider.id, None)
        return touched

    with _locked(repository, name) as provider:
        repository.change_documents(give)
    return doubles


def _outline(db: Database, format_name: str, revision: int) -> Outline:
    return Outline.of(format_name, register.record_list(db, revision))


def _with_addresses(documents: Iterable[Provided]) -> set[int]:
    return {each.document for each in documents if each.address}


@contextmanager
def _locked(repository: Repository, name: str) -> Iterator[Provider]:
    """A provider, once any sync of it has ended."""
    catalogue = repository.catalogue
    with catalogue.reading() as db:
        lock = registry.lock_of(catalogue.folder, find_provider(db, name).id)
    with catalogue.explaining_failures(), lock:
        with catalogue.reading() as db:
            provider = find_provider(db, name)
        yield provider


def _configured(
    db: Database,
    provider: Provider,
    address: str,
    prefix: str | None,
    set_: str | None,
    holders: Holders | None,
    actor: str | None,
) -> Provider:
    is_kept = address and address == provider.address
    address = provider.full_address if is_kept else _checked(db, provider, address.strip())
    if (prefix or set_) and not registry.is_url(address):
        raise ProviderError("prefix", Note(_NOT_HARVESTED))
    values = address, prefix or None, set_ or None, holders or None
    if values != (provider.full_address, provider.prefix, provider.set, provider.holders):
        db.execute(
            "UPDATE providers SET address = ?, prefix = ?, set_spec = ?, holders = ?, state = NULL "
            "WHERE id = ?",
            (*values[:3], json.dumps(sorted(holders)) if holders else None, provider.id),
        )
        events.record(db, "configure", None, actor, f"provider {provider.name}")
    return find_provider(db, provider.name)


def _put_encoding(db: Database, provider: Provider, encoding: str | None) -> None:
    if encoding and not provider.is_folder:
        raise ProviderError("address", Note(_ALWAYS_UTF_8))
    if encoding and not codec_named(encoding):
        raise FondsgraphError(f"{encoding!r} is no known encoding")
    if encoding is not None:
        query = "UPDATE providers SET encoding = ? WHERE id = ?"
        db.execute(query, (encoding or None, provider.id))


def _checked(db: Database, provider: Provider, address: str) -> str:
    """A URL as it is, or the absolute path of a folder."""
    if registry.is_url(address):
        try:
            Endpoint.at(address)
        except FondsgraphError:
            note = Note(_BAD_URL, {"address": masked(address)})
            note = joined(note, Note(_ESCAPES)) if "@" in address else note
            raise ProviderError("address", note) from None
        if "***" in address:
            raise ProviderError("address", Note(_MASKED))
        return address
    # A link stays one, so that it can be turned to each new delivery.
    folder = Path(os.path.abspath(os.path.expanduser(address)))  # noqa: PTH100, PTH111
    is_zip = folder.suffix.lower() == ".zip" and folder.exists()
    if not (address and address.isprintable() and (folder.is_dir() or is_zip)):
        raise ProviderError("address", Note(_NO_FOLDER, {"address": masked(address)}))
    for other in registry.all_providers(db):
        if other.id != provider.id and other.is_folder:
            ours, theirs = folder.resolve(), Path(other.address).resolve()
            if ours.is_relative_to(theirs) or theirs.is_relative_to(ours):
                raise ProviderError("address", Note(_SAME_FILES, {"name": other.name}))
    return str(folder)


def _adopt_from_folder(db: Database, provider: Provider, actor: str | None) -> None:
    """Give a provider the store's own documents that were imported from its folder."""
    folder = Path(provider.address).resolve()
    query = """SELECT document, r.id, location FROM revisions r JOIN documents d ON d.id = document
        WHERE provider IS NULL AND held IS NULL AND location NOT NULL ORDER BY r.id"""
    found = {
        document: (revision, name_in(folder, location))
        for document, revision, location in db.execute(query).fetchall()
        if Path(location).is_relative_to(folder)
    }
    provided.give(db, provider, found, actor)
    for document, (revision, item) in found.items():
        provided.note_delivery(db, provider, document, revision, item)
