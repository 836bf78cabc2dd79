"""The ways in which a query fails."""

from fondsgraph.model.errors import QueryError, StoreError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_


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


def place_of(query: str, offset: int) -> Note:
    """The line and the column of an offset."""
    line_start = query.rfind("\n", 0, offset)
    place = {"line": query.count("\n", 0, offset) + 1, "column": offset - line_start}
    return Note(N_("line %(line)s, column %(column)s"), place)


def syntax_error(query: str, offset: int, cause: Note) -> QueryError:
    """A syntax error that gives the line and the column of an offset."""
    values = {"place": place_of(query, offset), "cause": cause}
    return QueryError(Note(N_("syntax error at %(place)s: %(cause)s"), values))


def refusal(query: str, offset: int, cause: Note) -> QueryError:
    """The error for what is valid SPARQL but is not run, with its line and column."""
    values = {"place": place_of(query, offset), "cause": cause}
    return QueryError(Note("%(cause)s (%(place)s)", values))


def unexpected(text: str) -> Note:
    """The cause of a syntax error of which no more is known."""
    return Note(N_("unexpected %(text)s"), {"text": text})
