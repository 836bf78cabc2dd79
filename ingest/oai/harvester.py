"""Finds out what came, changed and went at an OAI-PMH server since the last harvest."""

import json
import sqlite3
from collections.abc import Collection, Iterable, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from hashlib import sha256
from pathlib import Path

from fondsgraph.ingest.oai.client import Client
from fondsgraph.ingest.oai.endpoint import Endpoint
from fondsgraph.ingest.oai.errors import BadReplyError, HarvestError, RefusalError
from fondsgraph.ingest.oai.formats import Offer, choices
from fondsgraph.ingest.oai.lists import Lists
from fondsgraph.ingest.oai.spool import Listing, Spool, SpooledRecord
from fondsgraph.model import limits
from fondsgraph.model.errors import InputError, StoreError
from fondsgraph.model.notes import Note, joined
from fondsgraph.model.parallel import Progress
from fondsgraph.model.translations import N_

_RECORDS, _HEADERS = "ListRecords", "ListIdentifiers"
# An item may have both a finding aid and an authority record.
_OF_AGENTS = " (authority record)"
_SHORT_PAUSE_SECONDS = 600
# ArchivesSpace promises to report deletions, but is silent about a record that is unpublished.
_LISTING_SECONDS = 7 * 24 * 3600

_NO_FORMAT = N_("the server offers no format that fondsgraph reads, but only %(prefixes)s.")
_OFFERED = N_("Its formats are %(prefixes)s.")
_FELL_BACK = N_("The server gave no records as %(richer)s, so it was harvested as %(prefix)s.")
_NO_RECORDS = N_("The server has no records in this selection.")
_SHORT = N_(
    "The server's list as %(prefix)s ended early, after %(count)s. The next sync asks for it again."
)
_NO_LISTING = N_(
    "The server gave no whole list of its identifiers, so records that it has dropped without a "
    "word stay. A sync with --full finds them."
)
_NOT_SENT = N_("the server did not send a record (%(error)s).")
_NO_METADATA = N_("the server sent no metadata for this record.")


@dataclass(frozen=True, slots=True)
class Position:
    """How far a prefix is harvested, and when all of it was last `listed`, by the server's time."""

    since: float | None = None
    listed: float | None = None


@dataclass(slots=True)
class Harvest:
    """What a server has said, by key. A key is an OAI identifier, marked if it is an agent's.

    `listed` has the key of every record that the server has, if it has given a whole list.
    `failed` are the records that it did not send, and `errors` those that it did not name.
    """

    selection: str
    records: dict[str, SpooledRecord] = field(default_factory=dict)
    deleted: set[str] = field(default_factory=set)
    listed: set[str] | None = field(default_factory=set)
    failed: dict[str, InputError] = field(default_factory=dict)
    errors: list[InputError] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    positions: dict[str, Position] = field(default_factory=dict)

    def state(self, unread: Iterable[str] = ()) -> str:
        """What the next harvest starts from. It asks again for the keys that were `unread`."""
        positions = {prefix: asdict(position) for prefix, position in self.positions.items()}
        again = sorted({*unread, *self.failed})
        return json.dumps({"selection": self.selection, "positions": positions, "again": again})


def harvest(
    endpoint: Endpoint,
    state: str | None,
    known: Collection[str],
    spool: Path,
    *,
    full: bool = False,
    timeout: float | None = None,
    progress: Progress | None = None,
    resumes: bool = True,
) -> Harvest:
    """Fetch into a spool file, or go on with what it has. Raises HarvestError if that is cut off.

    `state` is that of the last harvest that was stored, and `known` are the keys that are stored.
    The caller deletes the spool once it has stored this one, or in any case if not `resumes`.
    """
    chosen = (endpoint.base, endpoint.parameters, endpoint.prefix, endpoint.set_spec)
    selection = sha256(repr(chosen).encode()).hexdigest()
    last = json.loads(state or "{}")
    last = last if last.get("selection") == selection else {}

    def on_page(listing: Listing) -> None:
        if progress:
            total = listing.count if listing.is_done else max(listing.size or 0, listing.count + 1)
            progress("harvesting", listing.count, total)

    try:
        with (
            closing(Spool(spool, f"{selection} {state}")) as spooled,
            Client(endpoint, timeout or limits.HARVEST_TIMEOUT_SECONDS) as client,
        ):
            lists = Lists(client, spooled, on_page, resumes)
            harvester = _Harvester(endpoint, client, spooled, lists, full)
            positions = {k: Position(**each) for k, each in last.get("positions", {}).items()}
            return harvester.run(Harvest(selection), positions, known, last.get("again", ()))
    except (sqlite3.Error, OSError) as error:
        raise StoreError(
            f"{spool}: the harvest cannot be kept here: {error}. If the file is damaged, delete it."
        ) from error


class _Harvester:
    def __init__(
        self, endpoint: Endpoint, client: Client, spool: Spool, lists: Lists, full: bool
    ) -> None:
        self._endpoint = endpoint
        self._client = client
        self._spool = spool
        self._lists = lists
        self._full = full

    def run(
        self,
        result: Harvest,
        positions: dict[str, Position],
        known: Collection[str],
        again: Collection[str],
    ) -> Harvest:
        offers = self._client.offers()
        prefixes = self._endpoint.quoted(", ".join(offer.prefix for offer in offers)) or "-"
        kinds = choices(offers)
        if given := self._endpoint.prefix:
            kinds = [[next((offer for offer in offers if offer.prefix == given), Offer(given))]]
        if not kinds:
            raise HarvestError(self._endpoint.base, Note(_NO_FORMAT, {"prefixes": prefixes}))
        refusals = []
        for kind in kinds:
            try:
                offer, listing = self._richest(kind, positions, result)
            except RefusalError as error:
                was_harvested = any(offer.prefix in positions for offer in kind)
                if error.code != "cannotDisseminateFormat":
                    raise
                offered = Note(_OFFERED, {"prefixes": prefixes})
                refusals.append(HarvestError(error.file, joined(error.note, offered)))
                if was_harvested or len(refusals) == len(kinds):
                    raise refusals[-1] from None
                continue
            self._collect(offer, listing, positions.get(offer.prefix), result, known, again)
            if offer.is_complete:
                break
        if result.listed == set() and not (result.deleted or result.errors):
            result.notes.append(Note(_NO_RECORDS))
        return result

    def _richest(
        self, offers: Sequence[Offer], positions: dict[str, Position], result: Harvest
    ) -> tuple[Offer, Listing]:
        """The first format that has records. One that is in use never gives way to a poorer."""
        used = next((n for n, offer in enumerate(offers) if offer.prefix in positions), None)
        if used is not None:
            offers = offers[0 if self._full else used : used + 1]
        for offer in offers:
            try:
                listing = self._records(offer.prefix, positions.get(offer.prefix, Position()))
            except RefusalError as error:
                if error.code != "cannotDisseminateFormat" or offer is offers[-1]:
                    raise
                continue
            if self._has_records(offer.prefix) or offer.is_complete:
                if offer is not offers[0]:
                    named = {"richer": offers[0].prefix, "prefix": offer.prefix}
                    values = {gap: self._endpoint.quoted(text) for gap, text in named.items()}
                    result.notes.append(Note(_FELL_BACK, values))
                break
        return offer, listing

    def _has_records(self, prefix: str) -> bool:
        return any(record and record.size for _, record in self._spool.records(prefix))

    def _records(self, prefix: str, position: Position) -> Listing:
        """List what has changed, going on from where an earlier sync was cut off."""
        now, since = self._lists.now, position.since
        # A server whose clock has gone back, or that was set up again, cannot say what changed.
        if self._full or not (now and since) or not (self._lists.earliest or 0) <= since <= now:
            since = None
        listing = self._spool.listing(_RECORDS, prefix)
        if listing and (since is not None or listing.wants_all):
            headers = self._spool.listing(_HEADERS, prefix)
            last = headers if headers and listing.is_done else listing
            is_recent = not last.is_done and now and now - (last.heard or 0) < _SHORT_PAUSE_SECONDS
            listing = self._lists.follow(listing)
            if is_recent:
                return listing
            # What was fetched before the pause may have been corrected or withdrawn since.
            since = listing.since if listing.is_short or listing.errors else listing.began
            listing = Listing(_RECORDS, prefix, since, listing.wants_all)
        else:
            listing = Listing(_RECORDS, prefix, since, wants_all=since is None)
        self._spool.forget(_HEADERS, prefix)
        return self._lists.follow(listing)

    def _all_identifiers(self, records: Listing, position: Position) -> set[str] | Note | None:
        """Every record that the server has, or why it does not say, or None if there is no need."""
        if records.since is None and not (records.is_short or records.errors):
            return self._spool.listed(records)
        is_due = (self._lists.now or 0) - (position.listed or 0) > _LISTING_SECONDS
        # The protocol has no word for a record that leaves a set.
        tells_all = self._lists.deletions == "persistent" and not self._endpoint.set_spec
        if tells_all and not (is_due or records.wants_all):
            return None
        begun = self._spool.listing(_HEADERS, records.prefix)
        try:
            headers = self._lists.follow(begun or Listing(_HEADERS, records.prefix))
        except RefusalError:
            return Note(_NO_LISTING)
        if headers.is_short or headers.errors:
            return Note(_NO_LISTING)
        return self._spool.listed(headers)

    def _collect(
        self,
        offer: Offer,
        listing: Listing,
        position: Position | None,
        result: Harvest,
        known: Collection[str],
        again: Collection[str],
    ) -> None:
        """Add one prefix to the result, and ask singly for the records that its list lacked."""
        prefix, mark = offer.prefix, _OF_AGENTS * offer.is_of_agents
        listed = self._all_identifiers(listing, position or Position())
        if isinstance(listed, Note):
            result.notes.append(listed)
            listed = None
        if listing.is_short:
            values = {"prefix": self._endpoint.quoted(prefix), "count": f"{listing.count:,}"}
            result.notes.append(Note(_SHORT, values))
        wanted = {key.removesuffix(mark) for key in again if key.endswith(_OF_AGENTS) == bool(mark)}
        if listed is not None:
            is_kept = not listing.wants_all
            wanted = (wanted & listed) | {i for i in listed if not (is_kept and i + mark in known)}
        wanted -= {identifier for identifier, _ in self._spool.records(prefix)}
        for identifier in sorted(wanted):
            if cause := self._get(identifier, prefix):
                result.failed[identifier + mark] = InputError(identifier, cause)
        if listed is None or not wanted:
            causes = (Note(_NOT_SENT, {"error": error}) for error in listing.errors)
            result.errors += [InputError(self._endpoint.base, cause) for cause in causes]
        for identifier, record in self._spool.records(prefix):
            key, address = identifier + mark, self._endpoint.record_address(identifier, prefix)
            if record is None:
                result.deleted.add(key)
            elif listed is not None and identifier not in listed:
                continue  # it went after it was fetched
            elif record.size:
                result.records[key] = replace(record, name=key, address=address)
            else:
                result.failed[key] = InputError(identifier, Note(_NO_METADATA))
        if listed is None or result.listed is None:
            result.listed = None
        else:
            result.listed |= {identifier + mark for identifier in listed} - result.deleted
        # A server that is still empty may yet get a richer format.
        if position or self._has_records(prefix):
            position = position or Position()
            if not (listing.is_short or listing.errors):
                position = replace(position, since=listing.began)
            if listed is not None:
                position = replace(position, listed=self._lists.now)
            result.positions[prefix] = position

    def _get(self, identifier: str, prefix: str) -> Note | None:
        """Fetch one record into the spool, or say why not."""
        try:
            item = self._client.record(identifier, prefix)
        except BadReplyError as error:
            return error.note
        if item is None:
            return Note(_NO_METADATA)
        self._spool.add_record(prefix, item)
        return None
