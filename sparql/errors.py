"""The ways in which a query fails."""

from fondsgraph.model.errors import QueryError, StoreError


class QueryTooLongError(QueryError):
    """The text of the query passes its limit."""


class NotAcceptableError(QueryError):
    """The result can be written in none of the media types that were asked for."""


class TimeLimitError(QueryError):
    """The query was stopped at its time limit."""


class TooLargeError(QueryError):
    """The query or its result needs more than it may have."""


class BusyError(QueryError):
    """The query was not answered now, but may be later."""


class RemoteStoreError(StoreError):
    """The remote store gives no answer. The message holds no address, so anyone may see it."""


class RemoteRefusalError(RemoteStoreError):
    """The remote store is there, but cannot do what it was asked."""


class SourceLostError(StoreError):
    """What was being queried has been replaced or is damaged, so the answer does not count."""


def place_of(query: str, offset: int) -> str:
    """An offset as people count it."""
    line_start = query.rfind("\n", 0, offset)
    return f"line {query.count(chr(10), 0, offset) + 1}, column {offset - line_start}"


def syntax_error(query: str, offset: int, cause: str) -> QueryError:
    """The error for a fault at an offset."""
    return QueryError(f"syntax error at {place_of(query, offset)}: {cause}")
