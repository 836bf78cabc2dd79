"""Why a harvest stops. Each error names the server's address in place of a file."""

from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note


class HarvestError(InputError):
    """The server cannot be harvested now. What it has sent so far stays in the spool."""

    def __init__(self, address: str, note: Note) -> None:
        super().__init__(address, note)
        self.note = note


class BadReplyError(HarvestError):
    """The server answered, but with an HTTP error or with something that is no OAI-PMH."""


class RefusalError(BadReplyError):
    """The server answered with an error of the protocol, which has a `code`."""

    code = ""
