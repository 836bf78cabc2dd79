"""The source that harvests a provider's OAI-PMH server."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from fondsgraph.ingest.oai.endpoint import Endpoint
from fondsgraph.model.parallel import Progress
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.providers.registry import Provider, put_state
from fondsgraph.store.providers.sources import Delivery, Item


@contextmanager
def harvested(
    provider: Provider,
    known: Collection[str],
    folder: Path,
    progress: Progress,
    *,
    full: bool,
    timeout: float | None,
    dry_run: bool,
) -> Iterator[Delivery]:
    """What a server has that is new. The spool in `folder` is kept until that is stored.

    `known` are the names of the items that the store has. Raises FondsgraphError.
    """
    from fondsgraph.ingest.oai.harvester import harvest  # its HTTP library loads slowly

    endpoint = Endpoint.at(provider.full_address, provider.prefix, provider.set)
    spool = folder / ("dry-run.sqlite3" if dry_run else "harvest.sqlite3")
    is_stored = False

    def keep_state(db: Database, untaken: Collection[str]) -> None:
        nonlocal is_stored
        put_state(db, provider.id, got.state(got.records.keys() & untaken))
        is_stored = True

    try:
        progress("asking the server", 0, 0)
        got = harvest(
            endpoint,
            provider.state,
            known,
            spool,
            full=full,
            timeout=timeout,
            progress=progress,
            resumes=not dry_run,
        )
        yield Delivery(
            items=[Item(name, record, record.address) for name, record in got.records.items()],
            are_identifiers=True,
            deleted=got.deleted,
            listed=got.listed,
            unreadable=got.failed | {str(error): error for error in got.errors},
            notes=got.notes,
            before_commit=keep_state,
        )
    except BaseException:
        is_stored = False  # the commit itself may have failed
        raise
    finally:
        if (is_stored or dry_run) and spool.exists():
            spool.unlink()
