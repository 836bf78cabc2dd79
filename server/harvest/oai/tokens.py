"""Resumption tokens (3.5). Each holds all that the next request needs, so none ever expires."""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Mapping
from typing import NamedTuple

from fondsgraph.server.harvest.oai.arguments import OaiError
from fondsgraph.store.discovery.harvest import Bookmark

_DAY_LENGTH = len("2030-01-31")
_TYPES = [str, str, str, str, int, int, int]


class Progress(NamedTuple):
    """What is being listed, and how far the list has come. An empty text is a limit not set."""

    prefix: str
    set_spec: str
    until: str
    datestamp: str
    number: int = 0
    cursor: int = 0
    size: int = 0

    @property
    def bookmark(self) -> Bookmark:
        """Where the list goes on."""
        return Bookmark(self.datestamp, self.number)


def start_of(arguments: Mapping[str, str]) -> Progress:
    """A list before its first part. Both ends of its period are inclusive (2.7.1)."""
    start, until = arguments.get("from", ""), arguments.get("until", "")
    return Progress(
        arguments["metadataPrefix"],
        arguments.get("set", ""),
        f"{until}T23:59:59Z" if len(until) == _DAY_LENGTH else until,
        f"{start}T00:00:00Z" if len(start) == _DAY_LENGTH else start,
    )


def token_for(progress: Progress) -> str:
    """A token that needs no escaping in a URL, as some harvesters do none."""
    text = json.dumps(progress, separators=(",", ":"))
    return urlsafe_b64encode(text.encode()).decode().rstrip("=")


def progress_in(token: str) -> Progress:
    """What `token_for` was given. Raises OaiError for a token that it did not make."""
    try:
        progress = Progress(*json.loads(urlsafe_b64decode(f"{token}==")))
    except (ValueError, TypeError, RecursionError) as error:
        raise bad_token() from error
    if [*map(type, progress)] != _TYPES or token_for(progress) != token:
        raise bad_token()
    if not all(
        value.isascii() if isinstance(value, str) else 0 <= value < 2**62 for value in progress
    ):
        raise bad_token()
    return progress


def bad_token() -> OaiError:
    """The error for a token that this server did not issue."""
    return OaiError("badResumptionToken", "This is no token of this list. Begin the list again.")
