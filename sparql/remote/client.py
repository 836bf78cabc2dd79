"""Speaks the SPARQL 1.1 protocol to a remote store."""

import json
import os
import time
from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

import requests
from requests.auth import HTTPBasicAuth, HTTPDigestAuth

from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.sparql.errors import RemoteRefusalError, RemoteStoreError
from fondsgraph.sparql.jobs import JSON, TURTLE
from fondsgraph.sparql.remote import address, virtuoso
from fondsgraph.sparql.remote.address import token
from fondsgraph.sparql.remote.complaints import complaint_in

Row = dict[str, dict[str, str]]
"""A solution as SPARQL JSON has it."""

_UPDATE = "application/sparql-update"
_CONNECT_SECONDS = 5
_UPDATE_SECONDS = 600
_DEADLOCK_ATTEMPTS = 5
_OUTAGE_STATUSES = (502, 503, 504)


class Reply(NamedTuple):
    """The answer to a SELECT or an ASK."""

    rows: list[Row]
    boolean: bool


class _Body(NamedTuple):
    text: str
    media_type: str


class RemoteClient:
    """One connection, for one thread. Each call may raise RemoteStoreError."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._session = requests.Session()
        # Neither a proxy nor .netrc, so that the setting alone says where data and password go.
        self._session.trust_env = False
        self._session.verify = os.environ.get("REQUESTS_CA_BUNDLE") or True
        self._session.headers["Accept-Encoding"] = "identity"
        if bearer := token():
            self._session.headers["Authorization"] = f"Bearer {bearer}"
        self._may_upload = True
        self.is_virtuoso = False
        """Known after the first reply."""

    def close(self) -> None:
        """Close the connection."""
        self._session.close()

    def query(self, query: str, graph: str, seconds: float | None) -> Reply:
        """Run a SELECT or an ASK over one graph."""
        form = {"query": query, "default-graph-uri": graph}
        if self.is_virtuoso and seconds:
            form |= virtuoso.time_limit(seconds)
        url = address.query_address(self._address)
        response = _accepted(self._post(url, form, JSON, seconds and seconds + 5), self._address)
        virtuoso.refuse_partial(response.headers)
        try:
            result: dict[str, Any] = json.loads(response.content, strict=False)
            rows = [] if "boolean" in result else result["results"]["bindings"]
        except (ValueError, KeyError, TypeError) as error:
            raise RemoteRefusalError(
                Note(N_("the SPARQL store's reply is no whole result"))
            ) from error
        # Virtuoso answers an ASK with one row or none.
        return Reply(rows, result.get("boolean", bool(rows)))

    def update(self, update: str) -> None:
        """Run an update that may safely be run twice."""
        url = address.update_address(self._address, self.is_virtuoso)
        # Not as a form, of which Jetty takes only 200 kB.
        body = _Body(virtuoso.UPDATE_PROLOGUE + update if self.is_virtuoso else update, _UPDATE)
        for attempt in range(_DEADLOCK_ATTEMPTS):
            response = self._post(url, body, "*/*", _UPDATE_SECONDS)
            if not response.content.startswith(virtuoso.DEADLOCK):
                break
            time.sleep(0.1 * attempt)
        _accepted(response, self._address)

    def upload(self, graph: str, triples: str) -> bool:
        """Add N-Triples to a graph in a way that Virtuoso does far quicker. False if it cannot."""
        url = address.upload_address(self._address) if self._may_upload else None
        if not self.is_virtuoso or not url:
            return False
        url += ("&" if "?" in url else "?") + urlencode({"graph-uri": graph})
        self._may_upload = (
            self._post(url, _Body(triples, TURTLE), "*/*", _UPDATE_SECONDS).status_code < 300
        )
        return self._may_upload

    def _post(
        self, address: str, body: Mapping[str, str] | _Body, accept: str, seconds: float | None
    ) -> requests.Response:
        headers = {"Accept": accept}
        if isinstance(body, _Body):
            headers["Content-Type"] = body.media_type
        data = body.text.encode() if isinstance(body, _Body) else body

        def send() -> requests.Response:
            return self._session.post(
                address,
                data,
                headers=headers,
                timeout=(_CONNECT_SECONDS, seconds),
                allow_redirects=False,
            )

        try:
            try:
                response = send()
            except requests.ConnectionError:  # it may just have closed an idle connection
                response = send()
            if response.status_code == 401 and self._answer_challenge(response):
                response = send()
        except requests.Timeout:
            raise RemoteStoreError(Note(N_("the SPARQL store does not answer in time"))) from None
        except requests.exceptions.SSLError:
            raise RemoteStoreError(
                Note(N_("the SPARQL store's certificate is not trusted"))
            ) from None
        except (OSError, ValueError):  # its text would show the address
            raise RemoteStoreError(Note(N_("the SPARQL store cannot be reached"))) from None
        self.is_virtuoso = self.is_virtuoso or virtuoso.has_answered(response.headers)
        return response

    def _answer_challenge(self, response: requests.Response) -> bool:
        """The password is sent only once the store has said in which way it wants it."""
        credentials = address.credentials(self._address)
        if not credentials or self._session.auth or "Authorization" in self._session.headers:
            return False
        user, password = credentials
        challenge = response.headers.get("WWW-Authenticate", "").lower()
        if challenge.startswith("bearer") and not password:
            self._session.headers["Authorization"] = f"Bearer {user}"
        elif "digest" in challenge:
            self._session.auth = HTTPDigestAuth(user, password)
        else:
            self._session.auth = HTTPBasicAuth(user.encode(), password.encode())
        return True


def _accepted(response: requests.Response, setting: str) -> requests.Response:
    status = response.status_code
    if status < 300:
        return response
    said = complaint_in(response.content, response.headers.get("Content-Type", ""), setting)
    values: dict[str, str | int] = {"status": status, "said": f": {said}" if said else ""}
    if status in (401, 403):
        refusal = N_("the SPARQL store refuses the credentials, or wants some (%(status)s)%(said)s")
        raise RemoteStoreError(Note(refusal, values))
    if status in _OUTAGE_STATUSES:
        outage = N_("the SPARQL store is not available (%(status)s)%(said)s")
        raise RemoteStoreError(Note(outage, values))
    values["said"] = said or response.reason
    raise RemoteRefusalError(Note(N_("the SPARQL store answered %(status)s: %(said)s"), values))
