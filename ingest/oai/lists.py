"""Follows a list request to its end, by the protocol's flow control (3.5), page by page."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from fondsgraph.ingest.oai.client import Client
from fondsgraph.ingest.oai.errors import BadReplyError, HarvestError, RefusalError
from fondsgraph.ingest.oai.replies import OAI, Reply, time_in
from fondsgraph.ingest.oai.spool import Listing, Spool
from fondsgraph.model import limits
from fondsgraph.model.notes import Note, joined
from fondsgraph.model.translations import N_

_DAY_SECONDS = 24 * 3600
_ERRORS_KEPT = 100
_REPEATED_TOKEN = N_("the server repeats a resumption token, so its list would never end.")
_NOTHING_NEW = N_("the server has sent %(count)s pages in a row with nothing new.")
_EMPTY_LIST = N_("the server sent an empty list, where the protocol has noRecordsMatch.")
_GOES_ON = N_("The next sync goes on after the first %(count)s of the list.")


class Lists:
    """The lists of one server. `on_page` gets a list after each of its pages.

    `now` is the server's time when the sync began, `earliest` that of its earliestDatestamp, and
    `deletions` its deletedRecord. `resumes` says that the spool is kept for the next sync.
    """

    def __init__(
        self, client: Client, spool: Spool, on_page: Callable[[Listing], None], resumes: bool
    ) -> None:
        self._resumes = resumes
        self._client = client
        self._spool = spool
        self._on_page = on_page
        fields = "granularity", "deletedRecord", "earliestDatestamp"
        granularity, self.deletions, earliest = client.identity(*fields)
        self._has_seconds = "T" in granularity
        self.earliest = time_in(earliest)
        self.now = client.time

    def follow(self, listing: Listing) -> Listing:
        """The list once it is done. It starts again once if its token is refused."""
        may_restart = True
        while not listing.is_done:
            saved, heard = listing.token, listing.heard
            try:
                self._read_pages(listing)
            except HarvestError as error:
                is_saved = bool(saved) and saved == listing.token
                if not (listing.token and self._has_expired(error, is_saved, heard)):
                    raise self._with_progress(error, listing) from None
                self._spool.forget(listing.verb, listing.prefix)
                if not (may_restart or is_saved):
                    raise
                may_restart = is_saved
                listing = Listing(listing.verb, listing.prefix, listing.since, listing.wants_all)
        return listing

    def _has_expired(self, error: HarvestError, is_saved: bool, heard: float | None) -> bool:
        """Servers answer a token of an earlier sync in many ways, some of them by failing."""
        if isinstance(error, RefusalError):
            return is_saved or error.code == "badResumptionToken"
        is_old = not (self.now and heard) or self.now - heard > _DAY_SECONDS
        return is_saved and is_old and isinstance(error, BadReplyError)

    def _with_progress(self, error: HarvestError, listing: Listing) -> HarvestError:
        kept = self._spool.listing(listing.verb, listing.prefix)
        if not (self._resumes and kept and kept.count):
            return error
        goes_on = Note(_GOES_ON, {"count": f"{kept.count:,}"})
        return HarvestError(error.file, joined(error.note, goes_on))

    def _read_pages(self, listing: Listing) -> None:
        saved, idle = listing.token, 0
        if not saved:
            self._spool.forget(listing.verb, listing.prefix)
        try:
            for reply in self._client.pages(
                listing.verb, listing.prefix, self._from(listing), saved
            ):
                idle = 0 if self._add(listing, reply) else idle + 1
                if idle >= limits.HARVEST_IDLE_PAGES and not listing.is_done:
                    raise self._endless(listing, Note(_NOTHING_NEW, {"count": idle}))
        except RefusalError as error:
            if error.code != "noRecordsMatch" or (saved and saved == listing.token):
                raise
            # The time of an earlier reply is safe: it only makes the next harvest overlap more.
            listing.began = listing.began or self._client.time
            listing.broke_off, listing.is_done = bool(listing.token), True
            self._spool.add_page(listing)

    def _add(self, listing: Listing, reply: Reply) -> bool:
        """Keep a page, and say whether it had anything new."""
        items, errors = [*reply.items()], reply.errors_within()
        token = reply.answer.find(f"{OAI}resumptionToken")
        if not (items or errors) and (token is None or not (token.text or listing.token)):
            raise BadReplyError(self._client.endpoint, Note(_EMPTY_LIST))
        if not listing.token:
            listing.began = self._client.time
        listing.token = "" if token is None else token.text or ""
        if listing.token and self._spool.has_token(listing):
            raise self._endless(listing, Note(_REPEATED_TOKEN))
        size = "" if token is None else token.get("completeListSize", "")
        listing.size = int(size) if size.isdecimal() and len(size) < 20 else listing.size
        listing.count += len(items) + len(errors)
        listing.heard, listing.is_done = self._client.time, not listing.token
        unheard = [error for error in errors if error not in listing.errors]
        listing.errors = [*listing.errors, *unheard][:_ERRORS_KEPT]
        new = self._spool.add_page(listing, items)
        self._on_page(listing)
        return bool(new or unheard)

    def _endless(self, listing: Listing, cause: Note) -> HarvestError:
        """Its tokens lead nowhere, so the next sync begins the list again."""
        self._spool.forget(listing.verb, listing.prefix)
        return HarvestError(self._client.endpoint, cause)

    def _from(self, listing: Listing) -> str | None:
        """One step of the server's granularity earlier, as the guidelines for harvesters ask."""
        if listing.since is None:
            return None
        since = datetime.fromtimestamp(listing.since, UTC)
        if self._has_seconds:
            return f"{since - timedelta(seconds=1):%Y-%m-%dT%H:%M:%SZ}"
        return f"{since - timedelta(days=1):%Y-%m-%d}"
