"""Why a harvest stops. Each error names the server's address in place of a file."""

from fondsgraph.model.errors import InputError


class HarvestError(InputError):
    """The server cannot be harvested now. What it has sent so far stays in the spool."""


class BadReplyError(HarvestError):
    """The server answered, but with an HTTP error or with something that is no OAI-PMH."""


class RefusalError(BadReplyError):
    """The server answered with an error of the protocol, which has a `code`."""

    code = ""
