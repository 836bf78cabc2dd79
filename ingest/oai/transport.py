"""Fetches the replies of one server, within bounds on time, size, waiting and redirects."""

from concurrent.futures import Future, wait
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from threading import Thread
from time import monotonic, sleep
from typing import NamedTuple

import httpx2

from fondsgraph.ingest.oai.endpoint import Endpoint
from fondsgraph.ingest.oai.errors import BadReplyError, HarvestError
from fondsgraph.model import limits
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

_BUSY = (429, 503)
_TOO_SLOW = N_(
    "the server did not answer within %(seconds)s seconds, or sent its reply too slowly. If it "
    "needs longer, sync with --timeout."
)
_TOO_LARGE = N_("a reply is larger than the limit of %(most)s MiB.")
_TOO_MUCH = N_(
    "the harvest has reached the limit of one sync: %(hours)s hours, %(requests)s requests or "
    "%(size)s GiB."
)
_ELSEWHERE = N_(
    "the server redirects to %(address)s, which is not followed. If you trust that address, give "
    "it to the provider."
)
_LONG_WAIT = N_(
    "the server is busy (HTTP %(status)s) and asks to wait %(seconds)s seconds more, which is "
    "over the limit. Sync again later."
)


class Fetched(NamedTuple):
    """A whole reply. The `body` is decompressed."""

    response: httpx2.Response
    body: bytes


class Transport:
    """One sync's requests. `timeout` is how many seconds the server has to begin a reply."""

    def __init__(self, endpoint: Endpoint, client: httpx2.Client, timeout: float) -> None:
        self._endpoint = endpoint
        self._client = client
        self._timeout = timeout
        self._deadline = monotonic() + limits.HARVEST_SECONDS
        self._requests = self._received = 0
        self._waited = 0.0

    def get(self, arguments: dict[str, str]) -> Fetched:
        """The reply to a request, whatever its status. Raises HarvestError."""
        pauses = 0
        while True:
            fetched = self._redirected(self._endpoint.request(arguments))
            status = fetched.response.status_code
            seconds = _retry_after(fetched.response.headers) if status in _BUSY else None
            if seconds is None:
                return fetched
            pauses, self._waited = pauses + 1, self._waited + seconds
            if (
                seconds > limits.HARVEST_PAUSE_SECONDS
                or pauses > limits.HARVEST_PAUSES
                or self._waited > limits.HARVEST_WAITING_SECONDS
            ):
                raise self._error(_LONG_WAIT, status=status, seconds=f"{seconds:,.0f}")
            sleep(seconds)

    def _redirected(self, address: str) -> Fetched:
        for _ in range(limits.HARVEST_REDIRECTS + 1):
            fetched = self._fetch(address)
            if fetched.response.next_request is None:
                return fetched
            here, there = fetched.response.url, fetched.response.next_request.url
            if (there.scheme, there.host, there.port) != (here.scheme, here.host, here.port):
                shown = f"{there.scheme}://{there.netloc.decode()}{there.path}"
                raise self._error(_ELSEWHERE, address=self._endpoint.quoted(shown))
            address = str(there)
        cause = N_("the server redirects more than %(most)s times in a row.")
        raise BadReplyError(self._endpoint.base, Note(cause, {"most": limits.HARVEST_REDIRECTS}))

    def _fetch(self, address: str) -> Fetched:
        self._requests += 1
        if (
            self._requests > limits.HARVEST_REQUESTS
            or self._received > limits.HARVEST_BYTES
            or monotonic() > self._deadline
        ):
            raise self._error(
                _TOO_MUCH,
                hours=limits.HARVEST_SECONDS // 3600,
                requests=f"{limits.HARVEST_REQUESTS:,}",
                size=limits.HARVEST_BYTES // 2**30,
            )
        try:
            try:
                return self._in_time(address)
            except (httpx2.RemoteProtocolError, httpx2.ReadError):
                return self._in_time(address)  # it may just have closed an idle connection
        except (httpx2.TimeoutException, TimeoutError):
            raise self._error(_TOO_SLOW, seconds=f"{self._timeout:g}") from None
        except (httpx2.HTTPError, httpx2.InvalidURL, UnicodeError) as error:
            cause = N_("the server's reply broke off or cannot be read: %(cause)s.")
            if isinstance(error, httpx2.ConnectError | httpx2.InvalidURL | UnicodeError):
                cause = N_("the server cannot be reached: %(cause)s.")
            said = self._endpoint.quoted(str(error) or type(error).__name__).rstrip(".")
            raise self._error(cause, cause=said) from None

    def _in_time(self, address: str) -> Fetched:
        """A socket's timeout starts again with each byte, so a thread reads and this waits."""
        outcome, before, start = Future[Fetched](), self._received, monotonic()

        def read() -> None:
            try:
                outcome.set_result(self._read(address))
            except Exception as error:
                outcome.set_exception(error)

        Thread(target=read, daemon=True).start()
        while not outcome.done():
            earned = (self._received - before) / limits.HARVEST_BYTES_A_SECOND
            left = min(start + earned, self._deadline) + self._timeout - monotonic()
            if left <= 0:
                raise TimeoutError
            wait([outcome], left)
        return outcome.result()

    def _read(self, address: str) -> Fetched:
        chunks, size = [], 0
        with self._client.stream("GET", address, timeout=self._timeout) as response:
            for chunk in response.iter_bytes():
                chunks.append(chunk)
                size += len(chunk)
                self._received += len(chunk)
                if size > limits.FILE_BYTES:
                    raise self._error(_TOO_LARGE, most=limits.FILE_BYTES // limits.MEBIBYTE)
        return Fetched(response, b"".join(chunks))

    def _error(self, template: str, /, **values: str | int) -> HarvestError:
        return HarvestError(self._endpoint.base, Note(template, values))


def _retry_after(headers: httpx2.Headers) -> float | None:
    """Seconds to wait. A date is taken by the server's own clock, if the reply shows that."""
    given = headers.get("Retry-After", "").strip()
    if given.isascii() and given.isdigit():
        return float(given)
    if (until := _http_date(given)) is None:
        return None
    now = _http_date(headers.get("Date", "")) or datetime.now(UTC)
    return max((until - now).total_seconds(), 0)


def _http_date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)
