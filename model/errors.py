"""The one family of exceptions. Each message is fit to show to a user as it is."""

from fondsgraph.model.notes import Note


class FondsgraphError(Exception):
    """Something could not be done."""


class InputError(FondsgraphError):
    """A file cannot be read. The message names the file, the place and the cause."""

    def __init__(self, file: str, cause: Note | str, line: int | None = None) -> None:
        super().__init__(file, cause, line)
        self.file = file
        self.cause = str(cause)
        self.line = line
        self.note = cause if isinstance(cause, Note) else Note("%(cause)s", {"cause": cause})

    def translated(self, lang: str) -> "InputError":
        """The same error, with its cause in a language."""
        return InputError(self.file, self.note.text(lang), self.line)

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}"


class StoreError(FondsgraphError):
    """The store cannot be opened or changed. It stays as it was."""


class NotFoundError(FondsgraphError):
    """The store has no such document, revision or resource."""


class ForbiddenError(FondsgraphError):
    """The change concerns a holder that the account is not bound to."""


class ConflictError(FondsgraphError):
    """The change would overwrite someone else's, or publish a document with violations."""


class QueryError(FondsgraphError):
    """A SPARQL query is malformed, refused or was stopped."""
