"""The ways in which a query fails."""

from fondsgraph.model.errors import QueryError, StoreError


class QueryTooLongError(QueryError):
    """The text of the query passes its limit."""


class NotAcceptableError(QueryError):
    """The result can be written in none of the media types that were asked for."""


class TimeLimitError(QueryError):
    """The query was stopped at its time limit."""


class TooLargeError(QueryError):
    """The query needs more memory, disk space or rows than its limit allows."""


class BusyError(QueryError):
    """The query was not answered now, but may be later."""


class RemoteStoreError(StoreError):
    """The remote store gives no answer. The message holds no address, so anyone may see it."""


class RemoteRefusalError(RemoteStoreError):
    """The remote store is there, but cannot do what it was asked."""


class SourceLostError(StoreError):
    """The index was replaced during the query or is damaged, so the query must run again."""


def place_of(query: str, offset: int) -> str:
    """The line and the column of an offset."""
    line_start = query.rfind("\n", 0, offset)
    return f"line {query.count(chr(10), 0, offset) + 1}, column {offset - line_start}"


def syntax_error(query: str, offset: int, cause: str) -> QueryError:
    """A syntax error that gives the line and the column of an offset."""
    return QueryError(f"syntax error at {place_of(query, offset)}: {cause}")
